//! Reads the values of options.

use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use strum::VariantNames;

use crate::batch::Shard;
use crate::{Seconds, Start};

pub(super) type Size = (u32, u32);

const ASPECTS: [(&str, Size); 4] =
    [("9:16", (1080, 1920)), ("4:5", (1080, 1350)), ("1:1", (1080, 1080)), ("16:9", (1920, 1080))];

/// Parses one of an enum's names, and lists them in the help.
pub(super) fn one_of<T>() -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = strum::ParseError> + VariantNames + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(T::VARIANTS).try_map(|name| name.to_lowercase().parse())
}

pub(super) fn start(text: &str) -> Result<Start, String> {
    match text.trim().eq_ignore_ascii_case("auto") {
        true => Ok(Start::Auto),
        false => text.parse().map(Start::At).map_err(|error| format!("{error}, or auto")),
    }
}

pub(super) fn offset(text: &str) -> Result<Seconds, &'static str> {
    let text = text.trim();
    let (sign, size) =
        text.strip_prefix('-').map_or((1.0, text.trim_start_matches('+')), |size| (-1.0, size));
    let (unit, size) = size.strip_suffix("ms").map_or((1.0, size), |size| (0.001, size));
    size.parse()
        .map(|size: Seconds| Seconds(sign * unit * size.0))
        .map_err(|_| "write a time such as 0.25 or -20ms")
}

pub(super) fn aspect() -> impl TypedValueParser<Value = Size> {
    let size = |name: String| {
        ASPECTS.iter().find(|(known, _)| *known == name).expect("the parser knows only these").1
    };
    PossibleValuesParser::new(ASPECTS.map(|(name, _)| name)).map(size)
}

pub(super) fn size(text: &str) -> Result<Size, &'static str> {
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| Some((width.trim().parse().ok()?, height.trim().parse().ok()?)));
    sides.ok_or("write a size such as 1080x1920")
}

/// A number with a decimal point or a decimal comma.
pub(super) fn number(text: &str) -> Result<f64, &'static str> {
    text.trim()
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or("write a number")
}

/// Lets `-20%` through, but not an option that took the place of a forgotten value.
pub(super) fn not_an_option(text: &str) -> Result<String, &'static str> {
    let after_dashes = text.strip_prefix("--").or(text.strip_prefix('-').filter(|rest| rest.len() == 1));
    match after_dashes.is_some_and(|rest| rest.starts_with(|first: char| first.is_ascii_lowercase())) {
        true => Err("the text is missing; put a price with $ in single quotes"),
        false => Ok(text.into()),
    }
}

pub(super) fn not_blank(text: &str) -> Result<String, &'static str> {
    if text.trim().is_empty() { Err("it is empty") } else { Ok(text.into()) }
}

pub(super) fn gain(text: &str) -> Result<f64, String> {
    let gains = timeline::VOLUMES;
    number(text)
        .ok()
        .filter(|gain| gains.contains(gain))
        .ok_or(format!("write a number from 0 to {}", gains.end()))
}

/// `16MB`, `800 kB`, `1,5 GB` or `16MiB`. A bare number is bytes.
pub(super) fn bytes(text: &str) -> Result<u64, &'static str> {
    let text = text.trim().to_lowercase();
    let (amount, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let base: f64 = if unit.ends_with("ib") { 1024.0 } else { 1000.0 };
    let power = ["", "k", "m", "g"]
        .iter()
        .position(|prefix| ["", "b", "ib"].iter().any(|end| unit == format!("{prefix}{end}")));
    let bytes = number(amount).ok().zip(power).map(|(amount, power)| amount * base.powi(power as i32));
    bytes
        .filter(|&bytes| bytes >= 1000.0)
        .map(|bytes| bytes as u64)
        .ok_or("write a size with its unit, such as 16MB")
}

pub(super) fn loudness(text: &str) -> Result<f64, String> {
    let levels = timeline::LOUDNESSES;
    let level = number(text.to_lowercase().trim().trim_end_matches("lufs"))
        .ok()
        .filter(|level| levels.contains(level));
    level.ok_or(format!("write a number from {} to {}, such as -14", levels.start(), levels.end()))
}

pub(super) fn currency(text: &str) -> Result<String, &'static str> {
    let is_one =
        (1..=4).contains(&text.trim().chars().count()) && !text.contains(|mark: char| mark.is_numeric());
    if is_one { Ok(text.trim().into()) } else { Err("write a code such as EUR, or a sign such as £") }
}

pub(super) fn shard(text: &str) -> Result<Shard, &'static str> {
    let parts = text
        .split_once('/')
        .and_then(|(index, count)| Some((index.trim().parse().ok()?, count.trim().parse().ok()?)));
    parts
        .filter(|(index, count)| index < count)
        .map(|(index, count)| Shard { index, count })
        .ok_or("write I/N with I from 0 to N - 1, such as 0/4")
}

/// Text for an overlay.
pub(super) fn words(text: &str) -> Result<String, String> {
    let most = timeline::MAX_OVERLAY_CHARACTERS;
    let text = not_an_option(text).and_then(|text| not_blank(&text))?;
    if text.chars().count() > most { Err(format!("it must be at most {most} characters")) } else { Ok(text) }
}
