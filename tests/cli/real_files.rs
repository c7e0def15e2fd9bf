//! Real photos and music, from the folder that `BEATREEL_DATA` names. See CONTRIBUTING.md.

use crate::studio::{Run, Studio};

/// A studio in which that folder is `data`.
fn with_data() -> Studio {
    let studio = Studio::empty();
    let data =
        std::fs::canonicalize(std::env::var_os("BEATREEL_DATA").expect("BEATREEL_DATA is not set")).unwrap();
    std::os::unix::fs::symlink(data, studio.path("data")).unwrap();
    studio
}

#[test]
#[ignore = "needs BEATREEL_DATA"]
fn a_shops_gallery_becomes_a_reel_with_a_card() {
    let studio = with_data();
    let options = "data/photos/jacket -a data/music/vibe-ace.ogg --brand Luma --price $77 --style luxury";
    let summary = studio.run(&format!("make {options} --json")).json();
    assert!((summary["bpm"].as_f64().unwrap() - 130.0).abs() < 1.0, "{summary}");
    assert_eq!(summary["warnings"], serde_json::json!([]));

    let planned: Vec<f64> =
        studio.run(&format!("plan {options}")).starts().iter().map(|at| (at * 25.0).round()).collect();
    let frames = studio.video("reel.mp4").packets("v");
    let keys: Vec<f64> =
        frames.iter().filter(|frame| frame.1).map(|frame| (frame.0 * 25.0).round()).collect();
    assert_eq!((frames.len(), keys), (375, planned));
}

#[test]
#[ignore = "needs BEATREEL_DATA"]
fn all_eight_orientations_show_the_same_picture() {
    let studio = with_data();
    studio.run(
        "make data/photos/orientation -a data/music/vibe-ace.ogg --size 90x160 --moves still --duration 9",
    );
    let frames = studio.video("reel.mp4").grey_frames();
    for frame in &frames {
        let difference: u32 =
            frame.iter().zip(frames[0].iter()).map(|(a, b)| u32::from(a.abs_diff(*b))).sum();
        assert!(difference / (90 * 160) < 6);
    }
}

#[test]
#[ignore = "needs BEATREEL_DATA"]
fn speech_is_cut_evenly_and_music_with_a_weak_pulse_is_not() {
    let studio = with_data();
    let is_even = |song: &str| {
        studio.run(&format!("plan data/photos/jacket -a data/{song} --duration 12")).err.contains("evenly")
    };
    assert!(is_even("speech/austen.ogg") && is_even("speech/perceval.ogg"));
    assert!(!is_even("music/hungarian-dance.ogg") && !is_even("music/hungarian-dance.ogg --start 25"));
}

/// The share of `wanted` that has one of `found` within 70 ms, from five seconds on.
fn share_found(wanted: &[f64], found: &[f64]) -> f64 {
    let counted = || wanted.iter().filter(|&&time| time >= 5.0);
    counted().filter(|&time| found.iter().any(|other| (other - time).abs() <= 0.07)).count() as f64
        / counted().count().max(1) as f64
}

#[test]
#[ignore = "needs BEATREEL_DATA"]
fn labelled_beats_and_downbeats_are_found() {
    let studio = with_data();
    let files = std::fs::read_dir(studio.path("data/beats")).unwrap().map(|entry| entry.unwrap().path());
    let mut scores = Vec::new();
    for clip in files.filter(|file| file.extension().is_some_and(|extension| extension == "flac")) {
        let run = studio.run_with("beats", &[clip.to_str().unwrap()]);
        assert_eq!(run.err, "", "{} is music", clip.display());
        let labels = Run {
            code: None,
            out: std::fs::read_to_string(clip.with_extension("beats")).unwrap(),
            err: String::new(),
        };
        scores.push([u32::MAX, 1].map(|last_place| {
            let times = |run: &Run| {
                run.beats().iter().filter(|beat| beat.1 <= last_place).map(|beat| beat.0).collect::<Vec<_>>()
            };
            let (recall, precision) =
                (share_found(&times(&labels), &times(&run)), share_found(&times(&run), &times(&labels)));
            2.0 * recall * precision / (recall + precision).max(1e-9)
        }));
    }
    let [beats, downbeats] =
        [0, 1].map(|kind| scores.iter().map(|score| score[kind]).sum::<f64>() / scores.len() as f64);
    assert!(beats >= 0.88 && downbeats >= 0.68, "beats {beats}, downbeats {downbeats}");
}
