//! How the device is held: the sources, and the judges of its pose and of its hinge.

pub mod calibration;
mod config;
mod diagnosis;
mod fake;
pub mod feed;
#[cfg(test)]
mod fuzz;
mod hardware;
mod held;
mod hinge;
pub mod iio;
mod judge;
pub mod light;
pub mod matrix;
pub mod measure;
mod reading;
mod task;
#[cfg(test)]
mod tests;
pub mod trace;

pub use config::SensorConfig;
pub use diagnosis::{Gyroscope, Hinge, diagnose};
pub use reading::{G, Pose, Reading, Sample};

use crate::rotation::Rotation;
use crate::rotation::intent::Decision;
use crate::util::keywords::keyword_enum;
use calloop::ping::Ping;
use fake::Fake;
use hardware::Hardware;
use std::time::Duration;

keyword_enum! {
    pub enum SourceKind {
        /// Real hardware: IIO, else iio-sensor-proxy.
        Auto = "auto",
        Iio = "iio",
        Proxy = "proxy",
        Fake = "fake",
        None = "none",
    }
}

enum Source {
    Fake(Box<Fake>),
    Hardware(Hardware),
    None,
}

/// The event loop's handle on the sensor. No method blocks.
pub struct Sensor(Source);

impl Sensor {
    /// It starts asleep. The fake sensor is held in `pose` and takes that as decided; a real one
    /// reports the first clear pose. `wake` is pinged for a decision, a new description or a
    /// new answer from the hinge.
    ///
    /// A real sensor starts threads, which inherit the caller's signal mask.
    pub fn start(kind: SourceKind, config: &SensorConfig, pose: Rotation, wake: Ping) -> Self {
        Self(match kind {
            SourceKind::None => Source::None,
            SourceKind::Fake => Source::Fake(Box::new(Fake::new(pose, config.sensitivity))),
            _ => Source::Hardware(Hardware::start(kind, config, wake)),
        })
    }

    /// The latest decision since the last call.
    pub fn poll(&mut self, now: Duration) -> Option<Decision> {
        match &mut self.0 {
            Source::Fake(fake) => fake.poll(now),
            Source::Hardware(hardware) => hardware.poll(),
            Source::None => None,
        }
    }

    /// When [`Self::poll`] must next be called, if nothing pings before.
    pub fn next_deadline(&self) -> Option<Duration> {
        match &self.0 {
            Source::Fake(fake) => fake.next_deadline(),
            _ => None,
        }
    }

    /// Wakes the sensor or puts it to sleep. After a sleep it reports the pose afresh.
    pub fn set_wanted(&mut self, wanted: bool, now: Duration) {
        match &mut self.0 {
            Source::Fake(fake) => fake.set_wanted(wanted, now),
            Source::Hardware(hardware) => hardware.set_wanted(wanted),
            Source::None => {}
        }
    }

    /// Starts or stops polling the hinge, whether or not the rotation is wanted.
    pub fn set_hinge_wanted(&mut self, wanted: bool) {
        if let Source::Hardware(hardware) = &mut self.0 {
            hardware.set_hinge_wanted(wanted);
        }
    }

    /// While it is paused, its last answer holds and its sensors can power down.
    pub fn set_hinge_paused(&mut self, paused: bool) {
        if let Source::Hardware(hardware) = &mut self.0 {
            hardware.set_hinge_paused(paused);
        }
    }

    /// The transform that is upright in a laptop, which tells the edge that the hinge is at.
    pub fn set_laptop_rotation(&mut self, rotation: Rotation) {
        if let Source::Hardware(hardware) = &mut self.0 {
            hardware.set_laptop_rotation(rotation);
        }
    }

    /// Whether the hinge is folded back. `None` while it is not wanted, has not been clear yet, or
    /// has no sensor that works and can be trusted.
    pub fn hinge_tablet_mode(&self) -> Option<bool> {
        match &self.0 {
            Source::Hardware(hardware) => hardware.hinge_tablet_mode(),
            _ => None,
        }
    }

    /// Also reads the saved calibration again.
    pub fn reconfigure(&mut self, config: &SensorConfig) {
        match &mut self.0 {
            Source::Fake(fake) => fake.set_sensitivity(config.sensitivity),
            Source::Hardware(hardware) => hardware.reconfigure(config),
            Source::None => {}
        }
    }

    /// The session became active: streams may have stalled, and a refused claim may now succeed.
    pub fn resumed(&mut self) {
        if let Source::Hardware(hardware) = &self.0 {
            hardware.resumed();
        }
    }

    /// The source in use now; never `Auto`.
    pub fn kind(&self) -> SourceKind {
        match &self.0 {
            Source::Fake(_) => SourceKind::Fake,
            Source::Hardware(hardware) => hardware.kind(),
            Source::None => SourceKind::None,
        }
    }

    /// The device in use, or why there is none and what to do.
    pub fn describe(&self) -> String {
        match &self.0 {
            Source::Fake(_) => "the fake sensor; move it with `upright sensor pose`".into(),
            Source::Hardware(hardware) => hardware.describe(),
            Source::None => "switched off by `--sensor none`".into(),
        }
    }

    pub fn set_fake(&mut self, sample: impl Into<Sample>, now: Duration) -> Result<(), String> {
        let sample = sample.into();
        let Source::Fake(fake) = &mut self.0 else {
            return Err("the fake sensor is not in use; start upright with `--sensor fake`".into());
        };
        if !sample.reading.is_finite() {
            return Err("a reading must be three finite numbers, in m/s²".into());
        }
        fake.set(sample, now);
        Ok(())
    }
}
