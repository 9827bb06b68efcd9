//! A rigid body that carries an accelerometer and a gyroscope.

use super::between;
use crate::sensor::judge::motion::Vector;
use crate::sensor::{G, Sample};
use cgmath::{Deg, Quaternion, Rotation, Rotation3, Zero};
use fastrand::Rng;
use std::f64::consts::TAU;

const HERTZ: f64 = 100.0;

/// Where the device is. The world's y is up.
#[derive(Clone, Copy)]
pub struct Placement {
    pub attitude: Quaternion<f64>,
    /// In metres.
    pub position: Vector,
}

impl Placement {
    /// Degrees clockwise, and back from vertical.
    pub fn held(turn: f64, lean: f64) -> Self {
        let attitude = Quaternion::from_angle_x(Deg(-lean)) * Quaternion::from_angle_z(Deg(-turn));
        Self { attitude, position: Vector::zero() }
    }

    /// At the end of an arm that has swung `degrees` clockwise from hanging down.
    pub fn swung(self, degrees: f64, arm: f64) -> Self {
        let swing = Quaternion::from_angle_z(Deg(-degrees));
        let position = swing.rotate_vector(self.position - Vector::unit_y() * arm);
        Self { attitude: swing * self.attitude, position }
    }

    pub fn moved(self, by: [f64; 3]) -> Self {
        Self { position: self.position + Vector::from(by), ..self }
    }
}

/// From 0 to 1 with the least jerk, as a hand moves.
pub fn ease(time: f64, start: f64, length: f64) -> f64 {
    let part = ((time - start) / length).clamp(0.0, 1.0);
    part.powi(3) * (10.0 - 15.0 * part + 6.0 * part * part)
}

/// A rhythm that sets in over the first two seconds.
pub fn wave(time: f64, hertz: f64) -> f64 {
    ease(time, 0.0, 2.0) * (TAU * hertz * time).sin()
}

/// What noisy sensors would say along a path. The gyroscope has a bias.
pub fn sense(
    seconds: f64,
    random: &mut Rng,
    path: impl Fn(f64) -> Placement,
) -> Vec<(f64, Sample)> {
    let mut noise = |size: f64| Vector::from([(); 3].map(|()| between(random, -size..size)));
    let (step, bias) = (1.0 / HERTZ, noise(0.08));
    let sample = |index: u32| {
        let time = f64::from(index) * step;
        let [before, now, after] = [time - step, time, time + step].map(&path);
        let push = (before.position - now.position * 2.0 + after.position) / (step * step);
        let felt = now.attitude.invert().rotate_vector(-Vector::unit_y() * G - push);
        let rate = (before.attitude.invert() * after.attitude).v / step;
        let reading: [f64; 3] = (felt + noise(0.1)).into();
        (time, Sample { reading: reading.into(), gyro: Some((rate + bias + noise(0.01)).into()) })
    };
    (0..(seconds * HERTZ) as u32).map(sample).collect()
}
