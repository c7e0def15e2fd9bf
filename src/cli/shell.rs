//! `beatreel completions`, and the manual pages for packages.

use std::path::Path;
use std::process::ExitCode;

use beatreel_core::error::{Error, Result};
use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;
use super::console::Console;

pub(super) fn completions(shell: Shell, console: &Console) -> Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "beatreel", &mut script);
    console.data(&String::from_utf8_lossy(&script)).map(|()| ExitCode::SUCCESS)
}

pub(super) fn manual_pages(folder: &Path) -> Result<ExitCode> {
    clap_mangen::generate_to(Cli::command(), folder).map_err(|error| Error::unwritable(folder, &error))?;
    Ok(ExitCode::SUCCESS)
}
