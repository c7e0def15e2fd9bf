//! A photo made ready for a move: converted once, and no larger than its frames need.

use fast_image_resize::images::{Image, ImageRef};
use fast_image_resize::{PixelType, Resizer};
use image::RgbImage;

use crate::backdrop::{self, Backdrop, Padding};
use crate::colour::{self, YCbCr};
use crate::frame::{FrameMut, Plane, Size};
use crate::framing::{Span, Travel, Window};
use crate::resample::{Beyond, resample};

/// A master keeps this much more detail than its closest frame shows. At exactly one sample a
/// pixel, a slow pan would pulse between sharp on whole pixels and soft between them.
const OVERSAMPLING: f64 = 1.12;

/// Canvas pixels kept around the windows, for the resampler's outer taps to read.
const MARGIN: f64 = 8.0;

const MOST_BACKDROP_SAMPLES: f64 = 64e6;

/// What a master will hold, which is known before its photo is decoded.
#[derive(Clone, Copy)]
pub struct Blueprint {
    /// The part of the photo, in its pixels.
    region: Window,
    /// What the windows take in, which may reach past the photo.
    reach: Window,
    backdrop: Backdrop,
    /// Samples of luma to a pixel of the photo, if the photo has that much detail.
    scale: f64,
}

/// The size of one plane of a master.
struct Layout {
    /// The width and height of the photo's part of it.
    photo: [usize; 2],
    padding: Padding,
    /// What it holds, in the photo's pixels.
    region: Window,
}

impl Blueprint {
    /// Enough of a photo of `size` for every one of `travels`.
    pub fn new(size: Size, travels: &[Travel], canvas: Size, backdrop: Backdrop) -> Self {
        let windows = || travels.iter().flat_map(|travel| [travel.from, travel.to]);
        let pitches = || windows().map(|window| window.x.length / f64::from(canvas.width));
        let margin = MARGIN * pitches().fold(1.0, f64::max);
        let reach =
            Window { x: hull(windows().map(|window| window.x)), y: hull(windows().map(|window| window.y)) };
        let region = Window {
            x: whole_pixels(reach.x, margin, size.width),
            y: whole_pixels(reach.y, margin, size.height),
        };
        let sharpest = OVERSAMPLING / pitches().fold(f64::INFINITY, f64::min);
        // A close view must not make a backdrop, which can be far larger than its photo, as sharp.
        let affordable = if backdrop.is_drawn() {
            (MOST_BACKDROP_SAMPLES / (reach.x.length * reach.y.length)).sqrt()
        } else {
            sharpest
        };
        Self { region, reach, backdrop, scale: sharpest.min(affordable) }
    }

    /// A small photo stays as it is, so that it is enlarged only once.
    fn layout(&self, plane: usize) -> Layout {
        let scale = if plane == 0 { self.scale } else { self.scale / 2.0 }.min(1.0);
        let [x, y] = [(self.region.x, self.reach.x), (self.region.y, self.reach.y)].map(|(region, reach)| {
            let samples = (region.length * scale).ceil();
            if !self.backdrop.is_drawn() {
                return (samples as usize, [0; 2], region);
            }
            // A sliver of a photo must not set the pitch of all the ground around it.
            let pitch = (region.length / samples).max(0.5 / scale);
            let padding = [region.start - reach.start, reach.end() - region.end()]
                .map(|beyond| if beyond > 1e-6 { (beyond / pitch).ceil() + MARGIN } else { 0.0 });
            let padded = Span {
                start: region.start - padding[0] * pitch,
                length: (samples + padding[0] + padding[1]) * pitch,
            };
            (samples as usize, padding.map(|side| side as usize), padded)
        });
        Layout { photo: [x.0, y.0], padding: [x.1, y.1], region: Window { x: x.2, y: y.2 } }
    }

    /// The memory that the master will take.
    pub fn bytes(&self) -> usize {
        let side =
            |layout: &Layout, axis: usize| layout.photo[axis] + layout.padding[axis].iter().sum::<usize>();
        (0..3).map(|plane| self.layout(plane)).map(|layout| side(&layout, 0) * side(&layout, 1)).sum()
    }
}

/// The Y, Cb and Cr planes of the part of a photo that some shots show, on its backdrop.
pub struct Master {
    /// Each with what it holds, in the photo's pixels.
    planes: [(Plane, Window); 3],
    /// What shows beyond them.
    ground: YCbCr,
}

impl Master {
    /// Nothing, if the photo is smaller than the blueprint was drawn for.
    pub fn new(photo: &RgbImage, blueprint: &Blueprint) -> Option<Self> {
        let Blueprint { region, backdrop, .. } = *blueprint;
        let fits = region.x.end() <= photo.width().into() && region.y.end() <= photo.height().into();
        let plane = |index: usize| {
            let Layout { photo: size, padding, region: padded } = blueprint.layout(index);
            let converted = [convert::<0>, convert::<1>, convert::<2>][index](photo, region);
            (backdrop::surround(reduce(converted, size), index, padding, backdrop), padded)
        };
        fits.then(|| Self { planes: [0, 1, 2].map(plane), ground: backdrop.ground() })
    }

    /// Fills `frame` with what `window` shows.
    pub fn draw(&self, window: Window, frame: &mut FrameMut, threads: usize) {
        let luma_pixel = window.x.length / frame.planes[0].width as f64;
        for (index, out) in frame.planes.iter_mut().enumerate() {
            let (plane, region) = &self.planes[index];
            let mut x = window.x;
            if index > 0 {
                // Chroma samples sit on the even luma columns, not midway between two.
                x.start -= luma_pixel / 2.0;
            }
            let shown = Window {
                x: in_samples(x, region.x, plane.width),
                y: in_samples(window.y, region.y, plane.height),
            };
            resample(plane, shown, Beyond::Ground(self.ground[index]), out, threads);
        }
    }
}

fn hull(spans: impl Iterator<Item = Span>) -> Span {
    let widen = |(start, end): (f64, f64), span: Span| (start.min(span.start), end.max(span.end()));
    let (start, end) = spans.fold((f64::INFINITY, f64::NEG_INFINITY), widen);
    Span::between(start, end)
}

/// The whole pixels of a picture of `extent` that lie within `margin` of `span`.
fn whole_pixels(span: Span, margin: f64, extent: u32) -> Span {
    let extent = f64::from(extent);
    let start = (span.start - margin).floor().clamp(0.0, extent - 1.0);
    Span::between(start, (span.end() + margin).ceil().clamp(start + 1.0, extent))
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
    use crate::framing::Camera;
    use crate::motion::{Fit, Motion, Move};

    const CANVAS: Size = Size { width: 90, height: 160 };

    fn drawn(photo: &RgbImage, fit: Fit, named: Move, progress: f64) -> [Vec<u8>; 3] {
        let size = Size { width: photo.width(), height: photo.height() };
        let travel = Travel::new(size, CANVAS, &Camera::new(fit, Motion::Named(named)));
        let mut planes = [vec![0; 90 * 160], vec![0; 45 * 80], vec![0; 45 * 80]];
        let mut frame = FrameMut::new(CANVAS, planes.each_mut().map(Vec::as_mut_slice), [90, 45, 45]);
        let blueprint = Blueprint::new(size, &[travel], CANVAS, Backdrop::new(fit, [0; 3]));
        assert!(blueprint.bytes() < 200_000);
        Master::new(photo, &blueprint).unwrap().draw(travel.at(progress, 0.0), &mut frame, 1);
        planes
    }

    #[test]
    fn a_flat_photo_of_any_size_covers_the_frame_with_its_colour() {
        let colour = [200, 40, 90];
        for (width, height) in [(1, 1), (2, 999), (999, 2), (1, 99_999), (90, 160), (1001, 777)] {
            let photo = RgbImage::from_pixel(width, height, Rgb(colour));
            for (fit, named) in [
                (Fit::Cover, Move::Still),
                (Fit::Cover, Move::ZoomIn),
                (Fit::Cover, Move::PanRight),
                (Fit::Extend, Move::Still),
                (Fit::Extend, Move::PanUp),
            ] {
                for (plane, value) in drawn(&photo, fit, named, 0.0).iter().zip(colour::from_rgb(colour)) {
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
