//! Sums over any rectangle of a grid, in constant time.

/// At each corner of a cell, the sum of all that lies above it and to its left. Sums may wrap, since
/// only their differences count.
pub(super) struct Totals {
    corners: Vec<u32>,
    stride: usize,
}

impl Totals {
    /// `values` are the rows of a grid of `width`, one after the other.
    pub fn new(values: impl Iterator<Item = u32>, width: usize) -> Self {
        let stride = width + 1;
        let (mut corners, mut row) = (vec![0u32; stride], 0u32);
        for (value, x) in values.zip((0..width).cycle()) {
            if x == 0 {
                corners.push(0);
                row = 0;
            }
            row = row.wrapping_add(value);
            corners.push(row.wrapping_add(corners[corners.len() - stride]));
        }
        Self { corners, stride }
    }

    pub fn within(&self, [left, top, right, bottom]: [usize; 4]) -> u32 {
        let row = |y: usize| {
            self.corners[y * self.stride + right].wrapping_sub(self.corners[y * self.stride + left])
        };
        row(bottom).wrapping_sub(row(top))
    }
}
