//! `sensor record`.

use super::{chosen_device, remark, say};
use crate::sensor::feed::Feed;
use crate::sensor::{Reading, SensorConfig};
use anyhow::{Result, bail, ensure};
use calloop::EventLoop;
use calloop::signals::{Signal, Signals};
use std::time::{Duration, Instant};

/// Longer than a HID hub's own timeout.
const GIVE_UP: Duration = Duration::from_secs(6);
const SIGNAL_CHECK: Duration = Duration::from_millis(100);

pub fn run(config: &SensorConfig, length: Option<Duration>, buffered: bool) -> Result<()> {
    let mut device = chosen_device(config)?;
    device.mount_matrix = device.mount_matrix.turned(config.offset);
    let title = device.title();
    // Dying of a signal would leave the buffer on.
    let mut signals = EventLoop::<bool>::try_new()?;
    let endings = Signals::new(&[Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP])?;
    signals.handle().insert_source(endings, |_, _, ended| *ended = true).map_err(|e| e.error)?;

    let (feed, start) = (Feed::start(device, buffered), Instant::now());
    let (mut ended, mut last_row, mut mode) = (false, None, None);
    let mut problem = "does not answer".to_owned();
    while !ended && length.is_none_or(|length| start.elapsed() < length) {
        if let Some(sample) = feed.next_within(SIGNAL_CHECK) {
            match sample.reading {
                Ok(Reading { x, y, z }) => {
                    if mode.replace(sample.buffered) != mode {
                        let how = if sample.buffered { "buffered" } else { "polled" };
                        remark(format_args!("recording {title}, {how}; Ctrl+C stops"));
                    }
                    let seconds = sample.at.saturating_duration_since(start).as_secs_f64();
                    say(format_args!("{seconds:.4},{x:.4},{y:.4},{z:.4}"))?;
                    last_row = Some(Instant::now());
                }
                Err(fault) => problem = fault.to_string(),
            }
        }
        if last_row.unwrap_or(start).elapsed() > GIVE_UP {
            bail!("{title} {problem}");
        }
        signals.dispatch(Duration::ZERO, &mut ended)?;
    }
    ensure!(last_row.is_some(), "{title} {problem}");
    Ok(())
}
