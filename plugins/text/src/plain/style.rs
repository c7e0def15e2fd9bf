//! The plain type and colours of the five styles, as a table.

use beatreel_core::style::Style;

use crate::fonts::{self, BuiltIn};
use beatreel_core::contrast::{self, FOR_LARGE_TEXT, FOR_TEXT};

pub use beatreel_core::contrast::Rgb;

pub const GROUND: Rgb = timeline::Card::PLAIN_GROUND;

const WHITE: Rgb = [255, 255, 255];
const GOLD: Rgb = [212, 175, 85];

/// A face, and how to set it.
#[derive(Clone, Copy)]
pub(crate) struct Type {
    pub face: &'static BuiltIn,
    /// Evens out faces that look smaller or larger than others of the same size.
    pub scale: f64,
    /// Extra room between letters, in ems.
    pub tracking: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Look {
    pub title: Type,
    pub body: Type,
    pub ink: Rgb,
    pub accent: Rgb,
    pub muted: Rgb,
    /// The opacity of the drop shadow.
    pub shadow: f64,
    /// The title's outline.
    pub stroke: Option<Rgb>,
    /// What the title stands on.
    pub bar: Option<Rgb>,
    pub capitals: bool,
}

impl Look {
    /// This look with another `accent`, and with every colour readable on `ground`.
    pub fn on(self, ground: Rgb, accent: Option<Rgb>) -> Self {
        /// The main words should stand out, and not only be readable.
        const FOR_INK: f64 = 12.0;
        let far = contrast::opposite(ground);
        let ink = contrast::readable(self.ink, ground, FOR_INK);
        // A brand's own colour is kept if it can be.
        let chosen = accent.filter(|&accent| contrast::ratio(accent, ground) >= FOR_LARGE_TEXT);
        let stroke = self.stroke.map(|stroke| accent.unwrap_or(stroke));
        // A bar leans towards the ink, unless that would make the title hard to read.
        let bars = [far, far.map(|channel| !channel)].map(|towards| contrast::mix(ground, towards, 0.18));
        let bar = if contrast::ratio(ink, bars[0]) >= FOR_TEXT { bars[0] } else { bars[1] };
        Self {
            ink,
            accent: chosen.unwrap_or(contrast::readable(accent.unwrap_or(self.accent), ground, FOR_TEXT)),
            muted: contrast::readable(self.muted, ground, FOR_TEXT),
            shadow: if far == WHITE { self.shadow } else { 0.0 },
            stroke,
            bar: self.bar.map(|own| if ground == GROUND { own } else { bar }),
            ..self
        }
    }
}

const fn set(face: &'static BuiltIn, scale: f64, tracking: f64) -> Type {
    Type { face, scale, tracking }
}

const CLEAN: Look = Look {
    title: set(&fonts::INTER_SEMIBOLD, 1.0, -0.01),
    body: set(&fonts::INTER, 1.0, 0.0),
    ink: WHITE,
    accent: [255, 200, 87],
    muted: [165, 165, 165],
    shadow: 0.6,
    stroke: None,
    bar: None,
    capitals: false,
};

pub(crate) fn look(style: Style) -> Look {
    match style {
        Style::Minimal => Look {
            title: set(&fonts::MONTSERRAT_LIGHT, 0.98, 0.08),
            body: set(&fonts::MONTSERRAT_LIGHT, 0.98, 0.03),
            accent: [150, 215, 200],
            muted: [180, 180, 180],
            shadow: 0.25,
            ..CLEAN
        },
        Style::Luxury => Look {
            title: set(&fonts::BODONI_MODA, 1.06, 0.04),
            body: set(&fonts::CORMORANT, 1.24, 0.02),
            ink: [245, 235, 210],
            accent: GOLD,
            muted: [175, 167, 148],
            shadow: 0.0,
            stroke: Some(GOLD),
            ..CLEAN
        },
        Style::Bold => Look {
            title: set(&fonts::JOST_BOLD, 0.86, 0.04),
            body: set(&fonts::MONTSERRAT_BOLD, 0.92, 0.02),
            accent: [255, 214, 10],
            shadow: 0.0,
            bar: Some([62, 62, 68]),
            capitals: true,
            ..CLEAN
        },
        Style::Editorial => Look {
            title: set(&fonts::CORMORANT_ITALIC, 1.24, 0.0),
            body: set(&fonts::CORMORANT, 1.24, 0.01),
            accent: [232, 150, 122],
            muted: [175, 175, 175],
            shadow: 0.4,
            ..CLEAN
        },
        _ => CLEAN,
    }
}

#[cfg(test)]
mod tests {
    use strum::VariantNames;

    use super::*;

    #[test]
    fn every_style_is_readable_in_any_colours() {
        let mut rng = fastrand::Rng::with_seed(51);
        for _ in 0..2000 {
            let [ground, accent] = [(); 2].map(|()| [rng.u8(..), rng.u8(..), rng.u8(..)]);
            let style = rng.choice(Style::VARIANTS).unwrap().parse().unwrap();
            let Look { ink, accent, muted, bar, .. } = look(style).on(ground, rng.bool().then_some(accent));
            for (text, behind) in [(ink, ground), (muted, ground), (ink, bar.unwrap_or(ground))] {
                assert!(contrast::ratio(text, behind) >= FOR_TEXT, "{style}: {text:?} on {behind:?}");
            }
            assert!(contrast::ratio(accent, ground) >= FOR_LARGE_TEXT, "{accent:?} on {ground:?}");
        }
    }
}
