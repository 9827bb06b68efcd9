//! Notices when the config is saved, and reads it again off the event loop.

use super::{Config, ConfigFile};
use crate::util::thread;
use anyhow::Result;
use calloop::channel::Sender;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
use rustix::fs::{Mode, OFlags};
use std::collections::HashSet;
use std::io::{ErrorKind, Write};
use std::mem::MaybeUninit;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::UnixStream;
use std::path::Path;

/// Editors save in several steps; a file is read once they have been quiet for this long.
const QUIET: Timespec = Timespec { tv_sec: 0, tv_nsec: 40_000_000 };

/// The thread ends when this is dropped.
pub struct Watcher(UnixStream);

impl Watcher {
    pub fn start(file: ConfigFile, results: Sender<Result<Config>>) -> Result<Self> {
        let (ours, mut theirs) = UnixStream::pair()?;
        ours.set_nonblocking(true)?;
        let events = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)?;
        let mut names = watch(&events, &file);
        thread::spawn("config", move || {
            let mut stale = false;
            let mut is_asked = false;
            loop {
                let mut fds =
                    [PollFd::new(&theirs, PollFlags::IN), PollFd::new(&events, PollFlags::IN)];
                let ready = poll(&mut fds, stale.then_some(&QUIET));
                if !fds[0].revents().is_empty() {
                    if !matches!(std::io::Read::read(&mut theirs, &mut [0; 64]), Ok(1..)) {
                        return;
                    }
                    stale = true;
                    is_asked = true;
                } else if ready == Ok(0) {
                    names = watch(&events, &file);
                    stale = false;
                    // Its closing is another event.
                    if std::mem::take(&mut is_asked) || !file.path().is_some_and(is_being_written) {
                        let _ = results.send(file.load());
                    }
                }
                stale |= mentions(&events, &names);
            }
        })?;
        Ok(Self(ours))
    }

    pub fn reload(&self) {
        let _ = (&self.0).write(&[0]);
    }
}

/// Watches folders, since saving often replaces the file: each candidate's, its link target's, or
/// the nearest that exists. Returns the entries that matter in them.
fn watch(events: &OwnedFd, file: &ConfigFile) -> HashSet<(i32, Vec<u8>)> {
    let flags = WatchFlags::CLOSE_WRITE | WatchFlags::MOVED_TO | WatchFlags::CREATE;
    let watch_nearest = |path: &Path| {
        path.ancestors().find_map(|entry| {
            let watch = inotify::add_watch(events, entry.parent()?, flags).ok()?;
            Some((watch, entry.file_name()?.as_bytes().to_vec()))
        })
    };
    // Every program's use of /dev/null would count as a save.
    let files = file.candidates.iter().filter(|path| path.is_file() || !path.exists());
    let paths = files.flat_map(|p| [std::path::absolute(p), p.canonicalize()]);
    paths.flatten().filter_map(|path| watch_nearest(&path)).collect()
}

/// Whether a program has it open to write. The kernel refuses a lease for reading just then.
fn is_being_written(path: &Path) -> bool {
    /// Linux's, which libc does not name.
    const F_SETSIG: i32 = 10;
    let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let Ok(file) = rustix::fs::open(path, flags, Mode::empty()) else { return false };
    // SAFETY: the descriptor is open, and neither command takes a pointer. A writer who breaks the
    // lease before it is given up sends a signal that is ignored, in place of SIGIO.
    let refusal = unsafe {
        let is_leased = libc::fcntl(file.as_raw_fd(), F_SETSIG, libc::SIGURG) == 0
            && libc::fcntl(file.as_raw_fd(), libc::F_SETLEASE, libc::F_RDLCK) == 0;
        let refusal = std::io::Error::last_os_error();
        libc::fcntl(file.as_raw_fd(), libc::F_SETLEASE, libc::F_UNLCK);
        (!is_leased).then_some(refusal.kind())
    };
    match refusal {
        None => false,
        Some(ErrorKind::WouldBlock) => true,
        // Only its owner can tell. Another's that is empty is taken to be.
        Some(_) => path.metadata().is_ok_and(|it| it.is_file() && it.len() == 0),
    }
}

fn mentions(events: &OwnedFd, names: &HashSet<(i32, Vec<u8>)>) -> bool {
    let mut buffer = [MaybeUninit::uninit(); 4096];
    let mut reader = inotify::Reader::new(events, &mut buffer);
    let mut found = false;
    while let Ok(event) = reader.next() {
        // An event with no name is an overflow or the folder's removal.
        found |=
            event.file_name().is_none_or(|n| names.contains(&(event.wd(), n.to_bytes().into())));
    }
    found
}
