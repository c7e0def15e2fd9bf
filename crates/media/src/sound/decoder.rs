//! A bin that turns any file with sound in it into exactly the samples that were asked for.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use beatreel_core::error::{Error, ErrorKind, Result};
use beatreel_core::input;
use beatreel_core::time::Seconds;
use beatreel_core::warning::{Warning, WarningCode};
use gst::prelude::*;

use super::excerpt::{Excerpt, Part};
use super::headers::Headers;
use crate::demux::{self, Track, media_type, media_type_of};
use crate::graph;

/// The Debian packages that read each type of stream.
const READERS: &[(&str, &str)] = &[
    ("application/ogg", "gstreamer1.0-plugins-base"),
    ("application/x-id3", "gstreamer1.0-plugins-good"),
    ("audio/mpeg", "gstreamer1.0-plugins-good gstreamer1.0-libav"),
    ("audio/ogg", "gstreamer1.0-plugins-base"),
    ("audio/x-aiff", "gstreamer1.0-plugins-bad"),
    ("audio/x-flac", "gstreamer1.0-plugins-good"),
    ("audio/x-m4a", "gstreamer1.0-plugins-good"),
    ("audio/x-opus", "gstreamer1.0-plugins-base"),
    ("audio/x-vorbis", "gstreamer1.0-plugins-base"),
    ("audio/x-wav", "gstreamer1.0-plugins-good"),
    ("video/mpegts", "gstreamer1.0-plugins-bad"),
    ("video/quicktime", "gstreamer1.0-plugins-good"),
    ("video/webm", "gstreamer1.0-plugins-good"),
    ("video/x-matroska", "gstreamer1.0-plugins-good"),
    ("video/x-ms-asf", "gstreamer1.0-plugins-ugly"),
    ("audio/", "gstreamer1.0-libav gstreamer1.0-plugins-bad"),
];

/// Interleaved 32-bit floats.
#[derive(Clone, Copy)]
pub struct Format {
    pub rate: i32,
    pub channels: i32,
}

impl Format {
    pub fn caps(self) -> gst::Caps {
        let caps = gst_audio::AudioCapsBuilder::new_interleaved().format(gst_audio::AUDIO_FORMAT_F32);
        caps.rate(self.rate).channels(self.channels).build()
    }
}

/// What `decodebin` has come across.
#[derive(Default)]
struct Found {
    sound: bool,
    /// A type of stream that nothing installed can read, and the packages that would.
    unreadable: Option<(String, &'static str)>,
}

/// The file, and what is known of it, for the sake of error messages.
#[derive(Clone)]
struct Subject {
    path: PathBuf,
    headers: Headers,
    found: Arc<Mutex<Found>>,
}

impl Subject {
    fn cut_short(&self, how: &str) -> Error {
        Error::input(&self.path, format!("is cut short: {how}")).with_hint("copy or download it again")
    }

    fn undecodable(&self) -> Error {
        let found = self.found.lock().unwrap();
        if let Some((kind, packages)) = found.unreadable.as_ref().filter(|_| !found.sound) {
            let message =
                format!("no GStreamer element is installed to read {} ({kind})", self.path.display());
            Error::new(ErrorKind::System, message)
                .with_hint(format!("on Debian: sudo apt install {packages}"))
        } else if self.headers.is_cut_short {
            self.cut_short("its end is missing")
        } else if found.sound {
            Error::input(&self.path, "is damaged: its sound cannot be decoded")
                .with_hint("copy or export it again")
        } else {
            Error::input(&self.path, "has no sound that can be decoded")
                .with_hint("use a song (MP3, M4A, WAV, FLAC, Ogg) or a video with sound")
        }
    }
}

pub struct Decoder {
    bin: gst::Bin,
    excerpt: Excerpt,
    subject: Subject,
}

impl Decoder {
    pub fn new(path: &Path, format: Format, part: Part) -> Result<Self> {
        let headers = Headers::read(&input::open(path)?).map_err(|error| Error::unreadable(path, &error))?;
        let subject = Subject { path: path.into(), headers, found: Arc::default() };
        let excerpt = Excerpt::new(format, part, headers.mp3_delay);
        let [file, decodebin] = demux::elements(path, Track::Sound)?;
        let tail = [
            graph::element("audioconvert")?,
            graph::element("audioresample")?,
            graph::caps_filter(&format.caps())?,
            excerpt.clone().upcast(),
        ];

        let bin = gst::Bin::new();
        let assemble = || {
            bin.add_many([&file, &decodebin].into_iter().chain(&tail))?;
            file.link(&decodebin)?;
            gst::Element::link_many(&tail)?;
            bin.add_pad(&gst::GhostPad::with_target(
                &excerpt.static_pad("src").expect("it has a source pad"),
            )?)
        };
        assemble().map_err(graph::broken)?;
        link_first_sound(&decodebin, &tail[0], &subject);
        watch_for_gapless_parser(&decodebin, &excerpt);
        Ok(Self { bin, excerpt, subject })
    }

    pub fn element(&self) -> &gst::Element {
        self.bin.upcast_ref()
    }

    /// Explains `failure` if it arose in here.
    pub fn blame(&self, failure: &gst::message::Error) -> Option<Error> {
        // `decodebin` takes a failed element out before its message is read.
        let is_ours = |source: &gst::Object| source.has_as_ancestor(&self.bin) || source.parent().is_none();
        failure.src().is_some_and(is_ours).then(|| self.subject.undecodable())
    }

    /// After a run: where the sound ended, if that was before the end of the part. It is an error if
    /// the file has lost its end, and sound was `needed` from there.
    pub fn ends_at(&self, needed: Seconds) -> Result<Option<Seconds>> {
        let Headers { is_cut_short, length, .. } = self.subject.headers;
        let is_early =
            |end: Seconds| is_cut_short || length.is_some_and(|length| end < length - Seconds(0.5));
        match self.excerpt.ended_at() {
            Some(end) if end <= Seconds::ZERO => Err(self.subject.undecodable()),
            Some(end) if end < needed && is_early(end) => {
                Err(self.subject.cut_short(&format!("its sound stops at {end}")))
            }
            end => Ok(end),
        }
    }

    /// How much of the part has been decoded, from 0 to 1.
    pub fn progress(&self) -> f64 {
        self.excerpt.progress()
    }

    pub fn warning(&self) -> Option<Warning> {
        let name = self.subject.path.display();
        self.subject.headers.is_cut_short.then(|| {
            Warning::new(
                WarningCode::CutShort,
                format!("{name} is cut short, but the part that is used is whole"),
            )
        })
    }
}

fn link_first_sound(decodebin: &gst::Element, next: &gst::Element, subject: &Subject) {
    let (sink, found) = (next.static_pad("sink").expect("it has a sink pad"), subject.found.clone());
    decodebin.connect_pad_added(move |_, pad| {
        if media_type_of(pad) == "audio/x-raw" && !sink.is_linked() && pad.link(&sink).is_ok() {
            found.lock().unwrap().sound = true;
        }
    });

    let found = subject.found.clone();
    decodebin.connect("unknown-type", false, move |arguments| {
        let kind = media_type(&arguments[2].get().ok()?);
        let (_, packages) = READERS.iter().find(|(prefix, _)| kind.starts_with(prefix))?;
        found.lock().unwrap().unreadable = Some((kind, packages));
        None
    });

    let subject = subject.clone();
    decodebin.connect_no_more_pads(move |decodebin| {
        let has_sound = subject.found.lock().unwrap().sound;
        if !has_sound {
            graph::fail(decodebin, subject.undecodable());
        }
    });
}

/// Newer MP3 parsers cut the encoder's delay from some files themselves, and mark the frame that
/// they cut. It must not be cut twice.
fn watch_for_gapless_parser(decodebin: &gst::Element, excerpt: &Excerpt) {
    let excerpt = excerpt.downgrade();
    decodebin.downcast_ref::<gst::Bin>().expect("decodebin is a bin").connect_element_added(
        move |_, element| {
            let is_parser = element.factory().is_some_and(|factory| factory.name() == "mpegaudioparse");
            let Some(pad) = element.static_pad("src").filter(|_| is_parser) else { return };
            let excerpt = excerpt.clone();
            pad.add_probe(gst::PadProbeType::BUFFER, move |_, probe| {
                let is_clipped = probe
                    .buffer()
                    .is_some_and(|buffer| buffer.meta::<gst_audio::AudioClippingMeta>().is_some());
                if let Some(excerpt) = excerpt.upgrade().filter(|_| is_clipped) {
                    excerpt.forget_delay();
                }
                gst::PadProbeReturn::Ok
            });
        },
    );
}
