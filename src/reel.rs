//! Gathers what the planner needs: the media, and the beats of the song.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;
use std::time::SystemTime;

use beatreel_core::beats::Grid;
use beatreel_core::error::{Error, Result};
use beatreel_core::time::Seconds;

use crate::download::Downloader;
use crate::interrupt::Interrupt;
use crate::plan::{self, BeatOptions, Footage, Plan, PlanOptions, Song, Start, Videos};
use crate::reframe::PhotoStudies;
use crate::sound::{self, Heard};
use crate::source::{self, Gathered, SongName};
use crate::video;

/// So many photos are looked at while the song is heard, before it is known how many fit in.
const VIEWED_EARLY: usize = 6;

/// Plans a reel of the photos and videos in `media`, cut to the beats of `audio`. Each is a file or a link, and
/// `media` may hold folders and shops' pages too.
pub fn plan(media: &[impl AsRef<Path>], audio: impl AsRef<Path>, options: &PlanOptions) -> Result<Plan> {
    let media: Vec<&Path> = media.iter().map(AsRef::as_ref).collect();
    gather_and_plan(&media, SongName::Named(audio.as_ref()), None, options, &Interrupt::default())
}

pub(crate) fn gather_and_plan(
    media: &[&Path],
    song: SongName,
    output: Option<&Path>,
    options: &PlanOptions,
    interrupt: &Interrupt,
) -> Result<Plan> {
    options.validate()?;
    let (began, downloader) = (SystemTime::now(), Downloader::new(&options.links, interrupt));
    let avoided = output.into_iter().chain(song.name()).map(PathBuf::from).collect();
    let mut gathered = Gathered { avoided, ..Gathered::default() };
    let audio = source::media(media, &downloader, &mut gathered)
        .and_then(|()| source::song(song, &downloader, &mut gathered));
    downloader.tidy(began);
    let audio = audio.map_err(|error| gathered.origins.explain(error))?;
    let card = options.card.clone().and_then(|card| card.completed(gathered.card.as_ref()));
    plan_gathered(gathered, &audio, &|| listen(&audio, options), &PlanOptions { card, ..options.clone() })
}

/// What planning needs to know of a song.
pub(crate) struct Listened {
    grid: Grid,
    ends_at: Option<Seconds>,
    warning: Option<String>,
}

/// Hears as much of `audio` as a reel with `options` needs.
pub(crate) fn listen(audio: &Path, options: &PlanOptions) -> Result<Arc<Listened>> {
    let part = if let Start::At(start) = options.start { Some((start, options.duration)) } else { None };
    let Heard { analysis, ends_at, warning } = hear(audio, part, &options.beats)?;
    Ok(Arc::new(Listened { grid: analysis.grid, ends_at, warning }))
}

type Listen<'a> = &'a dyn Fn() -> Result<Arc<Listened>>;

/// Plans with files that are all on disk, and speaks of downloads by their links.
pub(crate) fn plan_gathered(
    gathered: Gathered,
    audio: &Path,
    listen: Listen,
    options: &PlanOptions,
) -> Result<Plan> {
    let planned = plan_files(&gathered, audio, listen, options);
    let Gathered { origins, dropped, notes, warnings, .. } = gathered;
    let plan = planned.map_err(|error| origins.explain(error))?;
    let warnings = warnings.iter().chain(&plan.warnings).map(|warning| origins.reword(warning)).collect();
    Ok(Plan { warnings, origins, dropped, notes, ..plan })
}

fn plan_files(gathered: &Gathered, audio: &Path, listen: Listen, options: &PlanOptions) -> Result<Plan> {
    let (mut media, mut warnings) = (gathered.media.clone(), Vec::new());
    let is_photo = |file: &&PathBuf| !gathered.videos.contains(*file);
    let mut studies = PhotoStudies::new(options.fit, options.background);
    let heard = thread::scope(|scope| {
        scope.spawn(|| studies.view(media.iter().filter(is_photo).take(VIEWED_EARLY).map(PathBuf::as_path)));
        listen()
    })?;
    warnings.extend(heard.warning.clone());

    let song = Song { source: audio, grid: &heard.grid, ends_at: heard.ends_at };
    let (mut videos, mut skipped) = (Videos::new(), Vec::new());
    let mut leave_out = |media: &mut Vec<PathBuf>, file: &PathBuf, fault: &Error| {
        if media.iter().all(|other| other == file) || gathered.named.contains(file) {
            return Err(fault.clone());
        }
        warnings.push(source::left_out(fault));
        skipped.push(file.clone());
        media.retain(|other| other != file);
        Ok(())
    };
    for file in gathered.media.iter().filter(|file| !is_photo(file)) {
        match video::survey(file) {
            Ok((facts, survey)) => drop(videos.insert(file.clone(), Footage::new(&survey, facts.size()))),
            Err(fault) => leave_out(&mut media, file, &fault)?,
        }
    }
    // Some damage shows only on decoding. The next photo then takes the place of the damaged one.
    let mut plan = loop {
        let plan = plan::reel(&media, &videos, &song, options)?;
        let shown = || plan.timeline.photos().map(|(_, photo)| &photo.source);
        studies.view(shown().map(PathBuf::as_path));
        let Some((photo, fault)) = shown().find_map(|photo| Some((photo, studies.fault(photo)?))) else {
            break plan;
        };
        leave_out(&mut media, photo, fault)?;
    };
    studies.frame(&mut plan.timeline)?;
    plan.inputs.extend(skipped);
    plan.warnings.splice(..0, warnings);
    Ok(plan)
}

/// The beats of `audio`, corrected by `options`. Given a start and a length, only that part is heard.
pub(crate) fn hear(audio: &Path, part: Option<(Seconds, Seconds)>, options: &BeatOptions) -> Result<Heard> {
    let given = options.file.as_deref().map(timeline::beat_file::read_beats).transpose()?;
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
