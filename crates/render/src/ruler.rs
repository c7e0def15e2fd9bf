//! Measures words for the planner, with the fonts that will draw them.

use beatreel_core::error::Result;
use text::fonts::Typecase;
use text::setter::Setter;
use timeline::{Backing, Canvas, Card, Look, Measure, OverlayContent, Ruler};

use super::card::text_error;
use super::logo;

#[derive(Default)]
pub struct FontRuler(Typecase);

impl Ruler for FontRuler {
    fn words(
        &self,
        look: &Look,
        content: &OverlayContent,
        backing: Backing,
        room: [f64; 2],
    ) -> Result<Measure> {
        Ok(Setter::new(&self.0, look).map_err(text_error)?.measure(content, backing, room))
    }

    fn card(&self, look: &Look, card: &Card, room: [f64; 2]) -> Result<f64> {
        let logo = card.logo.as_ref().map(|path| logo::for_card(path, &Canvas::default())).transpose()?;
        Ok(Setter::new(&self.0, look).map_err(text_error)?.card_height(card, logo.as_ref(), room))
    }
}
