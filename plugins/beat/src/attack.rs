//! Moves a beat from its analysis frame to the very start of its sound.

/// Steps of the envelope in a second.
const STEP_RATE: f64 = 1000.0;
/// Spectral flux peaks about this many seconds early, as the edge of its window meets the sound.
pub(crate) const FLUX_LEAD: f64 = 0.01;
/// How many steps an attack may lie from the frame that found it.
const REACH: usize = 30;
/// An attack is the mean power of this many steps, over that of the steps before them.
const AFTER: usize = 6;
const BEFORE: usize = 16;
/// A weaker rise in power is no attack, and the beat stays where it is.
const WEAKEST_RISE: f32 = 2.0;

/// The power of the sound's changes, a millisecond at a time.
pub(crate) struct Attacks {
    samples_a_step: f64,
    envelope: Vec<f32>,
    /// The steps that have been dropped from the front of `envelope`.
    forgotten: usize,
    heard: u64,
    previous: f32,
    power: f32,
}

impl Attacks {
    pub fn new(rate: u32) -> Self {
        Self {
            samples_a_step: f64::from(rate) / STEP_RATE,
            envelope: Vec::new(),
            forgotten: 0,
            heard: 0,
            previous: 0.0,
            power: 0.0,
        }
    }

    pub fn push(&mut self, samples: &[f32]) {
        for &sample in samples {
            // The difference favours the treble, where an attack is sharpest.
            self.power += (sample - self.previous).powi(2);
            self.previous = sample;
            self.heard += 1;
            if self.heard as f64 >= (self.forgotten + self.envelope.len() + 1) as f64 * self.samples_a_step {
                self.envelope.push(std::mem::take(&mut self.power));
            }
        }
    }

    pub fn forget_before(&mut self, time: f64) {
        let steps = ((time * STEP_RATE) as usize).saturating_sub(self.forgotten).min(self.envelope.len());
        self.envelope.drain(..steps);
        self.forgotten += steps;
    }

    /// Where the sound starts whose flux peaks at `time`.
    pub fn nearest(&self, time: f64) -> f64 {
        self.near(time + FLUX_LEAD).unwrap_or(time + FLUX_LEAD)
    }

    /// The start of the sharpest attack near `time`, if there is one.
    pub fn near(&self, time: f64) -> Option<f64> {
        let centre = (time * STEP_RATE).round() as usize - self.forgotten;
        let steps =
            centre.saturating_sub(REACH)..(centre + REACH).min(self.envelope.len().saturating_sub(AFTER));
        let mean =
            |from: usize, to: usize, count: usize| self.envelope[from..to].iter().sum::<f32>() / count as f32;
        let after = |step: usize| mean(step, step + AFTER, AFTER);
        // Against the loudest moment, a codec's faint pre-echo is not taken for the attack.
        let floor = 0.05 * steps.clone().map(after).fold(f32::MIN_POSITIVE, f32::max);
        let rise = |step: usize| after(step) / (mean(step.saturating_sub(BEFORE), step, BEFORE) + floor);
        let step =
            steps.max_by(|&a, &b| rise(a).total_cmp(&rise(b))).filter(|&step| rise(step) > WEAKEST_RISE)?;
        Some(((self.forgotten + step) as f64 + 0.5) / STEP_RATE)
    }
}
