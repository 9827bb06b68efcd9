//! What `sensor list` finds out: the devices, whether we can read them, and which is used.

use super::SensorConfig;
use super::hardware::proxy;
use super::iio::{Access, Device, Fault, Finding, Stream, Survey};
use super::reading::Reading;
use serde::Serialize;
use std::fmt::{self, Display};
use std::sync::mpsc;
use std::time::Duration;

/// A HID hub may take this long to wake up.
const READ_PATIENCE: Duration = Duration::from_secs(2);

#[derive(Debug, Serialize)]
pub struct Examined {
    #[serde(flatten)]
    pub finding: Finding,
    /// Whether this user could use the buffer, in words.
    pub buffer: &'static str,
    /// One polled sample, after the mount matrix.
    pub reading: Option<Reading>,
    pub problem: Option<String>,
}

#[derive(Debug, Serialize)]
pub struct Diagnosis {
    pub devices: Vec<Examined>,
    pub proxy: String,
    /// Whether the screen can turn by itself.
    pub usable: bool,
    /// What would be used, or why nothing and what to do.
    pub summary: String,
}

/// Changes nothing on any device. It may take seconds, so keep it off the event loop.
pub fn diagnose(config: &SensorConfig) -> Diagnosis {
    let survey = Survey::take(config);
    let chosen = survey.chosen().map(Device::title);
    let devices: Vec<_> = survey.findings.into_iter().map(examine).collect();
    let problem = devices.iter().find(|d| d.finding.chosen).and_then(|d| d.problem.as_ref());
    let iio = chosen.and_then(|title| match problem {
        Some(problem) => Err(format!("{title} {problem}")),
        None => Ok(title),
    });
    let state = proxy::probe();
    let has_proxy = state == proxy::State::Ready;
    let proxy =
        if has_proxy { "iio-sensor-proxy has an accelerometer".into() } else { state.to_string() };
    let (usable, summary) = match iio {
        Ok(title) => (true, format!("upright uses {title}")),
        Err(why) if has_proxy => (true, format!("upright uses iio-sensor-proxy: {why}")),
        Err(why) => (false, format!("the screen cannot turn by itself: {why}")),
    };
    Diagnosis { devices, proxy, usable, summary }
}

fn examine(finding: Finding) -> Examined {
    let device = &finding.device;
    let (may_buffer, buffer) = match () {
        _ if !device.has_buffer => (false, "none"),
        _ if device.buffer_is_on() => (false, "in use"),
        _ if device.may_start_buffer() => (true, "permitted"),
        _ => (false, "not permitted: it needs root or upright's udev rule"),
    };
    let (reading, problem) = match device.pollable.then(|| sample(device.clone())) {
        Some(Ok(reading)) => (Some(reading), None),
        Some(Err(fault)) => (None, Some(fault.to_string())),
        None => (None, (!may_buffer).then(|| format!("has only a buffer, which is {buffer}"))),
    };
    Examined { finding, buffer, reading, problem }
}

fn sample(device: Device) -> Result<Reading, Fault> {
    let (sender, answer) = mpsc::channel();
    std::thread::spawn(move || sender.send(Stream::open(device, Access::Poll).read()));
    let late = "it timed out, as one with a low rate does without root or upright's udev rule";
    answer.recv_timeout(READ_PATIENCE).unwrap_or(Err(Fault::Unreadable(late.into())))
}

impl Display for Examined {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Finding { device, chosen, reason } = &self.finding;
        let verdict = if *chosen { "chosen" } else { "not used" };
        writeln!(f, "{}: {verdict}, {reason}", device.title())?;
        writeln!(f, "  path      {}", device.syspath.display())?;
        if !device.label.is_empty() {
            writeln!(f, "  label     {}", device.label)?;
        }
        writeln!(f, "  location  {}", device.location)?;
        writeln!(f, "  scale     {}", device.scale.map(|scale| scale.to_string()).join(", "))?;
        writeln!(f, "  matrix    {} ({})", device.mount_matrix, device.mount_matrix_source)?;
        writeln!(f, "  buffer    {}", self.buffer)?;
        if let Some(Reading { x, y, z }) = self.reading {
            writeln!(f, "  reading   {x:.2}, {y:.2}, {z:.2} m/s²")?;
        }
        self.problem.iter().try_for_each(|problem| writeln!(f, "  problem   it {problem}"))
    }
}

impl Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.devices.iter().try_for_each(|device| writeln!(f, "{device}"))?;
        write!(f, "{}\n{}", self.proxy, self.summary)
    }
}
