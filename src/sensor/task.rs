//! Work that is told to stop by being dropped, and is never waited for without a limit.

use crate::bus;
use crate::util::thread;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

/// Ample for switching a buffer off, and short enough to go unnoticed when a read is stuck.
const GRACE: Duration = Duration::from_millis(300);

pub struct Task<Stop> {
    stop: Stop,
    ended: Ended,
}

impl<Stop> Task<Stop> {
    /// `stop` is the sending end of a channel that `work` watches.
    pub fn spawn(name: &str, stop: Stop, work: impl FnOnce() + Send + 'static) -> Self {
        let (running, ended) = mpsc::channel();
        thread::spawn_or_warn(name, move || {
            work();
            drop(running);
        });
        Self { stop, ended: Ended(ended) }
    }

    /// As [`Self::spawn`], for work that waits only for D-Bus and so needs no thread.
    pub fn spawn_on_bus(stop: Stop, work: impl AsyncFnOnce() + Send + 'static) -> Self {
        let (running, ended) = mpsc::channel();
        bus::spawn(async move || {
            work().await;
            drop(running);
        });
        Self { stop, ended: Ended(ended) }
    }

    pub fn sender(&self) -> &Stop {
        &self.stop
    }

    pub fn stop(self) -> Ended {
        self.ended
    }
}

pub struct Ended(Receiver<()>);

impl Ended {
    pub fn wait_briefly(self) {
        let _ = self.0.recv_timeout(GRACE);
    }
}
