//! Builds a timeline in code, and renders it: a photo with a hook, and then an end card.
//!
//! `cargo run --release --example timeline PHOTO SONG OUT.mp4`

use std::ops::ControlFlow;

use beatreel::{
    Canvas, Card, Content, Fit, Motion, Move, Music, Overlay, OverlayContent, Photo, RenderOptions, Seconds,
    Shot, Timeline, Transition,
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [photo, song, out] = &arguments[..] else { return Err("usage: timeline PHOTO SONG OUT.mp4".into()) };

    let mut card = Card::default();
    card.brand = "Luma".into();
    let shots = vec![
        Shot::new(Seconds(0.0), Content::Photo(Photo::new(photo, Fit::Auto, Motion::Named(Move::ZoomIn)))),
        Shot::new(Seconds(2.0), Content::Card(card)).with_transition(Transition::Fade),
    ];
    let mut timeline =
        Timeline::new(Canvas::new(540, 960, 25.0), Seconds(3.0), Some(Music::new(song)), shots);
    let mut hook = Overlay::new(OverlayContent::Hook("New in".into()));
    hook.until = Some(Seconds(2.0));
    timeline.overlays.push(hook);

    beatreel::render(&timeline, out, &RenderOptions::default(), |_| ControlFlow::Continue(()))?;
    Ok(())
}
