//! The fake sensor: it keeps giving its last reading, on the compositor's own clock.

use super::held::Held;
use super::judge::Judge;
use super::reading::{G, Reading, Sample};
use crate::rotation::Rotation;
use crate::rotation::intent::Decision;
use std::time::Duration;

pub struct Fake {
    sample: Sample,
    sensitivity: f64,
    /// The pose that it started in, until it first sleeps.
    assumed: Option<Rotation>,
    wanted: bool,
    held: Option<Held>,
    decision: Option<(Duration, Decision)>,
}

impl Fake {
    pub fn new(pose: Rotation, sensitivity: f64) -> Self {
        let (sample, assumed) = (Reading::of(pose).into(), Some(pose));
        Self { sample, sensitivity, assumed, wanted: false, held: None, decision: None }
    }

    pub fn poll(&mut self, now: Duration) -> Option<Decision> {
        self.resync(now + Duration::from_nanos(1));
        self.decision.take().map(|(_, decision)| decision)
    }

    pub fn next_deadline(&self) -> Option<Duration> {
        self.decision.map(|(at, _)| at).or_else(|| self.held.as_ref()?.next_deadline())
    }

    pub fn set_wanted(&mut self, wanted: bool, now: Duration) {
        self.wanted = wanted;
        if wanted {
            self.begin_sampling(now);
        } else {
            self.assumed = None;
            self.held = None;
            self.decision = None;
        }
    }

    pub fn set_sensitivity(&mut self, sensitivity: f64) {
        self.sensitivity = sensitivity;
        if let Some(held) = &mut self.held {
            held.judge.set_sensitivity(sensitivity);
        }
    }

    pub fn set(&mut self, sample: Sample, now: Duration) {
        self.resync(now);
        let jump = self.sample.reading.distance(sample.reading);
        self.sample = sample;
        if let Some(held) = &mut self.held {
            held.set(sample, now);
            // A pose that is set outright should not wait for the slow beat of a still device.
            if jump > G / 2.0 {
                held.sample_at(now);
            }
        } else if self.wanted {
            self.begin_sampling(now);
        }
    }

    fn begin_sampling(&mut self, now: Duration) {
        if self.held.is_none() && self.assumed.map(Reading::of) != Some(self.sample.reading) {
            let judge = Judge::new(self.assumed, self.sensitivity).trusting_scale();
            self.held = Some(Held::new(judge, self.sample, now));
        }
    }

    fn resync(&mut self, end: Duration) {
        while let Some(decision) = self.held.as_mut().and_then(|held| held.next_before(end)) {
            self.decision = Some(decision);
        }
    }
}
