//! The H.264 encoder, which is told where every cut is.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use gst::prelude::*;

use crate::error::Result;
use crate::graph;
use crate::timeline::Timeline;

/// Cuts are known and moves are steady, so the encoder need not search ahead for either. Left to
/// itself, it would also hold every reel to 2 Mbit/s.
const X264: &[(&str, &str)] = &[
    ("speed-preset", "superfast"),
    ("pass", "quant"),
    ("quantizer", "24"),
    ("ip-factor", "2"),
    ("bframes", "3"),
    ("b-adapt", "false"),
    ("option-string", "scenecut=0:weightp=0"),
];

pub(super) struct Encoder {
    elements: [gst::Element; 2],
    frames_done: Arc<AtomicU64>,
}

impl Encoder {
    pub fn new(timeline: &Timeline) -> Result<Self> {
        let encoder = graph::element_with("x264enc", X264)?;
        let pad = |name| encoder.static_pad(name).expect("an encoder has both pads");
        key_the_cuts(&pad("sink"), timeline);

        let frames_done = Arc::new(AtomicU64::new(0));
        let counter = frames_done.clone();
        pad("src").add_probe(gst::PadProbeType::BUFFER, move |_, _| {
            counter.fetch_add(1, Ordering::Relaxed);
            gst::PadProbeReturn::Ok
        });
        let profile =
            graph::caps_filter(&gst::Caps::builder("video/x-h264").field("profile", "high").build())?;
        Ok(Self { elements: [encoder, profile], frames_done })
    }

    pub fn elements(&self) -> &[gst::Element; 2] {
        &self.elements
    }

    pub fn frames_done(&self) -> u64 {
        self.frames_done.load(Ordering::Relaxed)
    }
}

fn key_the_cuts(sink: &gst::Pad, timeline: &Timeline) {
    let start = |frame| timeline.canvas.time_of(frame).clock_time();
    let cuts: Vec<gst::ClockTime> = timeline.spans().skip(1).map(|(_, frames)| start(frames.start)).collect();
    sink.add_probe(gst::PadProbeType::BUFFER, move |sink, probe| {
        if probe.buffer().and_then(|frame| frame.pts()).is_some_and(|time| cuts.binary_search(&time).is_ok())
        {
            sink.send_event(gst_video::DownstreamForceKeyUnitEvent::builder().all_headers(false).build());
        }
        gst::PadProbeReturn::Ok
    });
}
