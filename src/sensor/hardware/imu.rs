//! An accelerometer and the gyroscope beside it, read as one. Reads block.

use super::gyro::Gyro;
use crate::sensor::Sample;
use crate::sensor::iio::{Access, Device, Fault, Stream};
use std::time::{Duration, Instant};

pub struct Imu {
    /// First, so that it is dropped first.
    gyro: Option<Gyro>,
    stream: Stream,
}

impl Imu {
    /// `access` is for the accelerometer's device. A gyroscope elsewhere may use its own buffer.
    pub fn open(accelerometer: Device, gyroscope: Option<Device>, access: Access) -> Self {
        // One device has one buffer, and while that runs its other channels cannot be polled.
        let is_one_device = |gyroscope: &Device| gyroscope.syspath == accelerometer.syspath;
        let is_pollable = |gyroscope: &Device| gyroscope.pollable && accelerometer.pollable;
        let gyroscope = gyroscope.filter(|it| !is_one_device(it) || is_pollable(it));
        let (access, gyro_access) = match access {
            _ if !gyroscope.as_ref().is_some_and(is_one_device) => (access, Access::Buffer),
            Access::Poll => (access, access),
            Access::Share | Access::Buffer => (Access::Share, Access::Share),
            Access::Adopt => (access, Access::Share),
        };
        let stream = Stream::open(accelerometer, access);
        Self { gyro: gyroscope.map(|device| Gyro::start(device, gyro_access)), stream }
    }

    pub fn is_buffered(&self) -> bool {
        self.stream.is_buffered()
    }

    /// `gyro_patience` is how long to wait for the gyroscope once the accelerometer has answered.
    /// With none, it is not read, and soon stops.
    pub fn read(&mut self, gyro_patience: Option<Duration>) -> Result<Sample, Fault> {
        let Some((gyro, patience)) = self.gyro.as_ref().zip(gyro_patience) else {
            return self.stream.read().map(Sample::from);
        };
        let asked = Instant::now();
        gyro.ask();
        Ok(Sample { reading: self.stream.read()?, gyro: gyro.answer(asked, patience) })
    }
}
