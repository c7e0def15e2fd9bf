//! Requests as JSON.

use std::ffi::OsString;

use beatreel_core::error::Result;
use beatreel_core::wording::{brief, suggest};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

use super::{Kind, Request, Spec, fields, invalid, usage};

impl Request {
    /// Reads a request, and holds it to the rules of its options. It does not open the files.
    pub fn from_json(json: &str) -> Result<Self> {
        let value = serde_json::from_str(&timeline::unfenced(json));
        Self::from_value(&value.map_err(|error| usage(format!("not valid JSON: {error}")))?)
    }

    #[doc(hidden)]
    pub fn from_value(value: &Value) -> Result<Self> {
        let not_an_object = || usage(format!("a request is an object in {{ }}, not {}", brief(value)));
        let object = value.as_object().ok_or_else(not_an_object)?;
        let request = Self::named(object.get("command")).map_err(|error| error.about("command"))?;
        let mut known: Vec<&str> = request.specs().iter().map(|spec| spec.name).collect();
        known.extend(["command", "$schema"]);
        if let Some(name) = object.keys().find(|name| !known.contains(&name.as_str())) {
            let nearest = suggest(name.trim_start_matches('-'), &known);
            return Err(
                usage(format!("unknown field {}; {nearest}", brief(&name.as_str().into()))).about(name)
            );
        }
        let request = request.with_typed(|spec| typed(spec, &value[spec.name]))?;
        request.validate().map(|()| request)
    }

    fn named(name: Option<&Value>) -> Result<Self> {
        let names: Vec<&str> = Self::all().iter().map(|request| request.command().name).collect();
        let name = name.ok_or_else(|| usage(format!("\"command\" is missing; {}", suggest("", &names))))?;
        let text = name.as_str().unwrap_or_default().trim();
        let found = Self::all().into_iter().find(|request| request.command().name.eq_ignore_ascii_case(text));
        found.ok_or_else(|| usage(format!("unknown command {}; {}", brief(name), suggest(text, &names))))
    }
}

/// What one would type for `value`.
pub(super) fn typed(spec: &Spec, value: &Value) -> Result<Vec<OsString>> {
    let one = |value: &Value| {
        let fits = !value.is_boolean() || spec.kind == Kind::Flag;
        let rule = match spec.kind {
            Kind::Flag => "write true or false",
            Kind::Integer | Kind::Number => "write a number, or text in quotes",
            Kind::Text | Kind::Path => "write text in quotes",
        };
        as_typed(value).filter(|_| fits).map(OsString::from).ok_or_else(|| invalid(spec.name, value, rule))
    };
    match value {
        Value::Null => Ok(Vec::new()),
        Value::Array(values) if spec.is_list => values.iter().map(one).collect(),
        Value::String(list) if spec.takes_commas() => Ok(list.split(',').map(Into::into).collect()),
        value => one(value).map(|value| vec![value]),
    }
}

/// A number, a boolean or text, as one would type it.
pub(crate) fn as_typed(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(number) if number.is_f64() => number.as_f64().map(|number| number.to_string()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        _ => None,
    }
}

/// Only the options that are given are written.
impl Serialize for Request {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = Map::from_iter([("command".into(), self.command().name.into())]);
        for (spec, mut values) in fields(self).into_iter().filter(|(_, values)| !values.is_empty()) {
            object.insert(spec.name.into(), if spec.is_list { values.into() } else { values.remove(0) });
        }
        object.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Request {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_value(&Value::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}
