//! The way in: feed sound, get beats.

use crate::attack::Attacks;
use crate::grid::{Beat, Grid};
use crate::onset::{FRAME_RATE, Onsets};
use crate::{bars, path, tempo};

/// Keeps a compact description of all that it hears, and finds the beats over the whole of it.
pub struct Listener {
    onsets: Onsets,
    attacks: Attacks,
}

impl Listener {
    pub fn new(rate: u32) -> Self {
        Self { onsets: Onsets::new(rate), attacks: Attacks::new(rate) }
    }

    /// Takes the next mono samples.
    pub fn push(&mut self, samples: &[f32]) {
        self.onsets.push(samples);
        self.attacks.push(samples);
    }

    /// The beats, timed from the first sample.
    pub fn finish(self) -> Grid {
        let flux = self.onsets.finish();
        let strength = flux.strength();
        let Some(period) = tempo::period(&strength) else { return Grid::default() };
        let frames = path::best(&strength, period);
        let places = bars::places(&flux.bass, &frames);
        let beat = |(&frame, place)| Beat { time: self.attacks.nearest(frame as f64 / FRAME_RATE), place };
        Grid { beats: frames.iter().zip(places).map(beat).collect() }
    }
}
