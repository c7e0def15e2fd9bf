//! Quick work that is answered at once and is no job: drawing a frame, or checking a timeline.

use std::time::Instant;

use serde_json::{Value, json};
use store::Ending;

use super::Caller;
use crate::problem::{Answer, Problem};
use crate::workers::{Journal, Process};

const MOST_SECONDS: f64 = 120.0;

impl Caller {
    /// The outcome of `request`. It too runs in a child, but never through a runner.
    pub async fn glance(&self, request: Value) -> Answer<Value> {
        let _place = self.workspace.glances.acquire().await;
        self.blocking(move |caller| caller.glance_now(&request)).await
    }

    /// The same on this thread, whatever else is running.
    pub(super) fn glance_now(&self, request: &Value) -> Answer<Value> {
        let (workspace, began) = (&self.workspace, Instant::now());
        let mut order = workspace.order(&self.key, self.admitted(request)?)?;
        order.seconds = order.seconds.min(MOST_SECONDS);
        let mut journal = Journal::passing(workspace, &order.fence)?;
        let ending = Process::start(workspace, &[], &order, &journal)?
            .follow(&mut journal, |_| workspace.context.is_cancelled());
        journal.close(ending.is_none());
        if self.key.minutes.is_some() {
            self.store().charge(&self.key, began.elapsed().as_secs_f64())?;
        }
        match ending {
            Some(Ending::Done(outcome) | Ending::Failed(_, Some(outcome))) => Ok(outcome),
            Some(Ending::Failed(fault, _)) => Err(fault.into()),
            _ => Err(Problem::new(503, "the work was interrupted")),
        }
    }

    /// What `look` draws for the `fields` of a request, as JPEG.
    pub async fn look(&self, mut fields: Value) -> Answer<Vec<u8>> {
        let file = self.fence()?.own[0].join(format!(".look-{}.jpg", store::random(8)));
        (fields["command"], fields["output"]) = (json!("look"), json!(file));
        let drawn = self.glance(fields).await.map(|_| std::fs::read(&file));
        let _ = std::fs::remove_file(&file);
        drawn?.map_err(|_| Problem::new(500, "the picture has been lost"))
    }
}
