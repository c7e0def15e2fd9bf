//! The reels that are made of speech and words: clips, audiograms and quote cards, and what any reel may add.

use std::ops::Range;
use std::path::{Path, PathBuf};

use beatreel_core::error::{Error, ErrorKind, Result};
use beatreel_core::motion::{Fit, Motion};
use beatreel_core::survey::LEVEL_RATE;
use beatreel_core::time::Seconds;
use timeline::{
    Canvas, Card, Clip, Colour, Content, MAX_DURATION, Music, OVERRUN, Overlay, OverlayContent, Photo, Quote,
    Shot, Timeline, Transcript, Voice,
};

use crate::plan::captions::captions;
use crate::plan::{Plan, speech};
use crate::sound::{self, Part};
use crate::source;
use crate::video::Facts;

const HOOK_LENGTH: Seconds = Seconds(3.0);
/// Speech is only kept from clicking.
const DECLICK: Seconds = Seconds(0.005);
const SHORTEST: f64 = 0.2;

/// What is to be said over a reel.
pub(crate) struct Words {
    pub hook: Option<String>,
    pub speaker: Option<String>,
    pub has_progress_bar: bool,
    pub voice: Option<PathBuf>,
    pub captions: Option<(PathBuf, Transcript)>,
    /// The pattern of every overlay, for its style.
    pub look: Overlay,
}

impl Words {
    /// `kept` are the parts of the captions' time that the reel plays, if not simply its own.
    pub fn add_to(&self, plan: &mut Plan, kept: Option<&[Range<f64>]>) {
        let timeline = &mut plan.timeline;
        let whole = 0.0..timeline.duration.0;
        // The end card has words of its own.
        let card = timeline
            .shots
            .last()
            .filter(|shot| matches!(shot.content, Content::Card(_)) && shot.at > Seconds::ZERO)
            .map(|shot| shot.at);
        let hook_end = Some(card.map_or(HOOK_LENGTH, |card| card.min(HOOK_LENGTH)));
        timeline.overlays.extend(
            self.hook.clone().map(|hook| self.look.showing(OverlayContent::Hook(hook)).ending(hook_end)),
        );
        timeline.overlays.extend(
            self.speaker.clone().map(|name| self.look.showing(OverlayContent::Speaker(name)).ending(card)),
        );
        if let Some((file, transcript)) = &self.captions {
            let captions = captions(transcript, kept.unwrap_or(std::slice::from_ref(&whole)));
            plan.warnings.extend(
                captions.is_empty().then(|| format!("{} has no captions for this part", file.display())),
            );
            plan.inputs.push(file.clone());
            timeline.overlays.push(self.look.showing(OverlayContent::Captions(captions)));
        }
        timeline
            .overlays
            .extend(self.has_progress_bar.then(|| self.look.showing(OverlayContent::ProgressBar(true))));
        timeline.voice = self.voice.clone().map(Voice::new);
    }

    /// The part from `start` to `end` of a `file` of `length`, with both ends between words.
    fn part(
        &self,
        file: &Path,
        start: Seconds,
        end: Option<Seconds>,
        length: Seconds,
        warnings: &mut Vec<String>,
    ) -> Result<Range<f64>> {
        if start.0 + SHORTEST > length.0 {
            return Err(Error::input(
                file,
                format!("is {} long, so --start {start} is past its end", length.rounded()),
            ));
        }
        let is_over = end.is_some_and(|end| end > length + OVERRUN);
        warnings.extend(
            is_over.then(|| {
                format!("{} ends at {}, so the result is shorter", file.display(), length.rounded())
            }),
        );
        let given = [start.0, end.unwrap_or(length).min(length).0];
        let moved = self
            .captions
            .as_ref()
            .map(|(_, transcript)| given.map(|time| speech::between_words(time, transcript).min(length.0)));
        let [start, end] = moved.filter(|[start, end]| end - start >= SHORTEST).unwrap_or(given);
        match end - start {
            length if (SHORTEST..=MAX_DURATION.0).contains(&length) => Ok(start..end),
            _ => Err(Error::new(
                ErrorKind::Usage,
                format!("the part from --start to --end must last from {SHORTEST} s to an hour"),
            )),
        }
    }
}

/// What `clip` and `audiogram` take from a recording.
#[derive(Clone, Copy)]
pub(crate) struct Passage<'a> {
    pub file: &'a Path,
    pub start: Seconds,
    pub end: Option<Seconds>,
    pub canvas: Canvas,
    pub words: &'a Words,
}

impl Passage<'_> {
    pub fn clip(&self, fit: Fit, tighten: bool) -> Result<Plan> {
        let (Self { file, canvas, words, .. }, mut warnings) = (*self, Vec::new());
        if source::measure_photo(file).is_ok() {
            return Err(
                Error::input(file, "is a photo, not a video").with_hint("`beatreel make` takes photos")
            );
        }
        let facts = Facts::of(file)?;
        let length = facts
            .length
            .map(Seconds)
            .or(self.end)
            .ok_or_else(|| Error::input(file, "does not say how long it is").with_hint("add --end"))?;
        let part = words.part(file, self.start, self.end, length, &mut warnings)?;
        warnings.extend((!facts.has_sound).then(|| format!("{} has no sound", file.display())));
        let mut kept = vec![part.clone()];
        if tighten && facts.has_sound {
            let heard = Part {
                start: Seconds(facts.origin + part.start),
                length: Seconds(part.end - part.start),
                pad: true,
            };
            kept = speech::tightened(part, &sound::levels(file, heard)?, LEVEL_RATE as f64);
        }
        let (mut shots, mut frames) = (Vec::new(), 0);
        for part in &mut kept {
            // Whole frames, so that the captions do not drift from cut to cut.
            let count = canvas.frame_at(Seconds(part.end - part.start)).max(1);
            part.end = part.start + canvas.time_of(count).0;
            let clip = Clip::new(file, Seconds(part.start).rounded()).played(1.0, fit);
            shots.push(Shot::new(canvas.time_of(frames).rounded(), Content::Video(clip)));
            frames += count;
        }
        let mut plan = Plan {
            warnings,
            ..Plan::new(Timeline::new(canvas, canvas.time_of(frames).rounded(), None, shots), Vec::new())
        };
        words.add_to(&mut plan, Some(&kept));
        Ok(plan)
    }

    pub fn audiogram(&self, image: Option<&Path>, title: Option<&str>) -> Result<Plan> {
        let (Self { file, canvas, words, .. }, mut warnings) = (*self, Vec::new());
        let until = self.end.map_or(self.start + MAX_DURATION + Seconds(1.0), |end| end + Seconds(1.0));
        let length = sound::ends_before(file, until)?.unwrap_or(until);
        let part = words.part(file, self.start, self.end, length, &mut warnings)?;
        let music = Music::part(file, Seconds(part.start).rounded(), 1.0, [DECLICK; 2]);
        let ground = Card::blank(image.map(shade_of).transpose()?);
        let mut timeline = Timeline::new(
            canvas,
            Seconds(part.end - part.start).rounded(),
            Some(music),
            vec![Shot::new(Seconds::ZERO, Content::Card(ground))],
        );
        let contents = [
            image.map(|image| OverlayContent::Art(image.into())),
            title.map(|title| OverlayContent::Title(title.into())),
            Some(OverlayContent::Waveform(true)),
        ];
        timeline.overlays =
            contents.into_iter().flatten().map(|content| words.look.showing(content)).collect();
        let mut plan = Plan { warnings, ..Plan::new(timeline, Vec::new()) };
        words.add_to(&mut plan, Some(&[part]));
        Ok(plan)
    }
}

/// A dark ground that goes with a picture.
fn shade_of(image: &Path) -> Result<Colour> {
    source::measure_photo(image)?;
    let (dot, _) = picture::decode::preview(image, [0; 3], 1..=1)
        .map_err(|error| crate::source::undecodable(image, &error))?;
    Ok(Colour(dot[(0, 0)].0.map(|channel| 10 + channel / 5)))
}

/// One frame with `quote` over `image`, or else on `ground`. `look` is the pattern of the overlay.
pub(crate) fn quote_card(
    quote: Quote,
    look: Overlay,
    image: Option<&Path>,
    ground: Option<Colour>,
    canvas: Canvas,
) -> Timeline {
    let content = match image {
        Some(image) => Content::Photo(Photo::new(image, Fit::Cover, Motion::default())),
        None => Content::Card(Card::blank(ground)),
    };
    let mut timeline =
        Timeline::new(canvas, canvas.time_of(1), None, vec![Shot::new(Seconds::ZERO, content)]);
    timeline.overlays.push(look.showing(OverlayContent::Quote(quote)));
    timeline
}
