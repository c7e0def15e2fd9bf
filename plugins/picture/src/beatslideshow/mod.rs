//! `beatslideshow` turns sound into a video of photos, and cuts on its beats.

use gst::glib;
use gst::prelude::*;

mod imp;
mod show;
mod slides;

glib::wrapper! {
    pub struct BeatSlideshow(ObjectSubclass<imp::BeatSlideshow>)
        @extends gst_base::BaseTransform, gst::Element, gst::Object;
}

pub(crate) fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    gst::Element::register(Some(plugin), "beatslideshow", gst::Rank::NONE, BeatSlideshow::static_type())
}
