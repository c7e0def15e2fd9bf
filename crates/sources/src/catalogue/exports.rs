//! From the rows of a table to products. Shopify and WooCommerce give a product several rows.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::cells::{located, names};
use super::table::{Column, Row, Table};
use super::{Catalogue, Product};

/// A product, as far as its rows have been read.
#[derive(Default)]
struct Draft {
    product: Product,
    images: Vec<(u32, PathBuf)>,
    is_unlisted: bool,
    line: usize,
}

pub(super) fn read(table: Table, folder: &Path) -> Result<Catalogue, String> {
    if !table.has(Column::Images) && !table.has(Column::Url) && !table.has(Column::VariantImage) {
        return Err("has no column for images or for a url".into());
    }
    let has_variations = table.has(Column::Parent);
    let (mut drafts, mut variations) = (Vec::<Draft>::new(), Vec::new());
    let mut known: HashMap<String, usize> = HashMap::new();
    table.for_each(|row| {
        let (handle, name) = (row.get(Column::Handle), row.get(Column::Name));
        if has_variations && row.get(Column::Type).to_lowercase().starts_with("variation") {
            let mut variation = Draft::default();
            variation.add(row, folder);
            return variations.push((row.whole(Column::Parent).to_owned(), variation));
        }
        // A row with another title is another product, which must not be merged away.
        let is_same =
            |&index: &usize| name.is_empty() || [name, ""].contains(&drafts[index].product.name.as_str());
        let index = known.get(handle).copied().filter(is_same).unwrap_or_else(|| {
            drafts.push(Draft { line: row.line, ..Draft::default() });
            drafts.len() - 1
        });
        drafts[index].add(row, folder);
        let keys = match has_variations {
            true => vec![format!("id:{}", row.whole(Column::Id)), row.whole(Column::Sku).into()],
            false => vec![handle.into()],
        };
        known.extend(keys.into_iter().filter(|key| !key.is_empty()).map(|key| (key, index)));
    })?;
    for (parent, variation) in variations.into_iter().filter(|(_, variation)| !variation.is_unlisted) {
        if let Some(draft) = known.get(&parent).map(|&index| &mut drafts[index]) {
            fill(&mut draft.product.price, &variation.product.price);
            draft.images.extend(variation.images.into_iter().map(|(_, image)| (u32::MAX, image)));
        }
    }
    let unlisted = drafts.iter().filter(|draft| draft.is_unlisted).count();
    Ok(Catalogue {
        products: drafts.into_iter().filter(|draft| !draft.is_unlisted).map(Draft::finish).collect(),
        unlisted,
        warnings: Vec::new(),
    })
}

fn fill(field: &mut String, text: &str) {
    if field.is_empty() && !text.is_empty() {
        *field = text.split_whitespace().collect::<Vec<_>>().join(" ");
    }
}

impl Draft {
    fn add(&mut self, row: &Row, folder: &Path) {
        let product = &mut self.product;
        fill(&mut product.price, row.get(Column::SalePrice));
        for (field, column) in [
            (&mut product.handle, Column::Handle),
            (&mut product.name, Column::Name),
            (&mut product.brand, Column::Brand),
            (&mut product.price, Column::Price),
            (&mut product.cta, Column::Cta),
            (&mut product.style, Column::Style),
            (&mut product.url, Column::Url),
        ] {
            fill(field, row.get(column));
        }
        let audio = Some(row.get(Column::Audio)).filter(|audio| !audio.is_empty());
        product.audio = product.audio.take().or(audio.map(|audio| located(audio, folder)));
        product.fault = product.fault.take().or(row.fault());

        let position = row.whole(Column::Position).parse().unwrap_or(u32::MAX - 1);
        for (column, position) in [(Column::Images, position), (Column::VariantImage, u32::MAX)] {
            self.images.extend(names(row.get(column)).map(|name| (position, located(name, folder))));
        }
        let is_any =
            |column, words: &[&str]| words.iter().any(|word| row.whole(column).eq_ignore_ascii_case(word));
        self.is_unlisted |= match row.get(Column::Status) {
            "" => is_any(Column::Published, &["false", "0", "-1"]),
            _ => is_any(Column::Status, &["draft", "archived"]),
        };
    }

    fn finish(mut self) -> Product {
        self.images.sort_by_key(|(position, _)| *position);
        let mut images: Vec<PathBuf> = self.images.into_iter().map(|(_, image)| image).collect();
        if images.len() > 1 {
            let mut seen = HashSet::new();
            images.retain(|image| seen.insert(image.as_os_str().to_owned()));
        }
        let Product { handle, name, url, .. } = &mut self.product;
        let is_nameless = name.is_empty() && url.is_empty();
        if is_nameless && handle.is_empty() {
            *handle = format!("line-{}", self.line);
        }
        let lack = if images.is_empty() && url.is_empty() {
            Some("images and no url")
        } else {
            is_nameless.then_some("name")
        };
        let fault =
            self.product.fault.take().or(lack.map(|lack| format!("line {} has no {lack}", self.line)));
        Product { images, fault, ..self.product }
    }
}
