//! The built plugins in stock tools: the scripts in `pipelines/`, and the example programs.

use std::path::Path;

use crate::witness::{count, distance};
use crate::workdir::{BEATREEL, BPM, CARDS, LEAD, Run, Workdir, succeed};

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

/// Runs `program` with the plugins, and checks that it leaks nothing of GStreamer's.
#[track_caller]
fn run(dir: &Workdir, program: &str, arguments: &str, variables: &[(&str, &str)]) -> Run {
    // After a crash, gst-launch waits for a debugger.
    let mut command = dir.command("timeout", &format!("--signal=KILL 100 {program} {arguments}"));
    command.env("GST_PLUGIN_PATH", Path::new(BEATREEL).parent().unwrap());
    command.env("GST_REGISTRY", concat!(env!("CARGO_TARGET_TMPDIR"), "/registry.bin"));
    let run: Run = succeed(command.envs(variables.iter().copied())).into();
    assert!(
        !["object-alive, type-name=(string)Gst", "CRITICAL", "panicked"]
            .iter()
            .any(|sign| run.err.contains(sign)),
        "{}",
        run.err
    );
    run
}

const LEAKS: [(&str, &str); 2] = [("GST_TRACERS", "leaks"), ("GST_DEBUG", "GST_TRACER:7")];

#[track_caller]
fn script(dir: &Workdir, name: &str, arguments: &str, variables: &[(&str, &str)]) -> Run {
    let run = run(dir, &format!("{PROJECT}/pipelines/{name}"), arguments, &[&LEAKS, variables].concat());
    assert!(run.err.contains("object-alive.class"), "the tracer ran");
    run
}

fn with_song(seconds: f64) -> Workdir {
    let dir = Workdir::new();
    dir.clicks("short.wav", BPM, seconds);
    dir.ffmpeg("-i short.wav -ac 2 song.ogg");
    dir
}

/// Checks that the reel cuts on every second beat, to the nearest frame.
#[track_caller]
fn assert_cuts_on_beats(cuts: &[usize], count: usize) {
    let beats = (0..count).map(|cut| (LEAD + 2.0 * cut as f64 * 60.0 / BPM) * 25.0);
    assert!(
        cuts.len() == count && cuts.iter().zip(beats).all(|(&cut, beat)| (cut as f64 - beat).abs() <= 0.6),
        "{cuts:?}"
    );
}

#[test]
fn beats_are_posted_and_written_as_the_command_prints_them() {
    let dir = with_song(15.0);
    let posted = script(&dir, "beats.sh", "song.ogg beats.txt", &[]).out;
    let written =
        Run { code: None, out: String::from_utf8(dir.read("beats.txt")).unwrap(), err: String::new() }
            .beats();
    let printed = dir.run("beats song.ogg").beats();
    assert!(
        written.len() == printed.len()
            && written.iter().zip(printed).all(|(a, b)| (a.0 - b.0).abs() < 0.003 && a.1 == b.1)
    );
    assert_eq!(
        (posted.matches("): beat, ").count(), posted.matches("): beat-grid, ").count()),
        (written.len(), 1)
    );
}

#[test]
fn a_photo_gets_a_move_and_a_card() {
    let dir = Workdir::new();
    dir.ffmpeg("-i cards/0.png photo.jpg");
    script(&dir, "photo.sh", "photo.jpg out.mp4", &[]);
    let video = dir.video("out.mp4");
    assert_eq!((video.colours().len(), video.cuts()), (50, vec![25]));
    assert!(distance(video.colours()[5], CARDS[0]) <= 5);
    assert!(
        distance(video.frame(40)[(9, 9)].0, [20; 3]) <= 4 && count(&video.frame(40), [255; 3], 20) > 2000
    );
}

#[test]
fn a_slideshow_cuts_on_the_beat() {
    let dir = with_song(3.0);
    script(&dir, "slideshow.sh", "cards song.ogg out.mp4", &[]);
    assert_cuts_on_beats(&dir.video("out.mp4").cuts(), 3);
    assert_eq!(dir.video("out.mp4").clicks().len(), 6);
}

#[test]
fn a_live_source_drives_a_slideshow() {
    let dir = Workdir::new();
    let source =
        "audiotestsrc is-live=true wave=ticks tick-interval=500000000 samplesperbuffer=4410 num-buffers=80";
    script(
        &dir,
        "live.sh",
        "cards",
        &[("SOURCE", source), ("SINK", "jpegenc ! matroskamux ! filesink location=out.mkv")],
    );
    let cuts = dir.video("out.mkv").cuts();
    assert!(cuts.len() >= 2 && (cuts[cuts.len() - 1] - cuts[cuts.len() - 2]).abs_diff(60) <= 3, "{cuts:?}");
}

#[test]
fn the_switch_cuts_between_its_test_pictures_on_every_fourth_tick() {
    let dir = Workdir::new();
    // With this much latency, a busy machine makes no input late.
    script(
        &dir,
        "switch.sh",
        "",
        &[
            ("SWITCH", "latency=2000000000"),
            ("SINK", "identity eos-after=230 ! jpegenc ! matroskamux ! filesink location=out.mkv"),
        ],
    );
    let cuts = dir.video("out.mkv").cuts();
    assert!(cuts.len() >= 3 && (cuts[cuts.len() - 1] - cuts[cuts.len() - 2]).abs_diff(60) <= 3, "{cuts:?}");
}

#[track_caller]
fn launch(dir: &Workdir, pipeline: &str) -> String {
    let run =
        run(dir, "gst-launch-1.0", &format!("filesrc location=short.wav ! wavparse ! {pipeline}"), &LEAKS);
    run.out + &run.err
}

const SMALL: &str = "video/x-raw,width=64,height=64,framerate=25/1";
const RECORDER: &str = "jpegenc ! matroskamux ! filesink location=out.mkv";

#[test]
fn elements_that_cut_use_a_tracker_upstream_or_else_listen_for_themselves_and_say_so() {
    let dir = with_song(12.0);
    let cameras =
        ["red", "blue"].map(|colour| format!("videotestsrc pattern={colour} num-buffers=300 ! {SMALL} ! s."));
    let cutters = [
        format!("beatslideshow location=cards ! {SMALL} ! {RECORDER}"),
        format!("s.audio beatswitch name=s every=2 ! {RECORDER} {}", cameras.join(" ")),
    ];
    for cutter in cutters {
        assert!(!launch(&dir, &format!("beattrack ! queue ! {cutter}")).contains("beattrack !"));
        assert_cuts_on_beats(&dir.video("out.mkv").cuts(), 13);

        assert!(launch(&dir, &cutter).contains("beattrack !"));
        let cuts = dir.video("out.mkv").cuts();
        let frames_off = |&cut: &usize| {
            let beats = (cut as f64 / 25.0 - LEAD) * BPM / 60.0;
            (beats - beats.round()).abs() * 60.0 / BPM * 25.0
        };
        assert!(cuts.len() >= 9 && cuts[3..].iter().all(|cut| frames_off(cut) <= 0.6), "{cuts:?}");
    }
}

#[test]
fn a_tracker_on_one_branch_of_a_tee_does_not_hang_and_names_the_cure() {
    let dir = with_song(14.0);
    let beats = || dir.text("beats.txt").lines().count();
    let tracked = "tee name=t t. ! queue ! beattrack location=beats.txt";
    for rest in ["fakesink t. ! queue ! fakesink", "queue ! matroskamux name=m ! fakesink t. ! queue ! m."] {
        assert!(
            launch(&dir, &format!("{tracked} ! {rest}")).contains("put beattrack before the tee"),
            "{rest}"
        );
        assert!(beats() >= 22, "{rest}");
    }
    let roomy = "queue max-size-time=0 max-size-buffers=0 max-size-bytes=0";
    assert!(!launch(&dir, &format!("{tracked} ! fakesink t. ! {roomy} ! fakesink")).contains("WARNING"));
    assert_eq!(beats(), 29);
}

#[test]
fn a_whole_reel_has_its_length_fades_and_card() {
    let dir = Workdir::new();
    script(&dir, "reel.sh", "cards clicks.wav out.mp4 4", &[]);
    let colours = dir.video("out.mp4").colours();
    assert_eq!(colours.len(), 100);
    assert!(
        distance(colours[5], CARDS[0]) <= 5
            && distance(colours[20], CARDS[1]) <= 5
            && distance(colours[99], [20; 3]) <= 12
    );
    assert!(distance(colours[11], CARDS[0]) > 40 && distance(colours[11], CARDS[1]) > 40);
}

#[test]
fn the_rust_example_prints_beats_and_punches_in_on_them() {
    let dir = with_song(4.0);
    dir.photo("photo.png", 540, 960, |x, y| {
        if x.abs_diff(270) < 100 && y.abs_diff(480) < 100 { CARDS[0] } else { [255; 3] }
    });
    let example = Path::new(BEATREEL).with_file_name("examples/elements");
    let beats = run(&dir, example.to_str().unwrap(), "photo.png song.ogg out.mp4", &[]).beats();
    let area = |seconds: f64| {
        count(&dir.video("out.mp4").frame((seconds * 25.0).ceil() as usize), CARDS[0], 40) as f64
    };
    assert!(beats.len() == 8 && area(beats[4].0) > 1.2 * area(beats[4].0 + 0.25));
}

#[test]
fn the_python_example_fades_the_sound_and_counts_the_bars() {
    let dir = with_song(5.0);
    run(&dir, "/usr/bin/python3", &format!("{PROJECT}/examples/elements.py cards song.ogg out.mp4"), &[]);
    let video = dir.video("out.mp4");
    let peak = |from: f64, to: f64| {
        video.sound()[(from * 48e3) as usize..(to * 48e3) as usize]
            .iter()
            .fold(0.0, |peak: f32, sample| peak.max(*sample))
    };
    assert!(peak(4.5, 4.9) < 0.3 * peak(2.6, 2.9));
    let frame = video.frame(70);
    dir.photo("ink.png", 540, 200, |x, y| {
        [if distance(frame[(x, y + 280)].0, [255; 3]) < 90 && x.abs_diff(270) < 60 && y.abs_diff(95) < 28 {
            0
        } else {
            255
        }; 3]
    });
    assert!(dir.tool("tesseract", "ink.png - --psm 7").replace(' ', "").contains("Bar2"));
}
