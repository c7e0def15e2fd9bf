//! Reads the timeline or edit plan that the user named.

use std::path::Path;

use beatreel_core::error::{Error, Result};
use beatreel_core::input;
use beatreel_core::output::folder_of;
use timeline::{EditPlan, Parsed};

pub(super) enum Document {
    Timeline(Parsed),
    EditPlan(EditPlan, Vec<Error>),
}

pub(super) fn load(file: &Path) -> Result<Document> {
    let json = timeline::unfenced(&input::read_text(file, shown_name(file))?);
    // A pipe, such as `<(beatreel plan …)`, has no folder of its own.
    let has_folder = file.is_file() && !file.starts_with("/dev/fd") && file != Path::new("/dev/stdin");
    Ok(match EditPlan::read(&json) {
        Some((plan, problems)) => Document::EditPlan(plan, problems),
        None => Document::Timeline(timeline::read(
            &json,
            if has_folder { folder_of(file) } else { Path::new(".") },
        )),
    })
}

pub(super) fn shown_name(file: &Path) -> &Path {
    if file == Path::new("-") { Path::new("standard input") } else { file }
}
