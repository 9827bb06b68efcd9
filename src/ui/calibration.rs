//! The guided calibration: three poses, with the picture held still meanwhile.

use super::Ui;
use super::services::News;
use crate::rotation::Rotation;
use crate::sensor::SensorConfig;
use crate::sensor::calibration::{self, Calibrations};
use crate::sensor::iio::Survey;
use crate::sensor::measure::measure_axis;
use anyhow::{Error, Result};

pub const POSES: usize = 3;

#[derive(Debug, Default)]
pub struct Calibration {
    /// Of the poses so far. With all of them, it has been saved.
    pub axes: Vec<[f64; 3]>,
    pub is_measuring: bool,
    pub was_unclear: bool,
    /// The transform at the first pose.
    shown: Rotation,
}

/// How many poses there were before, and the axis of the next unless that was unclear.
pub struct Measured(usize, Result<Option<[f64; 3]>>);

impl Ui {
    pub fn begin_calibration(&mut self) {
        self.compositor.tell("pause-sensor", "on");
        self.facts.calibration = Some(Calibration::default());
    }

    pub fn end_calibration(&mut self) {
        if self.facts.calibration.take().is_some() {
            self.compositor.tell("pause-sensor", "off");
        }
    }

    pub fn measure_pose(&mut self) {
        let Some(calibration) = self.facts.calibration.as_mut().filter(|it| !it.is_measuring)
        else {
            return;
        };
        if calibration.axes.is_empty() {
            calibration.shown = self.facts.status.transform;
        }
        (calibration.is_measuring, calibration.was_unclear) = (true, false);
        let (config, axes, shown) =
            (self.facts.settings.sensor.clone(), calibration.axes.clone(), calibration.shown);
        self.services
            .find_out(move || News::Measured(Measured(axes.len(), measure(&config, &axes, shown))));
    }

    pub fn hear_of_pose(&mut self, Measured(earlier, outcome): Measured) {
        if earlier + 1 == POSES && matches!(outcome, Ok(Some(_))) {
            self.compositor.tell("reload", "");
        }
        let is_awaited = |it: &&mut Calibration| it.is_measuring && it.axes.len() == earlier;
        let Some(calibration) = self.facts.calibration.as_mut().filter(is_awaited) else { return };
        calibration.is_measuring = false;
        match outcome {
            Ok(Some(axis)) => calibration.axes.push(axis),
            Ok(None) => calibration.was_unclear = true,
            Err(error) => return self.report_failure("failed", &format!("{error:#}")),
        }
        if calibration.axes.len() == POSES {
            self.compositor.tell("pause-sensor", "off");
        }
    }
}

/// It saves the matrix after the last pose.
fn measure(config: &SensorConfig, axes: &[[f64; 3]], shown: Rotation) -> Result<Option<[f64; 3]>> {
    let survey = Survey::take(config);
    let device = survey.chosen().map_err(Error::msg)?;
    let Ok(axis) = measure_axis(device, axes)? else { return Ok(None) };
    if let [upright, clockwise] = *axes {
        let mut saved = Calibrations::load();
        saved.set_matrix(device, calibration::solve([upright, clockwise, axis], shown));
        saved.save()?;
    }
    Ok(Some(axis))
}
