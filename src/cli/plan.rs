//! `beatreel plan`

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use super::console::Console;
use super::options::ReelArgs;
use super::pictures::PictureFiles;
use super::summary;
use crate::error::Result;
use crate::interrupt::Interrupt;
use crate::local_copies::LocalCopies;
use crate::output::{self, Draft, folder_of};
use crate::render::{Depth, Inputs};
use crate::timeline;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Where to write the timeline [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the output if it exists
    #[arg(short = 'y', long)]
    overwrite: bool,
    #[command(flatten)]
    pictures: PictureFiles,
    #[command(flatten)]
    reel: ReelArgs,
}

pub(super) fn run(
    Args { output, overwrite, pictures, reel }: Args,
    console: &Console,
    interrupt: &Interrupt,
) -> Result<ExitCode> {
    let began = Instant::now();
    let output = output.filter(|output| output != Path::new("-"));
    let mut plan = reel.plan(console, interrupt)?;
    let inputs = Inputs::inspect(&mut plan.timeline, Depth::Headers);
    timeline::refuse(&inputs.problems).map_err(|error| plan.origins.explain(error))?;
    plan.warn(&inputs.warnings);
    console.warn(&plan.warnings);
    console.explain(summary::shot_list(&plan.timeline).map(|line| plan.origins.reword(&line)));

    output.iter().try_for_each(|output| output::check(output, overwrite, &plan.protected()))?;
    let pictures = pictures.draw(&mut plan, output.as_deref().as_slice(), overwrite)?;
    let Some(output) = output else {
        let json = plan.timeline.to_json(None)?;
        interrupt.deferred(|| pictures.save_with(|| Ok(())))?;
        return console.data(&json).map(|()| ExitCode::SUCCESS);
    };
    let copies = LocalCopies::arrange(&mut plan, &output)?;
    let write = || {
        let json = plan.timeline.to_json(Some(folder_of(&output)))?;
        Draft::create(&output, overwrite, &plan.protected())?.with(json.as_bytes())?.commit()
    };
    let bytes = interrupt.deferred(|| pictures.save_with(|| copies.save_with(write)))?;
    summary::print(console, &plan, &output, bytes, began).map(|()| ExitCode::SUCCESS)
}
