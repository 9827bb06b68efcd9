//! What the accelerometer alone says of the movement.

use super::ramp::Ramp;
use cgmath::{InnerSpace, Vector3, VectorSpace, Zero};

pub type Vector = Vector3<f64>;

// Time constants, in seconds.
const SMOOTHING: f64 = 0.03;
/// What the hardest shaking adds to `SMOOTHING`, so that a step's jolts cancel.
const SHAKEN_SMOOTHING: f64 = 0.1;
const SPEED_SMOOTHING: f64 = 0.08;
const AVERAGING: f64 = 0.3;
const PUSH_FADES: f64 = 0.1;
const SHAKE_FADES: f64 = 1.0;
const SWEEP_FADES: f64 = 2.0;

/// The root mean square of the length's distance from gravity, in g. A walk stays under it.
const SHAKE: Ramp = Ramp::new(0.12, 0.3);
/// The mean speed of turning, in degrees a second. One turn by itself stays under it.
const SWEEP: Ramp = Ramp::new(60.0, 130.0);

/// How far a low-pass filter moves towards its input in `step` seconds.
pub fn share(step: f64, time_constant: f64) -> f64 {
    1.0 - (-step / time_constant).exp()
}

/// An estimate of gravity, in the panel's axes.
#[derive(Debug, Clone, Copy)]
pub struct Attitude {
    /// In g.
    pub down: Vector,
    /// How its direction moves, in radians a second.
    pub velocity: Vector,
}

impl Attitude {
    /// Degrees clockwise from `normal`.
    pub fn angle(&self) -> f64 {
        self.down.x.atan2(-self.down.y).to_degrees()
    }

    /// Degrees back from vertical. A push along the panel lengthens the vector and would make a
    /// lying device seem raised, so z is also held against gravity alone.
    pub fn lean(&self) -> f64 {
        (-self.down.z / self.down.magnitude().min(1.0)).clamp(-1.0, 1.0).asin().to_degrees()
    }

    /// Degrees a second, about any axis but the vertical.
    pub fn speed(&self) -> f64 {
        self.velocity.magnitude().to_degrees()
    }

    /// How fast [`Self::angle`] grows, in degrees a second.
    pub fn spin(&self) -> f64 {
        let down = direction(self.down);
        (down.cross(self.velocity).z / down.truncate().magnitude2()).to_degrees()
    }

    /// Where it will be in `seconds`, if it goes on like this.
    pub fn after(&self, seconds: f64) -> Self {
        let (sine, cosine) = (self.velocity.magnitude() * seconds).sin_cos();
        let down = self.down * cosine + direction(self.velocity) * (sine * self.down.magnitude());
        Self { down, velocity: self.velocity }
    }
}

/// The filtered samples, in g.
#[derive(Debug, Clone, Copy)]
pub struct Motion {
    attitude: Attitude,
    average: Vector,
    /// Filtered by itself, because the smoothed vector shrinks as it turns.
    length: f64,
    push: f64,
    mean_square_push: f64,
    sweep: f64,
    /// The speed, smoothed once more, and so from a moment ago.
    earlier_speed: f64,
}

impl Motion {
    pub fn resting(sample: Vector) -> Self {
        Self {
            attitude: Attitude { down: sample, velocity: Vector::zero() },
            average: sample,
            length: sample.magnitude(),
            push: 0.0,
            mean_square_push: 0.0,
            sweep: 0.0,
            earlier_speed: 0.0,
        }
    }

    pub fn follow(&mut self, sample: Vector, step: f64) {
        let smoothing = share(step, SMOOTHING + SHAKEN_SMOOTHING * self.shakiness());
        let Attitude { down: before, velocity } = self.attitude;
        self.attitude.down = before.lerp(sample, smoothing);
        if step > 0.0 {
            let moved = (direction(self.attitude.down) - direction(before)) / step;
            self.attitude.velocity = velocity.lerp(moved, share(step, SPEED_SMOOTHING));
        }
        self.earlier_speed +=
            (self.attitude.speed() - self.earlier_speed) * share(step, SPEED_SMOOTHING);
        let average = self.average.lerp(sample, share(step, AVERAGING));
        let swept = (direction(average) - direction(self.average)).magnitude().to_degrees();
        self.sweep = self.sweep * (1.0 - share(step, SWEEP_FADES)) + swept / SWEEP_FADES;
        self.average = average;

        self.length += (sample.magnitude() - self.length) * smoothing;
        let faded = self.push * (1.0 - share(step, PUSH_FADES));
        self.push = faded.max((self.length - 1.0).abs());
        let square = (sample.magnitude() - 1.0).powi(2).min(1.0);
        self.mean_square_push += (square - self.mean_square_push) * share(step, SHAKE_FADES);
    }

    /// The sample has stopped changing, so there is nothing left for the filters to smooth.
    pub fn come_to_rest(&mut self, sample: Vector) {
        self.attitude = Attitude { down: sample, velocity: Vector::zero() };
        self.average = sample;
        self.sweep = 0.0;
        self.earlier_speed = 0.0;
    }

    pub fn attitude(&self) -> Attitude {
        self.attitude
    }

    /// How far `sample` is from the recent average, in g.
    pub fn surprise(&self, sample: Vector) -> f64 {
        (sample - self.average).magnitude()
    }

    /// The recent peak of the length's distance from gravity, in g.
    pub fn push(&self) -> f64 {
        self.push
    }

    /// How hard the last second or two were, from 0 for a walk to 1 for a run.
    pub fn shakiness(&self) -> f64 {
        SHAKE.doubt(self.mean_square_push.sqrt())
    }

    /// How much faster it turns than a moment ago, in degrees a second.
    pub fn speed_up(&self) -> f64 {
        self.attitude.speed() - self.earlier_speed
    }

    /// How much it was turned about in the last seconds, from 0 to 1.
    pub fn waving(&self) -> f64 {
        SWEEP.doubt(self.sweep)
    }
}

/// The unit vector, or zero for zero.
pub fn direction(vector: Vector) -> Vector {
    vector / vector.magnitude().max(f64::MIN_POSITIVE)
}
