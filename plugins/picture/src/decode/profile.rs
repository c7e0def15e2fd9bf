//! Brings a picture from the colours of its ICC profile to sRGB.

use image::{DynamicImage, RgbaImage};
use moxcms::{ColorProfile, DataColorSpace, Layout, TransformOptions};

/// A profile that cannot be read is ignored, as browsers do.
pub(super) fn parse(icc: &[u8]) -> Option<ColorProfile> {
    ColorProfile::new_from_slice(icc).ok()
}

pub(super) fn to_srgb(picture: DynamicImage, profile: &ColorProfile) -> DynamicImage {
    match (profile.color_space, picture.color().has_color()) {
        (DataColorSpace::Rgb, _) => from_rgb(picture, profile),
        (DataColorSpace::Gray, false) => from_grey(picture, profile),
        _ => picture,
    }
}

/// Converts `samples`, which are laid out as `from`, to sRGB that is laid out as `to`.
pub(super) fn converter(
    profile: &ColorProfile,
    from: Layout,
    to: Layout,
) -> Option<impl Fn(&[u8], &mut [u8])> {
    let transform = profile
        .create_transform_8bit(from, &ColorProfile::new_srgb(), to, TransformOptions::default())
        .ok()?;
    Some(move |samples: &[u8], out: &mut [u8]| {
        transform.transform(samples, out).expect("both hold the same pixels")
    })
}

fn from_rgb(picture: DynamicImage, profile: &ColorProfile) -> DynamicImage {
    let has_alpha = picture.color().has_alpha();
    let (layout, channels) = if has_alpha { (Layout::Rgba, 4) } else { (Layout::Rgb, 3) };
    let Some(convert) = converter(profile, layout, layout).filter(changes_colours) else {
        return picture;
    };
    let in_place = |samples: &mut [u8]| {
        for chunk in samples.chunks_mut(channels * 4096) {
            convert(&Vec::from(&*chunk), chunk);
        }
    };
    if has_alpha {
        let mut picture = picture.into_rgba8();
        in_place(&mut picture);
        picture.into()
    } else {
        let mut picture = picture.into_rgb8();
        in_place(&mut picture);
        picture.into()
    }
}

/// Most profiles are sRGB under another name, and converting from those would only cost time.
fn changes_colours(convert: &impl Fn(&[u8], &mut [u8])) -> bool {
    // Twelve samples are whole pixels with or without alpha.
    let trial = [200, 60, 60, 90, 180, 70, 60, 80, 200, 30, 30, 30];
    let mut converted = trial;
    convert(&trial, &mut converted);
    trial.iter().zip(converted).any(|(before, after)| before.abs_diff(after) > 1)
}

fn from_grey(picture: DynamicImage, profile: &ColorProfile) -> DynamicImage {
    let Some(convert) = converter(profile, Layout::GrayAlpha, Layout::Rgba) else { return picture };
    let mut converted = RgbaImage::new(picture.width(), picture.height());
    convert(&picture.into_luma_alpha8(), &mut converted);
    converted.into()
}
