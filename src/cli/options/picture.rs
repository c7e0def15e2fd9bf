//! The options for the canvas, framing and movement.

use std::path::PathBuf;

use beatreel_core::error::Result;

use crate::cli::values::{Size, aspect, number, one_of, size};
use crate::{Canvas, Colour, Fit, Move, PlanOptions, Transition};

#[derive(clap::Args)]
#[command(next_help_heading = "Picture")]
pub(super) struct PictureArgs {
    /// How photos meet the canvas; `auto` finds the subject and keeps it whole
    #[arg(long, value_parser = one_of::<Fit>(), ignore_case = true, default_value_t)]
    fit: Fit,
    /// What shows around a contained photo and through a transparent one [default: white]
    #[arg(long, value_name = "COLOUR")]
    background: Option<Colour>,
    /// A logo to show in a corner
    #[arg(long, value_name = "FILE")]
    watermark: Option<PathBuf>,
    #[command(flatten)]
    pub canvas: CanvasArgs,
}

impl PictureArgs {
    pub fn apply(&self, options: &mut PlanOptions) {
        options.fit = self.fit;
        options.background = self.background.unwrap_or(options.background);
        options.watermark.clone_from(&self.watermark);
    }
}

#[derive(clap::Args)]
pub(in crate::cli) struct CanvasArgs {
    /// The shape of the video [default: 9:16; for an edit plan, its video's]
    #[arg(long, value_parser = aspect())]
    aspect: Option<Size>,
    /// The size of the video in pixels, in place of --aspect
    #[arg(long, value_name = "WxH", value_parser = size, conflicts_with = "aspect")]
    size: Option<Size>,
    /// Frames a second [default: 25; for an edit plan, its video's]
    #[arg(long, allow_negative_numbers = true, value_parser = number)]
    fps: Option<f64>,
}

impl CanvasArgs {
    pub fn is_given(&self) -> bool {
        self.aspect.or(self.size).is_some() || self.fps.is_some()
    }

    /// `usual`, with what was given.
    pub fn over(&self, usual: Canvas) -> Result<Canvas> {
        let (width, height) = self.size.or(self.aspect).unwrap_or((usual.width, usual.height));
        let canvas = Canvas::new(width, height, self.fps.unwrap_or(usual.fps));
        PlanOptions { canvas, ..PlanOptions::default() }.validate().map(|()| canvas)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Movement")]
pub(super) struct MovementArgs {
    /// The moves to use in turn, with commas between [default: all but still]
    #[arg(long, value_delimiter = ',', value_parser = one_of::<Move>(), ignore_case = true)]
    moves: Vec<Move>,
    /// How each shot takes over from the one before
    #[arg(long, value_parser = one_of::<Transition>(), ignore_case = true, default_value_t)]
    transition: Transition,
    /// Add a small zoom kick on every beat
    #[arg(long)]
    pulse: bool,
    /// Scale all motion, from 0 to 4
    #[arg(long, value_name = "FACTOR", allow_negative_numbers = true, value_parser = number, default_value_t = 1.0)]
    intensity: f64,
}

impl MovementArgs {
    pub fn apply(&self, options: &mut PlanOptions) {
        (options.transition, options.pulse, options.intensity) =
            (self.transition, self.pulse, self.intensity);
        if !self.moves.is_empty() {
            options.moves.clone_from(&self.moves);
        }
    }
}
