//! Starts one program off the event loop, and watches it until it ends.

use super::{scope, stderr};
use crate::util::boost;
use calloop::ping::Ping;
use rustix::process::{Pid, Signal, getpgid, kill_process_group};
use std::ffi::OsString;
use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};

/// A shell does what would otherwise need a fork of the whole compositor. It restores the limit
/// on descriptors, and waits for a line on its input: the word that it is in its scope.
const PREPARE: &str = r#"[ -z "$1" ] || ulimit -S -n "$1"; shift; read -r _"#;
/// The input closes without a second line only if we have died.
const END_WITH_US: &str = "exec 3<&0; ({ read -r _ <&3 || kill 0; } >/dev/null 2>&1 &)";
const BECOME_PROGRAM: &str = r#"exec "$@" </dev/null 3<&-"#;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Status {
    Starting,
    Running(Pid),
    #[default]
    Succeeded,
    Failed,
}

/// A program that we started, in a process group of its own.
#[derive(Debug, Clone, Default)]
pub struct Child(Arc<Mutex<Status>>);

pub struct Launch {
    /// For the log.
    pub title: String,
    pub arguments: Vec<OsString>,
    /// `None` removes a variable.
    pub environment: Vec<(&'static str, Option<OsString>)>,
    pub directory: Option<OsString>,
    pub descriptor_limit: Option<u64>,
    /// It gets a systemd scope with this in its name.
    pub scope: Option<String>,
    /// It is ended when we end, even if we are killed.
    pub ends_with_us: bool,
}

impl Child {
    /// `wake` is pinged when it has ended.
    pub fn start(launch: Launch, wake: Ping) -> Self {
        let child = Self(Arc::new(Mutex::new(Status::Starting)));
        let watched = child.clone();
        let is_boosted = boost::is_on();
        let supervise = move || {
            // A thread inherits it, and would hand it on to the program for good.
            if is_boosted {
                boost::set(false);
            }
            let ended = watched.run(&launch);
            let title = &launch.title;
            match &ended {
                Ok(status) if status.code().is_none_or(|code| code == 0) => {}
                Ok(status) => tracing::warn!("`{title}` ended with {status}"),
                Err(error) => tracing::warn!("cannot run `{title}`: {error}"),
            }
            let succeeded = ended.is_ok_and(|status| status.success());
            watched.set(if succeeded { Status::Succeeded } else { Status::Failed });
            wake.ping();
        };
        if let Err(error) = std::thread::Builder::new().name("program".into()).spawn(supervise) {
            tracing::warn!("cannot start a program: {error}");
            child.set(Status::Failed);
        }
        child
    }

    fn run(&self, launch: &Launch) -> io::Result<ExitStatus> {
        let tie = if launch.ends_with_us { END_WITH_US } else { ":" };
        let limit = launch.descriptor_limit.map(|limit| limit.to_string()).unwrap_or_default();
        let mut command = Command::new("/bin/sh");
        command.args(["-c", &format!("{PREPARE}; {tie}; {BECOME_PROGRAM}"), "upright", &limit]);
        command.args(&launch.arguments).stdin(Stdio::piped()).process_group(0);
        command.stderr(stderr::for_child());
        for (name, value) in &launch.environment {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        if let Some(directory) = &launch.directory {
            command.current_dir(directory);
        }
        let mut process = command.spawn()?;
        self.set(Status::Running(Pid::from_child(&process)));
        let mut input = process.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
        if let Some(name) = &launch.scope {
            scope::enter(name, process.id());
        }
        // These fail only if nobody is left to read them.
        let _ = input.write_all(b"\n");
        let status = process.wait();
        // What it has left behind, such as the app that a launcher opened, lives on.
        let _ = input.write_all(b"\n");
        status
    }

    fn status(&self) -> Status {
        self.0.lock().map_or(Status::Failed, |status| *status)
    }

    fn set(&self, new: Status) {
        if let Ok(mut status) = self.0.lock() {
            *status = new;
        }
    }

    pub fn is_running(&self) -> bool {
        matches!(self.status(), Status::Starting | Status::Running(_))
    }

    pub fn has_failed(&self) -> bool {
        self.status() == Status::Failed
    }

    /// Whether `process` is the program, or one that it started.
    pub fn includes(&self, process: i32) -> bool {
        let Status::Running(group) = self.status() else { return false };
        Pid::from_raw(process).is_some_and(|process| getpgid(Some(process)) == Ok(group))
    }

    pub fn stop(&self) {
        if let Status::Running(group) = self.status() {
            let _ = kill_process_group(group, Signal::TERM);
        }
    }
}
