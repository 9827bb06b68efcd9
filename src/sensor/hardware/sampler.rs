//! Samples an accelerometer and its gyroscope at the judge's pace, on a thread: reads block.

use super::Report;
use super::imu::Imu;
use crate::sensor::Reading;
use crate::sensor::iio::{Access, Device, Fault, MatrixSource};
use crate::sensor::judge::{Judge, STILL_PERIOD};
use crate::util::clock::Clock;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// A few bad samples are no reason to call a device broken.
const FAULT_TOLERANCE: Duration = Duration::from_secs(1);
const RETRY_PERIOD: Duration = Duration::from_millis(500);
/// ST's drivers wait two samples for each axis, which is 6 s at the 1 Hz that they start with.
const SLOW_POLL: Duration = Duration::from_millis(500);
/// One slow poll may be only a hub waking up.
const SLOW_POLLS_IN_A_ROW: u32 = 2;
/// A running sampler has a newer reading than this.
const STALE: Duration = Duration::from_millis(250);

/// Where the sampler leaves each reading for the hinge.
#[derive(Clone, Default)]
pub struct LatestReading(Arc<Mutex<Option<(Instant, Reading)>>>);

impl LatestReading {
    pub fn get(&self) -> Option<Reading> {
        let (at, reading) = (*self.0.lock().unwrap_or_else(PoisonError::into_inner))?;
        (at.elapsed() < STALE).then_some(reading)
    }

    fn set(&self, reading: Reading) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some((Instant::now(), reading));
    }
}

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
    pub gyroscope: Option<Device>,
    pub access: Access,
    pub sensitivity: f64,
}

pub(super) fn run(
    setup: Setup,
    latest: &LatestReading,
    stop: &Receiver<()>,
    report: impl Fn(Report<Health>),
) {
    let open = || Imu::open(setup.device.clone(), setup.gyroscope.clone(), setup.access);
    let mut imu = open();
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
        let due = Clock::Monotonic.now();
        let result = imu.read(judge.wants_gyro(due).then(|| judge.period(due) / 5));
        let now = Clock::Monotonic.now();
        let pause = match result {
            Ok(sample) => {
                latest.set(sample.reading);
                let was_slow = began.elapsed() > SLOW_POLL;
                slow_polls = if was_slow { slow_polls.saturating_add(1) } else { 0 };
                announce(match slow_polls {
                    _ if imu.is_buffered() => Health::Buffered,
                    SLOW_POLLS_IN_A_ROW.. => Health::Slow,
                    _ => Health::Polled,
                });
                if let Some(decision) = judge.sample(sample, now) {
                    tracing::debug!(
                        with_gyroscope = judge.trusts_gyro(),
                        "sensor: {}",
                        decision.rotation
                    );
                    report(Report::Decision(decision));
                }
                failing_since = None;
                judge.period(now)
            }
            Err(fault) => {
                judge.miss();
                let failing_for = now - *failing_since.get_or_insert(now);
                if !matches!(fault, Fault::Busy | Fault::Reserved) && failing_for < FAULT_TOLERANCE
                {
                    STILL_PERIOD
                } else {
                    announce(Health::Failing(fault));
                    // Without polling, only a new try at the buffer can bring it back.
                    if !setup.device.pollable && !imu.is_buffered() {
                        drop(imu);
                        imu = open();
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
