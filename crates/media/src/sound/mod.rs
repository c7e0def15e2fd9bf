//! Sound files. Analysis and rendering share one decoder, so they agree on every sample's time.

mod decoder;
mod excerpt;
mod headers;
mod stream;

use std::path::Path;

use beat::beattrack::BeatTrack;
use beat::listener::Analysis;
use beatreel_core::context::{Context, Stage};
use beatreel_core::error::{Error, Result};
use beatreel_core::survey::LEVEL_RATE;
use beatreel_core::time::Seconds;
use beatreel_core::warning::Warning;
use gst::prelude::*;

pub use self::decoder::{Decoder, Format};
pub use self::excerpt::{Excerpt, Part};
pub use self::stream::Stream;
use crate::graph::{self, Graph};

/// Nothing above 11 kHz says more about the beat.
const ANALYSIS: Format = Format { rate: 22_050, channels: 1 };

/// Heard on each side of a part, so that its first and last beats are as sure as the rest.
const CONTEXT: Seconds = Seconds(15.0);

/// The longest sound that is analysed whole.
const LONGEST: Seconds = Seconds(12.0 * 3600.0);

/// What listening to a file found. Times count from the start of the file.
pub struct Heard {
    pub analysis: Analysis,
    /// Where the sound ends, if it ends within what was heard.
    pub ends_at: Option<Seconds>,
    pub warning: Option<Warning>,
}

/// Finds all the beats in a file, at `bpm` if that is known.
pub fn listen(path: &Path, bpm: Option<f64>, context: &Context) -> Result<Heard> {
    let heard =
        analyse(path, Part { start: Seconds::ZERO, length: LONGEST, pad: false }, LONGEST, bpm, context)?;
    match heard.ends_at {
        Some(_) => Ok(heard),
        None => Err(Error::input(path, format!("is longer than the limit of {LONGEST}"))),
    }
}

/// Finds the beats in and around one part of a file.
pub fn listen_around(
    path: &Path,
    start: Seconds,
    length: Seconds,
    bpm: Option<f64>,
    context: &Context,
) -> Result<Heard> {
    let from = (start - CONTEXT).max(Seconds::ZERO);
    let until = start + length;
    analyse(path, Part { start: from, length: until + CONTEXT - from, pad: false }, until, bpm, context)
}

/// Where a file's sound ends, if that is before `until`.
pub fn ends_before(path: &Path, until: Seconds, context: &Context) -> Result<Option<Seconds>> {
    let start = (until - Seconds(0.1)).max(Seconds::ZERO);
    let graph = Graph::new(context)?;
    let decoder = Decoder::new(path, ANALYSIS, Part { start, length: until - start, pad: false })?;
    drain(graph, &decoder, None, || {})?;
    decoder.ends_at(until)
}

/// Whether a sound or video file is smaller than its own structure says.
pub fn is_cut_short(path: &Path) -> bool {
    std::fs::File::open(path)
        .and_then(|file| headers::Headers::read(&file))
        .is_ok_and(|headers| headers.is_cut_short)
}

/// The loudness of a part in decibels below full scale, [`LEVEL_RATE`] times a second.
pub fn levels(path: &Path, part: Part, context: &Context) -> Result<Vec<i8>> {
    let format = Format { rate: 16_000, channels: 1 };
    let (mut stream, mut levels) = (Stream::open(path, format, part, context)?, Vec::new());
    let mut samples = vec![0.0; format.rate as usize / LEVEL_RATE];
    while stream.read(&mut samples)? > 0 {
        let power = samples.iter().map(|sample| sample * sample).sum::<f32>() / samples.len() as f32;
        levels.push((10.0 * (power + 1e-9).log10()) as i8);
        context.report(Stage::Listening, levels.len() as f64 / LEVEL_RATE as f64 / part.length.0);
    }
    context.report(Stage::Listening, 1.0);
    Ok(levels)
}

fn analyse(path: &Path, part: Part, needed: Seconds, bpm: Option<f64>, context: &Context) -> Result<Heard> {
    let graph = Graph::new(context)?;
    let decoder = Decoder::new(path, ANALYSIS, part)?;
    let tracker = BeatTrack::for_whole_stream(bpm);
    context.report(Stage::Listening, 0.0);
    // The last passages are read after the last sample has been decoded.
    drain(graph, &decoder, Some(tracker.upcast_ref()), || {
        context.report(Stage::Listening, 0.99 * decoder.progress())
    })?;
    context.report(Stage::Listening, 1.0);
    let ends_at = decoder.ends_at(needed)?;
    let mut analysis = tracker.take_analysis();
    analysis.shift(part.start.0);
    Ok(Heard { analysis, ends_at, warning: decoder.warning() })
}

/// Plays `decoder` to its end, through `filter` if there is one.
fn drain(graph: Graph, decoder: &Decoder, filter: Option<&gst::Element>, tick: impl FnMut()) -> Result<()> {
    let sink = graph::element("fakesink")?;
    // Decoding goes on, on another core, while a passage is being read.
    let queue = graph::element_with(
        "queue",
        &[("max-size-buffers", "0"), ("max-size-time", "0"), ("max-size-bytes", "2000000")],
    )?;
    let elements: Vec<_> =
        [Some(decoder.element()), Some(&queue), filter, Some(&sink)].into_iter().flatten().collect();
    graph.chain(&elements)?;
    graph.run(|failure| decoder.blame(failure), tick)
}
