//! Gathers the files that an edit plan is for, and holds the plan against them.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use beatreel_core::error::{Error, Result};
use beatreel_core::time::Seconds;
use timeline::{Canvas, Clip, EditPlan};

use crate::download::{Downloader, LinkOptions};
use crate::interrupt::Interrupt;
use crate::plan::{self, BeatOptions, Plan};
use crate::source::{self, Gathered, SongName};
use crate::video::Facts;
use crate::{reel, sound};

/// The video and the song of an edit plan, as far as they were given.
pub(crate) struct Materials {
    pub video: Option<(PathBuf, Facts)>,
    audio: Option<PathBuf>,
    gathered: Gathered,
}

impl Materials {
    pub fn gather(
        video: Option<&Path>,
        audio: Option<&Path>,
        links: &LinkOptions,
        interrupt: &Interrupt,
    ) -> Result<Self> {
        let (began, downloader, mut gathered) =
            (SystemTime::now(), Downloader::new(links, interrupt), Gathered::default());
        let video = video.map(|video| source::video(video, &downloader, &mut gathered)).transpose()?;
        let audio = audio
            .map(|audio| source::song(SongName::Named(audio), &downloader, &mut gathered))
            .transpose()?;
        downloader.tidy(began);
        let video = video.map(|video| Facts::of(&video).map(|facts| (video, facts))).transpose();
        Ok(Self { video: video.map_err(|error| gathered.origins.explain(error))?, audio, gathered })
    }

    /// What `plan` asks for that the files do not have.
    pub fn shortfalls(&self, plan: &EditPlan) -> Vec<Error> {
        let mut problems = Vec::new();
        if let Some((audio, start)) = self.audio.as_ref().zip(plan.audio_start) {
            let end = sound::ends_before(audio, start + plan.audio_duration.unwrap_or(Seconds(0.1)));
            problems.extend(end.map_or_else(Some, |end| plan.beyond_audio(audio, end?)));
        }
        if let Some((video, Facts { length: Some(length), .. })) = &self.video {
            problems.extend(plan.beyond_video(video, Seconds(*length)));
        }
        problems.into_iter().map(|problem| self.gathered.origins.explain(problem)).collect()
    }

    /// For a plan without problems, and with both files. `clip` makes the pattern of a shot, and with
    /// `snap` the cuts move to the beats.
    pub fn plan(
        self,
        plan: &EditPlan,
        clip: impl FnOnce(PathBuf) -> Clip,
        canvas: Canvas,
        snap: Option<&BeatOptions>,
    ) -> Result<Plan> {
        let ((video, facts), audio) = self.video.zip(self.audio).expect("both were asked for");
        let heard = snap
            .map(|beats| reel::hear(&audio, plan.audio_start.zip(plan.audio_duration), beats))
            .transpose()?;
        let grid = heard.map(|heard| heard.analysis.grid).filter(|grid| grid.has_pulse());
        let length = Seconds(facts.length.unwrap_or(f64::INFINITY));
        let timeline = plan::edit::timeline(plan, &clip(video), length, &audio, grid.as_ref(), canvas);
        let no_beat = (snap.is_some() && grid.is_none())
            .then(|| "no beat was found, so --snap leaves the cuts as they are".into());
        let Gathered { origins, notes, .. } = self.gathered;
        Ok(Plan {
            bpm: grid.and_then(|grid| grid.bpm()),
            warnings: Vec::from_iter(no_beat),
            origins,
            notes,
            ..Plan::new(timeline, Vec::new())
        })
    }
}
