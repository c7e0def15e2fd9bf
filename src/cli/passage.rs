//! `beatreel clip` and `beatreel audiogram`, which both show a part of a long recording.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Instant, SystemTime};

use beatreel_core::error::Result;

use super::console::Console;
use super::options::{CanvasArgs, DownloadArgs, LookArgs, TargetArgs, WordArgs};
use super::render::VideoArgs;
use super::values::{one_of, words};
use crate::download::Downloader;
use crate::interrupt::Interrupt;
use crate::source::{self, Gathered, SongName};
use crate::words::Passage;
use crate::{Canvas, Fit, Plan, Seconds};

#[derive(clap::Args)]
pub(super) struct ClipArgs {
    /// A video file, or a link to one or to its page
    video: PathBuf,
    /// Remove silences of more than 1.5 s
    #[arg(long)]
    tighten: bool,
    /// How the video meets the canvas; `auto` follows a face or the action
    #[arg(long, value_parser = one_of::<Fit>(), ignore_case = true, default_value_t)]
    fit: Fit,
    #[command(flatten)]
    passage: PassageArgs,
}

#[derive(clap::Args)]
pub(super) struct AudiogramArgs {
    /// A sound or video file, or a link to one or to its page
    audio: PathBuf,
    /// The cover art
    #[arg(long, value_name = "FILE")]
    image: Option<PathBuf>,
    /// Words under the art
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = words)]
    title: Option<String>,
    #[command(flatten)]
    passage: PassageArgs,
}

#[derive(clap::Args)]
struct PassageArgs {
    /// Where to start: 12.5, 90s, 1:30 or 0:01:30 [default: 0]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    start: Option<Seconds>,
    /// Where to end [default: the end]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    end: Option<Seconds>,
    /// How much to take, in place of --end
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, conflicts_with = "end")]
    duration: Option<Seconds>,
    #[command(flatten)]
    canvas: CanvasArgs,
    #[command(flatten)]
    words: WordArgs,
    #[command(flatten)]
    look: LookArgs,
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    downloads: DownloadArgs,
    #[command(flatten)]
    result: VideoArgs,
}

pub(super) fn clip(args: ClipArgs, console: &Console, interrupt: &Interrupt) -> Result<ExitCode> {
    args.passage.run(
        &args.video,
        source::video,
        &|passage| passage.clip(args.fit, args.tighten),
        console,
        interrupt,
    )
}

pub(super) fn audiogram(
    mut args: AudiogramArgs,
    console: &Console,
    interrupt: &Interrupt,
) -> Result<ExitCode> {
    args.passage.words.progress_bar = true;
    let fetch: Fetch = |name, downloader, gathered| source::song(SongName::Named(name), downloader, gathered);
    args.passage.run(
        &args.audio,
        fetch,
        &|passage| passage.audiogram(args.image.as_deref(), args.title.as_deref()),
        console,
        interrupt,
    )
}

type Fetch = fn(&Path, &Downloader, &mut Gathered) -> Result<PathBuf>;

impl PassageArgs {
    fn run(
        &self,
        name: &Path,
        fetch: Fetch,
        plan: &dyn Fn(&Passage) -> Result<Plan>,
        console: &Console,
        interrupt: &Interrupt,
    ) -> Result<ExitCode> {
        let (began, since, links) = (Instant::now(), SystemTime::now(), self.downloads.options());
        let (canvas, words) =
            (self.canvas.over(self.target.canvas(Canvas::default()))?, self.words.read(&self.look)?);
        self.result.check(&[vec![name.into()], self.words.files()].concat())?;
        let (downloader, mut gathered) = (Downloader::new(&links, interrupt), Gathered::default());
        let file = console.waiting("gathering", || fetch(name, &downloader, &mut gathered))?;
        downloader.tidy(since);
        console.note(&gathered.notes);

        let start = self.start.unwrap_or_default();
        let end = self.end.or(self.duration.map(|duration| start + duration));
        let passage = Passage { file: &file, start, end, canvas, words: &words };
        let mut plan = plan(&passage).map_err(|error| gathered.origins.explain(error))?;
        let warnings = std::mem::take(&mut plan.warnings);
        plan.origins = gathered.origins;
        plan.warn(&warnings);
        self.target.apply(&mut plan.timeline)?;
        self.result.render(plan, console, interrupt, began)
    }
}
