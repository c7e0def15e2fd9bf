//! Video files: their frames at any time, and a survey of what happens in them.

mod decoder;
mod matroska;
mod packets;
mod reader;
mod survey;
mod traits;

use std::io::Read;
use std::path::Path;

use beatreel_core::context::Context;
use beatreel_core::error::{Error, Result};
use beatreel_core::geometry::Size;
use beatreel_core::input;
use picture::decode::{self, DecodeError};

pub use self::reader::{Frame, Reader};
pub use self::survey::{look_at, survey};
pub use self::traits::Traits;

/// What a video's headers and first frame say.
#[derive(Clone, Copy, Debug)]
pub struct Facts {
    /// Upright, in square pixels.
    pub width: u32,
    pub height: u32,
    /// The usual rate, if it varies.
    pub fps: f64,
    /// Unless the file does not say, as a recording that was never closed does not.
    pub length: Option<f64>,
    /// The file's own time at its first frame. Our times count from there.
    pub origin: f64,
    pub has_sound: bool,
}

impl Facts {
    pub fn of(path: &Path, context: &Context) -> Result<Self> {
        Reader::open(path, context).map(|reader| reader.facts)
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
