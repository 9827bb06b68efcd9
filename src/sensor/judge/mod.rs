//! Decides from accelerometer samples how the device is held. Time comes in as an argument.
//!
//! Turning a device moves gravity but keeps its length; pushing it adds to gravity, and no arm can
//! push one way for long. So a new pose that looks like pure gravity is believed almost at once,
//! and a doubtful one only when it has outlasted any push.

mod gravity;
#[cfg(test)]
mod tests;

use super::Reading;
use crate::rotation::intent::Decision;
use crate::rotation::{Rotation, Spin};
use gravity::Gravity;
use std::time::Duration;

pub const STILL_PERIOD: Duration = Duration::from_millis(100);
pub const MOVING_PERIOD: Duration = Duration::from_millis(20);
/// A sample this many g from the recent average means that the device moves.
const MOTION: f64 = 0.1;
const MOTION_LINGERS: Duration = Duration::from_millis(200);

// Time constants, in seconds.
const SMOOTHING: f64 = 0.03;
const AVERAGING: f64 = 0.3;
const PUSH_FADES: f64 = 0.1;

// How long a pose must last, in seconds.
const SURE_WAIT: f64 = 0.02;
const DOUBTFUL_WAIT: f64 = 0.6;
/// What sensitivity 0 would add to either.
const CALMEST_WAIT: f64 = 1.5;
/// A slow sensor repeats its sample when polled. Only a reading that outlasts the period of a
/// 10 Hz sensor is confirmed by staying the same.
const UNCHANGED_CONFIRMS: Duration = Duration::from_millis(120);
/// By now the filters and the gravity estimate have nothing more to learn from a constant reading.
const UNCHANGED_SETTLES: Duration = Duration::from_millis(1200);

/// Degrees from the nearest pose. The gap between two poses' ranges is the hysteresis.
const ASKEW: Doubt = Doubt { from: 20.0, full: 31.0, limit: 31.0 };
/// Degrees back from vertical.
const LEAN: Doubt = Doubt { from: 55.0, full: 66.0, limit: 68.0 };
/// Degrees forward: a screen that faces down is read by someone who is lying under it.
const OVERHANG: Doubt = Doubt { from: 20.0, full: 30.0, limit: 35.0 };
/// The magnitude's distance from gravity, in g.
const PUSH: Doubt = Doubt { from: 0.1, full: 0.22, limit: 0.45 };
/// Degrees a second. A device that still turns fast is on its way to a further pose.
const SPEED: Doubt = Doubt { from: 180.0, full: 260.0, limit: f64::INFINITY };

/// How a measure bears on a pose: not at all up to `from`, fully from `full`, and past `limit` it
/// rules the pose out.
struct Doubt {
    from: f64,
    full: f64,
    limit: f64,
}

impl Doubt {
    fn confidence(&self, measure: f64) -> Option<f64> {
        let confidence = ((self.full - measure) / (self.full - self.from)).clamp(0.0, 1.0);
        (measure <= self.limit).then_some(confidence)
    }
}

/// What `sensitivity` adds to the time that a new pose must last.
pub fn extra_wait(sensitivity: f64) -> Duration {
    Duration::from_secs_f64(CALMEST_WAIT * (1.0 - sensitivity).clamp(0.0, 1.0))
}

/// The filtered samples.
#[derive(Debug, Clone, Copy)]
struct Motion {
    at: Duration,
    smooth: Reading,
    average: Reading,
    /// Filtered by itself, because the smoothed vector shrinks as it turns.
    magnitude: f64,
    /// The recent peak of the magnitude's distance from gravity, in g.
    push: f64,
    /// Degrees a second, clockwise.
    speed: f64,
}

impl Motion {
    fn resting(reading: Reading, at: Duration) -> Self {
        let magnitude = reading.magnitude();
        Self { at, smooth: reading, average: reading, magnitude, push: 0.0, speed: 0.0 }
    }

    fn follow(&mut self, reading: Reading, now: Duration, gravity: f64) {
        let step = now.saturating_sub(self.at).as_secs_f64();
        let share = |time_constant: f64| 1.0 - (-step / time_constant).exp();
        let before = self.smooth.angle();
        self.at = now;
        self.smooth = self.smooth.towards(reading, share(SMOOTHING));
        self.average = self.average.towards(reading, share(AVERAGING));
        self.magnitude += (reading.magnitude() - self.magnitude) * share(SMOOTHING);
        let faded = self.push * (1.0 - share(PUSH_FADES));
        self.push = faded.max((self.magnitude / gravity - 1.0).abs());
        if step > 0.0 {
            let speed = signed(self.smooth.angle() - before) / step;
            self.speed += (speed - self.speed) * share(SMOOTHING);
        }
    }

    /// Degrees back from vertical. A push along the screen lengthens the vector and would make a
    /// lying device seem raised, so z is also held against gravity alone.
    fn lean(&self, gravity: f64) -> f64 {
        (-self.smooth.z / self.smooth.magnitude().min(gravity)).clamp(-1.0, 1.0).asin().to_degrees()
    }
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
    motion: Option<Motion>,
    candidate: Option<Candidate>,
    /// The last sample, and since when it has been the same.
    last: (Reading, Duration),
    moving_until: Duration,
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
            candidate: None,
            last: Default::default(),
            moving_until: Duration::ZERO,
            crossed: None,
            side: None,
        }
    }

    /// For a source that is known to count in m/s².
    pub fn trusting_scale(self) -> Self {
        Self { gravity: Gravity::new(true), ..self }
    }

    pub fn set_sensitivity(&mut self, sensitivity: f64) {
        self.extra_wait = extra_wait(sensitivity);
    }

    /// How long to wait after the sample taken at `now`.
    pub fn period(&self, now: Duration) -> Duration {
        if now < self.moving_until { MOVING_PERIOD } else { STILL_PERIOD }
    }

    /// Whether more samples like the last would change nothing.
    pub fn is_settled(&self, now: Duration) -> bool {
        self.candidate.is_none() && now.saturating_sub(self.last.1) >= UNCHANGED_SETTLES
    }

    /// A read failed, so the pose under trial has not been seen to last.
    pub fn miss(&mut self) {
        self.candidate = None;
    }

    pub fn sample(&mut self, reading: Reading, now: Duration) -> Option<Decision> {
        let reading = if reading.is_finite() { reading } else { Reading::default() };
        if reading != self.last.0 {
            self.last = (reading, now);
        }
        let candidate = self.candidate.take();
        let step = self.filter(reading, now)?;
        let motion = self.motion?;
        self.note_departure(reading, &motion, now);
        let (rotation, confidence) = self.assess(&motion)?;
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
        let rate = (confidence / SURE_WAIT).max(1.0 / DOUBTFUL_WAIT);
        candidate.evidence += step / (1.0 / rate + extra);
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
    fn filter(&mut self, reading: Reading, now: Duration) -> Option<f64> {
        let magnitude = reading.magnitude();
        if !(1e-3..1e9).contains(&magnitude) {
            return None;
        }
        self.gravity.observe(magnitude, now);
        let gravity = self.gravity.magnitude;
        if !(0.2..4.0).contains(&(magnitude / gravity)) {
            return None;
        }
        let motion = self.motion.get_or_insert(Motion::resting(reading, now));
        let step = now.saturating_sub(motion.at).min(STILL_PERIOD);
        if reading.distance(motion.average) > MOTION * gravity {
            self.moving_until = now + MOTION_LINGERS;
        }
        motion.follow(reading, now, gravity);
        Some(step.as_secs_f64())
    }

    /// The nearest pose and the confidence in it, unless something rules it out.
    fn assess(&self, motion: &Motion) -> Option<(Rotation, f64)> {
        let (angle, lean) = (motion.smooth.angle(), motion.lean(self.gravity.magnitude));
        let rotation = Rotation::from_quarters((angle / 90.0).round() as i32);
        let confidence = ASKEW.confidence(signed(angle - rotation.degrees()).abs())?
            * LEAN.confidence(lean)?
            * OVERHANG.confidence(-lean)?
            * PUSH.confidence(motion.push)?
            * SPEED.confidence(motion.speed.abs())?;
        Some((rotation, confidence))
    }

    fn note_departure(&mut self, reading: Reading, motion: &Motion, now: Duration) {
        let Some(decided) = self.decided else { return };
        let away = |reading: Reading| signed(reading.angle() - decided.degrees());
        let smooth = motion.smooth;
        let has_angle = smooth.x.hypot(smooth.y) > 0.25 * self.gravity.magnitude;
        if !has_angle || away(smooth).abs().max(away(reading).abs()) < 45.0 {
            self.crossed = None;
            self.side = None;
            return;
        }
        self.crossed.get_or_insert(now);
        if (45.0..135.0).contains(&away(smooth).abs()) {
            let clockwise = away(smooth) > 0.0;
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
