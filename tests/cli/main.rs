//! The binary and the library, end to end, on inputs that the tests make. ffmpeg is the witness of what
//! comes out.

mod bad_input;
mod batch;
mod beats;
mod branding;
mod card;
mod catalogues;
mod clips;
mod corrections;
mod edit_plans;
mod engine;
mod experiments;
mod file_format;
mod framing;
mod links;
mod montage;
mod movement;
mod music;
mod photo_files;
mod picture;
mod pipelines;
mod platforms;
mod quality;
mod real_files;
mod recordings;
mod released;
mod requests;
mod sheet;
mod shops;
mod site;
mod songs;
mod sync;
mod timelines;
mod witness;
mod words;
mod workdir;
