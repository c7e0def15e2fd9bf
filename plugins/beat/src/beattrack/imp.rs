use std::sync::{LazyLock, Mutex};

use gst::glib;
use gst_audio::subclass::prelude::*;
use gst_audio::{AUDIO_FORMAT_F32, AudioCapsBuilder, AudioInfo};
use gst_base::prelude::*;
use gst_base::subclass::BaseTransformMode;

use crate::listener::{Analysis, BPM_RANGE, Listener};

static CAT: LazyLock<gst::DebugCategory> = LazyLock::new(|| {
    gst::DebugCategory::new("beattrack", gst::DebugColorFlags::empty(), Some("Beat tracker"))
});

/// Far beyond full scale. A sample past it is damage, and must not swamp the analysis.
const LOUDEST_SAMPLE: f32 = 16.0;

const DEFAULT_BPM: f64 = 0.0;

#[derive(Clone, Copy)]
struct Settings {
    bpm: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { bpm: DEFAULT_BPM }
    }
}

/// An unbroken run of sound at one rate.
struct Run {
    listener: Listener,
    rate: u32,
    /// The stream time of its first sample.
    origin: gst::ClockTime,
}

#[derive(Default)]
struct State {
    info: Option<AudioInfo>,
    run: Option<Run>,
    /// The beats of the runs that have ended, and the profile of the latest.
    analysis: Analysis,
}

impl State {
    fn end_run(&mut self) {
        if let Some(run) = self.run.take() {
            let mut analysis = run.listener.finish().analyse();
            analysis.shift(run.origin.seconds_f64());
            self.analysis.grid.beats.extend(analysis.grid.beats);
            self.analysis.profile = analysis.profile;
        }
    }
}

#[derive(Default)]
pub struct BeatTrack {
    settings: Mutex<Settings>,
    state: Mutex<State>,
    finished: Mutex<Analysis>,
}

impl BeatTrack {
    pub(super) fn take_analysis(&self) -> Analysis {
        std::mem::take(&mut self.finished.lock().unwrap())
    }

    fn post_grid(&self) {
        let analysis = {
            let mut state = self.state.lock().unwrap();
            state.end_run();
            std::mem::take(&mut state.analysis)
        };
        let grid = &analysis.grid;
        gst::debug!(CAT, imp = self, "found {} beats", grid.beats.len());
        let times = grid.beats.iter().map(|beat| gst::ClockTime::from_seconds_f64(beat.time));
        let message = gst::Structure::builder("beat-grid")
            .field("bpm", grid.bpm().unwrap_or(0.0))
            .field("metre", grid.metre())
            .field("confidence", f64::from(grid.confidence()))
            .field("stream-times", gst::Array::new(times))
            .field("places", gst::Array::new(grid.beats.iter().map(|beat| beat.place)))
            .build();
        *self.finished.lock().unwrap() = analysis;
        self.post_message(gst::message::Element::builder(message).src(&*self.obj()).build());
    }

    fn stream_time(&self, buffer: &gst::Buffer) -> Option<gst::ClockTime> {
        self.obj().segment().downcast_ref::<gst::ClockTime>()?.to_stream_time(buffer.pts())
    }
}

fn mix_to_mono(bytes: &[u8], channels: usize) -> Vec<f32> {
    let (samples, _) = bytes.as_chunks::<4>();
    let mix = |frame: &[[u8; 4]]| {
        frame.iter().map(|&sample| f32::from_ne_bytes(sample)).sum::<f32>() / channels as f32
    };
    let sound = |sample: f32| if sample.abs() <= LOUDEST_SAMPLE { sample } else { 0.0 };
    samples.chunks_exact(channels).map(mix).map(sound).collect()
}

#[glib::object_subclass]
impl ObjectSubclass for BeatTrack {
    const NAME: &'static str = "BeatreelBeatTrack";
    const ALLOW_NAME_CONFLICT: bool = true;
    type Type = super::BeatTrack;
    type ParentType = gst_audio::AudioFilter;
}

impl ObjectImpl for BeatTrack {
    fn properties() -> &'static [glib::ParamSpec] {
        static PROPERTIES: LazyLock<[glib::ParamSpec; 1]> = LazyLock::new(|| {
            [glib::ParamSpecDouble::builder("bpm")
                .nick("Tempo")
                .blurb("Beats a minute, if known (below 30 = find the tempo)")
                .minimum(0.0)
                .maximum(*BPM_RANGE.end())
                .default_value(DEFAULT_BPM)
                .mutable_ready()
                .build()]
        });
        &*PROPERTIES
    }

    fn set_property(&self, _id: usize, value: &glib::Value, property: &glib::ParamSpec) {
        match property.name() {
            "bpm" => self.settings.lock().unwrap().bpm = value.get().expect("GLib checks the type"),
            _ => unreachable!("GLib checks the name"),
        }
    }

    fn property(&self, _id: usize, property: &glib::ParamSpec) -> glib::Value {
        match property.name() {
            "bpm" => self.settings.lock().unwrap().bpm.to_value(),
            _ => unreachable!("GLib checks the name"),
        }
    }
}

impl GstObjectImpl for BeatTrack {}

impl ElementImpl for BeatTrack {
    fn metadata() -> Option<&'static gst::subclass::ElementMetadata> {
        static METADATA: LazyLock<gst::subclass::ElementMetadata> = LazyLock::new(|| {
            gst::subclass::ElementMetadata::new(
                "Beat tracker",
                "Filter/Analyzer/Audio",
                "Finds the beats and bars of music",
                "The beatreel project",
            )
        });
        Some(&METADATA)
    }
}

impl BaseTransformImpl for BeatTrack {
    const MODE: BaseTransformMode = BaseTransformMode::AlwaysInPlace;
    const PASSTHROUGH_ON_SAME_CAPS: bool = true;
    const TRANSFORM_IP_ON_PASSTHROUGH: bool = true;

    fn stop(&self) -> Result<(), gst::ErrorMessage> {
        *self.state.lock().unwrap() = State::default();
        self.parent_stop()
    }

    fn sink_event(&self, event: gst::Event) -> bool {
        match event.view() {
            gst::EventView::Eos(_) => self.post_grid(),
            gst::EventView::FlushStop(_) => {
                let mut state = self.state.lock().unwrap();
                *state = State { info: state.info.take(), ..State::default() };
            }
            _ => {}
        }
        self.parent_sink_event(event)
    }

    fn transform_ip_passthrough(&self, buffer: &gst::Buffer) -> Result<gst::FlowSuccess, gst::FlowError> {
        let origin = self.stream_time(buffer).unwrap_or_default();
        let bpm = Some(self.settings.lock().unwrap().bpm).filter(|bpm| BPM_RANGE.contains(bpm));
        let bytes = buffer.map_readable().map_err(|_| gst::FlowError::Error)?;
        let mut state = self.state.lock().unwrap();
        let info = state.info.as_ref().ok_or(gst::FlowError::NotNegotiated)?;
        let (rate, mono) = (info.rate(), mix_to_mono(&bytes, info.channels() as usize));
        let run = state.run.get_or_insert_with(|| Run { listener: Listener::new(rate, bpm), rate, origin });
        run.listener.push(&mono);
        Ok(gst::FlowSuccess::Ok)
    }
}

impl AudioFilterImpl for BeatTrack {
    fn allowed_caps() -> &'static gst::Caps {
        static CAPS: LazyLock<gst::Caps> = LazyLock::new(|| {
            AudioCapsBuilder::new_interleaved().format(AUDIO_FORMAT_F32).rate_range(8_000..=384_000).build()
        });
        &CAPS
    }

    fn setup(&self, info: &AudioInfo) -> Result<(), gst::LoggableError> {
        let mut state = self.state.lock().unwrap();
        if state.run.as_ref().is_some_and(|run| run.rate != info.rate()) {
            state.end_run();
        }
        state.info = Some(info.clone());
        Ok(())
    }
}
