//! `sensor calibrate`.

use super::{remark, say};
use crate::ipc::Request;
use crate::ipc::client::Connection;
use crate::rotation::Rotation;
use crate::rotation::volume_keys::Way;
use crate::sensor::calibration::{self, Calibrations};
use crate::sensor::iio::{Device, Location, Survey};
use crate::sensor::matrix::Matrix;
use crate::sensor::measure::{Attempt, measure_axis};
use crate::sensor::{G, Reading, SensorConfig};
use anyhow::{Context, Error, Result, bail};
use std::io::{self, BufRead, Read};

const INTRODUCTION: &str = "Note which edge of the device the top of this text points to now. \
    That edge is \"the top\" below,\nhowever the picture turns meanwhile.";
const POSES: [&str; 3] = [
    "Hold the device upright, facing you, with the top up",
    "Turn it a quarter clockwise, so that the top points right",
    "Lay it flat, with the screen facing up",
];
const BASE_INTRODUCTION: &str = "Now for the hinge. Open the lid to a right angle, and keep it \
    so. Ctrl+D skips this part.";
const BASE_POSES: [&str; 3] = [
    "Stand it on a table, as a laptop",
    "Tip it a quarter clockwise, onto its right side",
    "Lay the screen flat on its back, so that the keyboard stands up",
];
const VOLUME_QUESTION: &str = "Hold the device so that this text is upright. Where does the louder \
    volume key lie,\nseen from the quieter one? Type up, down, left or right.";
const TRIES: usize = 3;

pub fn run(config: &SensorConfig, shown: Option<Rotation>) -> Result<()> {
    let survey = Survey::take(config);
    let device = survey.chosen().map_err(Error::msg)?;
    let shown = shown.or_else(shown_by_compositor).unwrap_or_default();
    remark(format_args!("Calibrating {}.\n{INTRODUCTION}", device.title()));
    let mut axes = [[0.0; 3]; 3];
    for (step, pose) in POSES.iter().enumerate() {
        let axis = ask(step + 1, pose, || measure_axis(device, &axes[..step]))?;
        axes[step] = axis.context("the input ended before the last pose; nothing was saved")?;
    }
    let matrix = calibration::solve(axes, shown);

    let mut saved = Calibrations::load();
    saved.set_matrix(device, matrix);
    save(&saved, matrix)?;
    if config.matrix().is_some() || config.offset != Rotation::Normal {
        remark("For it to apply as it is, remove `mount-matrix` and `offset` from [sensor].");
    }
    offer_to_hwdb(device, matrix)?;
    match &survey.base {
        Some(base) if survey.angle_sensor.is_none() => run_for_base(base, device, matrix),
        _ => Ok(()),
    }
}

/// The display's accelerometer, whose matrix is now known, shows which edge the hinge is at.
fn run_for_base(base: &Device, display: &Device, display_matrix: Matrix) -> Result<()> {
    remark(format_args!("\nCalibrating {}.\n{BASE_INTRODUCTION}", base.title()));
    let (mut axes, mut laptop) = ([[0.0; 3]; 3], Rotation::Normal);
    for (step, pose) in BASE_POSES.iter().enumerate() {
        let axis = ask(POSES.len() + step + 1, pose, || {
            let down = match measure_axis(display, &[])? {
                Ok(axis) => display_matrix.apply(axis.map(|n| n * G).into()),
                Err(why) => return Ok(Err(why)),
            };
            let seen = Rotation::ALL.into_iter().find(|it| Reading::of(*it) == down);
            if step == 0 {
                laptop = seen.unwrap_or(laptop);
            }
            let is_as_asked = [seen.is_some(), seen == Some(laptop.plus(1)), down.z < 0.0][step];
            if !is_as_asked {
                return Ok(Err(Error::msg("the screen was in another pose")));
            }
            measure_axis(base, &axes[..step])
        })?;
        let Some(axis) = axis else {
            remark("\nThe hinge was not calibrated.");
            return Ok(());
        };
        axes[step] = axis;
    }
    let matrix = calibration::solve_base(axes, laptop);
    let mut saved = Calibrations::load();
    saved.set_matrix(base, matrix);
    saved.set_laptop_transform(base, laptop);
    save(&saved, matrix)?;
    offer_to_hwdb(base, matrix)
}

pub fn run_for_volume_keys(shown: Option<Rotation>) -> Result<()> {
    let shown = shown.or_else(shown_by_compositor).unwrap_or_default();
    remark(VOLUME_QUESTION);
    let mut answer = String::new();
    io::stdin().lock().take(4096).read_line(&mut answer)?;
    let way: Way = answer.trim().parse().map_err(Error::msg)?;
    remark("Put this in [rotation] in the config:\n");
    say(format_args!("louder-key = \"{}\"", way.turned(-shown.quarters())))
}

pub fn reset(config: &SensorConfig) -> Result<()> {
    let (survey, mut saved) = (Survey::take(config), Calibrations::load());
    let device = survey.chosen().map_err(Error::msg)?;
    let devices = [device].into_iter().chain(&survey.base);
    let forgotten: Vec<_> = devices.filter(|it| saved.forget(it)).map(Device::title).collect();
    if forgotten.is_empty() {
        return say(format_args!("{} has no saved calibration", device.title()));
    }
    saved.save()?;
    tell_compositor();
    say(format_args!("forgot the calibration of {}", forgotten.join(" and ")))
}

fn save(saved: &Calibrations, matrix: Matrix) -> Result<()> {
    let path = saved.save()?;
    tell_compositor();
    remark(format_args!("\nSaved the mount matrix {matrix} in {}.", path.display()));
    let (from, to) = (path.display(), calibration::MACHINE_FILE);
    remark(format_args!("For the login screen and all users: sudo install -Dm644 '{from}' {to}"));
    Ok(())
}

fn offer_to_hwdb(device: &Device, matrix: Matrix) -> Result<()> {
    remark("To fix this model for everyone, send this entry to systemd's 60-sensor.hwdb:\n");
    let location = if device.location == Location::Base { "\n ACCEL_LOCATION=base" } else { "" };
    say(format_args!("{}{location}", hwdb_entry(device, matrix)))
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

/// `None` if the input ends.
fn ask(
    number: usize,
    pose: &str,
    mut attempt: impl FnMut() -> Attempt,
) -> Result<Option<[f64; 3]>> {
    for _ in 0..TRIES {
        remark(format_args!("\n{number}. {pose}, then press Enter."));
        if io::stdin().lock().take(4096).skip_until(b'\n')? == 0 {
            return Ok(None);
        }
        match attempt()? {
            Ok(axis) => return Ok(Some(axis)),
            Err(why) => remark(format_args!("That did not work: {why}.")),
        }
    }
    bail!("no clear pose in {TRIES} tries; nothing was saved for this sensor")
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
