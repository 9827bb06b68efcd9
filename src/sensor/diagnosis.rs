//! What `sensor list` finds out: the devices, whether we can read them, and which is used.

use super::SensorConfig;
use super::hardware::{hinge, proxy};
use super::hinge::Opening;
use super::iio::{Access, Device, Fault, Finding, HingeSource, Stream, Survey};
use super::reading::Reading;
use crate::rotation::Rotation;
use crate::util::thread;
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
pub struct Gyroscope {
    #[serde(flatten)]
    pub device: Device,
    /// One polled sample in rad/s, after the mount matrix.
    pub reading: Option<Reading>,
    pub problem: Option<String>,
}

#[derive(Debug, Default, Serialize)]
pub struct Hinge {
    /// The sensors that tell its angle.
    pub source: Option<String>,
    /// From 0 for shut to 360 for folded back.
    pub degrees: Option<f64>,
    /// Where it stands, in words.
    pub state: Option<String>,
    pub problem: Option<String>,
}

#[derive(Debug, Serialize)]
pub struct Diagnosis {
    /// The accelerometers.
    pub devices: Vec<Examined>,
    pub gyroscope: Option<Gyroscope>,
    pub hinge: Option<Hinge>,
    pub proxy: String,
    /// Whether the screen can turn by itself.
    pub usable: bool,
    /// What would be used, or why nothing and what to do.
    pub summary: String,
}

/// Changes nothing on any device. It may take seconds, so keep it off the event loop.
pub fn diagnose(config: &SensorConfig) -> Diagnosis {
    let survey = Survey::take(config);
    let state = proxy::probe();
    let has_proxy = state == proxy::State::Ready;
    let chosen = survey.chosen().map(Device::title);
    let hinge = survey.hinge().map(|source| examine_hinge(source, config));
    let gyroscope = survey.gyroscope.map(examine_gyroscope);
    let devices: Vec<_> = survey.findings.into_iter().map(|it| examine(it, has_proxy)).collect();
    let problem = devices.iter().find(|d| d.finding.chosen).and_then(|d| d.problem.as_ref());
    let iio = chosen.and_then(|title| match problem {
        Some(problem) => Err(format!("{title} {problem}")),
        None => Ok(title),
    });
    let proxy =
        if has_proxy { "iio-sensor-proxy has an accelerometer".into() } else { state.to_string() };
    let (usable, summary) = match iio {
        Ok(title) => (true, format!("upright uses {title}")),
        Err(why) if has_proxy => (true, format!("upright uses iio-sensor-proxy: {why}")),
        Err(why) => (false, format!("the screen cannot turn by itself: {why}")),
    };
    Diagnosis { devices, gyroscope, hinge, proxy, usable, summary }
}

fn examine(finding: Finding, has_proxy: bool) -> Examined {
    let device = &finding.device;
    let (may_buffer, buffer) = match () {
        _ if !device.has_buffer => (false, "none"),
        _ if device.buffer_is_on() => (false, "in use"),
        _ if device.buffer_is_proxys && has_proxy => (false, "left to iio-sensor-proxy"),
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

fn examine_gyroscope(device: Device) -> Gyroscope {
    let (reading, problem) = match device.pollable.then(|| sample(device.clone())) {
        Some(Ok(reading)) => (Some(reading), None),
        Some(Err(fault)) => (None, Some(fault.to_string())),
        None if device.may_start_buffer() => (None, None),
        None => (None, Some("has only a buffer, which needs root or upright's udev rule".into())),
    };
    Gyroscope { device, reading, problem }
}

fn examine_hinge(source: Result<HingeSource, String>, config: &SensorConfig) -> Hinge {
    let source = match source {
        Ok(source) => source,
        Err(problem) => return Hinge { problem: Some(problem), ..Hinge::default() },
    };
    let (title, pollable) = match &source {
        HingeSource::Kernel(sensor) => (sensor.title.clone(), true),
        HingeSource::Accelerometers { display, base, .. } => {
            (format!("{} and {}", display.title(), base.title()), display.pollable && base.pollable)
        }
    };
    let setup = hinge::Setup::new(source, config.offset, Rotation::Normal);
    let read = move || hinge::Reader::open(setup, Access::Poll).read(None);
    let mut hinge = Hinge { source: Some(title), ..Hinge::default() };
    match pollable.then(|| patiently(read)) {
        Some(Ok(Some(Opening::Known(degrees)))) => {
            hinge.degrees = Some(degrees.round());
            hinge.state = Some(format!("open by {degrees:.0}°"));
        }
        Some(Ok(Some(Opening::Together { .. }))) => {
            hinge.state = Some("shut or folded back".into())
        }
        Some(Ok(None)) => hinge.state = Some("unclear, as when the hinge is near vertical".into()),
        Some(Err(fault)) => hinge.problem = Some(format!("a sensor {fault}")),
        None => {}
    }
    hinge
}

fn sample(device: Device) -> Result<Reading, Fault> {
    patiently(move || Stream::open(device, Access::Poll).read())
}

fn patiently<T: Send + 'static>(
    read: impl FnOnce() -> Result<T, Fault> + Send + 'static,
) -> Result<T, Fault> {
    let (sender, answer) = mpsc::channel();
    thread::spawn_or_warn("sensor-iio", move || {
        let _ = sender.send(read());
    });
    let late = "it timed out, as one with a low rate does without root or upright's udev rule";
    answer.recv_timeout(READ_PATIENCE).unwrap_or(Err(Fault::Unreadable(late.into())))
}

impl Display for Examined {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Finding { device, chosen, reason } = &self.finding;
        let verdict = if *chosen { "chosen" } else { "not used" };
        writeln!(f, "{}: {verdict}, {reason}", device.title())?;
        writeln!(f, "  id        {}", device.id)?;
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

impl Display for Gyroscope {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let device = &self.device;
        writeln!(f, "{}: the gyroscope", device.title())?;
        writeln!(f, "  path      {}", device.syspath.display())?;
        writeln!(f, "  scale     {}", device.scale.map(|scale| scale.to_string()).join(", "))?;
        writeln!(f, "  matrix    {} ({})", device.mount_matrix, device.mount_matrix_source)?;
        if let Some(Reading { x, y, z }) = self.reading {
            writeln!(f, "  reading   {x:.3}, {y:.3}, {z:.3} rad/s")?;
        }
        self.problem.iter().try_for_each(|problem| writeln!(f, "  problem   it {problem}"))
    }
}

impl Display for Hinge {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.source {
            Some(source) => writeln!(f, "the hinge: from {source}")?,
            None => writeln!(f, "the hinge: not used")?,
        }
        self.state.iter().try_for_each(|state| writeln!(f, "  lid       {state}"))?;
        self.problem.iter().try_for_each(|problem| writeln!(f, "  problem   {problem}"))
    }
}

impl Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.devices.iter().try_for_each(|device| writeln!(f, "{device}"))?;
        self.gyroscope.iter().try_for_each(|gyroscope| writeln!(f, "{gyroscope}"))?;
        self.hinge.iter().try_for_each(|hinge| writeln!(f, "{hinge}"))?;
        write!(f, "{}\n{}", self.proxy, self.summary)
    }
}
