//! `--logo`, `--watermark` and the card's colours.

use image::RgbaImage;

use crate::witness::{bounds, count, distance};
use crate::workdir::Workdir;

const MAKE: &str = "make cards/1.png -a clicks.wav --duration 3 --size 540x960 -y";
const GREEN: [u8; 3] = [20, 200, 90];

/// A logo twice as wide as it is tall, inside a transparent margin.
fn with_logo([red, green, blue]: [u8; 3]) -> Workdir {
    let dir = Workdir::new();
    let is_drawn = |x: u32, y: u32| (50..250).contains(&x) && (100..200).contains(&y) && (x, y) != (150, 150);
    RgbaImage::from_fn(400, 400, |x, y| [red, green, blue, if is_drawn(x, y) { 255 } else { 0 }].into())
        .save(dir.path("logo.png"))
        .unwrap();
    dir
}

#[test]
fn the_logo_stands_above_the_words_in_its_own_shape_or_alone() {
    let dir = with_logo(GREEN);
    for words in ["--brand Luma", ""] {
        dir.run(&format!("{MAKE} --logo logo.png {words}"));
        let card = dir.video("reel.mp4").frame(74);
        let [left, top, right, bottom] = bounds(&card, GREEN, 30);
        assert!(
            (left + right).abs_diff(540) <= 2
                && (right - left).abs_diff(2 * (bottom - top)) <= 4
                && right - left > 200
        );
        assert!(words.is_empty() || bounds(&card, [255; 3], 20)[1] > bottom + 15);
    }
}

#[test]
fn a_black_logo_gets_a_plate_on_a_dark_card_only() {
    let dir = with_logo([0; 3]);
    for (ground, has_plate) in [("black", true), ("gold", false)] {
        dir.run(&format!("{MAKE} --logo logo.png --card-background {ground}"));
        assert_eq!(count(&dir.video("reel.mp4").frame(74), [240; 3], 20) > 5000, has_plate);
    }
}

#[test]
fn the_watermark_keeps_to_a_corner_of_the_safe_area_until_the_logo_takes_over() {
    let dir = with_logo(GREEN);
    dir.run(&format!("{MAKE} --watermark logo.png --logo logo.png --transition zoom"));
    let video = dir.video("reel.mp4");
    let [left, top, right, bottom] = bounds(&video.frame(0), GREEN, 12);
    assert!((135..140).contains(&top) && (502..=508).contains(&right) && left > 360 && bottom < 220);
    assert_eq!(distance(video.frame(74).get_pixel(left + 20, top + 20).0, [20; 3]) / 4, 0);
}

#[test]
fn the_words_can_be_read_whatever_the_colours() {
    let dir = Workdir::new();
    for (style, ground, accent) in [
        ("clean", "white", "white"),
        ("luxury", "#f5ebd2", "yellow"),
        ("editorial", "gray", "gray"),
        ("minimal", "navy", "black"),
    ] {
        dir.run(&format!("{MAKE} --brand Luma --product Jacket --price $77 --cta shop --style {style} --card-background {ground} --accent {accent}"));
        let card = dir.video("reel.mp4").frame(74);
        let ground = card[(0, 0)].0;
        dir.photo("ink.png", 540, 960, |x, y| {
            [if distance(card[(x, y)].0, ground) > 55 { 0 } else { 255 }; 3]
        });
        let read = dir.tool("tesseract", "ink.png - --psm 6");
        assert!(["Luma", "Jacket", "77", "shop"].iter().all(|word| read.contains(word)), "{style}: {read}");
    }
}

#[test]
fn colours_that_are_readable_are_used_as_given() {
    let dir = Workdir::new();
    dir.run(&format!("{MAKE} --price $888 --style bold --card-background #fff0dc --accent b01030"));
    let card = dir.video("reel.mp4").frame(74);
    assert!(distance(card[(5, 5)].0, [255, 240, 220]) <= 3 && count(&card, [176, 16, 48], 20) > 200);
}

#[test]
fn a_bad_logo_or_colour_is_named() {
    let dir = Workdir::new();
    dir.write("logo.svg", "<svg/>");
    RgbaImage::new(9, 9).save(dir.path("clear.png")).unwrap();
    dir.attempt(&format!("{MAKE} --logo logo.svg")).assert_fails(&["logo.svg", "PNG"]);
    dir.attempt(&format!("{MAKE} --watermark clear.png")).assert_fails(&["clear.png is wholly transparent"]);
    dir.attempt(&format!("{MAKE} --watermark lost.png")).assert_fails(&["lost.png does not exist"]);
    let run = dir.attempt(&format!("{MAKE} --accent blurple"));
    assert!(run.code == Some(2) && run.err.contains("--accent") && run.err.contains("#1a2b3c"), "{run:?}");
}
