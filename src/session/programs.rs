//! The programs that the session starts: apps, hooks, and its own keyboard, launcher, locker and UI.

use super::child::{Child, Launch};
use super::command_line::missing_program;
use crate::util::clock::{RateLimit, Wakeup};
use anyhow::{Context, Result, bail, ensure};
use calloop::ping::Ping;
use rustix::fs::{Access, access};
use rustix::process::{Resource, getrlimit, setrlimit};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// A job that a key of `[session]` gives to a program.
pub struct Role {
    name: &'static str,
    key: &'static str,
    install: &'static str,
    /// What `auto` tries, in order.
    pub candidates: &'static [&'static str],
}

const TERMINAL: Role = Role {
    name: "terminal",
    key: "terminal",
    install: "foot",
    candidates: &["foot", "alacritty", "kitty", "x-terminal-emulator", "xterm"],
};
const LAUNCHER: Role = Role {
    name: "launcher",
    key: "launcher",
    install: "wofi or fuzzel",
    // wofi comes first because it takes touches.
    candidates: &[
        "wofi --show drun --allow-images --insensitive --prompt Search --width 70% --height 50%",
        "fuzzel",
        "bemenu-run",
    ],
};
pub const KEYBOARD: Role = Role {
    name: "on-screen keyboard",
    key: "on-screen-keyboard",
    install: "wvkbd or squeekboard",
    candidates: &["squeekboard", "wvkbd-mobintl"],
};
/// Squeekboard wants to be the input method itself.
const KEYBOARD_BESIDE_AN_INPUT_METHOD: Role =
    Role { candidates: &["wvkbd-mobintl", "squeekboard"], ..KEYBOARD };
pub const LOCKER: Role = Role {
    name: "screen locker",
    key: "locker",
    install: "swaylock",
    candidates: &["swaylock --color 161920 --indicator-idle-visible", "gtklock", "waylock"],
};

#[derive(Debug, Clone, PartialEq)]
pub enum LockerProgram {
    /// `upright lock`.
    Own,
    Command(String),
}

/// An app that has shown no window by then is taken to have none.
pub const LONGEST_START: Duration = Duration::from_secs(15);
/// Clients' buffers and sockets are descriptors of ours, and the usual 1024 is soon reached.
const WANTED_DESCRIPTORS: u64 = 16_384;

pub struct Programs {
    /// What children need to find this session; `None` removes a variable.
    environment: Vec<(&'static str, Option<OsString>)>,
    /// Only in the `upright` program, since the stand-in is this same executable.
    uses_stand_in: bool,
    /// The one that we were started with, if we have raised ours.
    descriptor_limit: Option<u64>,
    uses_scopes: bool,
    wake: Ping,
    /// Apps that have shown no window yet, with their names and when they were started.
    launches: Vec<(Child, String, Duration)>,
    launcher: Child,
    keyboard: Child,
    locker: Child,
    ui: Child,
    /// `None` until the session can take programs.
    ui_starts: Option<RateLimit>,
}

impl Role {
    /// The command that a setting stands for: itself, or for `auto` the first one installed.
    pub fn resolve(&self, setting: &str) -> Result<String> {
        let Self { name, key, install, .. } = self;
        if !is_auto(setting) && !setting.trim().is_empty() {
            if let Some(program) = missing_program(setting) {
                bail!("`{key}` in [session] names {program}, which is not installed.");
            }
            return Ok(setting.to_owned());
        }
        let found =
            self.candidates.iter().find(|it| is_auto(setting) && missing_program(it).is_none());
        let advice = || format!("No {name}: install {install}, or set `{key}` in [session].");
        found.map(|command| (*command).to_owned()).with_context(advice)
    }
}

pub fn is_auto(setting: &str) -> bool {
    setting.eq_ignore_ascii_case("auto")
}

pub fn is_installed(program: impl AsRef<OsStr>) -> bool {
    let is_program = |path: &Path| path.is_file() && access(path, Access::EXEC_OK).is_ok();
    let program = program.as_ref();
    if program.as_encoded_bytes().contains(&b'/') {
        return is_program(program.as_ref());
    }
    let path = std::env::var_os("PATH").unwrap_or_default();
    std::env::split_paths(&path).any(|folder| is_program(&folder.join(program)))
}

/// What the kernel calls a process, which is at most 15 bytes.
pub fn name_of(process: i32) -> String {
    std::fs::read_to_string(format!("/proc/{process}/comm")).unwrap_or_default().trim().to_owned()
}

/// With no stand-in there is no guard to do this.
impl Drop for Programs {
    fn drop(&mut self) {
        if !self.uses_stand_in {
            for child in [&self.launcher, &self.keyboard, &self.locker, &self.ui] {
                child.stop();
            }
        }
    }
}

impl Programs {
    /// `wake` is pinged whenever a program ends.
    pub fn new(wake: Ping) -> Self {
        Self {
            environment: Vec::new(),
            uses_stand_in: false,
            descriptor_limit: None,
            uses_scopes: false,
            wake,
            launches: Vec::new(),
            launcher: Child::default(),
            keyboard: Child::default(),
            locker: Child::default(),
            ui: Child::default(),
            ui_starts: None,
        }
    }

    pub fn use_stand_in(&mut self) {
        self.uses_stand_in = true;
    }

    /// For us alone: a program that uses select(2) breaks with more than 1024.
    pub fn raise_descriptor_limit(&mut self) {
        let mut limit = getrlimit(Resource::Nofile);
        self.descriptor_limit = limit.current;
        let wanted = WANTED_DESCRIPTORS.min(limit.maximum.unwrap_or(u64::MAX));
        limit.current = limit.current.map(|now| now.max(wanted));
        if let Err(error) = setrlimit(Resource::Nofile, limit) {
            tracing::debug!("cannot raise the limit on open files: {error}");
        }
    }

    pub fn use_scopes(&mut self) {
        self.uses_scopes = true;
    }

    pub fn export(&mut self, name: &'static str, value: Option<OsString>) {
        self.environment.retain(|(known, _)| *known != name);
        self.environment.push((name, value));
    }

    fn launch_of(&self, program: &str, arguments: Vec<OsString>) -> Launch {
        let name = program.rsplit('/').next().unwrap_or_default().to_owned();
        Launch {
            title: program.to_owned(),
            arguments,
            environment: self.environment.clone(),
            directory: None,
            uses_stand_in: self.uses_stand_in,
            descriptor_limit: self.descriptor_limit,
            scope: self.uses_scopes.then_some(name),
            ends_with_us: false,
        }
    }

    fn shell_launch(&self, line: &str) -> Launch {
        let program = line.split_whitespace().next().unwrap_or_default();
        let arguments = ["/bin/sh", "-c", line].map(OsString::from).to_vec();
        Launch { title: line.to_owned(), ..self.launch_of(program, arguments) }
    }

    fn start(&self, launch: Launch) -> Child {
        Child::start(launch, self.wake.clone())
    }

    /// Some programs, wvkbd among them, spin for ever once their compositor has gone.
    fn start_service(&self, line: &str) -> Child {
        self.start(Launch { ends_with_us: true, ..self.shell_launch(line) })
    }

    /// Runs a shell command as an app.
    pub fn run(&self, line: &str) {
        self.start(self.shell_launch(line));
    }

    /// Runs a shell command, if it is not empty. `facts` reach it as variables, never as text.
    pub fn run_hook(&self, line: &str, facts: &[(&'static str, &str)]) {
        if !line.trim().is_empty() {
            let mut launch = Launch { scope: None, ..self.shell_launch(line) };
            launch
                .environment
                .extend(facts.iter().map(|(name, value)| (*name, Some(value.into()))));
            self.start(launch);
        }
    }

    /// Starts an app with no shell to interpret its arguments.
    pub fn spawn(
        &mut self,
        arguments: Vec<OsString>,
        activation_token: Option<&str>,
        directory: Option<PathBuf>,
        now: Duration,
    ) -> Result<()> {
        let mut launch = self.checked_launch(arguments, directory)?;
        for name in ["XDG_ACTIVATION_TOKEN", "DESKTOP_STARTUP_ID"] {
            launch.environment.push((name, activation_token.map(Into::into)));
        }
        self.launch_app(launch, now);
        Ok(())
    }

    /// Starts a kiosk's program.
    pub fn start_alone(&self, arguments: Vec<OsString>) -> Result<Child> {
        let launch = self.checked_launch(arguments, None)?;
        Ok(self.start(Launch { scope: None, ends_with_us: true, ..launch }))
    }

    fn checked_launch(
        &self,
        arguments: Vec<OsString>,
        directory: Option<PathBuf>,
    ) -> Result<Launch> {
        let program = arguments.first().context("expected a program to start")?.clone();
        let title = program.to_string_lossy();
        // Many entries have a `Path` with nothing in it.
        let directory = directory.filter(|directory| !directory.as_os_str().is_empty());
        if let Some(directory) = &directory {
            let folder = directory.display();
            ensure!(directory.is_dir(), "cannot run {title}: there is no folder {folder}");
        }
        let path = match &directory {
            Some(directory) if title.contains('/') => directory.join(&program).into(),
            _ => program.clone(),
        };
        ensure!(is_installed(path), "cannot run {title}: there is no such program");
        Ok(Launch { directory, ..self.launch_of(&title, arguments) })
    }

    fn launch_app(&mut self, launch: Launch, now: Duration) {
        let name = launch.title.rsplit('/').next().unwrap_or_default().to_owned();
        self.launches.push((self.start(launch), name, now));
    }

    /// Why each app has failed that did so before any of its processes was `with_windows`.
    pub fn failed_launches(
        &mut self,
        with_windows: impl Iterator<Item = i32> + Clone,
        now: Duration,
    ) -> Vec<String> {
        let mut errors = Vec::new();
        self.launches.retain(|(child, name, since)| {
            if now >= *since + LONGEST_START || with_windows.clone().any(|it| child.includes(it)) {
                return false;
            }
            let is_running = child.is_running();
            if !is_running && child.has_failed() {
                errors.push(format!("{name} failed before it showed a window"));
            }
            is_running
        });
        errors
    }

    /// Whether an app that was started at `time` or later runs, and has shown no window.
    pub fn is_launching_since(&self, time: Duration) -> bool {
        self.launches.last().is_some_and(|(_, _, since)| *since >= time)
    }

    /// Call once, when the session can take programs.
    pub fn autostart(&mut self, lines: &[String]) {
        for line in lines.iter().filter(|line| !line.trim().is_empty()) {
            self.start_service(line);
        }
        self.ui_starts = Some(RateLimit::new(4, Duration::from_secs(10)));
    }

    pub fn toggle_launcher(&mut self, setting: &str) -> Result<()> {
        if self.launcher.is_running() {
            self.launcher.stop();
            return Ok(());
        }
        let command = LAUNCHER.resolve(setting)?;
        self.launcher = self.start_service(&command);
        Ok(())
    }

    pub fn launcher(&self) -> &Child {
        &self.launcher
    }

    pub fn start_terminal(&mut self, setting: &str, now: Duration) -> Result<()> {
        let command = TERMINAL.resolve(setting)?;
        self.launch_app(self.shell_launch(&command), now);
        Ok(())
    }

    /// Does nothing while the one that we started runs.
    pub fn start_keyboard(&mut self, setting: &str, has_input_method: bool) -> Result<()> {
        if !self.keyboard.is_running() {
            let role = if has_input_method { KEYBOARD_BESIDE_AN_INPUT_METHOD } else { KEYBOARD };
            let command = role.resolve(setting)?;
            self.keyboard = self.start_service(&command);
        }
        Ok(())
    }

    pub fn keyboard(&self) -> &Child {
        &self.keyboard
    }

    /// It needs no scope, and must not wait for one.
    pub fn start_locker(&mut self, locker: &LockerProgram) {
        self.locker.stop();
        let launch = match locker {
            LockerProgram::Own => self.own_launch("lock"),
            LockerProgram::Command(line) => self.shell_launch(line),
        };
        self.locker = self.start(Launch { scope: None, ends_with_us: true, ..launch });
    }

    pub fn locker(&self) -> &Child {
        &self.locker
    }

    pub fn is_ui_running(&self) -> bool {
        self.ui.is_running()
    }

    /// Starts `upright ui`, again if it has died, or ends it.
    pub fn refresh_ui(&mut self, wanted: bool, is_kiosk: bool, now: Duration, wakeup: &mut Wakeup) {
        if !wanted {
            return self.ui.stop();
        }
        if self.ui.is_running() {
            return;
        }
        let Some(starts) = &mut self.ui_starts else { return };
        if !starts.spend(now) {
            return wakeup.request(starts.next_at());
        }
        let mut launch = Launch { scope: None, ends_with_us: true, ..self.own_launch("ui") };
        launch.arguments.extend(is_kiosk.then(|| "--keyboard-only".into()));
        self.ui = self.start(launch);
    }

    /// Whether this is the `upright` program, whose subcommands it can start.
    pub fn is_upright(&self) -> bool {
        self.uses_stand_in
    }

    fn own_launch(&self, subcommand: &str) -> Launch {
        self.launch_of(&format!("upright {subcommand}"), vec![own_path().into(), subcommand.into()])
    }
}

pub fn own_path() -> PathBuf {
    // After an upgrade, only /proc still has the program that we are.
    let installed = std::env::current_exe().ok().filter(|path| path.exists());
    installed.unwrap_or_else(|| format!("/proc/{}/exe", std::process::id()).into())
}
