//! Photos in motion: decodes a picture, decides what each frame shows of it, and draws that frame.
//! GStreamer programs use it through the `kenburns`, `beatslideshow` and `beatswitch` elements.
//!
//! The Rust items here are internal to beatreel and may change in any release.

#[doc(hidden)]
pub mod album;
#[doc(hidden)]
pub mod backdrop;
mod beats;
mod beatslideshow;
mod beatswitch;
#[doc(hidden)]
pub mod colour;
#[doc(hidden)]
pub mod decode;
#[doc(hidden)]
pub mod director;
mod field;
#[doc(hidden)]
pub mod footage;
#[doc(hidden)]
pub mod frame;
mod kenburns;
#[doc(hidden)]
pub mod master;
mod properties;
mod resample;
#[doc(hidden)]
pub mod scale;
#[doc(hidden)]
pub mod study;
#[doc(hidden)]
pub mod tile;
#[doc(hidden)]
pub mod transition;
#[doc(hidden)]
pub mod yuv_sprite;

fn plugin_init(plugin: &gst::Plugin) -> Result<(), gst::glib::BoolError> {
    kenburns::register(plugin)?;
    beatslideshow::register(plugin)?;
    beatswitch::register(plugin)
}

#[doc(hidden)]
pub mod plugin {
    use super::plugin_init;

    gst::plugin_define!(
        beatreelpicture,
        env!("CARGO_PKG_DESCRIPTION"),
        plugin_init,
        env!("CARGO_PKG_VERSION"),
        "MPL-2.0",
        "beatreel",
        "beatreel",
        "Unknown package origin"
    );
}
