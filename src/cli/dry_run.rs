//! `beatreel batch --dry-run`

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use beatreel_core::error::Result;
use beatreel_core::wording::counted;
use serde::Serialize;

use super::console::Console;
use crate::source::catalogue::{Product, may_be_a_folder};
use crate::{Card, source};

#[derive(Serialize)]
struct Listed<'a> {
    handle: &'a str,
    product: &'a str,
    brand: &'a str,
    price: &'a str,
    images: Vec<String>,
    #[serde(skip_serializing_if = "str::is_empty")]
    url: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
}

/// The lines of `card` go before the products' own, and their own songs before `song`.
pub(super) fn list(
    products: &[&Product],
    card: Option<&Card>,
    song: Option<&Path>,
    console: &Console,
) -> Result<ExitCode> {
    let (given, mut folders) = (card.map(Card::lines).unwrap_or_default(), HashMap::new());
    let listed = products.iter().map(|product| {
        let [brand, name, price] = [(0, &product.brand), (1, &product.name), (2, &product.price)]
            .map(|(line, own)| if given[line].1.is_empty() { own } else { given[line].1.trim() });
        let song = product.audio.as_deref().or(song);
        let images = product.images.iter().flat_map(|image| match may_be_a_folder(image) {
            false => vec![image.to_string_lossy().into()],
            true => folders.entry((image, song)).or_insert_with(|| media_in(image, song)).clone(),
        });
        Listed {
            handle: &product.handle,
            product: name,
            brand,
            price,
            images: images.collect(),
            url: &product.url,
            error: product.fault.as_deref(),
        }
    });
    let listed: Vec<Listed> = listed.collect();
    if console.json {
        let fault = |listed: &Listed| Some(format!("{}: {}", listed.handle, listed.error?));
        console.warn(&listed.iter().filter_map(fault).collect::<Vec<_>>());
        console.object(&BTreeMap::from([("products", listed)]))?;
    } else {
        console.lines(&listed.iter().map(Listed::line).collect::<Vec<_>>())?;
    }
    Ok(ExitCode::SUCCESS)
}

/// What is no folder stands for itself.
fn media_in(folder: &Path, song: Option<&Path>) -> Vec<String> {
    let files = source::media_in(folder, song.map(PathBuf::from).as_slice());
    files.unwrap_or_else(|_| vec![folder.into()]).iter().map(|file| file.to_string_lossy().into()).collect()
}

impl Listed<'_> {
    fn line(&self) -> String {
        let Self { handle, product, brand, price, images, url, error } = self;
        let pictures = match error {
            Some(error) => format!("error: {error}"),
            None if images.is_empty() && !url.is_empty() => (*url).into(),
            None => counted(images.len(), "image"),
        };
        let cells: Vec<&str> =
            [*brand, product, price, &pictures].into_iter().filter(|cell| !cell.is_empty()).collect();
        format!("{handle}.mp4  {}", cells.join(" | "))
    }
}
