//! Smithay can only start Xwayland at once. So what it starts is this program under that name,
//! which waits on the X11 socket and becomes the real Xwayland when a client connects.

use anyhow::Result;
use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::{FdFlags, fcntl_setfd};
use std::ffi::OsString;
use std::os::fd::{AsRawFd, BorrowedFd};
use std::os::unix::net::UnixListener;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

const NAME: &str = "Xwayland";
const REAL_PATH: &str = "UPRIGHT_XWAYLAND_PATH";

/// Makes a folder in which `Xwayland` is this program, even after an upgrade has replaced it.
pub(super) fn install(runtime_folder: &Path) -> Result<tempfile::TempDir> {
    let folder = tempfile::Builder::new().prefix("upright-x11.").tempdir_in(runtime_folder)?;
    std::os::unix::fs::symlink("/proc/self/exe", folder.path().join(NAME))?;
    Ok(folder)
}

pub(super) fn environment(folder: &Path) -> [(&'static str, OsString); 2] {
    [("PATH", folder.into()), (REAL_PATH, std::env::var_os("PATH").unwrap_or_default())]
}

/// Where Xwayland takes a client before it has a window manager.
pub(super) fn early_socket(folder: &Path) -> PathBuf {
    folder.join("early")
}

fn listen_early() -> Result<UnixListener> {
    let socket = early_socket(Path::new(&std::env::var_os("PATH").unwrap_or_default()));
    let _ = std::fs::remove_file(&socket);
    let listener = UnixListener::bind(socket)?;
    fcntl_setfd(&listener, FdFlags::empty())?;
    Ok(listener)
}

/// `None` unless this process was started as the stand-in.
pub fn run() -> Option<ExitCode> {
    let mut arguments = std::env::args_os();
    let path = arguments.next().filter(|name| name == NAME).and(std::env::var_os(REAL_PATH))?;
    let arguments: Vec<_> = arguments.collect();
    let descriptors = |flag: &'static str| {
        let values = arguments.windows(2).filter(move |pair| pair[0] == flag);
        let numbers = values.filter_map(|pair| pair[1].to_str()?.parse::<u16>().ok());
        // SAFETY: Smithay left these open for us, and nothing here closes them.
        numbers.map(|number| unsafe { BorrowedFd::borrow_raw(number.into()) })
    };
    // The window manager's socket comes first: it closes when the compositor ends.
    let watched: Vec<_> = descriptors("-wm").chain(descriptors("-listenfd")).collect();
    let mut fds: Vec<_> = watched.iter().map(|fd| PollFd::new(fd, PollFlags::IN)).collect();
    while poll(&mut fds, None) == Err(rustix::io::Errno::INTR) {}
    if fds.first().is_none_or(|manager| !manager.revents().is_empty()) {
        return Some(ExitCode::SUCCESS);
    }
    let early = listen_early().ok();
    let offer = early.iter().flat_map(|it| ["-initfd".into(), it.as_raw_fd().to_string()]);
    let error = Command::new(NAME)
        .args(&arguments)
        .args(offer)
        .env("PATH", path)
        .env_remove(REAL_PATH)
        .exec();
    eprintln!("upright: cannot run {NAME}: {error}");
    Some(ExitCode::FAILURE)
}
