//! Live tracking and switching in `gst-launch-1.0`, beside the same pipelines without them.

use std::path::Path;

use crate::stopwatch::{Line, race};
use crate::{BEATREEL, Inputs, Result, video};

const SONG_SECONDS: f64 = 600.0;
/// As a sound card gives it.
const SOUND: &str = "filesrc location=song.wav ! wavparse ! audiobuffersplit output-buffer-duration=1/100";
const TRACKER: &str = "beattrack mode=live";

fn launch(pipeline: &str) -> [Line; 1] {
    let plugins = ["beat", "picture"]
        .map(|name| Path::new(BEATREEL).with_file_name(format!("libgstbeatreel{name}.so")));
    let load = format!("--gst-plugin-load={},{}", plugins[0].display(), plugins[1].display());
    [Line::new("gst-launch-1.0").with("-q").with(load).words(pipeline)]
}

pub fn compare(inputs: &Inputs) -> Result<()> {
    let folder = inputs.scratch.path();
    let song = |seconds: f64| {
        let looped = Line::ffmpeg().words("-stream_loop -1 -i").with(&inputs.song);
        looped.words(&format!("-t {seconds} -vn -ar 48000 -ac 2 song.wav")).run(folder)
    };
    song(SONG_SECONDS)?;
    let costs = race(
        &[&launch(&format!("{SOUND} ! {TRACKER} ! fakesink")), &launch(&format!("{SOUND} ! fakesink"))],
        3,
        folder,
    )?;
    let share = 100.0 * (costs[0].cpu_seconds - costs[1].cpu_seconds) / SONG_SECONDS;
    println!("\n`{TRACKER}` takes {share:.1}% of a core.");

    song(10.0)?;
    let smaller =
        "-t 10 -an -vf scale=1280:720,fps=30,format=yuv420p -c:v libx264 -preset veryfast -b:v 4M camera.mp4";
    Line::ffmpeg().with("-i").with(video::source(inputs)?).words(smaller).run(folder)?;
    let cameras = |end: &str| {
        format!("filesrc location=camera.mp4 ! qtdemux ! h264parse ! avdec_h264 ! {end} ").repeat(4)
    };
    let switched = |properties: &str| {
        launch(&format!(
            "beatswitch name=s {properties} ! fakesink {} {SOUND} ! {TRACKER} ! s.audio",
            cameras("s.")
        ))
    };
    let rows = [
        ("Decoding four inputs", launch(&cameras("fakesink"))),
        ("And tracking the beat", launch(&format!("{} {SOUND} ! {TRACKER} ! fakesink", cameras("fakesink")))),
        ("**And `beatswitch`**", switched("")),
        ("With `order=motion`", switched("order=motion")),
        ("With `transition=fade`", switched("transition=fade")),
    ];
    let costs = race(&rows.each_ref().map(|(_, job)| &job[..]), 5, folder)?;
    println!("\n| | CPU time | Against decoding alone | Peak memory |\n|---|---|---|---|");
    for ((name, _), cost) in rows.iter().zip(&costs) {
        let ratio = cost.cpu_seconds / costs[0].cpu_seconds;
        println!("| {name} | {:.2} s | {ratio:.2} | {:.0} MB |", cost.cpu_seconds, cost.megabytes);
    }

    let show = |minutes: u32| {
        let camera = format!(
            "videotestsrc pattern=ball num-buffers={} ! video/x-raw,width=160,height=90,framerate=30/1 ! s. ",
            1800 * minutes
        );
        let sound = "audiotestsrc wave=ticks tick-interval=500000000 ! audio/x-raw,rate=48000";
        launch(&format!(
            "beatswitch name=s order=motion transition=fade ! fakesink {} {sound} ! {TRACKER} ! s.audio",
            camera.repeat(4)
        ))
    };
    let costs = race(&[&show(5), &show(60)], 1, folder)?;
    println!(
        "\nA show of five minutes takes {:.1} MB, and one of an hour {:.1} MB.",
        costs[0].megabytes, costs[1].megabytes
    );
    Ok(())
}
