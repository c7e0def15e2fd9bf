//! Each shot of a timeline against the beats of its music.

use beatreel_core::beats::Grid;
use beatreel_core::time::Seconds;
use timeline::Timeline;

/// A cut further than this from a beat is seen to be off it, and a shot shorter than that only flickers.
const OFF_BEAT: f64 = 0.06;
const VERY_SHORT: f64 = 0.2;
const MOST_WARNINGS: usize = 20;

pub(crate) struct ShotTable {
    pub lines: Vec<String>,
    pub warnings: Vec<String>,
}

/// `grid` is timed from the start of the song.
pub(crate) fn tabulate(timeline: &Timeline, grid: Option<&Grid>) -> ShotTable {
    let start = timeline.music.as_ref().map_or(0.0, |music| music.start.0);
    let beats = grid.map_or(&[][..], |grid| &grid.beats);
    let distance = |at: Seconds| {
        let after = beats.partition_point(|beat| beat.time < start + at.0);
        let near = beats[after.saturating_sub(1)..].iter().take(2).map(|beat| start + at.0 - beat.time);
        near.min_by(|a, b| a.abs().total_cmp(&b.abs()))
    };
    let width =
        timeline.shots.iter().map(|shot| shot.content.name().chars().count()).max().unwrap_or(0).clamp(6, 40);
    let row = |cells: [&str; 6]| {
        let [number, time, length, source, beat, note] = cells;
        format!("{number:>4} {time:>9} {length:>7}  {source:<width$}  {beat:>9}  {note}")
            .trim_end()
            .to_owned()
    };
    let mut table = ShotTable {
        lines: vec![row(["shot", "time", "length", "source", "from beat", "note"])],
        warnings: Vec::new(),
    };
    for (number, (shot, frames)) in (1..).zip(timeline.spans()) {
        let length = timeline.canvas.time_of(frames.end - frames.start).0;
        let off = distance(shot.at).filter(|_| number > 1).map(|off| (off * 1000.0).round() as i64);
        let (time, shown) =
            (format!("{:.3}", shot.at.0), off.map_or("-".into(), |off| format!("{off:+} ms")));
        let note = shot.note.as_deref().unwrap_or_default();
        table.lines.push(row([
            &number.to_string(),
            &time,
            &format!("{length:.2}"),
            &shot.content.name(),
            &shown,
            note,
        ]));
        if let Some(off) = off.filter(|off| off.abs() as f64 > 1000.0 * OFF_BEAT) {
            let side = if off < 0 { "early" } else { "late" };
            table.warnings.push(format!("shot {number} is off the beat: {} ms {side}", off.abs()));
        }
        if length < VERY_SHORT {
            table.warnings.push(format!("shot {number} is very short: {length:.2} s"));
        }
    }
    let more = table.warnings.split_off(MOST_WARNINGS.min(table.warnings.len())).len();
    table.warnings.extend((more > 0).then(|| format!("{more} more shots are off the beat or very short")));
    table
}
