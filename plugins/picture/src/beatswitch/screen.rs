//! Draws the input that is on the air, and its transition from the one before.

use beatreel_core::transition::Crossing;
use gst_video::{VideoFrameRef, VideoInfo, VideoResamplerMethod};

use super::picture::{Painter, Picture};
use crate::frame::FrameMut;
use crate::{colour, transition};

/// It keeps its latest picture, which stays up if the input ends or goes before the next beat.
struct Shot {
    input: u32,
    picture: Picture,
    painter: Painter,
}

#[derive(Default)]
pub(super) struct Screen {
    shot: Option<Shot>,
    /// The shot before, with the transition from it and the next step of that.
    leaving: Option<(Shot, Crossing, i64)>,
}

impl Screen {
    pub fn input(&self) -> Option<u32> {
        self.shot.as_ref().map(|shot| shot.input)
    }

    pub fn cut(&mut self, input: u32, picture: Picture, crossing: Crossing) {
        let before =
            self.shot.replace(Shot { input, picture, painter: Painter::new(VideoResamplerMethod::Linear) });
        // A beat is not known before it comes. So a transition that shows both shots starts on it, and
        // one that is strongest on the cut has only its second half.
        self.leaving = before.map(|shot| (shot, crossing, -(crossing.overlap() as i64)));
    }

    pub fn update(&mut self, input: u32, picture: &Picture) {
        let shots = self.shot.iter_mut().chain(self.leaving.iter_mut().map(|(shot, ..)| shot));
        shots.filter(|shot| shot.input == input).for_each(|shot| shot.picture = picture.clone());
    }

    /// Nothing, if a buffer does not hold what its caps say.
    pub fn draw(&mut self, out: &mut gst::BufferRef, info: &VideoInfo) -> Option<()> {
        self.leaving.take_if(|(_, crossing, step)| *step >= crossing.half as i64);
        let Some(shot) = &mut self.shot else {
            let mut out = VideoFrameRef::from_buffer_ref_writable(out, info).ok()?;
            for (plane, black) in FrameMut::mapped(&mut out).planes.iter_mut().zip(colour::from_rgb([0; 3])) {
                plane.data.fill(black);
            }
            return Some(());
        };
        let Some((before, crossing, step)) = &mut self.leaving else {
            return shot.painter.paint(&shot.picture, out, info);
        };

        let [Some(outgoing), Some(incoming)] = [before, shot].map(|shot| {
            let mut buffer = gst::Buffer::with_size(info.size()).ok()?;
            shot.painter.paint(&shot.picture, buffer.make_mut(), info)?;
            buffer.into_mapped_buffer_readable().ok()
        }) else {
            return None;
        };
        let paint = |side: usize, frame: &mut FrameMut| {
            for (index, plane) in frame.planes.iter_mut().enumerate() {
                let rows = [&outgoing, &incoming][side][info.offset()[index]..]
                    .chunks(info.stride()[index] as usize);
                plane.rows().zip(rows).for_each(|(out, row)| out.copy_from_slice(&row[..out.len()]));
            }
        };
        let mut out = VideoFrameRef::from_buffer_ref_writable(out, info).ok()?;
        transition::draw(crossing, *step, paint, &mut FrameMut::mapped(&mut out));
        *step += 1;
        Some(())
    }
}
