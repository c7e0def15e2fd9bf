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
