//! Keeps a log that nobody reads from stopping the screen. Libraries write to it too, so the
//! descriptor itself is replaced, by a pipe that drops what a thread has not passed on.

use crate::util::thread;
use anyhow::Result;
use rustix::fs::{OFlags, fcntl_setfl};
use rustix::stdio::dup2_stderr;
use std::fs::File;
use std::io::{PipeReader, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::process::Stdio;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// How often to look, a millisecond apart, whether the last words are out.
const LAST_LOOKS: u32 = 200;

struct Relay {
    original: OwnedFd,
    pipe: PipeReader,
    is_writing: AtomicBool,
}

static RELAY: OnceLock<Relay> = OnceLock::new();

/// Dropping it gives the descriptor back.
pub struct Relaying;

pub fn relay() -> Result<Relaying> {
    let original = std::io::stderr().as_fd().try_clone_to_owned()?;
    let mut log = File::from(original.try_clone()?);
    let (pipe, writer) = std::io::pipe()?;
    fcntl_setfl(&writer, OFlags::NONBLOCK)?;
    let relay = RELAY.get_or_init(|| Relay { original, pipe, is_writing: AtomicBool::new(false) });
    thread::spawn("log", move || {
        let mut bytes = [0; 8192];
        while let Ok(count @ 1..) = (&relay.pipe).read(&mut bytes) {
            relay.is_writing.store(true, Ordering::SeqCst);
            let _ = log.write_all(&bytes[..count]);
            relay.is_writing.store(false, Ordering::SeqCst);
        }
    })?;
    dup2_stderr(writer)?;
    let report = std::panic::take_hook();
    // A panic may be followed by an abort.
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        relay.drain();
    }));
    Ok(Relaying)
}

/// For a program that we start, which may outlive us and expects its writes to wait.
pub fn for_child() -> Stdio {
    let original = RELAY.get().and_then(|relay| relay.original.try_clone().ok());
    original.map_or_else(Stdio::inherit, Stdio::from)
}

impl Relay {
    fn drain(&self) {
        for _ in 0..LAST_LOOKS {
            let is_empty = rustix::io::ioctl_fionread(&self.pipe).is_ok_and(|count| count == 0);
            std::thread::sleep(Duration::from_millis(1));
            if is_empty && !self.is_writing.load(Ordering::SeqCst) {
                return;
            }
        }
    }
}

impl Drop for Relaying {
    fn drop(&mut self) {
        if let Some(relay) = RELAY.get() {
            relay.drain();
            let _ = dup2_stderr(&relay.original);
        }
    }
}
