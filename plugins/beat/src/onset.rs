//! How much new sound begins in each frame: aubio's spectral flux, over log-spaced bands.

use std::ops::Range;
use std::sync::Arc;

use aubio_rs::vec::CVec;
use aubio_rs::{OnsetMode, SpecDesc};
use realfft::{RealFftPlanner, RealToComplex};

pub(crate) const FRAME_RATE: f64 = 100.0;
const WINDOW_SECONDS: f64 = 0.046;
const BANDS: usize = 48;
const BASS_BANDS: usize = 4;

pub(crate) struct Flux {
    pub all: Vec<f32>,
    pub bass: Vec<f32>,
}

impl Flux {
    /// The flux above its local mean, with a standard deviation of one.
    pub fn strength(&self) -> Vec<f32> {
        let above = |frame: usize| {
            let near = &self.all[frame.saturating_sub(25)..(frame + 26).min(self.all.len())];
            (self.all[frame] - near.iter().sum::<f32>() / near.len() as f32).max(0.0)
        };
        let strength: Vec<f32> = (0..self.all.len()).map(above).collect();
        let spread = (strength.iter().map(|value| value * value).sum::<f32>() / strength.len() as f32).sqrt();
        strength.iter().map(|value| value / spread.max(0.3)).collect()
    }
}

pub(crate) struct Onsets {
    rate: f64,
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    bands: Vec<Range<usize>>,
    pending: Vec<f32>,
    dropped: usize,
    levels: Vec<[f32; BANDS]>,
}

impl Onsets {
    pub fn new(rate: u32) -> Self {
        let rate = f64::from(rate);
        let size = 1usize << (rate * WINDOW_SECONDS).log2().round() as u32;
        let hann = |i| (std::f32::consts::PI * i as f32 / size as f32).sin().powi(2) * 4.0 / size as f32;
        let bin = |band: usize| {
            let hertz = 700.0 * (15f64.powf(band as f64 / BANDS as f64) - 1.0) + 30.0;
            ((hertz * size as f64 / rate).round() as usize).min(size / 2)
        };
        Self {
            rate,
            fft: RealFftPlanner::new().plan_fft_forward(size),
            window: (0..size).map(hann).collect(),
            bands: (0..BANDS).map(|band| bin(band)..bin(band + 1) + 1).collect(),
            pending: vec![0.0; size / 2],
            dropped: 0,
            levels: Vec::new(),
        }
    }

    pub fn push(&mut self, samples: &[f32]) {
        self.pending.extend(samples);
        let (mut input, mut spectrum) = (self.fft.make_input_vec(), self.fft.make_output_vec());
        loop {
            let start = (self.levels.len() as f64 * self.rate / FRAME_RATE) as usize - self.dropped;
            let Some(frame) = self.pending.get(start..start + input.len()) else {
                self.pending.drain(..start);
                self.dropped += start;
                return;
            };
            for ((out, sample), weight) in input.iter_mut().zip(frame).zip(&self.window) {
                *out = sample * weight;
            }
            self.fft.process(&mut input, &mut spectrum).expect("the plan made both buffers");
            self.levels.push(std::array::from_fn(|band| {
                let power: f32 = spectrum[self.bands[band].clone()].iter().map(|bin| bin.norm_sqr()).sum();
                (1.0 + 1000.0 * power.sqrt()).ln()
            }));
        }
    }

    pub fn finish(self) -> Flux {
        let flux = |bands: usize| {
            let mut flux =
                SpecDesc::new(OnsetMode::SpecFlux, 2 * (bands - 1)).expect("aubio has spectral flux");
            let rise = |levels: &[f32; BANDS]| {
                CVec::from_parts(&levels[..bands], &levels[..bands]).and_then(|grain| flux.do_result(grain))
            };
            self.levels.iter().map(rise).map(|rise| rise.unwrap_or(0.0)).collect()
        };
        Flux { all: flux(BANDS), bass: flux(BASS_BANDS) }
    }
}
