//! Starts a compositor headless, and reads what the kernel knows of it.

use crate::client::Client;
use anyhow::{Context, Result, ensure};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

const PROGRAM: &str = env!("CARGO_BIN_EXE_upright");
const NOBODY: u32 = 65_534;
const TELL_DISPLAY: &str = "printenv DISPLAY >display";
const NO_BUS: [(&str, &str); 2] = [
    ("DBUS_SESSION_BUS_ADDRESS", "unix:path=/nonexistent"),
    ("DBUS_SYSTEM_BUS_ADDRESS", "unix:path=/nonexistent"),
];

type Size = (i32, i32);

pub struct Compositor {
    child: Child,
    pub folder: tempfile::TempDir,
    /// Who runs it, if not we.
    user: Option<u32>,
}

impl Drop for Compositor {
    fn drop(&mut self) {
        let group = rustix::process::Pid::from_child(&self.child);
        let _ = rustix::process::kill_process_group(group, rustix::process::Signal::TERM);
        let _ = self.child.wait();
    }
}

impl Compositor {
    /// `wrapper` is a command to run it under, if any.
    pub fn upright(size: Size, config: &str, sensor: &str, wrapper: &[&str]) -> Result<Self> {
        let config = format!("session.xwayland = false\n{config}");
        Self::start(upright_command(PROGRAM, size, sensor, wrapper), &config, None)
    }

    pub fn upright_with_x11(size: Size, config: &str) -> Result<Self> {
        let config = format!("session.autostart = ['{TELL_DISPLAY}']\n{config}");
        // As sway is run, since apps behave otherwise for root.
        let user = ordinary_user();
        let program = if user.is_some() { "./upright" } else { PROGRAM };
        Self::start(upright_command(program, size, "none", &[]), &config, user)
    }

    pub fn sway(size: Size) -> Result<Self> {
        Self::sway_with(size, "xwayland disable")
    }

    pub fn sway_with_x11(size: Size) -> Result<Self> {
        Self::sway_with(size, &format!("exec {TELL_DISPLAY}"))
    }

    fn sway_with((width, height): Size, config: &str) -> Result<Self> {
        let mut command = Command::new("sway");
        command
            .args(["-c", "config"])
            .envs([("WLR_BACKENDS", "headless"), ("WLR_RENDERER", "pixman")]);
        let config =
            format!("{config}\ndefault_border none\noutput * mode --custom {width}x{height}");
        // It refuses to run as root.
        Self::start(command, &config, ordinary_user())
    }

    /// A client of a compositor with X11, which sees nothing of the user's session.
    pub fn app_command(&self, program: &str) -> Result<Command> {
        let display = std::fs::read_to_string(self.folder.path().join("display"))?;
        let mut command = Command::new(program);
        command.env_clear().env("PATH", std::env::var_os("PATH").unwrap_or_default());
        command.envs(["HOME", "XDG_RUNTIME_DIR"].map(|name| (name, self.folder.path())));
        command.envs(NO_BUS).envs([
            ("WAYLAND_DISPLAY", "wayland-1"),
            ("DISPLAY", display.trim()),
            ("LANG", "C.UTF-8"),
            ("GSETTINGS_BACKEND", "memory"),
            ("GTK_A11Y", "none"),
            ("NO_AT_BRIDGE", "1"),
            ("QT_QPA_PLATFORM", "wayland"),
        ]);
        if let Some(user) = self.user {
            command.uid(user).gid(user);
        }
        command.current_dir(&self.folder);
        Ok(command)
    }

    fn start(mut command: Command, config: &str, user: Option<u32>) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        std::fs::set_permissions(&folder, PermissionsExt::from_mode(0o777))?;
        std::fs::write(folder.path().join("config"), config)?;
        if let Some(user) = user {
            std::os::unix::fs::chown(&folder, Some(user), Some(user))?;
            // They may have no way into our own folders.
            std::fs::copy(PROGRAM, folder.path().join("upright"))?;
            command.uid(user).gid(user);
        }
        command
            .envs(["XDG_RUNTIME_DIR", "XDG_STATE_HOME"].map(|name| (name, folder.path())))
            .current_dir(&folder);
        let child = command.stdout(Stdio::null()).stderr(Stdio::null()).process_group(0).spawn();
        let compositor =
            Self { child: child.with_context(|| format!("{command:?}"))?, folder, user };
        let start = Instant::now();
        while !compositor.folder.path().join("wayland-1").exists() {
            ensure!(start.elapsed() < Duration::from_secs(20), "{command:?} did not start");
            std::thread::sleep(Duration::from_millis(5));
        }
        std::thread::sleep(Duration::from_millis(300));
        Ok(compositor)
    }

    pub fn client(&self) -> Result<Client> {
        Client::new(UnixStream::connect(self.folder.path().join("wayland-1"))?)
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }
}

/// Whom to run as, if we are root.
fn ordinary_user() -> Option<u32> {
    rustix::process::geteuid().is_root().then_some(NOBODY)
}

fn upright_command(
    program: &str,
    (width, height): Size,
    sensor: &str,
    wrapper: &[&str],
) -> Command {
    let program = [program, "--backend", "headless", "--config", "config"];
    let words = [wrapper, &program].concat();
    let mut command = Command::new(words[0]);
    command.args(&words[1..]).args(["--sensor", sensor, "--size", &format!("{width}x{height}")]);
    command
}

fn status_field(path: &std::path::Path, name: &str) -> Result<f64> {
    let status = std::fs::read_to_string(path.join("status"))?;
    let line = status.lines().find_map(|line| line.strip_prefix(name)).context("no such field")?;
    Ok(line.split_whitespace().next().unwrap_or_default().parse()?)
}

pub fn resident_megabytes(process: u32) -> Result<f64> {
    Ok(status_field(format!("/proc/{process}").as_ref(), "VmRSS:")? / 1024.0)
}

pub fn descriptors(process: u32) -> Result<usize> {
    Ok(std::fs::read_dir(format!("/proc/{process}/fd"))?.count())
}

/// How often any of its threads has gone to sleep.
pub fn sleeps(process: u32) -> Result<f64> {
    let threads = std::fs::read_dir(format!("/proc/{process}/task"))?;
    threads.map(|thread| status_field(&thread?.path(), "voluntary_ctxt_switches:")).sum()
}

pub fn main_thread_sleeps(process: u32) -> Result<f64> {
    status_field(format!("/proc/{process}").as_ref(), "voluntary_ctxt_switches:")
}

/// How long its main thread has run.
pub fn main_thread_time(process: u32) -> Result<Duration> {
    let figures = std::fs::read_to_string(format!("/proc/{process}/schedstat"))?;
    Ok(Duration::from_nanos(figures.split(' ').next().unwrap_or_default().parse()?))
}
