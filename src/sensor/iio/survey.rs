//! Finds the sensors, chooses among them, and says why. It takes no samples.

use super::{AngleSensor, Device, Location, MatrixSource, Quantity, gyroscope, id};
use crate::rotation::Rotation;
use crate::sensor::SensorConfig;
use crate::sensor::calibration::Calibrations;
use serde::Serialize;
use std::io;

/// An accelerometer.
#[derive(Debug, Clone, Serialize)]
pub struct Finding {
    #[serde(flatten)]
    pub device: Device,
    pub chosen: bool,
    /// Why it was chosen or passed over.
    pub reason: &'static str,
}

/// What tells the hinge's angle.
#[derive(Debug, Clone, PartialEq)]
pub enum HingeSource {
    Kernel(AngleSensor),
    Accelerometers {
        display: Box<Device>,
        base: Box<Device>,
        /// The transform that a calibration saw upright with the machine open on a table.
        laptop: Option<Rotation>,
    },
}

#[derive(Debug, Clone, Default)]
pub struct Survey {
    /// Best first.
    pub findings: Vec<Finding>,
    /// The one that moves with the chosen accelerometer.
    pub gyroscope: Option<Device>,
    /// The accelerometer in a convertible's other half.
    pub base: Option<Device>,
    pub angle_sensor: Option<AngleSensor>,
    laptop: Option<Rotation>,
    why_none: String,
}

impl Survey {
    pub fn take(config: &SensorConfig) -> Self {
        let all = match enumerate() {
            Ok(all) => all,
            Err(error) => {
                let why_none = format!("udev cannot list sensors ({error}); is /sys mounted?");
                return Self { why_none, ..Self::default() };
            }
        };
        let measuring = |quantity| {
            let mut devices: Vec<_> =
                all.iter().filter_map(|udev| Device::probe(udev, quantity)).collect();
            id::assign(&mut devices);
            devices
        };
        let mut devices = measuring(Quantity::Acceleration);
        let gyroscopes = measuring(Quantity::AngularVelocity);
        if let Some(base) = find_named(&devices, config.base_device.trim()) {
            devices[base].location = Location::Base;
        }
        // A HID hub's `gravity` is filtered by its firmware, and so lags behind `accel_3d`.
        devices.sort_by_key(|device| {
            let is_aside = matches!(device.location, Location::Base | Location::Camera);
            let is_unmarked = device.location == Location::Unmarked;
            (is_aside, is_unmarked, device.name == "gravity", !device.pollable)
        });

        let named = config.device.trim();
        let chosen = match named {
            "" => devices.iter().position(|device| fitness(device).0),
            _ => find_named(&devices, named),
        };
        let calibrations = Calibrations::in_force();
        for (index, device) in devices.iter_mut().enumerate() {
            let is_chosen = chosen == Some(index);
            let configured = config.matrix().filter(|_| is_chosen);
            if let Some(matrix) = configured.or(calibrations.matrix_of(device, is_chosen)) {
                device.mount_matrix = matrix;
                device.mount_matrix_source = match configured {
                    Some(_) => MatrixSource::Config,
                    None => MatrixSource::Calibration,
                };
            }
        }

        let findings = devices.iter().enumerate().map(|(index, device)| {
            let chosen = chosen == Some(index);
            let reason = match fitness(device) {
                _ if !named.is_empty() && chosen => "the config names it",
                _ if !named.is_empty() => "the config names another",
                (true, _) if !chosen => "another one ranks higher",
                (_, reason) => reason,
            };
            Finding { device: device.clone(), chosen, reason }
        });
        let findings: Vec<_> = findings.collect();
        let base = find_base(&findings, config.base_device.trim());
        Self {
            gyroscope: chosen.and_then(|it| gyroscope::beside(&devices[it], &devices, &gyroscopes)),
            laptop: base.as_ref().and_then(|base| calibrations.laptop_transform_of(base)),
            base,
            angle_sensor: all.iter().find_map(AngleSensor::probe),
            why_none: why_none(named, &devices),
            findings,
        }
    }

    /// The device to use, or why there is none and what to do.
    pub fn chosen(&self) -> Result<&Device, String> {
        let finding = self.findings.iter().find(|finding| finding.chosen);
        finding.map(|finding| &finding.device).ok_or_else(|| self.why_none.clone())
    }

    /// `None` on a machine that shows no sign of a hinge; an error says what to do.
    pub fn hinge(&self) -> Option<Result<HingeSource, String>> {
        if let Some(sensor) = &self.angle_sensor {
            return Some(Ok(HingeSource::Kernel(sensor.clone())));
        }
        let (display, base) = (self.chosen().ok()?, self.base.as_ref()?);
        // Only hwdb promises that the two agree with the lid shut. A wrong guess would take a
        // laptop for a tablet, and mute its keyboard.
        if matches!(base.mount_matrix_source, MatrixSource::Sysfs | MatrixSource::Default) {
            let title = base.title();
            let advice = "run `upright sensor calibrate`";
            return Some(Err(format!("how {title} lies in the base is unknown; {advice}")));
        }
        let (display, base) = (Box::new(display.clone()), Box::new(base.clone()));
        Some(Ok(HingeSource::Accelerometers { display, base, laptop: self.laptop }))
    }
}

/// A path may have had another number at its end when it was written down.
fn find_named(devices: &[Device], name: &str) -> Option<usize> {
    if name.is_empty() {
        return None;
    }
    let exact = devices.iter().position(|device| device.is_called(name));
    exact.or_else(|| devices.iter().position(|device| device.was_at(name)))
}

fn find_base(findings: &[Finding], named: &str) -> Option<Device> {
    let others = findings.iter().filter(|it| !it.chosen && it.device.location == Location::Base);
    let others: Vec<_> = others.map(|finding| finding.device.clone()).collect();
    let index = if named.is_empty() { 0 } else { find_named(&others, named)? };
    others.into_iter().nth(index)
}

fn fitness(device: &Device) -> (bool, &'static str) {
    match device.location {
        Location::Display => (true, "it is in the display"),
        Location::Unmarked => (true, "nothing places it outside the display"),
        Location::Base => (false, "it is in the base, not the display"),
        Location::Camera => (false, "it is in a camera, not the display"),
    }
}

fn why_none(named: &str, devices: &[Device]) -> String {
    if !named.is_empty() {
        format!("no accelerometer is called `{named}`; see `upright sensor list`")
    } else if devices.is_empty() {
        "no IIO accelerometer; check that the kernel has its driver".to_owned()
    } else {
        "no accelerometer is in the display; to use another, set `device` in [sensor]".into()
    }
}

fn enumerate() -> io::Result<Vec<udev::Device>> {
    let mut enumerator = udev::Enumerator::new()?;
    enumerator.match_subsystem("iio")?;
    Ok(enumerator.scan_devices()?.collect())
}
