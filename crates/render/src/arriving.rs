//! A sprite that moves in, and then stays.

use std::ops::Range;

use picture::frame::FrameMut;
use picture::yuv_sprite::YuvSprite;
use text::sprite::Sprite;
use timeline::{Arrival, FrameIndex, Pose};

/// How and when something comes in.
#[derive(Clone)]
pub(super) struct Entrance {
    pub arrival: Arrival,
    /// It has landed at their end.
    pub frames: Range<FrameIndex>,
    /// The page's, or 0 for what only fades.
    pub unit: f64,
}

impl Entrance {
    /// Nothing, if it has yet to show.
    pub fn pose(&self, frame: FrameIndex) -> Option<Pose> {
        let Range { start, end } = self.frames;
        Some(self.arrival.pose((frame.checked_sub(start)? + 1) as f64 / (end - start + 1) as f64))
    }
}

pub(super) struct Arriving {
    landed: YuvSprite,
    moving: Option<(Sprite, Entrance)>,
}

fn converted(sprite: &Sprite) -> YuvSprite {
    YuvSprite::new([sprite.left, sprite.top], [sprite.width, sprite.height], &sprite.pixels)
}

impl Arriving {
    pub fn new(sprite: Sprite, entrance: Option<Entrance>) -> Self {
        Self { landed: converted(&sprite), moving: Some(sprite).zip(entrance) }
    }

    pub fn has_landed(&self, index: FrameIndex) -> bool {
        self.moving.as_ref().is_none_or(|(_, entrance)| index >= entrance.frames.end)
    }

    pub fn lay_on(&self, frame: &mut FrameMut, index: FrameIndex) {
        match self.moving.as_ref().filter(|(_, entrance)| index < entrance.frames.end) {
            None => self.landed.lay_on(frame, 1.0),
            Some((sprite, entrance)) => match entrance.pose(index) {
                None => {}
                Some(pose) if entrance.unit == 0.0 => self.landed.lay_on(frame, pose.opacity),
                Some(pose) => sprite
                    .posed(pose, entrance.unit)
                    .iter()
                    .for_each(|posed| converted(posed).lay_on(frame, 1.0)),
            },
        }
    }
}
