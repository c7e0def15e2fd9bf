//! The way in: feed sound, get beats.
//!
//! Sound is read in overlapping passages as it arrives, so time and memory grow only in step with it.

use beatreel_core::beats::{Beat, Grid};

use crate::attack::Attacks;
use crate::hypothesis::{Hypothesis, hypotheses};
use crate::passage::Passage;
use crate::profile::Profile;
use crate::spectra::{self, BANDS, FRAME_RATE, NOTE_STEP, NOTES, Spectrogram};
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
    bands: Spectrogram<BANDS>,
    notes: Spectrogram<NOTES>,
    attacks: Attacks,
    /// The frames that have been let go.
    frames_done: usize,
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
        Self {
            bands: spectra::bands(rate),
            notes: spectra::notes(rate),
            attacks: Attacks::new(rate),
            frames_done: 0,
            heard: Heard { passages: Vec::new(), profile: Profile::default(), bpm },
        }
    }

    /// Takes the next mono samples.
    pub fn push(&mut self, samples: &[f32]) {
        self.bands.push(samples);
        self.notes.push(samples);
        self.attacks.push(samples);
        while self.bands.frames.len() > LONGEST_PASSAGE {
            self.read(PASSAGE);
            self.let_go(STRIDE);
        }
    }

    pub fn finish(mut self) -> Heard {
        let frames = self.bands.frames.len();
        if frames >= SHORTEST_PASSAGE {
            self.read(frames);
        }
        self.let_go(frames);
        self.heard
    }

    fn seconds_done(&self) -> f64 {
        self.frames_done as f64 / FRAME_RATE
    }

    fn note_frames(&self, frames: usize) -> usize {
        (frames / NOTE_STEP).min(self.notes.frames.len())
    }

    fn read(&mut self, frames: usize) {
        let passage =
            Passage::new(&self.bands.frames[..frames], &self.notes.frames[..self.note_frames(frames)]);
        let hypotheses =
            passage.map(|passage| hypotheses(&passage, self.seconds_done(), &self.attacks, self.heard.bpm));
        self.heard.passages.extend(hypotheses);
    }

    fn let_go(&mut self, frames: usize) {
        let note_frames = self.note_frames(frames);
        self.heard.profile.extend(
            self.bands.frames.drain(..frames).as_slice(),
            self.notes.frames.drain(..note_frames).as_slice(),
        );
        self.frames_done += frames;
        self.attacks.forget_before(self.seconds_done() - 1.0);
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
