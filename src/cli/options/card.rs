//! The options for the end card.

use std::path::PathBuf;

use crate::cli::values::not_an_option;
use crate::{Card, Colour, Overlay};

#[derive(clap::Args)]
#[command(next_help_heading = "End card (shown if it has any text or a logo)")]
pub(super) struct CardArgs {
    /// The title
    #[arg(long, value_name = "TEXT")]
    brand: Option<String>,
    /// The line under the title
    #[arg(long, value_name = "TEXT")]
    product: Option<String>,
    /// The price, with its currency
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = not_an_option)]
    price: Option<String>,
    /// The call to action, such as the shop's address
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, value_parser = not_an_option)]
    cta: Option<String>,
    /// A picture to show above the words
    #[arg(long, value_name = "FILE")]
    logo: Option<PathBuf>,
    /// The colour of the card; the text changes to stay readable on it
    #[arg(long, value_name = "COLOUR")]
    card_background: Option<Colour>,
    /// Leave out the card, even if a shop's page would fill it
    #[arg(long)]
    no_card: bool,
}

impl CardArgs {
    pub fn card(&self, look: Overlay) -> Option<Card> {
        // A line that is given as empty must stay so, whatever a shop's page says.
        let line = |text: &Option<String>| {
            if text.as_deref() == Some("") { " ".into() } else { text.clone().unwrap_or_default() }
        };
        let [brand, product, price, cta] = [&self.brand, &self.product, &self.price, &self.cta].map(line);
        let Overlay { style, font, accent, .. } = look;
        let (logo, background) = (self.logo.clone(), self.card_background);
        let mut card = Card::with_lines([brand, product, price, cta]);
        (card.style, card.font, card.logo, card.accent, card.background) =
            (style, font, logo, accent, background);
        (!self.no_card).then_some(card)
    }
}
