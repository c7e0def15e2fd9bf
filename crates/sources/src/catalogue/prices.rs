//! Writes a catalogue's bare prices in one way, whichever way its spreadsheet had them.

use beatreel_core::warning::{Warning, WarningCode};

use super::Product;
use crate::price::{Amount, with_currency};

/// Whether the one mark in a number is followed by three digits, and so could be either kind of mark.
fn is_ambiguous(price: &str) -> bool {
    let parts: Vec<&str> = price.split(['.', ',']).collect();
    matches!(parts[..], [whole, rest] if (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3)
}

fn decimal_mark(price: &str) -> Option<char> {
    let (at, mark) = price.char_indices().rfind(|(_, mark)| matches!(mark, '.' | ','))?;
    (price.len() - at != 4).then_some(mark)
}

/// A price with a sign or words of its own stays as it was typed. Returns a warning if any could mean two amounts.
pub(super) fn write(products: &mut [Product], currency: &str) -> Option<Warning> {
    let is_bare = |product: &&Product| Amount::parse(&product.price).is_some();
    let mut marks: Vec<char> =
        products.iter().filter(is_bare).filter_map(|product| decimal_mark(&product.price)).collect();
    marks.dedup();
    let mut warning = None;
    for Product { name, price, fault, .. } in products {
        let is_scientific = price.contains(['e', 'E']) && price.replace(',', ".").parse::<f64>().is_ok();
        if is_scientific
            || price.starts_with('#')
            || ["nan", "inf", "n/a"].contains(&price.to_lowercase().as_str())
        {
            fault.get_or_insert(format!("its price is \"{price}\", which a spreadsheet has spoilt"));
        }
        let Some(amount) = Amount::parse(price) else { continue };
        let amount = match marks[..] {
            _ if !is_ambiguous(price) => Some(amount),
            [decimal] if price.contains(decimal) => Amount::parse(&price.replace(',', ".")),
            [_] => Amount::parse(&price.replace(['.', ','], "")),
            // Nothing tells which it is, so the reader sees what the shop wrote.
            _ => None,
        };
        *price = match amount {
            Some(amount) => amount.written(currency),
            None => {
                warning.get_or_insert_with(|| ambiguity(name, price));
                with_currency(price, currency)
            }
        };
    }
    warning
}

fn ambiguity(product: &str, price: &str) -> Warning {
    let digits = price.replace(['.', ','], "");
    Warning::new(
        WarningCode::AmbiguousPrice,
        format!(
            "the price {price} of \"{product}\" is ambiguous, as its mark may be a decimal or a thousands separator; \
         such prices are shown as typed, so write {digits} if that is meant"
        ),
    )
}
