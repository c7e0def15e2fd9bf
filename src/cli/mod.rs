//! The command line: parse, call the library, print. Nothing else prints.

mod batch;
mod beats;
mod check;
mod console;
mod doctor;
mod document;
mod dry_run;
mod edit_plan;
mod make;
mod options;
mod passage;
mod pictures;
mod plan;
mod quote;
mod render;
mod shell;
mod summary;
mod values;

use std::path::PathBuf;
use std::process::ExitCode;

use beatreel_core::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use self::console::Console;
use crate::interrupt::Interrupt;

const EXAMPLES: &str = "\
Examples:
  beatreel make photos/ -a song.mp3
  beatreel make photos/ walk.mov -a song.mp3 --brand Luma --price '$77' -o luma.mp4
  beatreel make https://shop.example/products/trail-jacket -a https://video.example/watch/123
  beatreel batch products.csv -a songs/ -o reels/ --for instagram-reel
  beatreel clip talk.mp4 --start 1:10 --end 1:40 --captions talk.srt";

/// Turn product photos, clips and a song into a vertical video that cuts on the beat
#[derive(Parser)]
#[command(name = "beatreel", version, before_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    console: Console,
}

#[derive(Subcommand)]
enum Command {
    /// Make a reel from photos, clips and a song
    #[command(
        before_help = "Examples:\n  beatreel make photos/ -a song.mp3 --brand Luma\n  beatreel make holiday.mp4 -a song.mp3 --start auto"
    )]
    Make(make::Args),
    /// Write the timeline that `make` would render, to edit it first
    #[command(before_help = "Examples:\n  beatreel plan photos/ -a song.mp3 -o timeline.json")]
    Plan(plan::Args),
    /// Render a timeline or an edit plan
    #[command(
        before_help = "Examples:\n  beatreel render timeline.json\n  beatreel render plan.json --video v.mp4 -a song.mp3"
    )]
    Render(render::Args),
    /// List everything that is wrong with a timeline, an edit plan or a finished video
    #[command(
        before_help = "Examples:\n  beatreel check timeline.json\n  beatreel check reel.mp4 --for instagram-reel"
    )]
    Check(check::Args),
    /// Make a reel for every product of a catalogue
    #[command(before_help = "Examples:\n  beatreel batch products.csv -a songs/ -o reels/")]
    Batch(batch::Args),
    /// Cut one vertical clip from a long video, with its own sound
    #[command(
        before_help = "Examples:\n  beatreel clip talk.mp4 --start 1:10 --end 1:40 --captions talk.srt"
    )]
    Clip(passage::ClipArgs),
    /// Turn a part of a podcast into a video
    #[command(
        before_help = "Examples:\n  beatreel audiogram show.mp3 --start 5:00 --end 5:45 --image cover.jpg"
    )]
    Audiogram(passage::AudiogramArgs),
    /// Draw a quote card
    #[command(
        before_help = "Examples:\n  beatreel quote \"Less, but better\" --by \"Dieter Rams\" -o card.png"
    )]
    Quote(quote::Args),
    /// Print a song's beats: seconds, a tab, and the place in the bar
    #[command(before_help = "Examples:\n  beatreel beats song.mp3 --plot beats.png")]
    Beats(beats::Args),
    /// List what is installed and what is missing
    Doctor,
    /// Print a script that makes a shell complete commands and options
    Completions {
        /// The shell
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
    /// Write the manual pages into a folder
    #[command(hide = true)]
    Man { folder: PathBuf },
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let given = Cli::command().get_matches();
    let Cli { command, console } = Cli::from_arg_matches(&given).unwrap_or_else(|error| error.exit());
    let interrupt = Interrupt::watch();
    let outcome = match command {
        Command::Make(args) => make::run(args, &console, &interrupt),
        Command::Plan(args) => plan::run(args, &console, &interrupt),
        Command::Render(args) => render::run(args, &console, &interrupt),
        Command::Check(args) => check::run(args, &console, &interrupt),
        Command::Batch(args) => {
            batch::run(args, given.subcommand().map_or(&given, |batch| batch.1), &console, &interrupt)
        }
        Command::Clip(args) => passage::clip(args, &console, &interrupt),
        Command::Audiogram(args) => passage::audiogram(args, &console, &interrupt),
        Command::Quote(args) => quote::run(args, &console, &interrupt),
        Command::Beats(args) => beats::run(args, &console, &interrupt),
        Command::Doctor => doctor::run(&console),
        Command::Completions { shell } => shell::completions(shell, &console),
        Command::Man { folder } => shell::manual_pages(&folder),
    };
    outcome.unwrap_or_else(|error| {
        console.error(&error);
        match error.kind() {
            ErrorKind::Usage => ExitCode::from(2),
            ErrorKind::Cancelled => interrupt.exit_code(),
            _ => ExitCode::FAILURE,
        }
    })
}
