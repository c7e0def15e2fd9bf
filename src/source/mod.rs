//! From what the user named to local files that can be used.

mod beat_file;
pub(crate) mod catalogue;
mod link;
mod media;
mod price;
mod recording;
mod shop;
mod text_file;
mod transcript;

use std::collections::HashSet;
use std::fs::File;
use std::path::{Path, PathBuf};

use serde::Serialize;

pub(crate) use self::beat_file::read_beats;
pub(crate) use self::link::{Origins, link};
pub(crate) use self::media::{is_left_out, is_video, left_out, listed_media, measure_photo, media, media_in};
pub(crate) use self::recording::{SongName, is_named_as_recording, song, video};
pub(crate) use self::shop::shop_name;
pub(crate) use self::text_file::read_text;
pub(crate) use self::transcript::{Transcript, Utterance, is_unspaced, read_transcript};
use crate::error::{Error, Result};
use crate::timeline::Card;

/// What has been found so far.
#[derive(Default)]
pub(crate) struct Gathered {
    pub media: Vec<PathBuf>,
    /// Those of them that are videos.
    pub videos: HashSet<PathBuf>,
    /// The output and the song, which are no media even if they lie among them.
    pub avoided: Vec<PathBuf>,
    /// The files that the user named one by one, which are never left out.
    pub named: Vec<PathBuf>,
    /// What the first shop's page says of its product.
    pub card: Option<Card>,
    pub origins: Origins,
    pub dropped: Vec<Dropped>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// A picture of a page that is not used.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Dropped {
    pub url: String,
    pub reason: String,
}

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
