//! Lays a reel out in its look: tiles, collages and the card's picture, and then a place for all words.

mod collage;
mod layout;
mod map;
mod placing;
mod poster;
mod trial;

use std::collections::HashMap;
use std::path::Path;

use beatreel_core::sight::Sight;
use timeline::{Colour, Pane, Shown, Timeline};

pub use self::layout::lay_out;
pub use self::placing::{place, shots_to_place};

/// What has been seen in a timeline's pictures.
#[derive(Default)]
pub struct Sights<'a> {
    pub photos: HashMap<&'a Path, &'a Sight>,
    /// A few frames of the video in each of some shots.
    pub clips: HashMap<usize, Vec<Sight>>,
}

impl Sights<'_> {
    fn of(&self, pane: &Pane) -> &[Sight] {
        match pane.shown {
            Shown::Photo(photo) => {
                self.photos.get(photo.source.as_path()).map_or(&[], |sight| std::slice::from_ref(*sight))
            }
            Shown::Video(_) => self.clips.get(&pane.shot).map_or(&[], Vec::as_slice),
        }
    }

    fn has_products(&self) -> bool {
        self.photos.values().any(|sight| sight.product.is_some())
    }

    /// The colour of the product: that of the first picture, which a shop leads with.
    pub fn accent(&self, timeline: &Timeline) -> Option<Colour> {
        self.of(&timeline.panes().next()?).iter().find_map(|sight| sight.accent).map(Colour)
    }
}

#[cfg(test)]
mod tests;
