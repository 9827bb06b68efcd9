//! The kernel's hinge sensors: `hid-sensor-custom-intel-hinge` and `cros-ec-lid-angle`.

use super::{Fault, sysfs};
use std::path::PathBuf;

#[derive(Debug, Clone, PartialEq)]
pub struct AngleSensor {
    pub title: String,
    raw: PathBuf,
    offset: f64,
    degrees_per_count: f64,
}

impl AngleSensor {
    /// `None` for any other sensor, also one of another angle.
    pub fn probe(udev: &udev::Device) -> Option<Self> {
        let path = udev.syspath();
        let name = sysfs::read(&path.join("name")).ok()?;
        let channel = match &*name {
            // Its other two channels are each half's angle to the ground.
            "hinge" => "in_angl0",
            "cros-ec-lid-angle" => "in_angl",
            _ => return None,
        };
        let number = |what: &str| {
            let files = [format!("{channel}_{what}"), format!("in_angl_{what}")];
            files.iter().find_map(|file| sysfs::number(&path.join(file)))
        };
        Some(Self {
            title: format!("{name} ({})", udev.sysname().to_string_lossy()),
            raw: Some(path.join(format!("{channel}_raw"))).filter(|raw| raw.exists())?,
            offset: number("offset").unwrap_or(0.0),
            // A scale gives radians. The Chromebooks' driver has none, and counts degrees.
            degrees_per_count: number("scale").filter(|it| *it != 0.0).map_or(1.0, f64::to_degrees),
        })
    }

    /// From 0 for shut to 360 for folded back. A Chromebook says 500 when it cannot tell, which
    /// is `None`. It blocks.
    pub fn read(&self) -> Result<Option<f64>, Fault> {
        let count: f64 = sysfs::read(&self.raw)?.parse().map_err(|_| Fault::Garbage)?;
        let degrees = ((count + self.offset) * self.degrees_per_count).round();
        Ok((0.0..=360.0).contains(&degrees).then_some(degrees))
    }
}
