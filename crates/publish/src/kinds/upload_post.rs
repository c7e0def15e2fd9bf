//! Upload-Post, an aggregator. An upload has an id of our choosing, which can be asked after.

use serde_json::Value;
use store::{Account, Post, Stats};

use super::{
    Facts, Kind, PLATFORM, Setting, required, stats_in, taken_by_aggregators, tiktok_privacy, youtube_privacy,
};
use crate::link::{Attempt, Call, Fault, Link, Parcel, Sent, text, web_link};

pub(super) struct UploadPost;

const SETTINGS: [Setting; 2] = [required("user", "the name of the profile"), PLATFORM];
const REQUEST: &str = "request";
const ACCEPTED: &str = "accepted";

fn call(link: &Link, method: &'static str, path: &str) -> Call {
    Call::new(method, link.url(path)).header("authorization", format!("Apikey {}", link.token()))
}

impl Kind for UploadPost {
    fn facts(&self) -> Facts {
        Facts {
            name: "upload-post",
            address: ("https://api.upload-post.com", "/api"),
            settings: &SETTINGS,
            secret: Some("The API key"),
            can_be_asked: true,
        }
    }

    fn takes(&self, account: &Account) -> &'static [&'static str] {
        taken_by_aggregators(super::setting(self, account, PLATFORM.name))
    }

    fn check(&self, link: &Link) -> Attempt<String> {
        let (listed, user) = (link.ask(call(link, "GET", "/uploadposts/users"))?, link.setting("user"));
        match listed["profiles"]
            .as_array()
            .is_some_and(|all| all.iter().all(|profile| profile["username"] != user))
        {
            true => Err(Fault::Lasting(format!("upload-post has no profile called {user}"))),
            false => Ok(user.into()),
        }
    }

    fn send(&self, parcel: &mut Parcel) -> Attempt<Sent> {
        let (link, is_resumed) = (parcel.link, parcel.step(REQUEST).is_some());
        let mut request = parcel.once(REQUEST, |_| Ok(store::random(16)))?;
        let status = |request: &str| {
            link.reply(call(link, "GET", "/uploadposts/status").query(&[("request_id", request)]))
        };
        let known = is_resumed
            .then(|| status(&request))
            .transpose()?
            .filter(|reply| reply.status != 404 || parcel.step(ACCEPTED).is_some());
        let reply = match known {
            Some(reply) => reply,
            None => {
                parcel.clear_doubt()?;
                let upload = upload(parcel, &request)?;
                // It should keep our id, but its own word counts.
                request = text(&parcel.risk_once(upload)?["request_id"]).unwrap_or(request);
                parcel.record(REQUEST, request.as_str()).and_then(|()| parcel.record(ACCEPTED, 1))?;
                status(&request)?
            }
        };
        let found = if reply.status == 404 { Value::Null } else { link.accepted(reply)? };
        let result = &found["results"][0];
        match found["status"].as_str() {
            Some("completed") if result["success"] != false => {
                Ok(Sent { id: Some(request), url: web_link(&result["post_url"]) })
            }
            Some("completed" | "failed") => {
                [REQUEST, ACCEPTED]
                    .into_iter()
                    .try_for_each(|step| parcel.record(step, Value::Null))
                    .and_then(|()| parcel.clear_doubt())?;
                let said = text(&result["error_message"]).unwrap_or("no reason is given".into());
                Err(Fault::Lasting(format!(
                    "{} has refused the post: {said}; mend that, and retry the post",
                    link.setting(PLATFORM.name)
                )))
            }
            _ => Err(Fault::Pending(None)),
        }
    }

    fn stats(&self, link: &Link, _: &Post, remote: &str) -> Attempt<Option<Stats>> {
        let found = link.ask(call(link, "GET", &format!("/uploadposts/post-analytics/{remote}")))?;
        Ok(stats_in(&found["platforms"][link.setting(PLATFORM.name)]["post_metrics"]))
    }
}

fn upload(Parcel { link, post, video, .. }: &Parcel, request: &str) -> Attempt<Call> {
    let (platform, content) = (link.setting(PLATFORM.name), &post.content);
    // But for YouTube, the title is what stands under the video.
    let title =
        if platform == "youtube" || content.caption.is_empty() { &content.title } else { &content.caption };
    let mut fields = vec![
        ("user", link.setting("user")),
        ("platform[]", platform),
        ("title", title),
        ("async_upload", "true"),
        ("request_id", request),
    ];
    fields.extend(content.first_comment.as_deref().map(|comment| ("first_comment", comment)));
    match platform {
        "tiktok" => fields.push(
            tiktok_privacy(post).map_or(("post_mode", "MEDIA_UPLOAD"), |privacy| ("privacy_level", privacy)),
        ),
        "youtube" => fields.extend([
            ("youtube_description", content.caption.as_str()),
            ("privacyStatus", youtube_privacy(post)),
            ("selfDeclaredMadeForKids", if content.made_for_kids { "true" } else { "false" }),
        ]),
        _ => {}
    }
    Ok(call(link, "POST", "/upload")
        .header("idempotency-key", request)
        .multipart(&fields, &[("video", video)])?)
}
