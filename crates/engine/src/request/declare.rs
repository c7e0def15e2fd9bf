//! How a command's options are declared: once, for the command line, JSON, the schema and Rust.

use std::ffi::OsStr;
use std::ops::RangeInclusive;
use std::sync::Arc;

use serde_json::Value;

/// Declares a struct of options. Each field's doc comment is its help, and after `=` comes its
/// [`Syntax`], or [`Group`] for another such struct.
macro_rules! options {
    (
        $(#[$about:meta])*
        pub struct $name:ident {
            $($(#[doc = $help:literal])+ $seen:vis $field:ident: $type:ty = $syntax:expr,)*
        }
    ) => {
        $(#[$about])*
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[doc = $help])+ $seen $field: $type,)*
        }

        impl $crate::request::declare::Options for $name {
            fn visit(&mut self, _visitor: &mut $crate::request::declare::Visitor) {
                $($crate::request::declare::Declaration::visit(
                    $syntax,
                    stringify!($field),
                    concat!($($help),+),
                    &mut self.$field,
                    _visitor,
                );)*
            }
        }
    };
}
pub(crate) use options;

/// All that a door needs to know of one option.
#[doc(hidden)]
#[derive(Clone)]
pub struct Spec {
    /// As in JSON. On the command line, hyphens take the place of underscores.
    pub name: &'static str,
    pub help: &'static str,
    /// The heading that the help shows from this option on.
    pub heading: Option<&'static str>,
    pub short: Option<char>,
    /// What stands for its value in the help.
    pub placeholder: Option<&'static str>,
    pub kind: Kind,
    pub is_list: bool,
    /// Whether it is typed without its name.
    pub is_argument: bool,
    pub is_required: bool,
    pub hyphens: Hyphens,
    pub choices: &'static [&'static str],
    /// Whether a file may stand in the place of one of its choices.
    pub takes_file: bool,
    pub default: Option<Value>,
    pub range: Option<RangeInclusive<f64>>,
    pub excludes: &'static [&'static str],
    pub requires: Option<&'static str>,
    /// Says what is wrong with a value as it was typed.
    pub check: Arc<Read<()>>,
}

impl Spec {
    /// Whether its values may be typed as one, with commas between.
    pub fn takes_commas(&self) -> bool {
        self.is_list && (!self.choices.is_empty() || self.kind == Kind::Integer)
    }
}

/// What an option's value is in JSON. Any may also be the text that one would type.
#[doc(hidden)]
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Flag,
    Integer,
    Number,
    Text,
    /// A file, a folder or a link.
    Path,
}

/// Which values may start with a hyphen on a command line.
#[doc(hidden)]
#[derive(Clone, Copy, PartialEq)]
pub enum Hyphens {
    None,
    Numbers,
    /// Any that do not look like an option, which would mean that the value was forgotten.
    Words,
    Any,
}

type Read<T> = dyn Fn(&OsStr) -> Result<T, String> + Send + Sync;

/// An option whose values are of the type `T`.
pub(crate) struct Syntax<T> {
    spec: Spec,
    read: Arc<Read<T>>,
    write: fn(&T) -> Value,
}

impl<T: 'static> Syntax<T> {
    pub fn new(
        kind: Kind,
        read: impl Fn(&OsStr) -> Result<T, String> + Send + Sync + 'static,
        write: fn(&T) -> Value,
    ) -> Self {
        let read: Arc<Read<T>> = Arc::new(read);
        let checker = read.clone();
        let spec = Spec {
            name: "",
            help: "",
            heading: None,
            short: None,
            placeholder: None,
            kind,
            is_list: false,
            is_argument: false,
            is_required: false,
            hyphens: Hyphens::None,
            choices: &[],
            takes_file: false,
            default: None,
            range: None,
            excludes: &[],
            requires: None,
            check: Arc::new(move |typed| checker(typed).map(drop)),
        };
        Self { spec, read, write }
    }

    fn with(mut self, change: impl FnOnce(&mut Spec)) -> Self {
        change(&mut self.spec);
        self
    }

    /// For a field whose own name cannot be the option's.
    pub fn named(self, name: &'static str) -> Self {
        self.with(|spec| spec.name = name)
    }

    pub fn under(self, heading: &'static str) -> Self {
        self.with(|spec| spec.heading = Some(heading))
    }

    pub fn short(self, letter: char) -> Self {
        self.with(|spec| spec.short = Some(letter))
    }

    pub fn shown_as(self, placeholder: &'static str) -> Self {
        self.with(|spec| spec.placeholder = Some(placeholder))
    }

    pub fn argument(self) -> Self {
        self.optional_argument().with(|spec| spec.is_required = true)
    }

    pub fn optional_argument(self) -> Self {
        self.with(|spec| (spec.is_argument, spec.placeholder, spec.hyphens) = (true, None, Hyphens::None))
    }

    pub fn hyphens(self, hyphens: Hyphens) -> Self {
        self.with(|spec| spec.hyphens = hyphens)
    }

    pub fn choices(self, choices: &'static [&'static str]) -> Self {
        self.with(|spec| spec.choices = choices)
    }

    pub fn or_file(self) -> Self {
        self.with(|spec| spec.takes_file = true)
    }

    /// What the engine takes if the option is not given.
    pub fn usually(self, value: impl Into<T>) -> Self {
        let default = (self.write)(&value.into());
        self.with(|spec| spec.default = Some(default))
    }

    /// What the engine holds the value to.
    pub fn within(self, range: RangeInclusive<f64>) -> Self {
        self.with(|spec| spec.range = Some(range))
    }

    pub fn excludes(self, others: &'static [&'static str]) -> Self {
        self.with(|spec| spec.excludes = others)
    }

    pub fn requires(self, other: &'static str) -> Self {
        self.with(|spec| spec.requires = Some(other))
    }
}

/// One option of one request.
pub(crate) trait Field {
    fn spec(&self) -> &Spec;
    /// Its values as JSON. There are none if it is not given.
    fn get(&self) -> Vec<Value>;
    /// Reads one more value, as it was typed.
    fn add(&mut self, typed: &OsStr) -> Result<(), String>;
    /// Its first value, which is then no longer given.
    fn take(&mut self) -> Option<Value>;
}

pub(crate) type Visitor<'a> = dyn FnMut(&mut dyn Field) + 'a;

pub(crate) trait Options {
    /// Visits every option, in the order of the help.
    fn visit(&mut self, visitor: &mut Visitor);
}

/// What stands after `=` for a field of the type `S`.
pub(crate) trait Declaration<S> {
    fn visit(self, name: &'static str, help: &'static str, field: &mut S, visitor: &mut Visitor);
}

/// The field holds further options, which count as the struct's own.
pub(crate) struct Group;

impl<S: Options> Declaration<S> for Group {
    fn visit(self, _: &'static str, _: &'static str, group: &mut S, visitor: &mut Visitor) {
        group.visit(visitor);
    }
}

/// The field is no option.
pub(crate) struct Internal;

impl<S> Declaration<S> for Internal {
    fn visit(self, _: &'static str, _: &'static str, _: &mut S, _: &mut Visitor) {}
}

impl<T, S: Slot<T>> Declaration<S> for Syntax<T> {
    fn visit(mut self, name: &'static str, help: &'static str, slot: &mut S, visitor: &mut Visitor) {
        if self.spec.name.is_empty() {
            self.spec.name = name;
        }
        (self.spec.help, self.spec.is_list) = (help.trim(), S::IS_LIST);
        visitor(&mut (self, slot));
    }
}

impl<T, S: Slot<T>> Field for (Syntax<T>, &mut S) {
    fn spec(&self) -> &Spec {
        &self.0.spec
    }

    fn get(&self) -> Vec<Value> {
        self.1.values().iter().map(self.0.write).collect()
    }

    fn add(&mut self, typed: &OsStr) -> Result<(), String> {
        (self.0.read)(typed).map(|value| self.1.add(value))
    }

    fn take(&mut self) -> Option<Value> {
        let first = self.get().into_iter().next();
        *self.1 = S::default();
        first
    }
}

/// A type of field that holds the values of an option.
pub(crate) trait Slot<T>: Default {
    const IS_LIST: bool = false;
    fn values(&self) -> &[T];
    fn add(&mut self, value: T);
}

impl<T> Slot<T> for Option<T> {
    fn values(&self) -> &[T] {
        self.as_slice()
    }

    fn add(&mut self, value: T) {
        *self = Some(value);
    }
}

impl<T> Slot<T> for Vec<T> {
    const IS_LIST: bool = true;

    fn values(&self) -> &[T] {
        self
    }

    fn add(&mut self, value: T) {
        self.push(value);
    }
}

/// A flag or an argument, which is not given while it is false or empty.
impl<T: Default + PartialEq> Slot<T> for T {
    fn values(&self) -> &[T] {
        if *self == T::default() { &[] } else { std::slice::from_ref(self) }
    }

    fn add(&mut self, value: T) {
        *self = value;
    }
}
