//! Carries gravity along with the gyroscope, which feels a turn but no push.

use super::motion::{Attitude, Vector, direction, share};
use super::trial::Trial;
use cgmath::{InnerSpace, Quaternion, Rad, Rotation, Rotation3, VectorSpace, Zero};

// Time constants, in seconds.
/// Pushes cancel over this time, and an error of the gyroscope's fades.
const CORRECTION: f64 = 0.8;
const BIAS_SMOOTHING: f64 = 0.5;

/// In rad/s. No chip measures more.
const FASTEST: f64 = 70.0;
/// In rad/s. More than this is a turn about the vertical, which the accelerometer cannot see.
const LARGEST_BIAS: f64 = 0.2;

/// What is known only while the gyroscope runs.
#[derive(Debug, Clone, Copy)]
struct Track {
    down: Vector,
    /// The accelerometer's last sample.
    sample: Vector,
    /// The gyroscope's, without its bias.
    rate: Vector,
}

#[derive(Debug, Clone)]
pub struct Fusion {
    track: Option<Track>,
    bias: Vector,
    trial: Trial,
}

impl Fusion {
    pub fn new() -> Self {
        Self { track: None, bias: Vector::zero(), trial: Trial::new() }
    }

    /// Takes in `step` seconds in which the device lay still.
    pub fn learn_bias(&mut self, rate: Vector, step: f64) {
        if rate.magnitude() < LARGEST_BIAS {
            self.bias = self.bias.lerp(rate, share(step, BIAS_SMOOTHING));
        }
    }

    /// Some of the movement has gone unseen.
    pub fn pause(&mut self) {
        self.track = None;
        self.trial.pause();
    }

    /// `sample` is the accelerometer's, in g, and `push` how little it looks like gravity.
    pub fn follow(&mut self, sample: Vector, rate: Option<Vector>, push: f64, step: f64) {
        let Some(rate) = rate.filter(|rate| rate.magnitude() < FASTEST) else {
            return self.pause();
        };
        let rate = rate - self.bias;
        let mut down = sample;
        if let Some(last) = self.track {
            let mean_rate = (last.rate + rate) / 2.0;
            // Seen from the device, gravity turns the other way.
            let angle = Rad(-mean_rate.magnitude() * step);
            let turn = Quaternion::from_axis_angle(direction(mean_rate), angle);
            down = turn.rotate_vector(last.down).lerp(sample, share(step, CORRECTION));
            self.trial.follow([last.sample, sample], mean_rate, push, step);
        }
        self.track = Some(Track { down, sample, rate });
    }

    /// `None` unless the gyroscope runs and the accelerometer has borne it out.
    pub fn attitude(&self) -> Option<Attitude> {
        let Track { down, rate, .. } = self.track.filter(|_| self.trial.is_passed())?;
        let down = direction(down);
        Some(Attitude { down, velocity: down.cross(rate) })
    }
}
