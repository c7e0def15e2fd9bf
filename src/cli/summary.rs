//! What `make`, `plan` and `render` say when they have finished.

use std::path::Path;
use std::time::Instant;

use beatreel_core::error::Result;
use beatreel_core::wording::counted;
use serde::Serialize;

use super::console::Console;
use crate::source::Dropped;
use crate::{Content, Plan, Seconds, Timeline};

#[derive(Serialize)]
struct Summary<'a> {
    output: String,
    bytes: u64,
    width: u32,
    height: u32,
    #[serde(serialize_with = "timeline::whole_if_possible")]
    fps: f64,
    duration: Seconds,
    frames: u64,
    shots: usize,
    music: Option<MusicPart>,
    bpm: Option<f64>,
    elapsed: Seconds,
    warnings: &'a [String],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    dropped: &'a [Dropped],
}

#[derive(Serialize)]
struct MusicPart {
    source: String,
    start: Seconds,
    end: Seconds,
}

/// Reports that `plan` became `output`, a file of `bytes`, by work that `began` then.
pub(super) fn print(console: &Console, plan: &Plan, output: &Path, bytes: u64, began: Instant) -> Result<()> {
    let Timeline { canvas, duration, music, shots, .. } = &plan.timeline;
    let summary = Summary {
        output: output.display().to_string(),
        bytes,
        width: canvas.width,
        height: canvas.height,
        fps: canvas.fps,
        duration: *duration,
        frames: plan.timeline.frames(),
        shots: shots.len(),
        music: music.as_ref().map(|music| MusicPart {
            source: plan.origins.reword(&music.source.to_string_lossy()),
            start: music.start,
            end: (music.start + *duration).rounded(),
        }),
        bpm: plan.bpm.map(|bpm| (bpm * 10.0).round() / 10.0),
        elapsed: Seconds(began.elapsed().as_secs_f64()).rounded(),
        warnings: &plan.warnings,
        dropped: &plan.dropped,
    };
    console.summary(&summary, &summary.lines())
}

impl Summary<'_> {
    fn lines(&self) -> [String; 4] {
        let Self { output, width, height, fps, .. } = self;
        let size = beatreel_core::wording::size_in_words(self.bytes);
        let tempo = self.bpm.map(|bpm| format!(", {bpm:.0} BPM")).unwrap_or_default();
        let music = self
            .music
            .as_ref()
            .map(|MusicPart { source, start, end }| format!("{source}, {start} to {end}{tempo}"));
        [
            format!("wrote  {output}, {size}"),
            format!("music  {}", music.unwrap_or("none".into())),
            format!(
                "video  {} in {:.1} s, {width}x{height} at {fps} fps",
                counted(self.shots, "shot"),
                self.duration.0
            ),
            format!("took   {:.1} s", self.elapsed.0),
        ]
    }
}

/// A line for each shot.
pub(super) fn shot_list(timeline: &Timeline) -> impl Iterator<Item = String> {
    (1..).zip(&timeline.shots).map(|(number, shot): (usize, _)| {
        let name = match &shot.content {
            Content::Card(_) => "card".into(),
            Content::Photo(photo) => photo.source.display().to_string(),
            Content::Video(clip) => format!("{} from {}", clip.source.display(), clip.from),
            other => other.name(),
        };
        let note = shot.note.as_ref().map(|note| format!(": {note}")).unwrap_or_default();
        format!("shot {number:<3} {:8.3}  {name}, {}{note}", shot.at.0, shot.content.manner())
    })
}
