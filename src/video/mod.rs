//! Video files: their frames at any time, and a survey of what happens in them.

mod decoder;
mod matroska;
mod packets;
mod reader;
mod survey;
mod traits;

use std::path::Path;

use beatreel_core::error::Result;
use beatreel_core::geometry::Size;

pub(crate) use self::reader::{Frame, Reader};
pub(crate) use self::survey::{look_at, survey};
pub(crate) use self::traits::Traits;

/// What a video's headers and first frame say.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facts {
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
    pub fn of(path: &Path) -> Result<Self> {
        Reader::open(path).map(|reader| reader.facts)
    }

    pub fn size(&self) -> Size {
        Size { width: self.width, height: self.height }
    }
}
