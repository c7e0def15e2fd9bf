//! Gives each product a name for its files that stays in the folder and is no other product's.

use std::collections::HashSet;

use super::Product;

const LONGEST: usize = 120;

fn slug(text: &str) -> String {
    timeline::slug(text, LONGEST)
}

fn is_safe(handle: &str) -> bool {
    let is_plain = |letter: char| letter.is_alphanumeric() || "-_.".contains(letter);
    handle.len() <= LONGEST
        && handle.starts_with(char::is_alphanumeric)
        && handle.chars().all(is_plain)
        && !handle.contains("..")
}

/// A safe handle stays. Others are made from the name or the link, and a repeat gets a suffix that
/// comes from the product itself, so that it does not change when rows are added.
pub(super) fn assign(products: &mut [Product]) {
    // Some file systems ignore letter case.
    let mut taken = HashSet::new();
    let kept: Vec<bool> = products
        .iter()
        .map(|product| is_safe(&product.handle) && taken.insert(product.handle.to_lowercase()))
        .collect();
    for (number, product) in products.iter_mut().enumerate().filter(|(number, _)| !kept[*number]) {
        let path = product.url.split(['?', '#']).next().unwrap_or_default().trim_end_matches('/');
        let page = percent_encoding::percent_decode_str(path.rsplit('/').next().unwrap_or_default())
            .decode_utf8_lossy();
        let stem = [&product.handle, &product.name, page.trim_end_matches(".html")]
            .into_iter()
            .map(slug)
            .find(|slug| !slug.is_empty());
        let stem = stem.unwrap_or("product".into());
        let suffixed = |salt: usize| {
            let hash = blake3::hash(
                format!(
                    "{salt} {} {} {:?}",
                    product.name,
                    product.url,
                    product.images.first().and_then(|image| image.file_name())
                )
                .as_bytes(),
            );
            format!("{stem}-{}", &hash.to_hex()[..6])
        };
        let mut names = [stem.clone()].into_iter().chain([0].into_iter().chain(number + 1..).map(suffixed));
        product.handle = names.find(|name| taken.insert(name.clone())).expect("the names never run out");
    }
}
