//! `beattrack` passes audio through, and posts its beats in a `beat-grid` message at the end.

use gst::glib;
use gst::prelude::*;
use gst::subclass::prelude::*;

use crate::listener::Analysis;

mod imp;

glib::wrapper! {
    pub struct BeatTrack(ObjectSubclass<imp::BeatTrack>)
        @extends gst_audio::AudioFilter, gst_base::BaseTransform, gst::Element, gst::Object;
}

impl Default for BeatTrack {
    fn default() -> Self {
        glib::Object::new()
    }
}

impl BeatTrack {
    /// What was found in the last stream that ended, in stream time.
    pub fn take_analysis(&self) -> Analysis {
        self.imp().take_analysis()
    }
}

pub(crate) fn register(plugin: &gst::Plugin) -> Result<(), glib::BoolError> {
    gst::Element::register(Some(plugin), "beattrack", gst::Rank::NONE, BeatTrack::static_type())
}
