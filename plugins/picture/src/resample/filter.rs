//! The weights of the resampler.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::LazyLock;

use super::WEIGHT_BITS;
use crate::framing::Span;

/// Lobes of the Lanczos window on each side.
const LOBES: f64 = 3.0;
/// Positions are rounded to this many steps a sample.
const PHASES: usize = 128;
/// A row filter's taps come in groups of this many, the width of a vector register.
pub(super) const GROUP: usize = 8;

/// Maps the pixels of one output axis to weights on source samples.
pub(super) struct Filter {
    /// The source position of the first pixel's centre.
    origin: f64,
    step: f64,
    /// Always even.
    taps: usize,
    /// `taps` weights for each phase.
    table: Vec<i16>,
}

impl Filter {
    pub fn new(window: Span, pixels: usize) -> Self {
        let step = window.length / pixels as f64;
        // Shrinking widens the filter, which removes detail that would alias.
        let stretch = step.max(1.0);
        let taps = 2 * (LOBES * stretch - 1e-9).ceil() as usize;
        let mut table = vec![0; PHASES * taps];
        for (phase, weights) in table.chunks_mut(taps).enumerate() {
            let centre = (taps / 2 - 1) as f64 + phase as f64 / PHASES as f64;
            quantise(|tap| lanczos((tap as f64 - centre) / stretch), weights);
        }
        Self { origin: window.start + step / 2.0 - 0.5, step, taps, table }
    }

    /// The first source sample that `pixel` reads, and the weights from there on.
    pub fn at(&self, pixel: usize) -> (isize, &[i16]) {
        let position = ((self.origin + pixel as f64 * self.step) * PHASES as f64).round() as isize;
        let phase = position.rem_euclid(PHASES as isize) as usize;
        let first = position.div_euclid(PHASES as isize) - (self.taps / 2 - 1) as isize;
        (first, &self.table[phase * self.taps..][..self.taps])
    }
}

/// A [`Filter`] spelled out for a run of pixels, since every row uses the same weights.
pub(super) struct RowFilter {
    /// The source column at which `starts` count 0.
    first: isize,
    starts: Vec<u32>,
    weights: Vec<i16>,
    taps: usize,
}

impl RowFilter {
    pub fn new(filter: &Filter, pixels: Range<usize>) -> Self {
        let taps = filter.taps.next_multiple_of(GROUP);
        let first = filter.at(pixels.start).0;
        let mut weights = vec![0; pixels.len() * taps];
        let spell = |(pixel, padded): (usize, &mut [i16])| {
            let (start, weights) = filter.at(pixel);
            padded[..weights.len()].copy_from_slice(weights);
            (start - first) as u32
        };
        let starts: Vec<u32> = pixels.zip(weights.chunks_mut(taps)).map(spell).collect();
        assert!(starts.is_sorted(), "the vector code relies on it");
        Self { first, starts, weights, taps }
    }

    /// Where each pixel's taps begin. They never fall.
    pub fn starts(&self) -> &[u32] {
        &self.starts
    }

    /// [`Self::taps`] weights for each pixel.
    pub fn weights(&self) -> &[i16] {
        &self.weights
    }

    /// A multiple of [`GROUP`].
    pub fn taps(&self) -> usize {
        self.taps
    }

    /// The source columns that this reads.
    pub fn reach(&self) -> Range<isize> {
        let last = self.starts.last().copied().unwrap_or(0);
        self.first..self.first + last as isize + self.taps as isize
    }
}

/// From a table, since a zoom needs new weights for every frame and sines are slow.
fn lanczos(x: f64) -> f64 {
    const STEPS: f64 = 1024.0;
    static TABLE: LazyLock<Vec<f64>> = LazyLock::new(|| {
        let exact = |x: f64| {
            if x == 0.0 { 1.0 } else { LOBES * (PI * x).sin() * (PI * x / LOBES).sin() / (PI * x).powi(2) }
        };
        (0..=(LOBES * STEPS) as u32).map(|step| exact(f64::from(step) / STEPS)).collect()
    });
    let at = x.abs() * STEPS;
    match TABLE.get(at as usize..at as usize + 2) {
        Some([low, high]) => low + (high - low) * (at - at as usize as f64),
        _ => 0.0,
    }
}

/// Rounds running totals, so that the weights add up to exactly one and flat colour stays flat.
fn quantise(shape: impl Fn(usize) -> f64, weights: &mut [i16]) {
    let exact: Vec<f64> = (0..weights.len()).map(shape).collect();
    let scale = f64::from(1 << WEIGHT_BITS) / exact.iter().sum::<f64>();
    let (mut total, mut given) = (0.0, 0);
    for (weight, share) in weights.iter_mut().zip(exact) {
        total += share * scale;
        *weight = (total.round() as i32 - given) as i16;
        given += i32::from(*weight);
    }
}
