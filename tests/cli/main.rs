//! The binary, end to end, on inputs that the tests make. ffmpeg is the witness of what comes out.

mod bad_input;
mod beats;
mod card;
mod corrections;
mod file_format;
mod music;
mod picture;
mod quality;
mod real_files;
mod studio;
mod sync;
mod timelines;
mod witness;
