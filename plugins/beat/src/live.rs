//! Beats as they happen, from aubio's tempo tracker.

use aubio_rs::{OnsetMode, Tempo};
use beatreel_core::beats::Beat;

use crate::follower::Settled;

/// aubio is tuned for about this many hops a second.
const HOP_RATE: f64 = 44_100.0 / 512.0;
/// In hertz. Downbeats are told by the power below this.
const BASS: f64 = 150.0;
/// The hops after a beat that hold its attack.
const ATTACK_HOPS: u32 = 8;
/// There are no beats after this many hops, about two seconds, of less power than [`SILENCE`].
const LONGEST_SILENCE: u32 = 170;
const SILENCE: f32 = 1e-7;
/// How much of what is known of a place in the bar is left a bar later.
const MEMORY: f32 = 0.8;
/// The count moves to another downbeat only for this much more bass.
const CLEAR_LEAD: f32 = 1.3;

struct Tracker(Tempo);

// SAFETY: aubio keeps all of a tracker's state behind the pointer that this owns, and none in the thread.
unsafe impl Send for Tracker {}

pub(crate) struct Live {
    tracker: Tracker,
    rate: f64,
    pending: Vec<f32>,
    hops: u64,
    bar: Bar,
}

/// Counts beats in fours, and learns which of the four has the most bass.
#[derive(Default)]
struct Bar {
    count: usize,
    downbeat: usize,
    bass: [f32; 4],
    low_passed: f32,
    hops_since_beat: u32,
    quiet_hops: u32,
    /// The power of the last moments, and the greatest that it has been of late.
    power: f32,
    greatest: f32,
}

impl Live {
    pub fn new(rate: u32) -> Option<Self> {
        let hop = 1 << (f64::from(rate) / HOP_RATE).log2().round() as u32;
        // aubio would drop every beat that it expects a moment before a click that follows silence.
        let tempo = Tempo::new(OnsetMode::SpecFlux, 2 * hop, hop, rate).ok()?;
        let tracker = Tracker(tempo.with_silence(f32::NEG_INFINITY));
        let bar =
            Bar { count: 3, hops_since_beat: ATTACK_HOPS, quiet_hops: LONGEST_SILENCE, ..Bar::default() };
        Some(Self { tracker, rate: rate.into(), pending: Vec::new(), hops: 0, bar })
    }

    /// Takes the next mono samples, and returns the beats in them.
    pub fn push(&mut self, samples: &[f32]) -> Vec<Settled> {
        self.pending.extend(samples);
        let Tracker(tempo) = &mut self.tracker;
        let (length, mut beats) = (tempo.get_hop(), Vec::new());
        for hop in self.pending.chunks_exact(length) {
            // Anything but 0 is how far into the hop a beat lies.
            let within = tempo.do_result(hop).unwrap_or(0.0);
            self.bar.hear(hop, self.rate);
            if within > 0.0 && self.bar.quiet_hops < LONGEST_SILENCE {
                let time = (self.hops as f64 + f64::from(within)) * length as f64 / self.rate;
                let (place, energy) = self.bar.strike();
                let confidence = tempo.get_confidence().clamp(0.0, 1.0);
                beats.push((Beat { confidence, energy, ..Beat::given(time, place) }, tempo.get_bpm().into()));
            }
            self.hops += 1;
        }
        self.pending.drain(..self.pending.len() / length * length);
        beats
    }
}

impl Bar {
    fn hear(&mut self, hop: &[f32], rate: f64) {
        let smoothing = (std::f64::consts::TAU * BASS / rate) as f32;
        let (mut bass, mut power) = (0.0, 0.0);
        for sample in hop {
            self.low_passed += (sample - self.low_passed) * smoothing;
            (bass, power) = (bass + self.low_passed.powi(2), power + sample * sample);
        }
        if self.hops_since_beat < ATTACK_HOPS {
            self.bass[self.count] += bass;
            self.hops_since_beat += 1;
        }
        self.quiet_hops =
            if power < SILENCE * hop.len() as f32 { self.quiet_hops.saturating_add(1) } else { 0 };
        self.power += (power - self.power) * 0.03;
        self.greatest = self.power.max(self.greatest * 0.9995);
    }

    /// The place and the strength of a new beat.
    fn strike(&mut self) -> (u32, f32) {
        (self.count, self.hops_since_beat) = ((self.count + 1) % 4, 0);
        if self.bass[self.count] > CLEAR_LEAD * self.bass[self.downbeat] {
            self.downbeat = self.count;
        }
        if self.count == self.downbeat {
            self.bass = self.bass.map(|bass| bass * MEMORY);
        }
        (
            ((self.count + 4 - self.downbeat) % 4) as u32 + 1,
            (self.power / self.greatest.max(f32::MIN_POSITIVE)).sqrt(),
        )
    }
}
