//! The ways in which one shot gives way to the next, and how long each takes.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantNames};

/// How a shot takes over from the one before. Each is strongest on the cut.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[derive(Serialize, Deserialize, JsonSchema, Display, EnumString, VariantNames)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Transition {
    /// At once.
    #[default]
    Cut,
    /// One dissolves into the other.
    Fade,
    /// Through a burst of white.
    Flash,
    /// A blurred sweep to the side.
    Whip,
    /// A rush into the one, and back out of the other.
    Zoom,
}

/// A transition, fitted to its two shots.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Crossing {
    pub kind: Transition,
    /// The frames that it takes on each side of the cut.
    pub half: u64,
    pub intensity: f64,
}

impl Crossing {
    /// It takes at most a sixth of the `shorter` shot's frames, which leaves as much for its other end.
    pub fn new(kind: Transition, shorter: u64, fps: f64, intensity: f64) -> Self {
        let seconds = match kind {
            Transition::Cut => 0.0,
            Transition::Whip | Transition::Zoom if intensity == 0.0 => 0.0,
            Transition::Whip => 0.12,
            Transition::Flash | Transition::Zoom => 0.16,
            Transition::Fade => 0.2,
        };
        Self { kind, half: ((seconds * fps).round() as u64).min(shorter / 6), intensity }
    }

    /// The frames for which each shot shows on the other's side of the cut.
    pub fn overlap(&self) -> u64 {
        if matches!(self.kind, Transition::Fade | Transition::Whip) { self.half } else { 0 }
    }
}
