//! What the network makes of one step.

use std::array;

use crate::curve::between;
use crate::network::layers::{sigmoid, softmax};
use crate::network::{PLACES, Places};

/// Whether a beat sounded is told this many steps later, when its attack has been heard.
pub(crate) const BEAT_LATE: usize = 2;

const PHASES: usize = 12;
/// A position is a place and a phase of its beat. The last is for sound without a pulse.
const POSITIONS: usize = PLACES * PHASES + 1;
const TEMPOS: usize = 31;
const SLOWEST: f32 = 50.0;
const TEMPOS_AN_OCTAVE: f32 = 14.0;
pub(super) const OUTPUTS: usize = POSITIONS + TEMPOS + 1;

/// All its values are probabilities.
#[derive(Clone)]
pub(crate) struct Belief {
    positions: [f32; POSITIONS],
    /// With the first again at the end, since they form a ring.
    phases: [f32; PHASES + 1],
    tempos: [f32; TEMPOS],
    /// That a beat sounded [`BEAT_LATE`] steps ago.
    pub beat: f32,
}

impl Belief {
    pub(super) fn new(outputs: &[f32; OUTPUTS]) -> Self {
        let positions: [f32; POSITIONS] = softmax(outputs);
        let phases =
            array::from_fn(|phase| (0..PLACES).map(|place| positions[place * PHASES + phase % PHASES]).sum());
        Self {
            positions,
            phases,
            tempos: softmax(&outputs[POSITIONS..]),
            beat: sigmoid(outputs[OUTPUTS - 1]),
        }
    }

    /// That the sound has a pulse at all.
    pub fn pulse(&self) -> f32 {
        1.0 - self.positions[POSITIONS - 1]
    }

    /// How much likelier than by chance it is that `phase` of a beat has passed, from 0 to 1.
    pub fn for_phase(&self, phase: f32) -> f32 {
        PHASES as f32 * between(&self.phases, phase.fract() * PHASES as f32) + 1.0 - self.pulse()
    }

    /// How much likelier than by chance `bpm` is.
    pub fn for_tempo(&self, bpm: f32) -> f32 {
        let at = (bpm / SLOWEST).log2() * TEMPOS_AN_OCTAVE;
        if at < 0.0 { 0.0 } else { TEMPOS as f32 * between(&self.tempos, at) }
    }

    /// For each place, that the beat has it and that `phase` of that beat has passed, give or take a little.
    pub fn places(&self, phase: f32) -> Places {
        let nearest = (phase * PHASES as f32).round() as usize;
        array::from_fn(|place| {
            let (first, beats) = if place < 4 { (0, 4) } else { (4, 3) };
            let bar = &self.positions[first * PHASES..][..beats * PHASES];
            (0..3)
                .map(|step| bar[((place - first) * PHASES + nearest + step + bar.len() - 1) % bar.len()])
                .sum()
        })
    }
}
