//! The fitted numbers. `make score-beats` fits them anew and prints them; docs/beats.md says on what.

/// What is measured of a chain of beats.
pub const BEAT_EVIDENCE: [&str; 11] = [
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
];

/// What is measured at each beat.
pub const BAR_CUES: [&str; 5] =
    ["change of notes", "change of chord", "bass hit", "treble hit", "held notes"];

pub type BeatEvidence = [f32; BEAT_EVIDENCE.len()];
pub type BarCues = [f32; BAR_CUES.len()];

#[derive(Clone, Copy, Debug)]
pub struct Weights {
    pub beats: BeatEvidence,
    /// Tells beats 1 and 3 from beats 2 and 4.
    pub strong: BarCues,
    /// Tells beat 1 from beat 3.
    pub first: BarCues,
}

impl Weights {
    pub const FITTED: Self = Self {
        beats: [0.76, -1.49, -10.00, 2.04, 1.41, 1.93, -1.33, -1.56, 4.07, 5.52, 2.04],
        strong: [0.97, 0.69, 0.83, -0.93, 1.18],
        first: [0.61, 0.55, 0.87, -0.32, 0.37],
    };
}

pub fn weigh<const N: usize>(values: &[f32; N], weights: &[f32; N]) -> f32 {
    values.iter().zip(weights).map(|(value, weight)| value * weight).sum()
}
