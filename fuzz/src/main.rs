//! Feeds libFuzzer's inputs to the parsers that `PARSERS` names: `media`, `captions` or `beats`.

#![no_main]

use std::sync::LazyLock;

use beatreel_core::container::{Headers, matroska, mp4};
use beatreel_core::input::decode_markup;
use timeline::Packet;

static PARSERS: LazyLock<fn(&[u8])> = LazyLock::new(|| match std::env::var("PARSERS").as_deref() {
    Ok("media") => media,
    Ok("captions") => captions,
    Ok("beats") => beats,
    other => panic!("PARSERS is {other:?}"),
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| PARSERS(bytes));

fn media(bytes: &[u8]) {
    let size = bytes.len() as u64;
    Headers::parse(bytes, size).expect("memory can always be read");
    matroska::broken_cluster(bytes);
    assert!(mp4::timecode(bytes, size).is_none_or(|time| time.0.is_finite()));
    if let Some(trim) = mp4::Trim::of(bytes, size) {
        assert!(trim.length.0.is_finite() && trim.place + trim.untrimmed.len() as u64 <= size);
    }
}

fn captions(bytes: &[u8]) {
    let text = decode_markup(bytes);
    let packets = [false, true].map(|is_ass| Packet { span: 1.0..2.0, text: text.clone(), is_ass });
    for transcript in [timeline::parse_transcript(&text), timeline::from_packets(packets.into(), 0.5)] {
        let said = transcript.unwrap_or_default().utterances;
        assert!(said.iter().all(|said| said.start <= said.end && said.end.is_finite()));
        assert!(said.windows(2).all(|pair| pair[0].end <= pair[1].start));
    }
}

fn beats(bytes: &[u8]) {
    let Ok(grid) = timeline::parse_beats(&decode_markup(bytes)) else { return };
    assert!(grid.beats.iter().all(|beat| beat.time.is_finite() && beat.place > 0));
    assert!(grid.beats.windows(2).all(|pair| pair[0].time < pair[1].time));
}
