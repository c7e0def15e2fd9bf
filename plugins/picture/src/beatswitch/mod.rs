//! `beatswitch` cuts between video inputs on the beats of a sound.

use gst::glib;
use gst::prelude::*;

mod desk;
mod imp;
mod motion;
mod pad;
mod picture;
mod screen;
mod sound;

glib::wrapper! {
    pub struct BeatSwitch(ObjectSubclass<imp::BeatSwitch>)
        @extends gst_video::VideoAggregator, gst_base::Aggregator, gst::Element, gst::Object;
}

glib::wrapper! {
    pub struct BeatSwitchPad(ObjectSubclass<pad::BeatSwitchPad>)
        @extends gst_video::VideoAggregatorConvertPad, gst_video::VideoAggregatorPad, gst_base::AggregatorPad,
            gst::Pad, gst::Object;
}

pub(crate) fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    gst::Element::register(Some(plugin), "beatswitch", gst::Rank::NONE, BeatSwitch::static_type())
}
