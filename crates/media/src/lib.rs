//! Reads sound and video through GStreamer, and tells them from photos: probing, decoding, surveying.
//!
//! This crate is internal and may change in any release.

#![allow(missing_docs)]

mod demux;
pub mod elements;
pub mod graph;
mod parse;
pub mod photo;
mod pull_sink;
pub mod remux;
pub mod sound;
pub mod subtitles;
pub mod video;
