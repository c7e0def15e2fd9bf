//! The options for the music, its beats and the cuts.

use std::path::PathBuf;

use beatreel_core::error::{Error, ErrorKind, Result};

use crate::cli::values::{gain, number, offset, one_of, start};
use crate::{BeatOptions, Order, Pace, PlanOptions, Seconds, Start};

#[derive(clap::Args)]
#[command(next_help_heading = "Music (a TIME is 12.5, 90s, 1:30 or 0:01:30)")]
pub(super) struct MusicArgs {
    /// Where in the song to start, or `auto` for its strongest part [default: 0]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, value_parser = start)]
    start: Option<Start>,
    /// The length of the reel, end card included [default: 15]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    duration: Option<Seconds>,
    /// Where in the song to end, in place of --duration
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, conflicts_with = "duration")]
    end: Option<Seconds>,
    /// How long the music fades in [default: 0.5]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    fade_in: Option<Seconds>,
    /// How long the music fades out [default: 2]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    fade_out: Option<Seconds>,
    /// The music's gain; 1 leaves it as it is [default: 0.8]
    #[arg(long, value_name = "GAIN", allow_negative_numbers = true, value_parser = number)]
    volume: Option<f64>,
}

impl MusicArgs {
    pub fn apply(&self, options: &mut PlanOptions) -> Result<()> {
        options.start = self.start.unwrap_or(options.start);
        let usage = |message: String| Err(Error::new(ErrorKind::Usage, message));
        options.duration = match (options.start, self.end) {
            (_, None) => self.duration.unwrap_or(options.duration),
            (Start::Auto, Some(_)) => {
                return usage("--end cannot be used with --start auto; use --duration".into());
            }
            (Start::At(start), Some(end)) if (end - start).rounded() < Seconds(1.0) => {
                return usage(format!("--end {end} must be at least a second after --start {start}"));
            }
            (Start::At(start), Some(end)) => (end - start).rounded(),
        };
        options.fade_in = self.fade_in.unwrap_or(options.fade_in);
        options.fade_out = self.fade_out.unwrap_or(options.fade_out);
        options.volume = self.volume.unwrap_or(options.volume);
        Ok(())
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Cuts")]
pub(super) struct CutArgs {
    /// Cut on every Nth beat from the downbeat [default: 2; 4 above 140 BPM; 3 in a waltz]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub every: Option<u32>,
    /// `energy` cuts slower in quiet bars and faster in loud ones
    #[arg(long, value_parser = one_of::<Pace>(), ignore_case = true, default_value_t)]
    pub pace: Pace,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Video clips")]
pub(super) struct ClipArgs {
    /// `story` keeps the order of filming; `energy` shows livelier moments in louder bars
    #[arg(long, value_parser = one_of::<Order>(), ignore_case = true, default_value_t)]
    pub order: Order,
    /// Mix the clips' own sound under the music, at this gain
    #[arg(long, value_name = "GAIN", allow_negative_numbers = true, value_parser = gain, default_value_t = 0.0)]
    pub clip_volume: f64,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Correcting the beats")]
pub(in crate::cli) struct BeatArgs {
    /// The tempo, in beats a minute
    #[arg(long, allow_negative_numbers = true, value_parser = number)]
    bpm: Option<f64>,
    /// Move every beat later, or with a minus earlier: 0.25, -20ms
    #[arg(long, value_name = "TIME", allow_hyphen_values = true, value_parser = offset)]
    beat_offset: Option<Seconds>,
    /// Take the beats from a file: our own output, a CSV of times, or Audacity labels
    #[arg(long, value_name = "FILE")]
    beats: Option<PathBuf>,
}

impl BeatArgs {
    pub fn options(&self) -> BeatOptions {
        BeatOptions { bpm: self.bpm, offset: self.beat_offset.unwrap_or_default(), file: self.beats.clone() }
    }
}
