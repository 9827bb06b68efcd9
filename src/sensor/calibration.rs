//! Works out a mount matrix from a few poses, and keeps it in the state folder.

use super::Reading;
use super::iio::Device;
use super::matrix::Matrix;
use crate::rotation::Rotation;
use crate::util::store;
use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::PathBuf;

/// The least share of a reading on its main axis: a pose may be about 35° off.
const CLEAR: f64 = 0.8;
/// For every user, and for the login screen. It has the format of a user's own.
pub const MACHINE_FILE: &str = "/etc/upright/calibration.toml";

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct Calibrations {
    /// By [`key`].
    mount_matrix: BTreeMap<String, Matrix>,
    /// By the base's key: the transform that is upright with the machine open on a table.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    laptop_transform: BTreeMap<String, Rotation>,
}

impl Calibrations {
    /// An entry that does not tell twins apart was made for the chosen one.
    pub fn matrix_of(&self, device: &Device, is_chosen: bool) -> Option<Matrix> {
        let shared = self.mount_matrix.get(&device.identity()).filter(|_| is_chosen);
        self.mount_matrix.get(&key(device)).or(shared).copied()
    }

    pub fn laptop_transform_of(&self, base: &Device) -> Option<Rotation> {
        self.laptop_transform.get(&key(base)).copied()
    }

    pub fn set_matrix(&mut self, device: &Device, matrix: Matrix) {
        self.mount_matrix.insert(key(device), matrix);
    }

    pub fn set_laptop_transform(&mut self, base: &Device, transform: Rotation) {
        self.laptop_transform.insert(key(base), transform);
    }

    /// Returns whether there was anything to forget.
    pub fn forget(&mut self, device: &Device) -> bool {
        self.laptop_transform.remove(&key(device));
        let removed = [key(device), device.identity()].map(|key| self.mount_matrix.remove(&key));
        removed.iter().any(Option::is_some)
    }

    pub fn load() -> Self {
        path().map(|path| store::load(&path)).unwrap_or_default()
    }

    /// The machine's entries, under the user's own.
    pub fn in_force() -> Self {
        let (mut all, own): (Self, _) = (store::load(MACHINE_FILE.as_ref()), Self::load());
        all.mount_matrix.extend(own.mount_matrix);
        all.laptop_transform.extend(own.laptop_transform);
        all
    }

    pub fn save(&self) -> Result<PathBuf> {
        let path = path().context("cannot save: neither XDG_STATE_HOME nor HOME is set")?;
        store::save(&path, self)?;
        Ok(path)
    }
}

fn key(device: &Device) -> String {
    if device.has_twin { format!("{} {}", device.identity(), device.id) } else { device.identity() }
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

/// The base's matrix, which agrees with the display's when the lid is shut. The ground axes are
/// from three poses with the lid at a right angle: on a table, a quarter clockwise from that, and
/// with the display on its back. `laptop` is the transform that is upright in the first.
pub fn solve_base([on_table, clockwise, standing]: [[f64; 3]; 3], laptop: Rotation) -> Matrix {
    // Were the lid shut, the panel would face down on the table, and be upright when standing.
    solve([standing, clockwise, on_table.map(|n| -n)], laptop)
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
