//! The options that `make` and `plan` share.

use std::path::PathBuf;

use super::values::{Size, aspect, not_an_option, number, offset, one_of, size, start};
use crate::error::{Error, ErrorKind, Result};
use crate::{
    BeatOptions, Card, Colour, Fit, Move, Pace, Plan, PlanOptions, Seconds, Start, Style, Transition,
};

#[derive(clap::Args)]
pub(super) struct ReelArgs {
    /// Photos and folders of photos, in the order to show them
    #[arg(required = true)]
    media: Vec<PathBuf>,
    /// The song: any sound file, or a video with sound
    #[arg(short, long, value_name = "FILE")]
    audio: PathBuf,
    #[command(flatten)]
    music: MusicArgs,
    #[command(flatten)]
    cuts: CutArgs,
    #[command(flatten)]
    beats: BeatArgs,
    #[command(flatten)]
    picture: PictureArgs,
    #[command(flatten)]
    movement: MovementArgs,
    #[command(flatten)]
    card: CardArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Music (a TIME is 12.5, 90s, 1:30 or 0:01:30)")]
struct MusicArgs {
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

#[derive(clap::Args)]
#[command(next_help_heading = "Cuts")]
struct CutArgs {
    /// Cut on every Nth beat from the downbeat [default: 2; 4 above 140 BPM; 3 in a waltz]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    every: Option<u32>,
    /// `energy` cuts slower in quiet bars and faster in loud ones
    #[arg(long, value_parser = one_of::<Pace>(), ignore_case = true, default_value_t)]
    pace: Pace,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Correcting the beats")]
pub(super) struct BeatArgs {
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

#[derive(clap::Args)]
#[command(next_help_heading = "Picture")]
struct PictureArgs {
    /// How photos meet the canvas; `auto` finds the subject and keeps it whole
    #[arg(long, value_parser = one_of::<Fit>(), ignore_case = true, default_value_t)]
    fit: Fit,
    /// What shows around a contained photo and through a transparent one [default: white]
    #[arg(long, value_name = "COLOUR")]
    background: Option<Colour>,
    /// A logo to show in a corner
    #[arg(long, value_name = "FILE")]
    watermark: Option<PathBuf>,
    /// The shape of the video [default: 9:16]
    #[arg(long, value_parser = aspect())]
    aspect: Option<Size>,
    /// The size of the video in pixels, in place of --aspect
    #[arg(long, value_name = "WxH", value_parser = size, conflicts_with = "aspect")]
    size: Option<Size>,
    /// Frames a second [default: 25]
    #[arg(long, allow_negative_numbers = true, value_parser = number)]
    fps: Option<f64>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Movement")]
struct MovementArgs {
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

#[derive(clap::Args)]
#[command(next_help_heading = "End card (shown if it has any text or a logo)")]
struct CardArgs {
    /// The title
    #[arg(long, value_name = "TEXT")]
    brand: Option<String>,
    /// The line under the title
    #[arg(long, value_name = "TEXT")]
    product: Option<String>,
    /// The price, with its currency
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = not_an_option)]
    price: Option<String>,
    /// The call to action, such as the shop's address
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = not_an_option)]
    cta: Option<String>,
    /// The fonts and colours
    #[arg(long, value_parser = one_of::<Style>(), ignore_case = true, default_value_t)]
    style: Style,
    /// A font file or an installed family, in place of the style's fonts
    #[arg(long)]
    font: Option<String>,
    /// A picture to show above the words
    #[arg(long, value_name = "FILE")]
    logo: Option<PathBuf>,
    /// The colour of the price: '#1a2b3c', navy or 26,43,60
    #[arg(long, value_name = "COLOUR")]
    accent: Option<Colour>,
    /// The colour of the card; the text changes to stay readable on it
    #[arg(long, value_name = "COLOUR")]
    card_background: Option<Colour>,
}

impl ReelArgs {
    pub fn plan(&self) -> Result<Plan> {
        let mut options = PlanOptions {
            every: self.cuts.every,
            pace: self.cuts.pace,
            beats: self.beats.options(),
            card: self.card.card(),
            ..PlanOptions::default()
        };
        self.music.apply(&mut options)?;
        self.picture.apply(&mut options);
        self.movement.apply(&mut options);
        crate::plan(&self.media, &self.audio, &options)
    }
}

impl MusicArgs {
    fn apply(&self, options: &mut PlanOptions) -> Result<()> {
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

impl PictureArgs {
    fn apply(&self, options: &mut PlanOptions) {
        options.fit = self.fit;
        options.background = self.background.unwrap_or(options.background);
        options.watermark.clone_from(&self.watermark);
        options.canvas.fps = self.fps.unwrap_or(options.canvas.fps);
        if let Some(size) = self.size.or(self.aspect) {
            (options.canvas.width, options.canvas.height) = size;
        }
    }
}

impl MovementArgs {
    fn apply(&self, options: &mut PlanOptions) {
        (options.transition, options.pulse, options.intensity) =
            (self.transition, self.pulse, self.intensity);
        if !self.moves.is_empty() {
            options.moves.clone_from(&self.moves);
        }
    }
}

impl CardArgs {
    fn card(&self) -> Option<Card> {
        let [brand, product, price, cta] =
            [&self.brand, &self.product, &self.price, &self.cta].map(|text| text.clone().unwrap_or_default());
        let font = self.font.clone().filter(|font| !font.trim().is_empty());
        let (logo, accent, background) = (self.logo.clone(), self.accent, self.card_background);
        let card = Card { brand, product, price, cta, style: self.style, font, logo, accent, background };
        (card.logo.is_some() || card.lines().iter().any(|(_, text)| !text.trim().is_empty())).then_some(card)
    }
}
