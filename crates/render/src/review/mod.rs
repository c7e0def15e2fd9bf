//! Ways to check beats and reels without watching a video.

pub mod click;
pub mod cover;
pub mod picture_file;
pub mod plot;
pub mod sheet;
