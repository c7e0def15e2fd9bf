//! Sends what is due. One process at a time has an account, so a post that it finds in `processing` has no other sender.

use std::time::{Duration, Instant};

use beatreel_core::error::Result;
use beatreel_core::parallel;
use jiff::{SignedDuration, Timestamp};
use store::{Post, PostState};

use crate::Desk;
use crate::kinds::Rules;
use crate::link::{Attempt, Fault, IN_DOUBT, Link, Parcel, Sent};
use crate::times::{DAY, GAP};

/// The step that has a post's id at its service.
pub(crate) const REMOTE: &str = "remote";
const FOLLOWED_UP: &str = "followed_up";
const RETRIES: u32 = 3;
const FIRST_WAIT: Duration = Duration::from_secs(180);
/// A service that is at work is asked after a second, then at twice the interval up to this, and so on in later rounds.
const SLOWEST_POLL: Duration = Duration::from_secs(60);
/// A round waits for it this long.
const PATIENCE: Duration = Duration::from_secs(180);
/// Posts that are later than this are spaced out.
const LATE: SignedDuration = SignedDuration::from_hours(1);

impl Desk<'_> {
    /// One round over all accounts, side by side. It leaves out those that another process has, unless it is to `wait`.
    pub fn send_due(&self, accounts: &[String], wait: bool) -> Result<Vec<Post>> {
        let handled = parallel::map(accounts, accounts.len(), |account| self.send_for(account, wait));
        Ok(handled.into_iter().collect::<Result<Vec<_>>>()?.concat())
    }

    /// The posts that it has worked on, as they are now.
    pub fn send_for(&self, account: &str, wait: bool) -> Result<Vec<Post>> {
        let (Some(_lock), mut handled) = (self.hold(&format!("account {account}"), wait)?, Vec::new()) else {
            return Ok(Vec::new());
        };
        while let Some(id) = self.store.due_post(account)? {
            self.context.check()?;
            handled.push(self.handle(&id, account)?);
        }
        Ok(handled)
    }

    fn handle(&self, id: &str, account: &str) -> Result<Post> {
        let account = self.store.account(account);
        let Ok((account, rules)) =
            account.and_then(|account| Rules::of(&account).map(|rules| (account, rules)))
        else {
            return self.store.change_post(id, |post| {
                give_up(post, "its account has been removed");
                Ok(())
            });
        };
        let (now, mut is_ours) = (Timestamp::now(), false);
        let posted = self.store.post_times(&account.name, now - DAY, true)?;
        let post = self.store.change_post(id, |post| {
            is_ours = begin(post, now, &posted, rules.daily);
            Ok(())
        })?;
        if !is_ours {
            return Ok(post);
        }
        let link = Link::new(*self, &account)?;
        let mut parcel =
            Parcel { link: &link, video: self.video_of(&post), cover: self.cover_of(&post), post };
        let sent = self.attempt(&mut parcel);
        // A stop is no fault of the post's. It stays as it is, for the next round.
        sent.as_ref().err().map_or(Ok(()), |_| self.context.check())?;
        let post = self.store.change_post(id, |post| {
            conclude(post, sent, &link);
            Ok(())
        })?;
        if post.state == PostState::Posted {
            self.discard_files(&post);
        }
        Ok(post)
    }

    /// With what has gone wrong after the post was out.
    fn attempt(&self, parcel: &mut Parcel) -> Attempt<(Sent, Option<Fault>)> {
        let (link, began, mut poll) = (parcel.link, Instant::now(), Duration::from_secs(1));
        if parcel.step(REMOTE).is_none() {
            link.kind.renew(link)?;
        }
        let sent = loop {
            match parcel.step(REMOTE) {
                Some(id) => break Sent { id: Some(id), url: parcel.step("url") },
                None if parcel.is_in_doubt() && !link.kind.facts().can_be_asked => {
                    return Err(Fault::Lasting("its sender was stopped".into()));
                }
                None => {}
            }
            match link.kind.send(parcel) {
                Err(Fault::Pending(None)) if began.elapsed() < PATIENCE => self.pause(poll)?,
                sent => break sent?,
            }
            poll = SLOWEST_POLL.min(2 * poll);
        };
        let Some(remote) = &sent.id else { return Ok((sent, None)) };
        parcel.record("url", sent.url.clone()).and_then(|()| parcel.record(REMOTE, remote.as_str()))?;
        let fault = match parcel.step(FOLLOWED_UP) {
            Some(_) => parcel
                .post
                .content
                .first_comment
                .as_ref()
                .map(|_| Fault::Lasting("its sender was stopped".into())),
            None => parcel.record(FOLLOWED_UP, 1).and_then(|()| link.kind.follow_up(parcel, remote)).err(),
        };
        Ok((sent, fault))
    }
}

/// Whether `post` is to be sent `now`, after the others that were `posted` in the last day. If not, it is put off.
fn begin(post: &mut Post, now: Timestamp, posted: &[Timestamp], daily: Option<usize>) -> bool {
    let (Some(due), Some(at)) = (post.due.filter(|&due| due <= now), post.at) else { return false };
    let is_out = post.steps.contains_key(REMOTE);
    // A service may ask for a long wait, which is no neglect; but it may not process for ever.
    let is_overdue =
        now.duration_since(if post.state == PostState::Processing { at } else { due }) > DAY && !is_out;
    let when_free = daily.and_then(|most| Some(posted[posted.len().checked_sub(most)?] + DAY));
    let spaced = posted.last().filter(|_| now.duration_since(at) > LATE).map(|&last| last + GAP);
    match when_free.max(spaced).filter(|&later| later > now && post.steps.is_empty()) {
        _ if is_overdue && post.steps.contains_key(IN_DOUBT) => {
            give_up(post, "it is more than a day overdue")
        }
        _ if is_overdue => {
            (post.state, post.due) = (PostState::Draft, None);
            // What was uploaded has the old words, and a draft may get new ones.
            post.steps.clear();
            post.error = Some("it is more than a day overdue, so it needs a new yes".into());
        }
        Some(later) => post.due = Some(later),
        None => {
            post.state = PostState::Processing;
            return true;
        }
    }
    false
}

fn conclude(post: &mut Post, sent: Attempt<(Sent, Option<Fault>)>, link: &Link) {
    let (now, may_retry) =
        (Timestamp::now(), link.kind.facts().can_be_asked || !post.steps.contains_key(IN_DOUBT));
    let after = |wait: Duration| Some(now + wait.min(7 * DAY.unsigned_abs()));
    match sent {
        Ok((Sent { url, .. }, fault)) => {
            (post.state, post.due, post.posted_at, post.url) = (PostState::Posted, None, Some(now), url);
            post.error = fault
                .map(|fault| format!("its first comment or cover may be missing: {}", link.explain(fault)));
            post.steps.retain(|name, _| name == REMOTE);
        }
        Err(Fault::Pending(Some(wait))) => (post.state, post.due) = (PostState::Retrying, after(wait)),
        Err(Fault::Pending(None)) => post.due = after(SLOWEST_POLL),
        Err(Fault::Passing(cause, asked)) if may_retry && post.attempts < RETRIES => {
            (post.state, post.error) = (PostState::Retrying, Some(link.scrubbed(&cause)));
            post.due = after((FIRST_WAIT * (1 << post.attempts)).max(asked.unwrap_or_default()));
            post.attempts += 1;
        }
        Err(fault) => {
            post.attempts += 1;
            give_up(post, &link.explain(fault));
        }
    }
}

fn give_up(post: &mut Post, cause: &str) {
    let advice = format!("{cause}. It may have gone out: look, and then `posts confirm` or `posts retry` it");
    (post.state, post.error) = if post.steps.contains_key(IN_DOUBT) {
        (PostState::Review, Some(advice))
    } else {
        (PostState::Error, Some(cause.into()))
    };
    post.due = None;
}
