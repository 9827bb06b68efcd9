//! The one clock behind every deadline. Times are durations since boot (`CLOCK_MONOTONIC`).

use rustix::time::{ClockId, clock_gettime};
use std::time::Duration;

#[derive(Debug, Clone, Copy)]
pub enum Clock {
    Monotonic,
    /// Stands still until a test sets it.
    Set(Duration),
}

impl Clock {
    pub fn now(self) -> Duration {
        match self {
            Self::Monotonic => clock_gettime(ClockId::Monotonic).try_into().unwrap_or_default(),
            Self::Set(now) => now,
        }
    }

    /// The wrapping timestamp that Wayland events carry.
    pub fn millis(self) -> u32 {
        self.now().as_millis() as u32
    }
}
