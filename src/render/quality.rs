//! The trades between time, size and fidelity, as a table.

use strum::{Display, EnumString, VariantNames};

use crate::timeline::Canvas;

/// How much time and space a render may take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantNames)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Quality {
    /// Half the width and height, as fast as can be.
    Draft,
    /// For posting.
    #[default]
    Standard,
    /// Finer, for those who will wait.
    High,
    /// The frames exactly as drawn, for editing further. Phones and browsers cannot play it.
    Lossless,
}

pub(super) struct Settings {
    /// Of the canvas's sides.
    scale: f64,
    pub x264_preset: &'static str,
    pub x264_quantizer: &'static str,
    pub x264_options: &'static str,
    /// Lossless H.264 is in no profile that `x264enc` will agree to for 4:2:0.
    pub profile: Option<&'static str>,
    pub sound_bitrate: &'static str,
    /// The `aac-coder` of `avenc_aac`. Its search pays only at low bitrates, or where time is no object.
    pub sound_coder: &'static str,
}

/// Cuts are known and moves are steady, so the encoder need not search ahead for either. A fine
/// keyframe pays, because every other frame of a shot is predicted from it.
const STANDARD: Settings = Settings {
    scale: 1.0,
    x264_preset: "superfast",
    x264_quantizer: "24",
    x264_options: "bframes=3:b-adapt=0:ipratio=2:direct=temporal:scenecut=0:weightp=0:sync-lookahead=0",
    profile: Some("high"),
    sound_bitrate: "128000",
    sound_coder: "fast",
};

impl Quality {
    pub(super) fn settings(self) -> Settings {
        match self {
            Self::Draft => Settings {
                scale: 0.5,
                x264_preset: "ultrafast",
                x264_quantizer: "28",
                x264_options: "ipratio=2",
                ..STANDARD
            },
            Self::Standard => STANDARD,
            Self::High => Settings {
                x264_preset: "medium",
                x264_quantizer: "19",
                x264_options: "bframes=3:b-adapt=0:ipratio=1.8:scenecut=0:weightp=0",
                sound_bitrate: "192000",
                sound_coder: "twoloop",
                ..STANDARD
            },
            Self::Lossless => Settings {
                x264_quantizer: "0",
                x264_options: "scenecut=0",
                profile: None,
                sound_bitrate: "320000",
                ..STANDARD
            },
        }
    }

    /// The canvas that is really drawn, for a timeline that asks for `canvas`.
    pub(crate) fn canvas(self, canvas: Canvas) -> Canvas {
        canvas.scaled(self.settings().scale)
    }
}
