//! Finds the gyroscope that moves with an accelerometer, and how it is mounted.

use super::{Device, Location, MatrixSource};
use crate::sensor::matrix::Matrix;

/// The one of `gyroscopes` that lies closest to `chosen`, with a matrix to the panel's axes.
pub fn beside(chosen: &Device, accelerometers: &[Device], gyroscopes: &[Device]) -> Option<Device> {
    let place = |device: &Device| match device.location {
        Location::Unmarked => Location::Display,
        location => location,
    };
    let is_another_chips = |gyroscope: &Device| {
        let shares_chip = |other: &Device| other.syspath == gyroscope.syspath;
        !shares_chip(chosen) && accelerometers.iter().any(shares_chip)
    };
    let closeness = |gyroscope: &Device| {
        let parts = chosen.syspath.iter().zip(&gyroscope.syspath);
        parts.take_while(|(ours, theirs)| ours == theirs).count()
    };
    let candidates = gyroscopes.iter().filter(|it| place(it) == place(chosen));
    let candidates = candidates.filter(|it| !is_another_chips(it));
    let mut gyroscope = candidates.rev().max_by_key(|it| closeness(it))?.clone();
    let (matrix, source) = mounting(chosen, &gyroscope);
    gyroscope.mount_matrix = matrix.for_rates();
    gyroscope.mount_matrix_source = source;
    Some(gyroscope)
}

/// hwdb, the config and a calibration correct only the accelerometer, so what they change there is
/// changed for the gyroscope too.
fn mounting(accelerometer: &Device, gyroscope: &Device) -> (Matrix, MatrixSource) {
    let in_use = accelerometer.mount_matrix;
    match (accelerometer.kernel_matrix, gyroscope.kernel_matrix) {
        (_, None) => (in_use, accelerometer.mount_matrix_source),
        (Some(replaced), Some(own)) if replaced != in_use => {
            (in_use.times(replaced.transposed()).times(own), accelerometer.mount_matrix_source)
        }
        (_, Some(own)) => (own, MatrixSource::Sysfs),
    }
}
