//! The light that has lasted, among readings that shadows, hands and flicker disturb.

use std::collections::VecDeque;
use std::time::Duration;

/// A screen that is too dark cannot be read, so it brightens sooner than it darkens.
const BRIGHTER_AFTER: Duration = Duration::from_secs(3);
const DARKER_AFTER: Duration = Duration::from_secs(8);
/// On the scale of [`perceived`]: a change by two fifths.
const MARGIN: f64 = 0.15;

/// The eye judges ratios. The offset keeps a dark room's last few counts from being large ones.
pub fn perceived(lux: f64) -> f64 {
    (lux + 5.0).log10()
}

#[derive(Default)]
pub struct Ambient {
    /// When, and how many lux.
    recent: VecDeque<(Duration, f64)>,
    steady: Option<f64>,
}

impl Ambient {
    pub fn lux(&self) -> Option<f64> {
        self.steady
    }

    /// What has been seen so far counts towards no change.
    pub fn start_over(&mut self) {
        self.recent.clear();
    }

    /// Returns whether the steady light has changed.
    pub fn observe(&mut self, lux: f64, now: Duration) -> bool {
        self.recent.push_back((now, lux));
        while self.recent.get(1).is_some_and(|(at, _)| *at + DARKER_AFTER <= now) {
            self.recent.pop_front();
        }
        let changed = self.steady.map(perceived).map_or(Some(lux), |steady| {
            let brighter = self.lasting(BRIGHTER_AFTER, now, |it| it > steady + MARGIN);
            brighter.or_else(|| self.lasting(DARKER_AFTER, now, |it| it < steady - MARGIN))
        });
        self.steady = changed.or(self.steady);
        changed.is_some()
    }

    /// The median of the last `span`, if every reading in it `differs`.
    fn lasting(&self, span: Duration, now: Duration, differs: impl Fn(f64) -> bool) -> Option<f64> {
        let first = self.recent.iter().rposition(|(at, _)| *at + span <= now)?;
        let mut readings: Vec<_> = self.recent.range(first..).map(|(_, lux)| *lux).collect();
        readings.sort_by(f64::total_cmp);
        readings.iter().all(|lux| differs(perceived(*lux))).then(|| readings[readings.len() / 2])
    }
}
