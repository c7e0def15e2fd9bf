//! What speaks for a chain of beats being the one that a listener would tap, and for its bar lines.

use beatreel_core::series::{around, mean, quantile};

use crate::curve::{between, likeness, peak, standardise};
use crate::opinion;
use crate::passage::Passage;
use crate::spectra::FRAME_RATE;
use crate::tempo::Repetition;
use crate::weights::{BarCues, BeatEvidence};

/// The tempo that is measured from. The weights decide which one is liked best.
const MIDDLING_BPM: f32 = 115.0;

/// Frames by which an onset may miss its beat.
const SLACK: usize = 3;

/// The typical gap between `frames`.
pub(crate) fn period(frames: &[usize]) -> f32 {
    let gaps = || frames.windows(2).map(|pair| (pair[1] - pair[0]) as f32);
    let median = quantile(gaps(), 0.5);
    mean(gaps().filter(|gap| (gap - median).abs() <= 0.05 * median + 1.0))
}

/// In the order of [`BEAT_EVIDENCE`](crate::weights::BEAT_EVIDENCE).
pub(crate) fn for_beats(passage: &Passage, frames: &[usize], clarity: f32) -> BeatEvidence {
    let period = period(frames);
    let octaves = (60.0 * FRAME_RATE as f32 / period / MIDDLING_BPM).log2();
    let on = |curve: &[f32]| -> Vec<f32> { frames.iter().map(|&frame| peak(curve, frame, SLACK)).collect() };
    let off =
        |curve: &[f32], share: f32| {
            mean(frames.windows(2).map(|pair| {
                peak(curve, pair[0] + ((pair[1] - pair[0]) as f32 * share).round() as usize, SLACK)
            }))
        };

    let mut onsets = on(&passage.onsets);
    onsets.sort_by(f32::total_cmp);
    let [bass, middle, treble] = [&passage.bass, &passage.middle, &passage.treble].map(|curve| on(curve));
    let brightness: Vec<f32> =
        (0..frames.len()).map(|beat| middle[beat] + treble[beat] - 2.0 * bass[beat]).collect();
    let brightness = standardise(&brightness, 0.3);
    let repeats = repeats(passage, frames);
    let alternation = likeness(&brightness, 2) - likeness(&brightness, 1);
    // A slow chain with the same drum on every beat is most often just the snare of a faster one.
    let backbeat_only = (-0.5 - octaves).max(0.0) * (1.0 - alternation).clamp(0.0, 1.0);
    let [phase, tempo] = opinion::of_chain(passage.beliefs, frames);
    let strength = mean(onsets.iter().copied());
    [
        octaves,
        octaves * octaves,
        backbeat_only,
        strength,
        mean(onsets[..onsets.len().div_ceil(3)].iter().copied()),
        mean(middle.iter().chain(&treble).copied()),
        off(&passage.bass, 0.5),
        off(&passage.onsets, 1.0 / 3.0).min(off(&passage.onsets, 2.0 / 3.0)),
        mean(repeats[..4].iter().copied()),
        repeats[2..].iter().copied().fold(0.0, f32::max),
        alternation,
        phase,
        tempo,
        mean(on(&passage.beats)),
        clarity,
    ]
}

/// How well the instruments repeat after 1, 2, 3, 4, 6 and 8 beats. Time is counted along the chain, so a
/// tempo that drifts does no harm.
fn repeats(passage: &Passage, frames: &[usize]) -> [f32; 6] {
    const STEPS_A_BEAT: usize = 24;
    let mut pattern = Vec::new();
    for pair in frames.windows(2) {
        for step in 0..STEPS_A_BEAT {
            let at = pair[0] as f32 + ((pair[1] - pair[0]) * step) as f32 / STEPS_A_BEAT as f32;
            pattern.extend(passage.groups.iter().map(|group| between(group, at)));
        }
    }
    let whole = likeness(&pattern, 0) + f32::MIN_POSITIVE;
    [1, 2, 3, 4, 6, 8].map(|beats| likeness(&pattern, beats * STEPS_A_BEAT * passage.groups.len()) / whole)
}

/// For each beat, in the order of [`BAR_CUES`](crate::weights::BAR_CUES). Zero is average.
pub(crate) fn for_bars(passage: &Passage, frames: &[usize]) -> Vec<BarCues> {
    let period = period(frames) as usize;
    let cue = |noise: f32, measure: &dyn Fn(usize) -> Option<f32>| {
        let measured: Vec<Option<f32>> = frames.iter().map(|&frame| measure(frame)).collect();
        let usual = mean(measured.iter().flatten().copied());
        standardise(&measured.iter().map(|value| value.unwrap_or(usual)).collect::<Vec<_>>(), noise)
    };
    // Unlike its peak, the whole of an onset does not depend on where the frames happen to fall.
    let hit = |curve: &[f32], frame| {
        (frame >= SLACK)
            .then(|| around(curve, frame, SLACK).iter().map(|root| root * root).sum::<f32>().sqrt())
    };
    // Drums alone have no harmony, and what seems to change in it is chance.
    let tonality = (passage.sustain / 0.2).clamp(0.0, 1.0);
    let tonal = |cue: Vec<f32>| cue.iter().map(|value| value * tonality).collect();
    let cues = [
        tonal(cue(0.02, &|frame| passage.note_change(frame, period))),
        tonal(cue(0.01, &|frame| passage.chord_change(frame, 2 * period))),
        cue(0.2, &|frame| hit(&passage.bass, frame)),
        cue(0.2, &|frame| hit(&passage.treble, frame)),
        tonal(cue(0.001, &|frame| Some(mean(passage.notes_between(frame, frame + period))))),
    ];
    (0..frames.len()).map(|beat| cues.each_ref().map(|cue| cue[beat])).collect()
}

/// How sure it is that there is a beat at all, from 0 to 1. Music shows it by a pulse or by held
/// notes, where speech and noise have neither.
pub(crate) fn confidence(passage: &Passage, repetition: &Repetition, period: f32) -> f32 {
    /// The pulse that chance gives to a second of noise. It falls with the root of the length.
    const CHANCE: f32 = 0.2;
    /// The score at which music and speech are equally likely.
    const EVEN_ODDS: f32 = 0.25;
    let seconds = passage.onsets.len() as f32 / FRAME_RATE as f32;
    let score =
        (3.0 * (repetition.pulse(period) - CHANCE / seconds.sqrt()) + 0.6 * passage.sustain).max(0.0).powi(2);
    score / (score + EVEN_ODDS * EVEN_ODDS)
}
