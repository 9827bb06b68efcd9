//! Polls a reading that holds until it is replaced, just as hardware is polled. This is the fake
//! sensor, and how a trace is judged offline.

use super::Sample;
use super::judge::{Judge, STILL_PERIOD};
use crate::rotation::intent::Decision;
use std::time::Duration;

#[derive(Debug)]
pub struct Held {
    pub judge: Judge,
    sample: Sample,
    /// When the next sample is due.
    due: Duration,
    /// Sampling pauses while it could change nothing, which bounds the work after a jump in time.
    paused: bool,
}

impl Held {
    /// Takes its first sample at `start`.
    pub fn new(judge: Judge, sample: Sample, start: Duration) -> Self {
        Self { judge, sample, due: start, paused: false }
    }

    pub fn next_deadline(&self) -> Option<Duration> {
        (!self.paused).then_some(self.due)
    }

    /// Replaces the sample from `now` on. Take the samples due before `now` first.
    pub fn set(&mut self, sample: Sample, now: Duration) {
        if sample == self.sample {
            return;
        }
        // The samples skipped in a pause would have kept their beat.
        let period = STILL_PERIOD.as_nanos();
        let skipped = now.saturating_sub(self.due).as_nanos().next_multiple_of(period);
        self.due += Duration::from_nanos(skipped as u64);
        self.sample = sample;
        self.paused = false;
    }

    /// Brings the next sample forward.
    pub fn sample_at(&mut self, now: Duration) {
        self.due = now;
    }

    /// Takes the samples due before `end`, up to the next decision, and returns that with its time.
    pub fn next_before(&mut self, end: Duration) -> Option<(Duration, Decision)> {
        while let Some(now) = self.next_deadline().filter(|due| *due < end) {
            let gyro = self.sample.gyro.filter(|_| self.judge.wants_gyro(now));
            let decision = self.judge.sample(Sample { gyro, ..self.sample }, now);
            self.due = now + self.judge.period(now);
            self.paused = self.judge.is_settled(now);
            if let Some(decision) = decision {
                return Some((now, decision));
            }
        }
        None
    }
}
