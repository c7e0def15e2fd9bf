//! Gets each shot ready on other threads, just ahead of the frames that need it.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, LazyLock};
use std::thread;

use picture::frame::Size;
use picture::framing::Travel;
use picture::master::{Blueprint, Master};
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

/// A master, which whoever asks for it first makes and anyone else waits for.
pub(super) type Promise = Arc<LazyLock<Result<Master>, Box<dyn FnOnce() -> Result<Master> + Send>>>;

/// A shot, on its way to being ready.
pub(super) struct Scene {
    pub frames: Range<FrameIndex>,
    pub look: Look,
}

pub(super) enum Look {
    Photo(Promise, Travel),
    Card(Sprite),
}

/// What one master is made from.
struct Recipe {
    photo: PathBuf,
    size: Size,
    travels: Vec<Travel>,
    /// The least and the greatest width of its travels' closest views.
    widths: (f64, f64),
}

enum Step {
    Photo { recipe: usize, travel: Travel },
    Card(Card),
}

/// The scenes in order. Dropping the receiver stops the work.
pub(super) fn prepare(timeline: &Timeline, inputs: &Inputs) -> Receiver<Result<Scene>> {
    let canvas = timeline.canvas.size();
    let (steps, recipes) = schedule(timeline, inputs);
    let mut masters = Masters {
        orders: recipes.into_iter().map(|recipe| Order::new(recipe, canvas)).collect(),
        kept_bytes: 0,
    };
    // Besides the scenes in the channel, one waits in the sender's hands.
    let (sender, receiver) = mpsc::sync_channel(super::helpers() - 1);
    thread::spawn(move || {
        let mut fonts = FontShelf::default();
        for (frames, step) in steps {
            let look = match step {
                Step::Photo { recipe, travel } => Ok(Look::Photo(masters.get(recipe), travel)),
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
        let size = inputs.size_of(&photo.source);
        let travel = Travel::new(size, timeline.canvas.size(), photo.fit, photo.motion);
        let known = by_photo.entry(&photo.source).or_default();
        let recipe =
            known.iter().copied().find(|&recipe| recipes[recipe].admit(travel)).unwrap_or_else(|| {
                known.push(recipes.len());
                let widths = (travel.narrowest(), travel.narrowest());
                recipes.push(Recipe { photo: photo.source.clone(), size, travels: vec![travel], widths });
                recipes.len() - 1
            });
        steps.push((frames, Step::Photo { recipe, travel }));
    }
    (steps, recipes)
}

impl Recipe {
    /// Takes on `travel` if it needs about as much detail as the others.
    fn admit(&mut self, travel: Travel) -> bool {
        let widths = (self.widths.0.min(travel.narrowest()), self.widths.1.max(travel.narrowest()));
        let is_alike = widths.1 <= widths.0 * SHARED_ZOOM;
        if is_alike {
            self.travels.push(travel);
            self.widths = widths;
        }
        is_alike
    }
}

/// A master that shots are still to ask for.
struct Order {
    photo: PathBuf,
    blueprint: Blueprint,
    uses_left: usize,
    kept: Option<Promise>,
}

impl Order {
    fn new(Recipe { photo, size, travels, .. }: Recipe, canvas: Size) -> Self {
        Self {
            photo,
            blueprint: Blueprint::new(size, &travels, canvas),
            uses_left: travels.len(),
            kept: None,
        }
    }

    /// Starts making the master on a thread of its own.
    fn start(&self) -> Promise {
        let (path, blueprint) = (self.photo.clone(), self.blueprint);
        let promise: Promise = Arc::new(LazyLock::new(Box::new(move || {
            let photo =
                picture::decode::decode(&path, PADDING).map_err(|error| Error::undecodable(&path, &error))?;
            Master::new(&photo, &blueprint).ok_or_else(|| Error::input(&path, "changed during the render"))
        })));
        let maker = promise.clone();
        thread::spawn(move || LazyLock::force(&maker).is_ok());
        promise
    }
}

/// Photos come round in a cycle, where evicting the oldest would always evict the next. So a master
/// that is kept stays until its last use, and one that finds no room is made again.
struct Masters {
    orders: Vec<Order>,
    kept_bytes: usize,
}

impl Masters {
    fn get(&mut self, order: usize) -> Promise {
        let order = &mut self.orders[order];
        let bytes = order.blueprint.bytes();
        let master = order.kept.take().inspect(|_| self.kept_bytes -= bytes).unwrap_or_else(|| order.start());
        order.uses_left -= 1;
        if order.uses_left > 0 && self.kept_bytes + bytes <= CACHE_BYTES {
            self.kept_bytes += bytes;
            order.kept = Some(master.clone());
        }
        master
    }
}

fn draw_card(card: &Card, canvas: Size, fonts: &mut FontShelf) -> Result<Sprite> {
    let words =
        text::card::Words { brand: &card.brand, product: &card.product, price: &card.price, cta: &card.cta };
    text::card::draw(fonts.for_card(card)?, words, card.style, canvas.width, canvas.height)
        .map_err(text_error)
}
