//! Starts programs for the user, off the event loop.

use anyhow::{Context, Result};
use rustix::process::{Pid, Signal, kill_process_group};
use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};

/// What `auto` tries, in order.
const TERMINALS: &[&str] = &["foot", "alacritty", "kitty", "x-terminal-emulator", "xterm"];
/// wofi comes first because it takes touches.
const LAUNCHERS: &[&str] = &[
    "wofi --show drun --allow-images --insensitive --prompt Search --width 70% --height 50%",
    "fuzzel",
    "bemenu-run",
];
const KEYBOARDS: &[&str] = &["squeekboard", "wvkbd-mobintl"];

#[derive(Debug, Clone, Copy, Default, PartialEq)]
enum Status {
    Starting,
    Running(Pid),
    #[default]
    Ended,
}

/// A program that we started.
#[derive(Debug, Clone, Default)]
pub struct Job(Arc<Mutex<Status>>);

impl Job {
    fn status(&self) -> Status {
        self.0.lock().map_or(Status::Ended, |status| *status)
    }

    fn set(&self, new: Status) {
        if let Ok(mut status) = self.0.lock() {
            *status = new;
        }
    }

    pub fn is_running(&self) -> bool {
        self.status() != Status::Ended
    }

    pub fn stop(&self) {
        if let Status::Running(group) = self.status() {
            let _ = kill_process_group(group, Signal::TERM);
        }
    }
}

#[derive(Debug, Default)]
pub struct Programs {
    /// What children need to find this session; `None` removes a variable.
    environment: Vec<(&'static str, Option<OsString>)>,
    launcher: Job,
    keyboard: Job,
    autostarted: Vec<Job>,
}

/// Some programs, wvkbd among them, spin for ever once their compositor has gone.
impl Drop for Programs {
    fn drop(&mut self) {
        self.autostarted.iter().chain([&self.keyboard]).for_each(Job::stop);
    }
}

/// The command that a setting stands for: itself, or for `auto` the first one installed.
fn resolve(setting: &str, candidates: &[&str]) -> Option<String> {
    if !setting.eq_ignore_ascii_case("auto") {
        return Some(setting.to_owned()).filter(|command| !command.trim().is_empty());
    }
    let installed = |command: &&&str| command.split(' ').next().is_some_and(is_installed);
    candidates.iter().find(installed).map(|command| (*command).to_owned())
}

pub fn is_installed(program: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).any(|folder| folder.join(program).is_file())
}

impl Programs {
    pub fn export(&mut self, name: &'static str, value: Option<OsString>) {
        self.environment.retain(|(known, _)| *known != name);
        self.environment.push((name, value));
    }

    fn command(&self, program: impl Into<OsString>) -> Command {
        let mut command = Command::new(program.into());
        for (name, value) in &self.environment {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        command.stdin(Stdio::null()).process_group(0);
        command
    }

    /// Runs a shell command, if it is not empty. `extra` reaches it as variables, never as text.
    pub fn run(&self, line: &str, extra: &[(&str, &str)]) -> Job {
        let job = Job::default();
        if line.trim().is_empty() {
            return job;
        }
        let mut command = self.command("/bin/sh");
        command.args(["-c", line]).envs(extra.iter().copied());
        job.set(Status::Starting);
        let (watched, line) = (job.clone(), line.to_owned());
        let supervise = move || {
            let ended = command.spawn().and_then(|mut child| {
                watched.set(Status::Running(Pid::from_child(&child)));
                child.wait()
            });
            watched.set(Status::Ended);
            match ended {
                Ok(status) if status.code().is_none_or(|code| code == 0) => {}
                Ok(status) => tracing::warn!("`{line}` ended with {status}"),
                Err(error) => tracing::warn!("cannot run `{line}`: {error}"),
            }
        };
        if let Err(error) = std::thread::Builder::new().name("program".into()).spawn(supervise) {
            tracing::warn!("cannot start a program: {error}");
            job.set(Status::Ended);
        }
        job
    }

    pub fn autostart(&mut self, lines: &[String]) {
        self.autostarted = lines.iter().map(|line| self.run(line, &[])).collect();
    }

    pub fn toggle_launcher(&mut self, setting: &str) -> Result<()> {
        if self.launcher.is_running() {
            self.launcher.stop();
            return Ok(());
        }
        let command = resolve(setting, LAUNCHERS)
            .context("No launcher: install wofi or fuzzel, or set `launcher` in [session].")?;
        self.launcher = self.run(&command, &[]);
        Ok(())
    }

    pub fn start_terminal(&self, setting: &str) -> Result<()> {
        let command = resolve(setting, TERMINALS)
            .context("No terminal: install foot, or set `terminal` in [session].")?;
        self.run(&command, &[]);
        Ok(())
    }

    /// Does nothing while the one that we started runs.
    pub fn start_keyboard(&mut self, setting: &str) -> Result<()> {
        if !self.keyboard.is_running() {
            let command = resolve(setting, KEYBOARDS).context(
"No on-screen keyboard: install wvkbd or squeekboard, or set `on-screen-keyboard` in [session].",
)?;
            self.keyboard = self.run(&command, &[]);
        }
        Ok(())
    }

    /// Starts the program given on our command line.
    pub fn launch(&self, arguments: &[OsString]) -> Result<()> {
        let Some((program, arguments)) = arguments.split_first() else { return Ok(()) };
        let started = self.command(program).args(arguments).spawn();
        let mut child = started.with_context(|| format!("cannot run {}", program.display()))?;
        std::thread::Builder::new().name("program".into()).spawn(move || child.wait())?;
        Ok(())
    }
}
