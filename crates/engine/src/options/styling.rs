//! The options for the look.

use std::fmt::{self, Display};
use std::path::PathBuf;

use beatreel_core::error::Result;
use beatreel_core::fence;
use beatreel_core::style::{Font, Style};
use timeline::{Colour, Look};

use crate::request::declare::options;
use crate::request::values::{colour, file, flag, style, text};

/// A built-in style, or a user's own.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum StyleChoice {
    /// One of the five.
    Named(Style),
    /// A style file.
    File(PathBuf),
}

impl From<Style> for StyleChoice {
    fn from(style: Style) -> Self {
        Self::Named(style)
    }
}

impl Display for StyleChoice {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Named(style) => style.fmt(out),
            Self::File(file) => file.display().fmt(out),
        }
    }
}

impl StyleChoice {
    pub(crate) fn look(&self) -> Result<Look> {
        match self {
            Self::Named(style) => Ok((*style).into()),
            Self::File(file) => Look::from_file(file),
        }
    }
}

options! {
    /// How it all looks.
    pub struct Styling {
        /// Type, colours, layouts and motion: a name, or a .toml file of your own
        pub style: Option<StyleChoice> = style().usually(Style::default()).under("Look"),
        /// A font file or an installed family, in place of the style's fonts
        pub font: Option<String> = text(),
        /// '#1a2b3c', navy or 26,43,60 [default: from the logo, or else the product]
        pub accent: Option<Colour> = colour(),
        /// Leave out the design: full-frame shots, words on dark pills, and a card of text
        pub plain: bool = flag(),
        /// Take the options that are not typed from a TOML file, or from a preset of this name
        pub preset: Option<PathBuf> = file().shown_as("FILE|NAME"),
    }
}

impl Styling {
    /// No words yet, in this look.
    pub(crate) fn words(&self) -> Result<plan::Words> {
        let look = self.style.clone().unwrap_or(Style::default().into()).look()?;
        let mut outside = None;
        look.clone().for_each_path(&mut |font| outside = outside.take().or(fence::check_reading(font).err()));
        outside.map_or(Ok(()), Err)?;
        let mut words = plan::Words::default();
        (words.pattern.style, words.pattern.accent) = (look.based_on, self.accent);
        words.pattern.font = self.font.clone().filter(|font| !font.trim().is_empty());
        words.look = (!self.plain).then_some(look);
        Ok(words)
    }

    /// The font's file, and a style's own with its fonts.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let mut files = Vec::new();
        if let Some(Font::File(file)) = self.font.as_deref().map(Font::named) {
            files.push(file.into());
        }
        if let Some(StyleChoice::File(file)) = &self.style {
            files.push(file.clone());
            Look::from_file(file)
                .iter_mut()
                .for_each(|look| look.for_each_path(&mut |font| files.push(font.clone())));
        }
        files
    }
}
