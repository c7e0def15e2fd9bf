//! Weighs what a page states against what it shows, and settles on a price or on none.

use super::listing::Price;
use super::shown::Shown;
use crate::price::Amount;

/// A price that shows with this much merit is the product's, with nothing else to go on.
const SURE: f64 = 4.0;
/// With less it is not even a sign that a stated price is right.
const POSSIBLE: f64 = 0.0;
/// What a price gains from being in the page's scripts.
const IN_SCRIPTS: f64 = 1.0;
/// By how much the best price that shows must beat any other, and by three times that to pass without a warning.
const MARGIN: f64 = 0.5;
/// A sale's two prices are no further apart than so many bytes of text.
const BESIDE: usize = 40;

#[derive(Default)]
pub(super) struct Verdict {
    pub price: Option<Price>,
    pub former: Option<Price>,
    /// What the user should check. It follows the page's address.
    pub doubt: Option<String>,
}

/// Whether two amounts are one, if a machine's was in cents or lost the zeros of its thousands.
fn is_same(stated: f64, shown: &Amount) -> bool {
    [1.0, 0.01, 1000.0, 0.001].iter().any(|scale| (stated * scale - shown.value()).abs() < 0.006)
}

fn are_beside(a: &Shown, b: &Shown) -> bool {
    let [a, b] = [&a.mention.span, &b.mention.span];
    a.start.max(b.start).saturating_sub(a.end.min(b.end)) < BESIDE
}

fn price_of(shown: &Shown) -> Price {
    let spelling = Some(shown.mention.spelling.clone());
    Price { amount: shown.mention.amount.clone(), currency: None, is_lowest: shown.is_lowest, spelling }
}

/// `stated` is in the order of trust.
pub(super) fn weigh(stated: &[Price], shown: &[Shown], scripts: &[f64]) -> Verdict {
    let merit = |it: &Shown| {
        it.merit
            + if scripts.iter().any(|&value| is_same(value, &it.mention.amount)) { IN_SCRIPTS } else { 0.0 }
    };
    let mut ranked: Vec<(f64, &Shown)> =
        shown.iter().filter(|it| !it.is_former && it.merit > POSSIBLE).map(|it| (merit(it), it)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let stating = |it: &Shown| stated.iter().find(|price| is_same(price.amount.value(), &it.mention.amount));
    let is_less = |a: &Shown, b: &Shown| {
        (0.2 * b.mention.amount.value()..b.mention.amount.value()).contains(&a.mention.amount.value())
    };
    let settled = |chosen: &Shown, doubt| Verdict {
        price: Some(Price {
            is_lowest: chosen.is_lowest || stating(chosen).is_some_and(|price| price.is_lowest),
            ..price_of(chosen)
        }),
        former: shown
            .iter()
            .find(|other| {
                other.is_former
                    && other.merit > POSSIBLE
                    && are_beside(chosen, other)
                    && is_less(chosen, other)
            })
            .map(price_of),
        doubt,
    };

    // Of two prices side by side, a style sheet strikes out the higher.
    let lower = |it: &'_ Shown| {
        ranked.iter().position(|(_, other)| {
            !it.is_lowest && are_beside(it, other) && is_less(other, it) && other.merit > it.merit - 2.0
        })
    };
    let best = ranked.first().map(|&(merit, it)| (merit, lower(it).map_or(it, |index| ranked[index].1)));
    let confirmed = ranked.iter().find(|(_, it)| stating(it).is_some());
    match (confirmed, best, stated.first()) {
        (Some(&(merit, it)), Some((most, _)), _) if merit > most - SURE => {
            match lower(it).map(|index| ranked[index].1) {
                Some(less) if stating(less).is_some() => settled(less, None),
                Some(less) => settled(it, Some(also(it, less))),
                None => settled(it, None),
            }
        }
        (_, Some((merit, it)), Some(price)) if merit >= SURE => {
            let doubt = format!(
                "shows the price {} but states {} for search engines; the one that shows is used",
                it.mention.spelling,
                price.written()
            );
            settled(it, Some(doubt))
        }
        (_, _, Some(price))
            if shown.iter().any(|it| {
                it.is_former && it.merit >= SURE && is_same(price.amount.value(), &it.mention.amount)
            }) =>
        {
            unsure(format!("has struck out the price that it states, {}", price.written()))
        }
        (_, _, Some(price)) => Verdict { price: Some(price.clone()), ..Verdict::default() },
        (_, Some((merit, it)), None) => {
            let rival = ranked
                .iter()
                .find(|(_, other)| other.mention.amount != it.mention.amount && !are_beside(it, other));
            match rival.filter(|rival| rival.0 > merit - MARGIN) {
                Some((_, rival)) => {
                    unsure(format!("shows both {} and {}", it.mention.spelling, rival.mention.spelling))
                }
                None if merit < SURE - 1.0 => {
                    unsure(format!("shows {}, which may not be the product's price", it.mention.spelling))
                }
                None => settled(
                    it,
                    rival.filter(|rival| rival.0 > merit - 3.0 * MARGIN).map(|rival| also(it, rival.1)),
                ),
            }
        }
        (_, None, None) if shown.is_empty() && scripts.is_empty() => Verdict::default(),
        (_, None, None) => unsure("shows no price that is surely the product's".into()),
    }
}

fn also(used: &Shown, other: &Shown) -> String {
    format!(
        "shows {} as well as {}, which is used; --price sets another",
        other.mention.spelling, used.mention.spelling
    )
}

fn unsure(why: String) -> Verdict {
    Verdict {
        doubt: Some(format!("{why}, so the price is left out; set it with --price")),
        ..Verdict::default()
    }
}
