//! Scores the beat tracker on a folder of labelled clips, then fits its weights to them.
//!
//! The folder holds `GENRE-NAME.flac` or `.wav` beside `GENRE-NAME.beats`, whose lines are
//! `seconds<TAB>place in the bar`. ffmpeg decodes the clips.

mod fit;

use std::collections::BTreeSet;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use beatreel_core::beats::Beat;
use gstbeatreelbeat::follower::Follower;
use gstbeatreelbeat::listener::{Heard, Listener};
use gstbeatreelbeat::live::Live;
use gstbeatreelbeat::weights::{BEAT_EVIDENCE, VOTERS, Weights};

const RATE: u32 = 22_050;
/// As in mir_eval: a beat is found if it is this near, and the first seconds do not count.
const TOLERANCE: f64 = 0.07;
const WARM_UP: f64 = 5.0;
/// The element's modes, with the seconds that each looks ahead.
const MODES: [(&str, Option<f64>); 3] =
    [("mode=lookahead", Some(10.0)), ("the same, for 4 s", Some(4.0)), ("mode=live", None)];

struct Clip {
    name: String,
    beats: Vec<f64>,
    downbeats: Vec<f64>,
    heard: Heard,
    /// What each of [`MODES`] finds.
    streamed: [Vec<Beat>; MODES.len()],
}

impl Clip {
    fn load(audio: &Path) -> Result<Self, Box<dyn Error>> {
        let labels = audio.with_extension("beats");
        let labels = fs::read_to_string(&labels).map_err(|error| format!("{}: {error}", labels.display()))?;
        let (mut beats, mut downbeats) = (Vec::new(), Vec::new());
        for mut fields in labels.lines().map(str::split_whitespace) {
            let Some(time) = fields.next() else { continue };
            beats.push(time.parse()?);
            if fields.next() == Some("1") {
                downbeats.push(time.parse()?);
            }
        }

        let output = ["-v", "error", "-ac", "1", "-ar", &RATE.to_string(), "-f", "f32le", "-"];
        let decoded = Command::new("ffmpeg").arg("-i").arg(audio).args(output).output()?;
        if !decoded.status.success() {
            return Err(format!("ffmpeg cannot decode {}", audio.display()).into());
        }
        let samples: Vec<f32> =
            decoded.stdout.as_chunks().0.iter().map(|bytes| f32::from_le_bytes(*bytes)).collect();
        let mut listener = Listener::new(RATE, None);
        listener.push(&samples);
        let streamed = MODES.map(|(_, lookahead)| stream(&samples, lookahead));
        let name = audio.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, beats, downbeats, heard: listener.finish(), streamed })
    }

    fn genre(&self) -> &str {
        self.name.split(['-', '.']).next().unwrap_or_default()
    }

    fn score(&self, weights: &Weights) -> [Option<f64>; 2] {
        self.compare(&self.heard.grid(weights).beats)
    }

    /// The F-measure of the beats and, if any are labelled, of the downbeats.
    fn compare(&self, found: &[Beat]) -> [Option<f64>; 2] {
        let downbeats = found.iter().filter(|beat| beat.place == 1).map(|beat| beat.time);
        [
            Some(f_measure(&self.beats, found.iter().map(|beat| beat.time))),
            (!self.downbeats.is_empty()).then(|| f_measure(&self.downbeats, downbeats)),
        ]
    }
}

/// The beats as `beattrack` tells them.
fn stream(samples: &[f32], lookahead: Option<f64>) -> Vec<Beat> {
    let settled = match lookahead {
        Some(seconds) => {
            let mut follower = Follower::new(RATE, None, seconds);
            [follower.push(samples), follower.settle(samples.len() as f64 / f64::from(RATE))].concat()
        }
        None => Live::new(RATE, None).push(samples),
    };
    settled.into_iter().map(|(beat, _)| beat).collect()
}

fn f_measure(labels: &[f64], found: impl Iterator<Item = f64>) -> f64 {
    let labels = &labels[labels.partition_point(|&time| time < WARM_UP)..];
    let found: Vec<f64> = found.filter(|&time| time >= WARM_UP).collect();
    let mut unmatched = found.iter().peekable();
    let mut is_found = |label: f64| {
        while unmatched.next_if(|&&time| time < label - TOLERANCE).is_some() {}
        unmatched.next_if(|&&time| time <= label + TOLERANCE).is_some()
    };
    2.0 * labels.iter().filter(|&&label| is_found(label)).count() as f64
        / (labels.len() + found.len()).max(1) as f64
}

fn report(name: &str, scores: &[[Option<f64>; 2]]) {
    let [beats, downbeats] = [0, 1].map(|kind| {
        let known: Vec<f64> = scores.iter().filter_map(|score| score[kind]).collect();
        known.iter().sum::<f64>() / known.len() as f64
    });
    println!("{name:<28} beats {beats:.3}  downbeats {downbeats:.3}");
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::args_os().nth(1).ok_or("usage: score FOLDER")?);
    let mut files = folder
        .read_dir()?
        .map(|entry| entry.map(|entry| entry.path()))
        .collect::<Result<BTreeSet<_>, _>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "flac" || extension == "wav"));
    let clips = files.iter().map(|file| Clip::load(file)).collect::<Result<Vec<_>, _>>()?;
    if clips.is_empty() {
        return Err(format!("{} holds no .flac or .wav files", folder.display()).into());
    }

    let scores: Vec<_> = clips.iter().map(|clip| clip.score(&Weights::FITTED)).collect();
    clips.iter().zip(&scores).for_each(|(clip, score)| report(&clip.name, &[*score]));
    report("\nbuilt-in weights", &scores);
    for (index, (name, _)) in MODES.iter().enumerate() {
        report(name, &clips.iter().map(|clip| clip.compare(&clip.streamed[index])).collect::<Vec<_>>());
    }

    let genres: BTreeSet<&str> = clips.iter().map(Clip::genre).collect();
    let mut held_out = Vec::new();
    for genre in genres.iter().filter(|_| genres.len() > 1) {
        let (unseen, others): (Vec<&Clip>, Vec<&Clip>) =
            clips.iter().partition(|clip| clip.genre() == *genre);
        let weights = fit::weights(&others);
        let scores: Vec<_> = unseen.iter().map(|clip| clip.score(&weights)).collect();
        report(&format!("{genre}, held out"), &scores);
        held_out.extend(scores);
    }
    report("cross-validated by genre", &held_out);

    let Weights { beats, accent, votes } = fit::weights(&clips.iter().collect::<Vec<_>>());
    println!("\nfitted to all clips, for {BEAT_EVIDENCE:?}\nand {VOTERS:?}:");
    println!("beats: {beats:.2?},\naccent: {accent:.2?},\nvotes: {votes:.2?},");
    Ok(())
}
