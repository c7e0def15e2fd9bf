//! Reads a catalogue: a shop's export, a plain table, a list of links, or a folder of folders.

mod cells;
mod exports;
mod handles;
mod prices;
mod table;

use std::path::{Path, PathBuf};

use beatreel_core::error::{Error, ErrorKind, Result};
use beatreel_core::input::read_document;
use beatreel_core::output::{folder_of, is_among};
use beatreel_core::warning::Warning;
use picture::album;

pub use self::cells::may_be_a_folder;
use self::table::Table;

const MOST_MEGABYTES: u64 = 1000;

/// A row or rows of a catalogue. Text that it does not give is empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Product {
    /// The name of its reel: safe as a file name, and no other product's.
    pub handle: String,
    pub name: String,
    pub brand: String,
    pub price: String,
    pub cta: String,
    pub style: String,
    /// Files, folders and links.
    pub images: Vec<PathBuf>,
    /// Its page.
    pub url: String,
    pub audio: Option<PathBuf>,
    /// Why no reel can be made of it.
    pub fault: Option<String>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Catalogue {
    pub products: Vec<Product>,
    /// How many drafts and archived products were passed over.
    pub unlisted: usize,
    pub warnings: Vec<Warning>,
}

/// `currency` goes with bare prices. `output` and `songs` are no products, even if they lie among them.
pub fn read(path: &Path, currency: &str, output: &Path, songs: Option<&Path>) -> Result<Catalogue> {
    let mut catalogue = match path.is_dir() {
        true if is_among(path, &[output]) => {
            let message =
                format!("-o {} is the catalogue itself, where every folder is a product", output.display());
            return Err(Error::new(ErrorKind::Usage, message)
                .with_hint(format!("try -o {}", output.join("reels").display())));
        }
        true => subfolders(path, output, songs)?,
        false => parse(&read_document(path, MOST_MEGABYTES)?, folder_of(path))
            .map_err(|cause| Error::input(path, cause))?,
    };
    if catalogue.products.is_empty() {
        let why = if catalogue.unlisted > 0 { " but drafts and archived ones" } else { "" };
        let error = Error::input(path, format!("has no products in it{why}"));
        return Err(if path.is_dir() {
            error.with_hint("give each product a subfolder with its photos")
        } else {
            error
        });
    }
    refuse_reels_as_media(&mut catalogue.products, output);
    catalogue.warnings.extend(prices::write(&mut catalogue.products, currency));
    handles::assign(&mut catalogue.products);
    Ok(catalogue)
}

/// In its own folder, a product's reel would be a clip of the next one.
fn refuse_reels_as_media(products: &mut [Product], output: &Path) {
    let is_output = |image: &PathBuf| may_be_a_folder(image) && is_among(image, &[output]);
    for product in products.iter_mut().filter(|product| product.images.iter().any(is_output)) {
        product.fault = Some("its folder is the one for the reels; choose another with -o".into());
    }
}

/// Relative paths start at `folder`.
fn parse(text: &str, folder: &Path) -> Result<Catalogue, String> {
    match Table::find(text) {
        Some(table) => exports::read(table, folder),
        None => links(text),
    }
}

fn links(text: &str) -> Result<Catalogue, String> {
    let lines = (1..)
        .zip(text.lines().flat_map(|line| line.split('\r')))
        .map(|(number, line): (usize, _)| (number, line.trim().trim_matches(['"', ',', ';', '\t'])));
    let mut lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#')).peekable();
    // One line may be a title.
    lines.next_if(|(_, line)| !line.contains('/'));
    let product = |(number, line): (usize, &str)| match cells::is_link(line) {
        true => Product { url: line.into(), ..Product::default() },
        false => Product {
            handle: format!("line-{number}"),
            fault: Some(format!("line {number} is not a link that starts with https://")),
            ..Product::default()
        },
    };
    let products: Vec<Product> = lines.map(product).collect();
    match products.first().is_some_and(|first| first.fault.is_none()) {
        true => Ok(Catalogue { products, ..Catalogue::default() }),
        false => Err(
            "has no header that names a product's columns, such as name and images, and is no list of links"
                .into(),
        ),
    }
}

fn subfolders(folder: &Path, output: &Path, songs: Option<&Path>) -> Result<Catalogue> {
    let others: Vec<&Path> = songs.into_iter().chain([output]).collect();
    let entries = folder
        .read_dir()
        .map_err(|error| Error::unreadable(folder, &error))?
        .flatten()
        .map(|entry| entry.path());
    let mut folders: Vec<PathBuf> =
        entries.filter(|path| path.is_dir() && !album::is_hidden(path) && !is_among(path, &others)).collect();
    folders.sort();
    let product = |folder: PathBuf| Product {
        name: folder.file_name().unwrap_or_default().to_string_lossy().into(),
        images: vec![folder],
        ..Product::default()
    };
    Ok(Catalogue { products: folders.into_iter().map(product).collect(), ..Catalogue::default() })
}

#[cfg(test)]
mod tests;
