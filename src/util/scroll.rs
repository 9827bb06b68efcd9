//! A position that follows a finger, and coasts to rest when it lets go.

use std::time::Duration;

/// A throw goes as far as it would in this many milliseconds at its first speed.
const THROW_MS: f64 = 380.0;
/// In logical pixels a millisecond.
const SLOWEST_THROW: f64 = 0.1;
const FASTEST_THROW: f64 = 8.0;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Scroll {
    from: f64,
    to: f64,
    start: Duration,
    length: Duration,
}

impl Scroll {
    pub fn resting_at(position: f64) -> Self {
        Self { from: position, to: position, ..Self::default() }
    }

    /// From 0 to `end`, which may have changed since it last moved.
    pub fn at(self, now: Duration, end: f64) -> f64 {
        let mut left = 0.0;
        if self.is_moving(now) {
            left = (1.0 - now.saturating_sub(self.start).div_duration_f64(self.length)).powi(3);
        }
        (self.to + (self.from - self.to) * left).min(end).max(0.0)
    }

    pub fn is_moving(self, now: Duration) -> bool {
        !self.length.is_zero() && now < self.start + self.length
    }

    /// Also stops it.
    pub fn shift(&mut self, by: f64, now: Duration, end: f64) {
        *self = Self::resting_at((self.at(now, end) + by).min(end).max(0.0));
    }

    /// Goes on at `speed`, in logical pixels a millisecond, and brakes sooner if an end is near.
    pub fn throw(&mut self, speed: f64, now: Duration, end: f64) {
        if speed.abs() >= SLOWEST_THROW {
            let (speed, from) = (speed.clamp(-FASTEST_THROW, FASTEST_THROW), self.at(now, end));
            let to = (from + speed * THROW_MS).min(end).max(0.0);
            // The curve starts at three times its mean speed.
            let length = Duration::from_secs_f64(3.0 * ((to - from) / speed).abs() / 1000.0);
            *self = Self { from, to, start: now, length };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_throw_keeps_its_speed_slows_and_stays_within_the_ends() {
        for (end, rest) in [(5000.0, 100.0 + 2.0 * THROW_MS), (300.0, 300.0)] {
            let mut scroll = Scroll::resting_at(100.0);
            scroll.throw(2.0, Duration::ZERO, end);
            let at = |milliseconds| scroll.at(Duration::from_millis(milliseconds), end);
            assert!((at(1) - 102.0).abs() < 0.02 && at(201) - at(200) < 1.5);
            assert_eq!(at(2000), rest);
            assert!(!scroll.is_moving(Duration::from_secs(2)));
        }
    }
}
