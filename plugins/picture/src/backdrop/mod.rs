//! What shows where a photo does not reach.

mod blur;
mod extend;

use beatreel_core::motion::Fit;

use crate::colour::{self, YCbCr};
use crate::frame::Plane;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Backdrop {
    /// One sRGB colour.
    Plain([u8; 3]),
    /// A blurred, darkened copy of the photo.
    Blurred,
    /// The photo's own ground, carried on.
    Extended,
}

impl Backdrop {
    pub fn new(fit: Fit, background: [u8; 3]) -> Self {
        match fit {
            Fit::Blur => Self::Blurred,
            Fit::Extend => Self::Extended,
            _ => Self::Plain(background),
        }
    }

    /// Whether it becomes part of the master.
    pub(crate) fn is_drawn(self) -> bool {
        !matches!(self, Self::Plain(_))
    }

    pub(crate) fn ground(self) -> YCbCr {
        colour::from_rgb(if let Self::Plain(colour) = self { colour } else { [0; 3] })
    }
}

/// Samples to add left and right, and above and below.
pub(crate) type Padding = [[usize; 2]; 2];

/// One channel of a photo, in which `black` is black, with `padding` of `backdrop` around it.
pub(crate) fn surround(photo: Plane, black: u8, padding: Padding, backdrop: Backdrop) -> Plane {
    match backdrop {
        Backdrop::Blurred if padding != [[0; 2]; 2] => blur::surround(&photo, padding, black),
        Backdrop::Extended => extend::surround(photo, padding, black == 128),
        _ => photo,
    }
}

/// Rounds at random, so that a gentle gradient has no bands. A whole number stays as it is.
struct Dither(fastrand::Rng);

impl Dither {
    fn new() -> Self {
        Self(fastrand::Rng::with_seed(0))
    }

    /// `grain` adds noise of that standard deviation.
    fn round(&mut self, value: f32, grain: f32) -> u8 {
        let chance = self.0.f32() - 0.5;
        (value + 0.5 + chance * (0.96 + 12f32.sqrt() * grain)) as u8
    }
}
