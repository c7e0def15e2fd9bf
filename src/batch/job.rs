//! Makes the reel of one product, unless it is there already.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use beatreel_core::cache::fingerprint;
use beatreel_core::error::{Error, ErrorKind, Result};
use beatreel_core::output;
use image::ImageFormat;
use timeline::Card;

use super::ledger::{Claim, Record};
use super::{Batch, Outcome, Status, files_of};
use crate::download::{Downloader, Network};
use crate::plan::{Plan, PlanOptions};
use crate::reel;
use crate::render::{self, Depth, Inputs, RenderOptions};
use crate::review::{cover, sheet};
use crate::source::catalogue::Product;
use crate::source::{self, Gathered};

/// The cache spares what was used this recently, since the jobs beside this one may still need it.
const LONGEST_JOB: Duration = Duration::from_secs(600);

type Draw = fn(&Plan, &Inputs) -> Result<Vec<u8>>;

impl Batch<'_> {
    /// Whether the reel is there, and nothing that it was made from has been touched since.
    pub(super) fn is_current(&self, product: &Product) -> bool {
        let record = self.ledger.read(&product.handle);
        self.plan.links.network != Network::Refresh
            && self.has_all_files(product, &record)
            && record.stamp == self.stamp(product)
    }

    fn has_all_files(&self, Product { handle, .. }: &Product, record: &Record) -> bool {
        self.ledger.holds(handle, record) && (!self.draws_sheets || self.picture("sheets", handle).exists())
    }

    fn picture(&self, kind: &str, handle: &str) -> PathBuf {
        self.ledger.folder.join(kind).join(format!("{handle}.jpg"))
    }

    /// The pictures that come with a reel.
    fn pictures(&self, handle: &str) -> Vec<(PathBuf, Draw)> {
        let cover: Draw = match self.draws_full_covers {
            true => |plan, inputs| cover::draw(plan, inputs, ImageFormat::Jpeg),
            false => cover::thumbnail,
        };
        let sheet: Draw = |plan, inputs| sheet::draw(plan, inputs, ImageFormat::Jpeg);
        let sheet = self.draws_sheets.then(|| (self.picture("sheets", handle), sheet));
        [(self.picture("covers", handle), cover)].into_iter().chain(sheet).collect()
    }

    fn stamp(&self, product: &Product) -> String {
        let Product { name, brand, price, cta, style, url, images, fault, .. } = product;
        let named =
            images.iter().chain(&self.option_files).map(PathBuf::as_path).chain(self.songs.name_for(product));
        let stamp = |file: PathBuf| {
            format!("{file:?} {:?}", file.metadata().ok().map(|it| (it.len(), it.mtime(), it.mtime_nsec())))
        };
        let words =
            [&self.typed_options, name, brand, price, cta, style, url].into_iter().chain(fault).cloned();
        digest(words.chain(named.flat_map(files_of).map(stamp)))
    }

    /// `reach` hears how far the work has come, from 0 to 1.
    pub(super) fn make(&self, product: &Product, reach: &mut dyn FnMut(f64)) -> Outcome {
        let claim = match self.ledger.claim(&product.handle, false) {
            Ok(Some(claim)) => claim,
            Ok(None) => return Outcome::Left,
            Err(error) => return Outcome::Failed(error),
        };
        let mut record = self.ledger.read(&product.handle);
        let attempt = AssertUnwindSafe(|| self.attempt(product, &claim, &mut record, reach));
        let outcome = match panic::catch_unwind(attempt)
            .unwrap_or_else(|_| Err(Error::new(ErrorKind::System, "beatreel met a bug of its own")))
        {
            Ok(outcome) => outcome,
            Err(error) if error.kind() == ErrorKind::Cancelled => return Outcome::Left,
            Err(error) => {
                let error_text = [Some(error.to_string()), error.hint().map(String::from)]
                    .into_iter()
                    .flatten()
                    .collect::<Vec<_>>()
                    .join("; ");
                record = Record {
                    status: Status::Failed,
                    owns_file: record.owns_file,
                    error: Some(error_text),
                    ..Record::default()
                };
                Outcome::Failed(error)
            }
        };
        self.ledger.write(&claim, &product.handle, &record).map_or_else(Outcome::Failed, |()| outcome)
    }

    fn attempt(
        &self,
        product: &Product,
        claim: &Claim,
        record: &mut Record,
        reach: &mut dyn FnMut(f64),
    ) -> Result<Outcome> {
        if let Some(fault) = &product.fault {
            return Err(Error::new(ErrorKind::Input, fault));
        }
        let (stamp, began, downloader) =
            (self.stamp(product), SystemTime::now(), Downloader::new(&self.plan.links, self.interrupt));
        let song = self.songs.fetch(product, &downloader)?;
        let mut gathered = Gathered {
            origins: song.origins.clone(),
            avoided: vec![song.file.clone()],
            ..Gathered::default()
        };
        match product.images.is_empty() {
            true => source::media(&[Path::new(&product.url)], &downloader, &mut gathered),
            false => source::listed_media(&product.images, &downloader, &mut gathered),
        }
        .map_err(|error| gathered.origins.explain(error))?;
        let options = PlanOptions { card: self.card(product, gathered.card.as_ref())?, ..self.plan.clone() };

        let contents =
            gathered.media.iter().chain(&self.option_files).map(|file| fingerprint(file).unwrap_or_default());
        let words = options.card.iter().flat_map(|card| {
            card.lines().map(|line| line.1.to_owned()).into_iter().chain([card.style.to_string()])
        });
        let content = digest(
            [self.typed_options.clone(), song.fingerprint.clone()].into_iter().chain(words).chain(contents),
        );
        // An image that could not be fetched may be back next time.
        let stamp = if gathered.warnings.iter().any(|warning| source::is_left_out(warning)) {
            String::new()
        } else {
            stamp
        };
        if self.has_all_files(product, record) && record.fingerprint == content {
            record.stamp = stamp;
            return Ok(Outcome::Unchanged);
        }

        let mut plan = reel::plan_gathered(gathered, &song.file, &|| song.listen(&options), &options)?;
        (self.finish)(&mut plan)?;
        let file = self.ledger.reel(&product.handle);
        let pictures = self.pictures(&product.handle);
        for file in [&file].into_iter().chain(pictures.iter().map(|(file, _)| file)) {
            if file.symlink_metadata().is_ok() {
                output::check(file, record.owns_file || self.render.overwrite, &plan.protected())?;
            }
        }
        let (bytes, drawn) = self
            .render_files(&mut plan, &pictures, claim, reach)
            .map_err(|error| plan.origins.explain(error))?;
        // If the run is killed between the moves and the record, the next one knows whose files those are.
        *record = Record { owns_file: true, ..Record::default() };
        self.ledger.write(claim, &product.handle, record)?;
        pictures.iter().zip(drawn).try_for_each(|((file, _), content)| claim.publish(file, &content))?;
        fs::rename(claim.scratch.join("reel.mp4"), &file)
            .map_err(|error| Error::unwritable(&file, &error))?;
        downloader.tidy(self.began.max(began - LONGEST_JOB));

        let name = options.card.map(|card| card.product).unwrap_or_default();
        let song = plan.origins.reword(&song.file.to_string_lossy());
        *record = Record {
            status: Status::Made,
            stamp,
            fingerprint: content,
            bytes,
            product: name,
            song,
            warnings: plan.warnings.clone(),
            ..record.clone()
        };
        Ok(Outcome::Made { warnings: plan.warnings })
    }

    /// The options go before the catalogue, and that before the product's page.
    fn card(&self, product: &Product, found: Option<&Card>) -> Result<Option<Card>> {
        let Some(mut card) = self.plan.card.clone() else { return Ok(None) };
        if !self.has_style && !product.style.is_empty() {
            let unknown =
                |_| Error::new(ErrorKind::Input, format!("there is no style called \"{}\"", product.style));
            card.style = product.style.to_lowercase().parse().map_err(unknown)?;
        }
        let Product { name, brand, price, cta, url, .. } = product.clone();
        let host =
            url.parse().ok().map(|url| source::shop_name(&url)).filter(|_| cta.is_empty() && found.is_none());
        let listed = Card::with_lines([brand, name, price, host.unwrap_or(cta)]);
        let card = card.completed(listed.completed(found).as_ref());
        PlanOptions { card: card.clone(), ..PlanOptions::default() }.validate().map(|()| card)
    }

    /// Leaves the reel in the claim's folder, and returns its size and the content of `pictures`.
    fn render_files(
        &self,
        plan: &mut Plan,
        pictures: &[(PathBuf, Draw)],
        claim: &Claim,
        reach: &mut dyn FnMut(f64),
    ) -> Result<(u64, Vec<Vec<u8>>)> {
        let options = RenderOptions { overwrite: true, ..self.render.clone() };
        let rendered =
            render::render(&plan.timeline, claim.scratch.join("reel.mp4"), &options, |progress| {
                reach(progress.done as f64 / progress.total as f64);
                self.interrupt.verdict()
            })?;
        plan.warn(&rendered.warnings);
        let inputs = Inputs::inspect(&mut plan.timeline, Depth::Headers);
        timeline::refuse(&inputs.problems)?;
        let drawn = pictures.iter().map(|(_, draw)| draw(plan, &inputs)).collect::<Result<_>>()?;
        Ok((rendered.bytes, drawn))
    }
}

fn digest(parts: impl Iterator<Item = String>) -> String {
    let mut hasher = blake3::Hasher::new();
    for part in parts {
        hasher.update(&(part.len() as u64).to_le_bytes()).update(part.as_bytes());
    }
    hasher.finalize().to_hex()[..32].into()
}
