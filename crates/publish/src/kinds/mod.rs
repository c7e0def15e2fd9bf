//! The kinds of account: a file each, behind one trait.

mod bundle_social;
mod folder;
mod instagram;
mod meta;
mod telegram;
mod upload_post;
mod whatsapp;
mod youtube;

use beatreel_core::error::Result;
use beatreel_core::wording::suggest;
use store::{Account, Post, Stats};
use timeline::Platform;
use timeline::copy::Network;

use crate::accounts::SignIn;
use crate::link::{Attempt, Fault, Link, Parcel, Reply, Sent};

pub(crate) const KINDS: [&dyn Kind; 7] = [
    &instagram::Instagram,
    &youtube::YouTube,
    &telegram::Telegram,
    &whatsapp::WhatsApp,
    &upload_post::UploadPost,
    &bundle_social::BundleSocial,
    &folder::Folder,
];

/// The networks that the aggregators reach.
const PLATFORM: Setting = Setting {
    name: "platform",
    about: "the network",
    choices: &["tiktok", "x", "linkedin", "instagram", "youtube"],
    usual: Some("tiktok"),
};
/// Any account may have it.
pub(crate) const DAILY: Setting =
    Setting { name: "daily", about: "how many posts a day at most", choices: &[], usual: Some("") };
/// Each network's rules for video, and how many posts it takes a day.
const RULES: [(&str, Option<Platform>, Option<usize>); 7] = [
    ("instagram", Some(Platform::InstagramReel), Some(50)),
    ("youtube", Some(Platform::YoutubeShort), Some(100)),
    ("tiktok", Some(Platform::Tiktok), Some(15)),
    ("x", None, Some(50)),
    ("linkedin", None, Some(150)),
    ("telegram", Some(Platform::Telegram), None),
    ("whatsapp", Some(Platform::Whatsapp), None),
];

pub(crate) struct Facts {
    pub name: &'static str,
    /// The service's origin, and the prefix of its API.
    pub address: (&'static str, &'static str),
    pub settings: &'static [Setting],
    /// What to ask a person for.
    pub secret: Option<&'static str>,
    /// Whether the service can be asked if a post has gone out.
    pub can_be_asked: bool,
}

pub(crate) struct Setting {
    pub name: &'static str,
    pub about: &'static str,
    pub choices: &'static [&'static str],
    /// Without it, the setting must be given.
    pub usual: Option<&'static str>,
}

const fn required(name: &'static str, about: &'static str) -> Setting {
    Setting { name, about, choices: &[], usual: None }
}

pub(crate) trait Kind: Sync {
    fn facts(&self) -> Facts;

    /// Which of `title`, `caption`, `cover`, `first_comment`, `privacy` and `made_for_kids` it can pass on.
    fn takes(&self, account: &Account) -> &'static [&'static str];

    /// Gets whatever else it needs, once the secret has been typed.
    fn sign_in(&self, _: &Link, _: &dyn SignIn) -> Attempt<()> {
        Ok(())
    }

    /// Renews its token if that is due.
    fn renew(&self, _: &Link) -> Attempt<()> {
        Ok(())
    }

    /// Whom the service takes us for.
    fn check(&self, link: &Link) -> Attempt<String>;

    /// Goes on from the steps that have been recorded, so it may be called again after any fault or crash.
    fn send(&self, parcel: &mut Parcel) -> Attempt<Sent>;

    /// Adds what can only follow the post, whose id at the service is `remote`. It is tried once.
    fn follow_up(&self, _: &Parcel, _remote: &str) -> Attempt<()> {
        Ok(())
    }

    /// Nothing, if the service keeps no counts.
    fn stats(&self, _: &Link, _: &Post, _remote: &str) -> Attempt<Option<Stats>> {
        Ok(None)
    }

    /// What a refusal comes to.
    fn fault(&self, link: &Link, reply: &Reply) -> Fault {
        link.fault(reply, &reply.json["message"])
    }
}

pub(crate) fn named(name: &str) -> Result<&'static dyn Kind> {
    let found = KINDS.into_iter().find(|kind| kind.facts().name.eq_ignore_ascii_case(name.trim()));
    found.ok_or_else(|| {
        crate::usage(
            "kind",
            format!(
                "there is no kind called {name:?}; {}",
                suggest(name, &KINDS.map(|kind| kind.facts().name))
            ),
        )
    })
}

pub(crate) fn setting<'a>(kind: &dyn Kind, account: &'a Account, name: &str) -> &'a str {
    let usual =
        kind.facts().settings.iter().find(|setting| setting.name == name).and_then(|setting| setting.usual);
    account.settings.get(name).map(String::as_str).or(usual).unwrap_or_default()
}

/// What the posts of an account are held to.
pub(crate) struct Rules {
    pub takes: &'static [&'static str],
    pub network: Option<&'static Network>,
    pub platform: Option<Platform>,
    pub daily: Option<usize>,
}

impl Rules {
    pub fn of(account: &Account) -> Result<Self> {
        let kind = named(&account.kind)?;
        let name = Some(setting(kind, account, PLATFORM.name))
            .filter(|name| !name.is_empty())
            .unwrap_or(&account.kind);
        let (_, platform, daily) = RULES.into_iter().find(|rules| rules.0 == name).unwrap_or_default();
        Ok(Self {
            takes: kind.takes(account),
            network: Network::named(name),
            platform: if setting(kind, account, "type") == "story" {
                Some(Platform::InstagramStory)
            } else {
                platform
            },
            daily: setting(kind, account, DAILY.name).parse().ok().or(daily),
        })
    }
}

/// What both aggregators can pass on to a network.
fn taken_by_aggregators(platform: &str) -> &'static [&'static str] {
    match platform {
        "youtube" => &["title", "caption", "first_comment", "privacy", "made_for_kids"],
        "tiktok" => &["caption", "privacy"],
        _ => &["caption", "first_comment"],
    }
}

/// From counts that are called `views`, `likes`, `comments` and `shares`.
fn stats_in(counts: &serde_json::Value) -> Option<Stats> {
    let [views, likes, comments, shares] =
        ["views", "likes", "comments", "shares"].map(|name| crate::link::count(&counts[name]));
    counts.is_object().then_some(Stats { views, likes, comments, shares })
}

/// Nothing, or what TikTok calls it. Without one, the video goes to the creator's drafts.
fn tiktok_privacy(post: &Post) -> Option<&'static str> {
    post.content
        .privacy
        .map(|privacy| if privacy == store::Privacy::Public { "PUBLIC_TO_EVERYONE" } else { "SELF_ONLY" })
}

fn youtube_privacy(post: &Post) -> &'static str {
    post.content.privacy.unwrap_or(store::Privacy::Public).into()
}
