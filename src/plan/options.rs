//! What the user may choose about a reel.

use picture::motion::{Fit, Move};

use crate::error::{Error, ErrorKind, Result};
use crate::timeline::{Canvas, Card, MAX_DURATION, MAX_START, Music, Seconds, VOLUMES};

/// Room for a photo and a card.
pub(super) const MIN_DURATION: Seconds = Seconds(1.0);

/// Options for [`plan()`](crate::plan()). Start from the default and change what you need.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlanOptions {
    /// Where in the song the reel starts.
    pub start: Seconds,
    /// The length of the reel, end card included. A shorter song gives a shorter reel.
    pub duration: Seconds,
    /// The music's gain, where 1 leaves it as it is.
    pub volume: f64,
    /// How long the music fades in.
    pub fade_in: Seconds,
    /// How long the music fades out.
    pub fade_out: Seconds,
    /// Beats from one cut to the next. Without it, the tempo decides.
    pub every: Option<u32>,
    /// The moves, used in turn.
    pub moves: Vec<Move>,
    /// How photos meet the canvas.
    pub fit: Fit,
    /// The size and frame rate.
    pub canvas: Canvas,
    /// The end card, if there is to be one.
    pub card: Option<Card>,
}

impl Default for PlanOptions {
    fn default() -> Self {
        Self {
            start: Seconds::ZERO,
            duration: Seconds(15.0),
            volume: Music::default_volume(),
            fade_in: Music::default_fade_in(),
            fade_out: Music::default_fade_out(),
            every: None,
            moves: vec![
                Move::ZoomIn,
                Move::ZoomOut,
                Move::PanRight,
                Move::PanLeft,
                Move::ZoomTop,
                Move::PanUp,
            ],
            fit: Fit::default(),
            canvas: Canvas::default(),
            card: None,
        }
    }
}

impl PlanOptions {
    pub(crate) fn validate(&self) -> Result<()> {
        let time = |time: Seconds, least: Seconds, most: Seconds| {
            (!(least..=most).contains(&time)).then(|| format!("must be from {least} to {most}, not {time}"))
        };
        let side = |pixels: u32| {
            Canvas::side_problem(pixels.into()).map(|rule| format!("{rule} on each side, not {pixels}"))
        };
        let volume = (!VOLUMES.contains(&self.volume)).then(|| {
            format!(
                "must be from 0 to {}, where 1 leaves the song as it is, not {}",
                VOLUMES.end(),
                self.volume
            )
        });
        let settings = [
            ("start", time(self.start, Seconds::ZERO, MAX_START)),
            ("duration", time(self.duration, MIN_DURATION, MAX_DURATION)),
            ("fade-in", time(self.fade_in, Seconds::ZERO, MAX_DURATION)),
            ("fade-out", time(self.fade_out, Seconds::ZERO, MAX_DURATION)),
            ("volume", volume),
            ("every", (self.every == Some(0)).then(|| "must be 1 or more".into())),
            ("moves", self.moves.is_empty().then(|| "must name at least one move".into())),
            ("size", side(self.canvas.width).or(side(self.canvas.height))),
            ("fps", Canvas::fps_problem(self.canvas.fps)),
        ];
        let words =
            self.card.iter().flat_map(Card::lines).map(|(name, text)| (name, Card::line_problem(text)));
        match settings.into_iter().chain(words).find_map(|(name, rule)| Some(format!("--{name} {}", rule?))) {
            Some(problem) => Err(Error::new(ErrorKind::Usage, problem)),
            None => Ok(()),
        }
    }
}
