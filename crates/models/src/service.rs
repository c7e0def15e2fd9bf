//! An OpenAI-compatible service: its address and key, and when a request to it is tried again.

use std::fmt::Display;
use std::time::Duration;

use beatreel_core::context::Context;
use beatreel_core::error::{Error, ErrorKind, Result};
use beatreel_core::wording::plain_text;
use serde_json::Value;
use ureq::http::Uri;

use crate::http::{client, in_words};

const ATTEMPTS: u32 = 4;
const LONGEST_WAIT: f64 = 60.0;
const MOST_REPLY_BYTES: u64 = 8 << 20;
/// A key under its maker's name goes only to that maker.
const MAKERS: [(&str, &str); 2] = [
    ("https://api.openai.com/", "OPENAI_API_KEY"),
    ("https://generativelanguage.googleapis.com/", "GEMINI_API_KEY"),
];

/// What a service is to the user.
pub(crate) struct Role {
    pub noun: &'static str,
    pub route: &'static str,
    /// The options for its address and its model, and the variable for its key.
    pub options: [&'static str; 2],
    pub key: &'static str,
}

#[derive(Clone)]
pub(crate) struct Service {
    role: &'static Role,
    /// The address before the route, and any query.
    pub base: String,
    query: String,
    host: String,
    key: Option<String>,
    patience: Duration,
}

pub(crate) struct Reply {
    pub status: u16,
    pub body: String,
    /// In seconds, if the service says when to come back.
    wait: Option<f64>,
}

pub(crate) fn setting(name: &str) -> Option<String> {
    std::env::var(name).ok().map(|text| text.trim().to_owned()).filter(|text| !text.is_empty())
}

impl Service {
    /// It may take as long as `patience` to answer.
    pub fn new(role: &'static Role, url: &str, patience: Duration) -> Result<Self> {
        let url = url.trim();
        let uri = url.parse::<Uri>().ok().filter(|uri| matches!(uri.scheme_str(), Some("http" | "https")));
        let unfit = || {
            Error::new(ErrorKind::Usage, format!("{} is not a link", role.options[0]))
                .with_hint("write one such as https://api.openai.com/v1")
        };
        let host = uri.as_ref().and_then(Uri::host).ok_or_else(unfit)?.to_owned();
        let (path, query) = url.split_at(url.find('?').unwrap_or(url.len()));
        let base = path.trim_end_matches('/').trim_end_matches(role.route).to_owned();
        let maker = MAKERS.iter().find(|(address, _)| base.starts_with(address));
        let key = setting(role.key).or_else(|| setting(maker?.1));
        Ok(Self { role, base, query: query.into(), host, key, patience })
    }

    /// The first reply that is no passing fault, or the last.
    pub fn post(&self, route: &'static str, kind: &str, body: &[u8], context: &Context) -> Result<Reply> {
        let mut attempt = 1;
        loop {
            let (service, kind, body) = (self.clone(), kind.to_owned(), body.to_vec());
            let wait = match context.abandoning(move || service.send(route, &kind, &body))? {
                Ok(Reply { status: 408 | 429 | 500.., body, wait })
                    if attempt < ATTEMPTS && !body.contains("insufficient_quota") =>
                {
                    wait
                }
                Ok(reply) => return Ok(reply),
                Err(ureq::Error::Io(error))
                    if attempt < ATTEMPTS && error.kind() != std::io::ErrorKind::ConnectionRefused =>
                {
                    None
                }
                Err(error) => return Err(self.failed(format!("cannot be reached: {}", in_words(error)))),
            };
            let wait =
                wait.filter(|wait| *wait >= 0.0).unwrap_or(0.25 * f64::from(1 << attempt)).min(LONGEST_WAIT);
            context.abandoning(move || std::thread::sleep(Duration::from_secs_f64(wait)))?;
            attempt += 1;
        }
    }

    fn send(&self, route: &str, kind: &str, body: &[u8]) -> Result<Reply, ureq::Error> {
        // A redirect could send the user's words where they never asked.
        let agent = client(self.patience)
            .timeout_global(Some(2 * self.patience))
            .max_redirects(0)
            .http_status_as_error(false)
            .build()
            .new_agent();
        let mut request = agent.post(format!("{}{route}{}", self.base, self.query));
        if let Some(key) = &self.key {
            request = request.header("authorization", format!("Bearer {key}"));
        }
        let mut reply = request.content_type(kind).send(body)?;
        let wait =
            reply.headers().get("retry-after").and_then(|wait| wait.to_str().ok()?.trim().parse().ok());
        let body =
            reply.body_mut().with_config().limit(MOST_REPLY_BYTES).lossy_utf8(true).read_to_string()?;
        Ok(Reply { status: reply.status().as_u16(), body, wait })
    }

    /// The body of `reply`, unless it is a refusal.
    pub fn accepted(&self, Reply { status, body, .. }: Reply) -> Result<String> {
        if (200..300).contains(&status) {
            return Ok(body);
        }
        let body = self.key.as_ref().map_or(body.clone(), |key| body.replace(key, "…"));
        let json: Value = serde_json::from_str(&body).unwrap_or_default();
        let said = [&json["error"]["message"], &json[0]["error"]["message"], &json["error"], &json["detail"]]
            .into_iter()
            .find_map(Value::as_str);
        let said = said.map(|said| format!(": {}", plain_text(said))).unwrap_or_default();
        let (error, [address, model]) = (self.failed(format!("answers {status}{said}")), self.role.options);
        Err(match status {
            401 | 403 => error.with_hint(format!("put its key in {}", self.role.key)),
            300..=399 | 404 => {
                error.with_hint(format!("check {address}, which often ends in /v1, and {model}"))
            }
            _ => error,
        })
    }

    pub fn failed(&self, cause: impl Display) -> Error {
        Error::new(ErrorKind::Input, format!("the {} at {} {cause}", self.role.noun, self.host))
    }
}
