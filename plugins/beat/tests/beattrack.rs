//! The element, driven as a GStreamer program drives it.

use gst::prelude::*;
use gst_check::Harness;
use gstbeatreelbeat::beattrack::BeatTrack;

const LEAD: f64 = 0.31;

fn clicks(rate: u32, bpm: f64, seconds: f64) -> Vec<f32> {
    let sample = |index: u32| {
        let time = f64::from(index) / f64::from(rate) - LEAD;
        let since = time.rem_euclid(60.0 / bpm);
        let click = (std::f64::consts::TAU * 1500.0 * since).sin() * (-since / 0.008).exp();
        if time < 0.0 { 0.0 } else { 0.5 * click as f32 }
    };
    (0..(seconds * f64::from(rate)) as u32).map(sample).collect()
}

struct Rig {
    harness: Harness,
    bus: gst::Bus,
    rate: u32,
    channels: usize,
}

impl Rig {
    fn new(rate: u32, channels: usize) -> Self {
        gst::init().unwrap();
        let (element, bus) = (BeatTrack::default(), gst::Bus::new());
        let mut harness = Harness::with_element(&element, Some("sink"), Some("src"));
        element.set_bus(Some(&bus));
        let caps = gst_audio::AudioCapsBuilder::new_interleaved().format(gst_audio::AUDIO_FORMAT_F32);
        harness.set_src_caps(caps.rate(rate as i32).channels(channels as i32).build());
        Self { harness, bus, rate, channels }
    }

    /// Plays `sound` from `start` seconds, and checks that it comes out untouched.
    fn play(&mut self, sound: &[f32], start: f64) {
        for (index, chunk) in sound.chunks(1000).enumerate() {
            let bytes: Vec<u8> =
                chunk.iter().flat_map(|sample| sample.to_ne_bytes().repeat(self.channels)).collect();
            let mut buffer = gst::Buffer::from_slice(bytes.clone());
            let time = start + index as f64 * 1000.0 / f64::from(self.rate);
            buffer.make_mut().set_pts(gst::ClockTime::from_seconds_f64(time));
            assert_eq!(*self.harness.push_and_pull(buffer).unwrap().map_readable().unwrap(), *bytes);
        }
    }

    /// Ends the stream, and returns the times in the `beat-grid` message.
    fn finish(mut self) -> Vec<f64> {
        self.harness.push_event(gst::event::Eos::new());
        let message = self.bus.pop_filtered(&[gst::MessageType::Element]).unwrap();
        let grid = message.structure().filter(|grid| grid.has_name("beat-grid")).unwrap();
        let times = grid.get::<gst::Array>("stream-times").unwrap();
        times.iter().map(|time| time.get::<gst::ClockTime>().unwrap().seconds_f64()).collect()
    }
}

#[track_caller]
fn assert_on_clicks(times: &[f64], start: f64, bpm: f64, seconds: f64) {
    let period = 60.0 / bpm;
    assert!((times.len() as f64 - (seconds - LEAD) / period).abs() <= 1.0, "{} beats at {bpm}", times.len());
    for (index, time) in times.iter().enumerate() {
        let late = time - (start + LEAD + index as f64 * period);
        assert!(late.abs() <= 0.003, "beat {index} at {bpm} BPM is {late} s late");
    }
}

#[test]
fn beats_land_on_the_clicks_at_any_rate_and_channel_count() {
    for (rate, channels) in [(8_000, 1), (22_050, 1), (44_100, 2), (48_000, 1), (96_000, 2)] {
        let mut rig = Rig::new(rate, channels);
        rig.play(&clicks(rate, 124.0, 10.0), 0.0);
        assert_on_clicks(&rig.finish(), 0.0, 124.0, 10.0);
    }
}

#[test]
fn a_flush_forgets_what_came_before_it() {
    let mut rig = Rig::new(22_050, 1);
    rig.play(&clicks(22_050, 90.0, 5.0), 0.0);
    rig.harness.push_event(gst::event::FlushStart::new());
    rig.harness.push_event(gst::event::FlushStop::new(true));
    rig.harness.push_event(gst::event::Segment::new(&gst::FormattedSegment::<gst::ClockTime>::new()));
    rig.play(&clicks(22_050, 124.0, 10.0), 60.0);
    assert_on_clicks(&rig.finish(), 60.0, 124.0, 10.0);
}

#[test]
fn samples_that_are_not_numbers_do_no_harm() {
    let mut sound = clicks(22_050, 124.0, 10.0);
    sound[30_000..30_003].copy_from_slice(&[f32::NAN, f32::INFINITY, f32::MAX]);
    let mut rig = Rig::new(22_050, 1);
    rig.play(&sound, 0.0);
    assert_on_clicks(&rig.finish(), 0.0, 124.0, 10.0);
}

#[test]
fn silence_and_scraps_of_sound_have_no_beats() {
    for sound in [vec![], vec![0.5; 1], vec![0.5; 900], vec![0.0; 100_000]] {
        let mut rig = Rig::new(22_050, 1);
        rig.play(&sound, 0.0);
        assert_eq!(rig.finish(), [0.0; 0]);
    }
}
