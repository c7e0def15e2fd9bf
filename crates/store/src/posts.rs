//! Posts: one for each video and account.

use beatreel_core::error::Result;
use jiff::Timestamp;
use rusqlite::{Connection, Row, params};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use strum::{EnumString, IntoStaticStr, VariantNames};

use crate::{Scope, Sql, Store, all, events, maybe_time, named, now, one, parsed, time, webhooks};

#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Serialize,
    Deserialize,
    JsonSchema,
    EnumString,
    IntoStaticStr,
    VariantNames
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum PostState {
    #[default]
    Draft,
    Scheduled,
    Processing,
    Retrying,
    Review,
    Posted,
    Error,
    Deleted,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema, IntoStaticStr, VariantNames)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Privacy {
    Public,
    Unlisted,
    Private,
}

/// One video on its way to one account.
#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
pub struct Post {
    pub id: String,
    pub account: String,
    pub state: PostState,
    /// When it is to go out. A draft without a time goes once it is approved.
    #[schemars(with = "Option<String>")]
    pub at: Option<Timestamp>,
    pub url: Option<String>,
    /// What has gone wrong, and what to do.
    pub error: Option<String>,
    #[serde(flatten)]
    pub content: Content,
    /// When it is next worked on.
    #[schemars(with = "Option<String>")]
    pub due: Option<Timestamp>,
    /// How many attempts have failed.
    pub attempts: u32,
    #[schemars(with = "Option<String>")]
    pub posted_at: Option<Timestamp>,
    pub stats: Option<Stats>,
    /// Who made it.
    #[serde(skip)]
    pub key: i64,
    /// A name for the bytes of its video.
    pub hash: String,
    #[serde(skip)]
    pub steps: Map<String, Value>,
    #[serde(skip)]
    pub was_approved: bool,
}

/// What is posted, and what is known of it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Content {
    /// Where the video came from. The post has a copy of its own.
    pub file: String,
    pub title: String,
    pub caption: String,
    pub first_comment: Option<String>,
    pub privacy: Option<Privacy>,
    pub made_for_kids: bool,
    /// Likewise.
    pub cover: Option<String>,
    pub width: u32,
    pub height: u32,
    /// In seconds.
    pub duration: f64,
    pub hook: Option<String>,
    pub style: Option<String>,
    /// These three are a short's.
    pub kind: Option<String>,
    pub score: Option<f64>,
    pub reason: Option<String>,
}

/// As last fetched. What a service does not tell is null.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Stats {
    pub views: Option<u64>,
    pub likes: Option<u64>,
    pub comments: Option<u64>,
    pub shares: Option<u64>,
}

/// Which posts to list.
#[derive(Clone, Default, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Filter {
    pub state: Option<PostState>,
    pub account: Option<String>,
    /// Only those that went out, or are to, from this time on.
    #[schemars(with = "Option<String>")]
    pub from: Option<Timestamp>,
    /// And before this one.
    #[schemars(with = "Option<String>")]
    pub until: Option<Timestamp>,
    /// The `next` of the page before.
    pub after: Option<String>,
    pub limit: Option<u32>,
}

fn select(sql: &Connection, condition: &str, values: impl rusqlite::Params) -> Sql<Vec<Post>> {
    all(sql, &format!("SELECT * FROM posts WHERE {condition}"), values, read)
}

fn read(row: &Row) -> Sql<Post> {
    Ok(Post {
        id: row.get("id")?,
        account: row.get("account")?,
        state: named(row, "state")?,
        at: maybe_time(row, "at")?,
        url: row.get("url")?,
        error: row.get("error")?,
        content: parsed(row, "content")?,
        due: maybe_time(row, "due")?,
        attempts: row.get("attempts")?,
        posted_at: maybe_time(row, "posted_at")?,
        stats: parsed(row, "stats")?,
        key: row.get("key")?,
        hash: row.get("hash")?,
        steps: parsed(row, "steps")?,
        was_approved: row.get("was_approved")?,
    })
}

/// Writes `post`, and tells of what has changed since it was `before`.
fn save(sql: &Connection, post: &Post, before: Option<&Post>) -> Sql<()> {
    const COLUMNS: &str =
        "state, hash, content, at, due, attempts, steps, url, error, stats, was_approved, posted_at";
    const VALUES: &str = "?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13, ?14, ?15";
    let query = format!(
        "INSERT INTO posts (id, key, account, {COLUMNS}) VALUES (?1, ?2, ?3, {VALUES}) ON CONFLICT DO UPDATE SET ({COLUMNS}) = ({VALUES})"
    );
    let Post {
        id, key, account, state, hash, content, attempts, steps, url, error, stats, was_approved, ..
    } = post;
    let [at, due, posted_at] =
        [post.at, post.due, post.posted_at].map(|time| time.map(Timestamp::as_millisecond));
    let (name, stats) = (<&str>::from(state), stats.map(|stats| json!(stats)));
    sql.prepare_cached(&query)?.execute(params![
        id,
        key,
        account,
        name,
        hash,
        json!(content),
        at,
        due,
        attempts,
        json!(steps),
        url,
        error,
        stats,
        was_approved,
        posted_at
    ])?;
    match state {
        _ if before.is_some_and(|before| before.state == *state) => {}
        PostState::Posted => webhooks::enqueue(sql, "post.published", &json!(post))?,
        PostState::Error | PostState::Review => webhooks::enqueue(sql, "post.failed", &json!(post))?,
        _ => {}
    }
    let is_news =
        before.is_none_or(|before| (before.state, before.at, &before.content) != (*state, post.at, content));
    let data =
        json!({ "id": id, "account": account, "state": name, "at": post.at, "url": url, "error": error });
    if is_news {
        events::add(sql, &Scope { workspace: String::new(), key: *key }, "post", &data, None)
    } else {
        Ok(())
    }
}

/// Another post of the same video to the same account, which has gone out or still may.
fn twin(sql: &Connection, post: &Post) -> Sql<Option<Post>> {
    let condition =
        "hash = ? AND account = ? AND id != ? AND (state != 'deleted' OR steps ->> 'in_doubt') LIMIT 1";
    Ok(select(sql, condition, [&post.hash, &post.account, &post.id])?.pop())
}

impl Store {
    /// All or none. Unless they may go `again`, none if one has a twin: that is then returned.
    pub fn add_posts(&self, posts: &[Post], again: bool) -> Result<Option<Post>> {
        self.write(|sql| {
            let twins = posts.iter().filter(|_| !again).filter_map(|post| twin(sql, post).transpose());
            twins
                .map(|twin| twin.map(Some))
                .next()
                .unwrap_or_else(|| posts.iter().try_for_each(|post| save(sql, post, None)).map(|()| None))
        })
    }

    pub fn twin(&self, post: &Post) -> Result<Option<Post>> {
        self.read(|sql| twin(sql, post))
    }

    pub fn post(&self, id: &str) -> Result<Option<Post>> {
        Ok(self.read(|sql| select(sql, "id = ?", [id]))?.pop())
    }

    /// Lets `change` see the post as it is, and stores what it makes of it, with nobody in between.
    pub fn change_post(&self, id: &str, change: impl FnOnce(&mut Post) -> Result<()>) -> Result<Post> {
        self.write(|sql| {
            let before = select(sql, "id = ?", [id])?.pop().ok_or(rusqlite::Error::QueryReturnedNoRows)?;
            let mut post = before.clone();
            match change(&mut post) {
                Ok(()) if post == before => Ok(Ok(post)),
                Ok(()) => save(sql, &post, Some(&before)).map(|()| Ok(post)),
                Err(error) => Ok(Err(error)),
            }
        })?
    }

    /// The newest first. The owner, whose `key` is 0, sees all.
    pub fn posts(
        &self,
        key: i64,
        Filter { state, account, from, until, after, limit }: &Filter,
    ) -> Result<Vec<Post>> {
        let is_timed = from.or(*until).is_some();
        let condition = format!(
            "?1 IN (0, key) AND {} AND (?3 IS NULL OR account = ?3) AND {} \
             AND number < iif(?6 IS NULL, 1 << 62, (SELECT number FROM posts WHERE id = ?6)) ORDER BY {}number DESC LIMIT ?7",
            if state.is_some() { "state = ?2" } else { "?2 IS NULL" },
            if is_timed {
                "coalesce(posted_at, at) >= ?4 AND coalesce(posted_at, at) < ?5"
            } else {
                "?4 < ?5"
            },
            // A sum is in no index, so that of times is used.
            if is_timed { "+" } else { "" },
        );
        let [from, until] =
            [from.unwrap_or(Timestamp::MIN), until.unwrap_or(Timestamp::MAX)].map(Timestamp::as_millisecond);
        self.read(|sql| {
            select(
                sql,
                &condition,
                params![
                    key,
                    state.map(<&str>::from),
                    account,
                    from,
                    until,
                    after,
                    limit.map_or(-1, i64::from)
                ],
            )
        })
    }

    /// The accounts that have something due.
    pub fn due_accounts(&self) -> Result<Vec<String>> {
        self.read(|sql| {
            all(
                sql,
                "SELECT DISTINCT account FROM posts INDEXED BY posts_due WHERE due <= ?",
                [now()],
                |row| row.get(0),
            )
        })
    }

    /// The one that has been due for longest.
    pub fn due_post(&self, account: &str) -> Result<Option<String>> {
        let query = "SELECT (SELECT id FROM posts INDEXED BY posts_due WHERE due <= ? AND account = ? ORDER BY due, number LIMIT 1)";
        self.read(|sql| one(sql, query, params![now(), account]))
    }

    /// When the posts of `account` have gone out or are to, `from` then on and in order; or `only_posted` ones.
    pub fn post_times(&self, account: &str, from: Timestamp, only_posted: bool) -> Result<Vec<Timestamp>> {
        let query = "SELECT coalesce(posted_at, at) FROM posts WHERE coalesce(posted_at, at) >= ? AND account = ? \
            AND iif(?, posted_at IS NOT NULL, state NOT IN ('deleted', 'error')) ORDER BY 1";
        self.read(|sql| {
            all(sql, query, params![from.as_millisecond(), account, only_posted], |row| row.get(0).map(time))
        })
    }
}
