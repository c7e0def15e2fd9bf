//! The options for where a reel is going, and how it is encoded.

use beatreel_core::error::{Error, ErrorKind, Result};
use beatreel_core::time::Seconds;
use timeline::{Canvas, Platform, Timeline};

use crate::cli::values::{bytes, loudness, one_of};
use crate::{Quality, RenderOptions};

#[derive(clap::Args)]
#[command(next_help_heading = "Delivery")]
pub(in crate::cli) struct TargetArgs {
    /// Take the canvas, limits and safe area of a platform
    #[arg(long = "for", value_name = "PLATFORM", value_parser = one_of::<Platform>(), ignore_case = true)]
    platform: Option<Platform>,
    /// Bring the sound to so many LUFS, such as -14, with true peaks under -1 dB
    #[arg(long, value_name = "LUFS", allow_hyphen_values = true, value_parser = loudness)]
    loudness: Option<f64>,
}

impl TargetArgs {
    /// The canvas to use in place of `usual`.
    pub fn canvas(&self, usual: Canvas) -> Canvas {
        self.platform.map_or(usual, |platform| platform.adopt(usual))
    }

    /// Refuses a reel that the platform would.
    pub fn check(&self, canvas: Canvas, duration: Seconds) -> Result<()> {
        let misfit = self.platform.and_then(|platform| platform.misfits(canvas, duration).into_iter().next());
        misfit.map_or(Ok(()), |misfit| {
            Err(Error::new(ErrorKind::Usage, format!("the reel would be refused: {misfit}")))
        })
    }

    pub fn apply(&self, timeline: &mut Timeline) -> Result<()> {
        timeline.platform = self.platform.or(timeline.platform);
        timeline.loudness = self.loudness.or(timeline.loudness);
        self.check(timeline.canvas, timeline.duration)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Delivery")]
pub(in crate::cli) struct EncodingArgs {
    /// `draft` is half size and quickest; `lossless` is for editing further
    #[arg(long, value_parser = one_of::<Quality>(), ignore_case = true, default_value_t)]
    quality: Quality,
    /// Lower the bitrate until the file fits: 16MB, 800kB
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    max_size: Option<u64>,
    /// Another H.264 encoder, as for gst-launch: 'openh264enc bitrate=6000000'
    #[arg(long, value_name = "ELEMENT", help_heading = "Experiments")]
    encoder: Option<String>,
    /// Elements for the frames to go through, as for gst-launch: 'videobalance saturation=0'
    #[arg(long, value_name = "ELEMENTS", help_heading = "Experiments")]
    video_filter: Option<String>,
    /// Elements for the music to go through: 'audiopanorama panorama=-1'
    #[arg(long, value_name = "ELEMENTS", help_heading = "Experiments")]
    audio_filter: Option<String>,
}

impl EncodingArgs {
    pub fn options(&self) -> RenderOptions {
        RenderOptions {
            quality: self.quality,
            max_size: self.max_size,
            encoder: self.encoder.clone(),
            video_filter: self.video_filter.clone(),
            audio_filter: self.audio_filter.clone(),
            ..RenderOptions::default()
        }
    }
}
