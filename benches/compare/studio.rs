//! How soon the studio answers, in a real browser.

use crate::stopwatch::Line;
use crate::{BEATREEL, Inputs, Result};

pub fn compare(inputs: &Inputs) -> Result<()> {
    let project = env!("CARGO_MANIFEST_DIR");
    let line = Line::new("env")
        .with("XDG_DATA_HOME=data")
        .with(format!("BEATREEL={BEATREEL}"))
        .with(format!("{project}/target/node/bin/node"));
    let printed = line
        .with(format!("{project}/crates/server/studio/test/timing.mjs"))
        .run(inputs.scratch.path())?
        .stdout;
    print!("\n{}", String::from_utf8(printed)?);
    Ok(())
}
