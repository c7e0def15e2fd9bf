//! Adding, trying and removing accounts, and fetching the counts of their posts.

use beatreel_core::error::{Error, Result};
use beatreel_core::parallel;
use beatreel_core::wording::suggest;
use jiff::{SignedDuration, Timestamp};
use schemars::JsonSchema;
use serde::Serialize;
use store::{Account, Filter, Post, PostState};

use crate::kinds::{self, DAILY, Facts};
use crate::link::{Attempt, Fault, Link, text};
use crate::sending::REMOTE;
use crate::vault::{Secrets, TYPED, Vault};
use crate::{Desk, refusal, usage};

/// Counts are fetched for posts of up to this age.
pub(crate) const OLDEST: SignedDuration = SignedDuration::from_hours(90 * 24);

/// The person who adds an account.
pub trait SignIn {
    /// Asks for `what`, without showing it.
    fn secret(&self, what: &str) -> Result<String>;
    /// Has them visit `address`.
    fn open(&self, address: &str);
}

/// How asking an account's service has gone.
#[derive(Serialize, JsonSchema)]
pub struct Finding {
    pub account: String,
    pub ok: bool,
    /// What the service said, or what is wrong.
    pub message: String,
}

impl Desk<'_> {
    /// One that is there is changed only to `replace` it, and keeps whatever is not given. An empty kind is not given.
    pub fn add_account(&self, mut account: Account, replace: bool, person: &dyn SignIn) -> Result<Account> {
        let name = &account.name;
        if name.is_empty()
            || name.len() > 64
            || !name.chars().all(|letter| letter.is_alphanumeric() || "-_.@".contains(letter))
        {
            return Err(usage("name", "an account's name has up to 64 letters, digits, dashes and dots"));
        }
        match self.store.account(name).ok() {
            Some(old) if !replace => {
                return Err(refusal(format!("there is an account called {} already", old.name))
                    .with_hint("add -y to change it"));
            }
            Some(old) if !["", old.kind.as_str()].contains(&account.kind.as_str()) => {
                return Err(
                    refusal(format!("{} is of the kind {}", old.name, old.kind)).with_hint("remove it first")
                );
            }
            Some(old) => {
                let settings = old.settings.into_iter().chain(account.settings).collect();
                account = Account { settings, endpoint: account.endpoint.or(old.endpoint), ..old };
            }
            None if account.kind.is_empty() => {
                return Err(usage("kind", format!("add --kind, and {}", suggest("", &crate::kind_names()))));
            }
            None => {}
        }
        let facts = kinds::named(&account.kind)?.facts();
        settle(&mut account, &facts)?;
        if let Some(what) = facts.secret {
            let (link, vault) = (Link::new(*self, &account)?, Vault::of(self, "account", &account.name));
            let secret = person.secret(what)?.trim().to_owned();
            if secret.is_empty() || !secret.chars().all(|letter| letter.is_ascii_graphic() || letter == ' ') {
                return Err(refusal("the secret is empty, or has signs that no secret has")
                    .with_hint("copy it again"));
            }
            let old = link.secrets.replace(Secrets::from([(TYPED.into(), secret)]));
            let signed_in = link.kind.sign_in(&link, person).and_then(|()| link.keep([]));
            if let Err(fault) = signed_in {
                if old.is_empty() {
                    vault.remove()
                } else {
                    vault.write(&old)?
                }
                return self.context.check().and(Err(refusal(link.explain(fault))));
            }
        }
        self.store.save_account(&account).map(|()| account)
    }

    pub fn remove_account(&self, name: &str) -> Result<()> {
        let name = self.store.account(name)?.name;
        self.store.remove_account(&name).map(|()| Vault::of(self, "account", &name).remove())
    }

    /// Those that are `named`, or all.
    fn chosen(&self, named: &[String]) -> Result<Vec<Account>> {
        if named.is_empty() {
            self.store.accounts()
        } else {
            named.iter().map(|name| self.store.account(name)).collect()
        }
    }

    /// What `ask` finds for each account, side by side.
    fn ask_each(
        &self,
        named: &[String],
        ask: impl Fn(&Link) -> Attempt<String> + Sync,
    ) -> Result<Vec<Finding>> {
        let accounts = self.chosen(named)?;
        let finding = |account: &Account| {
            let link = Link::new(*self, account)?;
            let found = link.kind.renew(&link).and_then(|()| ask(&link));
            Ok(Finding {
                account: account.name.clone(),
                ok: found.is_ok(),
                message: found.map_or_else(|fault| link.explain(fault), |said| link.scrubbed(&said)),
            })
        };
        let findings = parallel::map(&accounts, accounts.len(), finding);
        self.context.check().and_then(|()| findings.into_iter().collect())
    }

    pub fn check_accounts(&self, named: &[String]) -> Result<Vec<Finding>> {
        self.ask_each(named, |link| link.kind.check(link))
    }

    /// The posts that are young enough to count.
    pub fn recent_posts(&self, key: i64, account: Option<&str>) -> Result<Vec<Post>> {
        let from = Some(Timestamp::now() - OLDEST);
        self.store.posts(
            key,
            &Filter {
                state: Some(PostState::Posted),
                account: account.map(String::from),
                from,
                ..Filter::default()
            },
        )
    }

    /// For the posts that `key` may see. One that the service has lost does not keep the others from being counted.
    pub fn fetch_stats(&self, key: i64, named: &[String]) -> Result<Vec<Finding>> {
        self.ask_each(named, |link| {
            let (mut counted, mut first_fault) = (0, None);
            for post in self.recent_posts(key, Some(&link.account.name))? {
                let Some(remote) = post.steps.get(REMOTE).and_then(text) else { continue };
                match link.kind.stats(link, &post, &remote) {
                    Ok(stats) => {
                        counted += usize::from(stats.is_some());
                        self.store.change_post(&post.id, |post| {
                            post.stats = stats.or(post.stats);
                            Ok(())
                        })?;
                    }
                    Err(Fault::Lasting(cause)) => {
                        first_fault =
                            first_fault.or(Some(Fault::Lasting(format!("post {}: {cause}", post.id))))
                    }
                    Err(fault) => return Err(fault),
                }
            }
            first_fault
                .map_or(Ok(format!("{} counted", beatreel_core::wording::counted(counted, "post"))), Err)
        })
    }
}

impl Link<'_> {
    pub(crate) fn explain(&self, fault: Fault) -> String {
        match fault {
            Fault::Passing(message, _) | Fault::Lasting(message) => self.scrubbed(&message),
            Fault::Pending(_) => format!("{} is still at work", self.account.kind),
        }
    }
}

/// Holds `account` to the `facts` of its kind.
fn settle(account: &mut Account, facts: &Facts) -> Result<()> {
    let (known, wrong): (Vec<_>, _) = (facts.settings.iter().chain([&DAILY]).collect(), |message: String| {
        Err::<(), Error>(usage("set", message))
    });
    account.kind = facts.name.into();
    for (name, value) in &mut account.settings {
        let Some(setting) = known.iter().find(|setting| setting.name == name) else {
            return wrong(format!(
                "{} has no setting {name:?}; {}",
                facts.name,
                suggest(name, &Vec::from_iter(known.iter().map(|it| it.name)))
            ));
        };
        match name.as_str() {
            "path" => *value = beatreel_core::fence::canonical(&at_home(value)).display().to_string(),
            "daily" if !value.parse().is_ok_and(|count: u32| count > 0) => {
                return wrong("daily is a whole number, 1 or more".into());
            }
            // These go into addresses.
            "user" | "phone" | "team" if value.contains(['/', '?', '#']) => {
                return wrong(format!("{name} is {}", setting.about));
            }
            _ if setting.choices.is_empty() => {}
            _ if setting.choices.contains(&value.to_lowercase().as_str()) => value.make_ascii_lowercase(),
            _ => return wrong(format!("{name} cannot be {value:?}; {}", suggest(value, setting.choices))),
        }
    }
    if let Some(missing) =
        known.iter().find(|setting| setting.usual.is_none() && !account.settings.contains_key(setting.name))
    {
        return wrong(format!("{} needs --set {}=…, {}", facts.name, missing.name, missing.about));
    }
    account.endpoint.iter().try_for_each(|endpoint| check_link("endpoint", endpoint))
}

/// A shell leaves the tilde in `--set path=~/posts` alone.
fn at_home(path: &str) -> std::path::PathBuf {
    path.strip_prefix("~/").zip(std::env::home_dir()).map_or(path.into(), |(rest, home)| home.join(rest))
}

pub(crate) fn check_link(field: &str, link: &str) -> Result<()> {
    let is_fit = url::Url::parse(link)
        .is_ok_and(|url| ["http", "https"].contains(&url.scheme()) && url.password().is_none());
    if is_fit {
        Ok(())
    } else {
        Err(usage(field, format!("the {field} must be an http or https link, with no password in it")))
    }
}
