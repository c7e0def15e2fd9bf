//! Gets each shot ready on a thread of its own, just ahead of the frames that need it.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::thread;

use picture::frame::Size;
use picture::framing::Travel;
use picture::master::Master;
use text::sprite::Sprite;

use super::inputs::{FontShelf, Inputs, text_error};
use crate::error::{Error, Result};
use crate::timeline::{Card, Content, FrameIndex, Timeline};

/// Shows around a contained photo and through a transparent one.
pub(super) const PADDING: [u8; 3] = [255; 3];

/// Masters that will be wanted again are kept, up to this much.
const CACHE_BYTES: usize = 48 << 20;

/// Shots of one photo share a master if their closest views differ by no more than this.
const SHARED_ZOOM: f64 = 1.2;

/// A shot, ready to draw.
pub(super) struct Scene {
    pub frames: Range<FrameIndex>,
    pub look: Look,
}

pub(super) enum Look {
    Photo(Arc<Master>, Travel),
    Card(Sprite),
}

/// What one master is made from.
struct Recipe {
    photo: PathBuf,
    travels: Vec<Travel>,
    /// The least and the greatest width of its travels' closest views.
    widths: (f64, f64),
    uses_left: usize,
    kept: Option<Arc<Master>>,
}

enum Step {
    Photo { recipe: usize, travel: Travel },
    Card(Card),
}

/// The scenes in order. Dropping the receiver stops the work.
pub(super) fn prepare(timeline: &Timeline, inputs: &Inputs) -> Receiver<Result<Scene>> {
    let canvas = timeline.canvas.size();
    let (steps, recipes) = schedule(timeline, inputs);
    // No buffer: one scene waits in the sender's hands while the one before it is drawn.
    let (sender, receiver) = mpsc::sync_channel(0);
    thread::spawn(move || {
        let mut masters = Masters { canvas, recipes, kept_bytes: 0 };
        let mut fonts = FontShelf::default();
        for (frames, step) in steps {
            let look = match step {
                Step::Photo { recipe, travel } => {
                    masters.get(recipe).map(|master| Look::Photo(master, travel))
                }
                Step::Card(card) => draw_card(&card, canvas, &mut fonts).map(Look::Card),
            };
            if sender.send(look.map(|look| Scene { frames, look })).is_err() {
                break;
            }
        }
    });
    receiver
}

fn schedule(timeline: &Timeline, inputs: &Inputs) -> (Vec<(Range<FrameIndex>, Step)>, Vec<Recipe>) {
    let mut recipes: Vec<Recipe> = Vec::new();
    let mut by_photo: HashMap<&PathBuf, Vec<usize>> = HashMap::new();
    let mut steps = Vec::new();
    for (shot, frames) in timeline.spans() {
        let photo = match &shot.content {
            Content::Photo(photo) => photo,
            Content::Card(card) => {
                steps.push((frames, Step::Card(card.clone())));
                continue;
            }
        };
        let travel =
            Travel::new(inputs.size_of(&photo.source), timeline.canvas.size(), photo.fit, photo.motion);
        let known = by_photo.entry(&photo.source).or_default();
        let recipe =
            known.iter().copied().find(|&recipe| recipes[recipe].admit(travel)).unwrap_or_else(|| {
                known.push(recipes.len());
                recipes.push(Recipe::new(photo.source.clone(), travel));
                recipes.len() - 1
            });
        steps.push((frames, Step::Photo { recipe, travel }));
    }
    (steps, recipes)
}

impl Recipe {
    fn new(photo: PathBuf, travel: Travel) -> Self {
        Self {
            photo,
            travels: vec![travel],
            widths: (travel.narrowest(), travel.narrowest()),
            uses_left: 1,
            kept: None,
        }
    }

    /// Takes on `travel` if it needs about as much detail as the others.
    fn admit(&mut self, travel: Travel) -> bool {
        let widths = (self.widths.0.min(travel.narrowest()), self.widths.1.max(travel.narrowest()));
        let is_alike = widths.1 <= widths.0 * SHARED_ZOOM;
        if is_alike {
            self.travels.push(travel);
            self.widths = widths;
            self.uses_left += 1;
        }
        is_alike
    }
}

/// Photos come round in a cycle, where evicting the oldest would always evict the next. So a master
/// that is kept stays until its last use, and one that finds no room is made again.
struct Masters {
    canvas: Size,
    recipes: Vec<Recipe>,
    kept_bytes: usize,
}

impl Masters {
    fn get(&mut self, recipe: usize) -> Result<Arc<Master>> {
        let recipe = &mut self.recipes[recipe];
        let master = match recipe.kept.take() {
            Some(master) => {
                self.kept_bytes -= master.bytes();
                master
            }
            None => {
                let photo = picture::decode::decode(&recipe.photo, PADDING);
                let photo = photo.map_err(|error| Error::undecodable(&recipe.photo, &error))?;
                Arc::new(Master::new(&photo, &recipe.travels, self.canvas))
            }
        };
        recipe.uses_left -= 1;
        if recipe.uses_left > 0 && self.kept_bytes + master.bytes() <= CACHE_BYTES {
            self.kept_bytes += master.bytes();
            recipe.kept = Some(master.clone());
        }
        Ok(master)
    }
}

fn draw_card(card: &Card, canvas: Size, fonts: &mut FontShelf) -> Result<Sprite> {
    let words =
        text::card::Words { brand: &card.brand, product: &card.product, price: &card.price, cta: &card.cta };
    text::card::draw(fonts.for_card(card)?, words, card.style, canvas.width, canvas.height)
        .map_err(text_error)
}
