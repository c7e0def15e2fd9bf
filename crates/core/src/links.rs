//! What a user chooses about links.

/// When the network is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Network {
    /// For what is not in the cache, and for pages that are more than a day old.
    #[default]
    AsNeeded,
    /// For everything, whatever the cache holds.
    Refresh,
    /// Never.
    Offline,
}

/// How links are followed.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LinkOptions {
    /// When the network is used.
    pub network: Network,
    /// Whether a page's logos, charts and copies are used too.
    pub keep_all: bool,
    /// The browser whose cookies yt-dlp may use.
    pub cookies_from_browser: Option<String>,
}
