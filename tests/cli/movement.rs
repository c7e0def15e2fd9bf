//! `--transition`, `--pulse` and `--intensity`.

use image::GrayImage;

use crate::witness::bounds;
use crate::workdir::{BPM, LEAD, Workdir};

const REEL: &str = "-a clicks.wav --duration 5 --size 180x320 -y --quality lossless";

fn difference(a: &GrayImage, b: &GrayImage) -> f64 {
    a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / a.len() as f64
}

fn brightness(frame: &GrayImage) -> f64 {
    frame.iter().map(|&level| f64::from(level)).sum::<f64>() / frame.len() as f64
}

/// With two striped photos in `dim`, one darker than the other.
fn with_dim_photos() -> Workdir {
    let dir = Workdir::new();
    for (name, level) in [("dim/1.png", 30), ("dim/2.png", 110)] {
        dir.photo(name, 180, 320, |x, y| [level + if (x / 20 + y / 20) % 2 == 0 { 0 } else { 30 }; 3]);
    }
    dir
}

#[test]
fn each_transition_is_strongest_on_the_beat_and_takes_at_most_a_third_of_a_shot() {
    let dir = with_dim_photos();
    for options in ["--every 2 --plain --brand Luma", "--every 1 --fps 60"] {
        let options = format!("dim {REEL} --fit cover --moves still {options}");
        let fps = if options.contains("60") { 60.0 } else { 25.0 };
        dir.run(&format!("make {options}"));
        let plain = dir.video("reel.mp4").grey_frames();
        let starts = dir.run(&format!("plan {}", options.replace("--quality lossless", ""))).starts();
        let cuts: Vec<usize> =
            starts.iter().map(|at| (at * fps).round() as usize).chain([plain.len()]).collect();

        for kind in ["fade", "flash", "whip", "zoom"] {
            dir.run(&format!("make {options} --transition {kind}"));
            let frames = dir.video("reel.mp4").grey_frames();
            assert_eq!(frames.len(), plain.len());
            let is_changed = |frame: &usize| difference(&frames[*frame], &plain[*frame]) > 0.01;
            for shot in cuts.windows(2) {
                assert!(
                    3 * (shot[0]..shot[1]).filter(is_changed).count() <= shot[1] - shot[0],
                    "{kind} {shot:?}"
                );
            }
            let crossed: Vec<usize> = cuts[1..cuts.len() - 1].iter().copied().filter(is_changed).collect();
            assert!(
                crossed.len() >= if kind == "flash" { starts.len() / 2 } else { starts.len() - 1 },
                "{kind}"
            );
            for cut in crossed {
                let strength = |frame: usize| match kind {
                    "flash" => brightness(&frames[frame]),
                    _ => (brightness(&frames[frame]) - brightness(&frames[frame - 1])).abs(),
                };
                assert!(
                    (cut - 3..cut + 4).all(|frame| strength(frame) <= strength(cut) + 1.0),
                    "{kind} at {cut}"
                );
            }
        }
    }
}

#[test]
fn no_second_holds_three_flashes_even_in_a_timeline_that_asks_for_them() {
    let dir = with_dim_photos();
    let shot = |index: u32| serde_json::json!({ "at": 0.32 * f64::from(index), "photo": "dim/1.png", "transition": "flash" });
    let canvas = serde_json::json!({ "width": 180, "height": 320 });
    let timeline = serde_json::json!({ "version": 1, "duration": 4, "canvas": canvas, "shots": (0..12).map(shot).collect::<Vec<_>>() });
    dir.write("t.json", timeline.to_string());
    assert!(dir.run("render t.json").err.contains("a cut stands in for 5 of them"));
    let frames = dir.video("reel.mp4").grey_frames();
    let flashes: Vec<usize> = (0..frames.len()).filter(|&frame| brightness(&frames[frame]) > 200.0).collect();
    assert_eq!(flashes, [8, 24, 40, 56, 72, 88]);
}

/// The height of a red bar in each frame of a reel that is one shot long.
fn heights(dir: &Workdir, options: &str) -> Vec<f64> {
    dir.photo("bar.png", 720, 1280, |x, y| {
        if (300..420).contains(&x) && (240..1040).contains(&y) { [200, 30, 40] } else { [255; 3] }
    });
    dir.run(&format!("make bar.png -a clicks.wav --start {LEAD} --duration 3 --every 16 --fit cover --size 720x1280 -y {options}"));
    let height =
        |frame| Some(bounds(frame, [200, 30, 40], 100)).map(|[_, top, _, bottom]| f64::from(bottom - top));
    dir.video("reel.mp4").frames().iter().filter_map(height).collect()
}

#[test]
fn a_pulse_kicks_on_each_beat_harder_on_downbeats_and_dies_away() {
    let heights = heights(&Workdir::new(), "--moves still --pulse");
    for beat in 1..6 {
        let frame = (f64::from(beat) * 60.0 / BPM * 25.0).round() as usize;
        let kick = heights[frame] / 800.0 - 1.0;
        assert!((kick - if beat == 4 { 0.036 } else { 0.018 }).abs() < 0.004, "beat {beat}: {kick}");
        assert!(heights[frame - 1] <= 802.0 && heights[frame + 3] < heights[frame], "beat {beat}");
    }
}

#[test]
fn intensity_scales_moves_and_pulses_and_0_stills_everything() {
    let dir = Workdir::new();
    for (intensity, growth) in [("0,5", 0.04), ("2", 0.16)] {
        let heights = heights(&dir, &format!("--moves zoom-in --intensity {intensity}"));
        assert!((heights[74] / heights[0] - 1.0 - growth).abs() < 0.005, "{intensity}");
    }
    assert!((heights(&dir, "--moves still --pulse --intensity 2")[48] / 800.0 - 1.072).abs() < 0.005);
    assert!(heights(&dir, "--moves zoom-out --pulse --intensity 0").iter().all(|&height| height == 800.0));
    assert_eq!(dir.attempt("plan cards -a clicks.wav --intensity -1").code, Some(2));
}
