//! From what the user named to local files that can be used.

pub(crate) mod catalogue;
mod link;
mod media;
mod price;
mod recording;
mod shop;

use std::collections::HashSet;
use std::path::PathBuf;

use serde::Serialize;
use timeline::Card;

pub(crate) use self::link::{Origins, link};
pub(crate) use self::media::{
    is_left_out, is_video, left_out, listed_media, measure_photo, media, media_in, undecodable,
};
pub(crate) use self::recording::{SongName, is_named_as_recording, song, video};
pub(crate) use self::shop::shop_name;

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
