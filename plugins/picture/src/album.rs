//! The photos of a folder, in the order in which they are shown.

use std::cmp::Ordering;
use std::io;
use std::path::{Path, PathBuf};

/// A file with one of these is meant to be a photo, so its loss is worth a warning.
const PHOTO_EXTENSIONS: &[&str] =
    &["avif", "bmp", "gif", "heic", "heif", "jpeg", "jpg", "jxl", "png", "tif", "tiff", "webp"];

/// The files of `folder`, without hidden ones, in natural order.
pub fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>().map(in_order)
}

/// `paths` without hidden files and folders, in natural order.
pub(crate) fn in_order(mut paths: Vec<PathBuf>) -> Vec<PathBuf> {
    paths.retain(|path| !is_hidden(path) && !path.is_dir());
    paths.sort_by(|a, b| natural_order(a, b));
    paths
}

pub fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

pub fn has_photo_extension(path: &Path) -> bool {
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
