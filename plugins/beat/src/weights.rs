//! The fitted numbers. `make score-beats` fits them anew and prints them; docs/beats.md says on what.

use crate::network::PLACES;

/// What is measured of a chain of beats.
pub const BEAT_EVIDENCE: [&str; 15] = [
    "tempo, in octaves",
    "its square",
    "slow, with one drum on every beat",
    "onsets on the beats",
    "the weakest third of those",
    "middle and treble on the beats",
    "bass between the beats",
    "onsets on both thirds of the beat",
    "pulse",
    "repetition after one or two bars",
    "kick and snare in turn",
    "the step network, on the phase",
    "the step network, on the tempo",
    "the step network, on the beats",
    "how clearly the bar network hears bars",
];

/// What is measured at each beat, and whether it speaks for the start of a bar or against. Weights of their own
/// would be more than a few dozen clips can settle.
pub const BAR_CUES: [(&str, f32); 5] = [
    ("change of notes", 1.0),
    ("change of chord", 1.0),
    ("bass hit", 1.0),
    ("treble hit", -1.0),
    ("held notes", 1.0),
];

/// How much of an [`accent`] each place of a bar is expected to have.
pub const ACCENTS_IN_FOUR: [f32; 4] = [2.0, -1.0, 0.0, -1.0];
pub const ACCENTS_IN_THREE: [f32; 4] = [3.0, 0.0, 0.0, 0.0];

pub const VOTERS: [&str; 2] = ["the bar network", "the step network"];

pub type BeatEvidence = [f32; BEAT_EVIDENCE.len()];
pub type BarCues = [f32; BAR_CUES.len()];
/// For each place, the logarithm of the probability that each voter gives it.
pub type Votes = [[f32; VOTERS.len()]; PLACES];

#[derive(Clone, Copy, Debug)]
pub struct Weights {
    pub beats: BeatEvidence,
    pub accent: f32,
    pub votes: [f32; VOTERS.len()],
}

impl Weights {
    pub const FITTED: Self = Self {
        beats: [
            0.81, -0.13, -10.00, 1.71, 1.41, 1.40, -1.12, -0.96, 2.46, 2.80, 1.92, 0.24, 0.24, -0.03, 0.06,
        ],
        accent: 0.20,
        votes: [0.41, 0.26],
    };
}

pub fn accent(cues: &BarCues) -> f32 {
    weigh(cues, &BAR_CUES.map(|(_, sign)| sign))
}

pub fn weigh<const N: usize>(values: &[f32; N], weights: &[f32; N]) -> f32 {
    values.iter().zip(weights).map(|(value, weight)| value * weight).sum()
}
