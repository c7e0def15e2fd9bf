//! A caller as the author of posts.

use std::path::Path;

use beatreel_core::error::{Error, ErrorKind, Result};
use publish::Author;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::json;
use store::{Account, Filter, Post};
use timeline::Platform;

use super::Caller;
use crate::problem::{Answer, Problem};

const USUAL_PAGE: u32 = 50;
const LARGEST_PAGE: u32 = 1000;

/// A page of posts.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Posts {
    pub posts: Vec<Post>,
    /// If there are more: what to send as `after`.
    pub next: Option<String>,
}

/// Where posts can go. Only the owner is told their settings.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Accounts {
    accounts: Vec<Account>,
}

impl Caller {
    /// Videos are checked in a child, like all that opens one.
    pub async fn authoring<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Author) -> Result<T> + Send + 'static,
    ) -> Answer<T> {
        let run = move |caller: &Self| {
            let check = |file: &Path, platform: Option<Platform>| {
                let checked =
                    caller.glance_now(&json!({ "command": "check", "file": file, "for": platform }));
                checked.map_err(|problem| Error::new(ErrorKind::Input, problem.detail))
            };
            let author = Author {
                desk: caller.workspace.desk(),
                key: &caller.key,
                fence: Some(&caller.fence()?),
                check: &check,
            };
            work(&author).map_err(|error| match error.field() {
                Some("id") => Problem::from(error).with_status(404),
                Some("key") => Problem::from(error).with_status(403),
                Some("state" | "again") => Problem::from(error).with_status(409),
                _ => error.into(),
            })
        };
        self.blocking(run).await
    }

    pub async fn posts(&self, filter: Filter) -> Answer<Posts> {
        let most = filter.limit.unwrap_or(USUAL_PAGE).clamp(1, LARGEST_PAGE);
        let mut posts = self
            .blocking(move |caller| {
                Ok(caller.store().posts(caller.key.number, &Filter { limit: Some(most + 1), ..filter })?)
            })
            .await?;
        let has_more = posts.len() > most as usize;
        posts.truncate(most as usize);
        Ok(Posts { next: posts.last().filter(|_| has_more).map(|post| post.id.clone()), posts })
    }

    pub fn accounts(&self) -> Answer<Accounts> {
        let shown = |account: Account| {
            if self.key.is_owner() {
                account
            } else {
                Account { settings: Default::default(), endpoint: None, ..account }
            }
        };
        Ok(Accounts { accounts: self.store().accounts()?.into_iter().map(shown).collect() })
    }
}
