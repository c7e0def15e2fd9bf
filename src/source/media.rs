//! Finds the photos among files, folders and links.

use std::path::{Path, PathBuf};

use picture::album;
use picture::decode::{self, DecodeError};
use picture::frame::Size;

use super::{Gathered, link, shop};
use crate::error::{Error, ErrorKind, Result};
use crate::web::Web;

/// Adds the photos in `media`, in the order given, and each folder's in natural order.
pub(crate) fn media(media: &[&Path], web: &Web, gathered: &mut Gathered) -> Result<()> {
    if media.is_empty() {
        return Err(Error::new(ErrorKind::Usage, "a reel needs at least one photo"));
    }
    for &name in media {
        let file = match link(name)? {
            Some(url) => match shop::visit(web, &url, gathered)? {
                Some(download) => {
                    gathered.origins.add(&download.path, &url);
                    download.path
                }
                None => continue,
            },
            None if name.is_dir() => {
                gathered.media.extend(in_folder(name, &mut gathered.warnings)?);
                continue;
            }
            None => name.into(),
        };
        measure_photo(&file)?;
        gathered.named.push(file.clone());
        gathered.media.push(file);
    }
    Ok(())
}

/// The upright size of a photo, from its header.
pub(crate) fn measure_photo(path: &Path) -> Result<Size> {
    super::open(path)?;
    decode::measure(path).map_err(|error| Error::undecodable(path, &error))
}

/// The warning for a photo in a folder that cannot be used.
pub(crate) fn left_out(fault: &Error) -> String {
    format!("{fault}; it is left out")
}

impl Error {
    pub(crate) fn undecodable(photo: &Path, error: &DecodeError) -> Self {
        let hint = match error {
            DecodeError::Io(error) => return Self::unreadable(photo, error),
            DecodeError::NotAPhoto | DecodeError::Unsupported(_) => {
                "convert it to JPEG or PNG, or leave it out"
            }
            DecodeError::CutShort | DecodeError::Damaged(_) => "copy or export it again",
            DecodeError::BeyondLibheif(_) => {
                "install a newer libheif and its decoder plugins, or convert it to JPEG"
            }
            DecodeError::TooLarge(_) => "scale it down first",
        };
        Self::input(photo, error).with_hint(hint)
    }
}

fn in_folder(folder: &Path, warnings: &mut Vec<String>) -> Result<Vec<PathBuf>> {
    let mut files = album::files_in(folder).map_err(|error| Error::unreadable(folder, &error))?;
    let mut refused = Vec::new();
    files.retain(|path| {
        let measured = measure_photo(path);
        refused.extend(measured.as_ref().err().filter(|_| album::has_photo_extension(path)).cloned());
        measured.is_ok()
    });
    if files.is_empty() {
        let no_photos = || {
            Error::input(folder, "has no photos in it")
                .with_hint("name the folder that holds them; subfolders are not searched")
        };
        return Err(refused.into_iter().next().unwrap_or_else(no_photos));
    }
    warnings.extend(refused.iter().map(left_out));
    Ok(files)
}
