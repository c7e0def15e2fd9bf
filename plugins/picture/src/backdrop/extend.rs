//! Carries a photo's ground on past its edges.
//!
//! Each new row is the one before it, blurred a little more. So the ground meets the photo exactly,
//! and a mark on the edge fades within its own width instead of becoming a streak.

use super::{Dither, Padding};
use crate::field::{blur_line, median};
use crate::frame::Plane;

/// The ground's slope is measured over this share of the photo, and it and any shadow die away over
/// twice as much.
const SLOPE_DEPTH: f32 = 0.05;
/// A greater change over that depth is the subject or its shadow.
const STEEPEST: f32 = 9.0;
/// A photo's outermost rows often hold a line that resizing left. They are painted over.
const RIM: usize = 2;

pub(super) fn surround(photo: Plane, [across, down]: Padding) -> Plane {
    let tall = lengthen(photo, down);
    if across == [0; 2] { tall } else { transposed(&lengthen(transposed(&tall), across)) }
}

fn transposed(plane: &Plane) -> Plane {
    let mut samples = Vec::with_capacity(plane.samples.len());
    (0..plane.width).for_each(|x| samples.extend(plane.samples[x..].iter().step_by(plane.width)));
    Plane { samples, width: plane.height, height: plane.width }
}

fn lengthen(photo: Plane, [above, below]: [usize; 2]) -> Plane {
    if above + below == 0 {
        return photo;
    }
    let mut out = Plane::new(photo.width, above + photo.height + below);
    out.samples[above * photo.width..][..photo.samples.len()].copy_from_slice(&photo.samples);
    let rim = RIM.min(photo.height / 16);
    if above > 0 {
        let rows = out.samples.chunks_mut(photo.width).take(above + rim).rev();
        carry_on(|depth| photo.row(rim as isize + depth), photo.height, rows);
    }
    if below > 0 {
        let rows = out.samples.chunks_mut(photo.width).skip(above + photo.height - rim);
        carry_on(|depth| photo.row((photo.height - 1 - rim) as isize - depth), photo.height, rows);
    }
    out
}

/// Fills `rows`, which lead away from an edge. `inward` gives the photo's `height` rows from that edge.
fn carry_on<'a>(inward: impl Fn(isize) -> &'a [u8], height: usize, rows: impl Iterator<Item = &'a mut [u8]>) {
    let mut ground = level(&inward, 0);
    let depth = (height as f32 * SLOPE_DEPTH).max(1.0);
    let change = median(ground.iter().zip(level(&inward, depth as isize)).map(|(edge, inner)| edge - inner));
    let mut slope = if change.abs() <= STEEPEST { change / depth } else { 0.0 };
    let grain = grain(inward(1));
    let (mut clean, mut rise) = (without_shadows(&ground), 0.0);

    let (mut dither, mut next) = (Dither::new(), ground.clone());
    for (distance, row) in (1..).zip(rows) {
        // The blurs add up to one whose width grows in step with the distance.
        let radius = (6.0 * distance as f32).sqrt() as usize;
        if distance % 4 == 0 {
            blur_line(&clean, 2 * radius, &mut next);
            std::mem::swap(&mut clean, &mut next);
        }
        blur_line(&ground, radius, &mut next);
        let fading = 0.5 / depth;
        (rise, slope) = (rise + slope, slope * (1.0 - fading));
        for (((ground, next), clean), sample) in ground.iter_mut().zip(&next).zip(&clean).zip(row) {
            *ground = next + (clean - next) * fading;
            *sample = dither.round(*ground + rise, grain);
        }
    }
}

/// A wide running median of `ground`, which keeps a gradient and drops a shadow.
fn without_shadows(ground: &[f32]) -> Vec<f32> {
    const KNOTS: usize = 32;
    let last = ground.len() - 1;
    let knots: [f32; KNOTS + 1] = std::array::from_fn(|knot| {
        let at = knot * last / KNOTS;
        let reach = at.min(last - at).clamp(last / 50, last / 3);
        median(ground[at.saturating_sub(reach)..=(at + reach).min(last)].iter().copied())
    });
    let between = |index: usize| {
        let at = (index * KNOTS) as f32 / ground.len() as f32;
        knots[at as usize] + (knots[(at as usize + 1).min(KNOTS)] - knots[at as usize]) * at.fract()
    };
    (0..=last).map(between).collect()
}

/// The ground at `depth`, from three rows, so that noise counts for less.
fn level<'a>(inward: &impl Fn(isize) -> &'a [u8], depth: isize) -> Vec<f32> {
    let [a, b, c] = [0, 1, 2].map(|step| inward(depth + step));
    (0..a.len()).map(|x| a[x].min(b[x]).max(a[x].max(b[x]).min(c[x])).into()).collect()
}

/// How much noise to add for the new ground to match `row`, beyond what dithering adds anyway.
fn grain(row: &[u8]) -> f32 {
    let off = |near: &[u8]| (f32::from(near[1]) - f32::from(near[0]).midpoint(near[2].into())).abs().min(8.0);
    (row.windows(3).map(off).sum::<f32>() / row.len() as f32 - 0.4).max(0.0)
}
