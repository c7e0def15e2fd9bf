//! From a timeline to a file, in one streaming graph:
//!
//! ```text
//! appsrc ─► overlaycomposition ─► queue ─► x264enc ─► queue ─┐
//!                                                            ├─► mp4mux ─► fdsink
//! decoder ─► volume ─► avenc_aac ─► queue ───────────────────┘
//! ```

mod encoder;
mod frames;
mod inputs;
mod mp4;
mod music;
mod overlay;
mod scenes;

use std::ops::ControlFlow;
use std::path::Path;

use self::encoder::Encoder;
pub(crate) use self::inputs::{Depth, Inputs};
use self::music::Soundtrack;
use self::overlay::Overlay;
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
    timeline::refuse(&timeline.problems())?;
    let inputs = Inputs::inspect(timeline, Depth::Headers);
    timeline::refuse(&inputs.problems)?;

    let draft = Draft::create(output.as_ref(), options.overwrite, &timeline.files())?;
    encode(timeline, &inputs, &draft, progress)?;
    mp4::finish(draft.file()).map_err(|error| draft.failed(&error))?;
    Ok(Rendered { bytes: draft.commit()?, warnings: inputs.warnings })
}

fn encode(
    timeline: &Timeline,
    inputs: &Inputs,
    draft: &Draft,
    mut progress: impl FnMut(Progress) -> ControlFlow<()>,
) -> Result<()> {
    let graph = Graph::new()?;
    let (encoder, overlay) = (Encoder::new(timeline)?, Overlay::new(timeline.canvas)?);
    let (muxer, sink) = (mp4::muxer(timeline)?, DraftSink::new(draft)?);

    let source = frames::source(timeline, inputs, overlay.cues())?;
    let drawn = graph::element_with(
        "queue",
        &[("max-size-buffers", "3"), ("max-size-bytes", "0"), ("max-size-time", "0")],
    )?;
    let [x264, profile] = encoder.elements();
    graph.chain(&[
        &source,
        overlay.element(),
        &drawn,
        x264,
        profile,
        &graph::element("queue")?,
        &muxer,
        sink.element(),
    ])?;
    let soundtrack = Soundtrack::attach(&graph, timeline, &muxer)?;

    let blame = |failure: &gst::message::Error| sink.blame(failure).or_else(|| soundtrack.blame(failure));
    let total = timeline.frames();
    graph.run(blame, || progress(Progress { done: encoder.frames_done(), total }))?;
    match encoder.frames_done() {
        done if done == total => Ok(()),
        done => {
            Err(Error::new(ErrorKind::System, format!("the encoder gave {done} frames in place of {total}")))
        }
    }
}
