//! The options that `make`, `plan` and `batch` share.

mod card;
mod delivery;
mod links;
mod music;
mod picture;
mod words;

use std::path::{Path, PathBuf};

use beatreel_core::error::Result;
use beatreel_core::style::Font;

use self::card::CardArgs;
pub(super) use self::delivery::{EncodingArgs, TargetArgs};
pub(super) use self::links::DownloadArgs;
use self::links::LinkArgs;
pub(super) use self::music::BeatArgs;
use self::music::{ClipArgs, CutArgs, MusicArgs};
pub(super) use self::picture::CanvasArgs;
use self::picture::{MovementArgs, PictureArgs};
pub(super) use self::words::{LookArgs, WordArgs};
use super::console::Console;
use super::values::not_blank;
use crate::interrupt::Interrupt;
use crate::source::SongName;
use crate::{Canvas, Plan, PlanOptions, reel};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("music").args(["audio", "song"]).required(true))]
pub(super) struct ReelArgs {
    /// Photos, videos, folders, and links to them or to a product's page, in the order to show them
    #[arg(required = true)]
    media: Vec<PathBuf>,
    #[command(flatten)]
    plan: PlanArgs,
}

impl ReelArgs {
    /// The inputs as they were typed.
    pub fn files(&self) -> Vec<PathBuf> {
        self.media.iter().chain(&self.plan.audio).cloned().chain(self.plan.option_files()).collect()
    }

    pub fn plan(&self, output: Option<&Path>, console: &Console, interrupt: &Interrupt) -> Result<Plan> {
        let (options, song) = (self.plan.options()?, self.plan.song().expect("a song is required"));
        let finish = self.plan.finisher()?;
        let media: Vec<&Path> = self.media.iter().map(PathBuf::as_path).collect();
        let mut plan = console
            .waiting("gathering", || reel::gather_and_plan(&media, song, output, &options, interrupt))?;
        console.note(&plan.notes);
        finish(&mut plan).map(|()| plan)
    }
}

#[derive(clap::Args)]
pub(super) struct PlanArgs {
    /// The song: a sound or video file, or a link to one or to its page; for `batch`, also a folder
    #[arg(short, long, value_name = "FILE|URL")]
    audio: Option<PathBuf>,
    /// Search for the song with yt-dlp, and take the first result
    #[arg(long, value_name = "NAME", conflicts_with = "audio", allow_hyphen_values = true, value_parser = not_blank)]
    song: Option<String>,
    #[command(flatten)]
    music: MusicArgs,
    #[command(flatten)]
    cuts: CutArgs,
    #[command(flatten)]
    clips: ClipArgs,
    #[command(flatten)]
    beats: BeatArgs,
    #[command(flatten)]
    picture: PictureArgs,
    #[command(flatten)]
    movement: MovementArgs,
    #[command(flatten)]
    card: CardArgs,
    #[command(flatten)]
    words: WordArgs,
    #[command(flatten)]
    look: LookArgs,
    #[command(flatten)]
    links: LinkArgs,
    #[command(flatten)]
    target: TargetArgs,
}

impl PlanArgs {
    pub fn song(&self) -> Option<SongName<'_>> {
        self.audio.as_deref().map(SongName::Named).or(self.song.as_deref().map(SongName::Search))
    }

    /// The files that options name, but for the song.
    pub fn option_files(&self) -> Vec<PathBuf> {
        let (card, mut options) =
            (self.card.card(self.look.pattern()).unwrap_or_default(), PlanOptions::default());
        self.picture.apply(&mut options);
        let font = self.look.pattern().font.and_then(|font| {
            if let Font::File(file) = Font::named(&font) { Some(file.into()) } else { None }
        });
        [self.beats.options().file, options.watermark, card.logo, font]
            .into_iter()
            .flatten()
            .chain(self.words.files())
            .collect()
    }

    pub fn options(&self) -> Result<PlanOptions> {
        let mut options = PlanOptions {
            every: self.cuts.every,
            pace: self.cuts.pace,
            beats: self.beats.options(),
            order: self.clips.order,
            clip_volume: self.clips.clip_volume,
            canvas: self.picture.canvas.over(self.target.canvas(Canvas::default()))?,
            card: self.card.card(self.look.pattern()),
            links: self.links.options(),
            ..PlanOptions::default()
        };
        self.music.apply(&mut options)?;
        self.picture.apply(&mut options);
        self.movement.apply(&mut options);
        options.validate()?;
        self.target.check(options.canvas, options.duration).map(|()| options)
    }

    /// What adds to a plan all that needs no planning.
    pub fn finisher(&self) -> Result<impl Fn(&mut Plan) -> Result<()> + Sync> {
        let words = self.words.read(&self.look)?;
        Ok(move |plan: &mut Plan| {
            words.add_to(plan, None);
            self.target.apply(&mut plan.timeline)
        })
    }
}
