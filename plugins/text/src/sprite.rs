//! Drawn text, ready to lay over video.

use crate::TextError;
use crate::paragraph::use_colour;
use crate::style::Rgb;

/// A picture with transparency, and where it goes on the canvas.
#[derive(Clone)]
pub struct Sprite {
    pub left: i32,
    pub top: i32,
    pub width: u32,
    pub height: u32,
    /// Cairo's ARGB32: premultiplied, in the machine's byte order, with no padding between rows.
    pub pixels: Vec<u8>,
}

impl Sprite {
    /// From red, green, blue and alpha that are not premultiplied.
    pub fn from_colours(width: u32, height: u32, colours: impl Iterator<Item = [u8; 4]>) -> Self {
        let pack = |[red, green, blue, alpha]: [u8; 4]| {
            let [red, green, blue] =
                [red, green, blue].map(|channel| ((u32::from(channel) * u32::from(alpha) + 127) / 255) as u8);
            u32::from_be_bytes([alpha, red, green, blue]).to_ne_bytes()
        };
        Self { left: 0, top: 0, width, height, pixels: colours.flat_map(pack).collect() }
    }

    /// Each pixel's premultiplied red, green and blue, and its alpha.
    pub fn colours(&self) -> impl Iterator<Item = [u8; 4]> {
        self.pixels.as_chunks().0.iter().map(|&pixel| u32::from_ne_bytes(pixel).rotate_left(8).to_be_bytes())
    }

    /// The whole of a canvas of `ground`, with this on it.
    pub fn on_ground(&self, ground: Rgb, width: u32, height: u32) -> Result<Self, TextError> {
        Self::draw([0, 0], [width as i32, height as i32], |cairo| {
            use_colour(cairo, ground);
            cairo.paint()?;
            cairo.set_source_surface(self.surface()?, self.left.into(), self.top.into())?;
            cairo.paint()
        })
    }

    pub(crate) fn surface(&self) -> Result<cairo::ImageSurface, cairo::Error> {
        let (width, height) = (self.width as i32, self.height as i32);
        cairo::ImageSurface::create_for_data(
            self.pixels.clone(),
            cairo::Format::ARgb32,
            width,
            height,
            4 * width,
        )
    }

    /// Captures what `paint` draws, in canvas coordinates, between two corners of the canvas.
    pub(crate) fn draw(
        [left, top]: [i32; 2],
        [right, bottom]: [i32; 2],
        paint: impl FnOnce(&cairo::Context) -> Result<(), cairo::Error>,
    ) -> Result<Self, TextError> {
        let (width, height) = ((right - left).max(1), (bottom - top).max(1));
        let surface = cairo::ImageSurface::create(cairo::Format::ARgb32, width, height)?;
        let cairo = cairo::Context::new(&surface)?;
        cairo.translate(-f64::from(left), -f64::from(top));
        paint(&cairo)?;
        let mut pixels = Vec::new();
        surface.with_data(|data| pixels.extend(data)).map_err(|_| cairo::Error::NoMemory)?;
        Ok(Self { left, top, width: width as u32, height: height as u32, pixels })
    }
}
