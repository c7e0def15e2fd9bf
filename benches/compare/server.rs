//! What serving costs. The clients are a Python script.

use crate::stopwatch::Line;
use crate::{BEATREEL, Inputs, Result};

pub fn compare(inputs: &Inputs) -> Result<()> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/server/measure.py");
    let line = Line::new("python3").with(script).with(BEATREEL).with(&inputs.photos).with(&inputs.song);
    print!("\n{}", String::from_utf8(line.run(inputs.scratch.path())?.stdout)?);
    Ok(())
}
