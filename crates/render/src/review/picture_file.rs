//! The formats in which a sheet or a cover is saved.

use std::io::Cursor;
use std::path::Path;

use beatreel_core::error::{Error, ErrorKind, Result};
use image::codecs::jpeg::JpegEncoder;
use image::{ImageFormat, RgbImage};

const JPEG_QUALITY: u8 = 92;

/// The format that the name `file` promises, which was given to `option`.
pub fn format_of(option: &str, file: &Path) -> Result<ImageFormat> {
    ImageFormat::from_path(file)
        .ok()
        .filter(|format| matches!(format, ImageFormat::Jpeg | ImageFormat::Png))
        .ok_or_else(|| {
            Error::new(ErrorKind::Usage, format!("{option} {} is not a name for a picture", file.display()))
                .with_hint("choose one that ends in .png or .jpg")
        })
}

pub fn encode(picture: &RgbImage, format: ImageFormat) -> Result<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    let written = match format {
        ImageFormat::Jpeg => {
            picture.write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY))
        }
        _ => picture.write_to(&mut bytes, format),
    };
    written
        .map_err(|error| Error::new(ErrorKind::System, format!("the picture cannot be encoded: {error}")))?;
    Ok(bytes.into_inner())
}
