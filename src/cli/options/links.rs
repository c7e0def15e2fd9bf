//! The options for links.

use crate::{LinkOptions, Network};

#[derive(clap::Args)]
#[command(next_help_heading = "Links")]
pub(super) struct LinkArgs {
    /// Use all of a page's images: also logos, size charts and copies
    #[arg(long)]
    keep_all: bool,
    #[command(flatten)]
    downloads: DownloadArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Links")]
pub(in crate::cli) struct DownloadArgs {
    /// Download again, whatever is in the cache
    #[arg(long)]
    refresh: bool,
    /// Use only what is in the cache
    #[arg(long, conflicts_with = "refresh")]
    offline: bool,
    /// Let yt-dlp sign in with a browser's cookies: firefox, chrome
    #[arg(long, value_name = "BROWSER")]
    cookies_from_browser: Option<String>,
}

impl DownloadArgs {
    pub fn options(&self) -> LinkOptions {
        let network = match (self.refresh, self.offline) {
            (true, _) => Network::Refresh,
            (_, true) => Network::Offline,
            _ => Network::AsNeeded,
        };
        LinkOptions { network, cookies_from_browser: self.cookies_from_browser.clone(), keep_all: false }
    }
}

impl LinkArgs {
    pub fn options(&self) -> LinkOptions {
        LinkOptions { keep_all: self.keep_all, ..self.downloads.options() }
    }
}
