//! Ways to check beats and reels without watching a video.

pub(crate) mod click;
pub(crate) mod compliance;
pub(crate) mod cover;
pub(crate) mod picture_file;
pub(crate) mod plot;
pub(crate) mod sheet;
pub(crate) mod shot_table;
