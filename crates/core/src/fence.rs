//! Keeps the work of a request that came from someone else inside one folder.
//!
//! Every file is opened through `input` and written through `output`, and both ask here.

use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use crate::error::{Error, ErrorKind, Result};

static RAISED: OnceLock<Fence> = OnceLock::new();

/// All its folders are canonical.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fence {
    /// What may be read and written.
    pub folder: PathBuf,
    /// What may only be read: the cache, the models and the owner's presets.
    pub readable: Vec<PathBuf>,
    /// Whether links may lead to private addresses.
    pub allows_private: bool,
}

impl Fence {
    /// Around `folder` alone.
    pub fn around(folder: &Path) -> Self {
        Self { folder: folder.into(), readable: Vec::new(), allows_private: false }
    }

    /// From now on it holds for this whole process, whose current folder must be its own.
    pub fn raise(self) {
        RAISED.set(self).expect("a process has one fence");
    }

    pub fn raised() -> Option<&'static Self> {
        RAISED.get()
    }

    /// Where `path` leads from the folder, if that is inside it.
    pub fn inside(&self, path: &Path) -> Result<PathBuf> {
        resolved(&self.folder.join(path)).filter(|real| real.starts_with(&self.folder)).ok_or_else(|| {
            Error::new(ErrorKind::Input, format!("{} is outside the workspace", path.display()))
                .with_hint("name a file in it, by a path from its top")
        })
    }

    fn lets_read(&self, path: &Path) -> bool {
        let real = resolved(&self.folder.join(path));
        real.is_some_and(|real| self.readable.iter().any(|folder| real.starts_with(folder)))
    }
}

pub fn check_reading(path: &Path) -> Result<()> {
    Fence::raised()
        .filter(|fence| !fence.lets_read(path))
        .map_or(Ok(()), |fence| fence.inside(path).map(drop))
}

pub fn check_writing(path: &Path) -> Result<()> {
    Fence::raised().map_or(Ok(()), |fence| fence.inside(path).map(drop))
}

/// `path` with its links followed, as far as it exists. Nothing, if where it leads cannot be told yet.
fn resolved(path: &Path) -> Option<PathBuf> {
    let there = path.ancestors().find(|part| part.symlink_metadata().is_ok())?;
    let rest = path.strip_prefix(there).ok()?;
    let mut real = there.canonicalize().ok()?;
    real.extend(rest.components());
    rest.components().all(|part| matches!(part, Component::Normal(_))).then_some(real)
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn no_path_that_is_let_through_ends_outside() {
        let top = tempfile::tempdir().unwrap();
        let folder = top.path().canonicalize().unwrap().join("own");
        std::fs::create_dir_all(folder.join("sub")).unwrap();
        std::fs::create_dir_all(top.path().join("own2")).unwrap();
        for (link, target) in [("out", "../own2"), ("in", "sub"), ("gone", "../new"), ("loop", "loop")] {
            symlink(target, folder.join(link)).unwrap();
        }
        let fence = Fence::around(&folder);
        for path in ["a", "sub/../a", "in/new/b", ".", ""] {
            assert!(fence.inside(path.as_ref()).is_ok(), "{path}");
        }
        for path in ["..", "../own2", "/", "out", "out/new", "gone", "loop", "new/../../a", "in/../../a"] {
            assert!(fence.inside(path.as_ref()).is_err(), "{path}");
        }
        let (mut rng, parts) =
            (fastrand::Rng::with_seed(22), ["..", ".", "sub", "out", "in", "own", "own2", ""]);
        for _ in 0..3000 {
            let path = (0..rng.usize(1..6)).map(|_| rng.choice(parts).unwrap()).collect::<Vec<_>>().join("/");
            if let Ok(real) = folder.join(&path).canonicalize() {
                assert_eq!(fence.inside(path.as_ref()).is_ok(), real.starts_with(&folder), "{path}");
            }
        }
    }
}
