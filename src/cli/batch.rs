//! `beatreel batch`

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Instant, SystemTime};

use beatreel_core::error::{Error, ErrorKind, Result};
use beatreel_core::wording::counted;
use clap::parser::ValueSource;
use indicatif::ProgressBar;
use serde_json::json;

use super::console::Console;
use super::dry_run;
use super::options::{EncodingArgs, PlanArgs};
use super::values::{currency, shard};
use crate::batch::{Batch, Ledger, Outcome, REPORT, Shard, Songs, Watcher};
use crate::interrupt::Interrupt;
use crate::source::SongName;
use crate::source::catalogue::{self, Product};
use crate::{RenderOptions, Seconds};

/// These options say what to make, or how to go about it, and not what a reel is like.
const NOT_OF_THE_REEL: &str = "catalogue output overwrite audio song currency dry_run jobs shard sheet json quiet verbose \
    refresh offline cookies_from_browser logo watermark beats captions voice";
/// The steps of the progress bar for one product.
const STEPS: f64 = 1000.0;

#[derive(clap::Args)]
#[group(id = "batch")]
pub(super) struct Args {
    /// A Shopify or WooCommerce export, a plain CSV, a list of links, or a folder of folders
    catalogue: PathBuf,
    /// The folder for the reels and the report
    #[arg(short, long, value_name = "FOLDER", default_value = "reels")]
    output: PathBuf,
    /// Also replace files in it that are not from an earlier run
    #[arg(short = 'y', long)]
    overwrite: bool,
    /// The currency of bare prices, as a code or a sign: EUR, £
    #[arg(long, value_parser = currency)]
    currency: Option<String>,
    /// List the products, and make nothing
    #[arg(long)]
    dry_run: bool,
    /// How many reels to make at a time [default: enough to fill the cores]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    jobs: Option<u16>,
    /// Make only part I of N, counted from 0
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<Shard>,
    /// Also draw a contact sheet of each reel, in sheets/
    #[arg(long)]
    sheet: bool,
    /// Save each reel's best frame at full size, in covers/
    #[arg(long)]
    cover: bool,
    #[command(flatten)]
    plan: PlanArgs,
    #[command(flatten)]
    encoding: EncodingArgs,
}

pub(super) fn run(
    args: Args,
    given: &clap::ArgMatches,
    console: &Console,
    interrupt: &Interrupt,
) -> Result<ExitCode> {
    let (began, options) = (Instant::now(), args.plan.options()?);
    let (currency, song) =
        (args.currency.as_deref().unwrap_or_default(), args.plan.song().and_then(SongName::name));
    let catalogue = catalogue::read(&args.catalogue, currency, &args.output, song)?;
    console.note(&Vec::from_iter(
        (catalogue.unlisted > 0).then(|| {
            format!("passed over {}, as drafts or archived", counted(catalogue.unlisted, "product"))
        }),
    ));
    console.warn(&catalogue.warnings);
    let products: Vec<&Product> = catalogue
        .products
        .iter()
        .filter(|product| args.shard.is_none_or(|shard| shard.holds(product)))
        .collect();
    if args.dry_run {
        return dry_run::list(&products, options.card.as_ref(), song, console);
    } else if args.plan.song().is_none() && catalogue.products.iter().all(|product| product.audio.is_none()) {
        return Err(Error::new(ErrorKind::Usage, "the reels need music")
            .with_hint("add -a with a song or a folder of songs"));
    }
    let (songs, ledger) = (Songs::new(args.plan.song())?, Ledger::open(&args.output)?);
    ledger.check_report(args.overwrite)?;
    let batch = Batch {
        ledger: &ledger,
        songs,
        plan: options,
        render: RenderOptions { overwrite: args.overwrite, ..args.encoding.options() },
        typed_options: typed_options(given),
        option_files: args.plan.option_files(),
        has_style: given.value_source("style") == Some(ValueSource::CommandLine),
        draws_sheets: args.sheet,
        draws_full_covers: args.cover,
        finish: &args.plan.finisher()?,
        interrupt,
        began: SystemTime::now(),
    };
    // One reel keeps about three cores busy, but not from start to end.
    let jobs =
        args.jobs.map_or(std::thread::available_parallelism().map_or(1, usize::from) / 3 + 2, usize::from);
    let watcher = Progress { bar: console.batch_bar(), console };
    let outcomes = interrupt.deferred(|| {
        let outcomes = batch.run(&products, jobs, &watcher);
        watcher.bar.finish_and_clear();
        ledger.write_report(&catalogue.products).map(|()| outcomes)
    })?;
    interrupt.check()?;
    summarise(&outcomes, &args, Seconds(began.elapsed().as_secs_f64()).rounded(), console)
}

/// In an order of their own, so that typing them in another changes nothing.
fn typed_options(given: &clap::ArgMatches) -> String {
    let is_typed = |id: &&str| {
        given.value_source(id) == Some(ValueSource::CommandLine)
            && !id.starts_with(char::is_uppercase)
            && *id != "batch"
    };
    let ids = given
        .ids()
        .map(clap::Id::as_str)
        .filter(is_typed)
        .filter(|id| !NOT_OF_THE_REEL.split_whitespace().any(|other| other == *id));
    let mut typed: Vec<String> = ids
        .map(|id| format!("{id}={:?}", given.get_raw(id).into_iter().flatten().collect::<Vec<_>>()))
        .collect();
    // Files count by their content, but which option names each must count too.
    typed.extend(
        ["logo", "watermark", "beats", "captions", "voice"]
            .into_iter()
            .filter(|id| given.contains_id(id))
            .map(String::from),
    );
    typed.sort();
    typed.join(" ")
}

struct Progress<'a> {
    bar: ProgressBar,
    console: &'a Console,
}

impl Watcher for Progress<'_> {
    fn begin(&self, products: usize) {
        self.bar.set_length(products as u64 * STEPS as u64);
        self.bar.set_message(counted(products, "reel"));
    }

    fn advance(&self, share: f64) {
        self.bar.inc((share * STEPS).round() as u64);
    }

    fn end(&self, Product { handle, .. }: &Product, outcome: &Outcome) {
        self.bar.suspend(|| match outcome {
            Outcome::Made { warnings } => {
                self.console
                    .warn(&warnings.iter().map(|warning| format!("{handle}: {warning}")).collect::<Vec<_>>());
                self.console.explain([format!("made {handle}.mp4")]);
            }
            Outcome::Failed(error) => self.console.error(&error.clone().within(handle)),
            Outcome::Unchanged | Outcome::Left => {}
        });
    }
}

fn summarise(outcomes: &[Outcome], args: &Args, elapsed: Seconds, console: &Console) -> Result<ExitCode> {
    let count = |is_kind: fn(&Outcome) -> bool| outcomes.iter().filter(|outcome| is_kind(outcome)).count();
    let (made, unchanged) =
        (count(|it| matches!(it, Outcome::Made { .. })), count(|it| matches!(it, Outcome::Unchanged)));
    let (failed, left) =
        (count(|it| matches!(it, Outcome::Failed(_))), count(|it| matches!(it, Outcome::Left)));
    let elsewhere = if left > 0 { format!(", {left} left to another run") } else { String::new() };
    let report = args.output.join(REPORT).display().to_string();
    console.summary(
        &json!({ "made": made, "unchanged": unchanged, "failed": failed, "left": left, "report": report, "elapsed": elapsed }),
        &[
            format!("reels   {made} made, {unchanged} up to date, {failed} failed{elsewhere}"),
            format!("review  {}", args.output.join("index.html").display()),
            format!("took    {:.1} s", elapsed.0),
        ],
    )?;
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
