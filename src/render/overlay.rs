//! Lays a timeline's overlays over the frames that they belong to.
//!
//! `overlaycomposition` blends in I420, and only where an overlay is. `cairooverlay` would take every
//! frame through RGB and back.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use gst::prelude::*;
use gst_video::{
    VideoFormat, VideoFrameFlags, VideoMeta, VideoOverlayComposition, VideoOverlayFormatFlags,
    VideoOverlayRectangle,
};
use text::sprite::Sprite;

use super::logo;
use crate::error::Result;
use crate::graph::{self, broken};
use crate::timeline::{Canvas, FrameIndex, Overlay, OverlayContent, Seconds, Timeline};

/// Cairo's pixel format, by its bytes in memory.
const CAIRO_FORMAT: VideoFormat =
    if cfg!(target_endian = "little") { VideoFormat::Bgra } else { VideoFormat::Argb };

pub(super) struct Overlays(Vec<(Range<FrameIndex>, VideoOverlayRectangle)>);

impl Overlays {
    pub fn new(timeline: &Timeline) -> Result<Self> {
        let (canvas, mut drawn, mut overlays) = (&timeline.canvas, HashMap::new(), Vec::new());
        for Overlay { at, until, content: OverlayContent::Watermark(file) } in &timeline.overlays {
            let rectangle = match drawn.entry(file) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    new.insert(rectangle(logo::watermark(file, canvas, timeline.safe_area())?)?)
                }
            };
            overlays.push((
                canvas.frame_at(*at)..canvas.frame_at(until.unwrap_or(timeline.duration)),
                rectangle.clone(),
            ));
        }
        Ok(Self(overlays))
    }

    pub fn at(&self, frame: FrameIndex) -> Option<VideoOverlayComposition> {
        let mut showing = self
            .0
            .iter()
            .filter(|(frames, _)| frames.contains(&frame))
            .map(|(_, rectangle)| rectangle)
            .peekable();
        showing.peek()?;
        VideoOverlayComposition::new(showing).ok()
    }

    pub fn into_element(self, canvas: Canvas) -> Result<gst::Element> {
        let element = graph::element("overlaycomposition")?;
        element.connect("draw", false, move |arguments| {
            let time = arguments[1].get::<&gst::Sample>().ok().and_then(|sample| sample.buffer()?.pts());
            Some(time.and_then(|time| self.at(canvas.frame_at(Seconds(time.seconds_f64())))).to_value())
        });
        Ok(element)
    }
}

fn rectangle(Sprite { left, top, width, height, pixels }: Sprite) -> Result<VideoOverlayRectangle> {
    let mut buffer = gst::Buffer::from_mut_slice(pixels);
    VideoMeta::add(buffer.make_mut(), VideoFrameFlags::empty(), CAIRO_FORMAT, width, height)
        .map_err(broken)?;
    let flags = VideoOverlayFormatFlags::PREMULTIPLIED_ALPHA;
    Ok(VideoOverlayRectangle::new_raw(&buffer, left, top, width, height, flags))
}
