//! Decides from samples how the device is held. Time comes in as an argument.
//!
//! Turning a device moves gravity but keeps its length; pushing it adds to gravity, and no arm can
//! push one way for long. So a new pose that looks like pure gravity is believed almost at once,
//! and a doubtful one only when it has outlasted any push. It waits longer while the device is
//! passing through a pose, and after it was shaken or waved about. A gyroscope, once it has proved
//! sound, tells turns from pushes outright.

mod doubt;
mod fusion;
mod gravity;
mod motion;
mod ramp;
#[cfg(test)]
mod tests;
mod trial;

use super::{Reading, Sample};
use crate::rotation::intent::Decision;
use crate::rotation::{Rotation, Spin};
use fusion::Fusion;
use gravity::Gravity;
use motion::{Attitude, Motion, Vector};
use std::time::Duration;

pub const STILL_PERIOD: Duration = Duration::from_millis(100);
pub const MOVING_PERIOD: Duration = Duration::from_millis(20);
/// A sample this many g from the recent average means that the device moves.
const MOTION: f64 = 0.1;
const MOTION_LINGERS: Duration = Duration::from_millis(200);
/// A sample this many g from the recent average means that the device does not lie still.
const STIR: f64 = 0.04;
/// The gyroscope runs on for this long after a movement, which is when its bias shows.
const GYRO_LINGERS: Duration = Duration::from_secs(2);
/// After this long without a stir, the gyroscope reads nothing but its bias.
const REST_BEGINS: Duration = Duration::from_millis(500);

/// The seconds that sensitivity 0 would add to every wait.
const CALMEST_WAIT: f64 = 1.5;
/// A slow sensor repeats its sample when polled. Only a reading that outlasts the period of a
/// 10 Hz sensor is confirmed by staying the same.
const UNCHANGED_CONFIRMS: Duration = Duration::from_millis(120);
/// By now the filters and the gravity estimate have nothing more to learn from a constant reading.
const UNCHANGED_SETTLES: Duration = Duration::from_millis(1200);

/// What `sensitivity` adds to the time that a new pose must last.
pub fn extra_wait(sensitivity: f64) -> Duration {
    Duration::from_secs_f64(CALMEST_WAIT * (1.0 - sensitivity).clamp(0.0, 1.0))
}

/// A pose other than the decided one, and the case for it.
#[derive(Debug, Clone, Copy)]
struct Candidate {
    rotation: Rotation,
    since: Duration,
    /// The share of its wait that has passed.
    evidence: f64,
}

#[derive(Debug, Clone)]
pub struct Judge {
    decided: Option<Rotation>,
    extra_wait: Duration,
    gravity: Gravity,
    /// The filtered samples, and when the last came.
    motion: Option<(Motion, Duration)>,
    fusion: Fusion,
    z_is_known: bool,
    candidate: Option<Candidate>,
    /// The last sample, and since when it has been the same.
    last: (Reading, Duration),
    moving_until: Duration,
    gyro_until: Duration,
    stirred_at: Duration,
    /// When the device passed 45° from the decided pose.
    crossed: Option<Duration>,
    /// The side by which it left that pose.
    side: Option<Spin>,
}

impl Judge {
    /// With no `decided` pose, the first clear one is reported.
    pub fn new(decided: Option<Rotation>, sensitivity: f64) -> Self {
        Self {
            decided,
            extra_wait: extra_wait(sensitivity),
            gravity: Gravity::new(false),
            motion: None,
            fusion: Fusion::new(),
            z_is_known: true,
            candidate: None,
            last: Default::default(),
            moving_until: Duration::ZERO,
            gyro_until: Duration::ZERO,
            stirred_at: Duration::ZERO,
            crossed: None,
            side: None,
        }
    }

    /// For a source that is known to count in m/s².
    pub fn trusting_scale(self) -> Self {
        Self { gravity: Gravity::new(true), ..self }
    }

    /// For a source whose z may be inverted: any lean then counts as backwards.
    pub fn doubting_z(self) -> Self {
        Self { z_is_known: false, ..self }
    }

    pub fn set_sensitivity(&mut self, sensitivity: f64) {
        self.extra_wait = extra_wait(sensitivity);
    }

    /// How long to wait after the sample taken at `now`.
    pub fn period(&self, now: Duration) -> Duration {
        if now < self.moving_until { MOVING_PERIOD } else { STILL_PERIOD }
    }

    /// Whether the sample taken at `now` should have the gyroscope's rates.
    pub fn wants_gyro(&self, now: Duration) -> bool {
        now < self.gyro_until
    }

    /// Whether the last sample was judged with the gyroscope's help.
    pub fn trusts_gyro(&self) -> bool {
        self.fusion.attitude().is_some()
    }

    /// Whether more samples like the last would change nothing.
    pub fn is_settled(&self, now: Duration) -> bool {
        self.candidate.is_none() && now.saturating_sub(self.last.1) >= UNCHANGED_SETTLES
    }

    /// A read failed, so the pose under trial has not been seen to last.
    pub fn miss(&mut self) {
        self.candidate = None;
        self.fusion.pause();
    }

    pub fn sample(&mut self, sample: Sample, now: Duration) -> Option<Decision> {
        let reading = if sample.reading.is_finite() { sample.reading } else { Reading::default() };
        if reading != self.last.0 {
            self.last = (reading, now);
        }
        let candidate = self.candidate.take();
        let step = self.filter(Sample { reading, ..sample }, now)?;
        let (motion, _) = self.motion?;
        let fused = self.fusion.attitude();
        self.note_departure(reading, fused.unwrap_or(motion.attitude()), now);
        let (rotation, wait) = doubt::assess(&motion, fused, self.z_is_known)?;
        if self.decided == Some(rotation) {
            return None;
        }
        let Some(mut candidate) = candidate.filter(|c| c.rotation == rotation) else {
            self.candidate = Some(Candidate { rotation, since: now, evidence: 0.0 });
            self.moving_until = now + MOTION_LINGERS;
            return None;
        };
        // The first pose replaces no other, so there is nothing to be calm about.
        let extra = self.decided.map_or(0.0, |_| self.extra_wait.as_secs_f64());
        candidate.evidence += step / (wait + extra);
        let changed = self.last.1;
        let confirmed =
            changed > candidate.since || now.saturating_sub(changed) >= UNCHANGED_CONFIRMS;
        if candidate.evidence >= 1.0 && confirmed {
            return Some(self.decide(candidate, now));
        }
        self.candidate = Some(candidate);
        None
    }

    /// Takes in a sample, and returns the seconds that it stands for; `None` if it is a fault.
    fn filter(&mut self, Sample { reading, gyro }: Sample, now: Duration) -> Option<f64> {
        let magnitude = reading.magnitude();
        if !(1e-3..1e9).contains(&magnitude) {
            return None;
        }
        if self.gravity.observe(magnitude, now) {
            // What looked like a push was the scale.
            self.motion = None;
        }
        let gravity = self.gravity.magnitude;
        if !(0.2..4.0).contains(&(magnitude / gravity)) {
            return None;
        }
        let sample = Vector::from(reading.axes()) / gravity;
        let (motion, at) = self.motion.get_or_insert((Motion::resting(sample), now));
        let step = now.saturating_sub(*at).as_secs_f64();
        *at = now;
        let surprise = motion.surprise(sample);
        motion.follow(sample, step);
        let rate = gyro.map(Vector::from);
        if now.saturating_sub(self.last.1) >= UNCHANGED_CONFIRMS {
            motion.come_to_rest(sample);
            self.fusion.pause();
        } else {
            self.fusion.follow(sample, rate, motion.push(), step);
        }

        if surprise > MOTION {
            self.moving_until = now + MOTION_LINGERS;
            self.gyro_until = now + GYRO_LINGERS;
        }
        if surprise > STIR {
            self.stirred_at = now;
        } else if let Some(rate) = rate.filter(|_| now >= self.stirred_at + REST_BEGINS) {
            self.fusion.learn_bias(rate, step);
        }
        Some(step.min(STILL_PERIOD.as_secs_f64()))
    }

    fn note_departure(&mut self, reading: Reading, attitude: Attitude, now: Duration) {
        let Some(decided) = self.decided else { return };
        let away = signed(attitude.angle() - decided.degrees());
        let unfiltered = signed(reading.angle() - decided.degrees());
        let has_angle = attitude.down.x.hypot(attitude.down.y) > 0.25;
        if !has_angle || away.abs().max(unfiltered.abs()) < 45.0 {
            self.crossed = None;
            self.side = None;
            return;
        }
        self.crossed.get_or_insert(now);
        if (45.0..135.0).contains(&away.abs()) {
            let clockwise = away > 0.0;
            self.side = Some(if clockwise { Spin::Clockwise } else { Spin::Anticlockwise });
        }
    }

    fn decide(&mut self, candidate: Candidate, now: Duration) -> Decision {
        self.decided = Some(candidate.rotation);
        let crossed = self.crossed.take().unwrap_or(candidate.since);
        let detection = now.saturating_sub(crossed);
        Decision { rotation: candidate.rotation, spin: self.side.take(), detection }
    }
}

/// The same angle, from -180° to 180°.
fn signed(degrees: f64) -> f64 {
    (degrees + 180.0).rem_euclid(360.0) - 180.0
}
