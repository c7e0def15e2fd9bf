//! `beats`, and what `make` does when there are none.

use std::f64::consts::TAU;

use crate::studio::{BPM, LEAD, Studio};

#[test]
fn each_click_is_printed_with_its_place_in_the_bar() {
    let studio = Studio::new();
    let beats = studio.run("beats clicks.wav").beats();
    assert_eq!(beats.len(), 41);
    for (index, (time, place)) in (0..).zip(beats) {
        assert!((time - LEAD - f64::from(index) * 60.0 / BPM).abs() <= 0.003, "beat {index} at {time}");
        assert_eq!(place, index % 4 + 1);
    }
}

#[test]
fn sound_without_a_pulse_gives_even_cuts_and_a_warning() {
    let studio = Studio::new();
    let mut rng = fastrand::Rng::with_seed(14);
    studio.sound("silence.wav", 20.0, |_| 0.0);
    studio.sound("noise.wav", 20.0, |_| rng.f64() - 0.5);
    studio.sound("tone.wav", 20.0, |time| 0.5 * (TAU * 440.0 * time).sin());
    for song in ["silence.wav", "noise.wav", "tone.wav"] {
        let run = studio.run(&format!("plan cards -a {song} --duration 5"));
        assert_eq!(run.starts(), [0.0, 1.0, 2.0, 3.0, 4.0], "{song}");
        assert!(run.err.starts_with("warning: ") && run.err.contains("evenly spaced"));
    }
}
