//! Chooses the beats to cut on.

use beat::grid::Beat;

use crate::timeline::Seconds;

/// The end card starts on the beat nearest to this long before the end.
const CARD_LENGTH: Seconds = Seconds(2.0);

/// The time that a reel has to fill.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub duration: Seconds,
    pub shortest_shot: Seconds,
}

impl Room {
    /// Whether a cut at `at` leaves enough to the shot from `start`, and to the one up to `end`.
    fn allows(self, start: Seconds, at: Seconds, end: Seconds) -> bool {
        (at - start).rounded() >= self.shortest_shot && (end - at).rounded() >= self.shortest_shot
    }

    /// When the end card starts. Where the music has stopped, it does not wait for a far-off beat.
    pub fn card_start(self, beats: &[Beat]) -> Seconds {
        let ideal =
            (self.duration - CARD_LENGTH).max(Seconds(self.duration.0 / 2.0).min(CARD_LENGTH - Seconds(1.0)));
        let distance = |at: &Seconds| (*at - ideal).0.abs();
        let usable = beats
            .iter()
            .map(|beat| Seconds(beat.time))
            .filter(|&at| self.allows(Seconds::ZERO, at, self.duration));
        let nearest = usable.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.filter(|at| distance(at) <= CARD_LENGTH.0).unwrap_or(ideal.rounded())
    }

    /// When each photo starts: at 0, and then at each of `wanted` that leaves no shot too short.
    pub fn photo_starts(self, wanted: impl Iterator<Item = Seconds>, end: Seconds) -> Vec<Seconds> {
        let mut starts = vec![Seconds::ZERO];
        for at in wanted {
            if self.allows(starts[starts.len() - 1], at, end) {
                starts.push(at);
            }
        }
        starts
    }
}

/// Every `every`-th beat, counted so that the first downbeat is one of them.
pub(super) fn steady(beats: &[Beat], every: usize) -> impl Iterator<Item = Seconds> {
    let downbeat = beats.iter().position(|beat| beat.place == 1).unwrap_or(0);
    beats.iter().skip(downbeat % every).step_by(every).map(|beat| Seconds(beat.time))
}

/// Beats from one cut to the next, when the user has not said.
pub(super) fn default_every(bpm: f64) -> usize {
    if bpm.round() > 140.0 { 4 } else { 2 }
}
