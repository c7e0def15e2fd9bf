//! `beatreel check`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use serde::Serialize;

use super::console::Console;
use super::summary;
use crate::error::{Error, Result, counted};
use crate::output::folder_of;
use crate::render::{Depth, Inputs};
use crate::source;
use crate::timeline::{self, Reading};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The timeline, or - for standard input
    file: PathBuf,
}

#[derive(Serialize)]
struct Verdict {
    valid: bool,
    errors: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
}

pub(super) fn run(Args { file }: Args, console: &Console) -> Result<ExitCode> {
    let Reading { mut timeline, problems } = match load(&file) {
        Err(error) if console.json => Reading::failed(error),
        reading => reading?,
    };
    let inputs = Inputs::inspect(&mut timeline, Depth::Pixels);
    let errors: Vec<String> = problems.iter().chain(&inputs.problems).map(Error::to_string).collect();
    let verdict = Verdict { valid: errors.is_empty(), errors, warnings: inputs.warnings };
    console.warn(&verdict.warnings);

    let name = shown_name(&file).display();
    if verdict.valid {
        console.explain(summary::shot_list(&timeline));
        let shots = counted(timeline.shots.len(), "shot");
        console.summary(&verdict, &[format!("{name} is valid: {shots} in {:.1} s", timeline.duration.0)])?;
    } else if console.json {
        console.object(&verdict)?;
    } else {
        let heading = format!("{name} has {}:", counted(verdict.errors.len(), "problem"));
        let listed = verdict.errors.iter().map(|error| format!("  {error}"));
        console.lines(&[heading].into_iter().chain(listed).collect::<Vec<_>>())?;
    }
    Ok(if verdict.valid { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Reads the timeline that the user named.
pub(super) fn load(file: &Path) -> Result<Reading> {
    let json = source::read_text(file, shown_name(file))?;
    // A pipe, such as `<(beatreel plan …)`, has no folder of its own.
    Ok(timeline::read(
        &json,
        if file.is_file() && !file.starts_with("/dev/fd") && file != Path::new("/dev/stdin") {
            folder_of(file)
        } else {
            Path::new(".")
        },
    ))
}

pub(super) fn shown_name(file: &Path) -> &Path {
    if file == Path::new("-") { Path::new("standard input") } else { file }
}
