//! The elements, each driven through GStreamer's test harness as a program would drive it.

mod beatslideshow;
mod beattrack;
mod kenburns;
mod rig;
mod titlecard;
