//! `beatreel render`, and the rendering half of `make`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use beatreel_core::error::{Error, ErrorKind, Result};
use beatreel_core::output;

use super::console::Console;
use super::document::{Document, load, shown_name};
use super::edit_plan::EditArgs;
use super::options::{EncodingArgs, TargetArgs};
use super::pictures::PictureFiles;
use super::summary;
use crate::interrupt::Interrupt;
use crate::{Plan, RenderOptions};

/// A name with one of these promises a format that we do not write.
const OTHER_FORMATS: &[&str] =
    &["avi", "gif", "jpeg", "jpg", "json", "mkv", "mp3", "ogg", "png", "wav", "webm", "webp"];

#[derive(clap::Args)]
pub(super) struct Args {
    /// The timeline or edit plan, or - for standard input
    timeline: PathBuf,
    #[command(flatten)]
    edit: EditArgs,
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    result: VideoArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct VideoArgs {
    /// Where to write the video
    #[arg(short, long, value_name = "FILE", default_value = "reel.mp4")]
    output: PathBuf,
    /// Replace the output if it exists
    #[arg(short = 'y', long)]
    overwrite: bool,
    #[command(flatten)]
    pictures: PictureFiles,
    #[command(flatten)]
    encoding: EncodingArgs,
    #[command(flatten)]
    experiments: ExperimentArgs,
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Experiments")]
struct ExperimentArgs {
    /// Play the reel in a window, and write no video
    #[arg(long, conflicts_with_all = ["output", "encoder", "json"])]
    play: bool,
    /// Also write the GStreamer graph, for Graphviz
    #[arg(long, value_name = "FILE")]
    graph: Option<PathBuf>,
}

pub(super) fn run(
    Args { timeline: file, result, target, edit }: Args,
    console: &Console,
    interrupt: &Interrupt,
) -> Result<ExitCode> {
    let began = Instant::now();
    let refuse =
        |problems| timeline::refuse(problems).map_err(|error| error.within(shown_name(&file).display()));
    let mut plan = match &load(&file)? {
        Document::Timeline(parsed) => {
            refuse(&parsed.problems).and_then(|()| edit.refuse_for_timeline())?;
            let mut timeline = parsed.timeline.clone();
            timeline.canvas = target.canvas(timeline.canvas);
            Plan::new(timeline, Vec::new())
        }
        Document::EditPlan(plan, problems) => {
            refuse(problems).and_then(|()| edit.plan(plan, &target, interrupt))?
        }
    };
    target.apply(&mut plan.timeline)?;
    console.note(&plan.notes);
    plan.inputs.push(file);
    result.render(plan, console, interrupt, began)
}

impl VideoArgs {
    pub fn output(&self) -> &Path {
        &self.output
    }

    /// Refuses an output that may not be written.
    pub fn check(&self, inputs: &[PathBuf]) -> Result<()> {
        if self.experiments.play {
            return Ok(());
        }
        output::check(&self.output, self.overwrite, inputs)?;
        let extension = self.output.extension().unwrap_or_default();
        if self.output == Path::new("-")
            || OTHER_FORMATS.iter().any(|other| extension.eq_ignore_ascii_case(other))
        {
            let message = format!("-o {} is not a name for an MP4 file", self.output.display());
            return Err(Error::new(ErrorKind::Usage, message).with_hint("choose one that ends in .mp4"));
        }
        Ok(())
    }

    pub fn render(
        &self,
        mut plan: Plan,
        console: &Console,
        interrupt: &Interrupt,
        began: Instant,
    ) -> Result<ExitCode> {
        let ExperimentArgs { play, graph } = self.experiments.clone();
        let video = (!play).then_some(self.output.as_path());
        self.check(&plan.protected())?;
        graph.iter().try_for_each(|graph| output::check(graph, self.overwrite, &plan.protected()))?;
        let others: Vec<&Path> = video.into_iter().chain(graph.as_deref()).collect();
        let pictures = self.pictures.draw(&mut plan, &others, self.overwrite)?;
        console.warn(&plan.warnings);
        console.explain(summary::shot_list(&plan.timeline).map(|line| plan.origins.reword(&line)));
        let options = RenderOptions { overwrite: self.overwrite, graph, ..self.encoding.options() };
        if play {
            let play = || crate::render::play(&plan.timeline, &options, || interrupt.verdict());
            console.warn(&interrupt.deferred(|| pictures.save_with(play))?);
            return Ok(ExitCode::SUCCESS);
        }

        let bar = console.progress_bar(plan.timeline.frames());
        let render = || {
            crate::render(&plan.timeline, &self.output, &options, |progress| {
                bar.set_position(progress.done);
                interrupt.verdict()
            })
        };
        let rendered = interrupt.deferred(|| pictures.save_with(render));
        bar.finish_and_clear();

        let rendered = rendered.map_err(|error| plan.origins.explain(error))?;
        console.warn(plan.warn(&rendered.warnings));
        plan.timeline.canvas = options.quality.canvas(plan.timeline.canvas);
        summary::print(console, &plan, &self.output, rendered.bytes, began).map(|()| ExitCode::SUCCESS)
    }
}
