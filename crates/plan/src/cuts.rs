//! Fits the wanted cuts and the end card into the length of the reel.

use beatreel_core::beats::Beat;
use beatreel_core::time::Seconds;

use super::pace::Cut;

/// The end card starts on the beat nearest to this long before the end.
const CARD_LENGTH: Seconds = Seconds(2.0);
/// A designed card has more to say, so it takes this share of a reel, up to so many seconds.
const DESIGNED_CARD: (f64, f64) = (0.2, 3.0);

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
    pub fn card_start(self, beats: &[Beat], is_designed: bool) -> Seconds {
        let longer = Seconds((DESIGNED_CARD.0 * self.duration.0).clamp(CARD_LENGTH.0, DESIGNED_CARD.1));
        let ideal = (self.duration - if is_designed { longer } else { CARD_LENGTH })
            .max(Seconds(self.duration.0 / 2.0).min(CARD_LENGTH - Seconds(1.0)));
        let distance = |at: &Seconds| (*at - ideal).0.abs();
        let usable = beats
            .iter()
            .map(|beat| Seconds(beat.time))
            .filter(|&at| self.allows(Seconds::ZERO, at, self.duration));
        let nearest = usable.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.filter(|at| distance(at) <= CARD_LENGTH.0).unwrap_or(ideal.rounded())
    }

    /// When each photo starts: at 0, and then at each of `wanted` that leaves no shot too short.
    pub fn photo_starts(self, wanted: impl Iterator<Item = Cut>, end: Seconds) -> Vec<Seconds> {
        let mut starts = vec![Seconds::ZERO];
        for Cut { at, is_drop } in wanted {
            if is_drop
                && starts.len() > 1
                && !self.allows(starts[starts.len() - 1], at, end)
                && self.allows(Seconds::ZERO, at, end)
            {
                starts.pop();
            }
            if self.allows(starts[starts.len() - 1], at, end) {
                starts.push(at);
            }
        }
        starts
    }
}
