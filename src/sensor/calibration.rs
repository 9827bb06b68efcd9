//! Works out a mount matrix from a few poses, and keeps it in the state folder.

use super::Reading;
use super::matrix::Matrix;
use crate::rotation::Rotation;
use crate::util::store;
use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// The least share of a reading on its main axis: a pose may be about 35° off.
const CLEAR: f64 = 0.8;

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct Calibrations {
    /// By device identity.
    pub mount_matrix: BTreeMap<String, Matrix>,
}

impl Calibrations {
    pub fn load() -> Self {
        path().map(|path| store::load(&path)).unwrap_or_default()
    }

    pub fn save(&self) -> Result<PathBuf> {
        let path = path().context("cannot save: neither XDG_STATE_HOME nor HOME is set")?;
        store::save(&path, self)?;
        Ok(path)
    }
}

fn path() -> Option<PathBuf> {
    Some(store::folder()?.join("calibration.toml"))
}

/// The chip's axis that points at the ground, as a unit vector. It must not be one of `taken`.
pub fn ground_axis(chip: Reading, taken: &[[f64; 3]]) -> Result<[f64; 3]> {
    let (axes, magnitude) = (chip.axes(), chip.magnitude());
    let Some(main) = axes.iter().position(|axis| axis.abs() > CLEAR * magnitude) else {
        bail!("the device was held at a slant");
    };
    ensure!(taken.iter().all(|axis| axis[main] == 0.0), "the sensor saw no such change of pose");
    let mut unit = [0.0; 3];
    unit[main] = axes[main].signum();
    Ok(unit)
}

/// The matrix from the ground axes of three poses: the one that needs `first`, a quarter turn
/// clockwise from it, and face up.
pub fn solve([upright, clockwise, flat]: [[f64; 3]; 3], first: Rotation) -> Matrix {
    let negated = |axis: [f64; 3]| axis.map(|n| -n);
    Matrix([clockwise, negated(upright), negated(flat)]).turned(first)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sensor::Pose;

    #[test]
    fn every_mounting_is_recovered_from_any_first_pose() {
        let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        for (order, signs) in orders.iter().flat_map(|order| (0..8).map(move |s| (order, s))) {
            let chip = |panel: Reading| {
                let sign = |axis: usize| if signs >> axis & 1 == 1 { -1.0 } else { 1.0 };
                Reading::from(order.map(|axis| sign(axis) * panel.axes()[axis]))
            };
            for first in Rotation::ALL {
                let poses = [Reading::of(first), Reading::of(first.plus(1)), Pose::Flat.reading()];
                let sloppy = poses.map(|pose| pose.towards([9.0, 9.0, 9.0].into(), 0.15));
                let matrix = solve(sloppy.map(|pose| ground_axis(chip(pose), &[]).unwrap()), first);
                assert_eq!(poses.map(|pose| matrix.apply(chip(pose))), poses);
            }
        }
    }

    #[test]
    fn a_slant_a_repeat_and_a_dead_sensor_are_refused() {
        assert!(ground_axis([7.0, 7.0, 0.0].into(), &[]).is_err());
        assert!(ground_axis([9.0, 1.0, 0.0].into(), &[[-1.0, 0.0, 0.0]]).is_err());
        assert!(ground_axis(Reading::default(), &[]).is_err());
    }
}
