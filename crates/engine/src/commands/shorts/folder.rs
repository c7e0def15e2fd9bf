//! The folder of one recording's shorts, and its list, `shorts.json`.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use beatreel_core::context::Context;
use beatreel_core::error::{Error, ErrorKind, Result};
use beatreel_core::input;
use beatreel_core::output::{self, Draft};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Shorts;
use super::recording::Recording;
use crate::Work;
use crate::outcome::Short;

const VERSION: u32 = 1;
const INDEX: &str = "shorts.json";
/// The files of one short.
const ENDINGS: [&str; 4] = ["mp4", "jpg", "srt", "json"];

#[derive(Default, Serialize, Deserialize)]
struct Index {
    version: u32,
    source: String,
    /// Names for the content of the recording, and for the options.
    recording: String,
    options: String,
    shorts: Vec<Short>,
}

pub(super) struct Folder {
    pub path: PathBuf,
    index: Index,
    /// With `-y`, what the folder had before.
    replaced: Option<Vec<Short>>,
    written: Vec<String>,
    /// Whether it is new, and so goes again if it stays empty.
    is_new: bool,
    context: Context,
    _lock: File,
}

/// What is stored in the JSON `file`, if that is there.
pub(super) fn stored<T: DeserializeOwned>(file: &Path) -> Result<Option<T>> {
    let read = || {
        let unfit = |error| {
            Error::input(file, format!("cannot be read: {error}"))
                .with_hint("mend it, or add -y to start afresh")
        };
        serde_json::from_str(&input::read_text(file, file)?).map_err(unfit)
    };
    file.exists().then(read).transpose()
}

impl Folder {
    /// The folder of the request. If that has the shorts of another recording, one inside it.
    pub fn open(request: &Shorts, recording: &Recording, work: &Work) -> Result<Self> {
        let index_in = |path: &Path| {
            stored::<Index>(&path.join(INDEX))
                .or_else(|error| if request.overwrite { Ok(None) } else { Err(error) })
        };
        let top = request.folder();
        let own = top.join(timeline::slug(
            &format!("{} {}", timeline::slug(&recording.title, 60), &recording.content[..6]),
            usize::MAX,
        ));
        let is_taken = index_in(top)?.is_some_and(|index| index.recording != recording.content);
        let path = if own.is_dir() || is_taken && (recording.is_episode || !request.overwrite) {
            own
        } else {
            top.into()
        };
        let is_new = !path.exists();
        output::create_folder(&path)?;
        let lock = File::open(&path).map_err(|error| Error::unwritable(&path, &error))?;
        if matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) {
            return Err(Error::new(
                ErrorKind::Output,
                format!("another run is writing to {}", path.display()),
            ));
        }
        let fresh = Index {
            version: VERSION,
            source: recording.name.clone(),
            recording: recording.content.clone(),
            options: request.fingerprint(),
            shorts: Vec::new(),
        };
        let (index, replaced) = match index_in(&path)? {
            old if request.overwrite => (fresh, Some(old.unwrap_or_default().shorts)),
            Some(old) if old.version > VERSION => {
                return Err(Error::input(&path, "was written by a newer beatreel"));
            }
            Some(old) if old.options != fresh.options && !old.shorts.is_empty() => {
                return Err(Error::new(
                    ErrorKind::Output,
                    format!("{} has shorts that were made with other options", path.display()),
                )
                .with_hint("add -y to replace them, or choose another folder with -o"));
            }
            old => (Index { shorts: old.unwrap_or_default().shorts, ..fresh }, None),
        };
        let is_plain = |short: &&Short| Path::new(&short.name).file_name() == Some(short.name.as_ref());
        if let Some(short) =
            index.shorts.iter().chain(replaced.iter().flatten()).find(|short| !is_plain(short))
        {
            return Err(Error::input(
                &path.join(INDEX),
                format!("has the name {:?}, which is no file's", short.name),
            ));
        }
        Ok(Self {
            path,
            index,
            replaced,
            written: Vec::new(),
            is_new,
            context: work.context.clone(),
            _lock: lock,
        })
    }

    /// Whether `file` is one of the shorts in `folder`.
    pub fn lists(folder: &Path, file: &Path) -> bool {
        let shorts = stored::<Index>(&folder.join(INDEX)).ok().flatten().unwrap_or_default().shorts;
        shorts.iter().any(|short| file.file_stem() == Some(short.name.as_ref()))
    }

    pub fn shorts(&self) -> &[Short] {
        &self.index.shorts
    }

    /// Writes the list, unless it has them all. It may hold a person's changes.
    pub fn list(&mut self, shorts: &[Short], recording: &Recording) -> Result<()> {
        let inputs = Vec::from_iter(recording.file.clone());
        for name in shorts[self.index.shorts.len()..].iter().flat_map(files_of) {
            output::check(&self.path.join(name), self.replaced.is_some(), &inputs)?;
        }
        if self.index.shorts != shorts || self.lacks(INDEX) {
            self.index.shorts = shorts.into();
            self.write(INDEX, &as_json(&self.index))?;
        }
        Ok(())
    }

    /// Whether the file `name` is still to be made.
    pub fn lacks(&self, name: &str) -> bool {
        !self.written.iter().any(|done| done == name)
            && (self.replaced.is_some() || !self.path.join(name).exists())
    }

    pub fn write(&mut self, name: &str, content: &[u8]) -> Result<()> {
        let context = self.context.clone();
        self.make(name, |file| {
            context.deferred(|| Draft::create(file, true, &[])?.with(content)?.commit().map(drop))
        })
    }

    pub fn make(&mut self, name: &str, make: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
        make(&self.path.join(name)).map(|()| self.written.push(name.into()))
    }

    /// Removes the shorts that have been replaced, and tells what was written.
    pub fn finish(&mut self) -> Vec<String> {
        let old =
            self.replaced.iter().flatten().flat_map(files_of).filter(|name| !self.written.contains(name));
        old.for_each(|name| drop(fs::remove_file(self.path.join(name))));
        self.written.clone()
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        if self.is_new {
            let _ = fs::remove_dir(&self.path);
        }
    }
}

pub(super) fn files_of(short: &Short) -> [String; 4] {
    ENDINGS.map(|ending| format!("{}.{ending}", short.name))
}

pub(super) fn as_json(record: &impl Serialize) -> Vec<u8> {
    (serde_json::to_string_pretty(record).expect("it is plain data") + "\n").into()
}
