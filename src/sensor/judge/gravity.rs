//! Learns what this sensor reads for 1 g, since a driver's scale can be wrong.

use crate::sensor::reading::G;
use std::time::Duration;

const WINDOW: Duration = Duration::from_millis(500);
/// Magnitudes within this factor of each other count as the same.
const ALIKE: f64 = 1.35;
/// A window whose magnitudes are within this factor saw the device at rest.
const AT_REST: f64 = 1.15;
/// How much of a small difference is taken on per window.
const DRIFT: f64 = 0.15;

#[derive(Debug, Clone)]
pub struct Gravity {
    pub magnitude: f64,
    /// The sensor has been seen to read 1 g at rest, so any other level is a fault, not a scale.
    scale_is_right: bool,
    /// Until the device has been seen at rest, the magnitude is a guess.
    seen_at_rest: bool,
    window: Option<Window>,
}

#[derive(Debug, Clone)]
struct Window {
    start: Duration,
    count: f64,
    sum: f64,
    least: f64,
    most: f64,
}

impl Gravity {
    pub fn new(scale_is_right: bool) -> Self {
        Self { magnitude: G, scale_is_right, seen_at_rest: scale_is_right, window: None }
    }

    /// Returns whether the estimate leapt.
    pub fn observe(&mut self, magnitude: f64, now: Duration) -> bool {
        let before = self.magnitude;
        let empty = Window { start: now, count: 0.0, sum: 0.0, least: magnitude, most: magnitude };
        let window = self.window.get_or_insert(empty);
        window.count += 1.0;
        window.sum += magnitude;
        window.least = window.least.min(magnitude);
        window.most = window.most.max(magnitude);
        let full = self.window.take_if(|window| now.saturating_sub(window.start) >= WINDOW);
        if let Some(window) = full.filter(|window| window.most < window.least * 2.0) {
            self.learn(window.sum / window.count, window.most < window.least * AT_REST);
        }
        !(1.0 / AT_REST..AT_REST).contains(&(self.magnitude / before))
    }

    fn learn(&mut self, mean: f64, at_rest: bool) {
        let alike = |other: f64| (1.0 / ALIKE..ALIKE).contains(&(mean / other));
        self.scale_is_right |= alike(G);
        if alike(G) || !self.scale_is_right {
            let is_first = at_rest && !std::mem::replace(&mut self.seen_at_rest, true);
            let share = if alike(self.magnitude) && !is_first { DRIFT } else { 1.0 };
            self.magnitude += (mean - self.magnitude) * share;
        }
    }
}
