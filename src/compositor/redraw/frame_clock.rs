//! When one output may be drawn next, and what is on its way to the display.

use std::time::Duration;

const MISS_MEMORY: Duration = Duration::from_secs(10);

#[derive(Debug, Default)]
pub struct FrameClock {
    is_queued: bool,
    /// The next frame is not drawn before this.
    not_before: Duration,
    /// The frame that is waiting for its page flip.
    in_flight: Option<Content>,
    /// The frame on the display; `None` while it shows none.
    presented: Option<Content>,
    frame_count: u64,
    /// When the last frame was begun, if it asked for the next at once.
    animated_at: Option<Duration>,
    missed_at: Option<Duration>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Session,
    LockScreen,
}

impl FrameClock {
    pub fn queue(&mut self) {
        self.is_queued = true;
    }

    /// When to draw; `None` if nothing is queued, or a page flip must come first.
    pub fn next_frame_at(&self) -> Option<Duration> {
        (self.is_queued && self.in_flight.is_none()).then_some(self.not_before)
    }

    pub fn frame_count(&self) -> u64 {
        self.frame_count
    }

    pub fn shows_a_frame(&self) -> bool {
        self.presented.is_some()
    }

    /// Whether the display shows, or is about to show, anything but the lock screen.
    pub fn exposes_session(&self) -> bool {
        [self.presented, self.in_flight].contains(&Some(Content::Session))
    }

    /// Whether an animation has lately failed to keep up with the display.
    pub fn is_missing_frames(&self, now: Duration) -> bool {
        self.missed_at.is_some_and(|at| now < at + MISS_MEMORY)
    }

    pub fn begin_frame(&mut self, is_animating: bool, now: Duration, period: Duration) {
        if self.animated_at.is_some_and(|at| now > at + period * 5 / 4) {
            self.missed_at = Some(now);
        }
        self.animated_at = is_animating.then_some(now);
        self.is_queued = is_animating;
        self.frame_count += 1;
    }

    pub fn presented_at_once(&mut self, content: Content, now: Duration, period: Duration) {
        self.presented = Some(content);
        // Keep to the beat unless a whole frame was missed.
        let beat = if now < self.not_before + period { self.not_before } else { now };
        self.not_before = beat + period;
    }

    pub fn await_flip(&mut self, content: Content, now: Duration, period: Duration) {
        self.in_flight = Some(content);
        // The display sets the beat; this only tames one that reports flips at once.
        self.not_before = now + period / 2;
    }

    pub fn retry_later(&mut self, now: Duration, period: Duration) {
        self.is_queued = true;
        self.not_before = now + period * 6;
    }

    pub fn flipped(&mut self) {
        self.presented = self.in_flight.take().or(self.presented);
    }

    /// The page flip will never come.
    pub fn abandon_flip(&mut self) {
        self.in_flight = None;
    }

    /// The display is off, or another session's.
    pub fn blanked(&mut self) {
        self.in_flight = None;
        self.presented = None;
    }
}
