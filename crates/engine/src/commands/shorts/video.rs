//! Makes the files of one short: its timeline, and from that its captions, cover and video.

use std::fs::{self, File};
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use beatreel_core::error::Result;
use beatreel_core::input;
use beatreel_core::motion::Fit;
use beatreel_core::output::Draft;
use beatreel_core::time::Seconds;
use beatreel_core::warning::Warning;
use image::ImageFormat;
use plan::{Plan, Words};
use render::Inputs;
use render::review::picture_file;
use timeline::{Canvas, OverlayContent, Timeline, Transcript};

use super::Shorts;
use super::folder::{Folder, files_of};
use super::recording::Recording;
use crate::outcome::Short;
use crate::planned::Planned;
use crate::request::{Audiogram, Clip};
use crate::{Work, design};

/// The second that the cover shows. The hook has landed by then.
const COVER: Seconds = Seconds(1.0);

pub(super) struct Studio<'a> {
    pub request: &'a Shorts,
    pub canvas: Canvas,
    /// None yet, in the look.
    pub words: Words,
    pub work: &'a Work,
}

/// What every short of a recording is made from.
pub(super) struct Stock {
    file: PathBuf,
    transcript: Arc<Transcript>,
    manner: Manner,
}

#[allow(clippy::large_enum_variant, reason = "there is only ever one")]
enum Manner {
    Seen(Clip),
    Heard(Audiogram),
}

impl Studio<'_> {
    /// Nothing, if there is only a transcript.
    pub fn stock(
        &self,
        recording: &Recording,
        transcript: Transcript,
        folder: &mut Folder,
    ) -> Result<Option<Stock>> {
        let Some(file) = recording.file.as_ref().filter(|_| !folder.shorts().is_empty()) else {
            return Ok(None);
        };
        let manner = match recording.picture {
            Some(facts) => {
                let is_vertical = facts.height > facts.width && self.canvas.height > self.canvas.width;
                Manner::Seen(Clip { fit: is_vertical.then_some(Fit::Blur), ..Clip::default() })
            }
            None => {
                let art = recording.art.as_ref().map(|art| self.kept(art, "art", folder)).transpose()?;
                Manner::Heard(Audiogram { image: self.request.image.clone().or(art), ..Audiogram::default() })
            }
        };
        let name = format!("recording-{}", &recording.content[..6]);
        let file =
            if recording.origins.of(file).is_some() { self.kept(file, &name, folder)? } else { file.clone() };
        Ok(Some(Stock { file, transcript: transcript.into(), manner }))
    }

    /// A copy of `download` in the folder, so that the timelines outlive the cache.
    fn kept(&self, download: &Path, name: &str, folder: &mut Folder) -> Result<PathBuf> {
        let name =
            Path::new(name).with_extension(download.extension().unwrap_or_default()).display().to_string();
        let copy = |file: &Path| {
            let draft = Draft::create(file, true, &[])?;
            let copied = File::open(download)
                .and_then(|from| io::copy(&mut self.work.context.reading(from), &mut draft.file()));
            copied.map_err(|error| draft.failed(&error)).and_then(|_| draft.commit().map(drop))
        };
        if folder.lacks(&name) {
            folder.make(&name, |file| {
                fs::hard_link(download, file).or_else(|_| self.work.context.deferred(|| copy(file)))
            })?;
        }
        Ok(folder.path.join(name))
    }

    /// Makes whichever of its files are missing, as the part `span` of the work.
    pub fn make(
        &self,
        short: &Short,
        stock: &Stock,
        folder: &mut Folder,
        span: Range<f64>,
        warnings: &mut Vec<Warning>,
    ) -> Result<()> {
        let names = files_of(short);
        if !names.iter().any(|name| folder.lacks(name)) {
            return Ok(());
        }
        let ([video, cover, captions, timeline], work) =
            (names, &Work { context: self.work.context.within(span), ..self.work.clone() });
        let mut planned = match folder.lacks(&timeline) {
            true => self.plan(short, stock, work)?,
            false => {
                let file = folder.path.join(&timeline);
                let edited = Timeline::from_json(&input::read_text(&file, &file)?, &folder.path);
                Planned::new(Plan::new(edited.map_err(|error| error.within(file.display()))?))
            }
        };
        let settled = planned.inspected(work)?.0.clone();
        if folder.lacks(&timeline) {
            folder.write(&timeline, settled.to_json(Some(&folder.path))?.as_bytes())?;
        }
        if folder.lacks(&captions) {
            folder.write(&captions, settled.to_srt().as_bytes())?;
        }
        if folder.lacks(&cover) {
            folder.write(&cover, &planned.draw(work, draw_cover)?)?;
        }
        if folder.lacks(&video) {
            let options = self.request.encoding.options(true);
            folder.make(&video, |file| {
                work.context.deferred(|| planned.render(file, &options, work, |_, _| {})).map(drop)
            })?;
        }
        planned.plan.warnings.retain(|warning| !warnings.contains(warning));
        warnings.extend(planned.plan.warnings);
        Ok(())
    }

    fn plan(
        &self,
        short: &Short,
        Stock { file, transcript, manner }: &Stock,
        work: &Work,
    ) -> Result<Planned> {
        let words = Words {
            hook: Some(short.hook.clone()).filter(|hook| !hook.trim().is_empty()),
            captions: Some((file.clone(), transcript.clone())),
            has_progress_bar: matches!(manner, Manner::Heard(_)),
            ..self.words.clone()
        };
        let (audio_track, target) = (self.request.tracks.audio_track, &self.request.target);
        let (start, end, canvas) = (short.start, Some(short.end), self.canvas);
        let passage =
            plan::Passage { file, start, end, audio_track, canvas, platform: target.platform, words: &words };
        let mut plan = match manner {
            Manner::Seen(clip) => clip.plan(&passage, &work.context),
            // Its title stays, and so does for the hook.
            Manner::Heard(audiogram) => Audiogram { title: words.hook.clone(), ..audiogram.clone() }.plan(
                &plan::Passage { words: &Words { hook: None, ..words.clone() }, ..passage },
                &work.context,
            ),
        }?;
        design::take_logo_colour(&mut plan.timeline, &words);
        target.apply(&mut plan.timeline).map(|()| Planned::new(plan))
    }
}

fn draw_cover(timeline: &Timeline, inputs: &Inputs) -> Result<Vec<u8>> {
    let mut bare = timeline.clone();
    bare.overlays.retain(|overlay| {
        !matches!(overlay.content, OverlayContent::Captions(_) | OverlayContent::ProgressBar(_))
    });
    picture_file::encode(&render::still(&bare, inputs, COVER, u32::MAX)?, ImageFormat::Jpeg)
}
