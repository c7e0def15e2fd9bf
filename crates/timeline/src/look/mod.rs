//! A whole look as data. The built-in ones are the files in `styles/`.

mod choices;
mod colours;
mod read;

use std::path::Path;
use std::sync::LazyLock;

use beatreel_core::contrast::Rgb;
use beatreel_core::error::Result;
use beatreel_core::motion::Move;
use beatreel_core::output::folder_of;
use beatreel_core::style::Style;
use schemars::JsonSchema;
use serde::Serialize;

pub use self::choices::{Align, Arrangement, Arrival, Backing, Badge, Captions, Photos, Pose};
pub use self::colours::{Colours, READABLE};
pub(super) use self::read::read_look;
use super::{
    Card, Colour, Content, Overlay, OverlayContent, Shot, Timeline, read_toml, toml_file, whole_if_possible,
};

const BUILT_IN: [&str; 5] = [
    include_str!("../../../../styles/clean.toml"),
    include_str!("../../../../styles/minimal.toml"),
    include_str!("../../../../styles/luxury.toml"),
    include_str!("../../../../styles/bold.toml"),
    include_str!("../../../../styles/editorial.toml"),
];

/// Type, palette, layouts and motion: what a style file holds. Lengths are pixels on a canvas whose
/// shorter side is 1080.
#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[schemars(deny_unknown_fields, transform = all_optional)]
#[non_exhaustive]
pub struct Look {
    /// The built-in style that gives whatever is left out.
    #[doc(hidden)]
    pub based_on: Style,
    /// The moves, used in turn.
    #[doc(hidden)]
    pub moves: Vec<Move>,
    /// How words and tiles come in.
    #[doc(hidden)]
    pub arrival: Arrival,
    /// The side that words keep to.
    #[doc(hidden)]
    pub align: Align,
    /// What headlines get where the picture would swallow them.
    #[doc(hidden)]
    pub backing: Backing,
    /// How a product on a plain ground is shown.
    #[doc(hidden)]
    pub photos: Photos,
    /// How the tiles of a collage lie.
    #[doc(hidden)]
    pub collage: Arrangement,
    /// How captions look.
    #[doc(hidden)]
    pub captions: Captions,
    /// The radius of tiles and boxes.
    #[doc(hidden)]
    #[serde(serialize_with = "whole_if_possible")]
    pub corners: f64,
    /// The palette.
    #[doc(hidden)]
    pub colours: Colours,
    /// Hooks, points, names and quotes.
    #[doc(hidden)]
    pub title: Type,
    /// A hook's last line, and the price.
    #[doc(hidden)]
    pub emphasis: Type,
    /// The tag, and the small lines of a card.
    #[doc(hidden)]
    pub body: Type,
    /// Captions.
    #[doc(hidden)]
    pub caption: Type,
    /// How a picture sits on the paper.
    #[doc(hidden)]
    pub tile: Mount,
    /// What sets short lines apart.
    #[doc(hidden)]
    pub badges: Badges,
}

/// A font, and how it is set.
#[derive(Clone, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[schemars(deny_unknown_fields, transform = all_optional)]
pub struct Type {
    /// A built-in face, an installed family or a font file.
    pub font: String,
    /// Which face of a family: 400 is regular, and 700 bold.
    pub weight: u32,
    /// The size, as far as the words fit.
    #[serde(serialize_with = "whole_if_possible")]
    pub size: f64,
    /// Extra room between letters, in ems.
    pub tracking: f64,
    /// From one line to the next, in ems.
    pub leading: f64,
    /// Whether it is set in capitals.
    pub capitals: bool,
}

/// How a picture sits on the paper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[schemars(deny_unknown_fields, transform = all_optional)]
pub struct Mount {
    /// Its left side, as a share of the canvas.
    pub left: f64,
    /// Its right side.
    pub right: f64,
    /// The room between the tiles of a collage.
    #[serde(serialize_with = "whole_if_possible")]
    pub gap: f64,
    /// How dark its shadow is, from 0 to 1.
    pub shadow: f64,
    /// The width of a light border.
    #[serde(serialize_with = "whole_if_possible")]
    pub border: f64,
    /// How far out a hairline runs around a single picture, or 0 for none.
    #[serde(serialize_with = "whole_if_possible")]
    pub outline: f64,
}

/// What sets short lines apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, JsonSchema)]
#[schemars(deny_unknown_fields, transform = all_optional)]
pub struct Badges {
    /// The name and price over the shots, and a speaker's name.
    pub tag: Badge,
    /// The price on a card.
    pub price: Badge,
    /// The call to action.
    pub cta: Badge,
}

fn all_optional(schema: &mut schemars::Schema) {
    schema.remove("required");
}

impl From<Style> for Look {
    fn from(style: Style) -> Self {
        static LOOKS: LazyLock<[Look; 5]> = LazyLock::new(|| {
            BUILT_IN.map(|text| {
                let read =
                    toml_file::parse(text).and_then(|table| read::whole(&table, Some(Look::default())));
                read.expect("the built-in styles are valid")
            })
        });
        LOOKS[style as usize].clone()
    }
}

impl Look {
    /// Reads a style file. The paths of its fonts start at its folder.
    pub fn from_file(file: impl AsRef<Path>) -> Result<Self> {
        let file = file.as_ref();
        let mut look = read::whole(&read_toml(file)?, None).map_err(|error| error.within(file.display()))?;
        look.for_each_path(&mut |font| *font = folder_of(file).join(&font));
        Ok(look)
    }

    #[doc(hidden)]
    pub fn types_mut(&mut self) -> [&mut Type; 4] {
        [&mut self.title, &mut self.emphasis, &mut self.body, &mut self.caption]
    }

    /// The boxes that lie around a tile on `ground`, from the outside in: how far out each reaches, and its colour.
    #[doc(hidden)]
    pub fn rims(&self, ground: Rgb, is_alone: bool) -> Vec<(f64, Rgb)> {
        const HAIRLINE: f64 = 2.5;
        let Mount { border, outline, .. } = self.tile;
        let line = [(border + outline + HAIRLINE, self.colours.fill_on(ground)), (border + outline, ground)];
        let line = line.into_iter().filter(|_| is_alone && outline > 0.0);
        line.chain((border > 0.0).then_some((border, self.colours.light.0))).collect()
    }

    /// The same with another accent, and with one font for all text.
    #[doc(hidden)]
    pub fn with(mut self, accent: Option<Colour>, font: Option<&str>) -> Self {
        self.colours.accent = accent.unwrap_or(self.colours.accent);
        if let Some(font) = font {
            self.emphasis = self.title.clone();
            self.types_mut().into_iter().for_each(|kind| kind.font = font.into());
        }
        self
    }
}

impl Timeline {
    /// The look of something that names `style`. The default one stands for the timeline's own.
    fn look_in(&self, style: Style) -> Look {
        let own = self.look.clone().filter(|look| [Style::default(), look.based_on].contains(&style));
        own.unwrap_or_else(|| style.into())
    }

    /// The look of tiles and their paper.
    #[doc(hidden)]
    pub fn page_look(&self) -> Look {
        self.look_in(Style::default())
    }

    /// The flat colour of a shot, unless one picture fills it.
    #[doc(hidden)]
    pub fn ground_of(&self, shot: &Shot) -> Option<Rgb> {
        let paper = |look: Look| look.colours.ground();
        match &shot.content {
            Content::Card(card) => card
                .background
                .map(|colour| colour.0)
                .or(self.card_look(card).map(paper))
                .or(Some(Card::PLAIN_GROUND)),
            Content::Photo(_) | Content::Video(_) if shot.area.is_none() => None,
            _ => Some(shot.ground.map_or_else(|| paper(self.page_look()), |colour| colour.0)),
        }
    }

    /// Nothing, if the card is drawn plain.
    #[doc(hidden)]
    pub fn card_look(&self, card: &Card) -> Option<Look> {
        let is_designed = self.look.is_some() || card.picture.is_some() || !card.was.is_empty();
        is_designed.then(|| self.look_in(card.style).with(card.accent, card.font.as_deref()))
    }

    /// Nothing, if the overlay is drawn plain.
    #[doc(hidden)]
    pub fn overlay_look(&self, overlay: &Overlay) -> Option<Look> {
        let is_designed = match overlay.content {
            OverlayContent::Watermark(_) => false,
            OverlayContent::Point(_) | OverlayContent::Tag(_) => true,
            _ => self.look.is_some() || !overlay.places.is_empty(),
        };
        is_designed.then(|| self.look_in(overlay.style).with(overlay.accent, overlay.font.as_deref()))
    }
}
