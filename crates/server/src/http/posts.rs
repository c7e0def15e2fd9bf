//! `/posts` and `/accounts`

use axum::Json;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::response::Response;
use beatreel_core::error::Result;
use publish::{Author, Drafts, Edit, Finding, Lessons, Publish};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Filter, Post};

use super::{Api, Body, Query, Tail, files};
use crate::problem::{Answer, Problem};
use crate::workspace::{Accounts, Caller, Posts};

type Move = fn(&Author, &[String]) -> Result<Vec<Post>>;

pub(super) fn declare(api: &mut Api) {
    api.add("GET /accounts", "accounts", "List the accounts", async |caller: Caller| {
        caller.accounts().map(Json)
    })
    .gives::<Accounts>(200);
    api.add("POST /posts", "publish", "Make a draft for each video and account", publish)
        .takes::<Publish>()
        .gives::<Drafts>(201)
        .gives::<Drafts>(200);
    api.add("GET /posts", "posts", "List posts, the newest first", async |caller: Caller, Query(filter)| {
        caller.posts(filter).await.map(Json)
    })
    .query::<Filter>()
    .gives::<Posts>(200);
    let read =
        async |caller: Caller, Tail(id)| caller.authoring(move |author| author.post(&id)).await.map(Json);
    api.add("GET /posts/{id}", "post", "Read a post", read).gives::<Post>(200);
    let edit = async |caller: Caller, Tail(id), Body(edit)| {
        caller.authoring(move |author| author.edit(&id, &edit)).await.map(Json)
    };
    api.add("PATCH /posts/{id}", "editPost", "Change a draft or a scheduled post", edit)
        .takes::<Edit>()
        .gives::<Post>(200);
    let moves: [(&str, &str, &str, Move); 3] = [
        ("DELETE /posts/{id}", "cancelPost", "Cancel a post that has not gone out", |author, ids| {
            author.cancel(ids)
        }),
        ("POST /posts/{id}/approve", "approve", "Say yes to a draft", |author, ids| author.approve(ids)),
        (
            "POST /posts/{id}/retry",
            "retry",
            "Send a post again that has failed, or has not gone out",
            |author, ids| author.retry(ids),
        ),
    ];
    for (route, name, summary, act) in moves {
        let handler = async move |caller: Caller, Tail(id)| {
            caller.authoring(move |author| Ok(act(author, &[id])?.remove(0))).await.map(Json)
        };
        api.add(route, name, summary, handler).gives::<Post>(200);
    }
    let approve = async |caller: Caller, Body(Ids { ids })| {
        caller
            .authoring(move |author| author.approve(&ids))
            .await
            .map(|posts| Json(Posts { posts, next: None }))
    };
    api.add("POST /posts/approve", "approveAll", "Say yes to several drafts", approve)
        .takes::<Ids>()
        .gives::<Posts>(200);
    let confirm = async |caller: Caller, Tail(id)| {
        caller.authoring(move |author| author.confirm(&id, None)).await.map(Json)
    };
    api.add("POST /posts/{id}/confirm", "confirm", "Say that a post in review did go out", confirm)
        .gives::<Post>(200);
    api.add("GET /posts/{id}/video", "postVideo", "Read the bytes that are to be sent", video)
        .gives_other(200, Some("video/mp4"));
    let stats = async |caller: Caller| {
        caller
            .authoring(|author| author.desk.fetch_stats(author.key.number, &[]))
            .await
            .map(|accounts| Json(Fetched { accounts }))
    };
    api.add(
        "POST /posts/stats",
        "fetchStats",
        "Fetch the views, likes, comments and shares of recent posts",
        stats,
    )
    .gives::<Fetched>(200);
    api.add(
        "GET /posts/lessons",
        "lessons",
        "Tell what the results show, without changing the findings",
        async |caller| lessons(caller, false).await,
    )
    .gives::<Lessons>(200);
    api.add("POST /posts/lessons", "learn", "The same, and write it into the findings", async |caller| {
        lessons(caller, true).await
    })
    .gives::<Lessons>(200);
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Ids {
    ids: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
struct Fetched {
    accounts: Vec<Finding>,
}

async fn publish(caller: Caller, Body(request): Body<Publish>) -> Answer<(StatusCode, Json<Drafts>)> {
    let status = if request.dry_run { StatusCode::OK } else { StatusCode::CREATED };
    caller.authoring(move |author| author.publish(&request)).await.map(|drafts| (status, Json(drafts)))
}

async fn video(caller: Caller, Tail(id): Tail, request: Request) -> Answer<Response> {
    let file = caller.authoring(move |author| Ok(author.desk.video_of(&author.post(&id)?))).await?;
    if file.exists() {
        files::send(&file, request).await
    } else {
        Err(Problem::new(404, "a post keeps its video only until it has gone out"))
    }
}

async fn lessons(caller: Caller, keep: bool) -> Answer<Json<Lessons>> {
    if !caller.key.is_owner() {
        return Err(Problem::new(403, "what is learnt from all posts is the owner's"));
    }
    let learn = move |Author { desk, .. }: &Author| {
        let lessons = desk.lessons(&[], &publish::zone(None)?)?;
        keep.then(|| desk.keep_lessons(&lessons)).transpose().map(|_| Json(lessons))
    };
    caller.authoring(learn).await
}
