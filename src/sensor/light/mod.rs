//! Brightness that follows the light. All but [`Meter`] is plain data, on its caller's clock.

mod ambient;
mod curve;
mod meter;
#[cfg(test)]
mod tests;

pub use curve::Curve;
pub use meter::Meter;

use ambient::Ambient;
use curve::Lesson;
use std::time::Duration;

const RAMP: Duration = Duration::from_secs(4);
/// The first, as the screen lights up.
const FIRST_RAMP: Duration = Duration::from_millis(400);
/// A sensor that has just been woken reads zero.
const WARMING: Duration = Duration::from_secs(1);
/// A slider that has rested this long is where its user wants it.
const SETTLING: Duration = Duration::from_secs(2);

struct Ramp {
    from: f64,
    to: f64,
    start: Duration,
    length: Duration,
}

/// For as long as the screen stays lit. Brightnesses are shares of the backlight's range.
pub struct Follower {
    pub curve: Curve,
    ambient: Ambient,
    woke_at: Duration,
    brightness: f64,
    ramp: Option<Ramp>,
    /// When the user last set the brightness, until that has been learnt.
    set_at: Option<Duration>,
}

impl Follower {
    pub fn new(curve: Curve, brightness: f64, now: Duration) -> Self {
        let ambient = Ambient::default();
        Self { curve, ambient, woke_at: now, brightness, ramp: None, set_at: None }
    }

    pub fn observe(&mut self, lux: f64, now: Duration) {
        let is_first = self.ambient.lux().is_none();
        let is_cold = is_first && lux == 0.0 && now < self.woke_at + WARMING;
        if is_cold || !(0.0..f64::INFINITY).contains(&lux) || !self.ambient.observe(lux, now) {
            return;
        }
        if let Some(lux) = self.ambient.lux().filter(|_| self.set_at.is_none()) {
            let length = if is_first { FIRST_RAMP } else { RAMP };
            let (from, to) = (self.brightness, self.curve.at(lux));
            self.ramp = Some(Ramp { from, to, start: now, length });
        }
    }

    /// The hands that turn a device cover its sensor.
    pub fn notice_turn(&mut self) {
        self.ambient.start_over();
    }

    pub fn notice_user(&mut self, brightness: f64, now: Duration) {
        (self.brightness, self.ramp, self.set_at) = (brightness, None, Some(now));
    }

    /// Returns whether the curve has been taught something.
    pub fn learn(&mut self, now: Duration) -> bool {
        let Some(lux) = self.ambient.lux() else { return false };
        let has_settled = self.set_at.take_if(|at| now >= *at + SETTLING).is_some();
        if has_settled {
            self.curve.teach(Lesson { lux, brightness: self.brightness });
        }
        has_settled
    }

    /// The brightness to set, while it is changing.
    pub fn advance(&mut self, now: Duration) -> Option<f64> {
        let Ramp { from, to, start, length } = *self.ramp.as_ref()?;
        let share = now.saturating_sub(start).div_duration_f64(length).min(1.0);
        // Even to the eye, which makes more of a step in the dark.
        self.brightness = (from.sqrt() + (to.sqrt() - from.sqrt()) * share).powi(2);
        self.ramp.take_if(|_| share == 1.0);
        Some(self.brightness)
    }
}
