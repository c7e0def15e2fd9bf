//! The kinds of value that options take, as people type them.

use std::ffi::OsStr;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;

use beatreel_core::input;
use beatreel_core::style::Style;
use beatreel_core::time::Seconds;
use beatreel_core::track::AudioTrack;
use beatreel_core::wording::suggest;
use plan::Start;
use serde_json::Value;
use strum::VariantNames;
use timeline::{Colour, LOUDNESSES, MAX_OVERLAY_CHARACTERS, VOLUMES};

use super::StyleChoice;
use super::declare::{Hyphens, Kind, Syntax};

fn textual<T: 'static, E: Display>(
    kind: Kind,
    parse: impl Fn(&str) -> Result<T, E> + Send + Sync + 'static,
    write: fn(&T) -> Value,
) -> Syntax<T> {
    let read =
        move |typed: &OsStr| parse(typed.to_str().ok_or("it is not UTF-8")?).map_err(|rule| rule.to_string());
    Syntax::new(kind, read, write)
}

/// 25 and not 25.0. What JSON cannot hold becomes text, which reading then refuses.
pub(super) fn figure(number: f64) -> Value {
    match number {
        _ if !number.is_finite() => number.to_string().into(),
        _ if number.fract() == 0.0 && number.abs() < 1e15 => (number as i64).into(),
        _ => number.into(),
    }
}

fn spelt(value: &impl Display) -> Value {
    value.to_string().into()
}

pub(crate) fn flag() -> Syntax<bool> {
    textual(
        Kind::Flag,
        |text| text.trim().to_lowercase().parse().map_err(|_| "write true or false"),
        |&it| it.into(),
    )
}

pub(crate) fn file() -> Syntax<PathBuf> {
    let read = |typed: &OsStr| if typed.is_empty() { Err("it is empty".into()) } else { Ok(typed.into()) };
    Syntax::new(Kind::Path, read, |path: &PathBuf| spelt(&path.display())).shown_as("FILE")
}

/// A model's name, or a file.
pub(crate) fn model() -> Syntax<PathBuf> {
    textual(Kind::Text, |text| not_blank(text).map(PathBuf::from), |path| spelt(&path.display()))
        .shown_as("NAME|FILE")
}

pub(crate) fn text() -> Syntax<String> {
    textual(Kind::Text, String::from_str, spelt)
}

/// A line of a card.
pub(crate) fn line() -> Syntax<String> {
    text().shown_as("TEXT")
}

/// Text that may not be blank.
pub(crate) fn name() -> Syntax<String> {
    textual(Kind::Text, not_blank, spelt)
}

/// Text for an overlay.
pub(crate) fn words() -> Syntax<String> {
    let parse = |text: &str| match text.chars().count() > MAX_OVERLAY_CHARACTERS {
        true => Err(format!("it must be at most {MAX_OVERLAY_CHARACTERS} characters")),
        false => Ok(not_blank(text)?),
    };
    textual(Kind::Text, parse, spelt).shown_as("TEXT").hyphens(Hyphens::Words)
}

/// One of an enum's names, in any letter case.
pub(crate) fn choice<T: FromStr + VariantNames + Display + 'static>() -> Syntax<T> {
    let parse = |text: &str| text.trim().to_lowercase().parse().map_err(|_| suggest(text, T::VARIANTS));
    textual(Kind::Text, parse, spelt).choices(T::VARIANTS)
}

/// A built-in style's name, or a file: whatever has a slash or ends in `.toml`.
pub(crate) fn style() -> Syntax<StyleChoice> {
    let parse = |text: &str| match names_a_file(text) {
        true => Ok(StyleChoice::File(text.into())),
        false => text
            .trim()
            .to_lowercase()
            .parse()
            .map(StyleChoice::Named)
            .map_err(|_| suggest(text, Style::VARIANTS)),
    };
    textual(Kind::Text, parse, spelt).choices(Style::VARIANTS).or_file().shown_as("NAME|FILE")
}

pub(super) fn names_a_file(text: &str) -> bool {
    text.contains('/') || input::has_extension(text.as_ref(), &["toml"])
}

pub(crate) fn colour() -> Syntax<Colour> {
    textual(Kind::Text, Colour::from_str, spelt).shown_as("COLOUR")
}

pub(crate) fn number() -> Syntax<f64> {
    textual(Kind::Number, decimal, |&number| figure(number)).hyphens(Hyphens::Numbers)
}

pub(crate) fn count(range: RangeInclusive<u32>) -> Syntax<u32> {
    let (least, most) = range.clone().into_inner();
    let rule = match most {
        u32::MAX => format!("write a whole number, {least} or more"),
        _ => format!("write a whole number from {least} to {most}"),
    };
    let parse = move |text: &str| {
        text.trim().parse::<u32>().ok().filter(|count| range.contains(count)).ok_or(rule.clone())
    };
    let syntax = textual(Kind::Integer, parse, |&count| count.into());
    syntax.shown_as("N").hyphens(Hyphens::Numbers).within(least.into()..=most.into())
}

pub(crate) fn gain() -> Syntax<f64> {
    let parse = |text: &str| {
        let gain = decimal(text).ok().filter(|gain| VOLUMES.contains(gain));
        gain.ok_or(format!("write a number from 0 to {}", VOLUMES.end()))
    };
    textual(Kind::Number, parse, |&gain| figure(gain))
        .shown_as("GAIN")
        .hyphens(Hyphens::Numbers)
        .within(VOLUMES)
}

pub(crate) fn loudness() -> Syntax<f64> {
    let parse = |text: &str| {
        let level = decimal(text.to_lowercase().trim().trim_end_matches("lufs"));
        let rule = format!("write a number from {} to {}, such as -14", LOUDNESSES.start(), LOUDNESSES.end());
        level.ok().filter(|level| LOUDNESSES.contains(level)).ok_or(rule)
    };
    textual(Kind::Number, parse, |&level| figure(level))
        .shown_as("LUFS")
        .hyphens(Hyphens::Any)
        .within(LOUDNESSES)
}

pub(crate) fn time() -> Syntax<Seconds> {
    textual(Kind::Number, Seconds::from_str, |time| figure(time.0)).shown_as("TIME").hyphens(Hyphens::Numbers)
}

/// `20-60`, or one time and a fifth on each side of it.
pub(crate) fn lengths() -> Syntax<(Seconds, Seconds)> {
    let parse = |text: &str| {
        let about = text
            .parse()
            .ok()
            .map(|time: Seconds| (Seconds(0.8 * time.0).rounded(), Seconds(1.2 * time.0).rounded()));
        let lengths = pair(text, &['-', '–']).or(about);
        let is_fit =
            |(least, most): &(Seconds, Seconds)| 3.0 <= least.0 && least.0 + 1.0 <= most.0 && most.0 <= 300.0;
        lengths.filter(is_fit).ok_or("write the least and the most, such as 20-60, from 3 s to 5 minutes")
    };
    textual(Kind::Text, parse, |(least, most)| format!("{}-{}", least.0, most.0).into()).shown_as("TIME-TIME")
}

pub(crate) fn track() -> Syntax<AudioTrack> {
    let write = |track: &AudioTrack| serde_json::to_value(track).expect("it is plain data");
    textual(Kind::Integer, AudioTrack::from_str, write).shown_as("N|all")
}

/// A time, or `auto`.
pub(crate) fn start() -> Syntax<Start> {
    let parse = |text: &str| match text.trim().eq_ignore_ascii_case("auto") {
        true => Ok(Start::Auto),
        false => text.parse().map(Start::At).map_err(|error| format!("{error}, or auto")),
    };
    let write = |start: &Start| if let Start::At(time) = start { figure(time.0) } else { "auto".into() };
    textual(Kind::Number, parse, write).shown_as("TIME").hyphens(Hyphens::Numbers)
}

/// A time that may be negative, or in milliseconds.
pub(crate) fn offset() -> Syntax<Seconds> {
    let parse = |text: &str| {
        let text = text.trim();
        let (sign, size) =
            text.strip_prefix('-').map_or((1.0, text.trim_start_matches('+')), |size| (-1.0, size));
        let (unit, size) = size.strip_suffix("ms").map_or((1.0, size), |size| (0.001, size));
        size.parse()
            .map(|size: Seconds| Seconds(sign * unit * size.0))
            .map_err(|_| "write a time such as 0.25 or -20ms")
    };
    textual(Kind::Number, parse, |time| figure(time.0)).shown_as("TIME").hyphens(Hyphens::Any)
}

pub(crate) fn size() -> Syntax<(u32, u32)> {
    let parse = |text: &str| pair(text, &['x', 'X', '×']).ok_or("write a size such as 1080x1920");
    textual(Kind::Text, parse, |(width, height)| format!("{width}x{height}").into()).shown_as("WxH")
}

pub(crate) fn shard() -> Syntax<(u64, u64)> {
    let parse = |text: &str| {
        let shard = pair(text, &['/']).filter(|(index, count)| index < count);
        shard.ok_or("write I/N with I from 0 to N - 1, such as 0/4")
    };
    textual(Kind::Text, parse, |(index, count)| format!("{index}/{count}").into()).shown_as("I/N")
}

/// `16MB`, `800 kB`, `1,5 GB` or `16MiB`. A bare number is bytes.
pub fn size_in_bytes(text: &str) -> Result<u64, &'static str> {
    let text = text.trim().to_lowercase();
    let (amount, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let base: f64 = if unit.ends_with("ib") { 1024.0 } else { 1000.0 };
    let power = ["", "k", "m", "g"]
        .iter()
        .position(|prefix| ["", "b", "ib"].iter().any(|end| unit == format!("{prefix}{end}")));
    let bytes = decimal(amount).ok().zip(power).map(|(amount, power)| amount * base.powi(power as i32));
    bytes
        .filter(|&bytes| bytes >= 1000.0)
        .map(|bytes| bytes as u64)
        .ok_or("write a size with its unit, such as 16MB")
}

pub(crate) fn bytes() -> Syntax<u64> {
    textual(Kind::Integer, size_in_bytes, |&bytes| bytes.into()).shown_as("SIZE")
}

pub(crate) fn column() -> Syntax<String> {
    let parse = |text: &str| text.parse::<sources::catalogue::Mapping>().map(|_| text.into());
    textual(Kind::Text, parse, spelt).shown_as("FIELD=HEADING")
}

pub(crate) fn currency() -> Syntax<String> {
    let parse = |text: &str| {
        let is_one = (1..=4).contains(&text.trim().chars().count()) && !text.contains(char::is_numeric);
        if is_one { Ok(text.trim().into()) } else { Err("write a code such as EUR, or a sign such as £") }
    };
    textual(Kind::Text, parse, spelt)
}

fn pair<T: FromStr>(text: &str, marks: &[char]) -> Option<(T, T)> {
    let (first, second) = text.split_once(marks)?;
    first.trim().parse().ok().zip(second.trim().parse().ok())
}

/// A number with a decimal point or a decimal comma.
fn decimal(text: &str) -> Result<f64, &'static str> {
    text.trim()
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or("write a number")
}

fn not_blank(text: &str) -> Result<String, &'static str> {
    if text.trim().is_empty() { Err("it is empty") } else { Ok(text.into()) }
}
