//! `sensor record`.

use super::{chosen_device, remark, say};
use crate::sensor::feed::Feed;
use crate::sensor::{Reading, SensorConfig};
use anyhow::{Result, bail, ensure};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Longer than a HID hub's own timeout.
const GIVE_UP: Duration = Duration::from_secs(6);
const SIGNAL_CHECK: Duration = Duration::from_millis(100);

pub fn run(config: &SensorConfig, length: Option<Duration>, buffered: bool) -> Result<()> {
    let mut device = chosen_device(config)?;
    device.mount_matrix = device.mount_matrix.turned(config.offset);
    let title = device.title();
    // Dying of a signal would leave the buffer on.
    let ended = Arc::new(AtomicBool::new(false));
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        signal_hook::flag::register(signal, ended.clone())?;
    }

    let (feed, start) = (Feed::start(device, buffered), Instant::now());
    let (mut last_row, mut mode) = (None, None);
    let mut problem = "does not answer".to_owned();
    while !ended.load(Ordering::Relaxed) && length.is_none_or(|length| start.elapsed() < length) {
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
    }
    ensure!(last_row.is_some(), "{title} {problem}");
    Ok(())
}
