//! Reads photo files. The type comes from the content, never from the name.

mod ending;

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits, RgbImage};

use crate::frame::Size;

/// Larger photos are refused from their header.
pub const MAX_MEGAPIXELS: u64 = 250;

/// Why a file gives no picture. Each message follows the file's name.
#[derive(Debug, thiserror::Error)]
pub enum DecodeError {
    #[error("cannot be read: {0}")]
    Io(#[from] io::Error),
    #[error("is not a photo in a format that can be read (JPEG, PNG, WebP, GIF, TIFF or BMP)")]
    NotAPhoto,
    #[error("is cut short: the end of the picture is missing")]
    CutShort,
    #[error("is damaged: {0}")]
    Damaged(String),
    #[error("is {}x{}, more than the limit of {MAX_MEGAPIXELS} megapixels", .0.width, .0.height)]
    TooLarge(Size),
}

impl From<ImageError> for DecodeError {
    fn from(error: ImageError) -> Self {
        match error {
            ImageError::IoError(error) if error.kind() == io::ErrorKind::UnexpectedEof => Self::CutShort,
            ImageError::IoError(error) => Self::Io(error),
            other => Self::Damaged(other.to_string().trim().replace('\n', " ")),
        }
    }
}

/// The size of a photo once it stands upright, without decoding it.
pub fn measure(path: &Path) -> Result<Size, DecodeError> {
    let (decoder, orientation) = open(path)?;
    let (width, height) = decoder.dimensions();
    Ok(match orientation {
        Orientation::Rotate90
        | Orientation::Rotate270
        | Orientation::Rotate90FlipH
        | Orientation::Rotate270FlipH => Size { width: height, height: width },
        _ => Size { width, height },
    })
}

/// Decodes a photo, upright, with `ground` behind whatever is transparent.
pub fn decode(path: &Path, ground: [u8; 3]) -> Result<RgbImage, DecodeError> {
    let (decoder, orientation) = open(path)?;
    let mut photo = DynamicImage::from_decoder(decoder)?;
    photo.apply_orientation(orientation);
    Ok(flatten(photo, ground))
}

fn open(path: &Path) -> Result<(impl ImageDecoder + use<>, Orientation), DecodeError> {
    let mut file = BufReader::new(File::open(path)?);
    let format = image::guess_format(file.fill_buf()?)
        .ok()
        .filter(ImageFormat::reading_enabled)
        .ok_or(DecodeError::NotAPhoto)?;
    if !ending::is_whole(&mut file, format)? {
        return Err(DecodeError::CutShort);
    }

    let mut reader = ImageReader::with_format(file, format);
    let mut limits = Limits::default();
    limits.max_alloc = Some(MAX_MEGAPIXELS * 1_000_000 * size_of::<[u16; 4]>() as u64);
    reader.limits(limits);
    let mut decoder = reader.into_decoder()?;
    let (width, height) = decoder.dimensions();
    match u64::from(width) * u64::from(height) {
        0 => Err(DecodeError::Damaged("it has no pixels".into())),
        pixels if pixels > MAX_MEGAPIXELS * 1_000_000 => Err(DecodeError::TooLarge(Size { width, height })),
        _ => {
            let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
            Ok((decoder, orientation))
        }
    }
}

fn flatten(photo: DynamicImage, ground: [u8; 3]) -> RgbImage {
    if !photo.color().has_alpha() {
        return photo.into_rgb8();
    }
    let layered = photo.into_rgba8();
    let mut flat = RgbImage::new(layered.width(), layered.height());
    for (out, pixel) in flat.pixels_mut().zip(layered.pixels()) {
        let alpha = u32::from(pixel[3]);
        out.0 = [0, 1, 2].map(|channel| {
            let mixed = u32::from(pixel[channel]) * alpha + u32::from(ground[channel]) * (255 - alpha);
            ((mixed + 127) / 255) as u8
        });
    }
    flat
}

#[cfg(test)]
mod tests {
    use std::io::{Cursor, Write};

    use image::{Rgb, Rgba, RgbaImage};
    use tempfile::NamedTempFile;

    use super::*;

    fn encoded(picture: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
        let mut bytes = Cursor::new(Vec::new());
        picture.into().write_to(&mut bytes, format).unwrap();
        bytes.into_inner()
    }

    fn saved(bytes: &[u8]) -> NamedTempFile {
        let mut file = NamedTempFile::new().unwrap();
        file.write_all(bytes).unwrap();
        file
    }

    fn speckles() -> RgbImage {
        let mut rng = fastrand::Rng::with_seed(3);
        RgbImage::from_fn(64, 48, |_, _| Rgb([rng.u8(..), rng.u8(..), rng.u8(..)]))
    }

    /// A JPEG with `payload` in an APP1 segment.
    fn jpeg_with_app1(payload: &[u8]) -> Vec<u8> {
        let plain = encoded(speckles(), ImageFormat::Jpeg);
        let length = (payload.len() as u16 + 2).to_be_bytes();
        [&plain[..2], &[0xFF, 0xE1], &length, payload, &plain[2..]].concat()
    }

    #[test]
    fn every_format_is_read_whole_and_refused_when_cut_short() {
        use ImageFormat::*;
        for format in [Jpeg, Png, WebP, Gif, Tiff, Bmp] {
            let bytes = encoded(speckles(), format);
            assert_eq!(decode(saved(&bytes).path(), [0; 3]).unwrap().dimensions(), (64, 48));
            for percent in [1, 10, 50, 90] {
                let part = saved(&bytes[..bytes.len() * percent / 100]);
                assert!(decode(part.path(), [0; 3]).is_err(), "{percent}% of a {format:?}");
            }
        }
    }

    #[test]
    fn the_end_of_a_thumbnail_does_not_pass_for_the_end_of_the_photo() {
        let bytes = jpeg_with_app1(&encoded(RgbImage::new(8, 8), ImageFormat::Jpeg));
        assert!(measure(saved(&bytes).path()).is_ok());
        let part = saved(&bytes[..bytes.len() - 100]);
        assert!(matches!(measure(part.path()), Err(DecodeError::CutShort)));
    }

    #[test]
    fn a_photo_taken_sideways_is_measured_and_decoded_upright() {
        let rotate_90 = b"Exif\0\0MM\0\x2A\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
        let file = saved(&jpeg_with_app1(rotate_90));
        assert_eq!(measure(file.path()).unwrap(), Size { width: 48, height: 64 });
        assert_eq!(decode(file.path(), [0; 3]).unwrap().dimensions(), (48, 64));
    }

    #[test]
    fn the_ground_shows_through_transparency() {
        let half_red = RgbaImage::from_pixel(2, 2, Rgba([255, 0, 0, 128]));
        let file = saved(&encoded(half_red, ImageFormat::Png));
        assert_eq!(decode(file.path(), [255; 3]).unwrap().get_pixel(0, 0).0, [255, 127, 127]);
    }

    #[test]
    fn a_huge_photo_is_refused_from_its_header() {
        let mut bytes = encoded(speckles(), ImageFormat::Bmp);
        bytes[18..26].copy_from_slice(&[20_000u32.to_le_bytes(); 2].concat());
        assert!(matches!(measure(saved(&bytes).path()), Err(DecodeError::TooLarge(_))));
    }
}
