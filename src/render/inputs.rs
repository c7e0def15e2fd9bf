//! Checks the files and fonts that a timeline names, before any frame is drawn.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use picture::frame::Size;
use text::fonts::{Font, Fonts};

use crate::error::{Error, ErrorKind, Result};
use crate::plan::NEGLIGIBLE_SHORTFALL;
use crate::timeline::{Card, Content, Music, Seconds, Timeline};
use crate::{sound, source};

/// How closely photos are looked at.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Depth {
    /// Enough for a render, which decodes them anyway.
    Headers,
    Pixels,
}

#[derive(Default)]
pub(crate) struct Inputs {
    pub problems: Vec<Error>,
    pub warnings: Vec<String>,
    photos: HashMap<PathBuf, Result<Size>>,
}

impl Inputs {
    pub fn inspect(timeline: &Timeline, depth: Depth) -> Self {
        let mut inputs = Self::default();
        if let Some(music) = &timeline.music {
            let inspected = inputs.music(music, timeline.duration);
            inputs.problems.extend(inspected.err().map(|error| error.within("music")));
        }
        let mut fonts = FontShelf::default();
        for (number, shot) in (1..).zip(&timeline.shots) {
            let inspected = match &shot.content {
                Content::Photo(photo) => inputs.photo(&photo.source, depth),
                Content::Card(card) => inputs.card(card, &mut fonts),
            };
            inputs.problems.extend(inspected.err().map(|error| error.within(format!("shot {number}"))));
        }
        inputs
    }

    /// The upright size of a photo that passed inspection.
    pub(super) fn size_of(&self, photo: &Path) -> Size {
        *self.photos[photo].as_ref().expect("a timeline with problems is not rendered")
    }

    fn music(&mut self, music: &Music, duration: Seconds) -> Result<()> {
        let Music { source, start, .. } = music;
        match sound::ends_before(source, *start + duration.max(Seconds(0.1)))? {
            Some(end) if end <= *start => {
                return Err(Error::input(
                    source,
                    format!("is {end} long, so \"start\" at {start} is past its end"),
                ));
            }
            Some(end) if end + NEGLIGIBLE_SHORTFALL < *start + duration => {
                let silent = *start + duration - end;
                self.warnings.push(format!(
                    "{} ends at {end}, so the last {:.1} s are silent",
                    source.display(),
                    silent.0
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn photo(&mut self, path: &Path, depth: Depth) -> Result<()> {
        let inspect = || {
            let size = source::measure_photo(path)?;
            if depth == Depth::Pixels {
                picture::decode::decode(path, [0; 3]).map_err(|error| Error::undecodable(path, &error))?;
            }
            Ok(size)
        };
        self.photos.entry(path.into()).or_insert_with(inspect).clone().map(drop)
    }

    fn card(&mut self, card: &Card, fonts: &mut FontShelf) -> Result<()> {
        let missing = fonts.for_card(card)?.missing(&card.lines().map(|(_, text)| text).concat());
        if !missing.is_empty() {
            let named = |character: &char| format!("{character} (U+{:04X})", u32::from(*character));
            let listed = missing.iter().take(5).map(named).collect::<Vec<_>>().join(", ");
            let more = if missing.len() > 5 { " and more" } else { "" };
            let warning = format!(
                "no installed font has {listed}{more}, so the card shows boxes; install one, such as Noto, or use --font"
            );
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        Ok(())
    }
}

/// Keeps the fonts of the latest card, since the next most likely wants the same.
#[derive(Default)]
pub(super) struct FontShelf(Option<(Option<String>, Fonts)>);

impl FontShelf {
    pub fn for_card(&mut self, card: &Card) -> Result<&Fonts> {
        let kept = match self.0.take().filter(|(font, _)| *font == card.font) {
            Some(kept) => kept,
            None => (card.font.clone(), load(card.font.as_deref().map(Font::named))?),
        };
        Ok(&self.0.insert(kept).1)
    }
}

fn load(font: Option<Font>) -> Result<Fonts> {
    if let Some(Font::File(path)) = font {
        source::open(path)?;
    }
    Fonts::load(font).map_err(text_error)
}

pub(super) fn text_error(error: text::TextError) -> Error {
    match error {
        text::TextError::NotAFont(_) => Error::new(ErrorKind::Input, error),
        text::TextError::UnknownFamily(_) => Error::new(ErrorKind::Input, error)
            .with_hint("`fc-list : family` lists those that are; or name a font file"),
        _ => Error::new(ErrorKind::System, error),
    }
}
