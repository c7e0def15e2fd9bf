//! The element in GStreamer's test harness.

#[path = "../../../rig.rs"]
mod rig;
mod titlecard;

use gstbeatreeltext::plugin;
