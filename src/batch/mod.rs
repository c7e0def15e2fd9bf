//! Makes a reel for every product of a catalogue, and only those that are missing or out of date.

mod job;
mod ledger;
mod memory;
mod page;
mod report;
mod songs;

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use beatreel_core::error::{Error, Result};
use beatreel_core::parallel;

pub(crate) use self::ledger::{Ledger, Status};
pub(crate) use self::report::REPORT;
pub(crate) use self::songs::Songs;
use crate::interrupt::Interrupt;
use crate::plan::{Plan, PlanOptions};
use crate::render::RenderOptions;
use crate::source::catalogue::Product;

/// Part `index` of `count`, from 0.
#[derive(Clone, Copy)]
pub(crate) struct Shard {
    pub index: u64,
    pub count: u64,
}

impl Shard {
    pub fn holds(self, product: &Product) -> bool {
        stable_hash(product.handle.as_bytes()) % self.count == self.index
    }
}

/// The same on every machine and in every release.
fn stable_hash(bytes: &[u8]) -> u64 {
    u64::from_le_bytes(*blake3::hash(bytes).as_bytes().first_chunk().expect("a hash is long enough"))
}

/// What all the products of a run share.
pub(crate) struct Batch<'a> {
    pub ledger: &'a Ledger,
    pub songs: Songs,
    pub plan: PlanOptions,
    pub render: RenderOptions,
    /// The options that shape a reel, as they were typed, and the files that they name.
    pub typed_options: String,
    pub option_files: Vec<PathBuf>,
    /// Whether `--style` was given, and so goes before a product's own.
    pub has_style: bool,
    pub draws_sheets: bool,
    pub draws_full_covers: bool,
    /// Adds what the options ask for beyond planning.
    pub finish: &'a (dyn Fn(&mut Plan) -> Result<()> + Sync),
    pub interrupt: &'a Interrupt,
    pub began: SystemTime,
}

pub(crate) enum Outcome {
    Made {
        warnings: Vec<String>,
    },
    Unchanged,
    Failed(Error),
    /// Another run is making it, or this one was stopped first.
    Left,
}

/// Hears how a run is going, from any thread.
pub(crate) trait Watcher: Sync {
    /// So many products need work.
    fn begin(&self, products: usize);
    /// One of them has come this much further, where the whole of one is 1.
    fn advance(&self, share: f64);
    fn end(&self, product: &Product, outcome: &Outcome);
}

impl Batch<'_> {
    /// The outcome for each of `products`, of which `jobs` are made at a time.
    pub fn run(&self, products: &[&Product], jobs: usize, watcher: &dyn Watcher) -> Vec<Outcome> {
        memory::pool();
        let is_current: Vec<bool> = products.iter().map(|product| self.is_current(product)).collect();
        watcher.begin(is_current.iter().filter(|is_current| !**is_current).count());
        let work: Vec<_> = products.iter().zip(is_current).collect();
        parallel::map(&work, jobs, |&(product, is_current)| match is_current {
            true => Outcome::Unchanged,
            false if self.interrupt.verdict().is_break() => Outcome::Left,
            false => {
                let mut done = 0.0;
                let mut reach = |share: f64| {
                    watcher.advance((share - done).max(0.0));
                    done = share.max(done);
                };
                let outcome = self.make(product, &mut reach);
                memory::release_freed();
                reach(1.0);
                watcher.end(product, &outcome);
                outcome
            }
        })
    }
}

/// The files in a folder, or the file itself.
fn files_of(path: &Path) -> Vec<PathBuf> {
    picture::album::files_in(path).unwrap_or_else(|_| vec![path.into()])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hash_that_shards_and_songs_rest_on_never_changes() {
        // BLAKE3 of nothing starts with af1349b9f5f9a1a6.
        assert_eq!(stable_hash(b""), 0xa6a1_f9f5_b949_13af);
    }
}
