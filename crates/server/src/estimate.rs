//! How much work a request is, and from that and past jobs, how long it will take.

use beatreel_core::fence::Fence;
use beatreel_core::input;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;
use store::{Past, Weight};

/// So many past jobs, those nearest in size, make an estimate.
const NEAREST: usize = 5;
/// A unit of video is a second of so many pixels.
const PIXELS_A_SECOND: f64 = 1080.0 * 1920.0 * 25.0;
/// In seconds: what every job takes, however small.
const START: f64 = 0.15;

pub(crate) struct Workload {
    pub weight: Weight,
    pub kind: String,
    pub units: f64,
    /// Seconds and bytes for a unit, as two cores take them.
    usual: (f64, Option<f64>),
}

/// What a request should cost.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Estimate {
    /// Of work, without the wait in the queue.
    seconds: f64,
    /// The size of its file, if it writes one.
    bytes: Option<u64>,
    /// How many past jobs of this machine it rests on. With none, it is a rough guess.
    jobs: usize,
}

impl Workload {
    /// Of a `request` in its plain form. Nothing is decoded, so a recording counts by its size.
    pub fn of(request: &Value, fence: &Fence) -> Self {
        let text = |name: &str| request[name].as_str().unwrap_or_default();
        let file = |name: &str| fence.inside(text(name).as_ref()).ok().filter(|file| file.is_file());
        let megabytes = |name: &str| {
            file(name).and_then(|file| file.metadata().ok()).map_or(20.0, |it| it.len() as f64 / 1e6)
        };
        let stored = || serde_json::from_slice(&input::read_whole(&file("file")?, 2).ok()?).ok();
        let is_preview = text("quality") == "draft" || request["dry_run"] == true;
        let (weight, units, usual) = match text("command") {
            "make" => (Weight::Usual, video_units(request, &Value::Null), (0.3, Some(4e5))),
            "render" => {
                (Weight::Usual, video_units(request, &stored().unwrap_or_default()), (0.3, Some(4e5)))
            }
            "clip" | "audiogram" => (Weight::Usual, video_units(request, &Value::Null), (0.7, Some(4e5))),
            "batch" => {
                let products =
                    request["limit"].as_f64().unwrap_or(1.0 + megabytes("catalogue") * 1e4).min(1e5);
                (Weight::Long, products * video_units(request, &Value::Null), (0.25, None))
            }
            "shorts" => (
                Weight::Long,
                megabytes("source") + 20.0 * request["count"].as_f64().unwrap_or(5.0),
                (1.0, None),
            ),
            "transcribe" => (Weight::Long, megabytes("recording"), (2.0, None)),
            "models" => (Weight::Usual, 1.0, (1.0, None)),
            _ => (Weight::Preview, 1.0, (1.0, None)),
        };
        let manner = [text("command"), text("quality"), if request["dry_run"] == true { "dry" } else { "" }];
        Self {
            weight: if is_preview && weight == Weight::Usual { Weight::Preview } else { weight },
            kind: manner.join(" ").trim().into(),
            units: units.max(1e-6),
            usual,
        }
    }

    pub fn estimate(&self, past: &[Past]) -> Estimate {
        let mut nearest: Vec<&Past> = past.iter().collect();
        let distance = |job: &Past| (job.units / self.units).ln().abs();
        nearest.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        let least = nearest.first().map_or(0.0, |job| distance(job));
        nearest.retain(|job| distance(job) <= least + 1.0);
        nearest.truncate(NEAREST);
        let median = |cost: fn(&Past) -> Option<f64>| {
            let mut rates: Vec<f64> = nearest.iter().filter_map(|job| Some(cost(job)? / job.units)).collect();
            rates.sort_by(f64::total_cmp);
            rates.get(rates.len() / 2).copied()
        };
        let seconds =
            START + self.units * median(|job| Some((job.seconds - START).max(0.0))).unwrap_or(self.usual.0);
        let bytes = median(|job| job.bytes).or(self.usual.1).map(|rate| (rate * self.units) as u64);
        Estimate { seconds: (seconds * 10.0).ceil() / 10.0, bytes, jobs: nearest.len() }
    }
}

fn video_units(request: &Value, timeline: &Value) -> f64 {
    let part = request["end"].as_f64().map(|end| end - request["start"].as_f64().unwrap_or(0.0));
    let seconds = timeline["duration"].as_f64().or(request["duration"].as_f64()).or(part).unwrap_or(15.0);
    let typed = request["size"]
        .as_str()
        .map(|size| size.split('x').filter_map(|side| side.parse::<f64>().ok()).product());
    let canvas = &timeline["canvas"];
    let pixels = canvas["width"]
        .as_f64()
        .zip(canvas["height"].as_f64())
        .map(|(width, height)| width * height)
        .or(typed);
    let fps = canvas["fps"].as_f64().or(request["fps"].as_f64()).unwrap_or(25.0);
    // Much of the work does not shrink with the picture.
    (seconds * (0.1 + 0.9 * pixels.unwrap_or(1080.0 * 1920.0) * fps / PIXELS_A_SECOND)).min(1e6)
}
