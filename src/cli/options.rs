//! The options that `make` and `plan` share.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::values::{Size, aspect, gain, not_an_option, not_blank, number, offset, one_of, size, start};
use crate::error::{Error, ErrorKind, Result};
use crate::interrupt::Interrupt;
use crate::source::Wish;
use crate::{
    BeatOptions, Canvas, Card, Colour, Fit, LinkOptions, Move, Network, Order, Pace, Plan, PlanOptions,
    Seconds, Start, Style, Transition, reel,
};

#[derive(clap::Args)]
pub(super) struct ReelArgs {
    /// Photos, videos, folders, and links to them or to a product's page, in the order to show them
    #[arg(required = true)]
    media: Vec<PathBuf>,
    /// The song: a sound or video file, or a link to one or to its page
    #[arg(short, long, value_name = "FILE|URL", required_unless_present = "song")]
    audio: Option<PathBuf>,
    /// Search for the song with yt-dlp, and take the first result
    #[arg(long, value_name = "NAME", conflicts_with = "audio", allow_hyphen_values = true, value_parser = not_blank)]
    song: Option<String>,
    #[command(flatten)]
    music: MusicArgs,
    #[command(flatten)]
    cuts: CutArgs,
    #[command(flatten)]
    clips: ClipArgs,
    #[command(flatten)]
    beats: BeatArgs,
    #[command(flatten)]
    picture: PictureArgs,
    #[command(flatten)]
    movement: MovementArgs,
    #[command(flatten)]
    card: CardArgs,
    #[command(flatten)]
    links: LinkArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Links")]
struct LinkArgs {
    /// Use all of a page's images: also logos, size charts and copies
    #[arg(long)]
    keep_all: bool,
    #[command(flatten)]
    downloads: DownloadArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Links")]
pub(super) struct DownloadArgs {
    /// Download again, whatever is in the cache
    #[arg(long)]
    refresh: bool,
    /// Use only what is in the cache
    #[arg(long, conflicts_with = "refresh")]
    offline: bool,
    /// Let yt-dlp sign in with a browser's cookies: firefox, chrome
    #[arg(long, value_name = "BROWSER")]
    cookies_from_browser: Option<String>,
}

impl DownloadArgs {
    pub fn options(&self) -> LinkOptions {
        let network = match (self.refresh, self.offline) {
            (true, _) => Network::Refresh,
            (_, true) => Network::Offline,
            _ => Network::AsNeeded,
        };
        LinkOptions { network, cookies_from_browser: self.cookies_from_browser.clone(), keep_all: false }
    }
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
#[command(next_help_heading = "Video clips")]
struct ClipArgs {
    /// `story` keeps the order of filming; `energy` shows livelier moments in louder bars
    #[arg(long, value_parser = one_of::<Order>(), ignore_case = true, default_value_t)]
    order: Order,
    /// Mix the clips' own sound under the music, at this gain
    #[arg(long, value_name = "GAIN", allow_negative_numbers = true, value_parser = gain, default_value_t = 0.0)]
    clip_volume: f64,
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
    #[command(flatten)]
    canvas: CanvasArgs,
}

#[derive(clap::Args)]
pub(super) struct CanvasArgs {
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
        let canvas = Canvas { width, height, fps: self.fps.unwrap_or(usual.fps) };
        PlanOptions { canvas, ..PlanOptions::default() }.validate().map(|()| canvas)
    }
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
    /// Leave out the card, even if a shop's page would fill it
    #[arg(long)]
    no_card: bool,
}

impl ReelArgs {
    /// The inputs as they were typed.
    pub fn files(&self) -> Vec<PathBuf> {
        let others = [&self.audio, &self.beats.beats, &self.picture.watermark, &self.card.logo];
        self.media.iter().chain(others.into_iter().flatten()).cloned().collect()
    }

    pub fn plan(&self, output: Option<&Path>, console: &Console, interrupt: &Interrupt) -> Result<Plan> {
        let mut options = PlanOptions {
            every: self.cuts.every,
            pace: self.cuts.pace,
            beats: self.beats.options(),
            order: self.clips.order,
            clip_volume: self.clips.clip_volume,
            canvas: self.picture.canvas.over(Canvas::default())?,
            card: self.card.card(),
            links: LinkOptions { keep_all: self.links.keep_all, ..self.links.downloads.options() },
            ..PlanOptions::default()
        };
        self.music.apply(&mut options)?;
        self.picture.apply(&mut options);
        self.movement.apply(&mut options);
        let media: Vec<&Path> = self.media.iter().map(PathBuf::as_path).collect();
        let song = match &self.audio {
            Some(audio) => Wish::Named(audio),
            None => Wish::Search(self.song.as_deref().expect("one of the two is required")),
        };
        let plan = console
            .waiting("gathering", || reel::gather_and_plan(&media, song, output, &options, interrupt))?;
        console.note(&plan.notes);
        Ok(plan)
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
        // A line that is given as empty must stay so, whatever a shop's page says.
        let line = |text: &Option<String>| {
            if text.as_deref() == Some("") { " ".into() } else { text.clone().unwrap_or_default() }
        };
        let [brand, product, price, cta] = [&self.brand, &self.product, &self.price, &self.cta].map(line);
        let font = self.font.clone().filter(|font| !font.trim().is_empty());
        let (logo, accent, background) = (self.logo.clone(), self.accent, self.card_background);
        let card = Card { brand, product, price, cta, style: self.style, font, logo, accent, background };
        (!self.no_card).then_some(card)
    }
}
