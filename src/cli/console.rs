//! Results go to standard output. Progress, warnings and errors go to standard error.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use beatreel_core::error::{Error, Result};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

#[derive(clap::Args)]
#[command(next_help_heading = "Messages")]
pub(super) struct Console {
    /// Print the result as one JSON object
    #[arg(long, global = true, display_order = 100)]
    pub json: bool,
    /// Leave out progress, warnings and the summary
    #[arg(short, long, global = true, conflicts_with = "verbose", display_order = 100)]
    quiet: bool,
    /// Also list the shots, and the technical cause of an error
    #[arg(short, long, global = true, display_order = 100)]
    verbose: bool,
}

impl Console {
    /// Prints data as it is. A reader that has seen enough and left is no failure.
    pub fn data(&self, text: &str) -> Result<()> {
        let mut out = io::stdout().lock();
        match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::unwritable(Path::new("standard output"), &error))
            }
            _ => Ok(()),
        }
    }

    pub fn object(&self, object: &impl Serialize) -> Result<()> {
        self.data(&(serde_json::to_string(object).expect("results are plain data") + "\n"))
    }

    /// Prints lines for a person to read, even when quiet.
    pub fn lines(&self, lines: &[String]) -> Result<()> {
        self.data(&lines.iter().map(|line| harmless(line) + "\n").collect::<String>())
    }

    /// Prints how the work went: `object` for a program, or `lines` for a person.
    pub fn summary(&self, object: &impl Serialize, lines: &[String]) -> Result<()> {
        match (self.json, self.quiet) {
            (true, _) => self.object(object),
            (false, false) => self.lines(lines),
            (false, true) => Ok(()),
        }
    }

    pub fn warn<'a>(&self, warnings: impl IntoIterator<Item = &'a String>) {
        if !self.quiet {
            warnings.into_iter().for_each(|warning| aside(&format!("warning: {warning}")));
        }
    }

    /// Says what was found and chosen.
    pub fn note(&self, notes: &[String]) {
        if !self.quiet {
            notes.iter().for_each(|note| aside(note));
        }
    }

    /// Runs `work`, whose length is not known, with a sign of life on a terminal.
    pub fn waiting<T>(&self, label: &'static str, work: impl FnOnce() -> T) -> T {
        let spinner =
            if self.quiet { ProgressBar::hidden() } else { ProgressBar::new_spinner().with_message(label) };
        spinner.enable_steady_tick(Duration::from_millis(120));
        let outcome = work();
        spinner.finish_and_clear();
        outcome
    }

    /// Says more to those who asked for it.
    pub fn explain(&self, lines: impl IntoIterator<Item = impl AsRef<str>>) {
        if self.verbose {
            lines.into_iter().for_each(|line| aside(line.as_ref()));
        }
    }

    pub fn error(&self, error: &Error) {
        aside(&format!("error: {error}"));
        if let Some(hint) = error.hint() {
            aside(&format!("  {hint}"));
        }
        self.explain(error.detail().unwrap_or_default().lines());
    }

    /// A bar that shows only on a terminal, and clears itself when dropped.
    pub fn progress_bar(&self, frames: u64) -> ProgressBar {
        if self.quiet {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template("rendering {wide_bar} {pos}/{len} frames, {eta} left");
        ProgressBar::new(frames).with_style(style.expect("the template is valid"))
    }

    /// The same for a whole catalogue.
    pub fn batch_bar(&self) -> ProgressBar {
        let style = ProgressStyle::with_template("making {msg} {wide_bar} {percent}%, {eta} left");
        self.progress_bar(0).with_style(style.expect("the template is valid"))
    }
}

/// Unlike `eprintln!`, this survives a closed standard error.
fn aside(line: &str) {
    let _ = writeln!(io::stderr(), "{}", harmless(line));
}

/// A file name may hold control characters, which a terminal would obey.
fn harmless(line: &str) -> String {
    if !line.contains(char::is_control) {
        return line.into();
    }
    let shown = |character: char| match character.is_control() {
        true => character.escape_default().to_string(),
        false => character.to_string(),
    };
    line.chars().map(shown).collect()
}
