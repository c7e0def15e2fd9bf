//! The analysis on made-up music, and the element in GStreamer's test harness.

mod band;
mod beattrack;
mod listener;
mod live;
#[path = "../../../rig.rs"]
mod rig;

use gstbeatreelbeat::plugin;
