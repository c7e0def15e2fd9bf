//! A part of a file's sound, for code that pulls samples.

use beatreel_core::context::Context;
use beatreel_core::error::{Error, Result};

use super::{Decoder, Format, Part, Source};
use crate::graph::{self, Graph, broken};
use crate::pull_sink::PullSink;

type Blame = dyn Fn(&gst::message::Error) -> Option<Error> + Send;

pub struct Stream {
    sink: PullSink,
    blame: Box<Blame>,
    /// What is left of the latest buffer.
    left: std::vec::IntoIter<f32>,
}

impl Stream {
    pub fn open(source: Source, format: Format, part: Part, context: &Context) -> Result<Self> {
        let graph = Graph::new(context)?;
        let decoder = Decoder::new(source, format, part, context)?;
        Self::new(graph, &decoder.element().clone(), move |failure| decoder.blame(failure))
    }

    /// Whatever comes out of the `last` element of `graph`. `blame` may explain an element's error.
    pub fn new(
        graph: Graph,
        last: &gst::Element,
        blame: impl Fn(&gst::message::Error) -> Option<Error> + Send + 'static,
    ) -> Result<Self> {
        let queue = graph::element("queue")?;
        graph.chain(&[last, &queue])?;
        Ok(Self {
            sink: PullSink::start(graph, &queue, 64)?,
            blame: Box::new(blame),
            left: Default::default(),
        })
    }

    /// Fills `out`, with silence after the end, and returns how many samples were sound.
    pub fn read(&mut self, out: &mut [f32]) -> Result<usize> {
        let mut count = 0;
        loop {
            count += out[count..].iter_mut().zip(&mut self.left).map(|(out, sample)| *out = sample).count();
            let pull = || self.sink.pull(&self.blame);
            let Some(sample) = (count < out.len()).then(pull).transpose()?.flatten() else {
                out[count..].fill(0.0);
                return Ok(count);
            };
            let bytes =
                sample.buffer().ok_or_else(|| broken("a buffer is empty"))?.map_readable().map_err(broken)?;
            self.left = bytes
                .as_chunks()
                .0
                .iter()
                .map(|sample| f32::from_ne_bytes(*sample))
                .collect::<Vec<_>>()
                .into_iter();
        }
    }
}
