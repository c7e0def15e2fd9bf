//! The words that go with a post, and how many of them each network takes. docs/platforms.md has the sources.

use serde::{Deserialize, Serialize};

use crate::ends_sentence;

/// The words of a post on one network.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct PostCopy {
    /// One line. Not every network shows it.
    pub title: String,
    /// What stands under the video.
    pub caption: String,
}

/// How a network counts a text.
type Measure = fn(char) -> usize;

pub struct Network {
    pub name: &'static str,
    title: usize,
    caption: (usize, Measure),
    hashtags: usize,
    /// Signs that it refuses, each with one that looks like it.
    refused: &'static [(char, char)],
}

const ANY: Network =
    Network { name: "", title: 100, caption: (2200, char::len_utf16), hashtags: usize::MAX, refused: &[] };

pub const X: Network = Network { name: "x", caption: (280, weight_on_x), ..ANY };
pub const LINKEDIN: Network = Network { name: "linkedin", caption: (3000, char::len_utf16), ..ANY };
pub const NETWORKS: [Network; 7] = [
    Network { name: "instagram", hashtags: 30, ..ANY },
    Network { name: "tiktok", title: 90, ..ANY },
    Network {
        name: "youtube", caption: (5000, char::len_utf8), refused: &[('<', '‹'), ('>', '›')], ..ANY
    },
    X,
    LINKEDIN,
    Network { name: "telegram", caption: (1024, char::len_utf16), ..ANY },
    Network { name: "whatsapp", caption: (1024, char::len_utf16), ..ANY },
];

/// Most alphabets and common marks count once, and all else twice.
fn weight_on_x(letter: char) -> usize {
    match letter {
        '\0'..='\u{10FF}' | '\u{2000}'..='\u{200D}' | '\u{2010}'..='\u{201F}' | '\u{2032}'..='\u{2037}' => 1,
        _ => 2,
    }
}

fn length(text: &str, measure: Measure) -> usize {
    text.chars().map(measure).sum()
}

impl Network {
    pub fn named(name: &str) -> Option<&'static Self> {
        NETWORKS.iter().find(|network| network.name == name)
    }

    /// `text` with only the signs that it takes.
    pub fn allowed(&self, text: &str) -> String {
        let alike = |letter| self.refused.iter().find(|pair| pair.0 == letter).map_or(letter, |pair| pair.1);
        text.chars().map(alike).collect()
    }

    /// As much of both as it takes.
    pub fn fit(&self, title: &str, caption: &str) -> PostCopy {
        let mut tags = 0;
        let has_room = |word: &&str| {
            tags += usize::from(word.starts_with('#'));
            !word.starts_with('#') || tags <= self.hashtags
        };
        let caption: String = caption.split_inclusive(char::is_whitespace).filter(has_room).collect();
        let title = title.split_whitespace().collect::<Vec<_>>().join(" ");
        PostCopy {
            title: shortened(&self.allowed(&title), self.title, char::len_utf16),
            caption: shortened(&self.allowed(&caption), self.caption.0, self.caption.1),
        }
    }

    /// What keeps it from taking these.
    pub fn misfits(&self, title: &str, caption: &str) -> Vec<String> {
        let name = self.name;
        let too_many = |part: &str, count: usize, unit: &str, most: usize| {
            (count > most).then(|| format!("the {part} has {count} {unit}, and {name} takes {most}"))
        };
        let tags = caption.split_whitespace().filter(|word| word.starts_with('#')).count();
        let sign = self.refused.iter().find(|(sign, _)| title.contains(*sign) || caption.contains(*sign));
        let misfits = [
            too_many("title", length(title, char::len_utf16), "characters", self.title),
            too_many("caption", length(caption, self.caption.1), "characters", self.caption.0),
            too_many("caption", tags, "hashtags", self.hashtags),
            sign.map(|(sign, _)| format!("{name} takes no {sign} in a title or a caption")),
        ];
        misfits.into_iter().flatten().collect()
    }
}

/// `text` within `most`: up to the end of a sentence if that keeps half, and else up to a word and an ellipsis.
pub fn shortened(text: &str, most: usize, measure: Measure) -> String {
    let text = text.trim();
    if length(text, measure) <= most {
        return text.into();
    }
    let mut used = measure('…');
    let is_over = |&(_, letter): &(usize, char)| {
        used += measure(letter);
        used > most
    };
    let end = text.char_indices().find(is_over).map_or(text.len(), |(at, _)| at);
    let gaps = || {
        text.char_indices()
            .filter(|&(at, it)| it.is_whitespace() && (end / 2..=end).contains(&at))
            .map(|it| it.0)
    };
    let closes = |&at: &usize| text[..at].split_whitespace().next_back().is_some_and(ends_sentence);
    match gaps().rfind(closes) {
        Some(at) => text[..at].trim_end().into(),
        None => format!(
            "{}…",
            text[..gaps().next_back().unwrap_or(end)].trim_end().trim_end_matches([',', ';', ':'])
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whatever_has_been_fitted_fits_and_what_fitted_is_unchanged() {
        let pieces = ["word ", "End. ", "#tag ", "好", "🎉", "<b>", "é", "\n", "Dr. "];
        let mut rng = fastrand::Rng::with_seed(21);
        for _ in 0..300 {
            let mut any =
                |most| (0..rng.usize(..most)).map(|_| rng.choice(pieces).unwrap()).collect::<String>();
            let (title, caption) = (any(60), any(1500));
            for network in &NETWORKS {
                let copy = network.fit(&title, &caption);
                assert_eq!(network.misfits(&copy.title, &copy.caption), [""; 0], "{}", network.name);
                assert!(!network.misfits("", &caption).is_empty() || copy.caption == caption.trim());
            }
        }
        assert_eq!(shortened("We baked all night. Nobody came.", 25, |_| 1), "We baked all night.");
        assert_eq!(shortened("We baked all night, for nobody", 25, |_| 1), "We baked all night, for…");
    }
}
