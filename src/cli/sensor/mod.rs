//! `upright sensor`: drives the fake sensor, judges traces, and examines real devices.

mod calibrate;
mod record;
mod traces;

use crate::config::ConfigFile;
use crate::ipc::client::Connection;
use crate::rotation::Rotation;
use crate::sensor::{self, Pose, Reading};
use anyhow::{Error, Result};
use std::io::{self, ErrorKind, Write};
use std::time::Duration;
use traces::TraceFile;

#[derive(Debug, clap::Subcommand)]
pub enum SensorCommand {
    /// Hold the fake sensor in a pose
    Pose {
        /// normal, left-up, bottom-up, right-up or flat
        pose: Pose,
    },
    /// Give the fake sensor a reading, in m/s² and pointing at the ground
    Set {
        #[arg(allow_hyphen_values = true, value_parser = finite)]
        x: f64,
        #[arg(allow_hyphen_values = true, value_parser = finite)]
        y: f64,
        #[arg(allow_hyphen_values = true, value_parser = finite)]
        z: f64,
    },
    /// Play a trace to the fake sensor, in real time
    Replay(TraceFile),
    /// Print each change that the judge would make on a trace, starting from normal
    Judge(TraceFile),
    /// Show the accelerometers, the gyroscope and the hinge, and which are used
    List {
        /// Print one JSON object
        #[arg(long)]
        json: bool,
    },
    /// Write the sensors' readings to standard output as a trace, until interrupted
    Record {
        /// Stop after this many seconds
        #[arg(long, value_parser = seconds)]
        seconds: Option<Duration>,
        /// Read the device's buffer, where permitted, instead of polling
        #[arg(long)]
        buffered: bool,
    },
    /// Find the right mount matrix from three poses, and a convertible's from three more
    Calibrate {
        /// The transform this text is shown in [default: the compositor's, else normal]
        #[arg(long, value_name = "TRANSFORM", conflicts_with = "reset")]
        shown: Option<Rotation>,
        /// Forget the saved calibration
        #[arg(long)]
        reset: bool,
        /// Only ask where the volume keys are, and print the line for the config
        #[arg(long, conflicts_with = "reset")]
        volume_keys: bool,
    },
}

pub fn run(command: SensorCommand, config: &ConfigFile) -> Result<()> {
    match dispatch(command, config) {
        // Whoever read the output has seen enough.
        Err(error) if error.is::<OutputClosed>() => Ok(()),
        result => result,
    }
}

fn dispatch(command: SensorCommand, file: &ConfigFile) -> Result<()> {
    let config = || file.load().map(|config| config.sensor);
    match command {
        SensorCommand::Pose { pose } => Connection::open()?.set_sensor(pose.reading().into()),
        SensorCommand::Set { x, y, z } => {
            Connection::open()?.set_sensor(Reading { x, y, z }.into())
        }
        SensorCommand::Replay(trace) => traces::replay(&trace),
        SensorCommand::Judge(trace) => traces::judge(&trace, &config()?),
        SensorCommand::List { json: false } => say(sensor::diagnose(&config()?)),
        SensorCommand::List { json: true } => {
            say(serde_json::to_string(&sensor::diagnose(&config()?))?)
        }
        SensorCommand::Record { seconds, buffered } => record::run(&config()?, seconds, buffered),
        SensorCommand::Calibrate { reset: true, .. } => calibrate::reset(&config()?),
        SensorCommand::Calibrate { volume_keys: true, shown, .. } => {
            calibrate::run_for_volume_keys(shown)
        }
        SensorCommand::Calibrate { shown, .. } => calibrate::run(&config()?, shown),
    }
}

/// Tells a closed standard output from a closed socket.
#[derive(Debug)]
struct OutputClosed;

impl std::fmt::Display for OutputClosed {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("standard output is closed")
    }
}

fn say(line: impl std::fmt::Display) -> Result<()> {
    writeln!(io::stdout(), "{line}").map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Error::msg(OutputClosed),
        _ => Error::new(error).context("cannot write the output"),
    })
}

/// For the user's eyes, beside output that may be going to a file.
fn remark(line: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).ok_or("expected a finite number")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    Duration::try_from_secs_f64(finite(text)?).map_err(|_| "expected a number of seconds")
}
