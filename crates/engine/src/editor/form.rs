//! The shape that an answer must have: as a schema for the service, and as a check of our own, since not
//! every service obeys one.

use std::ops::RangeInclusive;

use serde_json::{Map, Value, json};

pub(super) enum Form {
    /// Of up to so many characters. llama.cpp refuses a limit of 2000 or more.
    Text(usize),
    Integer(RangeInclusive<usize>),
    Choice(&'static [&'static str]),
    List(Box<Self>, RangeInclusive<usize>),
    Object(Vec<(&'static str, Self)>),
}

impl Form {
    pub fn list(self, lengths: RangeInclusive<usize>) -> Self {
        Self::List(Box::new(self), lengths)
    }

    /// As OpenAI's strict mode wants it: every field is required, and no other allowed.
    pub fn schema(&self) -> Value {
        match self {
            Self::Text(most) => json!({ "type": "string", "minLength": 1, "maxLength": most }),
            Self::Integer(range) => {
                json!({ "type": "integer", "minimum": range.start(), "maximum": range.end() })
            }
            Self::Choice(names) => json!({ "type": "string", "enum": names }),
            Self::List(item, lengths) => {
                json!({ "type": "array", "items": item.schema(), "minItems": lengths.start(), "maxItems": lengths.end() })
            }
            Self::Object(fields) => json!({
                "type": "object",
                "properties": Map::from_iter(fields.iter().map(|(name, form)| (name.to_string(), form.schema()))),
                "required": Vec::from_iter(fields.iter().map(|field| field.0)),
                "additionalProperties": false,
            }),
        }
    }

    /// What is wrong with `value`, which lies at `place`.
    pub fn check(&self, value: &Value, place: &str) -> Result<(), String> {
        let must_be =
            |fits: bool, what: String| if fits { Ok(()) } else { Err(format!("{place} must be {what}")) };
        let between = |range: &RangeInclusive<usize>| format!("{} to {}", range.start(), range.end());
        match self {
            Self::Text(most) => {
                let length = value.as_str().map_or(0, |text| text.trim().chars().count());
                must_be((1..=*most).contains(&length), format!("a text of 1 to {most} characters"))
            }
            Self::Integer(range) => must_be(
                value.as_u64().is_some_and(|number| range.contains(&(number as usize))),
                format!("a whole number from {}", between(range)),
            ),
            Self::Choice(names) => must_be(
                value.as_str().is_some_and(|name| names.contains(&name)),
                format!("one of {}", names.join(", ")),
            ),
            Self::List(form, lengths) => {
                let items = value.as_array().filter(|items| lengths.contains(&items.len()));
                must_be(items.is_some(), format!("a list of {}", between(lengths)))?;
                let mut items = items.into_iter().flatten().enumerate();
                items.try_for_each(|(at, item)| form.check(item, &format!("{place}[{at}]")))
            }
            Self::Object(fields) => {
                must_be(value.is_object(), "an object".into())?;
                fields
                    .iter()
                    .try_for_each(|(name, form)| form.check(&value[name], &format!("{place}.{name}")))
            }
        }
    }
}
