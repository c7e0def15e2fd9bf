//! Text for a timeline without a look: a card on a flat ground, and words on dark pills.

pub mod card;
mod paragraph;
pub mod pills;
pub mod quote;
pub mod style;
