//! The beats of a song, and the shape that they give it.

mod grid;
pub mod structure;

pub use self::grid::{Beat, Grid, LEAST_CONFIDENCE, energy};

/// The tempos that a user may give.
pub const BPM_RANGE: std::ops::RangeInclusive<f64> = 30.0..=300.0;
