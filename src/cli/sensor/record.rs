//! `sensor record`.

use super::{remark, say};
use crate::sensor::feed::Feed;
use crate::sensor::iio::Survey;
use crate::sensor::{Reading, Sample, SensorConfig};
use anyhow::{Error, Result, bail, ensure};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Longer than a HID hub's own timeout.
const GIVE_UP: Duration = Duration::from_secs(6);
const SIGNAL_CHECK: Duration = Duration::from_millis(100);

pub fn run(config: &SensorConfig, length: Option<Duration>, buffered: bool) -> Result<()> {
    let survey = Survey::take(config);
    let device = survey.chosen().map_err(Error::msg)?.clone().turned(config.offset);
    let gyroscope = survey.gyroscope.map(|gyroscope| gyroscope.turned(config.offset));
    let has_gyroscope = gyroscope.is_some();
    let title = device.title();
    // Dying of a signal would leave the buffer on.
    let ended = Arc::new(AtomicBool::new(false));
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        signal_hook::flag::register(signal, ended.clone())?;
    }

    let (feed, start) = (Feed::start(device, gyroscope, buffered), Instant::now());
    let (mut last_row, mut mode) = (None, None);
    let mut problem = "does not answer".to_owned();
    while !ended.load(Ordering::Relaxed) && length.is_none_or(|length| start.elapsed() < length) {
        if let Some(fed) = feed.next_within(SIGNAL_CHECK) {
            match fed.sample {
                Ok(sample) => {
                    if has_gyroscope && last_row.is_none() {
                        say("seconds,x,y,z,gx,gy,gz")?;
                    }
                    if mode.replace(fed.buffered) != mode {
                        let how = if fed.buffered { "buffered" } else { "polled" };
                        remark(format_args!("recording {title}, {how}; Ctrl+C stops"));
                    }
                    let seconds = fed.at.saturating_duration_since(start).as_secs_f64();
                    say(row(seconds, sample, has_gyroscope))?;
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

fn row(seconds: f64, sample: Sample, has_gyroscope: bool) -> String {
    let Reading { x, y, z } = sample.reading;
    let rates = match sample.gyro {
        Some([gx, gy, gz]) => format!(",{gx:.4},{gy:.4},{gz:.4}"),
        None if has_gyroscope => ",,,".into(),
        None => String::new(),
    };
    format!("{seconds:.4},{x:.4},{y:.4},{z:.4}{rates}")
}
