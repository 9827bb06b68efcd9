//! The real binary in a private runtime folder, with real programs as its clients.

use super::{Picture, Value};
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

pub const UPRIGHT: &str = env!("CARGO_BIN_EXE_upright");
/// Only a limit for a test that has failed; nothing is asserted about time.
const GIVE_UP: Duration = Duration::from_secs(60);

#[track_caller]
pub fn wait_for(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < GIVE_UP, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(25));
    }
}

/// Ends its process when dropped.
pub struct Running(pub Child);

impl Running {
    #[track_caller]
    pub fn start(command: &mut Command) -> Self {
        Self(command.spawn().unwrap_or_else(|error| panic!("{:?}: {error}", command.get_program())))
    }

    pub fn signal(&self, signal: i32) {
        let (pid, signal) = (
            rustix::process::Pid::from_child(&self.0),
            rustix::process::Signal::from_named_raw(signal),
        );
        rustix::process::kill_process(pid, signal.unwrap()).unwrap();
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Ok(None) = self.0.try_wait() {
            self.signal(libc::SIGTERM);
            for _ in 0..100 {
                std::thread::sleep(Duration::from_millis(10));
                if let Ok(Some(_)) = self.0.try_wait() {
                    break;
                }
            }
        }
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Session {
    pub compositor: Option<Running>,
    pub folder: tempfile::TempDir,
}

impl Session {
    /// Nothing runs yet.
    pub fn prepare(config: &str) -> Self {
        let session = Self { compositor: None, folder: tempfile::tempdir().unwrap() };
        std::fs::write(session.path("config.toml"), config).unwrap();
        session
    }

    /// Headless, 640x400.
    pub fn start(config: &str) -> Self {
        let mut session = Self::prepare(config);
        session.restart();
        session
    }

    pub fn restart(&mut self) {
        self.compositor = None;
        self.launch(self.command(UPRIGHT).args(["--backend", "headless", "--size", "640x400"]));
    }

    pub fn launch(&mut self, command: &mut Command) {
        let log = std::fs::File::create(self.path("log")).unwrap();
        command.args(["--socket", "test", "--config", "config.toml"]).env_remove("WAYLAND_DISPLAY");
        self.compositor = Some(Running::start(command.stderr(log).stdout(Stdio::null())));
        wait_for("the compositor", || self.upright("msg status").status.success());
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// A program that sees this session and nothing of the user's.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .env_clear()
            .env("PATH", std::env::var_os("PATH").unwrap())
            .current_dir(self.folder.path());
        command.envs(["HOME", "XDG_RUNTIME_DIR"].map(|name| (name, self.folder.path())));
        let bus = format!("unix:path={}", self.path("system-bus").display());
        command.env("DBUS_SYSTEM_BUS_ADDRESS", bus);
        command.envs([("WAYLAND_DISPLAY", "test"), ("LANG", "C.UTF-8")]).stdin(Stdio::null());
        command
    }

    pub fn upright(&self, words: &str) -> Output {
        self.command(UPRIGHT).args(words.split(' ')).output().unwrap()
    }

    /// Runs a shell command, which must succeed, and gives what it printed.
    #[track_caller]
    pub fn sh(&self, line: &str) -> Vec<u8> {
        let output =
            self.command("sh").args(["-c", line]).env("upright", UPRIGHT).output().unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }

    /// Starts a shell command in the background.
    pub fn spawn(&self, line: &str) -> Running {
        let program = line.split(' ').find(|word| !word.contains('=') && *word != "env").unwrap();
        self.sh(&format!(
            "command -v {program} || {{ echo {program} is not installed >&2; false; }}"
        ));
        let mut command = self.command("sh");
        Running::start(
            command
                .args(["-c", &format!("exec {line}")])
                .stdout(Stdio::null())
                .stderr(Stdio::null()),
        )
    }

    /// The process with this name that the compositor has started, directly or not.
    pub fn descendant(&self, name: &str) -> Option<u32> {
        let read = |path: PathBuf| std::fs::read_to_string(path).unwrap_or_default();
        let mut waiting = vec![self.compositor.as_ref()?.0.id()];
        while let Some(process) = waiting.pop() {
            if read(format!("/proc/{process}/comm").into()).trim() == name {
                return Some(process);
            }
            for thread in
                std::fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten()
            {
                waiting.extend(
                    read(thread.path().join("children"))
                        .split_whitespace()
                        .map(|it| it.parse::<u32>().unwrap()),
                );
            }
        }
        None
    }

    pub fn status(&self) -> Value {
        serde_json::from_slice(&self.sh("$upright msg status --json")).unwrap()
    }

    /// What `msg history` or `msg windows` prints.
    pub fn rows(&self, command: &str) -> Vec<Value> {
        let text = String::from_utf8(self.sh(&format!("$upright msg {command}"))).unwrap();
        text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    pub fn wait_for_windows(&self, count: usize) {
        wait_for("windows", || self.rows("windows").len() == count);
    }

    #[track_caller]
    pub fn wait_for_rest(&self, transform: &str) {
        wait_for(transform, || {
            let status = self.status();
            status["transform"] == transform && status["phase"] == "idle"
        });
    }

    /// Upright, as grim gives it.
    pub fn screenshot(&self) -> Picture {
        Picture::from_ppm(&self.sh("grim -t ppm -"))
    }
}

pub fn is_alive(process: &str) -> bool {
    let stat = std::fs::read_to_string(format!("/proc/{}/stat", process.trim()));
    stat.is_ok_and(|stat| !stat.contains(") Z"))
}
