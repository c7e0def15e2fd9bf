//! When the beats are wrong, the user can put them right.

use crate::workdir::Workdir;

const PLAN: &str = "plan cards -a clicks.wav --duration 8";

#[test]
fn bpm_fixes_the_tempo_even_in_silence() {
    let dir = Workdir::new();
    dir.sound("silence.wav", 20.0, |_| 0.0);
    for (song, bpm) in [("clicks.wav", 62.0), ("clicks.wav", 100.0), ("silence.wav", 90.0)] {
        let run = dir.run(&format!("plan cards -a {song} --bpm {bpm} --every 1"));
        assert!(
            run.starts()[1..].windows(2).all(|pair| (pair[1] - pair[0] - 60.0 / bpm).abs() < 0.003),
            "{:?}",
            run.starts()
        );
        assert!(run.starts().len() >= 15 && run.err.is_empty(), "{run:?}");
    }
}

#[test]
fn beat_offset_moves_every_cut() {
    let dir = Workdir::new();
    let plain = dir.run(&format!("{PLAN} --start 0.8")).starts();
    for (typed, offset) in [("0,1", 0.1), ("-40ms", -0.04), ("-0.05", -0.05)] {
        let moved = dir.run(&format!("{PLAN} --start 0.8 --beat-offset {typed}")).starts();
        assert_eq!(moved.len(), plain.len());
        assert!(
            moved.iter().zip(&plain).skip(1).all(|(moved, plain)| (moved - plain - offset).abs() < 0.0011),
            "{moved:?}"
        );
    }
}

#[test]
fn every_export_reads_back_as_the_same_beats() {
    let dir = Workdir::new();
    let printed = dir.run("beats clicks.wav --beat-offset -0.7").out;
    assert!(printed.starts_with("0.09") && printed.lines().next().unwrap().ends_with("\t2"), "{printed}");
    for format in ["--format text", "--format csv", "--format audacity", "--json"] {
        dir.write("beats", dir.run(&format!("beats clicks.wav --beat-offset -0.7 {format}")).out);
        assert_eq!(dir.run("beats clicks.wav --beats beats").out, printed, "{format}");
    }
}

#[test]
fn the_stored_samples_of_each_beat_format_give_their_cuts() {
    let dir = Workdir::new();
    for sample in ["beats-v1.txt", "beats-v1.csv", "beats-v1.audacity.txt", "beats-v1.json"] {
        let sample = format!("{}/tests/formats/{sample}", env!("CARGO_MANIFEST_DIR"));
        assert_eq!(
            dir.run_with(&format!("{PLAN} --beats"), &[&sample]).starts(),
            [0.0, 1.0, 2.5, 4.0],
            "{sample}"
        );
    }
}

#[test]
fn a_spreadsheets_file_reads_like_the_clean_one() {
    let dir = Workdir::new();
    dir.write("utf8.csv", "\u{FEFF}Zeit;Schlag\r\n0,75;1\r\n1,5;2\r\n2,25;3\r\n3;4\r\n3,75;1\r\n;\r\n");
    dir.write("legacy.csv", b"D\xE9but\r\n0,75\r\n1,5\r\n2,25\r\n3\r\n3,75\r\n");
    for file in ["utf8.csv", "legacy.csv"] {
        assert_eq!(dir.run(&format!("{PLAN} --beats {file}")).starts(), [0.0, 0.75, 2.25, 3.75]);
    }
}

#[test]
fn a_bad_beat_file_is_named_with_its_line_and_never_overwritten() {
    let dir = Workdir::new();
    dir.write("bad.txt", "0.5\n1.0\noops\n");
    dir.write("good.txt", "0.5\n1.0\n1.5\n");
    dir.attempt(&format!("{PLAN} --beats bad.txt")).assert_fails(&["bad.txt", "\"oops\" on line 3"]);
    dir.attempt(&format!("{PLAN} --beats gone.txt")).assert_fails(&["gone.txt does not exist"]);
    dir.attempt(&format!("{PLAN} -q --beats good.txt -y -o good.txt")).assert_fails(&["one of the inputs"]);
}
