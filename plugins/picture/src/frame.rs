//! A video frame to draw into.

use crate::colour::YCbCr;

/// A width and height in whole pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub width: u32,
    pub height: u32,
}

/// One plane of a frame. Rows may be padded.
pub struct PlaneMut<'a> {
    pub data: &'a mut [u8],
    pub stride: usize,
    pub width: usize,
    pub height: usize,
}

impl PlaneMut<'_> {
    pub(crate) fn rows(&mut self) -> impl Iterator<Item = &mut [u8]> {
        let width = self.width;
        let rows = self.data.chunks_mut(self.stride).take(self.height);
        rows.map(move |row| &mut row[..width])
    }
}

/// An I420 frame whose chroma is sited on the left, as H.264 assumes.
pub struct FrameMut<'a> {
    pub planes: [PlaneMut<'a>; 3],
}

impl<'a> FrameMut<'a> {
    /// Wraps the Y, U and V planes of a frame of `size`.
    pub fn new(size: Size, [y, u, v]: [&'a mut [u8]; 3], strides: [usize; 3]) -> Self {
        let plane = |data, stride, subsampling| PlaneMut {
            data,
            stride,
            width: size.width.div_ceil(subsampling) as usize,
            height: size.height.div_ceil(subsampling) as usize,
        };
        Self { planes: [plane(y, strides[0], 1), plane(u, strides[1], 2), plane(v, strides[2], 2)] }
    }

    /// Paints the whole frame.
    pub fn fill(&mut self, colour: YCbCr) {
        for (plane, value) in self.planes.iter_mut().zip(colour) {
            plane.rows().for_each(|row| row.fill(value));
        }
    }
}
