//! The options with which `check` and `render` take an edit plan.

use std::path::PathBuf;

use beatreel_core::error::{Error, ErrorKind, Result};
use timeline::{Canvas, Clip, EditPlan};

use super::options::{BeatArgs, CanvasArgs, DownloadArgs, TargetArgs};
use super::values::{gain, one_of};
use crate::edit::Materials;
use crate::interrupt::Interrupt;
use crate::{Fit, Plan, Seconds};

#[derive(clap::Args)]
#[command(next_help_heading = "Edit plans")]
pub(super) struct MaterialArgs {
    /// The video that the plan cuts
    #[arg(long, value_name = "FILE|URL")]
    video: Option<PathBuf>,
    /// The plan's song
    #[arg(short, long, value_name = "FILE|URL")]
    audio: Option<PathBuf>,
    #[command(flatten)]
    downloads: DownloadArgs,
}

impl MaterialArgs {
    pub fn gather(&self, interrupt: &Interrupt) -> Result<Materials> {
        Materials::gather(self.video.as_deref(), self.audio.as_deref(), &self.downloads.options(), interrupt)
    }

    /// A timeline names its own files.
    pub fn refuse_for_timeline(&self) -> Result<()> {
        refuse_for_timeline(self.video.is_some() || self.audio.is_some(), "--video and -a")
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Edit plans")]
pub(super) struct EditArgs {
    /// Move the plan's cuts to the nearest beats
    #[arg(long)]
    snap: bool,
    /// Mix in the video's own sound at this gain [default: 0]
    #[arg(long, value_name = "GAIN", allow_negative_numbers = true, value_parser = gain)]
    clip_volume: Option<f64>,
    /// How the video meets a canvas of another shape [default: auto]
    #[arg(long, value_parser = one_of::<Fit>(), ignore_case = true)]
    fit: Option<Fit>,
    #[command(flatten)]
    canvas: CanvasArgs,
    #[command(flatten)]
    materials: MaterialArgs,
    #[command(flatten)]
    beats: BeatArgs,
}

impl EditArgs {
    pub fn refuse_for_timeline(&self) -> Result<()> {
        let is_given =
            self.snap || self.clip_volume.is_some() || self.fit.is_some() || self.canvas.is_given();
        refuse_for_timeline(
            is_given || self.beats.options() != Default::default(),
            "--snap, --fit, --size and their kin",
        )?;
        self.materials.refuse_for_timeline()
    }

    pub fn plan(&self, plan: &EditPlan, target: &TargetArgs, interrupt: &Interrupt) -> Result<Plan> {
        if self.materials.video.is_none() || self.materials.audio.is_none() {
            return Err(Error::new(ErrorKind::Usage, "an edit plan names no files")
                .with_hint("add --video FILE and -a SONG"));
        }
        let beats = self.beats.options();
        beats.validate()?;
        let materials = self.materials.gather(interrupt)?;
        timeline::refuse(&materials.shortfalls(plan))?;
        let own = materials
            .video
            .as_ref()
            .map(|(_, facts)| Canvas::like(facts.size(), facts.fps))
            .unwrap_or_default();
        let (volume, fit) = (self.clip_volume.unwrap_or(0.0), self.fit.unwrap_or_default());
        let clip = |video| Clip::new(video, Seconds::ZERO).played(volume, fit);
        materials.plan(plan, clip, self.canvas.over(target.canvas(own))?, self.snap.then_some(&beats))
    }
}

fn refuse_for_timeline(is_given: bool, options: &str) -> Result<()> {
    match is_given {
        true => Err(Error::new(ErrorKind::Usage, format!("{options} are for an edit plan"))
            .with_hint("a timeline says all that itself; edit it instead")),
        false => Ok(()),
    }
}
