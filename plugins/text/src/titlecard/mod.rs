//! `titlecard` draws an end card over video, or in its place, for a time.

use beatreel_core::style::Style;
use gst::glib;
use gst::prelude::*;

mod card;
mod imp;
mod stamp;
mod window;

// The enum derive of glib 0.22 needs a `&str` from `format!` to allow a name conflict.
macro_rules! format {
    ($($parts:tt)*) => { (&*std::format!($($parts)*).leak()).into() };
}

/// [`Style`] as the value of a property. The numbers must never change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, glib::Enum)]
#[enum_type(name = "BeatreelStyle", allow_name_conflict)]
pub enum StyleProperty {
    #[default]
    #[enum_value(name = "Inter, in white", nick = "clean")]
    Clean,
    #[enum_value(name = "Montserrat Light, in white", nick = "minimal")]
    Minimal,
    #[enum_value(name = "Bodoni Moda, in cream and gold", nick = "luxury")]
    Luxury,
    #[enum_value(name = "Jost Bold, in capitals on a bar", nick = "bold")]
    Bold,
    #[enum_value(name = "Cormorant, with an italic title", nick = "editorial")]
    Editorial,
}

impl From<StyleProperty> for Style {
    fn from(style: StyleProperty) -> Self {
        [Self::Clean, Self::Minimal, Self::Luxury, Self::Bold, Self::Editorial][style as usize]
    }
}

glib::wrapper! {
    pub struct TitleCard(ObjectSubclass<imp::TitleCard>)
        @extends gst_video::VideoFilter, gst_base::BaseTransform, gst::Element, gst::Object;
}

pub(crate) fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    gst::Element::register(Some(plugin), "titlecard", gst::Rank::NONE, TitleCard::static_type())
}
