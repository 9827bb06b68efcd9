//! `sensor judge` and `sensor replay`.

use super::{remark, say};
use crate::ipc::client::Connection;
use crate::sensor::SensorConfig;
use crate::sensor::trace::Trace;
use anyhow::{Context, Result};
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::time::Instant;

#[derive(Debug, clap::Args)]
pub struct TraceFile {
    /// A file of `seconds,x,y,z` rows, or - for standard input
    trace: PathBuf,
    /// The readings point at the sky, as those from Android's apps do
    #[arg(long)]
    android_sign: bool,
}

impl TraceFile {
    fn read<'a>(&self, source: impl Read + 'a, name: &str) -> Result<Trace<'a>> {
        Ok(Trace::new(source, name)?.with_android_sign(self.android_sign))
    }
}

pub fn judge(given: &TraceFile, config: &SensorConfig) -> Result<()> {
    let (file, name) = open(&given.trace)?;
    let mut trace = given.read(file, &name)?;
    trace.judge(config.sensitivity, |seconds, to| say(format_args!("{seconds:.3} {to}")))?;
    remark_on_sign(&trace, &name);
    Ok(())
}

/// The whole trace is checked first, so that a bad row does not leave the device half turned.
pub fn replay(given: &TraceFile) -> Result<()> {
    let (mut file, name) = open(&given.trace)?;
    if file.metadata()?.is_file() {
        check(given.read(&file, &name)?, &name)?;
    } else {
        let copy = tempfile::tempfile().context("cannot make a temporary file")?;
        check(given.read(Tee { source: &file, copy: &copy }, &name)?, &name)?;
        file = copy;
    }
    file.rewind()?;
    let (mut trace, mut connection) = (given.read(file, &name)?, Connection::open()?);
    let start = Instant::now();
    while let Some(row) = trace.next_row()? {
        std::thread::sleep(row.elapsed.saturating_sub(start.elapsed()));
        connection.set_sensor(row.sample)?;
    }
    Ok(())
}

fn check(mut trace: Trace, name: &str) -> Result<()> {
    while trace.next_row()?.is_some() {}
    remark_on_sign(&trace, name);
    Ok(())
}

fn remark_on_sign(trace: &Trace, name: &str) {
    if trace.seems_to_have_android_sign() {
        remark(format_args!(
            "{name} is mostly upside down or face down, so it may have Android's sign; \
             if so, pass --android-sign"
        ));
    }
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
