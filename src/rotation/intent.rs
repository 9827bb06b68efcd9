//! What the user and the sensor have said: the lock, a turn by hand, the pose, the suggestion.

use super::policy::Switches;
use super::{Rotation, Spin};
use std::time::Duration;

const SUGGESTION_LIFETIME: Duration = Duration::from_secs(5);

/// The judge's word on how the device is held.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Decision {
    pub rotation: Rotation,
    /// The way the hand went, where the sensor can tell.
    pub spin: Option<Spin>,
    /// How long after the device passed the 45° point this was decided.
    pub detection: Duration,
}

#[derive(Debug, Default)]
pub struct Intent {
    pub lock: Option<Rotation>,
    pub manual: Option<Rotation>,
    /// The present pose; `None` before the first decision and while the sensor sleeps.
    pub sensor: Option<Rotation>,
    pub switches: Switches,
    /// Outlives the sensor's sleep, so that waking in the same pose is no news.
    last_decided: Option<Rotation>,
    deferred: Option<Decision>,
    suggestion: Option<(Rotation, Duration)>,
}

impl Intent {
    /// Holds the decision until [`Self::admit`].
    pub fn hear(&mut self, decision: Decision) {
        self.deferred = Some(decision);
    }

    /// Takes on the latest decision, and returns it if it is news.
    pub fn admit(&mut self) -> Option<Decision> {
        let decision = self.deferred.take()?;
        self.sensor = Some(decision.rotation);
        if self.last_decided.replace(decision.rotation) == self.sensor {
            return None;
        }
        self.manual = None;
        self.suggestion = None;
        Some(decision)
    }

    /// Records a pose that was known from the start, which is no news to anyone.
    pub fn assume(&mut self, pose: Rotation) {
        self.sensor = Some(pose);
        self.last_decided = Some(pose);
    }

    pub fn sensor_sleeps(&mut self) {
        self.sensor = None;
        self.deferred = None;
        self.suggestion = None;
    }

    pub fn rotate(&mut self, rotation: Rotation) {
        match self.lock {
            Some(_) => self.set_lock(Some(rotation)),
            None => self.manual = Some(rotation),
        }
    }

    pub fn set_lock(&mut self, lock: Option<Rotation>) {
        if lock.is_some() || self.lock.is_some() {
            self.lock = lock;
            self.manual = None;
            self.suggestion = None;
        }
    }

    /// Folding, docking or opening the device ends a turn by hand.
    pub fn set_switches(&mut self, switches: Switches) {
        if std::mem::replace(&mut self.switches, switches) != switches {
            self.manual = None;
        }
    }

    pub fn suggest(&mut self, rotation: Rotation, now: Duration) {
        self.suggestion = Some((rotation, now + SUGGESTION_LIFETIME));
    }

    /// Withdraws the suggestion once it has run out or `still_valid` rejects it.
    pub fn refresh_suggestion(&mut self, now: Duration, still_valid: impl Fn(Rotation) -> bool) {
        self.suggestion.take_if(|&mut (rotation, until)| now >= until || !still_valid(rotation));
    }

    pub fn suggestion(&self) -> Option<Rotation> {
        self.suggestion.map(|(rotation, _)| rotation)
    }

    pub fn next_deadline(&self) -> Option<Duration> {
        self.suggestion.map(|(_, until)| until)
    }
}
