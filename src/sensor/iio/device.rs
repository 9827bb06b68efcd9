//! What udev and sysfs say about one accelerometer.

use super::sysfs;
use crate::sensor::matrix::Matrix;
use crate::util::keywords::keyword_enum;
use serde::Serialize;
use std::path::{Path, PathBuf};

pub const AXES: [&str; 3] = ["x", "y", "z"];
const MATRIX_FILES: [&str; 3] = ["mount_matrix", "in_accel_mount_matrix", "in_mount_matrix"];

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
    pub syspath: PathBuf,
    pub node: Option<PathBuf>,
    pub name: String,
    pub label: String,
    /// The parent's, which hwdb entries match.
    pub modalias: String,
    pub location: Location,
    pub pollable: bool,
    pub has_buffer: bool,
    /// m/s² = (raw + offset) × scale, before the matrix.
    pub scale: [f64; 3],
    pub offset: [f64; 3],
    pub mount_matrix: Matrix,
    pub mount_matrix_source: MatrixSource,
}

impl Device {
    /// `None` for triggers and for other kinds of sensor.
    pub fn probe(udev: &udev::Device) -> Option<Self> {
        let path = udev.syspath();
        let has = |file: fn(&str) -> String| AXES.iter().all(|a| path.join(file(a)).exists());
        let pollable = has(|axis| format!("in_accel_{axis}_raw"));
        let has_buffer = has(|axis| format!("scan_elements/in_accel_{axis}_en"));
        if !pollable && !has_buffer {
            return None;
        }
        let text = |file: &str| sysfs::read(&path.join(file)).ok();
        let property = |name: &str| Some(udev.property_value(name)?.to_str()?.to_owned());
        let location = [property("ACCEL_LOCATION"), text("label"), text("location")];
        let mut matrices = std::iter::once((property("ACCEL_MOUNT_MATRIX"), MatrixSource::Udev))
            .chain(MATRIX_FILES.map(|file| (text(file), MatrixSource::Sysfs)));
        let (mount_matrix, mount_matrix_source) = matrices
            .find_map(|(text, source)| Some((parse_matrix(&text?)?, source)))
            .unwrap_or((Matrix::IDENTITY, MatrixSource::Default));
        Some(Self {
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
            scale: per_axis(path, "scale").map(|scale| scale.unwrap_or(1.0)),
            offset: per_axis(path, "offset").map(|offset| offset.unwrap_or(0.0)),
            mount_matrix,
            mount_matrix_source,
        })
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
        let names = [&self.name, &self.label, &self.sysname()];
        let is_path = || Path::new(wanted).canonicalize().is_ok_and(|path| path == self.syspath);
        names.iter().any(|name| name.eq_ignore_ascii_case(wanted))
            || self.syspath == Path::new(wanted)
            || self.node.as_deref() == Some(Path::new(wanted))
            || is_path()
    }

    pub fn may_start_buffer(&self) -> bool {
        let files = ["buffer/enable", "scan_elements/in_accel_x_en"];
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
fn per_axis(path: &Path, what: &str) -> [Option<f64>; 3] {
    AXES.map(|axis| {
        let files = [format!("in_accel_{axis}_{what}"), format!("in_accel_{what}"), what.into()];
        let mut values = files.iter().filter_map(|file| sysfs::number(&path.join(file)));
        values.find(|value| *value != 0.0 || what != "scale")
    })
}

fn modalias(path: &Path) -> Option<String> {
    path.ancestors().skip(1).find_map(|parent| sysfs::read(&parent.join("modalias")).ok())
}
