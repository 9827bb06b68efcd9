//! Attribute files. They are opened afresh each time, because libudev caches what it has read.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Write};
use std::path::Path;

/// The kernel gives an attribute one page.
const MAX_BYTES: u64 = 4096;

pub fn read(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::with_capacity(64);
    File::open(path)?.take(MAX_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).trim().to_owned())
}

pub fn number(path: &Path) -> Option<f64> {
    read(path).ok()?.parse().ok().filter(|number: &f64| number.is_finite())
}

pub fn is_on(path: &Path) -> bool {
    number(path) == Some(1.0)
}

pub fn write(path: &Path, value: &str) -> io::Result<()> {
    let mut file = OpenOptions::new().write(true).truncate(true).open(path)?;
    file.write_all(format!("{value}\n").as_bytes())
}

pub fn is_writable(path: &Path) -> bool {
    OpenOptions::new().write(true).open(path).is_ok()
}
