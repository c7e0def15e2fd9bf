//! The resampler's two passes for x86 processors with AVX2. They give the same bytes as `plain`.

use std::arch::x86_64::*;

use super::filter::{GROUP, RowFilter};
use super::passes::blocks;
use super::plain::{self, FILTER_SHIFT, MIX_SHIFT};

/// Proof that this processor has AVX2.
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }

    pub fn mix_rows(self, rows: &[&[u8]], weights: &[i16], out: &mut [i16]) {
        // SAFETY: `self` exists only where AVX2 was detected.
        unsafe { mix_rows(rows, weights, out) }
    }

    pub fn filter_row(self, row: &[i16], filter: &RowFilter, out: &mut [u8]) {
        // SAFETY: `self` exists only where AVX2 was detected.
        unsafe {
            match filter.taps() {
                GROUP => filter_row::<true>(row, filter, out),
                _ => filter_row::<false>(row, filter, out),
            }
        }
    }
}

#[target_feature(enable = "avx2")]
fn mix_rows(rows: &[&[u8]], weights: &[i16], out: &mut [i16]) {
    const BLOCK: usize = 32;
    if out.len() < BLOCK {
        return plain::mix_rows(rows, weights, out);
    }
    assert!(rows.iter().all(|row| row.len() >= out.len()));
    let (rows, weights) = (rows.as_chunks::<2>().0, weights.as_chunks::<2>().0);
    let zero = _mm256_setzero_si256();
    for start in blocks(out.len(), BLOCK) {
        let mut sums = [_mm256_set1_epi32(1 << (MIX_SHIFT - 1)); 4];
        for (pair, &[upper, lower]) in rows.iter().zip(weights) {
            let weights = _mm256_set1_epi32(i32::from(lower) << 16 | i32::from(upper as u16));
            // SAFETY: the block ends within `out`, and no row is shorter than that.
            let (upper, lower) = unsafe {
                (
                    _mm256_loadu_si256(pair[0].as_ptr().add(start).cast()),
                    _mm256_loadu_si256(pair[1].as_ptr().add(start).cast()),
                )
            };
            let (left, right) = (_mm256_unpacklo_epi8(upper, lower), _mm256_unpackhi_epi8(upper, lower));
            sums[0] = _mm256_add_epi32(sums[0], _mm256_madd_epi16(_mm256_unpacklo_epi8(left, zero), weights));
            sums[1] = _mm256_add_epi32(sums[1], _mm256_madd_epi16(_mm256_unpackhi_epi8(left, zero), weights));
            sums[2] =
                _mm256_add_epi32(sums[2], _mm256_madd_epi16(_mm256_unpacklo_epi8(right, zero), weights));
            sums[3] =
                _mm256_add_epi32(sums[3], _mm256_madd_epi16(_mm256_unpackhi_epi8(right, zero), weights));
        }
        let (left, right) = (
            narrow::<{ MIX_SHIFT as i32 }>(sums[0], sums[1]),
            narrow::<{ MIX_SHIFT as i32 }>(sums[2], sums[3]),
        );
        let out = out[start..start + BLOCK].as_mut_ptr().cast::<__m256i>();
        // SAFETY: `out` points at 32 samples, which are two vectors.
        unsafe {
            _mm256_storeu_si256(out, _mm256_permute2x128_si256::<0x20>(left, right));
            _mm256_storeu_si256(out.add(1), _mm256_permute2x128_si256::<0x31>(left, right));
        }
    }
}

#[target_feature(enable = "avx2")]
fn narrow<const SHIFT: i32>(a: __m256i, b: __m256i) -> __m256i {
    _mm256_packs_epi32(_mm256_srai_epi32::<SHIFT>(a), _mm256_srai_epi32::<SHIFT>(b))
}

#[target_feature(enable = "avx2")]
fn filter_row<const ONE_GROUP: bool>(row: &[i16], filter: &RowFilter, out: &mut [u8]) {
    const BLOCK: usize = 16;
    if out.len() < BLOCK {
        return plain::filter_row(row, filter, out);
    }
    let (starts, weights, taps) =
        (filter.starts(), filter.weights(), if ONE_GROUP { GROUP } else { filter.taps() });
    assert!(row.len() >= filter.reach().len() && starts.len() == out.len());

    // The products of two neighbouring pixels, in four parts each, one pixel to a lane.
    let products = |pixel: usize| {
        // SAFETY: `pixel + 1` is within `out`, so it has a start and `taps` weights. Starts never fall,
        // so the taps of each lie within the filter's reach, and `row` is at least that long.
        unsafe {
            let first = row.as_ptr().add(*starts.get_unchecked(pixel) as usize);
            let second = row.as_ptr().add(*starts.get_unchecked(pixel + 1) as usize);
            let weights = weights.as_ptr().add(pixel * taps);
            let samples = |tap: usize| _mm256_loadu2_m128i(second.add(tap).cast(), first.add(tap).cast());
            if ONE_GROUP {
                return _mm256_madd_epi16(samples(0), _mm256_loadu_si256(weights.cast()));
            }
            (0..taps).step_by(GROUP).fold(_mm256_setzero_si256(), |sum, tap| {
                let weights = _mm256_loadu2_m128i(weights.add(taps + tap).cast(), weights.add(tap).cast());
                _mm256_add_epi32(sum, _mm256_madd_epi16(samples(tap), weights))
            })
        }
    };
    let fold = |a, b| _mm256_add_epi32(_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b));
    // Eight pixels: the even ones in the low lane, and the odd ones in the high.
    let sums = |pixel: usize| {
        let (a, b) =
            (fold(products(pixel), products(pixel + 2)), fold(products(pixel + 4), products(pixel + 6)));
        let sums = _mm256_add_epi32(_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
        _mm256_add_epi32(sums, _mm256_set1_epi32(1 << (FILTER_SHIFT - 1)))
    };
    for start in blocks(out.len(), BLOCK) {
        let words = narrow::<{ FILTER_SHIFT as i32 }>(sums(start), sums(start + 8));
        let bytes = _mm256_packus_epi16(words, words);
        let in_order = _mm_unpacklo_epi8(_mm256_castsi256_si128(bytes), _mm256_extracti128_si256::<1>(bytes));
        // SAFETY: the slice is 16 bytes, which is the size of the vector.
        unsafe { _mm_storeu_si128(out[start..start + BLOCK].as_mut_ptr().cast(), in_order) };
    }
}
