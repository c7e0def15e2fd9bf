//! Builds and runs GStreamer pipelines, and puts their failures into plain words.

use std::io;
use std::ops::ControlFlow;
use std::os::fd::AsRawFd;

use gst::glib;
use gst::prelude::*;

use crate::error::{Error, ErrorKind, Result};
use crate::output::Draft;

/// The stock elements in each Debian package.
const PACKAGES: &[(&str, &[&str])] = &[
    ("libgstreamer1.0-0", &["capsfilter", "fakesink", "fdsink", "filesrc", "queue"]),
    (
        "gstreamer1.0-plugins-base",
        &[
            "appsrc",
            "audioconvert",
            "audioresample",
            "audiotestsrc",
            "decodebin",
            "overlaycomposition",
            "videoconvert",
            "volume",
        ],
    ),
    ("gstreamer1.0-plugins-good", &["mp4mux", "wavenc"]),
    ("gstreamer1.0-plugins-bad", &["h264parse", "openh264enc"]),
    ("gstreamer1.0-plugins-ugly", &["x264enc"]),
    ("gstreamer1.0-libav", &["avenc_aac"]),
];

/// How often a running graph looks up from its work.
const TICK: gst::ClockTime = gst::ClockTime::from_mseconds(50);

/// A stock element.
pub(crate) fn element(name: &str) -> Result<gst::Element> {
    gst::ElementFactory::make(name).build().map_err(|_| {
        let package = PACKAGES.iter().find(|(_, elements)| elements.contains(&name));
        let hint = match package {
            Some((package, _)) => format!("install it; on Debian: sudo apt install {package}"),
            None => "check the name; `gst-inspect-1.0` lists the elements that are installed".into(),
        };
        Error::new(ErrorKind::System, format!("the GStreamer element {name} is missing")).with_hint(hint)
    })
}

/// A stock element with properties, written as for `gst-launch-1.0`.
pub(crate) fn element_with(name: &str, properties: &[(&str, &str)]) -> Result<gst::Element> {
    let element = element(name)?;
    properties.iter().for_each(|(property, value)| element.set_property_from_str(property, value));
    Ok(element)
}

pub(crate) fn caps_filter(caps: &gst::Caps) -> Result<gst::Element> {
    let filter = element("capsfilter")?;
    filter.set_property("caps", caps);
    Ok(filter)
}

/// Stops the graph that `element` is in, and makes [`Graph::run`] return `error`.
pub(crate) fn fail(element: &impl IsA<gst::Element>, error: Error) {
    let details = gst::Structure::builder("failure").field("error", Carried(error.clone())).build();
    let message = gst::message::Error::builder(gst::StreamError::Failed, &error.to_string())
        .details(details)
        .src(element.as_ref())
        .build();
    let _ = element.post_message(message);
}

#[derive(Clone, glib::Boxed)]
#[boxed_type(name = "BeatreelError")]
struct Carried(Error);

pub(crate) fn broken(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::System, format!("GStreamer failed: {cause}"))
        .with_hint("run again with -v for details")
}

/// A sink that writes into a draft.
pub(crate) struct DraftSink<'a> {
    element: gst::Element,
    draft: &'a Draft,
}

impl<'a> DraftSink<'a> {
    pub fn new(draft: &'a Draft) -> Result<Self> {
        let element = element_with("fdsink", &[("sync", "false")])?;
        element.set_property("fd", draft.file().as_raw_fd());
        Ok(Self { element, draft })
    }

    pub fn element(&self) -> &gst::Element {
        &self.element
    }

    /// Explains `failure` if it is this sink's.
    pub fn blame(&self, failure: &gst::message::Error) -> Option<Error> {
        let cause = if failure.error().matches(gst::ResourceError::NoSpaceLeft) {
            io::Error::new(io::ErrorKind::StorageFull, "the disk is full")
        } else {
            // The system's error comes only as the last words of the debug text.
            io::Error::other(failure.debug().unwrap_or_default().rsplit(": ").next().unwrap_or_default())
        };
        (failure.src() == Some(self.element.upcast_ref())).then(|| self.draft.failed(&cause))
    }
}

/// A pipeline that stops when it is dropped.
pub(crate) struct Graph {
    pipeline: gst::Pipeline,
}

impl Graph {
    pub fn new() -> Result<Self> {
        gst::init().map_err(broken)?;
        Ok(Self { pipeline: gst::Pipeline::new() })
    }

    /// Links `elements` one after the other, adding those that are new.
    pub fn chain(&self, elements: &[&gst::Element]) -> Result<()> {
        let new = elements.iter().copied().filter(|element| element.parent().is_none());
        self.pipeline
            .add_many(new)
            .and_then(|()| gst::Element::link_many(elements.iter().copied()))
            .map_err(broken)
    }

    /// Plays to the end. `blame` may explain a stock element's error, and `tick` may cancel.
    pub fn run(
        self,
        blame: impl Fn(&gst::message::Error) -> Option<Error>,
        mut tick: impl FnMut() -> ControlFlow<()>,
    ) -> Result<()> {
        let bus = self.pipeline.bus().expect("a pipeline has a bus");
        let started = self.pipeline.set_state(gst::State::Playing);
        loop {
            let message = bus.timed_pop_filtered(TICK, &[gst::MessageType::Eos, gst::MessageType::Error]);
            if tick().is_break() {
                return Err(Error::new(ErrorKind::Cancelled, "interrupted"));
            }
            match message.as_ref().map(|message| message.view()) {
                Some(gst::MessageView::Error(failure)) => return Err(explain(failure, blame)),
                Some(_) => return Ok(()),
                None => started.map(drop).map_err(broken)?,
            }
        }
    }
}

impl Drop for Graph {
    fn drop(&mut self) {
        let _ = self.pipeline.set_state(gst::State::Null);
    }
}

fn explain(failure: &gst::message::Error, blame: impl Fn(&gst::message::Error) -> Option<Error>) -> Error {
    match failure.details().and_then(|details| details.get::<Carried>("error").ok()) {
        Some(Carried(error)) => error,
        None => {
            let error = blame(failure).unwrap_or_else(|| broken(failure.error()));
            error.with_detail(format!("{} {}", failure.error(), failure.debug().unwrap_or_default()))
        }
    }
}
