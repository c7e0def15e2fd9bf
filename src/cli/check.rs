//! `beatreel check`

use std::path::PathBuf;
use std::process::ExitCode;

use beatreel_core::error::{Error, ErrorKind, Result};
use beatreel_core::wording::counted;
use serde::Serialize;
use timeline::{Canvas, EditPlan, Parsed, Platform};

use super::console::Console;
use super::document::{Document, load, shown_name};
use super::edit_plan::MaterialArgs;
use super::options::BeatArgs;
use super::values::one_of;
use crate::interrupt::Interrupt;
use crate::render::{Depth, Inputs};
use crate::review::{compliance, shot_table};
use crate::video::Traits;
use crate::{reel, source};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A timeline, an edit plan or a finished video, or - for standard input
    file: PathBuf,
    /// Also hold it against the rules of a platform
    #[arg(long = "for", value_name = "PLATFORM", value_parser = one_of::<Platform>(), ignore_case = true)]
    platform: Option<Platform>,
    #[command(flatten)]
    materials: MaterialArgs,
    #[command(flatten)]
    beats: BeatArgs,
}

#[derive(Default)]
struct Findings {
    problems: Vec<Error>,
    warnings: Vec<String>,
    table: Vec<String>,
    /// What the file holds, if it is valid.
    contents: String,
}

#[derive(Serialize)]
struct Verdict {
    valid: bool,
    errors: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
}

pub(super) fn run(args: Args, console: &Console, interrupt: &Interrupt) -> Result<ExitCode> {
    let findings = match args.file.is_file() && source::is_video(&args.file).unwrap_or(false) {
        true => video(&args),
        false => load(&args.file).map_err(with_what_is_read).and_then(|document| match document {
            Document::Timeline(parsed) => timeline(parsed, &args),
            Document::EditPlan(plan, problems) => Ok(edit_plan(&plan, problems, &args, interrupt)),
        }),
    };
    let Findings { problems, warnings, mut table, contents } = match findings {
        Err(error) if console.json && error.kind() != ErrorKind::Usage => {
            Findings { problems: vec![error], ..Findings::default() }
        }
        findings => findings?,
    };
    let verdict = Verdict {
        valid: problems.is_empty(),
        errors: problems.iter().map(Error::to_string).collect(),
        warnings,
    };
    console.warn(&verdict.warnings);

    let name = shown_name(&args.file).display();
    if verdict.valid {
        table.push(format!("{name} is valid: {contents}"));
        console.summary(&verdict, &table)?;
    } else if console.json {
        console.object(&verdict)?;
    } else {
        table.push(format!("{name} has {}:", counted(verdict.errors.len(), "problem")));
        table.extend(verdict.errors.iter().map(|error| format!("  error: {error}")));
        console.lines(&table)?;
    }
    Ok(if verdict.valid { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn with_what_is_read(error: Error) -> Error {
    match error.hint() {
        Some(_) => error,
        None => error.with_hint("name a timeline, an edit plan or a video"),
    }
}

fn timeline(Parsed { mut timeline, mut problems }: Parsed, args: &Args) -> Result<Findings> {
    let beats = args.beats.options();
    beats.validate()?;
    if problems.is_empty() {
        args.materials.refuse_for_timeline()?;
    }
    let is_readable = problems.is_empty();
    if let Some(platform) =
        args.platform.filter(|&platform| is_readable && timeline.platform != Some(platform))
    {
        problems.extend(platform.misfits(timeline.canvas, timeline.duration).into_iter().map(breach));
    }
    let inputs = Inputs::inspect(&mut timeline, Depth::Pixels);
    problems.extend(inputs.problems);
    let contents = format!("{} in {:.1} s", counted(timeline.shots.len(), "shot"), timeline.duration.0);
    let mut findings = Findings { problems, warnings: inputs.warnings, table: Vec::new(), contents };
    if is_readable {
        let heard = timeline
            .music
            .as_ref()
            .map(|music| reel::hear(&music.source, Some((music.start, timeline.duration)), &beats));
        // A song that cannot be heard is among the problems already.
        let heard =
            if findings.problems.is_empty() { heard.transpose()? } else { heard.and_then(Result::ok) };
        let table = shot_table::tabulate(
            &timeline,
            heard.map(|heard| heard.analysis.grid).filter(|grid| grid.has_pulse()).as_ref(),
        );
        findings.table = table.lines;
        findings.warnings.extend(table.warnings);
    }
    Ok(findings)
}

fn breach(rule: String) -> Error {
    Error::new(ErrorKind::Input, rule)
}

fn video(args: &Args) -> Result<Findings> {
    let video = Traits::of(&args.file)?;
    let (Canvas { width, height, fps, .. }, duration) = compliance::outline(&video);
    let verdict = args.platform.map_or("; add --for to hold it against a platform".into(), |platform| {
        format!(", fit for {platform}")
    });
    Ok(Findings {
        problems: args
            .platform
            .iter()
            .flat_map(|&platform| compliance::breaches(&video, platform))
            .map(breach)
            .collect(),
        contents: format!(
            "{:.1} s of {}, {width}x{height} at {fps:.0} fps{verdict}",
            duration.0,
            video.picture.codec()
        ),
        ..Findings::default()
    })
}

fn edit_plan(plan: &EditPlan, mut problems: Vec<Error>, args: &Args, interrupt: &Interrupt) -> Findings {
    problems.extend(
        args.materials
            .gather(interrupt)
            .map_or_else(|error| vec![error], |materials| materials.shortfalls(plan)),
    );
    for (platform, duration) in args.platform.iter().zip(plan.audio_duration) {
        problems
            .extend(platform.misfits(platform.adopt(Canvas::default()), duration).into_iter().map(breach));
    }
    let contents = format!(
        "{} in {:.1} s",
        counted(plan.pieces.len(), "clip"),
        plan.audio_duration.unwrap_or_default().0
    );
    Findings { problems, contents, ..Findings::default() }
}
