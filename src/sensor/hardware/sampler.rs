//! Samples one IIO device at the judge's pace. It has its own thread, because reads block.

use super::Report;
use crate::sensor::iio::{Access, Device, Fault, MatrixSource, Stream};
use crate::sensor::judge::{Judge, STILL_PERIOD};
use crate::util::clock::Clock;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

/// A few bad samples are no reason to call a device broken.
const FAULT_TOLERANCE: Duration = Duration::from_secs(1);
const RETRY_PERIOD: Duration = Duration::from_millis(500);
/// ST's drivers wait two samples for each axis, which is 6 s at the 1 Hz that they start with.
const SLOW_POLL: Duration = Duration::from_millis(500);
/// One slow poll may be only a hub waking up.
const SLOW_POLLS_IN_A_ROW: u32 = 2;

#[derive(Debug, Clone, PartialEq)]
pub enum Health {
    Polled,
    /// Polled, but too slowly to follow a turn.
    Slow,
    Buffered,
    Failing(Fault),
}

/// Everything that sampling depends on. When it changes, sampling starts over.
#[derive(Debug, Clone, PartialEq)]
pub struct Setup {
    pub device: Device,
    pub access: Access,
    pub sensitivity: f64,
}

pub(super) fn run(setup: Setup, stop: &Receiver<()>, report: impl Fn(Report<Health>)) {
    let open = || Stream::open(setup.device.clone(), setup.access);
    let mut stream = open();
    let mut judge = Judge::new(None, setup.sensitivity);
    // Firmware and hwdb often have z inverted, and a tablet leaning back must not pass for one
    // held overhead. Only a calibration has seen which way is face up.
    if setup.device.mount_matrix_source != MatrixSource::Calibration {
        judge = judge.doubting_z();
    }
    let (mut health, mut failing_since) = (None, None);
    let mut slow_polls = 0_u32;
    let mut announce = |present: Health| {
        if health.replace(present.clone()).as_ref() != Some(&present) {
            report(Report::State(present));
        }
    };
    loop {
        let began = Instant::now();
        let result = stream.read();
        let now = Clock::Monotonic.now();
        let pause = match result {
            Ok(reading) => {
                let was_slow = began.elapsed() > SLOW_POLL;
                slow_polls = if was_slow { slow_polls.saturating_add(1) } else { 0 };
                announce(match slow_polls {
                    _ if stream.is_buffered() => Health::Buffered,
                    SLOW_POLLS_IN_A_ROW.. => Health::Slow,
                    _ => Health::Polled,
                });
                if let Some(decision) = judge.sample(reading.into(), now) {
                    report(Report::Decision(decision));
                }
                failing_since = None;
                judge.period(now)
            }
            Err(fault) => {
                judge.miss();
                let failing_for = now - *failing_since.get_or_insert(now);
                if fault != Fault::Busy && failing_for < FAULT_TOLERANCE {
                    STILL_PERIOD
                } else {
                    announce(Health::Failing(fault));
                    // Without polling, only a new try at the buffer can bring it back.
                    if !setup.device.pollable && !stream.is_buffered() {
                        drop(stream);
                        stream = open();
                    }
                    RETRY_PERIOD
                }
            }
        };
        if stop.recv_timeout(pause) != Err(RecvTimeoutError::Timeout) {
            return;
        }
    }
}
