//! The resampler's two passes, for any processor. Their loops are shaped so that the compiler can use
//! whatever vectors the target always has, such as NEON.

use super::filter::{GROUP, RowFilter};
use super::{ROW_BITS, WEIGHT_BITS};

pub(super) const MIX_SHIFT: u32 = WEIGHT_BITS - ROW_BITS;
pub(super) const FILTER_SHIFT: u32 = WEIGHT_BITS + ROW_BITS;

pub(super) fn mix_rows(rows: &[&[u8]], weights: &[i16], out: &mut [i16]) {
    const BLOCK: usize = 256;
    for (block, out) in out.chunks_mut(BLOCK).enumerate() {
        let mut sums = [1 << (MIX_SHIFT - 1); BLOCK];
        for (row, &weight) in rows.iter().zip(weights) {
            for (sum, &sample) in sums.iter_mut().zip(&row[block * BLOCK..]) {
                *sum += i32::from(sample) * i32::from(weight);
            }
        }
        for (out, sum) in out.iter_mut().zip(sums) {
            *out = (sum >> MIX_SHIFT) as i16;
        }
    }
}

pub(super) fn filter_row(row: &[i16], filter: &RowFilter, out: &mut [u8]) {
    let taps = filter.starts().iter().zip(filter.weights().chunks_exact(filter.taps()));
    for (out, (&start, weights)) in out.iter_mut().zip(taps) {
        let groups = row[start as usize..].as_chunks::<GROUP>().0.iter().zip(weights.as_chunks::<GROUP>().0);
        let dot = |(samples, weights): (&[i16; GROUP], &[i16; GROUP])| -> i32 {
            (0..GROUP).map(|tap| i32::from(samples[tap]) * i32::from(weights[tap])).sum()
        };
        let sum: i32 = groups.map(dot).sum();
        *out = ((sum + (1 << (FILTER_SHIFT - 1))) >> FILTER_SHIFT).clamp(0, 255) as u8;
    }
}
