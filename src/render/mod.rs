//! From a timeline to a file, in one streaming graph:
//!
//! ```text
//! appsrc ─► overlaycomposition ─► queue ─► x264enc ─► queue ─┐
//!                                                            ├─► mp4mux ─► fdsink
//! decoder ─► volume ─► avenc_aac ─► queue ───────────────────┘
//! ```

mod card;
mod easel;
mod encoder;
mod frames;
mod inputs;
mod logo;
mod mp4;
mod music;
mod overlay;
mod quality;
mod scenes;
mod stills;

use std::ops::ControlFlow;
use std::path::Path;

use self::encoder::Encoder;
pub(crate) use self::inputs::{Depth, Inputs};
use self::music::Soundtrack;
use self::overlay::Overlays;
pub use self::quality::Quality;
pub(crate) use self::stills::stills;
use crate::error::{Error, ErrorKind, Result};
use crate::graph::{self, DraftSink, Graph};
use crate::output::Draft;
use crate::timeline::{self, Timeline};

/// Options for [`render()`]. Start from the default and change what you need.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RenderOptions {
    /// Whether an existing file may be replaced. An input never is.
    pub overwrite: bool,
    /// How much time and space to spend.
    pub quality: Quality,
    /// An H.264 encoder to use in place of x264, written as for `gst-launch-1.0`. It can name any
    /// element, so it must not come from someone whom you do not trust.
    pub encoder: Option<String>,
}

/// How far a render has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Frames encoded so far.
    pub done: u64,
    /// Frames in the reel.
    pub total: u64,
}

/// A finished render.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rendered {
    /// The size of the file.
    pub bytes: u64,
    /// What the user should know.
    pub warnings: Vec<String>,
}

/// Renders `timeline` as an MP4 file.
///
/// `progress` is called on this thread several times a second, and cancels by breaking. The file
/// appears only when it is whole: a render that fails or is cancelled leaves nothing behind.
pub fn render(
    timeline: &Timeline,
    output: impl AsRef<Path>,
    options: &RenderOptions,
    progress: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<Rendered> {
    if options.encoder.is_some() && options.quality == Quality::Lossless {
        return Err(Error::new(ErrorKind::Usage, "--encoder cannot be used with --quality lossless"));
    }
    timeline::refuse(&timeline.problems())?;
    let mut timeline = timeline.clone();
    let inputs = Inputs::inspect(&mut timeline, Depth::Headers);
    timeline::refuse(&inputs.problems)?;
    timeline.canvas = options.quality.canvas(timeline.canvas);
    let timeline = &timeline;

    let draft = Draft::create(output.as_ref(), options.overwrite, &timeline.files())?;
    encode(timeline, &inputs, options, &draft, progress)?;
    mp4::finish(draft.file()).map_err(|error| draft.failed(&error))?;
    Ok(Rendered { bytes: draft.commit()?, warnings: inputs.warnings })
}

/// How many threads each stage ahead of the encoder may use. The encoder needs most of the cores.
fn helpers() -> usize {
    (std::thread::available_parallelism().map_or(1, usize::from) / 4).clamp(1, 4)
}

fn encode(
    timeline: &Timeline,
    inputs: &Inputs,
    options: &RenderOptions,
    draft: &Draft,
    mut progress: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<()> {
    let graph = Graph::new()?;
    let (encoder, overlay) =
        (Encoder::new(timeline, options)?, Overlays::new(timeline)?.into_element(timeline.canvas)?);
    let (muxer, sink) = (mp4::muxer(timeline)?, DraftSink::new(draft)?);

    let source = frames::source(timeline, inputs)?;
    let drawn = graph::element_with(
        "queue",
        &[("max-size-buffers", "4"), ("max-size-bytes", "0"), ("max-size-time", "0")],
    )?;
    let encoded = graph::element("queue")?;
    let elements = [&source, &overlay, &drawn].into_iter().chain(encoder.elements());
    graph.chain(&elements.chain([&encoded, &muxer, sink.element()]).collect::<Vec<_>>())?;
    let soundtrack = Soundtrack::attach(&graph, timeline, &options.quality.settings(), &muxer)?;

    let blame = |failure: &gst::message::Error| {
        sink.blame(failure).or_else(|| soundtrack.blame(failure)).or_else(|| encoder.blame(failure))
    };
    let total = timeline.frames();
    graph.run(blame, || progress(Progress { done: encoder.frames_done(), total }))?;
    match encoder.frames_done() {
        done if done == total => Ok(()),
        done => {
            Err(Error::new(ErrorKind::System, format!("the encoder gave {done} frames in place of {total}")))
        }
    }
}
