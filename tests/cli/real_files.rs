//! Real photos and music, from the folder that `BEATREEL_DATA` names. See CONTRIBUTING.md.

use crate::studio::Studio;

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
