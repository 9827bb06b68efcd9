//! The `[sensor]` table.

use super::matrix::Matrix;
use crate::rotation::Rotation;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct SensorConfig {
    /// An id, name, label or sysfs path; empty chooses the display's accelerometer.
    pub device: String,
    /// The same, for a convertible's other half; empty takes the one that is marked so.
    pub base_device: String,
    /// Empty leaves the matrix to the calibration, udev and the kernel.
    #[serde(deserialize_with = "mount_matrix")]
    pub mount_matrix: String,
    #[serde(deserialize_with = "sensitivity")]
    pub sensitivity: f64,
    /// Added to a real sensor's answer.
    pub offset: Rotation,
}

impl Default for SensorConfig {
    fn default() -> Self {
        let [device, base_device, mount_matrix] = Default::default();
        Self { device, base_device, mount_matrix, sensitivity: 1.0, offset: Rotation::Normal }
    }
}

impl SensorConfig {
    pub fn matrix(&self) -> Option<Matrix> {
        self.mount_matrix.parse().ok()
    }
}

fn mount_matrix<'de, D: Deserializer<'de>>(from: D) -> Result<String, D::Error> {
    let text = String::deserialize(from)?;
    if !text.trim().is_empty() {
        text.parse::<Matrix>().map_err(D::Error::custom)?;
    }
    Ok(text)
}

fn sensitivity<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    let expected = "expected a number from 0.1 to 1";
    match f64::deserialize(from) {
        Ok(value) if (0.1..=1.0).contains(&value) => Ok(value),
        Ok(value) => Err(D::Error::custom(format!("{value} is out of range, {expected}"))),
        Err(_) => Err(D::Error::custom(expected)),
    }
}
