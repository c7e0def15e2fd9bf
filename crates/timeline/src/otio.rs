//! Writes a timeline as OpenTimelineIO, for editors such as Resolve and Kdenlive.

use std::path::Path;

use beatreel_core::beats::Beat;
use beatreel_core::time::Seconds;
use serde_json::{Value, json};

use super::{Content, FrameIndex, Timeline};

impl Timeline {
    /// `beats` are timed from the start of the reel. The format has no framing, moves or text, so a
    /// card becomes a gap, and each item keeps its shot in its metadata.
    #[doc(hidden)]
    pub fn to_otio(&self, beats: &[Beat]) -> String {
        let shots = self.spans().map(|(shot, frames)| {
            let length = frames.end - frames.start;
            let mut item = match &shot.content {
                Content::Photo(photo) => self.clip(&photo.source, Seconds::ZERO, length),
                Content::Video(clip) => self.clip(&clip.source, clip.from, length),
                _ => self.gap(length),
            };
            item["metadata"] = json!({ "beatreel": shot });
            item
        });
        let mut tracks = vec![track("Shots", "Video", shots.collect())];
        tracks.extend(self.music.iter().map(|music| {
            track("Music", "Audio", vec![self.clip(&music.source, music.start, self.frames())])
        }));
        if self.clips().any(|(_, clip)| clip.volume > 0.0) {
            let sounds = self.spans().map(|(shot, frames)| match &shot.content {
                Content::Video(clip) if clip.volume > 0.0 => {
                    self.clip(&clip.source, clip.from, frames.end - frames.start)
                }
                _ => self.gap(frames.end - frames.start),
            });
            tracks.push(track("Clip sound", "Audio", sounds.collect()));
        }
        let marker = |beat: &Beat| {
            json!({
                "OTIO_SCHEMA": "Marker.2",
                "name": if beat.place == 1 { "downbeat".into() } else { format!("beat {}", beat.place) },
                "color": if beat.place == 1 { "RED" } else { "BLUE" },
                "marked_range": self.range(self.canvas.frame_at(Seconds(beat.time)) as f64, 0),
            })
        };
        let markers: Vec<Value> = beats.iter().map(marker).collect();
        let timeline = json!({
            "OTIO_SCHEMA": "Timeline.1",
            "name": "beatreel",
            "global_start_time": self.time(0.0),
            "metadata": { "beatreel": { "canvas": self.canvas } },
            "tracks": { "OTIO_SCHEMA": "Stack.1", "name": "tracks", "markers": markers, "children": tracks },
        });
        serde_json::to_string_pretty(&timeline).expect("it is plain data") + "\n"
    }

    fn rate(&self) -> f64 {
        let (frames, seconds) = self.canvas.rate();
        f64::from(frames) / f64::from(seconds)
    }

    fn time(&self, frames: f64) -> Value {
        json!({ "OTIO_SCHEMA": "RationalTime.1", "rate": self.rate(), "value": frames })
    }

    fn range(&self, start: f64, length: FrameIndex) -> Value {
        json!({ "OTIO_SCHEMA": "TimeRange.1", "start_time": self.time(start), "duration": self.time(length as f64) })
    }

    fn gap(&self, length: FrameIndex) -> Value {
        json!({ "OTIO_SCHEMA": "Gap.1", "name": "", "source_range": self.range(0.0, length) })
    }

    fn clip(&self, file: &Path, from: Seconds, length: FrameIndex) -> Value {
        let url = file.canonicalize().ok().and_then(|file| url::Url::from_file_path(file).ok());
        json!({
            "OTIO_SCHEMA": "Clip.1",
            "name": file.file_name().unwrap_or_default().to_string_lossy(),
            "source_range": self.range((from.0 * self.rate() * 1000.0).round() / 1000.0, length),
            "media_reference": { "OTIO_SCHEMA": "ExternalReference.1", "target_url": url },
        })
    }
}

fn track(name: &str, kind: &str, children: Vec<Value>) -> Value {
    json!({ "OTIO_SCHEMA": "Track.1", "name": name, "kind": kind, "children": children })
}
