//! Pieces of graph that the user writes as for `gst-launch-1.0`.

use std::sync::Once;

use beatreel_core::error::{Error, ErrorKind, Result};
use gst::prelude::*;
use media::graph;

/// What a fragment must do.
pub(super) struct Role {
    option: &'static str,
    /// The kinds of media that go in and come out.
    media: [&'static str; 2],
    task: &'static str,
    example: &'static str,
}

pub(super) const ENCODER: Role = Role {
    option: "--encoder",
    media: ["video/x-raw", "video/x-h264"],
    task: "turn video into H.264",
    example: "name an H.264 encoder, as in 'openh264enc bitrate=6000000'",
};

pub(super) const VIDEO_FILTER: Role = Role {
    option: "--video-filter",
    media: ["video/x-raw"; 2],
    task: "take and give video",
    example: "write a filter such as 'videobalance saturation=0'",
};

pub(super) const AUDIO_FILTER: Role = Role {
    option: "--audio-filter",
    media: ["audio/x-raw"; 2],
    task: "take and give sound",
    example: "write a filter such as 'audiopanorama panorama=-1'",
};

pub(super) struct Fragment {
    pub bin: gst::Element,
    option: &'static str,
}

impl Fragment {
    pub fn parse(description: &str, role: &Role) -> Result<Self> {
        let refuse = |cause: &dyn std::fmt::Display| {
            Error::new(ErrorKind::Usage, format!("{} {cause}", role.option)).with_hint(role.example)
        };
        if description.contains('\0') || description.trim().is_empty() {
            return Err(refuse(&"is empty"));
        }
        offer_own_elements();
        let mut context = gst::ParseContext::new();
        let parsed = gst::parse::bin_from_description_full(
            description,
            true,
            Some(&mut context),
            gst::ParseFlags::FATAL_ERRORS,
        );
        let bin = parsed.map_err(|error| {
            let missing = context.missing_elements().first().and_then(|name| graph::element(name).err());
            missing.map_or_else(
                || refuse(&format!("cannot be read: {error}")),
                |missing| missing.within(role.option),
            )
        })?;

        let handles = |pad: &str, media: &str| {
            let caps = bin.static_pad(pad).map(|pad| pad.query_caps(None));
            caps.is_some_and(|caps| caps.is_any() || caps.iter().any(|structure| structure.has_name(media)))
        };
        let passes_anything = bin.static_pad("src").is_some_and(|pad| pad.query_caps(None).is_any());
        match handles("sink", role.media[0])
            && handles("src", role.media[1])
            && (role.media[0] == role.media[1] || !passes_anything)
        {
            true => Ok(Self { bin, option: role.option }),
            false => Err(refuse(&format!("'{description}' does not {}", role.task))),
        }
    }

    /// A filter between `adapters`, which give it what it wants and bring the result back to `caps`.
    pub fn filter(description: &str, role: &Role, adapters: [&str; 2], caps: &gst::Caps) -> Result<Self> {
        let inner = Self::parse(description, role)?;
        let adapter = |index: usize| graph::element(adapters[index]);
        let chain = [
            adapter(0)?,
            adapter(1)?,
            inner.bin.clone(),
            adapter(0)?,
            adapter(1)?,
            graph::caps_filter(caps)?,
        ];
        Ok(Self { bin: graph::bin(&chain).map_err(|_| inner.unfit(&"it cannot be linked"))?, ..inner })
    }

    pub fn unfit(&self, cause: &dyn std::fmt::Display) -> Error {
        Error::new(ErrorKind::System, format!("{} cannot handle this reel: {cause}", self.option)).with_hint(
            "check its properties, and that it keeps the frame rate and takes this size; -v shows more",
        )
    }

    /// Whether `failure` comes from within this.
    pub fn is_source_of(&self, failure: &gst::message::Error) -> bool {
        failure.src().is_some_and(|source| source.has_as_ancestor(&self.bin))
    }
}

/// Lets a fragment name our own elements. The copies in this binary take the place of installed ones.
fn offer_own_elements() {
    static OFFERED: Once = Once::new();
    let plugins = [
        beat::plugin::plugin_register_static,
        picture::plugin::plugin_register_static,
        text::plugin::plugin_register_static,
    ];
    // One that fails is reported as missing when it is named.
    OFFERED.call_once(|| plugins.into_iter().for_each(|register| drop(register())));
}
