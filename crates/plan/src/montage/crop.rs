//! Where in the picture the action is, and how well one steady crop can hold it.

use std::ops::Range;

use beatreel_core::geometry::Size;
use beatreel_core::motion::View;
use beatreel_core::survey::BANDS;

/// How far the action may stray, as a deviation in widths of the crop: without harm, and until it is lost.
const STRAYING: [f64; 2] = [0.08, 0.25];
/// In heights of the crop.
const MOST_RISE: f64 = 0.2;

type Bands = [[u8; BANDS]; 2];

/// The course of the action through a video.
pub(super) struct Course {
    size: Size,
    bands: Vec<Bands>,
    /// Before each frame and along each axis: the totals of frames with action, of its place, and of that squared.
    totals: Vec<[[f64; 3]; 2]>,
}

impl Course {
    pub fn new(bands: Vec<Bands>, size: Size) -> Self {
        let mut totals = vec![[[0.0; 3]; 2]];
        for frame in &bands {
            let last = totals[totals.len() - 1];
            totals.push([0, 1].map(|axis| {
                let [count, sum, squares] = last[axis];
                centre(&frame[axis]).map_or(last[axis], |at| [count + 1.0, sum + at, squares + at * at])
            }));
        }
        Self { size, bands, totals }
    }

    /// From 0 if the action of `frames` stays in one crop, to 1 if it plainly leaves it.
    pub fn escape(&self, frames: &Range<usize>, canvas: Size) -> f32 {
        let ([harmless, lost], shown) = (STRAYING, self.size.shown_on(canvas));
        let along = |axis: usize| {
            let [count, sum, squares] = [0, 1, 2].map(|total| {
                self.totals[frames.end][axis][total] - self.totals[frames.start + 1][axis][total]
            });
            let deviation = (squares * count - sum * sum).max(0.0).sqrt() / count.max(1.0);
            // A crop that shows most of the picture has little to lose.
            ((deviation / shown[axis] - harmless) / (lost - harmless)).clamp(0.0, 1.0)
                * (2.0 - 2.0 * shown[axis]).min(1.0)
        };
        along(0).max(along(1)) as f32
    }

    pub fn view(&self, frames: Range<usize>, canvas: Size, zoom: f64) -> View {
        view_of_action(self.bands[frames].iter().copied(), self.size, canvas, zoom)
    }
}

fn place(band: usize) -> f64 {
    (band as f64 + 0.5) / BANDS as f64
}

/// The middle of one frame's action, if it has any.
fn centre(shares: &[u8; BANDS]) -> Option<f64> {
    let total: f64 = shares.iter().copied().map(f64::from).sum();
    (total > 0.0).then(|| (0..BANDS).map(|band| f64::from(shares[band]) * place(band)).sum::<f64>() / total)
}

/// The one crop of a picture of `size` that holds the most of the action in `bands`.
pub fn view_of_action(bands: impl Iterator<Item = Bands>, size: Size, canvas: Size, zoom: f64) -> View {
    let mut sums = [[0.0; BANDS]; 2];
    // The first frame's change is from before the shot.
    for frame in bands.skip(1) {
        sums.as_flattened_mut()
            .iter_mut()
            .zip(frame.as_flattened())
            .for_each(|(sum, &share)| *sum += f64::from(share));
    }
    let shown = size.shown_on(canvas).map(|shown| shown / zoom);
    let [x, y] = [0, 1].map(|axis| best_centre(&sums[axis], shown[axis]));
    let [x, y] = [x, with_headroom(y, &sums[1], shown[1])].map(|at| (at * 1000.0).round() / 1000.0);
    View::new(x, y, zoom)
}

/// Along one axis, of which the crop has the share `shown`.
fn best_centre(action: &[f64; BANDS], shown: f64) -> f64 {
    // What is in the middle of the crop counts most, and the camera was aimed at the middle.
    let merit = |centre: f64| {
        let weight = |band: usize| (1.0 - ((place(band) - centre) / (0.6 * shown)).powi(2)).max(0.0);
        (1.0 + (0..BANDS).map(|band| action[band] * weight(band)).sum::<f64>())
            * (1.0 - 1.6 * (centre - 0.5).powi(2))
    };
    let centres = (0..=50).map(|step| (f64::from(step) / 50.0).clamp(shown / 2.0, 1.0 - shown / 2.0));
    centres.max_by(|a, b| merit(*a).total_cmp(&merit(*b))).unwrap_or(0.5)
}

/// A head moves less than the limbs below it, so the crop rises a little to where the action begins.
fn with_headroom(centre: f64, action: &[f64; BANDS], shown: f64) -> f64 {
    let least = 0.1 * action.iter().copied().fold(0.0, f64::max);
    let Some(first) = action.iter().position(|&action| action > least) else { return centre };
    let top = place(first.saturating_sub(1)) - place(0);
    (top + shown / 2.0).max(centre - MOST_RISE * shown).min(centre)
}
