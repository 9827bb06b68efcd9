//! `sensor judge` and `sensor replay`.

use super::say;
use crate::ipc::client::Connection;
use crate::sensor::SensorConfig;
use crate::sensor::trace::Trace;
use anyhow::{Context, Result};
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::os::fd::AsFd;
use std::path::Path;
use std::time::Instant;

pub fn judge(path: &Path, config: &SensorConfig) -> Result<()> {
    let (file, name) = open(path)?;
    let report = |seconds, rotation| say(format_args!("{seconds:.3} {rotation}"));
    Trace::new(file, &name)?.judge(config.sensitivity, report)
}

/// The whole trace is checked first, so that a bad row does not leave the device half turned.
pub fn replay(path: &Path) -> Result<()> {
    let (mut file, name) = open(path)?;
    if file.metadata()?.is_file() {
        check(&file, &name)?;
    } else {
        let copy = tempfile::tempfile().context("cannot make a temporary file")?;
        check(Tee { source: &file, copy: &copy }, &name)?;
        file = copy;
    }
    file.rewind()?;
    let (mut trace, mut connection) = (Trace::new(file, &name)?, Connection::open()?);
    let start = Instant::now();
    while let Some(row) = trace.next_row()? {
        std::thread::sleep(row.elapsed.saturating_sub(start.elapsed()));
        connection.set_sensor(row.reading)?;
    }
    Ok(())
}

fn check(source: impl Read, name: &str) -> Result<()> {
    let mut trace = Trace::new(source, name)?;
    while trace.next_row()?.is_some() {}
    Ok(())
}

fn open(path: &Path) -> Result<(File, String)> {
    if path == Path::new("-") {
        return Ok((io::stdin().as_fd().try_clone_to_owned()?.into(), "standard input".into()));
    }
    let name = path.display().to_string();
    Ok((File::open(path).with_context(|| format!("cannot read {name}"))?, name))
}

/// Keeps a copy of a pipe, which can be read only once.
struct Tee<'a> {
    source: &'a File,
    copy: &'a File,
}

impl Read for Tee<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.copy.write_all(&buffer[..count])?;
        Ok(count)
    }
}
