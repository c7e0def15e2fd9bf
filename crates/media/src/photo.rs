//! Photo files, with their faults in the user's terms.

use std::path::Path;

use beatreel_core::context::Context;
use beatreel_core::error::{Error, Result};
use beatreel_core::geometry::Size;
use beatreel_core::input;
use picture::decode::{self, DecodeError};

/// The upright size of a photo, from its header.
pub fn measure(path: &Path) -> Result<Size> {
    input::open(path)?;
    decode::measure(path).map_err(|error| undecodable(path, &error))
}

pub fn mean_colour(path: &Path) -> Result<[u8; 3]> {
    measure(path)?;
    let (dot, _) = decode::preview(path, [0; 3], 1..=1).map_err(|error| undecodable(path, &error))?;
    Ok(dot[(0, 0)].0)
}

/// What `read` makes of the photo at `path`. A large one takes seconds, which a cancel does not wait for.
pub fn read<T: Send + 'static>(
    path: &Path,
    context: &Context,
    read: impl FnOnce(&Path) -> Result<T, DecodeError> + Send + 'static,
) -> Result<T> {
    let owned = path.to_owned();
    context.abandoning(move || read(&owned))?.map_err(|error| undecodable(path, &error))
}

pub fn undecodable(photo: &Path, error: &DecodeError) -> Error {
    let hint = match error {
        DecodeError::Io(error) => return Error::unreadable(photo, error),
        DecodeError::NotAPhoto | DecodeError::Unsupported(_) => "convert it to JPEG or PNG, or leave it out",
        DecodeError::CutShort | DecodeError::Damaged(_) => "copy or export it again",
        DecodeError::BeyondLibheif(_) => {
            "install a newer libheif and its decoder plugins, or convert it to JPEG"
        }
        DecodeError::LeftOut(_) => "run `make build`, and try again",
        DecodeError::TooLarge(_) => "scale it down first",
    };
    Error::input(photo, error).with_hint(hint)
}
