//! What the analysis finds.

use std::fmt;

/// One beat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Beat {
    /// Seconds.
    pub time: f64,
    /// The place in the bar. 1 is the downbeat.
    pub place: u32,
}

/// The beats of a piece of sound, in order. Sound without a pulse has none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Grid {
    pub beats: Vec<Beat>,
}

impl Grid {
    /// Moves every beat later by `seconds`.
    pub fn shift(&mut self, seconds: f64) {
        self.beats.iter_mut().for_each(|beat| beat.time += seconds);
    }

    /// Beats a minute: the mean over the middle half of the gaps, which a break does not upset.
    pub fn bpm(&self) -> Option<f64> {
        let mut gaps: Vec<f64> = self.beats.windows(2).map(|pair| pair[1].time - pair[0].time).collect();
        gaps.sort_by(f64::total_cmp);
        let middle = &gaps[gaps.len() / 4..gaps.len() - gaps.len() / 4];
        (!middle.is_empty()).then(|| 60.0 * middle.len() as f64 / middle.iter().sum::<f64>())
    }
}

/// A line for each beat: its time, a tab, and its place in the bar.
impl fmt::Display for Grid {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.beats.iter().try_for_each(|beat| writeln!(out, "{:.3}\t{}", beat.time, beat.place))
    }
}
