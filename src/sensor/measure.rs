//! Finds which of an accelerometer's own axes points at the ground. It waits for the sensor.

use super::feed::Feed;
use super::iio::Device;
use super::matrix::Matrix;
use super::{Reading, calibration};
use anyhow::{Context, Result};
use std::time::{Duration, Instant};

const SAMPLES: usize = 10;
const PATIENCE: Duration = Duration::from_secs(6);
/// How far a sample may be from the first, as a share of it.
const STEADY: f64 = 0.3;

/// An axis, or what the user should do better. The outer error is a sensor that does not work.
pub type Attempt = Result<Result<[f64; 3]>>;

/// It must not be one of `taken`.
pub fn measure_axis(device: &Device, taken: &[[f64; 3]]) -> Attempt {
    let chip = Device { mount_matrix: Matrix::IDENTITY, ..device.clone() };
    let steady = measure(&chip)?.context("the device was moving");
    Ok(steady.and_then(|reading| calibration::ground_axis(reading, taken)))
}

/// The mean of a few samples, or `None` if they disagree.
fn measure(chip: &Device) -> Result<Option<Reading>> {
    let (feed, end) = (Feed::start(chip.clone(), None, false), Instant::now() + PATIENCE);
    let (mut readings, mut problem) = (Vec::new(), "does not answer".to_owned());
    while readings.len() < SAMPLES && Instant::now() < end {
        match feed.next_within(end.saturating_duration_since(Instant::now())).map(|it| it.sample) {
            Some(Ok(sample)) => readings.push(sample.reading),
            Some(Err(fault)) => problem = fault.to_string(),
            None => break,
        }
    }
    let first = *readings.first().with_context(|| format!("{} {problem}", chip.title()))?;
    let steady = readings.iter().all(|r| r.distance(first) <= STEADY * first.magnitude());
    let mean =
        readings.iter().zip(1..).fold(first, |mean, (r, n)| mean.towards(*r, 1.0 / f64::from(n)));
    Ok(steady.then_some(mean))
}
