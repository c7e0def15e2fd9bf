//! Video files: their frames at any time, and a survey of what happens in them.

mod animation;
mod decoder;
mod length;
mod packets;
mod reader;
mod recording;
mod survey;
mod surveyor;
mod traits;
mod watch;

use std::io::Read;
use std::path::Path;

use beatreel_core::context::Context;
use beatreel_core::error::{Error, Result};
use beatreel_core::geometry::Size;
use beatreel_core::input;
use beatreel_core::time::Seconds;
use picture::decode::{self, DecodeError};

pub use self::animation::round_of;
pub use self::reader::{Frame, Parked, Reader};
pub use self::surveyor::Surveyor;
pub use self::traits::Traits;
pub use self::watch::{glimpse, snapshots, watch};

/// What a video's headers and first frame say.
#[derive(Clone, Copy, Debug, Default)]
pub struct Facts {
    /// Upright, in square pixels.
    pub width: u32,
    pub height: u32,
    /// The usual rate, if it varies.
    pub fps: f64,
    /// Of what is whole. It is missing if it cannot be found, and for an animation, which has no end.
    pub length: Option<f64>,
    /// The file's own time at its first frame. Our times count from there.
    pub origin: f64,
    pub sound_tracks: usize,
    pub is_cut_short: bool,
    /// Whether it is an animation.
    pub loops: bool,
}

impl Facts {
    pub fn of(path: &Path, context: &Context) -> Result<Self> {
        Reader::open(path, context).map(|reader| reader.facts())
    }

    pub fn has_sound(&self) -> bool {
        self.sound_tracks > 0
    }

    pub fn size(&self) -> Size {
        Size { width: self.width, height: self.height }
    }
}

/// By its content. Only a transport stream has no mark at its start, and is told by its name.
pub fn is_video(file: &Path) -> Result<bool> {
    let mut opening = Vec::new();
    input::open(file)?
        .take(4096)
        .read_to_end(&mut opening)
        .map_err(|error| Error::unreadable(file, &error))?;
    let is_stream = input::has_extension(file, &["m2ts", "mts", "ts"])
        && opening.iter().take(5).any(|&byte| byte == b'G');
    let is_mp4 = matches!(opening.get(4..12), Some([b'f', b't', b'y', b'p', brand @ ..]) if !brand.starts_with(b"M4A"));
    let is_theora = opening.starts_with(b"OggS") && opening.windows(7).any(|mark| mark == b"\x80theora");
    Ok(is_stream
        || is_theora
        || (infer::is_video(&opening) || is_mp4 && !infer::is_image(&opening))
            && matches!(decode::measure(file), Err(DecodeError::NotAPhoto)))
}

/// The error for a part of `file` that was lost after `time`.
pub fn cut_short(file: &Path, time: f64) -> Error {
    let cause = format!("is cut short: its picture stops at {}", Seconds(time.max(0.0)).rounded());
    Error::input(file, cause).with_hint("choose an earlier part, or copy or export it again")
}

/// The time that a camera's timecode gives the first frame of `file`.
pub fn timecode(file: &Path) -> Option<Seconds> {
    let file = input::open(file).ok()?;
    beatreel_core::container::mp4::timecode(&file, file.metadata().ok()?.len())
}
