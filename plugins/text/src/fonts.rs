//! The built-in faces, the user's own font, and the system's fonts behind both.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use pango::prelude::*;
use rustix::fs::{MemfdFlags, memfd_create};

use crate::TextError;
use crate::fontconfig::Config;

/// A face that is compiled in.
pub(crate) struct BuiltIn {
    name: &'static str,
    bytes: &'static [u8],
    file: OnceLock<File>,
}

macro_rules! built_in {
    ($($face:ident = $name:literal,)*) => {
        $(pub(crate) static $face: BuiltIn = BuiltIn {
            name: $name,
            bytes: include_bytes!(concat!("../../../fonts/", $name, ".ttf")),
            file: OnceLock::new(),
        };)*
        static BUILT_IN: &[&BuiltIn] = &[$(&$face),*];
    };
}

built_in! {
    BODONI_MODA = "BodoniModa_500Medium",
    CORMORANT = "Cormorant_500Medium",
    CORMORANT_ITALIC = "Cormorant_500Medium_Italic",
    INTER = "Inter_400Regular",
    INTER_SEMIBOLD = "Inter_600SemiBold",
    JOST_BOLD = "Jost_700Bold",
    MONTSERRAT_BOLD = "Montserrat_700Bold",
    MONTSERRAT_LIGHT = "Montserrat_300Light",
}

impl BuiltIn {
    /// Fontconfig opens fonts only by path. A file in memory has one, and leaves nothing behind.
    fn path(&self) -> io::Result<PathBuf> {
        let file = match self.file.get() {
            Some(file) => file,
            None => {
                let mut file = File::from(memfd_create(self.name, MemfdFlags::CLOEXEC)?);
                file.write_all(self.bytes)?;
                self.file.get_or_init(|| file)
            }
        };
        Ok(format!("/proc/self/fd/{}", file.as_raw_fd()).into())
    }
}

/// A font that the user wants in place of the style's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Font<'a> {
    File(&'a Path),
    Family(&'a str),
}

impl<'a> Font<'a> {
    /// A name with a slash or a font's extension is a file. Any other is a family.
    pub fn named(name: &'a str) -> Self {
        let path = Path::new(name);
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let is_font = ["ttf", "otf", "ttc", "otc", "woff", "woff2"].iter().any(|known| extension == *known);
        if is_font || name.contains('/') { Self::File(path) } else { Self::Family(name.trim()) }
    }
}

enum Chosen {
    Face(pango::FontDescription),
    Family(String),
}

/// Every font that text may use.
pub struct Fonts {
    context: pango::Context,
    built_in: Vec<(&'static str, pango::FontDescription)>,
    chosen: Option<Chosen>,
}

impl Fonts {
    pub fn load(chosen: Option<Font>) -> Result<Self, TextError> {
        let setup = |cause: &str| TextError::Setup(cause.into());
        let mut config = Config::load().ok_or_else(|| setup("Fontconfig does not start"))?;
        let mut built_in = Vec::new();
        for face in BUILT_IN {
            let path = face.path().map_err(|error| setup(&error.to_string()))?;
            let description = config.add(&path, &format!("beatreel {}", face.name));
            built_in.push((face.name, description.ok_or_else(|| setup("/proc is not mounted"))?));
        }
        let chosen = match chosen {
            Some(Font::File(path)) => {
                let face = config.add(path, "beatreel chosen");
                Some(Chosen::Face(face.ok_or_else(|| TextError::NotAFont(path.into()))?))
            }
            Some(Font::Family(name)) => Some(Chosen::Family(name.into())),
            None => None,
        };
        let map = config.into_font_map().ok_or_else(|| setup("Pango lacks FreeType"))?;
        let context = unhinted_context(&map)?;
        match chosen {
            Some(Chosen::Family(name)) if !has_family(&context, &name) => Err(TextError::UnknownFamily(name)),
            _ => Ok(Self { context, built_in, chosen }),
        }
    }

    pub(crate) fn context(&self) -> &pango::Context {
        &self.context
    }

    /// Whether the user's font stands in for the built-in ones.
    pub(crate) fn is_chosen(&self) -> bool {
        self.chosen.is_some()
    }

    /// Selects `face`, or the user's font in its place.
    pub(crate) fn describe(&self, face: &BuiltIn) -> pango::FontDescription {
        let found = self.built_in.iter().find(|(name, _)| *name == face.name);
        let mut description = found.expect("every built-in face is loaded").1.clone();
        match &self.chosen {
            Some(Chosen::Face(chosen)) => description = chosen.clone(),
            Some(Chosen::Family(name)) => description.set_family(name),
            None => {}
        }
        description
    }

    /// The characters of `text` that no font can draw, each once.
    pub fn missing(&self, text: &str) -> Vec<char> {
        let layout = pango::Layout::new(&self.context);
        let mut description = self.describe(&INTER);
        description.set_size(12 * pango::SCALE);
        layout.set_font_description(Some(&description));
        let mut missing = Vec::new();
        for character in text.chars().filter(|character| !character.is_control()) {
            layout.set_text(character.encode_utf8(&mut [0; 4]));
            if layout.unknown_glyphs_count() > 0 && !missing.contains(&character) {
                missing.push(character);
            }
        }
        missing
    }
}

/// Desktop settings for hinting and coloured fringes suit a screen, and have no place in a video.
fn unhinted_context(map: &pango::FontMap) -> Result<pango::Context, TextError> {
    let mut options = cairo::FontOptions::new()?;
    options.set_antialias(cairo::Antialias::Gray);
    options.set_hint_style(cairo::HintStyle::None);
    options.set_hint_metrics(cairo::HintMetrics::Off);
    let context = map.create_context();
    pangocairo::functions::context_set_font_options(&context, Some(&options));
    context.set_round_glyph_positions(false);
    Ok(context)
}

fn has_family(context: &pango::Context, name: &str) -> bool {
    let squeezed = |name: &str| name.to_lowercase().replace(' ', "");
    let wanted = squeezed(name);
    wanted == "sans-serif" || context.list_families().iter().any(|family| squeezed(&family.name()) == wanted)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The family and weight of the font that Pango really uses for `face`.
    fn loaded(fonts: &Fonts, face: &BuiltIn) -> (String, pango::Weight) {
        let mut wanted = fonts.describe(face);
        wanted.set_size(12 * pango::SCALE);
        let found = fonts.context.load_font(&wanted).unwrap().describe();
        (found.family().unwrap().into(), found.weight())
    }

    #[test]
    fn each_built_in_face_is_the_one_that_pango_loads() {
        let fonts = Fonts::load(None).unwrap();
        for face in BUILT_IN {
            let (family, _) = loaded(&fonts, face);
            assert_eq!(family[..4], face.name[..4], "{family} for {}", face.name);
        }
        assert_eq!(loaded(&fonts, &MONTSERRAT_LIGHT).1, pango::Weight::Light);
        assert_eq!(loaded(&fonts, &MONTSERRAT_BOLD).1, pango::Weight::Bold);
    }

    #[test]
    fn a_chosen_file_or_family_replaces_the_built_in_face() {
        let file = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fonts/Jost_700Bold.ttf");
        for (name, family) in [(file, "Jost"), ("noto serif", "Noto Serif"), ("Montserrat", "Montserrat")] {
            let fonts = Fonts::load(Some(Font::named(name))).unwrap();
            assert_eq!(loaded(&fonts, &INTER).0, family);
        }
    }

    #[test]
    fn an_unknown_font_is_refused_and_not_replaced() {
        let load = |name| Fonts::load(Some(Font::named(name))).err();
        assert!(matches!(load("No Such Grotesk"), Some(TextError::UnknownFamily(_))));
        assert!(matches!(
            load(concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml")),
            Some(TextError::NotAFont(_))
        ));
    }

    #[test]
    fn only_characters_that_no_font_has_are_missing() {
        let fonts = Fonts::load(None).unwrap();
        assert_eq!(fonts.missing("Aé\n€ 👩‍🚀 ❤️ مرحبا नमस्ते 你好 \u{10FFFD}\u{10FFFD}"), ['\u{10FFFD}']);
    }
}
