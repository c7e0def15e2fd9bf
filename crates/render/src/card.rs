//! Draws a card as one picture, so that a transition can treat it like any other.

use beatreel_core::error::{Error, ErrorKind, Result};
use beatreel_core::geometry::Area;
use beatreel_core::input;
use beatreel_core::style::Font;
use image::RgbImage;
use text::card::{Design, Words};
use text::fonts::Fonts;
use timeline::{Canvas, Card};

use super::logo;

pub(super) fn draw(
    card: &Card,
    canvas: &Canvas,
    safe: Option<Area>,
    fonts: &mut FontCache,
) -> Result<RgbImage> {
    let words = Words { brand: &card.brand, product: &card.product, price: &card.price, cta: &card.cta };
    let logo = card.logo.as_ref().map(|path| logo::for_card(path, canvas)).transpose()?;
    let ground = card.background.map_or(text::style::GROUND, |colour| colour.0);
    let design = Design {
        ground,
        accent: card.accent.map(|colour| colour.0),
        logo: logo.as_ref(),
        room: safe
            .map_or(text::card::USUAL_ROOM, |safe| [safe.left.max(1.0 - safe.right), safe.top, safe.bottom]),
        ..card.style.into()
    };
    let sprite = text::card::draw(fonts.get(&card.font)?, words, &design, canvas.width, canvas.height);

    let whole = sprite
        .and_then(|sprite| sprite.on_ground(ground, canvas.width, canvas.height))
        .map_err(text_error)?;
    let pixels = whole.colours().flat_map(|[red, green, blue, _]| [red, green, blue]).collect();
    Ok(RgbImage::from_raw(canvas.width, canvas.height, pixels).expect("the ground fills the canvas"))
}

/// Keeps the fonts of the latest text, since the next most likely wants the same.
#[derive(Default)]
pub(super) struct FontCache(Option<(Option<String>, Fonts)>);

impl FontCache {
    pub fn get(&mut self, font: &Option<String>) -> Result<&Fonts> {
        let kept = match self.0.take().filter(|kept| kept.0 == *font) {
            Some(kept) => kept,
            None => (font.clone(), load(font.as_deref().map(Font::named))?),
        };
        Ok(&self.0.insert(kept).1)
    }
}

fn load(font: Option<Font>) -> Result<Fonts> {
    if let Some(Font::File(path)) = font {
        input::open(path)?;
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
