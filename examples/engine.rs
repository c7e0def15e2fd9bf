//! Makes a reel through the engine, and follows its progress.
//!
//! `cargo run --release --example engine PHOTOS SONG OUT.mp4`

use beatreel::request::Make;
use beatreel::{Context, Engine, Event, Outcome, Request, Seconds, Settings};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [photos, song, out] = &arguments[..] else { return Err("usage: engine PHOTOS SONG OUT.mp4".into()) };

    let mut make = Make::default();
    make.media = vec![photos.into()];
    make.reel.audio = Some(song.into());
    make.reel.duration = Some(Seconds(4.0));
    make.reel.words.hook = Some("New in".into());
    make.output.file = Some(out.into());

    // Another thread could stop the work with `context.cancel()`, on a clone.
    let context = Context::new(|event| match event {
        Event::Progress { stage, progress, .. } => eprintln!("{stage} {:.0}%", 100.0 * progress),
        Event::Warning(warning) => eprintln!("{}: {warning}", warning.code()),
        _ => {}
    });
    if let Outcome::Reel(reel) = Engine::new(Settings::default()).run(Request::Make(make), &context)? {
        println!("{} shots in {} bytes", reel.shots, reel.bytes);
    }
    Ok(())
}
