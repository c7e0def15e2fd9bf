//! Finds the photos and videos among files, folders and links.

use std::collections::HashSet;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use beatreel_core::error::{Error, ErrorKind, Result};
use beatreel_core::geometry::Size;
use beatreel_core::{input, output, parallel};
use picture::album;
use picture::decode::{self, DecodeError};

use super::{Gathered, link, shop};
use crate::download::{self, Downloader, Fetch, Kind};

const LEFT_OUT: &str = "; it is left out";

/// Adds the photos and videos in `media`, in the order given, and each folder's in natural order.
pub(crate) fn media(media: &[&Path], downloader: &Downloader, gathered: &mut Gathered) -> Result<()> {
    if media.is_empty() {
        return Err(Error::new(ErrorKind::Usage, "a reel needs at least one photo or video"));
    }
    for &name in media {
        let file = match link(name)? {
            Some(url) => match shop::visit(downloader, &url, gathered)? {
                Some(download) => {
                    gathered.origins.add(&download.path, &url);
                    download.path
                }
                None => continue,
            },
            None if name.is_dir() => {
                in_folder(name, gathered)?;
                continue;
            }
            None => name.into(),
        };
        admit(&file, gathered)?;
        gathered.named.push(file);
    }
    Ok(())
}

/// Adds the media that a catalogue lists for a product. One that is dead is only a warning.
pub(crate) fn listed_media(
    listed: &[PathBuf],
    downloader: &Downloader,
    gathered: &mut Gathered,
) -> Result<()> {
    let fetch = |name: &PathBuf| {
        let Some(url) = link(name)? else { return Ok((name.clone(), None)) };
        let download = downloader
            .get(&Fetch::typed(&url, &[Kind::Picture, Kind::Media]))
            .map_err(|fault| fault.at(&url))?;
        Ok((download.path, Some(url)))
    };
    let mut faults = Vec::new();
    for fetched in parallel::map(listed, download::AT_ONCE, fetch) {
        let admitted = fetched.and_then(|(file, url)| {
            url.iter().for_each(|url| gathered.origins.add(&file, url));
            if file.is_dir() { in_folder(&file, gathered) } else { admit(&file, gathered) }
        });
        match admitted {
            Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
            admitted => faults.extend(admitted.err()),
        }
    }
    gathered.warnings.extend(faults.iter().map(left_out));
    faults.into_iter().next().filter(|_| gathered.media.is_empty()).map_or(Ok(()), Err)
}

/// Adds a file if it is a video or a photo. A video's faults show when it is surveyed.
fn admit(file: &Path, gathered: &mut Gathered) -> Result<()> {
    if is_video(file)? {
        gathered.videos.insert(file.into());
    } else {
        measure_photo(file)?;
    }
    gathered.media.push(file.into());
    Ok(())
}

/// By its content. Only a transport stream has no mark at its start, and is told by its name.
pub(crate) fn is_video(file: &Path) -> Result<bool> {
    let mut opening = Vec::new();
    input::open(file)?
        .take(4096)
        .read_to_end(&mut opening)
        .map_err(|error| Error::unreadable(file, &error))?;
    let is_stream =
        has_extension(file, &["m2ts", "mts", "ts"]) && opening.iter().take(5).any(|&byte| byte == b'G');
    let is_mp4 = matches!(opening.get(4..12), Some([b'f', b't', b'y', b'p', brand @ ..]) if !brand.starts_with(b"M4A"));
    let is_theora = opening.starts_with(b"OggS") && opening.windows(7).any(|mark| mark == b"\x80theora");
    Ok(is_stream
        || is_theora
        || (infer::is_video(&opening) || is_mp4 && !infer::is_image(&opening))
            && matches!(decode::measure(file), Err(DecodeError::NotAPhoto)))
}

pub(crate) fn is_named_as_media(file: &Path) -> bool {
    album::has_photo_extension(file) || has_extension(file, &["m4v", "mkv", "mov", "mp4", "webm"])
}

pub(super) fn has_extension(file: &Path, extensions: &[&str]) -> bool {
    file.extension()
        .is_some_and(|extension| extensions.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// The upright size of a photo, from its header.
pub(crate) fn measure_photo(path: &Path) -> Result<Size> {
    input::open(path)?;
    decode::measure(path).map_err(|error| undecodable(path, &error))
}

/// The warning for a photo in a folder that cannot be used.
pub(crate) fn left_out(fault: &Error) -> String {
    format!("{fault}{LEFT_OUT}")
}

pub(crate) fn is_left_out(warning: &str) -> bool {
    warning.ends_with(LEFT_OUT)
}

/// The files of `folder` that are meant as photos or videos, whether or not they can be read.
pub(crate) fn media_in(folder: &Path, avoided: &[PathBuf]) -> io::Result<Vec<PathBuf>> {
    let files = album::files_in(folder)?;
    let stills: HashSet<_> = files
        .iter()
        .filter(|file| album::has_photo_extension(file))
        .filter_map(|file| file.file_stem())
        .collect();
    // A folder often holds the reel that was made of it, and a phone's Live Photos have a video each.
    let is_unwanted = |file: &Path| {
        file.ends_with("reel.mp4")
            || has_extension(file, &["mov"]) && file.file_stem().is_some_and(|stem| stills.contains(stem))
            || !album::has_photo_extension(file) && output::is_among(file, avoided)
    };
    let is_media = |file: &Path| {
        is_named_as_media(file)
            || is_video(file).is_ok_and(|is_video| is_video || measure_photo(file).is_ok())
    };
    Ok(files.iter().filter(|file| !is_unwanted(file) && is_media(file)).cloned().collect())
}

fn in_folder(folder: &Path, gathered: &mut Gathered) -> Result<()> {
    let files = media_in(folder, &gathered.avoided).map_err(|error| Error::unreadable(folder, &error))?;
    let refused: Vec<Error> = files.iter().filter_map(|file| admit(file, gathered).err()).collect();
    if refused.len() == files.len() {
        let nothing = || {
            Error::input(folder, "has no photos or videos in it")
                .with_hint("name the folder that holds them; subfolders are not searched")
        };
        return Err(refused.into_iter().next().unwrap_or_else(nothing));
    }
    gathered.warnings.extend(refused.iter().map(left_out));
    Ok(())
}

pub(crate) fn undecodable(photo: &Path, error: &DecodeError) -> Error {
    let hint = match error {
        DecodeError::Io(error) => return Error::unreadable(photo, error),
        DecodeError::NotAPhoto | DecodeError::Unsupported(_) => "convert it to JPEG or PNG, or leave it out",
        DecodeError::CutShort | DecodeError::Damaged(_) => "copy or export it again",
        DecodeError::BeyondLibheif(_) => {
            "install a newer libheif and its decoder plugins, or convert it to JPEG"
        }
        DecodeError::TooLarge(_) => "scale it down first",
    };
    Error::input(photo, error).with_hint(hint)
}
