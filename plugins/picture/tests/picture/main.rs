//! The elements, each in GStreamer's test harness.

mod beatslideshow;
mod beatswitch;
mod kenburns;
#[path = "../../../rig.rs"]
mod rig;

use gstbeatreelpicture::plugin;
