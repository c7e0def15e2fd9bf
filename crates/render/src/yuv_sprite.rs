//! A sprite in the frame's own colours, so that laying it on takes one multiplication a sample.

use picture::colour;
use picture::frame::FrameMut;
use text::sprite::Sprite;

pub(super) struct YuvSprite {
    left: usize,
    top: usize,
    /// The width of each plane, and for each sample: the share of the frame that stays, and what is
    /// added, both in 256ths.
    planes: [(usize, Vec<[u16; 2]>); 3],
}

impl YuvSprite {
    /// It moves to an even corner, to stay in step with subsampled chroma.
    pub fn new(sprite: &Sprite) -> Self {
        let [width, height] = [sprite.width, sprite.height].map(|side| side.next_multiple_of(2) as usize);
        let (mut luma, mut sums) = (vec![[256, 0]; width * height], vec![[0u32; 3]; width * height / 4]);
        let black = colour::from_rgb([0; 3]).map(i32::from);
        for (index, [red, green, blue, alpha]) in
            sprite.colours().enumerate().filter(|(_, colour)| colour[3] > 0)
        {
            let (x, y, cover) = (
                index % sprite.width as usize,
                index / sprite.width as usize,
                (i32::from(alpha) * 256 + 127) / 255,
            );
            // The sprite is premultiplied, which leaves only the level of black to be.
            let levels = colour::from_rgb([red, green, blue]);
            let added = |plane: usize| {
                (256 * (i32::from(levels[plane]) - black[plane]) + cover * black[plane]).clamp(0, 255 * cover)
                    as u32
            };
            luma[y * width + x] = [256 - cover as u16, added(0) as u16];
            let sum = &mut sums[y / 2 * width / 2 + x / 2];
            *sum = [sum[0] + cover as u32, sum[1] + added(1), sum[2] + added(2)];
        }
        let chroma = |plane: usize| {
            (
                width / 2,
                sums.iter().map(|sum| [256 - sum[0].div_ceil(4) as u16, (sum[plane] / 4) as u16]).collect(),
            )
        };
        Self {
            left: sprite.left.max(0) as usize & !1,
            top: sprite.top.max(0) as usize & !1,
            planes: [(width, luma), chroma(1), chroma(2)],
        }
    }

    pub fn lay_on(&self, frame: &mut FrameMut) {
        for (index, ((width, samples), out)) in self.planes.iter().zip(&mut frame.planes).enumerate() {
            let [left, top] = [self.left, self.top].map(|at| at >> usize::from(index > 0));
            for (row, own) in
                out.data.chunks_mut(out.stride).take(out.height).skip(top).zip(samples.chunks(*width))
            {
                for (sample, [stays, added]) in row[left.min(out.width)..out.width].iter_mut().zip(own) {
                    *sample = ((u32::from(*sample) * u32::from(*stays) + u32::from(*added) + 128) >> 8) as u8;
                }
            }
        }
    }
}
