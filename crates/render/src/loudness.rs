//! Brings the sound track to a loudness, as EBU R 128 measures it, and holds its true peaks down.
//!
//! The track is heard beforehand, so the limiter knows every peak and needs no delay.

use beatreel_core::error::Result;
use beatreel_core::time::Seconds;
use beatreel_core::warning::{Warning, WarningCode};
use ebur128::{EbuR128, Mode};
use media::graph::broken;
use timeline::Timeline;

use super::music::FORMAT;
use super::sources::Sources;
use super::{Inputs, RenderOptions};

/// Gain is set for blocks of 5 ms, and glides between them.
const BLOCK: usize = 240;
/// In dB below full scale. The AAC encoder then adds to the peaks, which must stay under -1.
const CEILING: f64 = -2.0;
const HIGHEST_PEAK: f64 = -1.2;
/// By how much the gain may change from block to block, on the way down to a peak and back up.
const ATTACK: f32 = 1.12;
const RELEASE: f32 = 1.03;
const MOST_GAIN: f64 = 40.0;
/// The most by which limiting is made up for, in dB.
const MOST_SQUEEZE: f64 = 12.0;
const NEAR_ENOUGH: f64 = 0.15;
const TRIES: usize = 6;

/// Fills its argument with the next samples of the track, and says how many there were.
pub(super) type Source<'a> = Box<dyn FnMut(&mut [f32]) -> Result<usize> + 'a>;

/// Finds the gains for a timeline that names a loudness. They are tried through the encoder, and the
/// ceiling comes down if that lifts a peak too far.
pub(super) fn settle(
    timeline: &Timeline,
    inputs: &mut Inputs,
    options: &RenderOptions,
    priming: Seconds,
) -> Result<()> {
    let (Some(target), mut ceiling) = (timeline.loudness, CEILING) else { return Ok(()) };
    for tries in 1.. {
        inputs.gains = None;
        let (gains, warning) =
            Gains::find(target, ceiling, || Sources::sound_alone(timeline, inputs, options, priming, false))?;
        inputs.gains = gains;
        let peak = measure(Sources::sound_alone(timeline, inputs, options, priming, true)?, None)?
            .1
            .into_iter()
            .fold(1e-9, f32::max);
        let peak = 20.0 * f64::from(peak).log10();
        let excess = peak - HIGHEST_PEAK;
        if excess <= 0.0 || tries == TRIES {
            inputs.warnings.extend(warning);
            inputs.warnings.extend((peak > -1.0).then(|| {
                Warning::new(
                    WarningCode::Loudness,
                    format!("the sound peaks at {peak:.1} dB, which is over -1; try a lower --loudness"),
                )
            }));
            break;
        }
        ceiling -= excess + 0.3;
    }
    Ok(())
}

/// The gain at the start of each block.
#[derive(Clone)]
pub(super) struct Gains {
    levels: Vec<f32>,
    position: usize,
}

impl Gains {
    /// The gains that bring what `open` plays to `target` LUFS, and a warning if none do.
    fn find<'a>(
        target: f64,
        ceiling: f64,
        open: impl Fn() -> Result<Source<'a>>,
    ) -> Result<(Option<Self>, Option<Warning>)> {
        let (natural, peaks) = measure(open()?, None)?;
        if !natural.is_finite() {
            return Ok((
                None,
                Some(Warning::new(WarningCode::NoSound, "the reel is silent, so --loudness changes nothing")),
            ));
        }
        let plain = (target - natural).min(MOST_GAIN);
        let (mut gain, mut tries, mut last) = (plain, 1, None);
        loop {
            let (gains, is_limited) = Self::limited(gain, ceiling, &peaks);
            let reached = if is_limited { measure(open()?, Some(gains.clone()))?.0 } else { natural + gain };
            let short = target - reached;
            if short.abs() <= NEAR_ENOUGH
                || tries == TRIES
                || short > 0.0 && gain >= (plain + MOST_SQUEEZE).min(MOST_GAIN)
            {
                let warning = Warning::new(
                    WarningCode::Loudness,
                    format!(
                        "the sound reaches {reached:.1} LUFS and not {target}, since more would distort it"
                    ),
                );
                return Ok((Some(gains), (short > 0.5).then_some(warning)));
            }
            // Limiting takes back a part of whatever is added.
            let before = last.replace((gain, reached));
            let kept = before.map_or(0.7, |(old_gain, old): (f64, f64)| {
                ((reached - old) / (gain - old_gain)).clamp(0.15, 1.0)
            });
            (gain, tries) = ((gain + short / kept).min(plain + MOST_SQUEEZE).min(MOST_GAIN), tries + 1);
        }
    }

    fn limited(gain: f64, ceiling: f64, peaks: &[f32]) -> (Self, bool) {
        let [full, ceiling] = [gain, ceiling].map(|decibels| 10f32.powf(decibels as f32 / 20.0));
        // The meter's filter reports a peak a few samples late.
        let near =
            |block: usize| peaks[block.saturating_sub(1)..].iter().take(3).copied().fold(1e-9, f32::max);
        let mut levels: Vec<f32> = (0..=peaks.len()).map(|block| full.min(ceiling / near(block))).collect();
        let is_limited = levels.iter().any(|&level| level < full);
        (1..levels.len())
            .rev()
            .for_each(|block| levels[block - 1] = levels[block - 1].min(levels[block] * ATTACK));
        (1..levels.len()).for_each(|block| levels[block] = levels[block].min(levels[block - 1] * RELEASE));
        (Self { levels, position: 0 }, is_limited)
    }

    /// Changes the next samples of the track.
    pub fn apply(&mut self, samples: &mut [[f32; 2]]) {
        for sample in samples {
            let [from, to] =
                [0, 1].map(|next| self.levels[(self.position / BLOCK + next).min(self.levels.len() - 1)]);
            let gain = from + (to - from) * (self.position % BLOCK) as f32 / BLOCK as f32;
            *sample = sample.map(|value| value * gain);
            self.position += 1;
        }
    }
}

/// The loudness of the track, and the true peak of each block if no `gains` are applied yet.
fn measure(mut source: Source, mut gains: Option<Gains>) -> Result<(f64, Vec<f32>)> {
    let mode = if gains.is_some() { Mode::I } else { Mode::I | Mode::TRUE_PEAK };
    let mut meter = EbuR128::new(2, FORMAT.rate as u32, mode).map_err(broken)?;
    let (mut block, mut peaks) = ([[0.0; 2]; BLOCK], Vec::new());
    while source(block.as_flattened_mut())? > 0 {
        gains.iter_mut().for_each(|gains| gains.apply(&mut block));
        meter.add_frames_f32(block.as_flattened()).map_err(broken)?;
        peaks.extend(
            (0..2)
                .filter_map(|channel| meter.prev_true_peak(channel).ok())
                .reduce(f64::max)
                .map(|peak| peak as f32),
        );
    }
    Ok((meter.loudness_global().map_err(broken)?, peaks))
}
