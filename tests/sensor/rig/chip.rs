//! One mock IIO device.

use super::Testbed;
use rustix::fs::{CWD, FileType, Mode};
use std::fs::{self, File, OpenOptions};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

pub struct Chip<'a> {
    bed: &'a Testbed,
    sysname: String,
    devpath: String,
}

impl<'a> Chip<'a> {
    pub(super) fn new(bed: &'a Testbed, parent: &str, number: u32) -> Self {
        let sysname = format!("iio:device{number}");
        let chip = Self { bed, devpath: format!("/devices/{parent}/{sysname}"), sysname };
        chip.set("uevent", &format!("DEVTYPE=iio_device\nDEVNAME=/dev/{}", chip.sysname));
        chip.set("../modalias", "acpi:TEST0001:TEST0001:");
        chip.set("name", "chip").set("in_accel_scale", "0.00981").hold([0, 0, -1000]);
        symlink("../../../bus/iio", chip.path("subsystem")).unwrap();
        symlink(format!("../../..{}", chip.devpath), chip.link()).unwrap();
        chip
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.bed.path(&format!("sys{}/{file}", self.devpath))
    }

    pub fn get(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap().trim_end().to_owned()
    }

    pub fn set(&self, file: &str, value: &str) -> &Self {
        self.bed.write(&format!("sys{}/{file}", self.devpath), format!("{value}\n"));
        self
    }

    pub fn unset(&self, file: &str) -> &Self {
        fs::remove_file(self.path(file)).unwrap();
        self
    }

    /// A udev property, as a rule or hwdb would set it.
    pub fn property(&self, name: &str, value: &str) -> &Self {
        self.set("uevent", &format!("{}\n{name}={value}", self.get("uevent")))
    }

    pub fn hold(&self, raw: [impl ToString; 3]) -> &Self {
        for (axis, count) in ["x", "y", "z"].iter().zip(raw) {
            self.set(&format!("in_accel_{axis}_raw"), &count.to_string());
        }
        self
    }

    /// Gives it a gyroscope of 1000 counts per rad/s.
    pub fn spin(&self, raw: [i32; 3]) -> &Self {
        for (axis, count) in ["x", "y", "z"].iter().zip(raw) {
            self.set(&format!("in_anglvel_{axis}_raw"), &count.to_string());
        }
        self.set("in_anglvel_scale", "0.001")
    }

    /// Makes it some other kind of sensor.
    pub fn without_accelerometer(&self, name: &str) -> &Self {
        self.set("name", name).unset("in_accel_x_raw")
    }

    /// Gives it a buffer, and returns the end of its device node that records are written to.
    pub fn buffer(&self, scan_type: &str) -> File {
        for (index, axis) in ["x", "y", "z"].iter().enumerate() {
            self.channel(&format!("accel_{axis}"), index, scan_type);
        }
        self.set("buffer/enable", "0").set("buffer/length", "2").set("trigger/current_trigger", "");
        pipe(&self.bed.path(&format!("dev/{}", self.sysname)))
    }

    pub fn channel(&self, name: &str, index: usize, scan_type: &str) -> &Self {
        let file = |what| format!("scan_elements/in_{name}_{what}");
        self.set(&file("en"), "0").set(&file("index"), &index.to_string());
        self.set(&file("type"), scan_type)
    }

    /// Reads of the x axis block until the returned file is dropped.
    pub fn block(&self) -> File {
        self.block_file("in_accel_x_raw")
    }

    pub fn block_file(&self, file: &str) -> File {
        let writer = pipe(&self.path("blocked"));
        fs::rename(self.path("blocked"), self.path(file)).unwrap();
        writer
    }

    pub fn announce(&self, action: &str) {
        let properties = format!("SUBSYSTEM=iio\n{}", self.get("uevent"));
        if action == "remove" {
            fs::remove_file(self.link()).unwrap();
            fs::remove_dir_all(self.path("")).unwrap();
        }
        self.bed.uevent(action, &self.devpath, &properties);
    }

    fn link(&self) -> PathBuf {
        self.bed.path(&format!("sys/bus/iio/devices/{}", self.sysname))
    }
}

fn pipe(path: &Path) -> File {
    rustix::fs::mknodat(CWD, path, FileType::Fifo, Mode::RUSR | Mode::WUSR, 0).unwrap();
    OpenOptions::new().read(true).write(true).open(path).unwrap()
}
