//! The option that chooses among sound tracks.

use beatreel_core::track::AudioTrack;

use crate::request::declare::options;
use crate::request::values::track;

options! {
    /// The choice among a file's tracks.
    pub struct Tracks {
        /// Which sound track to take of a file with several, from 1 [default: the one that it marks]
        pub audio_track: Option<AudioTrack> = track(),
    }
}
