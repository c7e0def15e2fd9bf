//! Gathers what the planner needs: the photos, and the beats of the song.

use std::path::Path;

use crate::error::Result;
use crate::plan::{self, BeatOptions, Plan, PlanOptions, Song, Start};
use crate::sound::{self, Heard};
use crate::source;
use crate::timeline::Seconds;

/// Plans a reel of the photos in `media`, which are files or folders, cut to the beats of `audio`.
pub fn plan(media: &[impl AsRef<Path>], audio: impl AsRef<Path>, options: &PlanOptions) -> Result<Plan> {
    options.validate()?;
    let audio = audio.as_ref();
    let mut warnings = Vec::new();
    let photos = source::photos(media.iter().map(AsRef::as_ref), &mut warnings)?;
    let part = if let Start::At(start) = options.start { Some((start, options.duration)) } else { None };
    let heard = hear(audio, part, &options.beats)?;
    warnings.extend(heard.warning);

    let song = Song { source: audio, grid: &heard.analysis.grid, ends_at: heard.ends_at };
    let mut plan = plan::slideshow(&photos, &song, options)?;
    plan.warnings.splice(..0, warnings);
    Ok(plan)
}

/// The beats of `audio`, corrected by `options`. Given a start and a length, only that part is heard.
pub(crate) fn hear(audio: &Path, part: Option<(Seconds, Seconds)>, options: &BeatOptions) -> Result<Heard> {
    let given = options.file.as_deref().map(source::read_beats).transpose()?;
    let mut heard = match part {
        Some((start, length)) => sound::listen_around(audio, start, length, options.bpm)?,
        None => sound::listen(audio, options.bpm)?,
    };
    let analysis = &mut heard.analysis;
    let mut grid = given.unwrap_or(std::mem::take(&mut analysis.grid));
    grid.shift(options.offset.0);
    grid.beats.retain(|beat| (analysis.profile.origin..=analysis.profile.end()).contains(&beat.time));
    analysis.profile.describe(&mut grid);
    analysis.grid = grid;
    Ok(heard)
}
