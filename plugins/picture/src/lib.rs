//! Photos in motion: decodes a picture, decides what each frame shows of it, and draws that frame.
//!
//! The Rust items here are internal to beatreel and may change in any release. The exceptions are
//! the few types that the `beatreel` library exports again.

#[doc(hidden)]
pub mod area;
#[doc(hidden)]
pub mod backdrop;
#[doc(hidden)]
pub mod colour;
#[doc(hidden)]
pub mod decode;
#[doc(hidden)]
pub mod director;
mod field;
#[doc(hidden)]
pub mod frame;
#[doc(hidden)]
pub mod framing;
#[doc(hidden)]
pub mod master;
#[doc(hidden)]
pub mod motion;
mod resample;
#[doc(hidden)]
pub mod study;
#[doc(hidden)]
pub mod transition;
