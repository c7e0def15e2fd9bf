//! Times beatreel beside other ways to do the same work, and prints the tables for docs/performance.md.
//!
//! `make bench PHOTOS=folder SONG=file [PARTS="beats"]`

mod beats;
mod stopwatch;

use std::error::Error;
use std::path::{Path, PathBuf};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const BEATREEL: &str = env!("CARGO_BIN_EXE_beatreel");

type Part = fn(&Inputs) -> Result<()>;
const PARTS: &[(&str, Part)] = &[("beats", beats::compare)];

/// What a part works on, and where it may write.
struct Inputs {
    song: PathBuf,
    scratch: tempfile::TempDir,
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let [_photos, song, wanted @ ..] = &arguments[..] else {
        return Err("usage: compare PHOTOS SONG [PART...]".into());
    };
    if let Some(unknown) = wanted.iter().find(|name| PARTS.iter().all(|(known, _)| known != name)) {
        return Err(format!("there is no part called {unknown}").into());
    }
    let inputs = Inputs { song: Path::new(song).canonicalize()?, scratch: tempfile::tempdir()? };
    let mut parts =
        PARTS.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|wanted| wanted == name));
    parts.try_for_each(|(_, part)| part(&inputs))
}
