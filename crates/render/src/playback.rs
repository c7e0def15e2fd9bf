//! Decodes the frames of one video shot on a thread of its own, a few ahead of the canvas.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};

use beatreel_core::context::Context;
use beatreel_core::error::Result;
use beatreel_core::framing::Window;
use beatreel_core::geometry::Size;
use media::graph::broken;
use media::video::{Frame, Reader};
use picture::backdrop::Backdrop;
use picture::footage::FrameScaler;
use picture::frame::FrameMut;
use timeline::Colour;

const FRAMES_AHEAD: usize = 3;

/// What to play.
pub(super) struct Excerpt {
    pub source: PathBuf,
    pub backdrop: Backdrop,
    /// What shows through an animation.
    pub ground: Colour,
    /// The time in the source of each frame that will be drawn.
    pub times: Vec<f64>,
    /// How long a frame of the reel lasts.
    pub period: f64,
}

/// Dropping it closes the decoder.
pub(super) struct Playback {
    frames: Receiver<Result<Frame>>,
    current: Option<Frame>,
    scaler: RefCell<FrameScaler>,
    backdrop: Backdrop,
}

impl Playback {
    pub fn start(Excerpt { source, backdrop, ground, times, period }: Excerpt, context: Context) -> Self {
        let (sender, frames) = mpsc::sync_channel(FRAMES_AHEAD);
        std::thread::spawn(move || match Reader::on(&source, ground.0, &context) {
            Ok(mut reader) => {
                times.into_iter().try_for_each(|time| sender.send(reader.at(time, period)).ok())
            }
            Err(error) => sender.send(Err(error)).ok(),
        });
        Self { frames, current: None, scaler: RefCell::default(), backdrop }
    }

    pub fn advance(&mut self) -> Result<()> {
        let frame = self.frames.recv().map_err(|_| broken("a clip could not be played"))??;
        frame.raw()?;
        self.current = Some(frame);
        Ok(())
    }

    /// `window` says what to show of a picture of any size, since that may change midway.
    pub fn draw(&self, window: impl FnOnce(Size) -> Window, out: &mut FrameMut, threads: usize) {
        let frame = self.current.as_ref().expect("it has advanced");
        let raw = frame.raw().expect("advancing found a frame that maps");
        self.scaler.borrow_mut().draw(&raw, frame.size(), window(frame.size()), self.backdrop, out, threads);
    }
}
