//! Gets each shot ready on other threads, just ahead of the frames that need it.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, LazyLock};
use std::thread;

use beatreel_core::context::Context;
use beatreel_core::error::{Error, Result};
use beatreel_core::framing::{Camera, Travel};
use beatreel_core::geometry::{Area, Size};
use beatreel_core::motion::{Fit, Motion};
use beatreel_core::time::Seconds;
use media::graph::broken;
use media::photo;
use picture::backdrop::Backdrop;
use picture::frame::FrameMut;
use picture::master::{Blueprint, Master};
use timeline::{Canvas, Card, Clip, Colour, Content, FrameIndex, Platform, Timeline};

use super::card::{self, FontCache};
use super::inputs::Inputs;
use super::playback::{Excerpt, Playback};

/// Masters that will be wanted again are kept, up to this much.
const CACHE_BYTES: usize = 48 << 20;

/// Shots of one photo share a master if their closest views differ by no more than this.
const SHARED_ZOOM: f64 = 1.2;
/// On a canvas of at most so many pixels, drawing costs so little that they may differ by more.
const SMALL_CANVAS: (u32, f64) = (200_000, 2.0);

/// A master, which whoever asks for it first makes and anyone else waits for.
type Promise = Arc<LazyLock<Made, Box<dyn FnOnce() -> Made + Send>>>;
type Made = Result<Arc<Master>>;

/// A shot that is ready to draw.
pub(super) struct Scene {
    look: Look<Arc<Master>>,
    pub is_card: bool,
}

enum Look<M> {
    Still(M, Travel),
    /// With its camera and the size of the canvas.
    Moving(Box<Playback>, Camera, Size),
}

impl Scene {
    /// Whether all its frames are the same.
    pub fn is_still(&self) -> bool {
        matches!(self.look, Look::Still(_, travel) if travel.from == travel.to)
    }

    /// Goes on to the next of the frames that were asked for. It comes before each is drawn.
    pub fn advance(&mut self) -> Result<()> {
        if let Look::Moving(playback, ..) = &mut self.look { playback.advance() } else { Ok(()) }
    }

    pub fn draw(&self, progress: f64, kick: f64, frame: &mut FrameMut, threads: usize) {
        match &self.look {
            Look::Still(master, travel) => master.draw(travel.at(progress, kick), frame, threads),
            Look::Moving(playback, camera, canvas) => {
                playback.draw(|size| Travel::new(size, *canvas, camera).at(progress, kick), frame, threads)
            }
        }
    }
}

/// Scenes on their way, in order. Dropping this stops the work.
pub(super) struct Scenes(Receiver<(Look<Promise>, bool)>, Context);

/// What one master is made from.
struct Recipe {
    photo: PathBuf,
    size: Size,
    backdrop: Backdrop,
    travels: Vec<Travel>,
    /// The least and the greatest width of its travels' closest views.
    widths: (f64, f64),
}

enum Step {
    Photo { recipe: usize, travel: Travel },
    Video(Excerpt, Camera),
    Card(Card),
}

impl Scenes {
    /// Starts on `shots`, each with the frames of the reel that it will be drawn for, and keeps so many
    /// of them `ahead`.
    pub fn prepare(
        timeline: &Timeline,
        inputs: &Inputs,
        shots: impl Iterator<Item = (usize, impl Iterator<Item = FrameIndex>)>,
        ahead: usize,
    ) -> Self {
        let (canvas, background) = (timeline.canvas, timeline.background);
        let safe = timeline.platform.map(Platform::safe_area);
        let (steps, recipes) = schedule(timeline, inputs, shots);
        let orders = recipes.into_iter().map(|recipe| Order::new(recipe, canvas.size(), background));
        let mut masters = Masters { orders: orders.collect(), kept_bytes: 0 };
        // Besides the scenes in the channel, one waits in the sender's hands.
        // Each video has a decoder open, which takes far more memory than a photo.
        let (sender, receiver) =
            mpsc::sync_channel(if timeline.clips().next().is_some() { 0 } else { ahead - 1 });
        let context = inputs.context.clone();
        thread::spawn(move || {
            let mut fonts = FontCache::default();
            steps.into_iter().try_for_each(|step| {
                let scene = match step {
                    Step::Photo { recipe, travel } => (Look::Still(masters.get(recipe), travel), false),
                    Step::Video(excerpt, camera) => (
                        Look::Moving(
                            Box::new(Playback::start(excerpt, context.clone())),
                            camera,
                            canvas.size(),
                        ),
                        false,
                    ),
                    Step::Card(card) => draw_card(&card, &canvas, safe, &mut fonts),
                };
                sender.send(scene).ok()
            })
        });
        Self(receiver, inputs.context.clone())
    }

    /// Waits for the next scene.
    pub fn next(&self) -> Result<Scene> {
        let (look, is_card) = self.0.recv().map_err(|_| broken("a shot could not be prepared"))?;
        let look = match look {
            Look::Still(promise, travel) => {
                Look::Still(self.1.abandoning(move || (**promise).clone())??, travel)
            }
            Look::Moving(playback, camera, canvas) => Look::Moving(playback, camera, canvas),
        };
        Ok(Scene { look, is_card })
    }
}

fn schedule(
    timeline: &Timeline,
    inputs: &Inputs,
    shots: impl Iterator<Item = (usize, impl Iterator<Item = FrameIndex>)>,
) -> (Vec<Step>, Vec<Recipe>) {
    let mut recipes: Vec<Recipe> = Vec::new();
    let mut by_photo: HashMap<(&PathBuf, Backdrop), Vec<usize>> = HashMap::new();
    let is_small = timeline.canvas.width * timeline.canvas.height <= SMALL_CANVAS.0;
    let shared_zoom = if is_small { SMALL_CANVAS.1 } else { SHARED_ZOOM };
    let step = |(shot, frames): (usize, _)| {
        let photo = match &timeline.shots[shot].content {
            Content::Photo(photo) => photo,
            Content::Card(card) => return Step::Card(card.clone()),
            Content::Video(clip) => return play(clip, timeline.shots[shot].at, frames, timeline),
            _ => unreachable!("inspection refuses other kinds"),
        };
        let (size, backdrop) =
            (inputs.size_of(&photo.source), Backdrop::new(photo.fit, timeline.background.0));
        let travel = Travel::new(size, timeline.canvas.size(), &timeline.camera(photo));
        let known = by_photo.entry((&photo.source, backdrop)).or_default();
        let recipe =
            known.iter().copied().find(|&recipe| recipes[recipe].admit(travel, shared_zoom)).unwrap_or_else(
                || {
                    known.push(recipes.len());
                    let widths = (travel.narrowest(), travel.narrowest());
                    recipes.push(Recipe {
                        photo: photo.source.clone(),
                        size,
                        backdrop,
                        travels: vec![travel],
                        widths,
                    });
                    recipes.len() - 1
                },
            );
        Step::Photo { recipe, travel }
    };
    (shots.map(step).collect(), recipes)
}

fn play(clip: &Clip, at: Seconds, frames: impl Iterator<Item = FrameIndex>, timeline: &Timeline) -> Step {
    let canvas = timeline.canvas;
    let offset = clip.from - canvas.time_of(canvas.frame_at(at));
    let excerpt = Excerpt {
        source: clip.source.clone(),
        ground: timeline.background,
        backdrop: Backdrop::new(clip.fit, timeline.background.0),
        times: frames.map(|frame| (offset + canvas.time_of(frame)).0.max(0.0)).collect(),
        period: canvas.time_of(1).0,
    };
    Step::Video(excerpt, clip.camera())
}

impl Recipe {
    /// Takes on `travel` if it needs about as much detail as the others.
    fn admit(&mut self, travel: Travel, shared_zoom: f64) -> bool {
        let widths = (self.widths.0.min(travel.narrowest()), self.widths.1.max(travel.narrowest()));
        let is_alike = widths.1 <= widths.0 * shared_zoom;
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
    background: Colour,
    blueprint: Blueprint,
    uses_left: usize,
    kept: Option<Promise>,
}

impl Order {
    fn new(Recipe { photo, size, backdrop, travels, .. }: Recipe, canvas: Size, background: Colour) -> Self {
        Self {
            photo,
            background,
            blueprint: Blueprint::new(size, &travels, canvas, backdrop),
            uses_left: travels.len(),
            kept: None,
        }
    }

    /// Starts making the master on a thread of its own.
    fn start(&self) -> Promise {
        let (path, background, blueprint) = (self.photo.clone(), self.background, self.blueprint);
        let promise: Promise = Arc::new(LazyLock::new(Box::new(move || {
            let photo = picture::decode::decode(&path, background.0)
                .map_err(|error| photo::undecodable(&path, &error))?;
            Master::new(&photo, &blueprint)
                .map(Arc::new)
                .ok_or_else(|| Error::input(&path, "changed during the render"))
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

fn draw_card(
    card: &Card,
    canvas: &Canvas,
    safe: Option<Area>,
    fonts: &mut FontCache,
) -> (Look<Promise>, bool) {
    let size = canvas.size();
    let travel = Travel::new(size, size, &Camera::new(Fit::Cover, Motion::default()));
    let blueprint = Blueprint::new(size, &[travel], size, Backdrop::Plain([0; 3]));
    let made = card::draw(card, canvas, safe, fonts).map(|picture| {
        Arc::new(Master::new(&picture, &blueprint).expect("a card is the size of the canvas"))
    });
    (Look::Still(Arc::new(LazyLock::new(Box::new(|| made))), travel), true)
}
