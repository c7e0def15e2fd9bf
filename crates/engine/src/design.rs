//! Looks at what lies under a timeline's words, so that they can be coloured and placed.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use beatreel_core::context::{Context, Stage};
use beatreel_core::error::Result;
use beatreel_core::sight::Sight;
use media::video;
use picture::study;
use plan::Words;
use plan::design::{self, Sights};
use render::FontRuler;
use timeline::{Colour, Content, Look, OverlayContent, Shown, Timeline};

use crate::framing::PhotoStudies;

/// A clip is looked at once for every so many seconds, up to so many times.
const GLIMPSES: (f64, usize) = (2.5, 6);

/// Places the overlays that have a look and no place yet. With `takes_colour`, the look's accent becomes the product's.
pub(crate) fn place(
    timeline: &mut Timeline,
    studies: &mut PhotoStudies,
    takes_colour: bool,
    ruler: &FontRuler,
    context: &Context,
) -> Result<()> {
    let mut shots = design::shots_to_place(timeline);
    if takes_colour && shots.first() != Some(&0) {
        shots.insert(0, 0);
    }
    let panes = || shots.iter().flat_map(|&shot| timeline.panes_of(shot));
    let photos = panes().filter_map(|pane| {
        if let Shown::Photo(photo) = pane.shown { Some(photo.source.as_path()) } else { None }
    });
    studies.view(photos, context)?;
    let sights = Sights { clips: glimpses(timeline, &shots, context)?, ..studies.sights() };
    let accent = sights.accent(timeline).filter(|_| takes_colour);
    timeline.look = timeline.look.take().map(|look| look.with(accent, None));
    design::place(timeline, &sights, ruler)
}

/// Gives the look the logo's colour, unless `words` have their own. Returns whether it is still to be chosen.
pub(crate) fn take_logo_colour(timeline: &mut Timeline, words: &Words) -> bool {
    let Some(look) = timeline.look.clone().filter(|_| words.pattern.accent.is_none()) else { return false };
    // An accent that a style file names is the brand's.
    if look.colours.accent != Look::from(look.based_on).colours.accent {
        return false;
    }
    let accent = logo_colour(timeline);
    timeline.look = Some(look.with(accent, None));
    accent.is_none()
}

/// The colour of the card's logo, or else of the watermark or an audiogram's art.
fn logo_colour(timeline: &Timeline) -> Option<Colour> {
    let on_cards = timeline
        .shots
        .iter()
        .filter_map(|shot| if let Content::Card(card) = &shot.content { card.logo.as_ref() } else { None });
    let over = timeline.overlays.iter().filter_map(|overlay| match &overlay.content {
        OverlayContent::Watermark(file) | OverlayContent::Art(file) => Some(file),
        _ => None,
    });
    on_cards
        .chain(over)
        .filter(|file| file.is_file())
        .find_map(|file| study::accent_of_logo(file))
        .map(Colour)
}

/// A few frames of each of `shots` that is a video. Each file is read once, from start to end.
fn glimpses(timeline: &Timeline, shots: &[usize], context: &Context) -> Result<HashMap<usize, Vec<Sight>>> {
    let mut wanted: BTreeMap<&PathBuf, Vec<(f64, usize)>> = BTreeMap::new();
    for &shot in shots {
        let Content::Video(clip) = &timeline.shots[shot].content else { continue };
        let length = (timeline.end_of(shot) - timeline.shots[shot].at).0;
        let count = ((length / GLIMPSES.0).ceil() as usize).clamp(1, GLIMPSES.1);
        let times = (0..count).map(|index| clip.from.0 + length * (index as f64 + 0.5) / count as f64);
        wanted.entry(&clip.source).or_default().extend(times.map(|time| (time, shot)));
    }
    wanted.values_mut().for_each(|times| times.sort_by(|a, b| a.0.total_cmp(&b.0)));
    // A file is shared between two readers, one for each half of its times.
    let parts: Vec<(&Path, &[(f64, usize)])> = wanted
        .iter()
        .flat_map(|(file, times)| times.chunks(times.len().div_ceil(2)).map(|part| (file.as_path(), part)))
        .collect();
    let look = |(file, part): &(&Path, &[(f64, usize)])| {
        video::glimpse(file, &part.iter().map(|(time, _)| *time).collect::<Vec<_>>(), context)
    };
    let mut sights: HashMap<usize, Vec<Sight>> = HashMap::new();
    for ((_, part), seen) in parts.iter().zip(context.map(Stage::Studying, &parts, 2, look)?) {
        // A video's faults are for the render to report. Unseen, it is taken to hold anything.
        part.iter()
            .zip(seen.unwrap_or_default())
            .for_each(|((_, shot), sight)| sights.entry(*shot).or_default().push(sight));
    }
    Ok(sights)
}
