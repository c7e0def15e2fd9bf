//! `beatreel plan`

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use beatreel_core::error::Result;
use beatreel_core::output::{self, Draft, folder_of};

use super::console::Console;
use super::options::ReelArgs;
use super::pictures::PictureFiles;
use super::summary;
use crate::Plan;
use crate::interrupt::Interrupt;
use crate::local_copies::LocalCopies;
use crate::render::{Depth, Inputs};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Where to write the timeline [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the output if it exists
    #[arg(short = 'y', long)]
    overwrite: bool,
    /// `otio` is OpenTimelineIO, to finish the reel in an editor [default: by the output's name, or json]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,
    #[command(flatten)]
    pictures: PictureFiles,
    #[command(flatten)]
    reel: ReelArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Json,
    Otio,
}

pub(super) fn run(
    Args { output, overwrite, format, pictures, reel }: Args,
    console: &Console,
    interrupt: &Interrupt,
) -> Result<ExitCode> {
    let began = Instant::now();
    let output = output.filter(|output| output != Path::new("-"));
    let is_named_otio =
        output.as_deref().and_then(Path::extension).is_some_and(|end| end.eq_ignore_ascii_case("otio"));
    let written = |plan: &Plan, folder: Option<&Path>| match format.unwrap_or(if is_named_otio {
        Format::Otio
    } else {
        Format::Json
    }) {
        Format::Json => plan.timeline.to_json(folder),
        Format::Otio => Ok(plan.timeline.to_otio(&plan.beats)),
    };
    let mut plan = reel.plan(None, console, interrupt)?;
    let inputs = Inputs::inspect(&mut plan.timeline, Depth::Headers);
    timeline::refuse(&inputs.problems).map_err(|error| plan.origins.explain(error))?;
    plan.warn(&inputs.warnings);
    console.warn(&plan.warnings);
    console.explain(summary::shot_list(&plan.timeline).map(|line| plan.origins.reword(&line)));

    output.iter().try_for_each(|output| output::check(output, overwrite, &plan.protected()))?;
    let pictures = pictures.draw(&mut plan, output.as_deref().as_slice(), overwrite)?;
    let Some(output) = output else {
        let json = written(&plan, None)?;
        interrupt.deferred(|| pictures.save_with(|| Ok(())))?;
        return console.data(&json).map(|()| ExitCode::SUCCESS);
    };
    let copies = LocalCopies::arrange(&mut plan, &output)?;
    let write = || {
        let json = written(&plan, Some(folder_of(&output)))?;
        Draft::create(&output, overwrite, &plan.protected())?.with(json.as_bytes())?.commit()
    };
    let bytes = interrupt.deferred(|| pictures.save_with(|| copies.save_with(write)))?;
    summary::print(console, &plan, &output, bytes, began).map(|()| ExitCode::SUCCESS)
}
