//! Adds transitions, pulses and the watermark to a timeline whose shots are set.

use beatreel_core::beats::Beat;
use beatreel_core::time::Seconds;
use beatreel_core::transition::Transition;
use timeline::{Content, Overlay, OverlayContent, Pulse, Timeline};

use super::PlanOptions;

/// The strength of a pulse that is not on a downbeat.
const OFF_DOWNBEAT: f64 = 0.5;

/// `beats` are timed from the start of the reel.
pub(super) fn add(timeline: &mut Timeline, beats: &[Beat], options: &PlanOptions) {
    (timeline.background, timeline.intensity) = (options.background, options.intensity);

    // The plan lists only the transitions that will show.
    let crossings = timeline.crossings();
    let hidden = timeline.shots.iter_mut().zip(crossings).filter(|(_, crossing)| crossing.half == 0);
    hidden.for_each(|(shot, _)| shot.transition = Transition::Cut);

    let card = timeline.shots.last().and_then(|shot| match &shot.content {
        Content::Card(card) => Some((shot.at, card.logo.is_some())),
        _ => None,
    });
    if options.pulse {
        let photos = 0.0..card.map_or(timeline.duration, |(at, _)| at).0;
        let struck = beats.iter().filter(|beat| photos.contains(&beat.time));
        let pulse =
            |beat: &Beat| Pulse::new(Seconds(beat.time), if beat.place == 1 { 1.0 } else { OFF_DOWNBEAT });
        timeline.pulses = struck.map(pulse).collect();
    }
    if let Some(file) = &options.watermark {
        // One logo at a time is enough.
        let until = card.filter(|(_, has_logo)| *has_logo).map(|(at, _)| at);
        timeline.overlays.push(Overlay::new(OverlayContent::Watermark(file.clone())).ending(until));
    }
}
