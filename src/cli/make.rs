//! `beatreel make`

use std::process::ExitCode;
use std::time::Instant;

use beatreel_core::error::Result;

use super::console::Console;
use super::options::ReelArgs;
use super::render::VideoArgs;
use crate::interrupt::Interrupt;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    reel: ReelArgs,
    #[command(flatten)]
    video: VideoArgs,
}

pub(super) fn run(Args { video, reel }: Args, console: &Console, interrupt: &Interrupt) -> Result<ExitCode> {
    let began = Instant::now();
    // A download takes too long to be wasted on a name that is taken.
    video.check(&reel.files())?;
    video.render(reel.plan(Some(video.output()), console, interrupt)?, console, interrupt, began)
}
