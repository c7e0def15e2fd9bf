//! `kenburns` pans and zooms whatever comes in, to the size that downstream asks for.

use gst::glib;
use gst::prelude::*;

mod components;
mod imp;

glib::wrapper! {
    pub struct KenBurns(ObjectSubclass<imp::KenBurns>)
        @extends gst_video::VideoFilter, gst_base::BaseTransform, gst::Element, gst::Object;
}

pub(crate) fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    gst::Element::register(Some(plugin), "kenburns", gst::Rank::NONE, KenBurns::static_type())
}
