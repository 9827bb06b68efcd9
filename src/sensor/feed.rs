//! A steady flow of one device's samples, for recording and calibrating.

use super::Sample;
use super::hardware::imu::Imu;
use super::iio::{Access, Device, Fault};
use super::task::Task;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

/// The judge's own pace while the device moves.
const PERIOD: Duration = super::judge::MOVING_PERIOD;

pub struct Fed {
    pub at: Instant,
    pub buffered: bool,
    pub sample: Result<Sample, Fault>,
}

pub struct Feed {
    samples: Option<Receiver<Fed>>,
    task: Option<Task<Sender<()>>>,
}

impl Feed {
    /// Polls where it can, unless `buffered`: a running buffer locks other readers out.
    pub fn start(device: Device, gyroscope: Option<Device>, buffered: bool) -> Self {
        let access = if buffered || !device.pollable { Access::Buffer } else { Access::Poll };
        let ((sender, samples), (stop, stopped)) = (mpsc::sync_channel(64), mpsc::channel());
        let task = Task::spawn("sensor-feed", stop, move || {
            let mut imu = Imu::open(device, gyroscope, access);
            loop {
                let at = Instant::now();
                let sample = imu.read(Some(PERIOD));
                let sent = sender.send(Fed { at, buffered: imu.is_buffered(), sample });
                let pause = PERIOD.saturating_sub(at.elapsed());
                if sent.is_err() || stopped.recv_timeout(pause) != Err(RecvTimeoutError::Timeout) {
                    return;
                }
            }
        });
        Self { samples: Some(samples), task: Some(task) }
    }

    /// `None` while a read blocks.
    pub fn next_within(&self, patience: Duration) -> Option<Fed> {
        self.samples.as_ref()?.recv_timeout(patience).ok()
    }
}

impl Drop for Feed {
    fn drop(&mut self) {
        self.samples = None;
        if let Some(task) = self.task.take() {
            task.stop().wait_briefly();
        }
    }
}
