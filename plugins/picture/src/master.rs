//! A photo made ready for a move: converted once, and no larger than its frames need.

use fast_image_resize::images::{Image, ImageRef};
use fast_image_resize::{PixelType, Resizer};
use image::RgbImage;

use crate::colour::{self, YCbCr};
use crate::frame::{FrameMut, Size};
use crate::framing::{Span, Travel, Window};
use crate::resample::{Plane, resample};

/// A master keeps this much more detail than its closest frame shows. At exactly one sample a
/// pixel, a slow pan would pulse between sharp on whole pixels and soft between them.
const OVERSAMPLING: f64 = 1.12;

/// Canvas pixels kept around the windows, for the resampler's outer taps to read.
const MARGIN: f64 = 8.0;

/// What a master will hold, which is known before its photo is decoded.
#[derive(Clone, Copy)]
pub struct Blueprint {
    /// In the photo's pixels.
    region: Window,
    /// Samples of luma to a pixel of the photo, if the photo has that much detail.
    scale: f64,
}

impl Blueprint {
    /// Enough of a photo of `size` for every one of `travels`.
    pub fn new(size: Size, travels: &[Travel], canvas: Size) -> Self {
        let windows = || travels.iter().flat_map(|travel| [travel.from, travel.to]);
        let pitches = || windows().map(|window| window.x.length / f64::from(canvas.width));
        let margin = MARGIN * pitches().fold(1.0, f64::max);
        let region = Window {
            x: whole_pixels(windows().map(|window| window.x), margin, size.width),
            y: whole_pixels(windows().map(|window| window.y), margin, size.height),
        };
        Self { region, scale: OVERSAMPLING / pitches().fold(f64::INFINITY, f64::min) }
    }

    /// The width and height of a plane. A small photo stays as it is, so that it is enlarged only once.
    fn plane_size(&self, plane: usize) -> [usize; 2] {
        let scale = if plane == 0 { self.scale } else { self.scale / 2.0 };
        [self.region.x, self.region.y].map(|span| (span.length * scale.min(1.0)).ceil() as usize)
    }

    /// The memory that the master will take.
    pub fn bytes(&self) -> usize {
        (0..3).map(|plane| self.plane_size(plane).iter().product::<usize>()).sum()
    }
}

/// The Y, Cb and Cr planes of the part of a photo that some shots show.
pub struct Master {
    planes: [Plane; 3],
    /// What the planes hold, in the photo's pixels.
    region: Window,
}

impl Master {
    /// Nothing, if the photo is smaller than the blueprint was drawn for.
    pub fn new(photo: &RgbImage, blueprint: &Blueprint) -> Option<Self> {
        let region = blueprint.region;
        let fits = region.x.end() <= photo.width().into() && region.y.end() <= photo.height().into();
        fits.then(|| Self {
            planes: [
                reduce(convert::<0>(photo, region), blueprint.plane_size(0)),
                reduce(convert::<1>(photo, region), blueprint.plane_size(1)),
                reduce(convert::<2>(photo, region), blueprint.plane_size(2)),
            ],
            region,
        })
    }

    /// Fills `frame` with what `window` shows, and with `ground` where that is not the photo.
    pub fn draw(&self, window: Window, ground: YCbCr, frame: &mut FrameMut, threads: usize) {
        let luma_pixel = window.x.length / frame.planes[0].width as f64;
        for (index, out) in frame.planes.iter_mut().enumerate() {
            let plane = &self.planes[index];
            let mut x = window.x;
            if index > 0 {
                // Chroma samples sit on the even luma columns, not midway between two.
                x.start -= luma_pixel / 2.0;
            }
            let shown = Window {
                x: in_samples(x, self.region.x, plane.width),
                y: in_samples(window.y, self.region.y, plane.height),
            };
            resample(plane, shown, ground[index], out, threads);
        }
    }
}

/// The whole pixels of a picture of `extent` that lie within `margin` of any of `spans`.
fn whole_pixels(spans: impl Iterator<Item = Span>, margin: f64, extent: u32) -> Span {
    let extent = f64::from(extent);
    let (start, end) =
        spans.fold((extent, 0.0), |(start, end), span| (span.start.min(start), span.end().max(end)));
    let start = (start - margin).floor().clamp(0.0, extent - 1.0);
    Span::between(start, (end + margin).ceil().clamp(start + 1.0, extent))
}

fn in_samples(span: Span, region: Span, samples: usize) -> Span {
    let scale = samples as f64 / region.length;
    Span { start: (span.start - region.start) * scale, length: span.length * scale }
}

fn convert<const PLANE: usize>(photo: &RgbImage, region: Window) -> Plane {
    let (width, height) = (region.x.length as usize, region.y.length as usize);
    let (pixels, _) = photo.as_raw().as_chunks::<3>();
    let mut samples = Vec::with_capacity(width * height);
    for row in pixels.chunks(photo.width() as usize).skip(region.y.start as usize).take(height) {
        let shown = &row[region.x.start as usize..][..width];
        samples.extend(shown.iter().map(|&rgb| colour::sample(PLANE, rgb)));
    }
    Plane { samples, width, height }
}

fn reduce(plane: Plane, [width, height]: [usize; 2]) -> Plane {
    if (width, height) == (plane.width, plane.height) {
        return plane;
    }
    let source = ImageRef::new(plane.width as u32, plane.height as u32, &plane.samples, PixelType::U8)
        .expect("a plane holds width x height samples");
    let mut reduced = Image::new(width as u32, height as u32, PixelType::U8);
    Resizer::new().resize(&source, &mut reduced, None).expect("both planes have one pixel type");
    Plane { samples: reduced.into_vec(), width, height }
}

#[cfg(test)]
mod tests {
    use image::Rgb;

    use super::*;
    use crate::motion::{Fit, Motion, Move};

    const CANVAS: Size = Size { width: 90, height: 160 };
    const BLACK: YCbCr = [16, 128, 128];

    fn drawn(photo: &RgbImage, fit: Fit, named: Move, progress: f64) -> [Vec<u8>; 3] {
        let size = Size { width: photo.width(), height: photo.height() };
        let travel = Travel::new(size, CANVAS, fit, Motion::Named(named));
        let mut planes = [vec![0; 90 * 160], vec![0; 45 * 80], vec![0; 45 * 80]];
        let mut frame = FrameMut::new(CANVAS, planes.each_mut().map(Vec::as_mut_slice), [90, 45, 45]);
        Master::new(photo, &Blueprint::new(size, &[travel], CANVAS)).unwrap().draw(
            travel.at(progress),
            BLACK,
            &mut frame,
            1,
        );
        planes
    }

    #[test]
    fn a_flat_photo_of_any_size_covers_the_frame_with_its_colour() {
        let colour = [200, 40, 90];
        for (width, height) in [(1, 1), (2, 999), (999, 2), (90, 160), (1001, 777)] {
            let photo = RgbImage::from_pixel(width, height, Rgb(colour));
            for named in [Move::Still, Move::ZoomIn, Move::PanRight] {
                for (plane, value) in
                    drawn(&photo, Fit::Cover, named, 0.0).iter().zip(colour::from_rgb(colour))
                {
                    assert!(plane.iter().all(|&sample| sample == value), "{width}x{height} {named}");
                }
            }
        }
    }

    #[test]
    fn a_contained_photo_keeps_its_area_as_it_pans() {
        let photo = RgbImage::from_pixel(300, 200, Rgb([255; 3]));
        let area = |progress| {
            let [luma, ..] = drawn(&photo, Fit::Contain, Move::PanUp, progress);
            luma.iter().map(|&sample| f64::from(sample - 16) / 219.0).sum::<f64>()
        };
        for step in 0..10 {
            assert!((area(f64::from(step) / 9.0) - 90.0 * 60.0).abs() < 1.0);
        }
    }

    #[test]
    fn stripes_too_fine_to_show_become_grey_and_not_moire() {
        let photo = RgbImage::from_fn(900, 1600, |x, _| Rgb([if x % 7 < 3 { 255 } else { 0 }; 3]));
        let [luma, ..] = drawn(&photo, Fit::Cover, Move::ZoomIn, 0.4);
        let row = &luma[80 * 90..][5..85];
        assert!(row.iter().max().unwrap() - row.iter().min().unwrap() <= 2);
    }
}
