//! Turns photos, clips and a song into a video whose every cut lands on the beat.
//!
//! [`plan()`] listens to the song and returns a [`Timeline`], which you may edit or store as JSON.
//! [`render()`] turns a timeline into an MP4 file.
//!
//! ```no_run
//! use std::ops::ControlFlow;
//!
//! use beatreel::{PlanOptions, RenderOptions, Seconds};
//!
//! let mut options = PlanOptions::default();
//! options.duration = Seconds(10.0);
//! let plan = beatreel::plan(&["photos"], "song.mp3", &options)?;
//! beatreel::render(&plan.timeline, "reel.mp4", &RenderOptions::default(), |progress| {
//!     eprintln!("frame {} of {}", progress.done, progress.total);
//!     ControlFlow::Continue(())
//! })?;
//! # Ok::<(), beatreel::Error>(())
//! ```

mod batch;

// Public only so that the binary can call it.
#[doc(hidden)]
pub mod cli;
mod demux;
mod download;
mod edit;
mod graph;
mod health;
mod interrupt;
mod local_copies;
mod plan;
mod pull_sink;
mod reel;
mod reframe;
mod render;
mod review;
mod sound;
mod source;
mod video;
mod words;

pub use beatreel_core::geometry::Area;
pub use beatreel_core::motion::{Fit, Motion, Move, View};
pub use beatreel_core::style::Style;
pub use beatreel_core::time::Seconds;
pub use beatreel_core::transition::Transition;

pub use crate::download::{LinkOptions, Network};
pub use crate::plan::{BeatOptions, Order, Pace, Plan, PlanOptions, Start};
pub use crate::reel::plan;
pub use crate::render::{Progress, Quality, RenderOptions, Rendered, render};
pub use beatreel_core::error::{Error, ErrorKind};
pub use timeline::{
    Canvas, Caption, Card, Clip, Colour, Content, Music, Overlay, OverlayContent, Photo, Platform, Pulse,
    Quote, Shot, Timeline, Voice, Word,
};
