//! Each shot of a timeline against the beats of its music.

use beatreel_core::beats::Grid;
use beatreel_core::time::Seconds;
use beatreel_core::warning::{Warning, WarningCode};
use timeline::Timeline;

use crate::outcome::ShotTiming;

/// A cut further than this from a beat is seen to be off it, and a shot shorter than that only flickers.
const OFF_BEAT: f64 = 0.06;
const VERY_SHORT: f64 = 0.2;
const MOST_WARNINGS: usize = 20;

/// `grid` is timed from the start of the song.
pub(super) fn of_shots(timeline: &Timeline, grid: Option<&Grid>) -> Vec<ShotTiming> {
    let start = timeline.music.as_ref().map_or(0.0, |music| music.start.0);
    let beats = grid.map_or(&[][..], |grid| &grid.beats);
    let distance = |at: Seconds| {
        let after = beats.partition_point(|beat| beat.time < start + at.0);
        let near = beats[after.saturating_sub(1)..].iter().take(2).map(|beat| start + at.0 - beat.time);
        near.min_by(|a, b| a.abs().total_cmp(&b.abs()))
    };
    let timings = timeline.spans().enumerate().map(|(index, (shot, frames))| ShotTiming {
        at: shot.at,
        length: timeline.canvas.time_of(frames.end - frames.start),
        source: shot.content.name(),
        milliseconds_late: distance(shot.at).filter(|_| index > 0).map(|off| (off * 1000.0).round() as i64),
        note: shot.note.clone(),
    });
    timings.collect()
}

pub(super) fn warnings(timings: &[ShotTiming]) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for (number, ShotTiming { length, milliseconds_late, .. }) in (1..).zip(timings) {
        if let Some(off) = milliseconds_late.filter(|off| off.abs() as f64 > 1000.0 * OFF_BEAT) {
            let side = if off < 0 { "early" } else { "late" };
            let message = format!("shot {number} is off the beat: {} ms {side}", off.abs());
            warnings.push(Warning::new(WarningCode::OffBeat, message));
        }
        if length.0 < VERY_SHORT {
            warnings.push(Warning::new(
                WarningCode::ShortShot,
                format!("shot {number} is very short: {:.2} s", length.0),
            ));
        }
    }
    let more = warnings.split_off(MOST_WARNINGS.min(warnings.len()));
    let message = format!("{} more shots are off the beat or very short", more.len());
    warnings.extend(more.first().map(|first| Warning::new(first.code(), message)));
    warnings
}
