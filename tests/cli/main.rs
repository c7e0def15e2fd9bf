//! The binary, end to end, on inputs that the tests make. ffmpeg is the witness of what comes out.

mod bad_input;
mod beats;
mod branding;
mod card;
mod corrections;
mod experiments;
mod file_format;
mod framing;
mod movement;
mod music;
mod photo_files;
mod picture;
mod pipelines;
mod quality;
mod real_files;
mod server;
mod sheet;
mod shops;
mod songs;
mod studio;
mod sync;
mod timelines;
mod web;
mod witness;
