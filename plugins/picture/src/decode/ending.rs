//! Whether a photo's file goes on to its proper end, found without decoding it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};

use beatreel_core::container::boxes::boxes;
use image::ImageFormat;

/// False only if the file is known to have lost its end. The JPEG decoder would paint the missing
/// part grey and say nothing.
pub(super) fn is_whole(file: &mut BufReader<File>, format: ImageFormat) -> io::Result<bool> {
    let walked = match format {
        ImageFormat::Jpeg => walk_jpeg(file),
        ImageFormat::Png => walk_png(file),
        _ => Ok(()),
    };
    file.rewind()?;
    match walked {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(false),
        other => other.map(|()| true),
    }
}

fn next<const N: usize>(file: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).map(|()| bytes)
}

/// Segments are stepped over, since a thumbnail inside one has an end marker of its own.
fn walk_jpeg(file: &mut BufReader<File>) -> io::Result<()> {
    const END_OF_IMAGE: u8 = 0xD9;
    loop {
        file.skip_until(0xFF)?;
        let mut marker = 0xFF;
        while marker == 0xFF {
            [marker] = next(file)?;
        }
        match marker {
            END_OF_IMAGE => return Ok(()),
            0x00 | 0x01 | 0xD0..=0xD8 => {}
            _ => {
                let length = u16::from_be_bytes(next(file)?);
                file.seek_relative(length.saturating_sub(2).into())?;
            }
        }
    }
}

fn walk_png(file: &mut BufReader<File>) -> io::Result<()> {
    const SIGNATURE: i64 = 8;
    const CHECKSUM: i64 = 4;
    file.seek_relative(SIGNATURE)?;
    loop {
        let length = u32::from_be_bytes(next(file)?);
        if &next(file)? == b"IEND" {
            return Ok(());
        }
        file.seek_relative(i64::from(length) + CHECKSUM)?;
    }
}

/// The same for a HEIF file. Some phones add data of their own after the pictures, which is no box.
pub(super) fn has_whole_boxes(bytes: &[u8]) -> bool {
    let size = bytes.len() as u64;
    !boxes(bytes, 0..size)
        .any(|found| found.body.end > size && [b"ftyp", b"meta", b"mdat"].contains(&&found.name))
}
