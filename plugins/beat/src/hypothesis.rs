//! The ways in which one passage could be heard.

use beatreel_core::series::quantile;

use crate::attack::Attacks;
use crate::curve::peak;
use crate::passage::Passage;
use crate::path::{self, Leash};
use crate::spectra::FRAME_RATE;
use crate::tempo::Repetition;
use crate::weights::{BarCues, BeatEvidence};
use crate::{evidence, metronome};

/// How many of the strongest periods are tried.
const PERIODS_TRIED: usize = 4;
/// A tempo that drifts far repeats at no one period, so it is looked for around these: 140 and 100 BPM.
const DRIFTING_PERIODS: [f32; 2] = [43.0, 60.0];
/// A chain with fewer beats that sound is no pulse.
const FEWEST_HITS: usize = 3;
/// A beat sounds if its onset is at least this, and rises by more than a steady tone's ripple.
const WEAKEST_ONSET: f32 = 0.7;
const WEAKEST_RISE: f32 = 0.5;

/// A beat, before it has a place in a bar.
#[derive(Clone, Copy, Debug)]
pub struct Tick {
    pub time: f64,
    /// Whether anything starts here. If not, the pulse is only being carried on.
    pub sounds: bool,
    pub confidence: f32,
    pub cues: BarCues,
}

/// One tempo and phase.
pub struct Hypothesis {
    pub ticks: Vec<Tick>,
    pub evidence: BeatEvidence,
}

/// The hypotheses of `passage`, which starts `origin` seconds in. With `bpm`, they have that tempo.
pub(crate) fn hypotheses(
    passage: &Passage,
    origin: f64,
    attacks: &Attacks,
    bpm: Option<f64>,
) -> Vec<Hypothesis> {
    let (salience, repetition) = (passage.salience(), Repetition::new(passage));
    let (periods, leash) = match bpm {
        Some(bpm) => (vec![(60.0 * FRAME_RATE / bpm) as f32], Leash::FIXED),
        None => (repetition.periods(), Leash::STEADY),
    };
    let mut chains = Vec::new();
    for &period in periods.iter().take(PERIODS_TRIED) {
        let chain = path::best(&salience, period, leash);
        chains.extend([path::rival(&salience, &chain, period, leash), chain]);
    }
    if bpm.is_none() {
        chains.extend(DRIFTING_PERIODS.map(|period| path::best(&salience, period, Leash::LOOSE)));
    }

    chains.sort();
    chains.dedup_by(|a, b| a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.abs_diff(*b) <= 2));

    let collected = |chain: &[usize]| chain.iter().map(|&frame| salience[frame]).sum::<f32>();
    let clicks = chains.iter().filter_map(|chain| Some((chain.clone(), metronome::accents(passage, chain)?)));
    let clicks = clicks.max_by(|a, b| collected(&a.0).total_cmp(&collected(&b.0)));
    let with_cues = |chain: Vec<usize>| {
        let cues = evidence::for_bars(passage, &chain);
        (chain, cues)
    };
    let chains = clicks.map_or_else(|| chains.into_iter().map(with_cues).collect(), |clicks| vec![clicks]);

    let confidence =
        periods.first().map_or(0.0, |&period| evidence::confidence(passage, &repetition, period));
    let read = |(frames, cues): (Vec<usize>, Vec<BarCues>)| {
        let sounds = |frame| {
            peak(&passage.onsets, frame, 2) > WEAKEST_ONSET && peak(&passage.rises, frame, 2) > WEAKEST_RISE
        };
        if frames.iter().filter(|&&frame| sounds(frame)).count() < FEWEST_HITS {
            return None;
        }
        let tick = |(&frame, cues)| Tick {
            time: attacks.nearest(origin + frame as f64 / FRAME_RATE),
            sounds: sounds(frame),
            confidence,
            cues,
        };
        let ticks = frames.iter().zip(cues).map(tick).collect();
        Some(Hypothesis { ticks, evidence: evidence::for_beats(passage, &frames) })
    };
    chains.into_iter().filter_map(read).collect()
}

/// The typical gap between `ticks`, in seconds.
pub(crate) fn period(ticks: &[Tick]) -> f64 {
    quantile(ticks.windows(2).map(|pair| (pair[1].time - pair[0].time) as f32), 0.5).into()
}
