//! `sensor calibrate`.

use super::{chosen_device, remark, say};
use crate::ipc::Request;
use crate::ipc::client::Connection;
use crate::rotation::Rotation;
use crate::sensor::calibration::{self, Calibrations};
use crate::sensor::feed::Feed;
use crate::sensor::iio::Device;
use crate::sensor::matrix::Matrix;
use crate::sensor::{Reading, SensorConfig};
use anyhow::{Context, Result, bail, ensure};
use std::io::{self, BufRead, Read};
use std::time::{Duration, Instant};

const INTRODUCTION: &str = "Note which edge of the device the top of this text points to now. \
    That edge is \"the top\" below,\nhowever the picture turns meanwhile.";
const POSES: [&str; 3] = [
    "Hold the device upright, facing you, with the top up",
    "Turn it a quarter clockwise, so that the top points right",
    "Lay it flat, with the screen facing up",
];
const TRIES: usize = 3;
const SAMPLES: usize = 10;
const PATIENCE: Duration = Duration::from_secs(6);
/// How far a sample may be from the first, as a share of it.
const STEADY: f64 = 0.3;

pub fn run(config: &SensorConfig, shown: Option<Rotation>) -> Result<()> {
    let device = chosen_device(config)?;
    let shown = shown.or_else(shown_by_compositor).unwrap_or_default();
    remark(format_args!("Calibrating {}.\n{INTRODUCTION}", device.title()));
    let chip = Device { mount_matrix: Matrix::IDENTITY, ..device.clone() };
    let mut axes = [[0.0; 3]; 3];
    for step in 0..POSES.len() {
        axes[step] = ask(step, &chip, &axes[..step])?;
    }
    let matrix = calibration::solve(axes, shown);

    let mut saved = Calibrations::load();
    saved.mount_matrix.insert(device.identity(), matrix);
    let path = saved.save()?;
    tell_compositor();
    remark(format_args!("\nSaved the mount matrix {matrix} in {}.", path.display()));
    if config.matrix().is_some() || config.offset != Rotation::Normal {
        remark("For it to apply as it is, remove `mount-matrix` and `offset` from [sensor].");
    }
    remark("To fix this model for everyone, send this entry to systemd's 60-sensor.hwdb:\n");
    say(hwdb_entry(&device, matrix))
}

pub fn reset(config: &SensorConfig) -> Result<()> {
    let (device, mut saved) = (chosen_device(config)?, Calibrations::load());
    if saved.mount_matrix.remove(&device.identity()).is_none() {
        return say(format_args!("{} has no saved calibration", device.title()));
    }
    saved.save()?;
    tell_compositor();
    say(format_args!("forgot the calibration of {}", device.title()))
}

fn shown_by_compositor() -> Option<Rotation> {
    let request = Request { command: "status".into(), ..Request::default() };
    let status = Connection::open().ok()?.ask(&request).ok()?;
    status["transform"].as_str()?.parse().ok()
}

fn tell_compositor() {
    if let Some(Err(error)) = Connection::open().ok().map(|mut compositor| compositor.reload()) {
        remark(format_args!("The compositor did not reload: {error:#}"));
    }
}

fn ask(step: usize, chip: &Device, taken: &[[f64; 3]]) -> Result<[f64; 3]> {
    for _ in 0..TRIES {
        remark(format_args!("\n{}. {}, then press Enter.", step + 1, POSES[step]));
        let typed = io::stdin().lock().take(4096).skip_until(b'\n')?;
        ensure!(typed > 0, "the input ended before the last pose; nothing was saved");
        let steady = measure(chip)?.context("the device was moving");
        match steady.and_then(|reading| calibration::ground_axis(reading, taken)) {
            Ok(axis) => return Ok(axis),
            Err(why) => remark(format_args!("That did not work: {why}.")),
        }
    }
    bail!("no clear pose in {TRIES} tries; nothing was saved")
}

/// The mean of a few samples, or `None` if they disagree.
fn measure(chip: &Device) -> Result<Option<Reading>> {
    let (feed, end) = (Feed::start(chip.clone(), false), Instant::now() + PATIENCE);
    let (mut readings, mut problem) = (Vec::new(), "does not answer".to_owned());
    while readings.len() < SAMPLES && Instant::now() < end {
        match feed.next_within(end.saturating_duration_since(Instant::now())).map(|s| s.reading) {
            Some(Ok(reading)) => readings.push(reading),
            Some(Err(fault)) => problem = fault.to_string(),
            None => break,
        }
    }
    let first = *readings.first().with_context(|| format!("{} {problem}", chip.title()))?;
    let steady = readings.iter().all(|r| r.distance(first) <= STEADY * first.magnitude());
    let mean =
        readings.iter().zip(1..).fold(first, |mean, (r, n)| mean.towards(*r, 1.0 / f64::from(n)));
    Ok(steady.then_some(mean))
}

/// hwdb matches the parent's modalias and, on a PC, the vendor and product from DMI.
fn hwdb_entry(device: &Device, matrix: Matrix) -> String {
    let dmi = std::fs::read_to_string("/sys/class/dmi/id/modalias").unwrap_or_default();
    let field = |prefix| dmi.trim().split(':').find(|field| field.starts_with(prefix));
    let machine = field("svn").zip(field("pn"));
    let machine = machine.map(|(vendor, product)| format!("dmi:*:{vendor}:{product}:"));
    let modalias: Vec<_> = device.modalias.split(':').take(2).collect();
    let key = match machine {
        Some(machine) => format!("{}*:{machine}*", modalias.join(":")),
        None => format!("{}*", device.modalias),
    };
    format!("sensor:modalias:{key}\n ACCEL_MOUNT_MATRIX={matrix}")
}
