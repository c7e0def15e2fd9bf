//! Files that list beats.

mod read;

use beatreel_core::beats::{Beat, Grid};
use strum::{Display, EnumString, VariantNames};

pub use self::read::{parse as parse_beats, read_beats};

/// A way to list beats as text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum BeatFormat {
    /// Seconds, a tab, and the place in the bar.
    #[default]
    Text,
    /// `time,place,energy` under a header.
    Csv,
    /// Labels for Audacity's File > Import > Labels.
    Audacity,
}

pub fn write_beats(grid: &Grid, format: BeatFormat) -> String {
    let rows = |row: fn(&Beat) -> String| grid.beats.iter().map(row).collect::<String>();
    match format {
        BeatFormat::Text => grid.to_string(),
        BeatFormat::Csv => {
            "time,place,energy\n".to_owned()
                + &rows(|beat| format!("{:.3},{},{:.3}\n", beat.time, beat.place, beat.energy))
        }
        BeatFormat::Audacity => rows(|beat| format!("{0:.3}000\t{0:.3}000\t{1}\n", beat.time, beat.place)),
    }
}
