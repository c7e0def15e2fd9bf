//! `beatreel beats`

use std::path::PathBuf;
use std::process::ExitCode;

use serde_json::json;

use super::console::Console;
use crate::error::Result;
use crate::{Seconds, sound};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Any sound file, or a video with sound
    audio: PathBuf,
}

pub(super) fn run(Args { audio }: Args, console: &Console) -> Result<ExitCode> {
    let grid = sound::listen(&audio)?.grid;
    if grid.beats.is_empty() {
        console.warn([&format!("no beat was found in {}", audio.display())]);
    }
    if console.json {
        let beats = grid
            .beats
            .iter()
            .map(|beat| json!({ "time": Seconds(beat.time).rounded(), "place": beat.place }));
        console.object(&json!({ "bpm": grid.bpm(), "beats": beats.collect::<Vec<_>>() }))?;
    } else {
        console.data(&grid.to_string())?;
    }
    Ok(ExitCode::SUCCESS)
}
