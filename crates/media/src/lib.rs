//! Reads sound and video through GStreamer, and tells them from photos: probing, decoding, surveying.
//!
//! This crate is internal and may change in any release.

#![allow(missing_docs)]

mod demux;
pub mod elements;
pub mod graph;
pub mod mp4;
pub mod photo;
mod pull_sink;
pub mod sound;
pub mod video;
