//! Finds the photos among files and folders.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use picture::decode::{self, DecodeError};
use picture::frame::Size;

use crate::error::{Error, ErrorKind, Result};

/// In a folder, a file with one of these is meant to be a photo, so its loss is worth a warning.
const PHOTO_EXTENSIONS: &[&str] =
    &["avif", "bmp", "gif", "heic", "heif", "jpeg", "jpg", "png", "tif", "tiff", "webp"];

/// The photos in `media`, in the order given, and each folder's in natural order.
pub(crate) fn photos<'a>(
    media: impl Iterator<Item = &'a Path>,
    warnings: &mut Vec<String>,
) -> Result<Vec<PathBuf>> {
    let mut photos = Vec::new();
    for path in media {
        if path.is_dir() {
            photos.extend(in_folder(path, warnings)?);
        } else {
            measure_photo(path)?;
            photos.push(path.into());
        }
    }
    match photos.is_empty() {
        true => Err(Error::new(ErrorKind::Usage, "a reel needs at least one photo")),
        false => Ok(photos),
    }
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
    let listed = folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = listed.map_err(|error| Error::unreadable(folder, &error))?;
    files.retain(|path| !is_hidden(path) && !path.is_dir());
    files.sort_by(|a, b| natural_order(a, b));

    let mut refused = Vec::new();
    files.retain(|path| {
        let measured = measure_photo(path);
        refused.extend(measured.as_ref().err().filter(|_| has_photo_extension(path)).cloned());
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

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn has_photo_extension(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    PHOTO_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// Compares without the extension, so that `coat.jpg` comes before `coat-2.jpg`.
fn natural_order(a: &Path, b: &Path) -> Ordering {
    let [a_stem, b_stem] = [a, b].map(|path| path.file_stem().unwrap_or_default().to_string_lossy());
    natord::compare_ignore_case(&a_stem, &b_stem).then_with(|| a.cmp(b))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_sort_as_a_person_counts() {
        let sorted = [
            "01.jpg",
            "2.png",
            "10.jpg",
            "back.jpg",
            "Coat.jpg",
            "coat-2.jpg",
            "coat-10.jpg",
            "IMG_9.JPG",
            "img_10.jpg",
        ];
        let mut names = sorted;
        fastrand::Rng::with_seed(8).shuffle(&mut names);
        names.sort_by(|a, b| natural_order(Path::new(a), Path::new(b)));
        assert_eq!(names, sorted);
    }
}
