//! The head of the graph: draws each frame when the graph asks for it.

use std::ops::Range;
use std::sync::mpsc::Receiver;

use gst::prelude::*;
use gst_video::prelude::*;
use gst_video::{VideoChromaSite, VideoFormat, VideoFrameRef, VideoInfo};
use picture::colour;
use picture::frame::FrameMut;
use picture::framing::Travel;

use super::Inputs;
use super::overlay::Cues;
use super::scenes::{self, Look, PADDING, Promise, Scene};
use crate::error::Result;
use crate::graph::{self, broken};
use crate::timeline::{Canvas, FrameIndex, Timeline};

/// An `appsrc` that plays `timeline`, and hands each card's text to `cues`.
pub(super) fn source(timeline: &Timeline, inputs: &Inputs, cues: Cues) -> Result<gst::Element> {
    let source = graph::element("appsrc")?.downcast::<gst_app::AppSrc>().expect("appsrc is an AppSrc");
    let info = video_info(&timeline.canvas)?;
    let caps = info.to_caps().map_err(broken)?;
    source.set_caps(Some(&caps));
    source.set_format(gst::Format::Time);

    let mut frames = Frames {
        canvas: timeline.canvas,
        pool: pool(&caps, &info)?,
        info,
        scenes: scenes::prepare(timeline, inputs),
        cues,
        current: None,
        threads: super::helpers(),
        indices: 0..timeline.frames(),
    };
    let need_data = move |source: &gst_app::AppSrc, _| {
        // A push fails only when the graph is stopping.
        let _ = match frames.next() {
            Some(Ok(frame)) => source.push_buffer(frame),
            Some(Err(error)) => return graph::fail(source, error),
            None => source.end_of_stream(),
        };
    };
    source.set_callbacks(gst_app::AppSrcCallbacks::builder().need_data(need_data).build());
    Ok(source.upcast())
}

/// Without a colorimetry in the caps, the encoder would guess one from the frame size.
fn video_info(canvas: &Canvas) -> Result<VideoInfo> {
    VideoInfo::builder(VideoFormat::I420, canvas.width, canvas.height)
        .fps(canvas.rate())
        .colorimetry(&"bt709".parse().map_err(broken)?)
        .chroma_site(VideoChromaSite::MPEG2)
        .build()
        .map_err(broken)
}

fn pool(caps: &gst::Caps, info: &VideoInfo) -> Result<gst::BufferPool> {
    let pool = gst::BufferPool::new();
    let mut config = pool.config();
    config.set_params(Some(caps), info.size() as u32, 0, 0);
    pool.set_config(config).and_then(|()| pool.set_active(true)).map_err(broken)?;
    Ok(pool)
}

/// The picture of the shot that is being drawn.
enum Picture {
    Moving(Promise, Travel),
    /// Drawn once, and shared by all its frames.
    Still(gst::Buffer),
}

struct Frames {
    canvas: Canvas,
    info: VideoInfo,
    pool: gst::BufferPool,
    scenes: Receiver<Result<Scene>>,
    cues: Cues,
    current: Option<(Range<FrameIndex>, Picture)>,
    indices: Range<FrameIndex>,
    threads: usize,
}

impl Iterator for Frames {
    type Item = Result<gst::Buffer>;

    fn next(&mut self) -> Option<Self::Item> {
        let index = self.indices.next()?;
        Some(self.frame(index))
    }
}

impl Frames {
    fn frame(&mut self, index: FrameIndex) -> Result<gst::Buffer> {
        let (frames, picture) = match self.current.take().filter(|(frames, _)| frames.contains(&index)) {
            Some(current) => current,
            None => self.next_scene()?,
        };
        let mut buffer = match &picture {
            Picture::Still(buffer) => buffer.copy(),
            Picture::Moving(master, travel) => {
                let progress = (index - frames.start) as f64 / (frames.end - frames.start - 1).max(1) as f64;
                self.photo(master, travel, progress)?
            }
        };
        self.current = Some((frames, picture));

        let [start, end] = [index, index + 1].map(|frame| self.canvas.time_of(frame).clock_time());
        buffer.make_mut().set_pts(start);
        buffer.make_mut().set_duration(end - start);
        Ok(buffer)
    }

    fn next_scene(&mut self) -> Result<(Range<FrameIndex>, Picture)> {
        let Scene { frames, look } =
            self.scenes.recv().map_err(|_| broken("a shot could not be prepared"))??;
        let picture = match look {
            Look::Photo(master, travel) if travel.from == travel.to => {
                Picture::Still(self.photo(&master, &travel, 0.0)?)
            }
            Look::Photo(master, travel) => Picture::Moving(master, travel),
            Look::Card(sprite) => {
                self.cues.add(frames.clone(), sprite)?;
                Picture::Still(self.draw(|frame| frame.fill(colour::from_rgb(text::style::GROUND)))?)
            }
        };
        Ok((frames, picture))
    }

    fn photo(&self, master: &Promise, travel: &Travel, progress: f64) -> Result<gst::Buffer> {
        let master = (***master).as_ref().map_err(Clone::clone)?;
        self.draw(|frame| master.draw(travel.at(progress), colour::from_rgb(PADDING), frame, self.threads))
    }

    fn draw(&self, paint: impl FnOnce(&mut FrameMut)) -> Result<gst::Buffer> {
        let mut buffer = self.pool.acquire_buffer(None).map_err(broken)?;
        let mut mapped =
            VideoFrameRef::from_buffer_ref_writable(buffer.make_mut(), &self.info).map_err(broken)?;
        let strides = [0, 1, 2].map(|plane| mapped.plane_stride()[plane] as usize);
        let [y, u, v, _] = mapped.planes_data_mut();
        paint(&mut FrameMut::new(self.canvas.size(), [y, u, v], strides));
        drop(mapped);
        Ok(buffer)
    }
}

impl Drop for Frames {
    fn drop(&mut self) {
        let _ = self.pool.set_active(false);
    }
}
