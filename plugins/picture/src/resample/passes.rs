//! Picks the quickest version of the two passes that the processor can run.

use super::filter::RowFilter;
use super::plain;
#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, avx512::Avx512};

/// A mixed row goes on this far past its last tap, so that a whole vector can be read anywhere.
pub(super) const OVERHANG: usize = 32;

enum Engine {
    Plain,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

/// The engines that can run `filter` here, quickest first.
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
fn engines(filter: &RowFilter) -> impl Iterator<Item = Engine> + use<> {
    let engines = [
        #[cfg(target_arch = "x86_64")]
        Avx512::new(filter).map(Engine::Avx512),
        #[cfg(target_arch = "x86_64")]
        Avx2::detect().map(Engine::Avx2),
        Some(Engine::Plain),
    ];
    engines.into_iter().flatten()
}

pub(super) struct Passes<'a> {
    filter: &'a RowFilter,
    engine: Engine,
}

impl<'a> Passes<'a> {
    pub fn new(filter: &'a RowFilter) -> Self {
        Self { filter, engine: engines(filter).next().unwrap_or(Engine::Plain) }
    }

    /// The weighted sum of an even number of `rows`, column by column.
    pub fn mix_rows(&self, rows: &[&[u8]], weights: &[i16], out: &mut [i16]) {
        match &self.engine {
            Engine::Plain => plain::mix_rows(rows, weights, out),
            #[cfg(target_arch = "x86_64")]
            Engine::Avx2(avx2) => avx2.mix_rows(rows, weights, out),
            #[cfg(target_arch = "x86_64")]
            Engine::Avx512(avx512) => avx512.mix_rows(rows, weights, out),
        }
    }

    /// Filters a mixed row along its length.
    pub fn filter_row(&self, row: &[i16], out: &mut [u8]) {
        match &self.engine {
            Engine::Plain => plain::filter_row(row, self.filter, out),
            #[cfg(target_arch = "x86_64")]
            Engine::Avx2(avx2) => avx2.filter_row(row, self.filter, out),
            #[cfg(target_arch = "x86_64")]
            Engine::Avx512(avx512) => avx512.filter_row(row, out),
        }
    }
}

/// The starts of blocks of `size` that cover `length`. The last overlaps the one before it.
#[cfg(target_arch = "x86_64")]
pub(super) fn blocks(length: usize, size: usize) -> impl Iterator<Item = usize> {
    (0..length.div_ceil(size)).map(move |block| (block * size).min(length - size))
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::super::filter::Filter;
    use super::*;
    use crate::framing::Span;

    #[test]
    fn every_engine_that_this_processor_has_gives_the_same_bytes() {
        let mut rng = fastrand::Rng::with_seed(30);
        let mut most_engines = 0;
        for _ in 0..2000 {
            let pixels = rng.usize(1..150);
            let step = rng.choice([0.3, 1.0, 1.4, 6.0]).unwrap() * (0.7 + 0.3 * rng.f64());
            let filter = Filter::new(Span { start: 9.0 * rng.f64(), length: step * pixels as f64 }, pixels);
            let (row_filter, (_, weights)) = (RowFilter::new(&filter, 0..pixels), filter.at(0));
            let width = row_filter.reach().len();
            // Black beside white makes the greatest overshoot.
            let rows: Vec<Vec<u8>> = weights
                .iter()
                .map(|_| (0..width).map(|_| [0, 255, rng.u8(..)][rng.usize(..3)]).collect())
                .collect();
            let rows: Vec<&[u8]> = rows.iter().map(Vec::as_slice).collect();

            let run = |engine| {
                let (passes, mut mixed, mut out) =
                    (Passes { filter: &row_filter, engine }, vec![0; width + OVERHANG], vec![0; pixels]);
                passes.mix_rows(&rows, weights, &mut mixed[..width]);
                passes.filter_row(&mixed, &mut out);
                (mixed, out)
            };
            let expected = run(Engine::Plain);
            most_engines = most_engines
                .max(engines(&row_filter).map(|engine| assert_eq!(run(engine), expected)).count());
        }
        let features = [is_x86_feature_detected!("avx2"), is_x86_feature_detected!("avx512bw")];
        assert_eq!(most_engines, 1 + features.into_iter().filter(|&has| has).count());
    }
}
