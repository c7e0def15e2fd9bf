use std::error::Error;
use std::sync::{LazyLock, Mutex};

use beatreel_core::style::{Font, MAX_CARD_CHARACTERS, Style};
use gst::glib;
use gst_base::prelude::*;
use gst_base::subclass::BaseTransformMode;
use gst_video::prelude::*;
use gst_video::subclass::prelude::*;
use gst_video::{VideoCapsBuilder, VideoFormat, VideoFrameRef, VideoInfo};

use super::StyleProperty;
use super::stamp::Stamp;
use crate::card::{self, Design, Words};
use crate::fonts::Fonts;

static CAT: LazyLock<gst::DebugCategory> =
    LazyLock::new(|| gst::DebugCategory::new("titlecard", gst::DebugColorFlags::empty(), Some("Title card")));

const FORMATS: &[VideoFormat] = {
    use VideoFormat::*;
    &[
        I420, Yv12, Nv12, Nv21, Y42b, Y444, Yuy2, Uyvy, Ayuv, Rgb, Bgr, Rgbx, Bgrx, Xrgb, Xbgr, Rgba, Bgra,
        Argb, Abgr, Gray8,
    ]
};
const LARGEST_SIDE: i32 = 16_384;
const FOR_EVER: u64 = u64::MAX;

/// What the card shows.
#[derive(Clone, PartialEq)]
struct Content {
    brand: Option<String>,
    product: Option<String>,
    price: Option<String>,
    cta: Option<String>,
    style: StyleProperty,
    font: Option<String>,
    ground: bool,
}

impl Default for Content {
    fn default() -> Self {
        let (brand, product, price, cta, style, font) = Default::default();
        Self { brand, product, price, cta, style, font, ground: true }
    }
}

/// When it shows, in nanoseconds of stream time.
#[derive(Clone, Copy)]
struct Timing {
    start: u64,
    duration: u64,
    fade: u64,
}

impl Default for Timing {
    fn default() -> Self {
        Self { start: 0, duration: FOR_EVER, fade: 0 }
    }
}

impl Timing {
    fn opacity(&self, time: u64) -> f32 {
        match time.checked_sub(self.start).filter(|&shown| shown < self.duration) {
            None => 0.0,
            Some(_) if self.fade == 0 => 1.0,
            Some(shown) => (shown.min(self.duration - shown) as f64 / self.fade as f64).min(1.0) as f32,
        }
    }
}

#[derive(Default, glib::Properties)]
#[properties(wrapper_type = super::TitleCard)]
pub struct TitleCard {
    #[property(name = "brand", get, set, type = Option<String>, member = brand, nullable, mutable_playing,
        nick = "Brand", blurb = "The title, as plain text")]
    #[property(name = "product", get, set, type = Option<String>, member = product, nullable, mutable_playing,
        nick = "Product", blurb = "The line under the title")]
    #[property(name = "price", get, set, type = Option<String>, member = price, nullable, mutable_playing,
        nick = "Price", blurb = "The price with its currency, shown in the accent colour")]
    #[property(name = "cta", get, set, type = Option<String>, member = cta, nullable, mutable_playing,
        nick = "Call to action", blurb = "The last line, such as the shop's address")]
    #[property(name = "style", get, set, type = StyleProperty, member = style, mutable_playing,
        nick = "Style", blurb = "The fonts and colours", builder(StyleProperty::default()))]
    #[property(name = "font", get, set, type = Option<String>, member = font, nullable, mutable_playing,
        nick = "Font", blurb = "A font file or an installed family, in place of the style's fonts")]
    #[property(name = "ground", get, set, type = bool, member = ground, mutable_playing, default = true,
        nick = "Ground", blurb = "Hide the picture behind the card's own ground (false = draw over the picture)")]
    content: Mutex<Content>,
    #[property(name = "start", get, set, type = u64, member = start, mutable_playing,
        nick = "Start", blurb = "The stream time at which the card appears, in nanoseconds")]
    #[property(name = "duration", get, set, type = u64, member = duration, mutable_playing, default = FOR_EVER,
        nick = "Duration", blurb = "How long it shows, in nanoseconds (-1 = to the end)")]
    #[property(name = "fade", get, set, type = u64, member = fade, mutable_playing,
        nick = "Fade", blurb = "How long it takes to fade in and out, in nanoseconds (0 = cut)")]
    timing: Mutex<Timing>,
    /// The card as it was last drawn.
    state: Mutex<Option<(Content, Stamp)>>,
}

impl TitleCard {
    fn draw(&self, content: &Content, video: &VideoInfo) -> Result<Stamp, Box<dyn Error>> {
        let lines = [&content.brand, &content.product, &content.price, &content.cta]
            .map(|line| line.as_deref().unwrap_or_default());
        if lines.iter().any(|line| line.chars().count() > MAX_CARD_CHARACTERS) {
            return Err(format!("a line of the card has more than {MAX_CARD_CHARACTERS} characters").into());
        }
        let fonts =
            Fonts::load(content.font.as_deref().filter(|font| !font.trim().is_empty()).map(Font::named))?;
        let missing: String = fonts.missing(&lines.concat()).into_iter().collect();
        if !missing.is_empty() {
            gst::element_imp_warning!(
                self,
                gst::ResourceError::NotFound,
                ("no installed font has {missing}")
            );
        }

        let shown_width =
            f64::from(video.width()) * f64::from(video.par().numer()) / f64::from(video.par().denom());
        let (width, height) = (shown_width.clamp(1.0, LARGEST_SIDE.into()) as u32, video.height());
        gst::debug!(CAT, imp = self, "drawing {lines:?} for {width}x{height}");
        let [brand, product, price, cta] = lines;
        let design = Design { is_over_picture: !content.ground, ..Style::from(content.style).into() };
        let sprite = card::draw(&fonts, Words { brand, product, price, cta }, &design, width, height)?;
        let sprite = if content.ground { sprite.on_ground(design.ground, width, height)? } else { sprite };
        Ok(Stamp::new(&sprite, width, content.ground, video)?)
    }

    fn apply(&self, frame: &mut VideoFrameRef<&mut gst::BufferRef>) -> Result<(), Box<dyn Error>> {
        // The card is drawn even before it shows, so that a bad property fails at once.
        let content = self.content.lock().unwrap().clone();
        let video = self.obj().input_video_info().ok_or("no format has been agreed")?;
        let known = self.state.lock().unwrap().take().filter(|(drawn, _)| *drawn == content);
        let stamp = known.map_or_else(|| self.draw(&content, &video), |(_, stamp)| Ok(stamp))?;

        let segment = self.obj().segment();
        let time = segment
            .downcast_ref::<gst::ClockTime>()
            .and_then(|segment| segment.to_stream_time(frame.buffer().pts()));
        let opacity = self.timing.lock().unwrap().opacity(time.unwrap_or_default().nseconds());
        if opacity > 0.0 {
            stamp.apply(frame, opacity)?;
        }
        *self.state.lock().unwrap() = Some((content, stamp));
        Ok(())
    }
}

#[glib::object_subclass]
impl ObjectSubclass for TitleCard {
    const NAME: &'static str = "BeatreelTitleCard";
    const ALLOW_NAME_CONFLICT: bool = true;
    type Type = super::TitleCard;
    type ParentType = gst_video::VideoFilter;
}

#[glib::derived_properties]
impl ObjectImpl for TitleCard {}

impl GstObjectImpl for TitleCard {}

impl ElementImpl for TitleCard {
    fn metadata() -> Option<&'static gst::subclass::ElementMetadata> {
        static METADATA: LazyLock<gst::subclass::ElementMetadata> = LazyLock::new(|| {
            gst::subclass::ElementMetadata::new(
                "Title card",
                "Filter/Editor/Video/Overlay",
                "Draws a brand, product, price and call to action in one of five styles",
                "The beatreel project",
            )
        });
        Some(&METADATA)
    }

    fn pad_templates() -> &'static [gst::PadTemplate] {
        static TEMPLATES: LazyLock<[gst::PadTemplate; 2]> = LazyLock::new(|| {
            let caps = VideoCapsBuilder::new()
                .format_list(FORMATS.iter().copied())
                .width_range(1..=LARGEST_SIDE)
                .height_range(1..=LARGEST_SIDE)
                .build();
            [("sink", gst::PadDirection::Sink), ("src", gst::PadDirection::Src)].map(|(name, direction)| {
                gst::PadTemplate::new(name, direction, gst::PadPresence::Always, &caps)
                    .expect("the template is valid")
            })
        });
        &*TEMPLATES
    }
}

impl BaseTransformImpl for TitleCard {
    const MODE: BaseTransformMode = BaseTransformMode::AlwaysInPlace;
    const PASSTHROUGH_ON_SAME_CAPS: bool = false;
    const TRANSFORM_IP_ON_PASSTHROUGH: bool = false;

    fn stop(&self) -> Result<(), gst::ErrorMessage> {
        *self.state.lock().unwrap() = None;
        self.parent_stop()
    }
}

impl VideoFilterImpl for TitleCard {
    fn set_info(
        &self,
        from: &gst::Caps,
        input: &VideoInfo,
        to: &gst::Caps,
        output: &VideoInfo,
    ) -> Result<(), gst::LoggableError> {
        *self.state.lock().unwrap() = None;
        self.parent_set_info(from, input, to, output)
    }

    fn transform_frame_ip(
        &self,
        frame: &mut VideoFrameRef<&mut gst::BufferRef>,
    ) -> Result<gst::FlowSuccess, gst::FlowError> {
        self.apply(frame).map(|()| gst::FlowSuccess::Ok).map_err(|error| {
            gst::element_imp_error!(self, gst::LibraryError::Settings, ("{error}"));
            gst::FlowError::Error
        })
    }
}
