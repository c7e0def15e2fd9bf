//! The words that any reel may have over it, and quote cards.

use std::ops::Range;
use std::path::{Path, PathBuf};

use beatreel_core::motion::{Fit, Motion};
use beatreel_core::time::Seconds;
use beatreel_core::warning::{Warning, WarningCode};
use timeline::{
    Canvas, Card, Colour, Content, Overlay, OverlayContent, Photo, Quote, Shot, Timeline, Transcript, Voice,
};

use crate::Plan;
use crate::captions::captions;

const HOOK_LENGTH: Seconds = Seconds(3.0);

/// What is to be said over a reel.
pub struct Words {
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
            plan.warnings.extend(captions.is_empty().then(|| {
                Warning::new(
                    WarningCode::NoCaptions,
                    format!("{} has no captions for this part", file.display()),
                )
            }));

            timeline.overlays.push(self.look.showing(OverlayContent::Captions(captions)));
        }
        timeline
            .overlays
            .extend(self.has_progress_bar.then(|| self.look.showing(OverlayContent::ProgressBar(true))));
        timeline.voice = self.voice.clone().map(Voice::new);
    }
}

/// One frame with `quote` over `image`, or else on `ground`. `look` is the pattern of the overlay.
pub fn quote_card(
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
