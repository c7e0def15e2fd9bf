//! The options for words on the screen, and for a voice-over.

use std::path::PathBuf;

use beatreel_core::error::Result;
use timeline::{Overlay, OverlayContent};

use crate::cli::values::{one_of, words};
use crate::words::Words;
use crate::{Colour, Style};

#[derive(clap::Args)]
#[command(next_help_heading = "Words")]
pub(in crate::cli) struct WordArgs {
    /// Words to show near the top for the first 3 s
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = words)]
    hook: Option<String>,
    /// SRT, WebVTT, Whisper JSON or YouTube json3; with word times, each word lights up
    #[arg(long, value_name = "FILE")]
    captions: Option<PathBuf>,
    /// A voice-over, under which the rest ducks
    #[arg(long, value_name = "FILE")]
    voice: Option<PathBuf>,
    /// Who is speaking: "Name, role"
    #[arg(long, value_name = "TEXT", value_parser = words)]
    speaker: Option<String>,
    /// Show how much of the reel has played
    #[arg(long)]
    pub progress_bar: bool,
}

impl WordArgs {
    pub fn files(&self) -> Vec<PathBuf> {
        self.captions.iter().chain(&self.voice).cloned().collect()
    }

    pub fn read(&self, look: &LookArgs) -> Result<Words> {
        let captions = self
            .captions
            .as_ref()
            .map(|file| timeline::read_transcript(file).map(|transcript| (file.clone(), transcript)));
        Ok(Words {
            hook: self.hook.clone(),
            speaker: self.speaker.clone(),
            has_progress_bar: self.progress_bar,
            voice: self.voice.clone(),
            captions: captions.transpose()?,
            look: look.pattern(),
        })
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Style of all text")]
pub(in crate::cli) struct LookArgs {
    /// The fonts and colours
    #[arg(long, value_parser = one_of::<Style>(), ignore_case = true, default_value_t)]
    style: Style,
    /// A font file or an installed family, in place of the style's fonts
    #[arg(long)]
    font: Option<String>,
    /// The colour of the price and of what lights up: '#1a2b3c', navy or 26,43,60
    #[arg(long, value_name = "COLOUR")]
    accent: Option<Colour>,
}

impl LookArgs {
    /// An overlay that shows nothing, in this look.
    pub fn pattern(&self) -> Overlay {
        let font = self.font.clone().filter(|font| !font.trim().is_empty());
        let mut look = Overlay::new(OverlayContent::ProgressBar(false));
        (look.style, look.accent, look.font) = (self.style, self.accent, font);
        look
    }
}
