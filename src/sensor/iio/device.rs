//! What udev and sysfs say about one accelerometer or gyroscope.

use super::sysfs;
use crate::rotation::Rotation;
use crate::sensor::matrix::Matrix;
use crate::util::keywords::keyword_enum;
use serde::Serialize;
use std::path::{Path, PathBuf};

const AXES: [&str; 3] = ["x", "y", "z"];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Quantity {
    Acceleration,
    AngularVelocity,
}

impl Quantity {
    /// What the names of its files start with.
    pub fn prefix(self) -> &'static str {
        match self {
            Self::Acceleration => "in_accel",
            Self::AngularVelocity => "in_anglvel",
        }
    }
}

keyword_enum! {
    /// The part of the machine that the sensor moves with.
    pub enum Location {
        Display = "display" | "accel-display" | "lid",
        Base = "base" | "accel-base",
        Camera = "camera" | "accel-camera",
        Unmarked = "unmarked",
    }
}

keyword_enum! {
    /// Where a mount matrix came from, strongest first.
    pub enum MatrixSource {
        Config = "config",
        Calibration = "calibration",
        Udev = "udev",
        Sysfs = "sysfs",
        Default = "default",
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Device {
    #[serde(skip)]
    pub quantity: Quantity,
    /// Its place on the buses, which is the same after a reboot.
    pub id: String,
    /// Another has the same identity.
    #[serde(skip)]
    pub has_twin: bool,
    pub syspath: PathBuf,
    pub node: Option<PathBuf>,
    pub name: String,
    pub label: String,
    /// The parent's, which hwdb entries match.
    pub modalias: String,
    pub location: Location,
    pub pollable: bool,
    pub has_buffer: bool,
    /// iio-sensor-proxy is installed, and would use the buffer.
    #[serde(skip)]
    pub buffer_is_proxys: bool,
    /// m/s² or rad/s = (raw + offset) × scale, before the matrix.
    pub scale: [f64; 3],
    pub offset: [f64; 3],
    pub mount_matrix: Matrix,
    pub mount_matrix_source: MatrixSource,
    /// The one in sysfs, whether or not it is in use.
    #[serde(skip)]
    pub kernel_matrix: Option<Matrix>,
}

impl Device {
    /// `None` for triggers and for other kinds of sensor.
    pub fn probe(udev: &udev::Device, quantity: Quantity) -> Option<Self> {
        let (path, prefix) = (udev.syspath(), quantity.prefix());
        let has = |folder: &str, what: &str| {
            AXES.iter().all(|axis| path.join(format!("{folder}{prefix}_{axis}_{what}")).exists())
        };
        let (pollable, has_buffer) = (has("", "raw"), has("scan_elements/", "en"));
        if !pollable && !has_buffer {
            return None;
        }
        let text = |file: &str| sysfs::read(&path.join(file)).ok();
        let property = |name: &str| Some(udev.property_value(name)?.to_str()?.to_owned());
        let location = [property("ACCEL_LOCATION"), text("label"), text("location")];
        let matrix_files = ["mount_matrix", &format!("{prefix}_mount_matrix"), "in_mount_matrix"];
        let kernel_matrix = matrix_files.iter().find_map(|file| parse_matrix(&text(file)?));
        let udev_matrix = property("ACCEL_MOUNT_MATRIX").and_then(|text| parse_matrix(&text));
        let (mount_matrix, mount_matrix_source) = match (udev_matrix, kernel_matrix) {
            (Some(matrix), _) => (matrix, MatrixSource::Udev),
            (None, Some(matrix)) => (matrix, MatrixSource::Sysfs),
            (None, None) => (Matrix::IDENTITY, MatrixSource::Default),
        };
        let proxy_drivers = property("IIO_SENSOR_PROXY_TYPE").unwrap_or_default();
        Some(Self {
            quantity,
            id: String::new(),
            has_twin: false,
            syspath: path.into(),
            node: udev.devnode().map(PathBuf::from),
            name: text("name").unwrap_or_default(),
            label: text("label").unwrap_or_default(),
            modalias: modalias(path).unwrap_or_default(),
            location: (location.iter().flatten())
                .find_map(|word| word.parse().ok())
                .unwrap_or(Location::Unmarked),
            pollable,
            has_buffer,
            buffer_is_proxys: proxy_drivers.contains("iio-buffer-accel"),
            scale: per_axis(path, prefix, "scale").map(|scale| scale.unwrap_or(1.0)),
            offset: per_axis(path, prefix, "offset").map(|offset| offset.unwrap_or(0.0)),
            mount_matrix,
            mount_matrix_source,
            kernel_matrix,
        })
    }

    /// The device whose answers are this one's plus `offset`.
    pub fn turned(self, offset: Rotation) -> Self {
        Self { mount_matrix: self.mount_matrix.turned(offset), ..self }
    }

    /// Such as `in_accel_x`, for each axis.
    pub fn channels(&self) -> [String; 3] {
        AXES.map(|axis| format!("{}_{axis}", self.quantity.prefix()))
    }

    /// Such as `iio:device0`.
    pub fn sysname(&self) -> String {
        self.syspath.file_name().unwrap_or_default().to_string_lossy().into()
    }

    pub fn title(&self) -> String {
        format!("{} ({})", self.name, self.sysname()).trim_start().to_owned()
    }

    /// The same after a reboot or a replug, unlike the path, whose numbers change.
    pub fn identity(&self) -> String {
        let location = self.location.word();
        let parts = [&*self.name, &self.modalias, location];
        parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
    }

    pub fn is_called(&self, wanted: &str) -> bool {
        let names = [&self.id, &self.name, &self.label, &self.modalias, &self.sysname()];
        let is_path = || Path::new(wanted).canonicalize().is_ok_and(|path| path == self.syspath);
        names.iter().any(|name| name.eq_ignore_ascii_case(wanted))
            || self.syspath == Path::new(wanted)
            || self.node.as_deref() == Some(Path::new(wanted))
            || is_path()
    }

    /// Whether `path` is its parent's, or was its own under another number.
    pub fn was_at(&self, path: &str) -> bool {
        let parent = path.rsplit_once("/iio:device").map_or(path, |(parent, _)| parent);
        self.syspath.parent().is_some_and(|own| own.ends_with(parent)) && !parent.is_empty()
    }

    pub fn may_start_buffer(&self) -> bool {
        let files = ["buffer/enable", &format!("scan_elements/{}_x_en", self.quantity.prefix())];
        files.iter().all(|file| sysfs::is_writable(&self.syspath.join(file)))
    }

    pub fn buffer_is_on(&self) -> bool {
        sysfs::is_on(&self.syspath.join("buffer/enable"))
    }
}

/// An empty property is how a later hwdb entry cancels a matrix.
fn parse_matrix(text: &str) -> Option<Matrix> {
    if text.trim().is_empty() { Some(Matrix::IDENTITY) } else { text.parse().ok() }
}

/// The most specific spelling wins. A scale of zero is a driver's way of not knowing.
fn per_axis(path: &Path, prefix: &str, what: &str) -> [Option<f64>; 3] {
    AXES.map(|axis| {
        let files = [format!("{prefix}_{axis}_{what}"), format!("{prefix}_{what}"), what.into()];
        let mut values = files.iter().filter_map(|file| sysfs::number(&path.join(file)));
        values.find(|value| *value != 0.0 || what != "scale")
    })
}

fn modalias(path: &Path) -> Option<String> {
    path.ancestors().skip(1).find_map(|parent| sysfs::read(&parent.join("modalias")).ok())
}
