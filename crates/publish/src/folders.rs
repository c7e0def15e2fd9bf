//! The videos that a path stands for, each with whatever `shorts` or `batch` has written of it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use beatreel_core::error::{Error, Result};
use beatreel_core::input;
use beatreel_core::output::folder_of;
use jiff::Timestamp;
use serde_json::Value;
use store::Content;
use timeline::copy::PostCopy;

use crate::Author;
use crate::link::text;

/// Paths are as the author would name them.
#[derive(Default)]
pub(crate) struct Video {
    pub file: PathBuf,
    pub cover: Option<PathBuf>,
    /// By network. The first serves any other.
    pub copy: BTreeMap<String, PostCopy>,
    /// From a calendar.
    pub at: Option<Timestamp>,
    /// What is known of it.
    pub content: Content,
}

impl Author<'_> {
    fn has(&self, file: &Path) -> bool {
        self.locate(file).is_ok_and(|file| file.is_file())
    }

    /// Null, if it is not there.
    fn json(&self, file: &Path) -> Result<Value> {
        let read = || {
            serde_json::from_str(&input::read_text(&self.locate(file)?, file)?)
                .map_err(|error| Error::input(file, format!("is not valid JSON: {error}")))
        };
        if self.has(file) { read() } else { Ok(Value::Null) }
    }

    /// The best first, where that is known.
    pub(crate) fn videos(&self, path: &Path) -> Result<Vec<Video>> {
        let real = self.locate(path)?;
        let videos = if real.is_dir() {
            let listed = self.listed_in(path)?;
            let entries = real.read_dir().map_err(|error| Error::unreadable(path, &error))?.flatten();
            let names = entries
                .map(|entry| entry.file_name())
                .filter(|name| !name.as_encoded_bytes().starts_with(b"."));
            let mut files: Vec<PathBuf> = names
                .map(|name| path.join(name))
                .filter(|file| input::has_extension(file, &["mp4", "mov"]))
                .collect();
            files.sort();
            let mut videos = listed.unwrap_or_else(|| {
                files.into_iter().map(|file| Video { file, ..Video::default() }).collect()
            });
            videos.retain(|video| self.has(&video.file));
            videos
        } else {
            // A list beside it is only a help.
            let listed = self.listed_in(folder_of(path)).ok().flatten().unwrap_or_default();
            let own = listed
                .into_iter()
                .find(|video| video.file.file_name() == path.file_name())
                .unwrap_or_default();
            vec![Video { file: path.into(), at: None, ..own }]
        };
        if videos.is_empty() {
            Err(Error::input(path, "has no videos in it"))
        } else {
            Ok(videos.into_iter().map(|video| self.completed(video)).collect())
        }
    }

    /// Nothing, if it is no folder of `shorts` or `batch`.
    fn listed_in(&self, folder: &Path) -> Result<Option<Vec<Video>>> {
        let [shorts, calendar, report] =
            ["shorts.json", "calendar.json", "report.json"].map(|name| self.json(&folder.join(name)));
        let (shorts, calendar, report) = (shorts?, calendar?, report?);
        let entries = calendar["entries"].as_array().map_or(&[][..], Vec::as_slice);
        let time = |name: &str| {
            let Some(at) = entries.iter().find(|entry| entry["file"] == name).map(|entry| &entry["at"])
            else {
                return Ok(None);
            };
            let unfit = || {
                Error::input(&folder.join("calendar.json"), format!("has the time {at}"))
                    .with_hint("write one such as 2027-03-01T18:00:00+01:00")
            };
            at.as_str().and_then(|at| at.parse().ok()).map(Some).ok_or_else(unfit)
        };
        let video = |name: String, cover: String, copy, content| {
            let file = format!("{name}.mp4");
            Ok(Video {
                at: time(&file)?,
                file: folder.join(file),
                cover: Some(folder.join(cover)),
                copy,
                content,
            })
        };
        let short = |short: &Value| {
            let (name, [hook, kind, reason]) = (
                text(&short["name"]).unwrap_or_default(),
                ["hook", "kind", "reason"].map(|field| text(&short[field])),
            );
            let content =
                Content { hook, kind, reason, score: short["score"].as_f64(), ..Content::default() };
            video(
                name.clone(),
                format!("{name}.jpg"),
                serde_json::from_value(short["copy"].clone()).unwrap_or_default(),
                content,
            )
        };
        let product = |product: &Value| {
            let ([handle, title, caption], mut copy) = (
                ["handle", "product", "caption"].map(|field| text(&product[field]).unwrap_or_default()),
                PostCopy::default(),
            );
            (copy.caption, copy.title) = (if caption.is_empty() { title.clone() } else { caption }, title);
            video(
                handle.clone(),
                format!("covers/{handle}.jpg"),
                [(String::new(), copy)].into(),
                Content::default(),
            )
        };
        let products = report["products"].as_array().filter(|_| report["generator"] == "beatreel");
        let made =
            || products.map(|all| all.iter().filter(|it| it["status"] == "made").map(product).collect());
        shorts["shorts"].as_array().map(|all| all.iter().map(short).collect()).or_else(made).transpose()
    }

    /// With what a timeline of its name says.
    fn completed(&self, mut video: Video) -> Video {
        let timeline = self.json(&video.file.with_extension("json")).unwrap_or_default();
        let hook =
            timeline["overlays"].as_array().into_iter().flatten().find_map(|overlay| text(&overlay["hook"]));
        (video.content.hook, video.content.style) =
            (hook.or(video.content.hook), text(&timeline["look"]["based_on"]));
        Video { cover: video.cover.filter(|cover| self.has(cover)), ..video }
    }
}
