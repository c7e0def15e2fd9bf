//! Gathers what the planner needs: the photos, and the beats of the song.

use std::path::Path;

use crate::error::Result;
use crate::plan::{self, Plan, PlanOptions, Song};
use crate::{sound, source};

/// Plans a reel of the photos in `media`, which are files or folders, cut to the beats of `audio`.
pub fn plan(media: &[impl AsRef<Path>], audio: impl AsRef<Path>, options: &PlanOptions) -> Result<Plan> {
    options.validate()?;
    let audio = audio.as_ref();
    let mut warnings = Vec::new();
    let photos = source::photos(media.iter().map(AsRef::as_ref), &mut warnings)?;
    let heard = sound::listen_around(audio, options.start, options.duration)?;
    warnings.extend(heard.warning);

    let song = Song { source: audio, grid: &heard.grid, ends_at: heard.ends_at };
    let mut plan = plan::slideshow(&photos, &song, options)?;
    plan.warnings.splice(..0, warnings);
    Ok(plan)
}
