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

    /// How long the machine has slept since boot, which the clock does not count.
    pub fn time_asleep(self) -> Duration {
        let since_boot = Duration::try_from(clock_gettime(ClockId::Boottime)).unwrap_or_default();
        match self {
            Self::Monotonic => since_boot.saturating_sub(self.now()),
            Self::Set(_) => Duration::ZERO,
        }
    }

    /// The wrapping timestamp that Wayland events carry.
    pub fn millis(self) -> u32 {
        self.now().as_millis() as u32
    }
}

/// The earliest time at which something will be due.
#[derive(Debug, Default)]
pub struct Wakeup(Option<Duration>);

impl Wakeup {
    /// Asks for another pass by `time`, if there is one.
    pub fn request(&mut self, time: impl Into<Option<Duration>>) {
        self.0 = self.0.into_iter().chain(time.into()).min();
    }

    pub fn due(&self) -> Option<Duration> {
        self.0
    }
}

/// Lets something happen in a burst, and after that only at a steady pace.
#[derive(Debug)]
pub struct RateLimit {
    burst: u32,
    pace: Duration,
    /// When the whole burst will be there again.
    restored_at: Duration,
}

impl RateLimit {
    pub const fn new(burst: u32, pace: Duration) -> Self {
        Self { burst, pace, restored_at: Duration::ZERO }
    }

    pub fn next_at(&self) -> Duration {
        self.restored_at.saturating_sub(self.pace * (self.burst - 1))
    }

    /// Returns whether it may happen now.
    pub fn spend(&mut self, now: Duration) -> bool {
        let allowed = now >= self.next_at();
        if allowed {
            self.restored_at = self.restored_at.max(now) + self.pace;
        }
        allowed
    }
}
