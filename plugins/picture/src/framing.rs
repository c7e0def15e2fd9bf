//! Which part of a picture each frame of a shot shows.

use crate::frame::Size;
use crate::motion::{Fit, Motion, Move, Stop, View, stops};

/// A stretch of one axis, in fractions of a pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub start: f64,
    pub length: f64,
}

impl Span {
    pub(crate) fn between(start: f64, end: f64) -> Self {
        Self { start, length: end - start }
    }

    pub fn end(self) -> f64 {
        self.start + self.length
    }

    fn mix(self, other: Self, share: f64) -> Self {
        Self {
            start: self.start + (other.start - self.start) * share,
            length: self.length + (other.length - self.length) * share,
        }
    }

    fn overlap(self, other: Self) -> Self {
        Self::between(self.start.max(other.start), self.end().min(other.end()))
    }

    /// `length` pixels around `centre`, kept on a picture of `extent`, or centred if it overhangs.
    fn around(centre: f64, length: f64, extent: f64) -> Self {
        let slack = extent - length;
        let start = if slack > 0.0 { (centre - length / 2.0).clamp(0.0, slack) } else { slack / 2.0 };
        Self { start, length }
    }
}

/// The part of a picture that fills the canvas, in the picture's pixels. It has the canvas's shape,
/// and padding shows wherever it reaches past the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    pub x: Span,
    pub y: Span,
}

/// The windows of a shot, from its first frame to its last.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Travel {
    pub from: Window,
    pub to: Window,
}

impl Travel {
    pub fn new(picture: Size, canvas: Size, fit: Fit, motion: Motion) -> Self {
        let (picture, canvas) = (sides(picture), sides(canvas));
        let [from, to] = match motion {
            Motion::Named(named) => named_windows(picture, canvas, fit, named),
            Motion::Between { from, to } => [from, to].map(|view| view_window(picture, canvas, fit, view)),
        };
        Self { from, to }
    }

    /// The window at `progress`, from 0 to 1. Only the ends are kept on the picture: holding back
    /// each frame instead would put a kink in the movement.
    pub fn at(&self, progress: f64) -> Window {
        Window { x: self.from.x.mix(self.to.x, progress), y: self.from.y.mix(self.to.y, progress) }
    }

    /// The width of the closest window.
    pub fn narrowest(&self) -> f64 {
        self.from.x.length.min(self.to.x.length)
    }
}

type Sides = [f64; 2];

fn sides(size: Size) -> Sides {
    [size.width.into(), size.height.into()]
}

/// Picture pixels to a canvas pixel, when `picture` is fitted to `room`.
fn pitch(picture: Sides, room: Sides, fit: Fit) -> f64 {
    let (across, down) = (picture[0] / room[0], picture[1] / room[1]);
    match fit {
        Fit::Cover => across.min(down),
        Fit::Contain => across.max(down),
    }
}

fn view_window(picture: Sides, canvas: Sides, fit: Fit, view: View) -> Window {
    let pitch = pitch(picture, canvas, fit) / view.zoom;
    Window {
        x: Span::around(view.x * picture[0], canvas[0] * pitch, picture[0]),
        y: Span::around(view.y * picture[1], canvas[1] * pitch, picture[1]),
    }
}

/// A named move crops into a canvas-sized stage. To cover, the picture fills that stage. To be
/// contained, it fits the part of the stage that stays in view throughout.
fn named_windows(picture: Sides, canvas: Sides, fit: Fit, named: Move) -> [Window; 2] {
    let crop = |Stop { zoom, across, down }| {
        [(canvas[0], across), (canvas[1], down)].map(|(side, share)| {
            let length = side / zoom;
            Span { start: (side - length) * share, length }
        })
    };
    let [first, last] = stops(named).map(crop);
    let room = [0, 1].map(|axis| match fit {
        Fit::Cover => Span::between(0.0, canvas[axis]),
        Fit::Contain => first[axis].overlap(last[axis]),
    });
    let pitch = pitch(picture, room.map(|span| span.length), fit);
    [first, last].map(|crop| {
        let [x, y] = [0, 1].map(|axis| {
            let middle = room[axis].start + room[axis].length / 2.0;
            Span {
                start: (crop[axis].start - middle) * pitch + picture[axis] / 2.0,
                length: crop[axis].length * pitch,
            }
        });
        Window { x, y }
    })
}

#[cfg(test)]
mod tests {
    use strum::VariantNames;

    use super::*;

    const CANVAS: Size = Size { width: 1080, height: 1920 };
    const SLACK: f64 = 1e-6;

    fn any_size(rng: &mut fastrand::Rng) -> Size {
        Size { width: rng.u32(1..6000), height: rng.u32(1..6000) }
    }

    fn any_named(rng: &mut fastrand::Rng) -> Motion {
        Motion::Named(rng.choice(Move::VARIANTS).unwrap().parse().unwrap())
    }

    fn any_view(rng: &mut fastrand::Rng) -> View {
        View { x: rng.f64(), y: rng.f64(), zoom: 1.0 + 4.0 * rng.f64() }
    }

    #[test]
    fn covering_never_stretches_or_leaves_the_picture() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let (picture, canvas) = (any_size(&mut rng), any_size(&mut rng));
            let custom = Motion::Between { from: any_view(&mut rng), to: any_view(&mut rng) };
            let motion = if rng.bool() { custom } else { any_named(&mut rng) };
            let Window { x, y } = Travel::new(picture, canvas, Fit::Cover, motion).at(rng.f64());

            let stretch = x.length / f64::from(canvas.width) / (y.length / f64::from(canvas.height));
            assert!((stretch - 1.0).abs() < SLACK, "{picture:?} {motion:?}");
            assert!(x.start > -SLACK && x.end() < f64::from(picture.width) + SLACK);
            assert!(y.start > -SLACK && y.end() < f64::from(picture.height) + SLACK);
        }
    }

    #[test]
    fn containing_shows_the_whole_picture_throughout_a_named_move() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..2000 {
            let (picture, motion) = (any_size(&mut rng), any_named(&mut rng));
            let Window { x, y } = Travel::new(picture, CANVAS, Fit::Contain, motion).at(rng.f64());

            assert!((x.length / y.length - 9.0 / 16.0).abs() < SLACK);
            assert!(x.start < SLACK && x.end() > f64::from(picture.width) - SLACK);
            assert!(y.start < SLACK && y.end() > f64::from(picture.height) - SLACK);
        }
    }

    #[test]
    fn a_pan_crosses_only_the_slack_of_its_zoom_even_on_a_panorama() {
        let panorama = Size { width: 9000, height: 1920 };
        let travel = Travel::new(panorama, CANVAS, Fit::Cover, Motion::Named(Move::PanRight));
        assert!((travel.to.x.start - travel.from.x.start - 80.0).abs() < SLACK);
        assert!((travel.from.x.length - 1000.0).abs() < SLACK);
    }

    #[test]
    fn zoom_top_holds_the_point_a_quarter_of_the_way_down() {
        let travel = Travel::new(CANVAS, CANVAS, Fit::Cover, Motion::Named(Move::ZoomTop));
        let y = travel.at(0.7).y;
        assert!((y.start + y.length / 4.0 - 480.0).abs() < SLACK);
    }
}
