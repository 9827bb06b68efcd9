//! One accelerometer sample, and the poses that users name.

use crate::rotation::Rotation;
use crate::util::keywords::keyword_enum;
use serde::{Deserialize, Serialize};

/// Gravity in m/s².
pub const G: f64 = 9.81;

/// Acceleration in m/s², pointing at the ground: x to the panel's right, y to its top, z out of
/// the panel.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub x: f64,
    pub y: f64,
    pub z: f64,
}

impl Reading {
    /// The reading of a device held still and vertical in the pose that needs `rotation`.
    pub fn of(rotation: Rotation) -> Self {
        Self::from(match rotation {
            Rotation::Normal => [0.0, -G, 0.0],
            Rotation::R90 => [G, 0.0, 0.0],
            Rotation::R180 => [0.0, G, 0.0],
            Rotation::R270 => [-G, 0.0, 0.0],
        })
    }

    pub fn axes(self) -> [f64; 3] {
        [self.x, self.y, self.z]
    }

    pub fn is_finite(self) -> bool {
        self.axes().iter().all(|axis| axis.is_finite())
    }

    pub fn magnitude(self) -> f64 {
        self.x.hypot(self.y).hypot(self.z)
    }

    pub fn distance(self, other: Self) -> f64 {
        Self::from([self.x - other.x, self.y - other.y, self.z - other.z]).magnitude()
    }

    /// Degrees that the device is turned clockwise from `normal`.
    pub fn angle(self) -> f64 {
        self.x.atan2(-self.y).to_degrees()
    }

    /// The point `share` of the way to `target`.
    pub fn towards(self, target: Self, share: f64) -> Self {
        let mix = |from: f64, to: f64| from + (to - from) * share;
        Self { x: mix(self.x, target.x), y: mix(self.y, target.y), z: mix(self.z, target.z) }
    }
}

impl From<[f64; 3]> for Reading {
    fn from([x, y, z]: [f64; 3]) -> Self {
        Self { x, y, z }
    }
}

/// What the sensors say at one moment.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Sample {
    pub reading: Reading,
    /// The gyroscope's rates, in rad/s and right-handed about the reading's axes.
    pub gyro: Option<[f64; 3]>,
}

impl From<Reading> for Sample {
    fn from(reading: Reading) -> Self {
        Self { reading, gyro: None }
    }
}

keyword_enum! {
    /// Which edge of the panel is up, in iio-sensor-proxy's words.
    pub enum Pose {
        Normal = "normal",
        LeftUp = "left-up",
        BottomUp = "bottom-up",
        RightUp = "right-up",
        Flat = "flat",
    }
}

impl Pose {
    pub fn rotation(self) -> Option<Rotation> {
        match self {
            Self::Normal => Some(Rotation::Normal),
            Self::LeftUp => Some(Rotation::R90),
            Self::BottomUp => Some(Rotation::R180),
            Self::RightUp => Some(Rotation::R270),
            Self::Flat => None,
        }
    }

    pub fn reading(self) -> Reading {
        self.rotation().map_or(Reading::from([0.0, 0.0, -G]), Reading::of)
    }
}
