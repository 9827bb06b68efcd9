//! Reads the installed apps, and again whenever their folders change.

use super::{News, Reporter, spawn};
use crate::apps;
use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
use std::mem::MaybeUninit;
use std::os::fd::OwnedFd;
use std::time::Duration;

/// An install writes many files, and its icons may come after its entry.
const SETTLING_TIME: Duration = Duration::from_millis(400);

pub(super) fn follow(reporter: Reporter) {
    spawn("apps", move || {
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
    wanted: Vec<(i32, Option<Vec<u8>>)>,
}

impl Watch {
    /// For a folder that is not there yet, it watches for the next step towards it.
    fn start() -> rustix::io::Result<Self> {
        let (events, mut wanted) = (inotify::init(CreateFlags::CLOEXEC)?, Vec::new());
        let arrivals = WatchFlags::CREATE
            | WatchFlags::MOVED_TO
            | WatchFlags::MASK_ADD
            | WatchFlags::MOVE_SELF;
        let changes = arrivals
            | WatchFlags::DELETE
            | WatchFlags::MOVED_FROM
            | WatchFlags::CLOSE_WRITE
            | WatchFlags::ATTRIB;
        for (folder, _) in apps::entry_folders() {
            let mut missing = None;
            for path in folder.ancestors() {
                if let Ok(watch) = inotify::add_watch(
                    &events,
                    path,
                    if missing.is_none() { changes } else { arrivals },
                ) {
                    wanted.push((watch, missing));
                    break;
                }
                missing = path.file_name().map(|name| name.as_encoded_bytes().to_vec());
            }
        }
        Ok(Self { events, wanted })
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
            let mut here = self.wanted.iter().filter(|(watch, _)| *watch == event.wd());
            if here.any(|(_, only)| only.as_ref().is_none_or(|only| only == name.to_bytes())) {
                return Ok(());
            }
        }
    }
}
