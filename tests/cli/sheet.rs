//! `--sheet` and `--cover`.

use crate::witness::{count, distance};
use crate::workdir::{CARDS, Workdir};

const REEL: &str = "cards -a clicks.wav --start 0.31 --duration 3.8";

#[test]
fn the_sheet_has_two_frames_of_every_shot_with_its_time_and_name() {
    let dir = Workdir::new();
    dir.run(&format!("plan {REEL} -o t.json --sheet plan.png"));
    let sheet = dir.picture("plan.png");
    for colour in CARDS {
        assert!(count(&sheet, colour, 3).abs_diff(2 * 216 * 384) < 500, "{colour:?}");
    }
    dir.tool("convert", "plan.png -resize 200% -negate large.png");
    let read = dir.tool("tesseract", "large.png - --psm 11");
    assert!(["0.97", "1.94", "2.90", "2.png", "3.png"].iter().all(|label| read.contains(label)), "{read}");

    dir.run("render t.json --quality draft --sheet render.png");
    dir.run(&format!("make {REEL} -y --quality draft --sheet make.png"));
    assert!(dir.picture("render.png") == sheet && dir.picture("make.png") == sheet);
}

#[test]
fn the_cover_is_a_frame_of_the_first_photo_that_is_sharp() {
    let dir = Workdir::new();
    dir.photo("p/1.png", 540, 960, |x, _| [(120.0 + 60.0 * (f64::from(x) / 40.0).sin()) as u8; 3]);
    for (name, colour) in [("p/2.png", CARDS[0]), ("p/3.png", CARDS[2])] {
        dir.photo(name, 540, 960, |x, y| {
            if x.abs_diff(270) < 150 && y.abs_diff(480) < 200 { colour } else { [255; 3] }
        });
    }
    dir.run(
        "make p -a clicks.wav --brand Luma --duration 6 --size 540x960 --transition flash --cover cover.JPG",
    );
    assert!(dir.read("cover.JPG").starts_with(&[0xFF, 0xD8]));
    let cover = dir.picture("cover.JPG");
    assert!(cover.dimensions() == (540, 960) && distance(cover[(270, 480)].0, CARDS[0]) <= 4);
}

#[test]
fn pictures_replace_nothing_unasked_and_appear_only_with_the_main_result() {
    let dir = Workdir::new();
    dir.write("old.png", "mine");
    let before = dir.listing();
    dir.attempt(&format!("make {REEL} --sheet old.png")).assert_fails(&["old.png already exists"]);
    dir.attempt(&format!("make {REEL} -y --cover cards/0.png")).assert_fails(&["one of the inputs"]);
    for wrong in ["--sheet s.pdf", "--sheet s.png --cover ./s.png", "--sheet s.png --encoder queue!"] {
        assert_eq!(dir.attempt(&format!("make {REEL} {wrong}")).code, Some(2), "{wrong}");
    }
    assert_eq!((dir.listing(), dir.read("old.png")), (before, b"mine".to_vec()));
}
