//! The resampler's two passes for x86 processors with AVX-512. They give the same bytes as `plain`.
//!
//! Near a ratio of one, all the taps of 16 pixels lie within one vector, and a shuffle fetches them.

use std::arch::x86_64::*;

use super::filter::RowFilter;
use super::passes::blocks;
use super::plain::{self, FILTER_SHIFT, MIX_SHIFT};

/// The samples in a vector, and the pixels whose pairs of taps fill one.
const SAMPLES: usize = 32;
const PIXELS: usize = SAMPLES / 2;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Vector([i16; SAMPLES]);

impl Vector {
    #[target_feature(enable = "avx512bw")]
    fn load(&self) -> __m512i {
        // SAFETY: it has the size and alignment of a vector.
        unsafe { _mm512_load_si512(self.0.as_ptr().cast()) }
    }
}

/// [`PIXELS`] pixels of a row.
struct Block {
    pixel: usize,
    /// Where its window of [`SAMPLES`] starts in the mixed row.
    window: usize,
    /// Where in that window each pixel's first two taps are.
    places: Vector,
    /// The weights of each pair of taps.
    weights: [Vector; 4],
}

/// A row filter laid out for this processor. It exists only where there is AVX-512.
pub(super) struct Avx512 {
    blocks: Vec<Block>,
    /// Whether the fourth pair of taps has any weight.
    is_wide: bool,
}

impl Avx512 {
    /// Nothing if the processor lacks it, or if the filter is too wide or too short for it.
    pub fn new(filter: &RowFilter) -> Option<Self> {
        let starts = filter.starts();
        if !is_x86_feature_detected!("avx512bw") || filter.taps() != 8 || starts.len() < PIXELS {
            return None;
        }
        let (weights, _) = filter.weights().as_chunks::<8>();
        let block = |pixel: usize| {
            let offset = |index: usize| (starts[pixel + index] - starts[pixel]) as usize;
            let pairs = |value: &dyn Fn(usize, usize) -> i16| {
                Vector(std::array::from_fn(|slot| value(slot / 2, slot % 2)))
            };
            (offset(PIXELS - 1) + 8 <= SAMPLES).then(|| Block {
                pixel,
                window: starts[pixel] as usize,
                places: pairs(&|index, tap| (offset(index) + tap) as i16),
                weights: [0, 2, 4, 6].map(|pair| pairs(&|index, tap| weights[pixel + index][pair + tap])),
            })
        };
        let is_wide = weights.iter().any(|weights| weights[6..] != [0, 0]);
        Some(Self { blocks: blocks(starts.len(), PIXELS).map(block).collect::<Option<_>>()?, is_wide })
    }

    pub fn mix_rows(&self, rows: &[&[u8]], weights: &[i16], out: &mut [i16]) {
        // SAFETY: `self` exists only where AVX-512 was detected.
        unsafe { mix_rows(rows, weights, out) }
    }

    /// `row` must go on for [`SAMPLES`] past the start of the last pixel's taps.
    pub fn filter_row(&self, row: &[i16], out: &mut [u8]) {
        // SAFETY: `self` exists only where AVX-512 was detected.
        unsafe {
            if self.is_wide {
                filter_row::<4>(row, &self.blocks, out)
            } else {
                filter_row::<3>(row, &self.blocks, out)
            }
        }
    }
}

#[target_feature(enable = "avx512bw")]
fn mix_rows(rows: &[&[u8]], weights: &[i16], out: &mut [i16]) {
    if out.len() < SAMPLES {
        return plain::mix_rows(rows, weights, out);
    }
    assert!(rows.iter().all(|row| row.len() >= out.len()));
    let (rows, weights) = (rows.as_chunks::<2>().0, weights.as_chunks::<2>().0);
    for start in blocks(out.len(), SAMPLES) {
        let [mut left, mut right] = [_mm512_set1_epi32(1 << (MIX_SHIFT - 1)); 2];
        for (pair, &[upper, lower]) in rows.iter().zip(weights) {
            let weights = _mm512_set1_epi32(i32::from(lower) << 16 | i32::from(upper as u16));
            // SAFETY: the block ends within `out`, and no row is shorter than that.
            let widen = |row: &[u8]| {
                _mm512_cvtepu8_epi16(unsafe { _mm256_loadu_si256(row.as_ptr().add(start).cast()) })
            };
            let (upper, lower) = (widen(pair[0]), widen(pair[1]));
            left = _mm512_add_epi32(left, _mm512_madd_epi16(_mm512_unpacklo_epi16(upper, lower), weights));
            right = _mm512_add_epi32(right, _mm512_madd_epi16(_mm512_unpackhi_epi16(upper, lower), weights));
        }
        let mixed =
            _mm512_packs_epi32(_mm512_srai_epi32::<MIX_SHIFT>(left), _mm512_srai_epi32::<MIX_SHIFT>(right));
        // SAFETY: the slice is the size of a vector.
        unsafe { _mm512_storeu_si512(out[start..][..SAMPLES].as_mut_ptr().cast(), mixed) };
    }
}

#[target_feature(enable = "avx512bw")]
fn filter_row<const PAIRS: usize>(row: &[i16], blocks: &[Block], out: &mut [u8]) {
    for block in blocks {
        // SAFETY: the slice is the size of a vector.
        let window = unsafe { _mm512_loadu_si512(row[block.window..][..SAMPLES].as_ptr().cast()) };
        let (mut places, mut sums) = (block.places.load(), _mm512_set1_epi32(1 << (FILTER_SHIFT - 1)));
        for weights in &block.weights[..PAIRS] {
            sums = _mm512_add_epi32(
                sums,
                _mm512_madd_epi16(_mm512_permutexvar_epi16(places, window), weights.load()),
            );
            places = _mm512_add_epi16(places, _mm512_set1_epi16(2));
        }
        let bytes = _mm512_cvtusepi32_epi8(_mm512_max_epi32(
            _mm512_srai_epi32::<FILTER_SHIFT>(sums),
            _mm512_setzero_si512(),
        ));
        // SAFETY: the slice is 16 bytes, which is the size of this vector.
        unsafe { _mm_storeu_si128(out[block.pixel..][..PIXELS].as_mut_ptr().cast(), bytes) };
    }
}
