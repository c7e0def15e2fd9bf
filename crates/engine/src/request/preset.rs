//! Presets: a request's fields in a TOML file, which fill in the options that were not given.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use beatreel_core::error::{Error, ErrorKind, Result};
use beatreel_core::output::folder_of;
use beatreel_core::wording::{brief, suggest};
use serde_json::{Map, Value};

use super::confine::file_in;
use super::declare::Options;
use super::values::names_a_file;
use super::{Narration, Request, Spec, fields, invalid, json};

impl Request {
    /// The same with its preset's values, in the place of the preset's name. Named ones lie in `config`.
    pub(crate) fn with_preset(mut self, config: &Path) -> Result<Self> {
        let mut name = None;
        self.visit(&mut |field| {
            name = name.take().or((field.spec().name == "preset").then(|| field.take()).flatten())
        });
        let Some(Value::String(name)) = name else { return Ok(self) };
        let file = find(&name, &config.join("presets"))?;
        let table = timeline::read_toml(&file)?;
        let blame = |error: Error| Error::new(ErrorKind::Input, error).within(file.display());
        let table = known_fields(table).map_err(blame)?;

        let given: Vec<Spec> = fields(&self)
            .into_iter()
            .filter(|(_, values)| !values.is_empty())
            .map(|(spec, _)| spec)
            .collect();
        let is_overruled = |spec: &Spec| {
            given.iter().any(|other| {
                other.name == spec.name
                    || other.excludes.contains(&spec.name)
                    || spec.excludes.contains(&other.name)
            })
        };
        let mut outcome = Ok(());
        self.visit(&mut |field| {
            let spec = field.spec().clone();
            let Some(value) = table.get(spec.name).filter(|_| !is_overruled(&spec) && outcome.is_ok()) else {
                return;
            };
            outcome = json::typed(&spec, value).and_then(|values| {
                let mut located = values.into_iter().map(|typed| located(&spec, typed, folder_of(&file)));
                located
                    .try_for_each(|typed| field.add(&typed).map_err(|rule| invalid(spec.name, value, &rule)))
            });
        });
        outcome.map_err(blame).and_then(|()| self.validate()).map(|()| self)
    }
}

fn find(name: &str, folder: &Path) -> Result<PathBuf> {
    let stored = folder.join(format!("{}.toml", name.trim()));
    if names_a_file(name) || !stored.exists() && Path::new(name).is_file() {
        return Ok(name.into());
    } else if stored.exists() {
        return Ok(stored);
    }
    let files = folder
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.file_name().to_string_lossy().into_owned());
    let names: BTreeSet<String> =
        files.filter_map(|file| file.strip_suffix(".toml").map(String::from)).collect();
    let hint = match names.is_empty() {
        true => format!("save it as {}, or name a file", stored.display()),
        false => suggest(name, &names.iter().map(String::as_str).collect::<Vec<_>>()),
    };
    Err(Error::new(
        ErrorKind::Input,
        format!("there is no preset called {} in {}", brief(&name.into()), folder.display()),
    )
    .with_hint(hint))
}

/// One preset serves every command, so it may hold the fields of any. They may be spelt as options are.
fn known_fields(table: Map<String, Value>) -> Result<Map<String, Value>> {
    let specs: Vec<Spec> = Request::all().iter().flat_map(Request::specs).collect();
    let known = Vec::from_iter(
        specs.iter().map(|spec| spec.name).filter(|name| *name != "preset").collect::<BTreeSet<_>>(),
    );
    let field = |(name, value): (String, Value)| {
        let spelt = name.trim_start_matches('-').replace('-', "_").to_lowercase();
        match known.contains(&spelt.as_str()) {
            true => Ok((spelt, value)),
            false => {
                let nearest = Some(suggest(&spelt, &known)).filter(|nearest| nearest.ends_with('?'));
                let nearest = nearest.unwrap_or("a preset holds the long options of commands".into());
                Err(Error::new(ErrorKind::Input, format!("unknown field {}; {nearest}", brief(&name.into()))))
            }
        }
    };
    table.into_iter().filter(|(name, _)| name != "command").map(field).collect()
}

/// A file's path starts at the preset's `folder`.
fn located(spec: &Spec, typed: OsString, folder: &Path) -> OsString {
    let text = typed.to_string_lossy();
    if let Some(file) = Narration::file_in(&text).filter(|_| spec.name == "say") {
        return format!("@{}", folder.join(file).display()).into();
    }
    // A service's model may have a slash in its name.
    let is_model = ["speech_model", "say_voice"].contains(&spec.name);
    let is_file = file_in(spec, &text).is_some()
        && text != "-"
        && (!is_model || folder.join(&typed).exists() || text.starts_with('~'));
    match text.strip_prefix("~/").zip(std::env::home_dir()) {
        _ if !is_file => typed,
        Some((rest, home)) => home.join(rest).into(),
        None if folder == Path::new(".") => typed,
        None => folder.join(&typed).into(),
    }
}
