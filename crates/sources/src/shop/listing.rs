//! What a shop says of a product, before any picture is fetched.

use beatreel_core::wording::plain_text;
use url::Url;

use crate::price::Amount;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Facts {
    pub brand: Option<String>,
    pub product: Option<String>,
    pub price: Option<Price>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Price {
    pub amount: Amount,
    pub currency: Option<String>,
    /// Whether other variants cost more.
    pub is_lowest: bool,
}

impl Facts {
    /// These, with what they lack from `other`.
    pub fn or(self, other: Self) -> Self {
        let price = match (self.price, other.price) {
            (Some(Price { currency: None, amount, is_lowest }), Some(other)) => {
                Some(Price { currency: other.currency, amount, is_lowest })
            }
            (price, other) => price.or(other),
        };
        Self { brand: self.brand.or(other.brand), product: self.product.or(other.product), price }
    }
}

impl Price {
    /// Shops give a price of 0 to what is sold on request.
    pub fn new(amount: &str, currency: Option<&str>) -> Option<Self> {
        let amount = Amount::parse(amount.trim_matches(|mark: char| !mark.is_ascii_digit() && mark != '-'))?;
        let currency = currency.and_then(words).filter(|currency| currency.chars().count() <= 4);
        (amount.value() > 0.0).then_some(Self { amount, currency, is_lowest: false })
    }

    pub fn written(&self) -> String {
        let price = self.amount.written(self.currency.as_deref().unwrap_or_default());
        if self.is_lowest { format!("from {price}") } else { price }
    }
}

/// A picture that a page names.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Candidate {
    pub url: Url,
    pub alt: String,
    /// What the page's layout shows it to be, if not a photo of the product.
    pub flaw: Option<Flaw>,
}

impl Candidate {
    /// Nothing for a link that is empty or holds the picture itself, as placeholders do.
    pub fn new(link: &str, base: &Url, alt: &str) -> Option<Self> {
        // Lazy loaders fill in the width themselves.
        let link = Some(link.trim()).filter(|link| !link.is_empty())?.replace("{width}", "2048");
        let url = base.join(&link).ok().filter(|url| !matches!(url.scheme(), "data" | "blob" | "about"))?;
        Some(Self { url, alt: plain_text(alt), flaw: None })
    }

    /// The last part of its link.
    pub fn name(&self) -> String {
        let last = self.url.path_segments().and_then(|mut parts| parts.rfind(|part| !part.is_empty()));
        let name = last.unwrap_or(self.url.as_str());
        plain_text(&percent_encoding::percent_decode_str(name).decode_utf8_lossy())
    }
}

/// Why a picture is dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::Display)]
pub(super) enum Flaw {
    #[strum(to_string = "a logo or icon")]
    Logo,
    #[strum(to_string = "a colour swatch")]
    Swatch,
    #[strum(to_string = "a size chart")]
    Chart,
    #[strum(to_string = "an infographic")]
    Infographic,
    #[strum(to_string = "full of text, like a size chart or an infographic")]
    Text,
    #[strum(to_string = "a flat graphic, like a logo or a swatch")]
    Flat,
    #[strum(to_string = "another product")]
    Other,
    #[strum(to_string = "part of the page around the product")]
    Furniture,
    #[strum(to_string = "a banner")]
    Banner,
    #[strum(to_string = "too small")]
    Small,
    #[strum(to_string = "a duplicate of a picture that is kept")]
    Copy,
}

/// A server's text, unless it is blank.
pub(super) fn words(text: &str) -> Option<String> {
    Some(plain_text(text)).filter(|text| !text.is_empty())
}

/// `title` without the name of the shop, which many put at its end.
pub(super) fn without_shop(title: String, shop: Option<&str>) -> String {
    let name = shop.and_then(|shop| title.strip_suffix(shop)).map(str::trim_end);
    name.and_then(|name| name.strip_suffix(['|', '-', '–', '—', '·', ':'])).and_then(words).unwrap_or(title)
}

/// The words of a file name, a class or a caption, in lower case and with a space on each side.
pub(super) fn spaced(text: &str) -> String {
    let mut spaced = String::from(" ");
    let mut last = ' ';
    for character in text.chars().take(2000).chain([' ']) {
        let is_break = !character.is_alphabetic() || character.is_uppercase() && last.is_lowercase();
        if is_break && !spaced.ends_with(' ') {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase().filter(|letter| letter.is_alphabetic()));
        last = character;
    }
    spaced
}

/// Those of `phrases`, which are divided by commas, that `spaced` holds, alone or in the plural.
pub(super) fn said<'a>(spaced: &str, phrases: &'a str) -> impl Iterator<Item = &'a str> {
    phrases.split(", ").filter(move |phrase| {
        spaced.match_indices(phrase).any(|(at, _)| {
            let after = &spaced[at + phrase.len()..];
            spaced[..at].ends_with(' ') && [" ", "s ", "es "].iter().any(|end| after.starts_with(end))
        })
    })
}

pub(super) fn says(spaced: &str, phrases: &str) -> bool {
    said(spaced, phrases).next().is_some()
}
