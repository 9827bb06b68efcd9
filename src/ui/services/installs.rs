//! Reads the installed apps, and again whenever their folders change.

use super::{News, Reporter};
use crate::apps;
use crate::util::thread;
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
use std::collections::HashSet;
use std::mem::MaybeUninit;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// An install writes many files, and its icons may come after its entry.
const SETTLING_TIME: Duration = Duration::from_millis(400);
/// Also ends a loop of links.
const MOST_LINKS: usize = 6;
const ENTRIES: WatchFlags = WatchFlags::CREATE
    .union(WatchFlags::DELETE)
    .union(WatchFlags::MOVED_FROM)
    .union(WatchFlags::MOVED_TO);

pub(super) fn follow(reporter: Reporter) {
    thread::spawn_or_warn("apps", move || {
        loop {
            // Watching starts first, so that nothing is missed.
            let watch = Watch::start();
            reporter.tell(News::Apps(apps::all()));
            if let Err(error) = watch.and_then(Watch::wait) {
                return tracing::warn!("new apps will not be noticed: {error}");
            }
            std::thread::sleep(SETTLING_TIME);
        }
    });
}

struct Watch {
    events: OwnedFd,
    /// Each watch, and the one name that matters in it, if only one does.
    wanted: HashSet<(i32, Option<Vec<u8>>)>,
}

impl Watch {
    fn start() -> rustix::io::Result<Self> {
        let mut watch =
            Self { events: inotify::init(CreateFlags::CLOEXEC)?, wanted: HashSet::new() };
        for (folder, _) in apps::entry_folders() {
            watch.follow(&folder, MOST_LINKS);
            for entry in folder.read_dir().into_iter().flatten().flatten() {
                if entry.file_type().is_ok_and(|kind| kind.is_symlink()) {
                    watch.follow(&entry.path(), MOST_LINKS);
                }
            }
        }
        Ok(watch)
    }

    /// Watches `path`, and all by which it may come to mean something else: a folder above it that
    /// is moved, a link that is replaced, as a Nix profile or a Flatpak's is, or a missing step.
    fn follow(&mut self, path: &Path, links: usize) {
        self.add(path, ENTRIES | WatchFlags::CLOSE_WRITE | WatchFlags::ATTRIB, None);
        for step in path.ancestors() {
            let Some((parent, name)) = step.parent().zip(step.file_name()) else { continue };
            let target = step.read_link();
            if target.is_err() && step.exists() {
                self.add(step, WatchFlags::empty(), Some(name.as_encoded_bytes().to_vec()));
                continue;
            }
            self.add(parent, ENTRIES, Some(name.as_encoded_bytes().to_vec()));
            if let Some((target, links)) = target.ok().zip(links.checked_sub(1)) {
                let rest = path.strip_prefix(step).unwrap_or(Path::new(""));
                self.follow(
                    &parent.join(target).join(rest).components().collect::<PathBuf>(),
                    links,
                );
            }
        }
    }

    fn add(&mut self, path: &Path, flags: WatchFlags, only: Option<Vec<u8>>) {
        let flags = flags | WatchFlags::MOVE_SELF | WatchFlags::MASK_ADD;
        if let Ok(watch) = inotify::add_watch(&self.events, path, flags) {
            self.wanted.insert((watch, only));
        }
    }

    fn wait(self) -> rustix::io::Result<()> {
        let mut buffer = [MaybeUninit::uninit(); 4096];
        let mut reader = inotify::Reader::new(&self.events, &mut buffer);
        loop {
            let event = match reader.next() {
                Err(rustix::io::Errno::INTR) => continue,
                event => event?,
            };
            // An event with no name is of the folder itself, or says that some were lost.
            let Some(name) = event.file_name() else { return Ok(()) };
            let is_wanted = |only| self.wanted.contains(&(event.wd(), only));
            if is_wanted(None) || is_wanted(Some(name.to_bytes().to_vec())) {
                return Ok(());
            }
        }
    }
}
