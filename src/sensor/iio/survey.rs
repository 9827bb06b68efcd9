//! Finds the accelerometers, chooses one, and says why. It takes no samples.

use super::{Device, Location, MatrixSource};
use crate::sensor::SensorConfig;
use crate::sensor::calibration::Calibrations;
use serde::Serialize;
use std::io;

#[derive(Debug, Clone, Serialize)]
pub struct Finding {
    #[serde(flatten)]
    pub device: Device,
    pub chosen: bool,
    /// Why it was chosen or passed over.
    pub reason: &'static str,
}

#[derive(Debug, Clone)]
pub struct Survey {
    /// Best first.
    pub findings: Vec<Finding>,
    why_none: String,
}

impl Survey {
    pub fn take(config: &SensorConfig) -> Self {
        let mut devices = match enumerate() {
            Ok(devices) => devices,
            Err(error) => {
                let why_none = format!("udev cannot list sensors ({error}); is /sys mounted?");
                return Self { findings: Vec::new(), why_none };
            }
        };
        let calibrations = Calibrations::load().mount_matrix;
        let named = config.device.trim();
        for device in &mut devices {
            let calibrated =
                calibrations.get(&device.identity()).map(|m| (*m, MatrixSource::Calibration));
            if let Some(better) =
                config.matrix().map(|matrix| (matrix, MatrixSource::Config)).or(calibrated)
            {
                let (matrix, source) = better;
                device.mount_matrix = matrix;
                device.mount_matrix_source = source;
            }
        }
        // A HID hub's `gravity` is filtered by its firmware, and so lags behind `accel_3d`.
        devices.sort_by_key(|device| {
            let is_aside = matches!(device.location, Location::Base | Location::Camera);
            let is_unmarked = device.location == Location::Unmarked;
            (is_aside, is_unmarked, device.name == "gravity", !device.pollable, device.sysname())
        });
        let why_none = if !named.is_empty() {
            format!("no accelerometer is called `{named}`; see `upright sensor list`")
        } else if devices.is_empty() {
            "no IIO accelerometer; check that the kernel has its driver".to_owned()
        } else {
            "no accelerometer is in the display; to use another, set `device` in [sensor]".into()
        };
        let mut taken = false;
        let findings = devices.into_iter().map(|device| {
            let (chosen, reason) = match fitness(&device, named) {
                (true, _) if taken => (false, "another one ranks higher"),
                verdict => verdict,
            };
            taken |= chosen;
            Finding { device, chosen, reason }
        });
        Self { findings: findings.collect(), why_none }
    }

    /// The device to use, or why there is none and what to do.
    pub fn chosen(&self) -> Result<&Device, String> {
        let finding = self.findings.iter().find(|finding| finding.chosen);
        finding.map(|finding| &finding.device).ok_or_else(|| self.why_none.clone())
    }
}

fn fitness(device: &Device, named: &str) -> (bool, &'static str) {
    match device.location {
        _ if !named.is_empty() && device.is_called(named) => (true, "the config names it"),
        _ if !named.is_empty() => (false, "the config names another"),
        Location::Display => (true, "it is in the display"),
        Location::Unmarked => (true, "nothing places it outside the display"),
        Location::Base => (false, "it is in the base, not the display"),
        Location::Camera => (false, "it is in a camera, not the display"),
    }
}

fn enumerate() -> io::Result<Vec<Device>> {
    let mut enumerator = udev::Enumerator::new()?;
    enumerator.match_subsystem("iio")?;
    Ok(enumerator.scan_devices()?.filter_map(|device| Device::probe(&device)).collect())
}
