//! Jobs, as those who run them see them.

use beatreel_core::error::Result;
use rusqlite::{Connection, params};
use serde_json::Value;

use crate::jobs::{announced, select};
use crate::{Fault, Job, Sql, State, Store, Weight, all, keys, now};

/// The jobs that one sort of server runs in one workspace.
pub struct Queue {
    pub workspace: String,
    pub door: &'static str,
    /// How many run at once.
    pub places: usize,
}

/// How one attempt at a job has ended.
#[derive(Debug)]
pub enum Ending {
    Done(Value),
    Failed(Fault, Option<Value>),
    Cancelled,
    /// It is to run again. The attempt counts, unless the server was stopped in good order.
    Interrupted {
        counts: bool,
    },
}

impl Queue {
    /// Previews go first. While a long job has a place, there is one more for those that are not.
    fn next(&self, sql: &Connection) -> Sql<Option<String>> {
        let query = "SELECT weight FROM jobs WHERE workspace = ? AND state = 'running' AND door = ?";
        let running: Vec<u8> = all(sql, query, [&self.workspace, self.door], |row| row.get(0))?;
        let heaviest = match running.len() {
            busy if busy < self.places => Weight::Long,
            busy if busy == self.places && running.contains(&(Weight::Long as u8)) => Weight::Usual,
            _ => return Ok(None),
        };
        let query = "SELECT id FROM jobs INDEXED BY jobs_waiting WHERE workspace = ? AND door = ? AND state = 'queued' AND weight <= ? \
            ORDER BY weight > 0, number LIMIT 1";
        Ok(all(sql, query, params![self.workspace, self.door, heaviest as u8], |row| row.get(0))?.pop())
    }
}

impl Store {
    /// Marks the next job as running, if there is a place for it and `lock` gets hold of its id.
    pub fn claim<L>(&self, queue: &Queue, lock: impl FnOnce(&str) -> Option<L>) -> Result<Option<(Job, L)>> {
        if self.read(|sql| queue.next(sql))?.is_none() {
            return Ok(None);
        }
        self.write(|sql| {
            let Some((lock, id)) = queue.next(sql)?.and_then(|id| Some((lock(&id)?, id))) else {
                return Ok(None);
            };
            sql.execute(
                "UPDATE jobs SET state = 'running', attempts = attempts + 1, started_at = ? WHERE id = ?",
                params![now(), id],
            )?;
            Ok(Some((announced(sql, &id, false)?, lock)))
        })
    }

    pub fn running(&self, queue: &Queue) -> Result<Vec<Job>> {
        self.read(|sql| {
            select(sql, "workspace = ? AND state = 'running' AND door = ?", [&queue.workspace, queue.door])
        })
    }

    pub fn report(&self, id: &str, stage: &str, progress: f64) -> Result<()> {
        self.write(|sql| {
            sql.execute(
                "UPDATE jobs SET stage = ?, progress = ? WHERE id = ?",
                params![stage, progress, id],
            )?;
            announced(sql, id, true).map(drop)
        })
    }

    /// Ends the running attempt at `job`, which has taken so many `seconds` of its key's.
    pub fn end(&self, job: &Job, ending: Ending, seconds: f64) -> Result<Job> {
        let (state, outcome, error, refund) = match ending {
            Ending::Done(outcome) => (State::Done, Some(outcome), None, false),
            Ending::Failed(error, outcome) => {
                (State::Failed, outcome, serde_json::to_value(error).ok(), false)
            }
            Ending::Cancelled => (State::Cancelled, None, None, false),
            Ending::Interrupted { counts } => (State::Queued, None, None, !counts),
        };
        self.write(|sql| {
            sql.execute(
                "UPDATE jobs SET state = ?1, outcome = ?2, error = ?3, attempts = attempts - ?4, finished_at = ?5, stage = NULL, \
                 progress = (?1 = 'done'), started_at = iif(?1 = 'queued', NULL, started_at) WHERE id = ?6",
                params![<&str>::from(state), outcome, error, refund, state.is_final().then(now), job.id],
            )?;
            keys::charge(sql, job.scope.key, seconds)?;
            announced(sql, &job.id, false)
        })
    }
}
