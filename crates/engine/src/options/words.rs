//! The options for words on the screen, and for a voice-over.

use std::path::PathBuf;

use beatreel_core::context::Context;
use beatreel_core::error::Result;
use media::video;

use super::Styling;
use crate::request::declare::options;
use crate::request::values::{file, flag, words};

options! {
    /// What is said over the reel.
    pub struct Words {
        /// The opening words, in large type
        pub hook: Option<String> = words().under("Words"),
        /// SRT, WebVTT, ASS, SBV, Whisper JSON, json3, or a video that holds them; timed words light up
        pub captions: Option<PathBuf> = file(),
        /// A voice-over, under which the rest ducks
        pub voice: Option<PathBuf> = file(),
        /// Who is speaking: "Name, role"
        pub speaker: Option<String> = words(),
        /// Show how much of the reel has played
        pub progress_bar: bool = flag(),
    }
}

impl Words {
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        self.captions.iter().chain(&self.voice).cloned().collect()
    }

    pub(crate) fn read(&self, styling: &Styling, context: &Context) -> Result<plan::Words> {
        let read = |file: &PathBuf| {
            let is_inside = file.is_file() && video::is_video(file).unwrap_or(false);
            let transcript = if is_inside {
                media::subtitles::read(file, context)
            } else {
                timeline::read_transcript(file)
            };
            transcript.map(|transcript| (file.clone(), transcript.into()))
        };
        Ok(plan::Words {
            hook: self.hook.clone(),
            speaker: self.speaker.clone(),
            has_progress_bar: self.progress_bar,
            voice: self.voice.clone(),
            captions: self.captions.as_ref().map(read).transpose()?,
            ..styling.words()?
        })
    }
}
