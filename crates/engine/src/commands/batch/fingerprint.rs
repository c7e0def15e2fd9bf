//! Describes the options that shape a reel, so that a record can tell whether they have changed.

use std::collections::BTreeMap;
use std::ffi::OsString;

use serde_json::Value;

use super::Batch;
use crate::request::json::as_typed as typed;
use crate::request::{Kind, Spec, fields};

/// These options say what to make, or how to go about it, and not what a reel is like.
const NOT_OF_THE_REEL: &str = "catalogue output overwrite audio song currency column images_from only limit dry_run jobs shard sheet refresh offline cookies_from_browser";

/// Each option's name, the values that were read for it, and how those were typed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spellings(pub Vec<(&'static str, Vec<Value>, Vec<OsString>)>);

/// Requests that differ only in their spelling are the same request.
impl PartialEq for Spellings {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

fn given(request: &Batch) -> impl Iterator<Item = (Spec, Vec<Value>)> {
    let shapes_the_reel = |spec: &Spec| !NOT_OF_THE_REEL.split(' ').any(|name| name == spec.name);
    fields(request).into_iter().filter(move |(spec, values)| !values.is_empty() && shapes_the_reel(spec))
}

/// The same however a value is spelt. Files count by their content, so only their options are named.
pub(super) fn by_value(request: &Batch) -> String {
    // These two go before a product's own style and a platform's canvas, even with their defaults.
    let counts = |(spec, values): &(Spec, Vec<Value>)| {
        spec.default.as_slice() != values || ["style", "aspect"].contains(&spec.name)
    };
    let described = given(request).filter(counts).map(|(spec, values)| match spec.kind {
        Kind::Path => (spec.name, Vec::new()),
        _ => (spec.name, values),
    });
    serde_json::to_string(&described.collect::<BTreeMap<_, _>>()).expect("it is plain data")
}

/// As in the records of the first release, which hold each value as it was typed.
pub(super) fn as_typed(request: &Batch) -> String {
    let describe = |(spec, values): (Spec, Vec<Value>)| {
        let spelt = request.spellings.0.iter().find(|(name, read, _)| *name == spec.name && *read == values);
        let plain = || values.iter().filter_map(typed).map(OsString::from).collect();
        let texts: Vec<OsString> = spelt.map_or_else(plain, |(.., texts)| texts.clone());
        match (spec.kind, spec.name) {
            (Kind::Path, name) => name.into(),
            (_, "for") => format!("platform={texts:?}"),
            (_, name) => format!("{name}={texts:?}"),
        }
    };
    let mut described: Vec<String> = given(request).map(describe).collect();
    described.sort();
    described.join(" ")
}

pub(super) fn digest(parts: impl Iterator<Item = impl AsRef<str>>) -> String {
    let mut hasher = blake3::Hasher::new();
    for part in parts {
        hasher.update(&(part.as_ref().len() as u64).to_le_bytes()).update(part.as_ref().as_bytes());
    }
    hasher.finalize().to_hex()[..32].into()
}
