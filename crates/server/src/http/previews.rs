//! What an editor needs at once, without a job: frames, quick answers, the list of reels, and safe areas.

use axum::Json;
use axum::response::IntoResponse;
use beatreel_core::geometry::Area;
use engine::request::Request;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use strum::VariantNames;
use timeline::Platform;

use super::{Api, Body, Query, Tail};
use crate::problem::{Answer, Problem};
use crate::workspace::{Caller, Reels};

/// These make no video.
const QUICK: [&str; 7] = ["beats", "check", "doctor", "look", "plan", "quote", "sample"];

pub(super) fn declare(api: &mut Api) {
    api.add("GET /frames/{*path}", "frame", "Draw a frame of a timeline, a video or a photo", frame)
        .query::<Frame>()
        .gives_other(200, Some("image/jpeg"));
    api.add("POST /run", "run", "Answer a request that makes no video at once, with its outcome", run)
        .takes::<Request>()
        .gives::<Value>(200);
    let reels = async |caller: Caller, Query(Within { folder })| {
        caller.blocking(move |caller| caller.reels(&folder)).await.map(Json)
    };
    api.add("GET /reels", "reels", "List videos and timelines, the newest first", reels)
        .query::<Within>()
        .gives::<Reels>(200);
    api.add("GET /platforms", "platforms", "List the platforms", platforms).gives::<Platforms>(200);
}

#[derive(Deserialize, JsonSchema)]
struct Frame {
    /// In seconds.
    #[serde(default)]
    at: f64,
    /// The most pixels that its longer side may have.
    side: Option<u32>,
    /// Any text that changes when the file does. With it, a browser may keep the picture.
    version: Option<String>,
}

async fn frame(
    caller: Caller,
    Tail(path): Tail,
    Query(Frame { at, side, version }): Query<Frame>,
) -> Answer<impl IntoResponse> {
    let keeping = if version.is_some() { "private, max-age=3600" } else { "private, no-cache" };
    Ok(([("content-type", "image/jpeg"), ("cache-control", keeping)], caller.frame(&path, at, side).await?))
}

async fn run(caller: Caller, Body(request): Body) -> Answer<Json<Value>> {
    let request = caller.admitted(&request)?;
    if !QUICK.iter().any(|name| request["command"] == *name) && request["dry_run"] != true {
        return Err(Problem::new(
            400,
            format!("only dry runs and these are answered at once: {}", QUICK.join(", ")),
        )
        .about("command")
        .with_hint("send it to /jobs"));
    }
    caller.glance(request).await.map(Json)
}

#[derive(Deserialize, JsonSchema)]
struct Within {
    /// Without it, all of the key's.
    #[serde(default)]
    folder: String,
}

#[derive(Serialize, JsonSchema)]
struct Platforms {
    platforms: Vec<Page>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "PlatformPage")]
struct Page {
    name: &'static str,
    /// What the app's own buttons and captions leave clear.
    safe_area: Area,
}

async fn platforms() -> Json<Platforms> {
    let page =
        |&name: &&'static str| Some(Page { name, safe_area: name.parse::<Platform>().ok()?.safe_area() });
    Json(Platforms { platforms: Platform::VARIANTS.iter().filter_map(page).collect() })
}
