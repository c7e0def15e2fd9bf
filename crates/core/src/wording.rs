//! The pieces of which messages are made.

use std::io;

/// The system's words for `error`, without its number.
pub fn plainly(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}

/// "1 shot" or "2 shots".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "16 MB".
pub fn size_in_words(bytes: u64) -> String {
    match bytes {
        ..100_000 => format!("{} kB", bytes.div_ceil(1000)),
        _ => format!("{:.1} MB", bytes as f64 / 1e6),
    }
}

/// A server's words as one short line, without characters that steer a terminal or reorder text.
pub fn plain_text(text: &str) -> String {
    const LONGEST: usize = 240;
    let steers = |character: &char| {
        character.is_control()
            || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}')
    };
    let line = text.split_whitespace().take(LONGEST).collect::<Vec<_>>().join(" ");
    let mut characters = line.chars().filter(|character| !steers(character));
    let kept: String = characters.by_ref().take(LONGEST).collect();
    if characters.next().is_some() { kept + "…" } else { kept }
}

/// The nearest of `known`, or all of them if none is near.
pub fn suggest(word: &str, known: &[&str]) -> String {
    let word: String = word.trim().to_lowercase().chars().take(40).collect();
    // Jaro's measure misses one slip in a short word.
    let is_slip = |name: &str| name.len() > 2 && strsim::damerau_levenshtein(&word, name) == 1;
    let likeness = |name: &str| strsim::jaro_winkler(&word, name).max(if is_slip(name) { 0.8 } else { 0.0 });
    match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 0.72 => format!("did you mean \"{nearest}\"?"),
        _ => format!(
            "use one of: {}",
            known.iter().copied().filter(|name| !name.starts_with('$')).collect::<Vec<_>>().join(", ")
        ),
    }
}

/// A value as JSON, cut to a length that suits a message.
pub fn brief(value: &serde_json::Value) -> String {
    let json = value.to_string();
    match json.char_indices().nth(40) {
        Some((end, _)) => format!("{}…", &json[..end]),
        None => json,
    }
}
