//! A language model behind an OpenAI-compatible service.

use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use beatreel_core::context::Context;
use beatreel_core::error::Result;
use serde_json::{Value, json};

use crate::service::{Role, Service, setting};

const ROLE: Role = Role {
    noun: "language model",
    route: "/chat/completions",
    options: ["--llm-url", "--llm"],
    key: "BEATREEL_LLM_KEY",
};
/// A model on a laptop can take minutes to read a part of a transcript.
const USUAL_SECONDS: u32 = 180;

pub struct Chat {
    service: Service,
    model: String,
}

#[derive(Clone)]
pub struct Message(Value);

pub struct Answer {
    /// What it wrote, or why there is nothing to read.
    pub text: Result<String, &'static str>,
    /// Those that it read, and those that it wrote.
    pub tokens: [u64; 2],
}

impl Message {
    pub fn system(text: &str) -> Self {
        Self(json!({ "role": "system", "content": text }))
    }

    pub fn assistant(text: &str) -> Self {
        Self(json!({ "role": "assistant", "content": text }))
    }

    /// `text`, and then each of the JPEG `pictures` after its label.
    pub fn user(text: &str, pictures: &[(String, Vec<u8>)]) -> Self {
        let words = |text: &str| json!({ "type": "text", "text": text });
        let shown = pictures.iter().flat_map(|(label, jpeg)| {
            let url = format!("data:image/jpeg;base64,{}", BASE64_STANDARD.encode(jpeg));
            [words(label), json!({ "type": "image_url", "image_url": { "url": url } })]
        });
        // Some servers for text alone take no list of parts.
        let content = if pictures.is_empty() {
            text.into()
        } else {
            Value::from_iter([words(text)].into_iter().chain(shown))
        };
        Self(json!({ "role": "user", "content": content }))
    }
}

/// Where `model` is served, going by its name. What could be a local model stays local.
fn usual_address(model: &str) -> &'static str {
    let is_hosted =
        |opening| model.trim_start_matches("models/").starts_with(opening) && !model.contains(':');
    match () {
        () if is_hosted("gemini") => "https://generativelanguage.googleapis.com/v1beta/openai",
        () if is_hosted("gpt-") && !is_hosted("gpt-oss") => "https://api.openai.com/v1",
        () => "http://127.0.0.1:11434/v1",
    }
}

impl Chat {
    pub fn new(model: &str, url: Option<&str>) -> Result<Self> {
        let seconds =
            setting("BEATREEL_LLM_TIMEOUT").and_then(|text| text.parse().ok()).unwrap_or(USUAL_SECONDS);
        let (model, patience) = (model.trim(), Duration::from_secs(seconds.max(1).into()));
        Ok(Self {
            service: Service::new(&ROLE, url.unwrap_or(usual_address(model)), patience)?,
            model: model.into(),
        })
    }

    /// For what is cached of its answers.
    pub fn key(&self, messages: &[Message], schema: &Value) -> String {
        format!("chat {} {}", self.service.base, self.request(messages, schema))
    }

    /// It has no limit on tokens and no temperature, since services differ in which they refuse. The schema
    /// bounds the answer.
    fn request(&self, messages: &[Message], schema: &Value) -> Value {
        json!({
            "model": self.model,
            "messages": messages.iter().map(|message| &message.0).collect::<Vec<_>>(),
            "response_format": { "type": "json_schema", "json_schema": { "name": "answer", "strict": true, "schema": schema } },
        })
    }

    pub fn ask(&self, messages: &[Message], schema: &Value, context: &Context) -> Result<Answer> {
        let request = self.request(messages, schema).to_string();
        let reply = self.service.post(ROLE.route, "application/json", request.as_bytes(), context)?;
        let reply: Value = serde_json::from_str(&self.service.accepted(reply)?).unwrap_or_default();
        let choice = &reply["choices"][0];
        if !choice.is_object() {
            return Err(self.service.failed("has answered with something that is no chat completion"));
        }
        let text = match choice["message"]["content"].as_str().filter(|text| !text.trim().is_empty()) {
            _ if choice["message"]["refusal"].as_str().is_some_and(|why| !why.is_empty()) => {
                Err("it is a refusal")
            }
            _ if choice["finish_reason"] == "length" => Err("it is too long, and was cut off"),
            text => text.map(String::from).ok_or("it is empty"),
        };
        let tokens =
            ["prompt_tokens", "completion_tokens"].map(|kind| reply["usage"][kind].as_u64().unwrap_or(0));
        Ok(Answer { text, tokens })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_makers_own_models_are_looked_for_outside_this_machine() {
        for model in ["llama3.2", "gpt-oss", "gpt-oss:20b", "gemini-local:latest", "gemma3"] {
            assert!(usual_address(model).starts_with("http://127.0.0.1"), "{model}");
        }
        assert!(
            usual_address("gemini-2.5-flash").contains("googleapis")
                && usual_address("gpt-5").contains("openai")
        );
    }
}
