//! Options of the commands that are no requests to the engine.

use clap::{Arg, ArgAction, ArgMatches};

pub(super) fn option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help)
}

pub(super) fn flag(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).help(help).action(ArgAction::SetTrue)
}

pub(super) fn argument(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).value_name(name.to_uppercase()).help(help).required(true)
}

pub(super) fn value<T: Clone + Send + Sync + 'static>(given: &ArgMatches, name: &str) -> T {
    given.get_one::<T>(name).expect("it is required, or has a default").clone()
}

pub(super) fn text(given: &ArgMatches, name: &str) -> Option<String> {
    given.get_one(name).cloned()
}

pub(super) fn texts(given: &ArgMatches, name: &str) -> Vec<String> {
    given.get_many(name).into_iter().flatten().cloned().collect()
}

/// A variable of the environment, unless it is empty.
pub(super) fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().map(|text| text.trim().to_owned()).filter(|text| !text.is_empty())
}
