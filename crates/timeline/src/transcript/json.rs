//! Whisper's JSON, in its several shapes, and YouTube's json3.

use serde_json::Value;

use super::{LONGEST_WORD, Transcript, Utterance, spaced};

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub(super) fn parse(text: &str) -> Result<Transcript, String> {
    let json: Value = serde_json::from_str(text).map_err(|error| format!("is not valid JSON: {error}"))?;
    if json.get("events").is_some() {
        return Ok(youtube(list(&json["events"])));
    }
    let parts = [&json["segments"], &json["chunks"], &json]
        .into_iter()
        .map(list)
        .find(|parts| !parts.is_empty())
        .unwrap_or_default();
    let mut words: Vec<&Value> = list(&json["words"]).iter().collect();
    if words.is_empty() {
        words = parts
            .iter()
            .flat_map(|part| {
                if list(&part["words"]).is_empty() {
                    std::slice::from_ref(part)
                } else {
                    list(&part["words"])
                }
            })
            .collect();
    }
    let text_of =
        |word: &Value| word["word"].as_str().or(word["text"].as_str()).unwrap_or_default().to_owned();
    let has_word_times = 2 * words
        .iter()
        .filter(|word| {
            word.get("word").is_some() || !text_of(word).trim().contains(' ') && word.get("id").is_none()
        })
        .count()
        > words.len();
    // Whisper itself puts the space in front of a word, and leaves it out inside one such as "3.5".
    let has_own_spaces = has_word_times
        && 2 * words.iter().filter(|word| text_of(word).starts_with(' ')).count() > words.len();

    let (mut utterances, mut reached) = (Vec::new(), None);
    for (number, word) in (1..).zip(&words) {
        let time = |name: &str, place: usize| {
            let value = word.get(name).unwrap_or(&word["timestamp"][place]);
            value.as_f64().or_else(|| value.as_str()?.parse().ok()).filter(|time: &f64| time.is_finite())
        };
        // Aligners leave numerals without times.
        let start = time("start", 0).or(reached).unwrap_or(0.0);
        let end = time("end", 1).unwrap_or(start + LONGEST_WORD);
        if start < 0.0 || end < start || words.len() == number && reached.or(time("start", 0)).is_none() {
            return Err(format!(
                "has no usable times for entry {number}, \"{}\"",
                beatreel_core::wording::plain_text(&text_of(word))
            ));
        }
        reached = time("end", 1).or(time("start", 0)).or(reached);
        let text = text_of(word);
        utterances.push(Utterance {
            start,
            end,
            text: if has_own_spaces && !text.starts_with(' ') { text } else { spaced(&text) },
        });
    }
    Ok(Transcript { utterances, has_word_times })
}

fn youtube(events: &[Value]) -> Transcript {
    let has_word_times =
        events.iter().flat_map(|event| list(&event["segs"])).any(|part| part.get("tOffsetMs").is_some());
    let seconds = |value: &Value| value.as_f64().map(|ms| ms.max(0.0) / 1000.0);
    let mut utterances = Vec::new();
    for event in events {
        let (start, parts) = (seconds(&event["tStartMs"]).unwrap_or(0.0), list(&event["segs"]));
        let text = |part: &Value| part["utf8"].as_str().unwrap_or_default().to_owned();
        if has_word_times {
            utterances.extend(parts.iter().map(|part| {
                let start = start + seconds(&part["tOffsetMs"]).unwrap_or(0.0);
                Utterance { start, end: start + LONGEST_WORD, text: spaced(&text(part)) }
            }));
        } else {
            let end = start + seconds(&event["dDurationMs"]).unwrap_or(LONGEST_WORD);
            utterances.push(Utterance {
                start,
                end,
                text: spaced(&parts.iter().map(text).collect::<String>()),
            });
        }
    }
    Transcript { utterances, has_word_times }
}
