//! Finds each overlay a place in each of its shots: where the picture is free, clear of faces and of other words,
//! and with no more backing than it needs there.

use std::collections::HashMap;

use beatreel_core::contrast::{Rgb, luminance, ratio};
use beatreel_core::error::Result;
use beatreel_core::geometry::Area;
use beatreel_core::time::Seconds;
use timeline::{
    Align, Backing, Badge, Captions, Colour, Content, Look, Measure, Overlay, OverlayContent, Page, Place,
    READABLE, Ruler, Timeline,
};

use super::map::{Map, Patch};
use super::{Sights, poster};

/// Between two overlays.
pub(super) const GAP: f64 = 34.0;
/// The most room that a watermark takes, and the height of a progress bar.
const WATERMARK: [f64; 2] = [238.0, 130.0];
pub(super) const BAR: f64 = 12.0;
/// The places that are tried lie this far apart.
const STEP: f64 = 20.0;
/// Over a picture that is more uneven than this, letters are hard to read whatever their contrast.
const MOST_UNEVEN: f64 = 0.16;
/// What a place costs, in the terms of the map. Moving is from the last shot's place.
const FOR_WORDS: f64 = 100.0;
const FOR_A_FACE: f64 = 20.0;
const FOR_AN_OVAL: f64 = 1.0;
const FOR_BACKING: f64 = 0.22;
const FOR_ANOTHER_SIDE: f64 = 0.3;
const FOR_ANOTHER_ROOM: f64 = 0.25;
const FOR_MOVING: f64 = 0.12;
const FOR_LEAVING_THE_PAPER: f64 = 0.5;
/// And for all of the type's size, and for lying the whole safe area away from home.
const FOR_SHRINKING: f64 = 1.6;
const FOR_STRAYING: f64 = 0.7;

/// An overlay that is to be placed.
struct Job {
    index: usize,
    look: Look,
    rooms: Vec<[f64; 2]>,
    /// By room and backing.
    measures: HashMap<(usize, usize), Measure>,
}

/// A part of a shot that is in use for a time.
struct Taken {
    area: Area,
    span: [Seconds; 2],
    /// Whether it holds dark letters with nothing behind them, which a scrim would swallow.
    is_dark: bool,
    is_tag: bool,
}

/// What a watermark takes from the top of the safe area.
pub(super) fn headroom(timeline: &Timeline) -> f64 {
    let has_watermark =
        timeline.overlays.iter().any(|overlay| matches!(overlay.content, OverlayContent::Watermark(_)));
    if has_watermark { WATERMARK[1] + GAP } else { 0.0 }
}

/// The rooms that `content` may be set in, the best first.
pub(super) fn rooms(timeline: &Timeline, look: &Look, content: &OverlayContent) -> Vec<[f64; 2]> {
    let page = timeline.page();
    let align = if matches!(content, OverlayContent::Captions(_)) { Align::Centre } else { look.align };
    let ([width, height], column) = (page.pixels(page.for_words(align)), page.pixels(page.column())[0]);
    let lines = |share: f64| {
        let high = share
            * (height.min(2000.0) - headroom(timeline))
            * if page.safe.bottom > 0.8 { 0.36 } else { 0.47 };
        match page.is_wide() {
            true => vec![[column, 1.7 * high], [width, high], [0.7 * column, 2.0 * high]],
            false => vec![
                [width, high],
                [0.62 * width, 1.2 * high],
                [width, 0.5 * high],
                [0.4 * width, 1.2 * high],
            ],
        }
    };
    match content {
        OverlayContent::Hook(_) => lines(1.0),
        OverlayContent::Point(_) | OverlayContent::Title(_) => lines(0.7),
        OverlayContent::Captions(_) => vec![[width.min(1500.0), (4.2 * look.caption.size).min(height)]],
        OverlayContent::Quote(_) => {
            [1.0, 0.55, 0.36].map(|share| [width - 70.0, share * (height - 70.0)]).into()
        }
        _ => [if page.is_wide() { column } else { width }, 0.55 * width]
            .map(|width| [width, 0.3 * height])
            .into(),
    }
}

fn is_waiting(timeline: &Timeline, overlay: &Overlay) -> bool {
    overlay.places.is_empty() && timeline.overlay_look(overlay).is_some()
}

/// The shots whose pictures [`place`] will go by.
pub fn shots_to_place(timeline: &Timeline) -> Vec<usize> {
    let waiting: Vec<&Overlay> = timeline
        .overlays
        .iter()
        .filter(|overlay| !overlay.text().is_empty() && is_waiting(timeline, overlay))
        .collect();
    let has_words = |&shot: &usize| {
        waiting.iter().any(|overlay| overlay.shows_between(timeline.shots[shot].at, timeline.end_of(shot)))
    };
    (0..timeline.shots.len()).filter(has_words).collect()
}

/// Gives places to the overlays that have a look and none yet. The timeline's shots are framed. Returns the
/// shots in which a face left them no room.
pub fn place(timeline: &mut Timeline, sights: &Sights, ruler: &dyn Ruler) -> Result<Vec<usize>> {
    let page = timeline.page();
    let waiting = |timeline: &Timeline| -> Vec<usize> {
        (0..timeline.overlays.len())
            .filter(|&index| is_waiting(timeline, &timeline.overlays[index]))
            .collect()
    };
    poster::place(timeline, &waiting(timeline), ruler)?;
    let shots = shots_to_place(timeline);
    let job = |index: usize| {
        let (overlay, measures) = (&timeline.overlays[index], HashMap::new());
        timeline.overlay_look(overlay).map(|look| Job {
            index,
            rooms: rooms(timeline, &look, &overlay.content),
            look,
            measures,
        })
    };
    let mut jobs: Vec<Job> = waiting(timeline).into_iter().filter_map(job).collect();
    jobs.sort_by_key(|job| match timeline.overlays[job.index].content {
        OverlayContent::Captions(_) => 0,
        OverlayContent::Tag(_) => 1,
        _ => 2,
    });
    let settled: Vec<usize> =
        (0..timeline.overlays.len()).filter(|index| jobs.iter().all(|job| job.index != *index)).collect();
    let mut crowded = Vec::new();
    for shot in shots {
        let (at, end) = (timeline.shots[shot].at, timeline.end_of(shot));
        let mut scene = Scene { page, map: Map::new(timeline, shot, &page, sights), taken: Vec::new() };
        scene.take_fixed(timeline, shot, &settled);
        for job in &mut jobs {
            let overlay = &mut timeline.overlays[job.index];
            if overlay.shows_between(at, end) && !overlay.text().is_empty() {
                let place = scene
                    .choose(overlay, job, ruler)
                    .map_err(|error| error.within(format!("overlay {}", job.index + 1)))?;
                if scene.map.heads.iter().any(|head| head.has_face && head.area.meets(place.area)) {
                    crowded.push(shot);
                }
                if overlay.places.last().is_none_or(|last| Place { at: last.at, ..place } != *last) {
                    overlay.places.push(Place { at, ..place });
                }
            }
        }
    }
    Ok(crowded)
}

/// One shot, as its words are placed.
struct Scene {
    page: Page,
    map: Map,
    taken: Vec<Taken>,
}

fn span(overlay: &Overlay) -> [Seconds; 2] {
    [overlay.at - Seconds(timeline::Arrival::LENGTH), overlay.until.unwrap_or(Seconds(f64::INFINITY))]
}

impl Scene {
    /// Marks a card's words, and the overlays that have their places.
    fn take_fixed(&mut self, timeline: &Timeline, shot: usize, settled: &[usize]) {
        let (page, own) = (self.page, &timeline.shots[shot]);
        if let Content::Card(card) = &own.content
            && let Some(look) =
                timeline.card_look(card).filter(|_| !card.text().is_empty() && card.picture.is_some())
        {
            let area = page.card_words(&look, card.picture.as_ref().map(|tile| tile.area)).0;
            self.taken.push(Taken { area, span: [own.at, timeline.duration], is_dark: false, is_tag: false });
        }
        let overlays = settled.iter().map(|&index| &timeline.overlays[index]);
        for overlay in overlays.filter(|overlay| overlay.shows_between(own.at, timeline.end_of(shot))) {
            let [across, down] = page.shares(WATERMARK);
            let corner = Area::new([0.0, page.safe.right], [page.safe.top, page.safe.top + down]);
            match (&overlay.content, overlay.place_at(own.at)) {
                (OverlayContent::Watermark(_), _) => {
                    let area = Area::new([corner.right - across, corner.right], corner.ends()[1]);
                    self.taken.push(Taken { area, span: span(overlay), is_dark: false, is_tag: false })
                }
                (OverlayContent::Art(_) | OverlayContent::Waveform(_), Some(place)) => {
                    self.map.cover(place.area, 0.3)
                }
                (_, Some(place)) => self.taken.push(Taken {
                    area: place.area,
                    span: span(overlay),
                    is_dark: true,
                    is_tag: false,
                }),
                (_, None) => {}
            }
        }
    }

    fn choose(&mut self, overlay: &Overlay, job: &mut Job, ruler: &dyn Ruler) -> Result<Place> {
        let (content, look, [at, until]) = (&overlay.content, &job.look, span(overlay));
        let others: Vec<&Taken> =
            self.taken.iter().filter(|taken| taken.span[0] < until && at < taken.span[1]).collect();
        let mut best: Option<(f64, Place)> = None;
        for (number, room) in job.rooms.iter().copied().enumerate() {
            for backing in self.backings(look, content) {
                let key = (number, backing as usize);
                let measure = job
                    .measures
                    .get(&key)
                    .copied()
                    .map_or_else(|| ruler.words(look, content, backing, room), Ok)?;
                job.measures.insert(key, measure);
                let cost = FOR_ANOTHER_ROOM * number as f64 + FOR_SHRINKING * (1.0 - measure.scale);
                let trial = Trial { scene: self, overlay, look, others: &others, backing, measure, room };
                let tried = trial.best().map(|(own, place)| (cost + own, place));
                best = [best, tried].into_iter().flatten().min_by(|a, b| a.0.total_cmp(&b.0));
            }
        }
        let (_, place) = best.expect("a plate goes anywhere");
        if place.backing == Backing::Scrim {
            self.map.shade(self.page.scrim_reach(place.area));
        }
        let is_dark = place.backing == Backing::None
            && place.behind.is_none_or(|behind| luminance(look.colours.ink_on(behind.0)) < 0.2);
        self.taken.push(Taken {
            area: place.area,
            span: [at, until],
            is_dark,
            is_tag: matches!(content, OverlayContent::Tag(_)),
        });
        Ok(place)
    }

    fn backings(&self, look: &Look, content: &OverlayContent) -> Vec<Backing> {
        let own = match content {
            OverlayContent::Captions(_) if look.captions == Captions::Loud => Backing::Outline,
            OverlayContent::Captions(_) | OverlayContent::Tag(_) | OverlayContent::Speaker(_) => {
                Backing::Plate
            }
            OverlayContent::Quote(_) => Backing::Scrim,
            _ => look.backing,
        };
        match own {
            Backing::Scrim if self.map.is_scene || matches!(content, OverlayContent::Quote(_)) => {
                vec![Backing::None, own, Backing::Plate]
            }
            Backing::Outline => vec![Backing::None, own],
            _ => vec![Backing::None, Backing::Plate],
        }
    }
}

/// One setting of an overlay, to be tried all over the safe area.
struct Trial<'a> {
    scene: &'a Scene,
    overlay: &'a Overlay,
    look: &'a Look,
    others: &'a [&'a Taken],
    backing: Backing,
    measure: Measure,
    room: [f64; 2],
}

impl Trial<'_> {
    fn best(&self) -> Option<(f64, Place)> {
        let (page, content) = (&self.scene.page, &self.overlay.content);
        let is_caption = matches!(content, OverlayContent::Captions(_));
        let own = if is_caption {
            Align::Centre
        } else {
            self.look.align.mirrored_if(self.measure.runs_from_right)
        };
        let extent = page.shares([
            if is_caption { self.room[0] } else { self.measure.extent[0] + 1.0 },
            self.measure.extent[1] + 1.0,
        ]);
        let is_in_column = page.is_wide()
            && self.room[0] <= page.pixels(page.column())[0]
            && !matches!(content, OverlayContent::Tag(_));
        let (mut tried, gap) = (Vec::new(), page.down(GAP));
        let others = [Align::Left, Align::Right].into_iter().filter(|&side| side != own && !is_caption);
        let mut sides = vec![(own, if is_in_column { page.column() } else { page.for_words(own) }, 0.0)];
        // A centred tag moves over its column when a picture takes the other side.
        sides.extend(
            (page.is_wide() && !is_in_column && extent[0] <= page.column().extent()[0])
                .then(|| (own, page.column(), 0.02)),
        );
        sides.extend(others.map(|side| (side, page.for_words(side), FOR_ANOTHER_SIDE)));
        for (side, mut bounds, for_side) in sides {
            if matches!(content, OverlayContent::Quote(_)) {
                bounds = bounds.grown(page.shares([-34.0; 2]));
            }
            let left = bounds.left + (bounds.extent()[0] - extent[0]) * side.share();
            let area = |top: f64| Area::new([left, left + extent[0]], [top, top + extent[1]]).tidied();
            let (rows, lowest) =
                (self.scene.map.rows(area(0.0)), (bounds.bottom - extent[1]).max(bounds.top));
            let home = match content {
                OverlayContent::Captions(_) | OverlayContent::Speaker(_) => lowest,
                _ if is_in_column || matches!(content, OverlayContent::Quote(_)) => {
                    bounds.top.midpoint(lowest)
                }
                // Lines keep to a tag that has had to leave the top.
                _ => match self.others.iter().find(|other| other.is_tag && other.area.top > bounds.top + 0.1)
                {
                    Some(tag) if tag.area.bottom + gap <= lowest => tag.area.bottom + gap,
                    Some(tag) => (tag.area.top - gap - extent[1]).max(bounds.top),
                    None => bounds.top,
                },
            };
            let steps = ((lowest - bounds.top) / page.down(STEP)).min(200.0) as u32 + 1;
            let spread = (0..=steps)
                .map(|step| bounds.top + (lowest - bounds.top) * f64::from(step) / f64::from(steps));
            let beside = self
                .others
                .iter()
                .flat_map(|other| [other.area.bottom + gap, other.area.top - gap - extent[1]]);
            let known = self.overlay.places.last().map(|last| last.area.top);
            for top in spread
                .chain(beside)
                .chain(known.filter(|known| (known - home).abs() > 0.002))
                .chain([home])
                .filter(|top| (bounds.top - 0.001..=lowest + 0.001).contains(top))
            {
                let under = rows[self.scene.map.span(area(top), 1)].iter().copied().reduce(Patch::join)?;
                let Some((cost, behind)) = self.judge(area(top), under) else { continue };
                let strayed = (top - home).abs() / bounds.extent()[1]
                    * if is_caption || home > bounds.top && !is_in_column { 3.0 } else { 1.0 };
                let has_moved = top != home && known.is_some_and(|known| (known - top).abs() > 0.002);
                let habits = FOR_STRAYING * strayed + for_side + FOR_MOVING * f64::from(has_moved);
                let place = Place {
                    at: Seconds::ZERO,
                    area: area(top),
                    align: side,
                    backing: self.backing,
                    behind: behind.map(Colour),
                };
                tried.push((cost + habits, place));
            }
        }
        tried.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// What it costs at `area`, and the colour to read it on. Nothing, if it cannot be read there.
    fn judge(&self, area: Area, under: Patch) -> Option<(f64, Option<Rgb>)> {
        let (colours, [darkest, lightest], page) = (&self.look.colours, under.extremes(), &self.scene.page);
        // These are meant to have their backing on any picture.
        let is_own = match self.overlay.content {
            OverlayContent::Captions(_) => self.look.captions == Captions::Loud,
            OverlayContent::Tag(_) | OverlayContent::Speaker(_) => {
                matches!(self.look.badges.tag, Badge::Filled | Badge::Sticker)
            }
            _ => false,
        };
        let reads = |ink: Colour, ground: Rgb| {
            ratio(ink.0, ground) >= READABLE
                && (luminance(ink.0) < luminance(ground)) == (ink == colours.dark)
        };
        let would_swallow = |other: &&Taken| other.is_dark && other.area.meets(page.scrim_reach(area));
        let (cost, behind) = match self.backing {
            Backing::None if under.is_ground => (0.0, None),
            Backing::None if is_own || under.unevenness() > MOST_UNEVEN => return None,
            Backing::None if reads(colours.dark, darkest) => (0.0, Some(darkest)),
            Backing::None if reads(colours.light, lightest) => (0.0, Some(lightest)),
            Backing::None => return None,
            Backing::Scrim if self.others.iter().any(would_swallow) => return None,
            // A band across the middle looks like a fault, where a darkened sky does not.
            Backing::Scrim
                if page.scrim_reach(area).top > 0.0
                    && !matches!(self.overlay.content, OverlayContent::Quote(_)) =>
            {
                return None;
            }
            Backing::Scrim => (0.6 * FOR_BACKING, Some(lightest)),
            Backing::Plate
                if self.scene.backings(self.look, &self.overlay.content).contains(&Backing::Scrim) =>
            {
                (3.0 * FOR_BACKING, None)
            }
            _ => (if is_own { 0.01 } else { FOR_BACKING }, None),
        };
        let touching = |other: Area, weight: f64| {
            if area.meets(other) { weight * (1.0 + area.covered_by(other)) } else { 0.0 }
        };
        let words = self
            .others
            .iter()
            .map(|other| touching(other.area.grown(page.shares([GAP - 4.0; 2])), FOR_WORDS));
        let heads = self
            .scene
            .map
            .heads
            .iter()
            .map(|head| touching(head.area, if head.has_face { FOR_A_FACE } else { FOR_AN_OVAL }));
        let cost =
            cost + if self.scene.map.has_ground && !under.is_ground { FOR_LEAVING_THE_PAPER } else { 0.0 };
        Some((cost + under.cost() + words.sum::<f64>() + heads.fold(0.0, f64::max), behind))
    }
}
