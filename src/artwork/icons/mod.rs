//! App icons and other pictures from files. One can overflow a stack, fill the memory or never end,
//! so they are found and decoded in a process of their own, `upright decode-icons`.
//!
//! It is sent a [`Request`] as a line of JSON. It answers with one byte: 0 for none, or 1 and then
//! the pixels.

mod decode;
mod photo;
mod theme;

pub use decode::{halved_towards, serve};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use tiny_skia::Pixmap;

/// For a file that does not come. The process limits its own computing.
const PATIENCE: Duration = Duration::from_secs(30);

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Icon {
    pub source: IconSource,
    /// The side of its square, in pixels.
    pub size: u16,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum IconSource {
    /// A name in the icon theme, or a path, as a desktop entry gives it.
    Name(String),
    /// The icon of the app whose windows have this id.
    AppId(String),
}

/// The middle of a picture file, at a size in pixels that it fills.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Photo {
    pub path: PathBuf,
    pub size: (u16, u16),
    /// With another, the file is read afresh.
    pub edition: u64,
}

/// After an upgrade the two ends are still one program, so this may change freely.
#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Request {
    Icon(Icon),
    Photo(Photo),
}

/// Starts the process when it is needed, and again after a picture has killed it.
#[derive(Default)]
pub(super) struct Decoder(Option<Process>);

impl Decoder {
    pub fn decode(&mut self, request: &Request) -> Option<Pixmap> {
        let process = self.0.take().map_or_else(Process::start, Ok);
        let answered = process.and_then(|mut process| {
            let answer = process.ask(request)?;
            self.0 = Some(process);
            Ok(answer)
        });
        answered.unwrap_or_else(|error| {
            match request {
                Request::Icon(icon) => {
                    tracing::warn!("cannot decode the icon {:?}: {error:#}", icon.source)
                }
                Request::Photo(photo) => {
                    tracing::warn!("cannot decode {:?}: {error:#}", photo.path)
                }
            }
            None
        })
    }
}

struct Process {
    child: Child,
    socket: UnixStream,
}

impl Process {
    fn start() -> Result<Self> {
        let (socket, theirs) = UnixStream::pair()?;
        socket.set_read_timeout(Some(PATIENCE))?;
        // Unlike its path, this is still the same program after an upgrade.
        let mut command = Command::new("/proc/self/exe");
        command.arg0("upright").arg("decode-icons").stderr(Stdio::null());
        command.stdin(OwnedFd::from(theirs.try_clone()?)).stdout(OwnedFd::from(theirs));
        Ok(Self { child: command.spawn().context("the decoder does not start")?, socket })
    }

    fn ask(&mut self, request: &Request) -> Result<Option<Pixmap>> {
        let (width, height) = match request {
            Request::Icon(icon) => (icon.size, icon.size),
            Request::Photo(photo) => photo.size,
        };
        let mut pixmap = Pixmap::new(width.into(), height.into()).context("it has no size")?;
        self.socket.write_all((serde_json::to_string(request)? + "\n").as_bytes())?;
        let mut found = [0];
        self.socket.read_exact(&mut found).context("it is too large or too intricate")?;
        if found == [0] {
            return Ok(None);
        }
        self.socket.read_exact(pixmap.data_mut())?;
        Ok(Some(pixmap))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
