//! Starts one program off the event loop, and watches it until it ends.

pub mod guard;
pub mod stand_in;

use super::{scope, stderr};
use crate::util::thread;
use calloop::ping::Ping;
use guard::Tie;
use rustix::process::{Pid, Signal, getpgid, kill_process_group};
use std::ffi::OsString;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Status {
    Starting,
    /// It was told to stop before it had a process.
    Unwanted,
    Running(Pid),
    #[default]
    Succeeded,
    /// With its exit status, as a shell would give it, unless it never ran.
    Failed(Option<i32>),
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
    pub directory: Option<PathBuf>,
    /// Without, it runs at once and the fields below have no effect.
    pub uses_stand_in: bool,
    pub descriptor_limit: Option<u64>,
    /// It gets a systemd scope with this in its name.
    pub scope: Option<String>,
    /// It is ended when we end, even if we are killed.
    pub ends_with_us: bool,
}

/// A hidden subcommand of this program.
fn own_command(name: &str) -> Command {
    // Unlike its path, this is still the same program after an upgrade.
    let mut command = Command::new("/proc/self/exe");
    // Not "upright", so that `pidof` does not take it for the compositor.
    command.arg0(format!("upright-{name}")).arg(name);
    command
}

impl Launch {
    fn command(&self) -> io::Result<Command> {
        let mut command;
        if self.uses_stand_in {
            command = stand_in::command(&self.arguments, self.descriptor_limit);
        } else {
            let (program, arguments) =
                self.arguments.split_first().ok_or(io::ErrorKind::InvalidInput)?;
            command = Command::new(program);
            command.args(arguments).stdin(Stdio::null());
        }
        command.process_group(0).stderr(stderr::for_child());
        for (name, value) in &self.environment {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        if let Some(directory) = &self.directory {
            command.current_dir(directory).env("PWD", std::path::absolute(directory)?);
        }
        Ok(command)
    }
}

impl Child {
    /// `wake` is pinged when it has ended.
    pub fn start(launch: Launch, wake: Ping) -> Self {
        let child = Self(Arc::new(Mutex::new(Status::Starting)));
        let watched = child.clone();
        let supervise = move || {
            let ended = watched.run(&launch);
            let title = &launch.title;
            match &ended {
                Ok(status) if status.code().is_none_or(|code| code == 0) => {}
                Ok(status) => tracing::warn!("`{title}` ended with {status}"),
                Err(error) => tracing::warn!("cannot run `{title}`: {error}"),
            }
            let code = |it: ExitStatus| it.code().or(it.signal().map(|signal| 128 + signal));
            *watched.status() = match ended.ok().and_then(code) {
                Some(0) => Status::Succeeded,
                code => Status::Failed(code),
            };
            wake.ping();
        };
        if let Err(error) = thread::spawn("program", supervise) {
            tracing::warn!("{error:#}");
            *child.status() = Status::Failed(None);
        }
        child
    }

    fn run(&self, launch: &Launch) -> io::Result<ExitStatus> {
        let mut process = launch.command()?.spawn()?;
        let group = Pid::from_child(&process);
        let before = std::mem::replace(&mut *self.status(), Status::Running(group));
        if before == Status::Unwanted {
            self.stop();
        }
        let Some(stand_in) = process.stdin.take() else { return process.wait() };
        // It ends with the program. What that leaves behind, such as the app that a launcher has
        // opened, lives on.
        let _tie = launch.ends_with_us.then(|| Tie::new(group));
        if let Some(name) = &launch.scope {
            scope::enter(name, process.id());
        }
        stand_in::release(stand_in);
        process.wait()
    }

    fn status(&self) -> MutexGuard<'_, Status> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_running(&self) -> bool {
        matches!(*self.status(), Status::Starting | Status::Unwanted | Status::Running(_))
    }

    pub fn has_failed(&self) -> bool {
        matches!(*self.status(), Status::Failed(_))
    }

    /// The exit status of one that has failed.
    pub fn failure(&self) -> Option<u8> {
        let Status::Failed(code) = *self.status() else { return None };
        Some(code.and_then(|code| code.try_into().ok()).unwrap_or(1))
    }

    /// Whether `process` is the program, or one that it started.
    pub fn includes(&self, process: i32) -> bool {
        let Status::Running(group) = *self.status() else { return false };
        Pid::from_raw(process).is_some_and(|process| getpgid(Some(process)) == Ok(group))
    }

    pub fn stop(&self) {
        let mut status = self.status();
        match *status {
            Status::Starting => *status = Status::Unwanted,
            Status::Running(group) => {
                let _ = kill_process_group(group, Signal::TERM);
            }
            Status::Unwanted | Status::Succeeded | Status::Failed(_) => {}
        }
    }
}
