//! Starts a compositor headless, and reads what the kernel knows of it.

use crate::client::Client;
use anyhow::{Context, Result, ensure};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

const NOBODY: u32 = 65_534;

pub struct Compositor {
    child: Child,
    pub folder: tempfile::TempDir,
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
    pub fn upright(
        (width, height): (i32, i32),
        config: &str,
        sensor: &str,
        wrapper: &[&str],
    ) -> Result<Self> {
        let words = [
            wrapper,
            &[env!("CARGO_BIN_EXE_upright"), "--backend", "headless", "--config", "config"],
        ]
        .concat();
        let mut command = Command::new(words[0]);
        command.args(&words[1..]).args([
            "--sensor",
            sensor,
            "--size",
            &format!("{width}x{height}"),
        ]);
        Self::start(command, &format!("session.xwayland = false\n{config}"))
    }

    pub fn sway((width, height): (i32, i32)) -> Result<Self> {
        let mut command = Command::new("sway");
        command
            .args(["-c", "config"])
            .envs([("WLR_BACKENDS", "headless"), ("WLR_RENDERER", "pixman")]);
        // It refuses to run as root.
        if rustix::process::geteuid().is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        Self::start(
            command,
            &format!(
                "xwayland disable\ndefault_border none\noutput * mode --custom {width}x{height}"
            ),
        )
    }

    fn start(mut command: Command, config: &str) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        std::fs::set_permissions(&folder, PermissionsExt::from_mode(0o777))?;
        std::fs::write(folder.path().join("config"), config)?;
        command
            .envs(["XDG_RUNTIME_DIR", "XDG_STATE_HOME"].map(|name| (name, folder.path())))
            .current_dir(&folder);
        let child = command.stdout(Stdio::null()).stderr(Stdio::null()).process_group(0).spawn();
        let compositor = Self { child: child.with_context(|| format!("{command:?}"))?, folder };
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
