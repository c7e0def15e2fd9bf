//! Finds the photos and videos among files, folders and links.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use beatreel_core::error::{Error, ErrorKind, Result};
use beatreel_core::warning::Warning;
use beatreel_core::{fence, input, output};
use media::{photo, video};
use picture::album;

use super::{Gathered, link, shop};
use crate::catalogue::Product;
use crate::download::{Downloader, Fetch, Kind, Reach};

/// Adds the photos and videos in `media`, in the order given, and each folder's in natural order.
pub fn media(media: &[&Path], downloader: &Downloader, gathered: &mut Gathered) -> Result<()> {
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
pub fn listed_media(product: &Product, downloader: &Downloader, gathered: &mut Gathered) -> Result<()> {
    let reach = if product.is_public { Reach::Public } else { Reach::Anywhere };
    let fetch = |downloader: &Downloader, name: &PathBuf| {
        let Some(url) = link(name)? else { return Ok((name.clone(), None)) };
        let download = downloader
            .get(&Fetch { reach, ..Fetch::typed(&url, &[Kind::Picture, Kind::Media]) })
            .map_err(|fault| fault.at(&url))?;
        Ok((download.path, Some(url)))
    };
    let mut faults = Vec::new();
    for fetched in downloader.each(&product.images, fetch)? {
        let admitted = fetched.and_then(|(file, url)| {
            url.iter().for_each(|url| gathered.origins.add(&file, url));
            if file.is_dir() { in_folder(&file, gathered) } else { admit(&file, gathered) }
        });
        match admitted {
            Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
            admitted => faults.extend(admitted.err()),
        }
    }
    gathered.warnings.extend(faults.iter().map(Warning::left_out));
    faults.into_iter().next().filter(|_| gathered.media.is_empty()).map_or(Ok(()), Err)
}

/// Adds a file if it is a video or a photo. A video's faults show when it is surveyed.
fn admit(file: &Path, gathered: &mut Gathered) -> Result<()> {
    if video::is_video(file)? {
        gathered.videos.insert(file.into());
    } else {
        photo::measure(file)?;
    }
    gathered.media.push(file.into());
    Ok(())
}

pub fn is_named_as_media(file: &Path) -> bool {
    album::has_photo_extension(file) || input::has_extension(file, &["m4v", "mkv", "mov", "mp4", "webm"])
}

/// The files of `folder` that are meant as photos or videos, whether or not they can be read.
pub fn media_in(folder: &Path, avoided: &[PathBuf]) -> io::Result<Vec<PathBuf>> {
    fence::check_reading(folder).map_err(io::Error::other)?;
    let files = album::files_in(folder)?;
    let stills: HashSet<_> = files
        .iter()
        .filter(|file| album::has_photo_extension(file))
        .filter_map(|file| file.file_stem())
        .collect();
    // A folder often holds the reel that was made of it, and a phone's Live Photos have a video each.
    let is_unwanted = |file: &Path| {
        file.ends_with("reel.mp4")
            || input::has_extension(file, &["mov"])
                && file.file_stem().is_some_and(|stem| stills.contains(stem))
            || !album::has_photo_extension(file) && output::is_among(file, avoided)
    };
    let is_media = |file: &Path| {
        is_named_as_media(file)
            || video::is_video(file).is_ok_and(|is_video| is_video || photo::measure(file).is_ok())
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
    gathered.warnings.extend(refused.iter().map(Warning::left_out));
    Ok(())
}
