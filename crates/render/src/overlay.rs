//! Lays a timeline's overlays over the frames that they belong to. Each is drawn again only when it changes.

use std::ops::Range;

use beatreel_core::context::Context;
use beatreel_core::error::Result;
use beatreel_core::survey::LEVEL_RATE;
use media::sound::{self, Part, Source};
use picture::frame::FrameMut;
use text::pills::{self, Pills};
use text::quote::Quote;
use text::sprite::Sprite;
use timeline::{Caption, Content, FrameIndex, Overlay, OverlayContent, Timeline};

use super::card::{FontCache, text_error};
use super::logo;
use super::places::Places;
use super::yuv_sprite::YuvSprite;

const BARS: usize = 41;
/// A waveform's bars span so many decibels below the loudest.
const WAVEFORM_RANGE: f32 = 36.0;

/// What an overlay shows at one frame.
#[derive(Clone, PartialEq)]
enum State {
    Hidden,
    Steady,
    Caption { index: usize, lit: Range<usize> },
    Moving(FrameIndex),
}

pub(super) struct Overlays {
    timeline: Timeline,
    places: Places,
    shown: Vec<(State, Option<YuvSprite>)>,
    /// The music's loudness, if there is a waveform.
    levels: Vec<f32>,
}

thread_local! {
    /// Fonts cannot move between threads, and the graph draws on one of its own.
    static FONTS: std::cell::RefCell<FontCache> = Default::default();
}

/// GStreamer's threads live on, and would keep the fonts.
pub(super) fn release_fonts() {
    FONTS.take();
}

impl Overlays {
    pub fn new(timeline: &Timeline, context: &Context) -> Result<Self> {
        let has_waveform =
            timeline.overlays.iter().any(|overlay| overlay.content == OverlayContent::Waveform(true));
        let heard = timeline.music.as_ref().filter(|_| has_waveform).map(|music| {
            sound::levels(
                Source::new(&music.source, music.audio_track),
                Part { start: music.start, length: timeline.duration, pad: true },
                context,
            )
        });
        let heard = heard.transpose()?.unwrap_or_default();
        let loudest = f32::from(heard.iter().copied().max().unwrap_or(0).max(-40));
        let levels = heard
            .iter()
            .map(|&level| (1.0 - (loudest - f32::from(level)) / WAVEFORM_RANGE).max(0.0).powi(2))
            .collect();
        let shown = timeline.overlays.iter().map(|_| (State::Hidden, None)).collect();
        Ok(Self { timeline: timeline.clone(), places: Places::new(timeline), shown, levels })
    }

    /// Gets ready for frame `index`, and says whether anything shows in it.
    pub fn prepare(&mut self, index: FrameIndex) -> Result<bool> {
        for (number, overlay) in self.timeline.overlays.iter().enumerate() {
            let state = self.state(overlay, index);
            if state != self.shown[number].0 {
                let sprite = (state != State::Hidden).then(|| self.draw(overlay, &state)).transpose()?;
                self.shown[number] = (state, sprite.as_ref().map(YuvSprite::new));
            }
        }
        Ok(self.shown.iter().any(|(_, sprite)| sprite.is_some()))
    }

    pub fn lay_on(&self, frame: &mut FrameMut) {
        self.shown.iter().flat_map(|(_, sprite)| sprite).for_each(|sprite| sprite.lay_on(frame));
    }

    fn frames(&self, overlay: &Overlay) -> Range<FrameIndex> {
        let [at, until] = [overlay.at, overlay.until.unwrap_or(self.timeline.duration)]
            .map(|time| self.timeline.canvas.frame_at(time));
        at..until
    }

    fn state(&self, overlay: &Overlay, frame: FrameIndex) -> State {
        let has_come = |time| self.timeline.canvas.frame_at(time) <= frame;
        match &overlay.content {
            _ if !self.frames(overlay).contains(&frame) => State::Hidden,
            OverlayContent::ProgressBar(is_on) | OverlayContent::Waveform(is_on) => {
                if *is_on {
                    State::Moving(frame)
                } else {
                    State::Hidden
                }
            }
            OverlayContent::Captions(captions) => {
                let latest = captions.partition_point(|caption| has_come(caption.at)).checked_sub(1);
                let Some(index) = latest.filter(|&index| !has_come(captions[index].until)) else {
                    return State::Hidden;
                };
                let Caption { text, words, .. } = &captions[index];
                let (mut found, mut lit) = (0..0, 0..0);
                for word in words.iter().take_while(|word| has_come(word.at)) {
                    found = text[found.end..]
                        .find(&word.text)
                        .map_or(found.end..found.end, |at| found.end + at..found.end + at + word.text.len());
                    lit = if has_come(word.until) { 0..0 } else { found.clone() };
                }
                State::Caption { index, lit }
            }
            _ => State::Steady,
        }
    }

    fn draw(&self, overlay: &Overlay, state: &State) -> Result<Sprite> {
        let (Self { timeline, places, .. }, accent) = (self, overlay.accent.map(|colour| colour.0));
        let (place, colour) = (places.of(&overlay.content), pills::accent(overlay.style, accent));
        let pills = |text: &str, lit, is_heading, size: f64| {
            let pills = Pills {
                text,
                style: overlay.style,
                accent,
                lit,
                is_heading,
                size: size * places.unit,
                room: place.room,
            };
            FONTS.with_borrow_mut(|fonts| pills.draw(fonts.get(&overlay.font)?).map_err(text_error))
        };
        let sprite = match (&overlay.content, state) {
            (OverlayContent::Watermark(file), _) => {
                return logo::watermark(file, &timeline.canvas, timeline.safe_area());
            }
            (OverlayContent::Art(file), _) => logo::fitted(file, place.room)?,
            (OverlayContent::Hook(text), _) => pills(text, 0..0, true, 72.0)?,
            (OverlayContent::Title(text), _) => pills(text, 0..0, true, 56.0)?,
            (OverlayContent::Speaker(text), _) => {
                let (name, role) = text
                    .split_once([',', '،', '，'])
                    .map_or((text.trim(), ""), |(name, role)| (name.trim(), role.trim()));
                let text = format!("{name}\n{role}");
                pills(text.trim_end(), name.len()..text.trim_end().len(), false, 42.0)?
            }
            (OverlayContent::Captions(captions), State::Caption { index, lit }) => {
                pills(&captions[*index].text, lit.clone(), false, 54.0)?
            }
            (OverlayContent::ProgressBar(_), State::Moving(frame)) => {
                let frames = self.frames(overlay);
                pills::progress(
                    (frame + 1 - frames.start) as f64 / (frames.end - frames.start) as f64,
                    colour,
                    place.room,
                )
                .map_err(text_error)?
            }
            (OverlayContent::Waveform(_), State::Moving(frame)) => {
                pills::bars(&self.bars(*frame), colour, place.room).map_err(text_error)?
            }
            (OverlayContent::Quote(quote), _) => {
                let shot =
                    timeline.shots.iter().rfind(|shot| shot.at <= overlay.at).map(|shot| &shot.content);
                let ground = if let Some(Content::Card(card)) = shot {
                    Some(card.background.map_or(text::style::GROUND, |colour| colour.0))
                } else {
                    None
                };
                let quote = Quote { text: &quote.text, by: &quote.by, style: overlay.style, accent, ground };
                let size = [timeline.canvas.width, timeline.canvas.height];
                return FONTS.with_borrow_mut(|fonts| {
                    quote
                        .draw(fonts.get(&overlay.font)?, size, place.centre(), place.room)
                        .map_err(text_error)
                });
            }
            _ => unreachable!("a state is made from its overlay"),
        };
        Ok(place.put(sprite))
    }

    /// The sound of this frame is in the middle, and the last moments spread out from it.
    fn bars(&self, frame: FrameIndex) -> [f32; BARS] {
        let now = (self.timeline.canvas.time_of(frame).0 * LEVEL_RATE as f64).round() as usize;
        std::array::from_fn(|bar| {
            let distance = bar.abs_diff(BARS / 2);
            let level = now.checked_sub(distance).and_then(|then| self.levels.get(then)).unwrap_or(&0.0);
            level * (1.0 - 0.7 * (distance as f32 / (BARS / 2) as f32).powi(2))
        })
    }
}
