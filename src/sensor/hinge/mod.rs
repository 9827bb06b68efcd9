//! Decides from a convertible's hinge whether it is a tablet. Time comes in as an argument.

#[cfg(test)]
mod tests;

use super::Reading;
use std::time::Duration;

const STILL_PERIOD: Duration = Duration::from_millis(500);
const MOVING_PERIOD: Duration = Duration::from_millis(150);
/// How long a new answer must last, so that a knock changes nothing.
const WAIT: Duration = Duration::from_millis(400);

// Degrees. Between the first two, the last answer holds.
const LAPTOP_BELOW: f64 = 160.0;
const TABLET_ABOVE: f64 = 200.0;
/// A lid that was last seen under this angle is being shut, not folded back.
const CLOSING_BELOW: f64 = 60.0;
/// This close to shut or folded back, two accelerometers cannot tell one from the other.
const TOGETHER_WITHIN: f64 = 15.0;
const MOVEMENT: f64 = 10.0;

// Shares of gravity.
/// Less than this across the hinge leaves it within 30° of vertical.
const LEAST_ACROSS: f64 = 0.5;
/// Both halves feel the same, along the hinge and in all, unless one is being pushed.
const MOST_DISAGREEMENT: f64 = 0.25;
/// A panel with this much of gravity on its z faces up or down.
const FACING: f64 = 0.25;

/// How far the lid is open, in degrees from 0 for shut to 360 for folded back.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Opening {
    Known(f64),
    /// The halves lie against each other. `downward` is 1 if the panel faces the ground, and -1 if
    /// it faces the sky.
    Together {
        downward: f64,
    },
}

impl Opening {
    /// From two readings that agree with the lid shut, and have the hinge at the panel's bottom
    /// edge. `None` while gravity cannot show the angle.
    pub fn between(display: Reading, base: Reading) -> Option<Self> {
        let (display_size, base_size) = (display.magnitude(), base.magnitude());
        let is_across = |half: Reading| half.y.hypot(half.z) > LEAST_ACROSS * half.magnitude();
        let agree = (display_size / base_size - 1.0).abs() < MOST_DISAGREEMENT
            && (display.x / display_size - base.x / base_size).abs() < MOST_DISAGREEMENT;
        if !(agree && is_across(display) && is_across(base)) {
            return None;
        }
        let about_hinge = |half: Reading| (-half.y).atan2(half.z).to_degrees();
        let degrees = (about_hinge(display) - about_hinge(base)).rem_euclid(360.0);
        if (TOGETHER_WITHIN..=360.0 - TOGETHER_WITHIN).contains(&degrees) {
            Some(Self::Known(degrees))
        } else {
            Some(Self::Together { downward: display.z / display_size })
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Side {
    Closing,
    Open,
    Folding,
}

#[derive(Debug, Default)]
pub struct HingeJudge {
    tablet_mode: Option<bool>,
    /// Another answer, and since when the hinge has given it.
    candidate: Option<(bool, Duration)>,
    last_degrees: Option<f64>,
    /// Where the lid was last known to be, and where it has seemed to be since when.
    side: Option<Side>,
    new_side: Option<(Side, Duration)>,
    is_moving: bool,
}

impl HingeJudge {
    pub fn new(tablet_mode: Option<bool>) -> Self {
        Self { tablet_mode, ..Self::default() }
    }

    /// `None` until the hinge has first been clear.
    pub fn tablet_mode(&self) -> Option<bool> {
        self.tablet_mode
    }

    /// How long to wait for the next sample.
    pub fn period(&self) -> Duration {
        if self.is_moving || self.candidate.is_some() || self.new_side.is_some() {
            MOVING_PERIOD
        } else {
            STILL_PERIOD
        }
    }

    /// With no `opening`, the last answer holds.
    pub fn sample(&mut self, opening: Option<Opening>, now: Duration) {
        self.is_moving = false;
        self.follow_side(opening, now);
        let seen = match opening {
            Some(Opening::Known(degrees)) => self.judge_angle(degrees),
            Some(Opening::Together { downward }) => self.judge_together(downward),
            None => None,
        };
        let candidate = self.candidate.take();
        let Some(seen) = seen.filter(|_| seen != self.tablet_mode) else { return };
        let since = candidate.filter(|(answer, _)| *answer == seen).map_or(now, |(_, at)| at);
        if now >= since + WAIT {
            self.tablet_mode = Some(seen);
        } else {
            self.candidate = Some((seen, since));
        }
    }

    /// No single sample is remembered. From one end to the other, which is how a jolt looks, the
    /// lid must stay as long as for a new answer.
    fn follow_side(&mut self, opening: Option<Opening>, now: Duration) {
        let is_open_laptop = self.tablet_mode == Some(false) && !self.is_at_an_end();
        let seen = match opening {
            Some(Opening::Known(..CLOSING_BELOW)) => Some(Side::Closing),
            Some(Opening::Known(..=TABLET_ABOVE)) => Some(Side::Open),
            Some(Opening::Known(_)) => Some(Side::Folding),
            Some(Opening::Together { downward }) if is_open_laptop && downward > FACING => {
                Some(Side::Closing)
            }
            _ => None,
        };
        let earlier = self.new_side.take();
        let Some(seen) = seen.filter(|_| seen != self.side) else { return };
        match earlier.filter(|(side, _)| *side == seen) {
            Some((_, since)) if now >= since + WAIT || !self.is_at_an_end() => {
                self.side = Some(seen)
            }
            earlier => self.new_side = earlier.or(Some((seen, now))),
        }
    }

    fn is_at_an_end(&self) -> bool {
        matches!(self.side, Some(Side::Closing | Side::Folding))
    }

    fn judge_angle(&mut self, degrees: f64) -> Option<bool> {
        self.is_moving = self.last_degrees.is_some_and(|last| (degrees - last).abs() > MOVEMENT);
        self.last_degrees = Some(degrees);
        let is_clear = !(LAPTOP_BELOW..=TABLET_ABOVE).contains(&degrees);
        (is_clear || self.tablet_mode.is_none()).then_some(degrees > TABLET_ABOVE)
    }

    /// The way that the lid came tells shut from folded back. If that went unseen, the pose does: a
    /// shut laptop lies with its panel facing down, and a tablet is used with it facing up.
    fn judge_together(&self, downward: f64) -> Option<bool> {
        match (self.side, self.tablet_mode) {
            (Some(Side::Closing), _) => Some(false),
            (Some(Side::Folding), _) => Some(true),
            (_, None) => (downward < FACING).then_some(true),
            (_, Some(_)) => (downward < -FACING).then_some(true),
        }
    }
}
