//! What beatreel needs of the system, and whether it is there.

use beatreel_core::error::Result;
use serde::Serialize;
use text::fonts::Fonts;

use crate::download;
use crate::graph::broken;

/// One thing that may be installed.
#[derive(Serialize)]
pub(crate) struct Finding {
    pub name: &'static str,
    pub present: bool,
    /// Whether no reel can be made without it.
    pub required: bool,
    pub purpose: &'static str,
    /// The Debian package that has it.
    pub package: &'static str,
}

const REEL: &str = "every reel";

/// The stock elements of each Debian package, and what they are for.
const ELEMENTS: &[(&str, &str, &[&str])] = &[
    ("libgstreamer1.0-0", REEL, &["capsfilter", "fakesink", "fdsink", "filesrc", "queue"]),
    (
        "gstreamer1.0-plugins-base",
        REEL,
        &["appsrc", "audioconvert", "audioresample", "audiotestsrc", "decodebin", "volume"],
    ),
    ("gstreamer1.0-plugins-good", REEL, &["mp4mux"]),
    ("gstreamer1.0-plugins-ugly", REEL, &["x264enc"]),
    ("gstreamer1.0-libav", REEL, &["avenc_aac"]),
    ("gstreamer1.0-plugins-base", "clips, filters and --play", &["videoconvert", "videoscale"]),
    ("gstreamer1.0-libav", "H.264 and HEVC clips", &["avdec_h264", "avdec_h265"]),
    ("gstreamer1.0-plugins-good", "WebM and MKV clips", &["matroskademux", "vp8dec", "vp9dec"]),
    ("gstreamer1.0-plugins-bad", "AV1 clips", &["av1dec"]),
    ("gstreamer1.0-plugins-base", "Ogg and Opus music", &["oggdemux", "opusdec", "vorbisdec"]),
    (
        "gstreamer1.0-plugins-good",
        "MP3, M4A, FLAC and WAV music",
        &["flacdec", "mpegaudioparse", "qtdemux", "wavparse"],
    ),
    ("gstreamer1.0-plugins-good", "--click", &["wavenc"]),
    ("gstreamer1.0-plugins-good", "--play", &["autoaudiosink", "autovideosink"]),
    ("gstreamer1.0-x", "--play", &["ximagesink"]),
    ("gstreamer1.0-plugins-bad", "--encoder", &["h264parse", "openh264enc"]),
];

/// A character of each script that the built-in fonts lack.
const SCRIPTS: [(&str, &str, &str); 3] = [
    ("emoji font", "🎉", "fonts-noto-color-emoji"),
    ("Arabic and Hindi fonts", "مह", "fonts-noto-core"),
    ("Chinese, Japanese and Korean fonts", "你あ한", "fonts-noto-cjk"),
];

/// The Debian package that has a stock element.
pub(crate) fn package_of(element: &str) -> Option<&'static str> {
    ELEMENTS.iter().find(|(_, _, names)| names.contains(&element)).map(|(package, ..)| *package)
}

pub(crate) fn examine() -> Result<Vec<Finding>> {
    gst::init().map_err(broken)?;
    let finding = |name, present, purpose, package| Finding {
        name,
        present,
        required: purpose == REEL,
        purpose,
        package,
    };
    let mut findings = Vec::new();
    for &(package, purpose, names) in ELEMENTS {
        findings.extend(
            names
                .iter()
                .map(|name| finding(name, gst::ElementFactory::make(name).build().is_ok(), purpose, package)),
        );
    }
    let [heic, avif] = picture::decode::heif_decoders();
    findings.push(finding("HEIC", heic, "photos from phones", "libheif-plugin-libde265"));
    findings.push(finding("AVIF", avif, "photos from the web", "libheif-plugin-dav1d"));
    findings.push(finding(
        "face data",
        picture::study::can_find_faces(),
        "keeping heads whole in scenes",
        "opencv-data",
    ));

    let fonts = Fonts::load(None).ok();
    findings.push(finding("built-in fonts", fonts.is_some(), "the end card", "fontconfig"));
    findings.extend(SCRIPTS.map(|(name, sample, package)| {
        finding(
            name,
            fonts.as_ref().is_some_and(|fonts| fonts.missing(sample).is_empty()),
            "the end card",
            package,
        )
    }));
    findings.push(finding("yt-dlp", download::on_path("yt-dlp").is_some(), "downloading a song", "yt-dlp"));
    findings.push(finding("browser", download::find_browser().is_ok(), "opening a shop's page", "chromium"));
    Ok(findings)
}
