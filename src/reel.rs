//! Gathers what the planner needs: the photos, and the beats of the song.

use std::path::{Path, PathBuf};
use std::thread;

use crate::error::Result;
use crate::plan::{self, BeatOptions, Plan, PlanOptions, Song, Start};
use crate::reframe::Viewings;
use crate::sound::{self, Heard};
use crate::source;
use crate::timeline::Seconds;

/// So many photos are looked at while the song is heard, before it is known how many fit in.
const VIEWED_EARLY: usize = 6;

/// Plans a reel of the photos in `media`, which are files or folders, cut to the beats of `audio`.
pub fn plan(media: &[impl AsRef<Path>], audio: impl AsRef<Path>, options: &PlanOptions) -> Result<Plan> {
    options.validate()?;
    let audio = audio.as_ref();
    let mut warnings = Vec::new();
    let mut photos = source::photos(media.iter().map(AsRef::as_ref), &mut warnings)?;
    let part = if let Start::At(start) = options.start { Some((start, options.duration)) } else { None };
    let mut viewings = Viewings::new(options.fit, options.background);
    let heard = thread::scope(|scope| {
        scope.spawn(|| viewings.view(photos.iter().take(VIEWED_EARLY).map(PathBuf::as_path)));
        hear(audio, part, &options.beats)
    })?;
    warnings.extend(heard.warning);

    let song = Song { source: audio, grid: &heard.analysis.grid, ends_at: heard.ends_at };
    let mut skipped = Vec::new();
    // Some damage shows only on decoding. The next photo then takes the place of the damaged one.
    let mut plan = loop {
        let plan = plan::slideshow(&photos, &song, options)?;
        let shown = &photos[..photos.len().min(plan.timeline.photos().count())];
        viewings.view(shown.iter().map(PathBuf::as_path));
        let Some((index, fault)) =
            shown.iter().enumerate().find_map(|(index, photo)| Some((index, viewings.fault(photo)?)))
        else {
            break plan;
        };
        if photos.len() == 1 || media.iter().any(|named| named.as_ref() == photos[index]) {
            return Err(fault.clone());
        }
        warnings.push(source::left_out(fault));
        skipped.push(photos.remove(index));
    };
    viewings.frame(&mut plan.timeline)?;
    plan.inputs.extend(skipped);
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
