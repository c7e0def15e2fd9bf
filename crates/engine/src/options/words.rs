//! The options for words on the screen, and for a voice-over.

use std::path::PathBuf;

use beatreel_core::context::Context;
use beatreel_core::error::Result;
use beatreel_core::style::Style;
use media::video;
use timeline::{Colour, Overlay, OverlayContent};

use crate::request::declare::options;
use crate::request::values::{choice, colour, file, flag, text, words};

options! {
    /// What is said over the reel.
    pub struct Words {
        /// Words to show near the top for the first 3 s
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

    pub(crate) fn read(&self, look: &Look, context: &Context) -> Result<plan::Words> {
        let read = |file: &PathBuf| {
            let is_inside = file.is_file() && video::is_video(file).unwrap_or(false);
            let transcript = if is_inside {
                media::subtitles::read(file, context)
            } else {
                timeline::read_transcript(file)
            };
            transcript.map(|transcript| (file.clone(), transcript))
        };
        Ok(plan::Words {
            hook: self.hook.clone(),
            speaker: self.speaker.clone(),
            has_progress_bar: self.progress_bar,
            voice: self.voice.clone(),
            captions: self.captions.as_ref().map(read).transpose()?,
            look: look.pattern(),
        })
    }
}

options! {
    /// The style of all text.
    pub struct Look {
        /// The fonts and colours
        pub style: Option<Style> = choice::<Style>().usually(Style::default()).under("Style of all text"),
        /// A font file or an installed family, in place of the style's fonts
        pub font: Option<String> = text(),
        /// The colour of the price and of what lights up: '#1a2b3c', navy or 26,43,60
        pub accent: Option<Colour> = colour(),
    }
}

impl Look {
    /// An overlay that shows nothing, in this look.
    pub(crate) fn pattern(&self) -> Overlay {
        let mut pattern = Overlay::new(OverlayContent::ProgressBar(false));
        (pattern.style, pattern.accent) = (self.style.unwrap_or_default(), self.accent);
        pattern.font = self.font.clone().filter(|font| !font.trim().is_empty());
        pattern
    }
}
