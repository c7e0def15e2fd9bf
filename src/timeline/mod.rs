//! The timeline: everything that the renderer needs to know, and its JSON form.

mod canvas;
mod fields;
mod paths;
mod read;
mod seconds;

use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use picture::motion::{Fit, Motion};
use schemars::JsonSchema;
use serde::Serialize;
use text::style::Style;

pub use self::canvas::Canvas;
pub(crate) use self::canvas::{FrameIndex, whole_if_possible};
pub(crate) use self::read::{Reading, read};
pub use self::seconds::Seconds;
use crate::error::{Error, ErrorKind, Result};

const VERSION: u32 = 1;
pub(crate) const MAX_DURATION: Seconds = Seconds(3600.0);
/// How far into a song a reel may start.
pub(crate) const MAX_START: Seconds = Seconds(100.0 * 3600.0);
pub(crate) const VOLUMES: RangeInclusive<f64> = 0.0..=4.0;
pub(crate) const MAX_CARD_CHARACTERS: usize = 500;
const MAX_SHOTS: usize = 20_000;

/// A reel, ready to render.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
#[non_exhaustive]
pub struct Timeline {
    /// The version of the format.
    #[schemars(extend("const" = VERSION))]
    version: u32,
    /// The size and frame rate.
    #[schemars(default)]
    pub canvas: Canvas,
    /// The length of the reel, in seconds.
    #[schemars(range(max = MAX_DURATION.0))]
    pub duration: Seconds,
    /// The sound. Without it, the reel is silent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub music: Option<Music>,
    /// What is on screen, in order. The first shot starts at 0, and each lasts until the next.
    #[schemars(length(min = 1, max = MAX_SHOTS))]
    pub shots: Vec<Shot>,
}

/// The part of a song that plays under the reel.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
#[non_exhaustive]
pub struct Music {
    /// A sound file, or a video with sound.
    #[serde(serialize_with = "paths::as_text")]
    pub source: PathBuf,
    /// The second of the song at which the reel starts.
    #[schemars(default)]
    pub start: Seconds,
    /// Gain, where 1 leaves the song as it is.
    #[schemars(default = "Music::default_volume", range(min = *VOLUMES.start(), max = *VOLUMES.end()))]
    pub volume: f64,
    /// Seconds of fading in, from the start of the reel.
    #[schemars(default = "Music::default_fade_in")]
    pub fade_in: Seconds,
    /// Seconds of fading out, up to the end of the reel.
    #[schemars(default = "Music::default_fade_out")]
    pub fade_out: Seconds,
}

impl Music {
    pub(crate) const fn default_volume() -> f64 {
        0.8
    }

    pub(crate) const fn default_fade_in() -> Seconds {
        Seconds(0.5)
    }

    pub(crate) const fn default_fade_out() -> Seconds {
        Seconds(2.0)
    }
}

/// What is on screen from one cut to the next.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[schemars(deny_unknown_fields)]
#[non_exhaustive]
pub struct Shot {
    /// The second at which the shot starts. The cut falls on the nearest frame.
    pub at: Seconds,
    /// What it shows.
    #[serde(flatten)]
    pub content: Content,
}

/// What a shot shows.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Content {
    /// Words on a dark ground.
    Card(Card),
    /// A photo.
    #[serde(untagged)]
    Photo(Photo),
}

/// A photo, and how the camera moves over it.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Photo {
    /// The picture file.
    #[serde(rename = "photo", serialize_with = "paths::as_text")]
    pub source: PathBuf,
    /// How it meets the canvas.
    #[schemars(default)]
    pub fit: Fit,
    /// How the camera moves.
    #[serde(rename = "move")]
    #[schemars(default)]
    pub motion: Motion,
}

/// An end card. Its words are plain text, and an empty one is left out.
#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[schemars(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Card {
    /// The title.
    #[serde(skip_serializing_if = "String::is_empty")]
    #[schemars(length(max = MAX_CARD_CHARACTERS))]
    pub brand: String,
    /// The line under the title.
    #[serde(skip_serializing_if = "String::is_empty")]
    #[schemars(length(max = MAX_CARD_CHARACTERS))]
    pub product: String,
    /// The price with its currency, shown in the accent colour.
    #[serde(skip_serializing_if = "String::is_empty")]
    #[schemars(length(max = MAX_CARD_CHARACTERS))]
    pub price: String,
    /// The call to action, such as the shop's address.
    #[serde(skip_serializing_if = "String::is_empty")]
    #[schemars(length(max = MAX_CARD_CHARACTERS))]
    pub cta: String,
    /// The fonts and colours.
    pub style: Style,
    /// A font file or an installed family, in place of the style's fonts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub font: Option<String>,
}

impl Card {
    /// The name and text of each line, from the top.
    pub(crate) fn lines(&self) -> [(&'static str, &str); 4] {
        [("brand", &self.brand), ("product", &self.product), ("price", &self.price), ("cta", &self.cta)]
    }
}

impl Timeline {
    /// Reads a timeline whose relative paths start at `folder`. It does not open the files.
    pub fn from_json(json: &str, folder: impl AsRef<Path>) -> Result<Self> {
        let Reading { timeline, problems } = read(json, folder.as_ref());
        refuse(&problems).map(|()| timeline)
    }

    /// Writes the timeline for a file in `folder`, with paths relative to it. Without a folder, paths
    /// are absolute.
    pub fn to_json(&self, folder: Option<&Path>) -> Result<String> {
        let stored = paths::for_storing(self, folder)?;
        Ok(serde_json::to_string_pretty(&stored).expect("a timeline is plain data") + "\n")
    }

    pub(crate) fn new(canvas: Canvas, duration: Seconds, music: Option<Music>, shots: Vec<Shot>) -> Self {
        Self { version: VERSION, canvas, duration, music, shots }
    }

    /// Every rule that this breaks. The reader holds the rules, so it is asked.
    pub(crate) fn problems(&self) -> Vec<Error> {
        read::from_value(&serde_json::to_value(self).expect("a timeline is plain data")).problems
    }

    pub(crate) fn frames(&self) -> FrameIndex {
        self.canvas.frame_at(self.duration)
    }

    /// Each shot with its frames.
    pub(crate) fn spans(&self) -> impl Iterator<Item = (&Shot, Range<FrameIndex>)> {
        let ends = self.shots.iter().skip(1).map(|shot| shot.at).chain([self.duration]);
        self.shots
            .iter()
            .zip(ends)
            .map(|(shot, end)| (shot, self.canvas.frame_at(shot.at)..self.canvas.frame_at(end)))
    }
}

/// One error for all of `problems`, if there are any.
pub(crate) fn refuse(problems: &[Error]) -> Result<()> {
    match problems {
        [] => Ok(()),
        [only] => Err(only.clone()),
        [first, rest @ ..] => {
            let message = format!("{first} (and {})", crate::error::counted(rest.len(), "more problem"));
            Err(Error::new(ErrorKind::Input, message).with_hint("`beatreel check` lists them all"))
        }
    }
}

#[cfg(test)]
mod tests;
