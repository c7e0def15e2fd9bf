//! Which of a file's sound tracks is meant.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Serialize, Serializer};

use crate::error::{Error, ErrorKind};

/// A choice among the sound tracks of a file that has several. It parses from `2` or `all`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AudioTrack {
    /// The track of this number, counted from 1.
    Number(u32),
    /// All of them, mixed.
    All,
}

impl FromStr for AudioTrack {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let number = text.trim().parse().ok().filter(|&number| number > 0).map(Self::Number);
        let track = number.or(text.trim().eq_ignore_ascii_case("all").then_some(Self::All));
        track.ok_or_else(|| Error::new(ErrorKind::Usage, "write the number of a track, from 1, or all"))
    }
}

impl fmt::Display for AudioTrack {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(out),
            Self::All => out.pad("all"),
        }
    }
}

impl Serialize for AudioTrack {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Number(number) => serializer.serialize_u32(*number),
            Self::All => serializer.collect_str(self),
        }
    }
}

impl JsonSchema for AudioTrack {
    fn schema_name() -> Cow<'static, str> {
        "AudioTrack".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "description": "The number of a sound track, from 1, or all of them mixed.",
            "anyOf": [{ "type": "integer", "minimum": 1 }, { "const": "all" }],
        })
    }
}
