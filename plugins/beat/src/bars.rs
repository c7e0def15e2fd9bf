//! Three or four beats to the bar, and where the bars start.

use crate::curve::likeness;
use crate::hypothesis::Tick;
use crate::weights::{BAR_CUES, Weights, weigh};

/// Triple time is rare, so it must fit better than quadruple by this much.
const TRIPLE_HANDICAP: f32 = 0.2;

/// Cues that vary by much less than this say nothing of the metre.
const CHANCE_VARIATION: f32 = 0.1;

/// The cost of a bar that is too short or too long, in the units of a beat's score.
const ODD_BAR: f32 = 40.0;

/// A reason to give one beat a certain place.
pub(crate) struct Hint {
    pub beat: usize,
    pub place: u32,
    /// In the units of a beat's score.
    pub worth: f32,
}

impl Hint {
    /// Where nothing else tells, as with a bare metronome, counting starts at the first beat.
    pub const OPENING: Self = Self { beat: 0, place: 1, worth: 3.0 };
}

/// Each beat's place in its bar, from 1.
pub(crate) fn places(ticks: &[Tick], weights: &Weights, hint: Hint) -> Vec<u32> {
    let metre = metre(ticks);
    // For each beat and place: the best place for the beat before.
    let mut sources: Vec<[usize; 4]> = Vec::with_capacity(ticks.len());
    let mut totals = [0.0f32; 4];
    let best =
        |totals: &[f32; 4]| (0..metre).rev().max_by(|&a, &b| totals[a].total_cmp(&totals[b])).unwrap_or(0);
    for (index, tick) in ticks.iter().enumerate() {
        let (strong, first) = (weigh(&tick.cues, &weights.strong), weigh(&tick.cues, &weights.first));
        let fits = if metre == 3 {
            [2.0 * (strong + first), 0.0, 0.0, 0.0]
        } else {
            [strong + 2.0 * first, -strong, strong - 2.0 * first, -strong]
        };
        let leader = best(&totals);
        let source = [0, 1, 2, 3].map(|place| {
            let in_order = (place + metre - 1) % metre;
            if totals[leader] - ODD_BAR > totals[in_order] { leader } else { in_order }
        });
        totals = [0, 1, 2, 3].map(|place| {
            let hinted = if (index, place as u32 + 1) == (hint.beat, hint.place) { hint.worth } else { 0.0 };
            totals[(place + metre - 1) % metre].max(totals[leader] - ODD_BAR) - totals[leader]
                + fits[place]
                + hinted
        });
        sources.push(source);
    }

    let mut place = best(&totals);
    let mut places: Vec<u32> = sources
        .iter()
        .rev()
        .map(|source| {
            let next = source[place];
            std::mem::replace(&mut place, next) as u32 + 1
        })
        .collect();
    places.reverse();
    places
}

/// 3 if the cues repeat after three and six beats better than after four and eight.
fn metre(ticks: &[Tick]) -> usize {
    const FEWEST_BEATS: usize = 9;
    let cues: Vec<f32> = ticks.iter().flat_map(|tick| tick.cues).collect();
    let after = |beats: usize| likeness(&cues, beats * BAR_CUES.len());
    let lead = (after(3) + after(6) - after(4) - after(8)) / (after(0) + CHANCE_VARIATION);
    if ticks.len() >= FEWEST_BEATS && lead > TRIPLE_HANDICAP { 3 } else { 4 }
}
