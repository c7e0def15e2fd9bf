//! What a person can do with a post, and from which states.

use std::collections::HashMap;
use std::path::PathBuf;

use beatreel_core::error::Result;
use jiff::Timestamp;
use schemars::JsonSchema;
use serde::Deserialize;
use store::PostState::{self, Deleted, Draft, Error, Posted, Retrying, Review, Scheduled};
use store::{Post, Privacy};

use crate::drafting::title_from;
use crate::kinds::Rules;
use crate::link::IN_DOUBT;
use crate::times::{self, GAP};
use crate::{Author, accounts, refusal};

/// What to change of a draft or a scheduled post.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Edit {
    pub caption: Option<String>,
    pub title: Option<String>,
    /// An empty one removes it.
    pub first_comment: Option<String>,
    pub privacy: Option<Privacy>,
    pub made_for_kids: Option<bool>,
    /// As for `publish`.
    pub at: Option<String>,
    pub zone: Option<String>,
    /// Take this video, as it is now.
    pub file: Option<PathBuf>,
    pub cover: Option<PathBuf>,
}

fn expect(post: &Post, states: &[PostState], deed: &str) -> Result<()> {
    let names = Vec::from_iter(states.iter().map(<&str>::from)).join(", ");
    let wrong = || {
        refusal(format!("post {} cannot be {deed}: its state is {}", post.id, <&str>::from(post.state)))
            .with_hint(format!("that is for: {names}"))
            .about("state")
    };
    if states.contains(&post.state) { Ok(()) } else { Err(wrong()) }
}

fn schedule(post: &mut Post, at: Timestamp) {
    (post.state, post.at, post.due, post.was_approved) = (Scheduled, Some(at), Some(at), true);
    (post.error, post.attempts) = (None, 0);
}

impl Author<'_> {
    /// Has `change` work on each of the posts `ids`, but on none unless all are in one of `states`.
    fn each(
        &self,
        ids: &[String],
        (states, deed): (&[PostState], &str),
        mut change: impl FnMut(&mut Post),
    ) -> Result<Vec<Post>> {
        let posts: Vec<Post> = ids.iter().map(|id| self.post(id)).collect::<Result<_>>()?;
        posts.iter().try_for_each(|post| expect(post, states, deed))?;
        posts
            .iter()
            .map(|post| {
                self.desk
                    .store
                    .change_post(&post.id, |post| expect(post, states, deed).map(|()| change(post)))
            })
            .collect()
    }

    fn may_approve(&self) -> Result<()> {
        if self.key.approve {
            Ok(())
        } else {
            Err(refusal("this needs the right to approve").with_hint("ask the owner to do it").about("key"))
        }
    }

    /// Those whose time has passed go from now on, a few minutes apart.
    pub fn approve(&self, ids: &[String]) -> Result<Vec<Post>> {
        self.may_approve()?;
        let (now, mut next) = (Timestamp::now(), HashMap::new());
        self.each(ids, (&[Draft, Scheduled], "approved"), |post| match post.at {
            _ if post.state == Scheduled => {}
            Some(at) if at < now => {
                schedule(post, *next.entry(post.account.clone()).and_modify(|at| *at += GAP).or_insert(now))
            }
            at => schedule(post, at.unwrap_or(now)),
        })
    }

    pub fn cancel(&self, ids: &[String]) -> Result<Vec<Post>> {
        let cancelled =
            self.each(ids, (&[Draft, Scheduled, Retrying, Review, Error, Deleted], "cancelled"), |post| {
                (post.state, post.due) = (Deleted, None)
            })?;
        cancelled.iter().for_each(|post| self.desk.discard_files(post));
        Ok(cancelled)
    }

    /// Of one in review, the person thereby says that it has not gone out.
    pub fn retry(&self, ids: &[String]) -> Result<Vec<Post>> {
        self.may_approve()?;
        self.each(ids, (&[Retrying, Review, Error], "retried"), |post| {
            if post.state == Review {
                post.steps.remove(IN_DOUBT);
            }
            schedule(post, Timestamp::now());
        })
    }

    /// The person has seen that a post in review did go out, perhaps at `url`.
    pub fn confirm(&self, id: &str, url: Option<&str>) -> Result<Post> {
        self.may_approve().and(url.map_or(Ok(()), |url| accounts::check_link("url", url)))?;
        let confirm = |post: &mut Post| {
            (post.state, post.error, post.url, post.posted_at) =
                (Posted, None, url.map(String::from), post.at)
        };
        Ok(self.each(&[id.into()], (&[Review], "confirmed"), confirm)?.remove(0))
            .inspect(|post| self.desk.discard_files(post))
    }

    /// A change by someone who cannot approve needs a new yes.
    pub fn edit(&self, id: &str, edit: &Edit) -> Result<Post> {
        let (before, editable) = (self.post(id)?, |post: &Post| expect(post, &[Draft, Scheduled], "edited"));
        editable(&before)?;
        let (rules, mut edited) = (Rules::of(&self.desk.store.account(&before.account)?)?, before.clone());
        let (content, takes) = (&mut edited.content, |field| rules.takes.contains(&field));
        edit.caption.iter().for_each(|caption| content.caption = caption.trim().replace("\r\n", "\n"));
        if content.title == title_from(&before.content.caption) && !content.caption.is_empty() {
            content.title = title_from(&content.caption);
        }
        edit.title.iter().for_each(|title| content.title = title.trim().into());
        edit.first_comment.iter().for_each(|it| {
            content.first_comment =
                Some(it.clone()).filter(|it| takes("first_comment") && !it.trim().is_empty())
        });
        content.privacy = edit.privacy.or(content.privacy).filter(|_| takes("privacy"));
        content.made_for_kids = edit.made_for_kids.unwrap_or(content.made_for_kids) && takes("made_for_kids");
        let cover = edit.cover.as_ref().filter(|_| takes("cover"));
        cover.iter().try_for_each(|cover| {
            self.check_cover(cover).map(|()| content.cover = Some(self.name_of(cover)))
        })?;
        let now = Timestamp::now().to_zoned_datetime(times::zone(edit.zone.as_deref())?);
        edited.at = edit.at.as_deref().map(|at| times::moment(at, &now)).transpose()?.or(edited.at);
        self.check_words(&edited, &rules)?;
        if let Some(file) = &edit.file {
            let examined = self.examine(file)?;
            (edited.content.file, edited.hash) = (self.name_of(file), examined.hash.clone());
            let twin = self.desk.store.twin(&edited)?.filter(|_| edited.hash != before.hash);
            twin.map_or(Ok(()), |twin| Err(self.twice(&edited, &twin)))?;
            self.check_video(&mut edited, &rules).and_then(|()| self.keep_video(&examined, &edited))?;
        }
        let stored = self.desk.store.change_post(&before.id, |post| {
            editable(post).and_then(|()| cover.map_or(Ok(()), |_| self.keep_cover(&edited)))?;
            (post.content, post.hash, post.at) = (edited.content.clone(), edited.hash.clone(), edited.at);
            post.state = if self.key.approve { post.state } else { Draft };
            post.due = post.at.filter(|_| post.state == Scheduled);
            Ok(())
        });
        if edited.hash != before.hash {
            let _ = std::fs::remove_file(self.desk.video_of(if stored.is_ok() { &before } else { &edited }));
        }
        stored
    }
}
