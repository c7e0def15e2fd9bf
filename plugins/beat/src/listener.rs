//! The way in: feed sound, get beats.
//!
//! Sound is read in overlapping passages as it arrives, so time and memory grow only in step with it.

use beatreel_core::beats::{Beat, Grid};

use crate::ear::Ear;
use crate::hypothesis::{Hypothesis, hypotheses};
use crate::profile::Profile;
use crate::weights::Weights;
use crate::{bars, stitch};

/// The frames of a passage, and from the start of one to the next.
pub(crate) const PASSAGE: usize = 3000;
const STRIDE: usize = 2000;
/// The last passage takes up to this many, so that it is never a scrap.
const LONGEST_PASSAGE: usize = 4000;
pub(crate) const SHORTEST_PASSAGE: usize = 100;

/// The beats of a sound, and its profile.
#[derive(Clone, Debug, Default)]
pub struct Analysis {
    pub grid: Grid,
    pub profile: Profile,
}

impl Analysis {
    /// Moves everything later by `seconds`.
    pub fn shift(&mut self, seconds: f64) {
        self.grid.shift(seconds);
        self.profile.origin += seconds;
    }
}

pub struct Listener {
    ear: Ear,
    heard: Heard,
}

/// Every hypothesis of every passage, before one is chosen.
pub struct Heard {
    pub passages: Vec<Vec<Hypothesis>>,
    profile: Profile,
    bpm: Option<f64>,
}

impl Listener {
    /// With `bpm`, only the phase and the bars are left to find.
    pub fn new(rate: u32, bpm: Option<f64>) -> Self {
        Self { ear: Ear::new(rate), heard: Heard { passages: Vec::new(), profile: Profile::default(), bpm } }
    }

    /// Takes the next mono samples.
    pub fn push(&mut self, samples: &[f32]) {
        self.ear.push(samples);
        while self.ear.bands().len() > LONGEST_PASSAGE {
            self.read(PASSAGE);
            self.ear.describe(STRIDE, &mut self.heard.profile);
            self.ear.keep(self.ear.bands().len() - STRIDE);
        }
    }

    pub fn finish(mut self) -> Heard {
        let frames = self.ear.bands().len();
        if frames >= SHORTEST_PASSAGE {
            self.read(frames);
        }
        self.ear.describe(frames, &mut self.heard.profile);
        self.heard
    }

    fn read(&mut self, frames: usize) {
        self.heard.passages.push(hypotheses(&self.ear, frames, self.heard.bpm));
    }
}

impl Heard {
    /// The beats, timed from the first sample.
    pub fn grid(&self, weights: &Weights) -> Grid {
        let ticks = stitch::stitch(&self.passages, &self.profile, weights);
        let beats = ticks.iter().zip(bars::places(&ticks, weights, bars::Hint::OPENING));
        let mut grid = Grid {
            beats: beats
                .map(|(tick, place)| Beat { confidence: tick.confidence, ..Beat::given(tick.time, place) })
                .collect(),
        };
        if let Some(bpm) = self.bpm {
            // A chain that follows the music forgives a tempo that is a little out. If it cannot,
            // the user's word is taken exactly.
            let follows = grid.has_pulse() && stitch::mostly_sound(&ticks);
            if !follows {
                let first = grid.beats.iter().find(|beat| beat.place == 1).map_or(0.0, |beat| beat.time);
                grid = Grid::even(bpm, first % (240.0 / bpm), self.profile.end());
            }
            grid.beats.iter_mut().for_each(|beat| beat.confidence = 1.0);
        }
        self.profile.describe(&mut grid);
        grid
    }

    pub fn analyse(self) -> Analysis {
        Analysis { grid: self.grid(&Weights::FITTED), profile: self.profile }
    }
}
