//! Keeps colours readable on one another, by the contrast ratio of WCAG 2.

use crate::style::Rgb;

/// What WCAG asks of small text, and of large.
pub(crate) const FOR_TEXT: f64 = 4.5;
pub(crate) const FOR_LARGE_TEXT: f64 = 3.0;

fn luminance(colour: Rgb) -> f64 {
    let [red, green, blue] = colour.map(|channel| match f64::from(channel) / 255.0 {
        dark @ ..=0.04045 => dark / 12.92,
        light => ((light + 0.055) / 1.055).powf(2.4),
    });
    0.2126 * red + 0.7152 * green + 0.0722 * blue
}

/// From 1 for equal colours to 21 for black and white.
pub(crate) fn ratio(a: Rgb, b: Rgb) -> f64 {
    let (a, b) = (luminance(a) + 0.05, luminance(b) + 0.05);
    a.max(b) / a.min(b)
}

/// Black or white, whichever shows better on `ground`.
pub(crate) fn opposite(ground: Rgb) -> Rgb {
    if ratio([0; 3], ground) > ratio([255; 3], ground) { [0; 3] } else { [255; 3] }
}

pub(crate) fn mix(a: Rgb, b: Rgb, share: f64) -> Rgb {
    [0, 1, 2]
        .map(|channel| (f64::from(a[channel]) * (1.0 - share) + f64::from(b[channel]) * share).round() as u8)
}

/// `colour`, lightened or darkened until it has the `wanted` ratio to `ground`, or as near as can be.
pub(crate) fn readable(colour: Rgb, ground: Rgb, wanted: f64) -> Rgb {
    let mut shades = (0..50).map(|step| mix(colour, opposite(ground), f64::from(step) / 50.0));
    shades.find(|&shade| ratio(shade, ground) >= wanted).unwrap_or(opposite(ground))
}
