//! What running work tells its caller.

use crate::error::Error;
use crate::warning::Warning;

/// Something that happens while a request runs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// A stage has come further. One may come again, as when a second file is downloaded.
    #[non_exhaustive]
    Progress {
        /// What is being done.
        stage: Stage,
        /// How much of it is done, from 0 to 1.
        progress: f64,
    },
    /// Something that the user should know.
    Warning(Warning),
    /// What was found or chosen, such as the song that a search led to.
    Note(String),
    /// What only a curious user wants to see, such as a line for each shot.
    Detail(String),
    /// One product of a batch has failed. The others go on.
    Failure(Error),
}

/// A kind of work that takes time. It prints in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display, strum::VariantNames)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Stage {
    /// Following links, or fetching a model.
    Downloading,
    /// Finding the beats or the loudness of sound.
    Listening,
    /// Finding what happens in a video.
    Surveying,
    /// Finding what is in the photos.
    Studying,
    /// Reading files through, to find their faults.
    Checking,
    /// Drawing a sheet.
    Drawing,
    /// Encoding or playing the reel.
    Rendering,
    /// Making all the reels of a catalogue.
    Making,
    /// Turning speech into words.
    Transcribing,
    /// Turning words into speech.
    Speaking,
    /// Finding the best moments of a transcript.
    Choosing,
    /// Waiting for a language model.
    Asking,
    /// Uploading a post.
    Sending,
}
