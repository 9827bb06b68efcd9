//! The other end of the control socket, for `upright msg` and `upright sensor`.

use super::{Request, Response, socket_beside};
use crate::sensor::Sample;
use anyhow::{Context, Result, bail};
use serde_json::Value;
use std::env::var_os;
use std::io::{BufRead, BufReader, ErrorKind, Write};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(20);

pub struct Connection(BufReader<UnixStream>);

/// The control socket, and the Wayland socket that led to it, if one did.
fn locate() -> Result<(PathBuf, Option<PathBuf>)> {
    let set = |name| var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    if let Some(path) = set("UPRIGHT_SOCKET") {
        return Ok((path, None));
    }
    let mut display = set("WAYLAND_DISPLAY")
        .context("cannot find upright: neither UPRIGHT_SOCKET nor WAYLAND_DISPLAY is set")?;
    if display.is_relative() {
        display = set("XDG_RUNTIME_DIR")
            .context("cannot find upright: XDG_RUNTIME_DIR is not set")?
            .join(display);
    }
    Ok((socket_beside(&display), Some(display)))
}

impl Connection {
    pub fn open() -> Result<Self> {
        let (path, wayland_socket) = locate()?;
        let mut connected = UnixStream::connect(&path);
        // A compositor that is starting makes its Wayland socket a moment earlier.
        for _ in 0..30 {
            if connected.is_err() && wayland_socket.as_ref().is_some_and(|socket| socket.exists()) {
                std::thread::sleep(Duration::from_millis(10));
                connected = UnixStream::connect(&path);
            }
        }
        let stream =
            connected.with_context(|| format!("upright is not running at {}", path.display()))?;
        stream.set_read_timeout(Some(PATIENCE))?;
        Ok(Self(BufReader::new(stream)))
    }

    /// For a caller with an event loop. Call it before anything is asked.
    pub fn into_stream(self) -> UnixStream {
        self.0.into_inner()
    }

    pub fn ask(&mut self, request: &Request) -> Result<Value> {
        let line = serde_json::to_string(request)? + "\n";
        self.0.get_mut().write_all(line.as_bytes()).context("upright has gone")?;
        let line = self.next_line()?.context("upright closed the connection")?;
        match serde_json::from_str(&line).context("upright's answer makes no sense")? {
            Response::Ok(value) => Ok(value),
            Response::Error(message) => bail!(message),
        }
    }

    /// Waits for the next event, however long that takes. `None` once the compositor has ended.
    pub fn next_event(&mut self) -> Result<Option<String>> {
        self.0.get_ref().set_read_timeout(None)?;
        self.next_line()
    }

    fn next_line(&mut self) -> Result<Option<String>> {
        let mut line = String::new();
        match self.0.read_line(&mut line) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => bail!("upright does not answer"),
            read => Ok((read? > 0).then_some(line)),
        }
    }

    pub fn set_sensor(&mut self, sample: Sample) -> Result<()> {
        self.ask(&Request {
            command: "set-sensor".into(),
            reading: Some(sample.reading),
            gyro: sample.gyro,
            ..Request::default()
        })?;
        Ok(())
    }

    pub fn reload(&mut self) -> Result<()> {
        self.ask(&Request { command: "reload".into(), ..Request::default() })?;
        Ok(())
    }
}
