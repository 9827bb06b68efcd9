//! The last turns, with their causes and timings.

use super::policy::Rule;
use super::readiness::{Reason, Wait};
use super::{Rotation, Style};
use serde::Serialize;
use std::collections::VecDeque;
use std::time::Duration;

const KEPT: usize = 32;

#[derive(Debug, Clone, Serialize)]
pub struct Record {
    pub output: String,
    pub from: Rotation,
    pub to: Rotation,
    pub cause: Rule,
    pub animation: Style,
    pub outcome: Outcome,
    /// From the 45° point to the judge's decision; null unless the sensor caused the turn.
    pub sensor_ms: Option<f64>,
    /// From the start to the first motion.
    pub freeze_ms: f64,
    /// From the first motion to the end.
    pub animation_ms: f64,
    /// From the start until the last awaited surface had redrawn, or was given up on.
    pub redraw_ms: f64,
    pub slowest_client: Option<String>,
    /// Those that missed the deadline.
    pub late_clients: Vec<String>,
    /// Each surface that had to draw a new size.
    pub ready: Vec<Ready>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Ready {
    pub client: String,
    pub reason: Reason,
    /// From the start.
    pub after_ms: f64,
    pub waited_for: Vec<Wait>,
}

impl Record {
    /// A turn that is just starting.
    pub fn new(
        output: String,
        (from, to): (Rotation, Rotation),
        cause: Rule,
        animation: Style,
    ) -> Self {
        Self {
            output,
            from,
            to,
            cause,
            animation,
            outcome: Outcome::Finished,
            sensor_ms: None,
            freeze_ms: 0.0,
            animation_ms: 0.0,
            redraw_ms: 0.0,
            slowest_client: None,
            late_clients: Vec::new(),
            ready: Vec::new(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Outcome {
    Finished,
    Redirected,
    /// Ended at once by a lock, blanking, a VT switch or a change of mode.
    CutShort,
}

pub fn milliseconds(span: Duration) -> f64 {
    (span.as_secs_f64() * 1e4).round() / 10.0
}

#[derive(Debug, Default, Serialize)]
pub struct History(VecDeque<Record>);

impl History {
    pub fn push(&mut self, record: Record) {
        if self.0.len() == KEPT {
            self.0.pop_front();
        }
        self.0.push_back(record);
    }
}
