//! A device's present reading: from its buffer while that works, else by polling. Reads block.

use super::buffer::Buffer;
use super::device::{Device, Quantity};
use super::rate::RaisedRate;
use super::sysfs;
use crate::sensor::Reading;
use std::fmt::{self, Display};
use std::io;
use std::time::{Duration, Instant};

/// How long a buffer may say nothing before it is checked against a polled read.
const SILENCE: Duration = Duration::from_millis(500);
/// A difference of this share of the reading is a movement that the buffer should have reported.
const MISSED_MOVEMENT: f64 = 0.25;
/// What some firmware gives in place of a negative value.
const OVERFLOW: f64 = i16::MAX as f64;

/// How far a stream may go in using the buffer.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Access {
    /// Only polls, and changes nothing on the device.
    Poll,
    /// Raises the rate, but leaves the buffer to others.
    Share,
    /// Starts the buffer if it is free.
    Buffer,
    /// Also reads a buffer that is on already. That takes samples from whoever switched it on, so
    /// it is for when nobody else can be asked.
    Adopt,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Fault {
    Busy,
    /// The buffer is the only way to read it, and iio-sensor-proxy may want that.
    Reserved,
    /// The buffer is the only way to read it, and has given nothing yet.
    Silent,
    Garbage,
    Unreadable(String),
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Busy => f.write_str("is busy: another program holds its buffer"),
            Self::Reserved => f.write_str("has only a buffer, which is left to the proxy"),
            Self::Silent => f.write_str("has sent no sample yet"),
            Self::Garbage => f.write_str("gives invalid samples; try reloading its driver"),
            Self::Unreadable(why) => write!(f, "cannot be read: {why}"),
        }
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::ResourceBusy => Self::Busy,
            _ => Self::Unreadable(error.to_string()),
        }
    }
}

struct Buffered {
    buffer: Buffer,
    /// Holds through silence: many sensors report only changes.
    last: Option<Reading>,
    heard: Instant,
    /// A polled read showed a movement that the buffer has not reported.
    behind: bool,
}

pub struct Stream {
    device: Device,
    buffered: Option<Buffered>,
    /// Why a device that cannot be polled has no buffer either.
    buffer_fault: Fault,
    _rate: Option<RaisedRate>,
}

impl Stream {
    pub fn open(device: Device, access: Access) -> Self {
        let is_ours = access != Access::Poll && !device.buffer_is_on();
        let _rate = is_ours.then(|| RaisedRate::new(&device)).flatten();
        let mut stream = Self { device, buffered: None, buffer_fault: Fault::Busy, _rate };
        let device = &stream.device;
        let (buffer, last) = match access {
            _ if !device.has_buffer => return stream,
            Access::Adopt if !is_ours => (Buffer::adopt(device), None),
            _ if !is_ours => return stream,
            Access::Share => {
                stream.buffer_fault = Fault::Reserved;
                return stream;
            }
            _ if !device.may_start_buffer() => {
                let why = "it needs its buffer, which needs root or upright's udev rule";
                stream.buffer_fault = Fault::Unreadable(why.into());
                return stream;
            }
            _ => {
                // Polling first gives the pose of a sensor that says nothing until it moves.
                let is_accelerometer = device.quantity == Quantity::Acceleration;
                let last = is_accelerometer.then(|| stream.poll().ok()).flatten();
                (Buffer::start(device), last)
            }
        };
        match buffer {
            Ok(buffer) => {
                let heard = Instant::now();
                stream.buffered = Some(Buffered { buffer, last, heard, behind: false });
            }
            Err(error) if is_ours => stream.leave_buffer(format!("{error:#}")),
            Err(error) => tracing::debug!("cannot adopt the buffer: {error:#}"),
        }
        stream
    }

    pub fn is_buffered(&self) -> bool {
        self.buffered.is_some()
    }

    /// In m/s² or rad/s, after the mount matrix.
    pub fn read(&mut self) -> Result<Reading, Fault> {
        if let Some(mut buffered) = self.buffered.take() {
            match self.drain(&mut buffered) {
                Ok(()) => return self.buffered.insert(buffered).last.ok_or(Fault::Silent),
                Err(why) => self.leave_buffer(why),
            }
        }
        self.poll()
    }

    /// An error is the reason to give the buffer up.
    fn drain(&self, buffered: &mut Buffered) -> Result<(), String> {
        let raw = buffered.buffer.latest().map_err(|error| error.to_string())?;
        if let Some(reading) = raw.and_then(|raw| self.convert(raw).ok()) {
            buffered.last = Some(reading);
            buffered.heard = Instant::now();
            buffered.behind = false;
        } else if buffered.heard.elapsed() >= SILENCE {
            if !self.device.buffer_is_on() {
                return Err("another program switched it off".into());
            }
            buffered.heard = Instant::now();
            if !self.device.pollable {
                return Ok(());
            }
            // Drivers that refuse polling meanwhile are those that stream without a pause.
            let polled = self.poll().ok().filter(|_| !buffered.behind).ok_or("it is silent")?;
            let moved = |last: Reading| last.distance(polled) > MISSED_MOVEMENT * last.magnitude();
            buffered.behind = buffered.last.is_none_or(moved);
            if buffered.behind {
                buffered.last = Some(polled);
            }
        }
        Ok(())
    }

    fn leave_buffer(&mut self, why: String) {
        tracing::info!("not using the buffer of {}: {why}", self.device.title());
        self.buffer_fault = Fault::Unreadable(why);
    }

    fn poll(&self) -> Result<Reading, Fault> {
        if !self.device.pollable {
            return Err(self.buffer_fault.clone());
        }
        let mut raw = [0.0; 3];
        for (count, channel) in raw.iter_mut().zip(self.device.channels()) {
            let text = sysfs::read(&self.device.syspath.join(format!("{channel}_raw")))?;
            *count = text.parse().map_err(|_| Fault::Garbage)?;
        }
        self.convert(raw)
    }

    fn convert(&self, raw: [f64; 3]) -> Result<Reading, Fault> {
        let Device { scale, offset, mount_matrix, .. } = &self.device;
        let chip = [0, 1, 2].map(|axis| (raw[axis] + offset[axis]) * scale[axis]);
        let reading = mount_matrix.apply(chip.into());
        // A gyroscope at rest may well read nothing.
        let is_dead = raw == [0.0; 3] && self.device.quantity == Quantity::Acceleration;
        let valid = !is_dead && !raw.contains(&OVERFLOW) && reading.is_finite();
        if valid { Ok(reading) } else { Err(Fault::Garbage) }
    }
}
