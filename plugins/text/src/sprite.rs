//! Drawn text, ready to lay over video.

use crate::TextError;

/// A picture with transparency, and where it goes on the canvas.
pub struct Sprite {
    pub left: i32,
    pub top: i32,
    pub width: u32,
    pub height: u32,
    /// Cairo's ARGB32: premultiplied, in the machine's byte order, with no padding between rows.
    pub pixels: Vec<u8>,
}

impl Sprite {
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
