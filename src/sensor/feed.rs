//! A steady flow of one device's samples, for recording and calibrating.

use super::Reading;
use super::iio::{Access, Device, Fault, Stream};
use super::task::Task;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

/// The judge's own pace while the device moves.
const PERIOD: Duration = super::judge::MOVING_PERIOD;

pub struct Sample {
    pub at: Instant,
    pub buffered: bool,
    pub reading: Result<Reading, Fault>,
}

pub struct Feed {
    samples: Option<Receiver<Sample>>,
    task: Option<Task<Sender<()>>>,
}

impl Feed {
    /// Polls where it can, unless `buffered`: a running buffer locks other readers out.
    pub fn start(device: Device, buffered: bool) -> Self {
        let access = if buffered || !device.pollable { Access::Buffer } else { Access::Poll };
        let ((sender, samples), (stop, stopped)) = (mpsc::sync_channel(64), mpsc::channel());
        let task = Task::spawn("sensor-feed", stop, move || {
            let mut stream = Stream::open(device, access);
            loop {
                let at = Instant::now();
                let reading = stream.read();
                let sent = sender.send(Sample { at, buffered: stream.is_buffered(), reading });
                let pause = PERIOD.saturating_sub(at.elapsed());
                if sent.is_err() || stopped.recv_timeout(pause) != Err(RecvTimeoutError::Timeout) {
                    return;
                }
            }
        });
        Self { samples: Some(samples), task: Some(task) }
    }

    /// `None` while a read blocks.
    pub fn next_within(&self, patience: Duration) -> Option<Sample> {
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
