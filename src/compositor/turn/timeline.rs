//! Times the phases of one turn, for the history and as tracing spans.

use crate::rotation::history::{Outcome, Ready, Record, milliseconds};
use crate::rotation::readiness::{Reason, Verdict};
use crate::rotation::transition::Phase;
use std::time::Duration;
use tracing::{Span, info_span};

pub struct Timeline {
    record: Record,
    started: Duration,
    moving_since: Option<Duration>,
    redrawn_at: Option<Duration>,
    /// The present phase's span lasts until it is replaced.
    phase: Span,
    turn: Span,
}

impl Timeline {
    pub fn start(record: Record, now: Duration) -> Self {
        let Record { output, from, to, cause, .. } = &record;
        let turn = info_span!("turn", %output, %from, %to, %cause);
        if let Some(detection_ms) = record.sensor_ms {
            info_span!(parent: &turn, "sensor", detection_ms)
                .in_scope(|| tracing::debug!("decided"));
        }
        let phase = info_span!(parent: &turn, "frozen");
        phase.in_scope(|| tracing::debug!("waiting for windows"));
        Self { record, started: now, moving_since: None, redrawn_at: None, phase, turn }
    }

    /// Notes who is still `awaited`; the last of them to remain is the slowest.
    pub fn waiting_for(&mut self, awaited: &[String]) {
        if let Some(name) = awaited.first() {
            self.record.slowest_client = Some(name.clone());
        }
    }

    /// Notes why a surface counted as ready, unless that was before this turn.
    pub fn judged(&mut self, client: String, verdict: &Verdict) {
        if verdict.at < self.started {
            return;
        }
        if verdict.reason == Reason::Deadline {
            self.missed_deadline(client.clone());
        }
        self.record.ready.push(Ready {
            client,
            reason: verdict.reason,
            after_ms: milliseconds(verdict.at - self.started),
            waited_for: verdict.waited_for.clone(),
        });
    }

    pub fn missed_deadline(&mut self, client: String) {
        self.turn.in_scope(|| tracing::info!(client, "not redrawn by the deadline"));
        self.record.late_clients.push(client);
    }

    pub fn reached(&mut self, phase: Phase, revealed: bool, now: Duration) {
        if phase == Phase::Animating && self.moving_since.is_none() {
            self.moving_since = Some(now);
            self.phase = info_span!(parent: &self.turn, "animating");
            self.phase.in_scope(|| tracing::debug!("moving"));
        }
        self.redrawn_at = self.redrawn_at.or(revealed.then_some(now));
    }

    pub fn finish(self, outcome: Outcome, now: Duration) -> Record {
        let moving_since = self.moving_since.unwrap_or(now);
        let record = Record {
            outcome,
            freeze_ms: milliseconds(moving_since - self.started),
            animation_ms: milliseconds(now - moving_since),
            redraw_ms: milliseconds(self.redrawn_at.unwrap_or(now) - self.started),
            ..self.record
        };
        let Record { freeze_ms, animation_ms, .. } = record;
        self.turn.in_scope(|| tracing::debug!(freeze_ms, animation_ms, ?outcome, "over"));
        record
    }
}
