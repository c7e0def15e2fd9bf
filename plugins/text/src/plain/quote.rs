//! A quotation and its author, in type as large as their room allows.

use beatreel_core::style::Style;

use super::paragraph::Paragraph;
use super::style::{Rgb, look};
use crate::TextError;
use crate::fonts::Fonts;
use crate::sprite::Sprite;

/// How much a picture is darkened, and what its white then looks like.
const SHADE: f64 = 0.66;
const SHADED_WHITE: Rgb = [87, 87, 87];

pub struct Quote<'a> {
    pub text: &'a str,
    pub by: &'a str,
    pub style: Style,
    pub accent: Option<Rgb>,
    /// The colour behind it, unless that is a picture.
    pub ground: Option<Rgb>,
}

impl Quote<'_> {
    /// Draws it on a canvas of `size`, around `centre` and within `room`.
    pub fn draw(
        &self,
        fonts: &Fonts,
        size: [u32; 2],
        centre: [f64; 2],
        room: [f64; 2],
    ) -> Result<Sprite, TextError> {
        let look = look(self.style).on(self.ground.unwrap_or(SHADED_WHITE), self.accent);
        let unit = f64::from(size[0].min(size[1])) / 1080.0;
        let plain =
            |text: &str| text.replace(|mark: char| mark.is_control() && mark != '\n', " ").trim().to_owned();
        let words = plain(self.text);
        let words = if words.starts_with(['"', '“', '„', '«', '「']) {
            words
        } else {
            format!("“{words}”")
        };
        let words = if look.capitals { words.to_uppercase() } else { words };
        let by = Some(plain(self.by))
            .filter(|by| !by.is_empty())
            .map(|by| Paragraph::new(fonts, &by, look.body, 46.0 * unit, room[0]));
        let below = by.as_ref().map_or(0.0, |by| by.height() + 70.0 * unit);

        let mut sizes = std::iter::successors(Some(150.0 * unit), |size| Some(size * 0.94));
        let fitting = |size: f64| {
            let quote = Paragraph::new(fonts, &words, look.title, size, room[0]);
            let is_tidy = !quote.breaks_a_word() || size < 50.0 * unit;
            (quote.height() + below <= room[1] && is_tidy || size < 3.0).then_some(quote)
        };
        let quote = sizes.find_map(fitting).expect("the smallest size is taken");
        Sprite::draw([0, 0], size.map(|side| side as i32), |cairo| {
            if self.ground.is_none() {
                cairo.set_source_rgba(0.0, 0.0, 0.0, SHADE);
                cairo.paint()?;
            }
            quote.fill(cairo, [centre[0], centre[1] - below / 2.0], look.ink);
            let bottom = centre[1] + (quote.height() + below) / 2.0;
            by.iter().for_each(|by| by.fill(cairo, [centre[0], bottom - by.height() / 2.0], look.accent));
            Ok(())
        })
    }
}
