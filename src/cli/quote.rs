//! `beatreel quote`

use std::path::PathBuf;
use std::process::ExitCode;

use beatreel_core::error::Result;
use beatreel_core::output::Draft;
use beatreel_core::wording::size_in_words;
use serde_json::json;
use timeline::Quote;

use super::console::Console;
use super::options::LookArgs;
use super::values::{Size, aspect, one_of, size, words};
use crate::interrupt::Interrupt;
use crate::render::{Depth, Inputs, stills};
use crate::review::picture_file;
use crate::{Canvas, Colour, PlanOptions, Platform};

const SQUARE: Size = (1080, 1080);

#[derive(clap::Args)]
pub(super) struct Args {
    /// The words
    #[arg(value_parser = words)]
    text: String,
    /// Whose they are
    #[arg(long, value_name = "NAME", value_parser = words)]
    by: Option<String>,
    /// Where to write the card, as PNG or JPEG
    #[arg(short, long, value_name = "FILE", default_value = "quote.png")]
    output: PathBuf,
    /// Replace the output if it exists
    #[arg(short = 'y', long)]
    overwrite: bool,
    /// The size in pixels, such as 1200x675 or 1080x1920 [default: 1080x1080]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<Size>,
    /// The shape, in place of --size
    #[arg(long, value_parser = aspect(), conflicts_with = "size")]
    aspect: Option<Size>,
    /// Take the canvas and safe area of a platform
    #[arg(long = "for", value_name = "PLATFORM", value_parser = one_of::<Platform>(), ignore_case = true)]
    platform: Option<Platform>,
    /// A photo to put behind the words
    #[arg(long, value_name = "FILE")]
    image: Option<PathBuf>,
    /// The colour behind the words [default: near black]
    #[arg(long, value_name = "COLOUR", conflicts_with = "image")]
    background: Option<Colour>,
    #[command(flatten)]
    look: LookArgs,
}

pub(super) fn run(args: Args, console: &Console, interrupt: &Interrupt) -> Result<ExitCode> {
    let format = picture_file::format_of("-o", &args.output)?;
    let usual = args.platform.map_or(SQUARE, |platform| platform.rules().size);
    let (width, height) = args.aspect.or(args.size).unwrap_or(usual);
    // Frames have even sides, so an odd card is cut from one a pixel larger.
    let canvas = Canvas::new(
        width.saturating_add(width % 2),
        height.saturating_add(height % 2),
        Canvas::default().fps,
    );
    PlanOptions { canvas, ..PlanOptions::default() }.validate()?;
    let quote = Quote::new(args.text, args.by.unwrap_or_default());
    let mut timeline =
        crate::words::quote_card(quote, args.look.pattern(), args.image.as_deref(), args.background, canvas);
    timeline.platform = args.platform;
    beatreel_core::output::check(&args.output, args.overwrite, &timeline.files())?;
    let inputs = Inputs::inspect(&mut timeline, Depth::Headers);
    timeline::refuse(&inputs.problems)?;
    console.warn(&inputs.warnings);

    let [frame] =
        stills(&timeline, &inputs, vec![0], [0.0], u32::MAX)?.next().expect("one shot was asked for")?;
    let file =
        picture_file::encode(&image::imageops::crop_imm(&frame, 0, 0, width, height).to_image(), format)?;
    let bytes = interrupt
        .deferred(|| Draft::create(&args.output, args.overwrite, &timeline.files())?.with(&file)?.commit())?;
    let output = args.output.display().to_string();
    let line = format!("wrote  {output}, {}, {width}x{height}", size_in_words(bytes));
    console.summary(&json!({ "output": output, "bytes": bytes, "width": width, "height": height, "warnings": inputs.warnings }), &[line])?;
    Ok(ExitCode::SUCCESS)
}
