//! `beatreel beats`

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::SystemTime;

use beatreel_core::beats::{Beat, Grid, structure};
use beatreel_core::error::Result;
use beatreel_core::output::{self, Draft};
use serde_json::{Value, json};

use super::console::Console;
use super::options::{BeatArgs, DownloadArgs};
use crate::download::Downloader;
use crate::interrupt::Interrupt;
use crate::plan::{self, Song};
use crate::review::{click, plot};
use crate::sound::Heard;
use crate::source::{self, Gathered, SongName};
use crate::{PlanOptions, Seconds, reel};

#[derive(clap::Args)]
pub(super) struct Args {
    /// A sound or video file, or a link to one or to its page
    audio: PathBuf,
    /// How to print the beats
    #[arg(long, value_enum, ignore_case = true, default_value_t, conflicts_with = "json")]
    format: Format,
    /// Draw the waveform, beats, bars, energy and strongest part as a PNG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// The length of the strongest part that the plot marks [default: 15]
    #[arg(long, value_name = "TIME", requires = "plot")]
    duration: Option<Seconds>,
    /// Write the song with a click on every beat as a WAV file
    #[arg(long, value_name = "FILE")]
    click: Option<PathBuf>,
    /// Replace those files if they exist
    #[arg(short = 'y', long)]
    overwrite: bool,
    #[command(flatten)]
    corrections: BeatArgs,
    #[command(flatten)]
    downloads: DownloadArgs,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// Seconds, a tab, and the place in the bar
    #[default]
    Text,
    /// time,place,energy under a header
    Csv,
    /// Labels for File > Import > Labels
    Audacity,
}

pub(super) fn run(mut args: Args, console: &Console, interrupt: &Interrupt) -> Result<ExitCode> {
    let (links, mut gathered, began) = (args.downloads.options(), Gathered::default(), SystemTime::now());
    let downloader = Downloader::new(&links, interrupt);
    args.audio = source::song(SongName::Named(&args.audio), &downloader, &mut gathered)?;
    downloader.tidy(began);
    console.note(&gathered.notes);
    report(&args, console, interrupt).map_err(|error| gathered.origins.explain(error))
}

fn report(args: &Args, console: &Console, interrupt: &Interrupt) -> Result<ExitCode> {
    let options = PlanOptions::default();
    let options = PlanOptions {
        beats: args.corrections.options(),
        duration: args.duration.unwrap_or(options.duration),
        ..options
    };
    options.validate()?;
    let inputs: Vec<PathBuf> = options.beats.file.iter().chain([&args.audio]).cloned().collect();
    output::check_distinct(args.plot.iter().chain(&args.click).map(PathBuf::as_path))?;
    args.plot.iter().chain(&args.click).try_for_each(|file| output::check(file, args.overwrite, &inputs))?;

    let heard = reel::hear(&args.audio, None, &options.beats)?;
    let grid = &heard.analysis.grid;
    if !grid.has_pulse() {
        let doubt = if grid.beats.is_empty() { "" } else { ", so these are guesses" };
        console.warn([&format!("no clear beat was found in {}{doubt}", args.audio.display())]);
    }
    interrupt.deferred(|| write_files(args, &heard, options.duration, &inputs, interrupt))?;
    match console.json {
        true => console.object(&to_json(grid))?,
        false => console.data(&to_table(grid, args.format))?,
    }
    Ok(ExitCode::SUCCESS)
}

/// Neither file appears unless both could be made.
fn write_files(
    args: &Args,
    heard: &Heard,
    duration: Seconds,
    inputs: &[PathBuf],
    interrupt: &Interrupt,
) -> Result<()> {
    let draft =
        |file: Option<&Path>| file.map(|file| Draft::create(file, args.overwrite, inputs)).transpose();
    let (plot, click) = (draft(args.plot.as_deref())?, draft(args.click.as_deref())?);
    let (grid, length) = (&heard.analysis.grid, heard.ends_at.unwrap_or_default());
    if let Some(click) = &click {
        click::write(&args.audio, length, grid, click, || interrupt.verdict())?;
    }
    if let Some(plot) = plot {
        let start = plan::auto_start(&Song { source: &args.audio, grid, ends_at: heard.ends_at }, duration);
        let title = args.audio.file_name().unwrap_or_default().to_string_lossy();
        plot.with(&plot::draw(&title, &heard.analysis, start..(start + duration).min(length))?)?.commit()?;
    }
    click.map(Draft::commit).transpose().map(drop)
}

fn to_table(grid: &Grid, format: Format) -> String {
    let rows = |row: fn(&Beat) -> String| grid.beats.iter().map(row).collect::<String>();
    match format {
        Format::Text => grid.to_string(),
        Format::Csv => {
            "time,place,energy\n".to_owned()
                + &rows(|beat| format!("{:.3},{},{:.3}\n", beat.time, beat.place, beat.energy))
        }
        Format::Audacity => rows(|beat| format!("{0:.3}000\t{0:.3}000\t{1}\n", beat.time, beat.place)),
    }
}

fn to_json(grid: &Grid) -> Value {
    fn short(number: impl Into<f64>) -> f64 {
        format!("{:.3}", number.into()).parse().unwrap_or_default()
    }
    let section = |section: structure::Section| json!({ "start": short(section.start), "end": short(section.end), "energy": short(section.energy) });
    let beat = |beat: &Beat| json!({ "time": short(beat.time), "place": beat.place, "energy": short(beat.energy), "chroma": beat.chroma.map(short) });
    json!({
        "bpm": grid.bpm().map(short),
        "metre": grid.bpm().map(|_| grid.metre()),
        "confidence": short(grid.confidence()),
        "sections": structure::sections(grid).into_iter().map(section).collect::<Vec<_>>(),
        "beats": grid.beats.iter().map(beat).collect::<Vec<_>>(),
    })
}
