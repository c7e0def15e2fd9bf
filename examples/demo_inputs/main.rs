//! Makes the photos and the song for `make demo`, in the folder that it is given.

mod music;
mod pottery;

use std::error::Error;
use std::fs::{self, File};
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("usage: demo_inputs FOLDER")?);
    let photos = folder.join("photos");
    fs::create_dir_all(&photos)?;
    for (number, pot) in (1..).zip(&pottery::POTS) {
        pottery::photograph(pot)?.write_to_png(&mut File::create(photos.join(format!("{number}.png")))?)?;
    }
    Ok(music::write(&folder.join("song.wav"))?)
}
