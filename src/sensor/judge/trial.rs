//! Holds the gyroscope against the accelerometer, so that a wrong one is never believed.
//!
//! Each says how gravity moved in the last moment. Pushes make the accelerometer's account noisy,
//! but over many movements a sound gyroscope's matches it: about each axis, in size and in time.

use super::motion::{Vector, direction, share};
use cgmath::{InnerSpace, Zero};

// Time constants, in seconds.
const MOMENT: f64 = 0.25;
const LONG_RUN: f64 = 60.0;
const LATELY: f64 = 0.3;

/// A sample counts half at this push, in g.
const HALF_WEIGHT_PUSH: f64 = 0.1;
/// The least share of the gyroscope's movement that the accelerometer must confirm.
const CONFIRMED: f64 = 0.75;
const AXIS_CONFIRMED: f64 = 0.6;
/// The least share of the accelerometer's movement that the gyroscope must report.
const REPORTED: f64 = 0.55;
const LATELY_REPORTED: f64 = 0.2;
/// In seconds. A gyroscope of 10 Hz is later than this.
const LONGEST_LAG: f64 = 0.035;
/// Mean square movements, in radians², that say nothing either way.
const NOISE: f64 = 0.0001;
const AXIS_NOISE: f64 = 0.00002;
const LATE_NOISE: f64 = 0.03;

/// A running least-squares fit of one movement as a multiple of another.
#[derive(Debug, Clone, Copy, Default)]
struct Fit {
    product: f64,
    square: f64,
}

impl Fit {
    fn follow(&mut self, fitted: Vector, given: Vector, share: f64) {
        self.product += (fitted.dot(given) - self.product) * share;
        self.square += (given.magnitude2() - self.square) * share;
    }

    /// Above zero if the multiple is above `factor`, and the more so the more movement shows it.
    fn margin(&self, factor: f64) -> f64 {
        self.product - factor * self.square
    }
}

#[derive(Debug, Clone)]
pub struct Trial {
    /// The last moment's movement by the accelerometer, and by each axis of the gyroscope.
    seen: Vector,
    told: [Vector; 3],
    confirmed: Fit,
    axes_confirmed: [Fit; 3],
    reported: Fit,
    lately_reported: Fit,
    lag: Fit,
}

impl Trial {
    pub fn new() -> Self {
        Self {
            seen: Vector::zero(),
            told: [Vector::zero(); 3],
            confirmed: Fit::default(),
            axes_confirmed: Default::default(),
            reported: Fit::default(),
            lately_reported: Fit::default(),
            lag: Fit::default(),
        }
    }

    /// The gyroscope has stopped, and the next moment will not follow on from the last.
    pub fn pause(&mut self) {
        self.seen = Vector::zero();
        self.told = [Vector::zero(); 3];
    }

    /// In `step` seconds the accelerometer went from `before` to `sample`, and the gyroscope turned
    /// at `rate`.
    pub fn follow(&mut self, [before, sample]: [Vector; 2], rate: Vector, push: f64, step: f64) {
        let kept = 1.0 - share(step, MOMENT);
        let (before, sample) = (direction(before), direction(sample));
        let down = direction(before + sample);
        let told_before: Vector = self.told.iter().sum();
        self.seen = (self.seen + sample - before) * kept;
        let axes = [Vector::unit_x(), Vector::unit_y(), Vector::unit_z()];
        for (told, axis) in self.told.iter_mut().zip(axes) {
            *told = (*told + down.cross(axis) * (rate.dot(axis) * step)) * kept;
        }
        let told: Vector = self.told.iter().sum();
        let untold = self.seen - told;

        let weight = 1.0 / (1.0 + (push / HALF_WEIGHT_PUSH).powi(4));
        let long_run = weight * share(step, LONG_RUN);
        self.confirmed.follow(self.seen, told, long_run);
        for (fit, by_axis) in self.axes_confirmed.iter_mut().zip(self.told) {
            fit.follow(untold + by_axis, by_axis, long_run);
        }
        self.reported.follow(told, self.seen, long_run);
        self.lately_reported.follow(told, self.seen, weight * share(step, LATELY));
        if step > 0.0 {
            // What a late gyroscope leaves untold is what it is about to tell.
            self.lag.follow(untold, (told - told_before) / step, long_run);
        }
    }

    pub fn is_passed(&self) -> bool {
        self.confirmed.margin(CONFIRMED) > NOISE
            && self.axes_confirmed.iter().all(|axis| axis.margin(AXIS_CONFIRMED) > -AXIS_NOISE)
            && self.reported.margin(REPORTED) > 0.0
            && self.lately_reported.margin(LATELY_REPORTED) > -LATE_NOISE
            && self.lag.margin(LONGEST_LAG) < 0.0
    }
}
