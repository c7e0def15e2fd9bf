//! From what the user named to local files that can be used.

mod beat_file;
mod photos;
mod text_file;

use std::fs::File;
use std::path::Path;

pub(crate) use self::beat_file::read_beats;
pub(crate) use self::photos::{left_out, measure_photo, photos};
pub(crate) use self::text_file::read_text;
use crate::error::{Error, Result};

/// Opens a file with something in it. A pipe is refused, since opening one can wait for ever.
pub(crate) fn open(path: &Path) -> Result<File> {
    let facts = path.metadata().map_err(|error| Error::unreadable(path, &error))?;
    if facts.is_dir() {
        Err(Error::input(path, "is a folder, not a file"))
    } else if !facts.is_file() {
        Err(Error::input(path, "is a device or a pipe, not a file").with_hint("save it to a file first"))
    } else if facts.len() == 0 {
        Err(Error::input(path, "is empty").with_hint("copy or download it again"))
    } else {
        File::open(path).map_err(|error| Error::unreadable(path, &error))
    }
}
