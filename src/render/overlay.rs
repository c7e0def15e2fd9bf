//! Lays text that Cairo has drawn over the frames that it belongs to.
//!
//! `overlaycomposition` blends in I420, and only where the text is. `cairooverlay` would take every
//! frame through RGB and back.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use gst::prelude::*;
use gst_video::{
    VideoFormat, VideoFrameFlags, VideoMeta, VideoOverlayComposition, VideoOverlayFormatFlags,
    VideoOverlayRectangle,
};
use text::sprite::Sprite;

use crate::error::Result;
use crate::graph::{self, broken};
use crate::timeline::{Canvas, FrameIndex, Seconds};

/// Cairo's pixel format, by its bytes in memory.
const CAIRO_FORMAT: VideoFormat =
    if cfg!(target_endian = "little") { VideoFormat::Bgra } else { VideoFormat::Argb };

struct Cue {
    frames: Range<FrameIndex>,
    text: VideoOverlayComposition,
}

/// Text that is waiting for its frames, in order.
#[derive(Clone, Default)]
pub(super) struct Cues(Arc<Mutex<VecDeque<Cue>>>);

impl Cues {
    pub fn add(&self, frames: Range<FrameIndex>, sprite: Sprite) -> Result<()> {
        let Sprite { left, top, width, height, pixels } = sprite;
        let mut buffer = gst::Buffer::from_mut_slice(pixels);
        VideoMeta::add(buffer.make_mut(), VideoFrameFlags::empty(), CAIRO_FORMAT, width, height)
            .map_err(broken)?;
        let rectangle = VideoOverlayRectangle::new_raw(
            &buffer,
            left,
            top,
            width,
            height,
            VideoOverlayFormatFlags::PREMULTIPLIED_ALPHA,
        );
        let text = VideoOverlayComposition::new([&rectangle]).map_err(broken)?;
        self.0.lock().unwrap().push_back(Cue { frames, text });
        Ok(())
    }

    fn at(&self, frame: FrameIndex) -> Option<VideoOverlayComposition> {
        let mut cues = self.0.lock().unwrap();
        cues.retain(|cue| cue.frames.end > frame);
        cues.front().filter(|cue| cue.frames.contains(&frame)).map(|cue| cue.text.clone())
    }
}

pub(super) struct Overlay {
    element: gst::Element,
    cues: Cues,
}

impl Overlay {
    pub fn new(canvas: Canvas) -> Result<Self> {
        let overlay = Self { element: graph::element("overlaycomposition")?, cues: Cues::default() };
        let cues = overlay.cues();
        overlay.element.connect("draw", false, move |arguments| {
            let time = arguments[1].get::<&gst::Sample>().ok().and_then(|sample| sample.buffer()?.pts());
            Some(time.and_then(|time| cues.at(canvas.frame_at(Seconds(time.seconds_f64())))).to_value())
        });
        Ok(overlay)
    }

    pub fn element(&self) -> &gst::Element {
        &self.element
    }

    pub fn cues(&self) -> Cues {
        self.cues.clone()
    }
}
