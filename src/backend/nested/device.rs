//! How the pictured tablet is held.

use crate::rotation::curve::{Curve, Tween};
use crate::rotation::{Rotation, Spin};
use crate::sensor::{G, Reading};
use std::time::Duration;

/// A hand's quarter turn.
const TURN_TIME: Duration = Duration::from_millis(450);
const BY_HAND: Curve = Curve::Bezier(0.45, 0.0, 0.4, 1.0);

#[derive(Debug)]
pub struct Device {
    /// Degrees clockwise.
    angle: Tween,
    pub flat: bool,
    /// The user is moving it, so the sensor follows the picture and not the other way round.
    leads: bool,
    followed: Option<Rotation>,
}

impl Default for Device {
    fn default() -> Self {
        Self { angle: Tween::fixed(0.0), flat: false, leads: false, followed: None }
    }
}

impl Device {
    pub fn angle(&self, now: Duration) -> f64 {
        self.angle.at(now)
    }

    pub fn is_moving(&self, now: Duration) -> bool {
        !self.angle.is_over(now)
    }

    fn nearest(&self) -> i32 {
        (self.angle.to / 90.0).round() as i32
    }

    pub fn turn(&mut self, spin: Spin, now: Duration) {
        let quarters = self.nearest() + if spin == Spin::Clockwise { 1 } else { -1 };
        self.angle = self.angle.steered(f64::from(quarters * 90), now, TURN_TIME, BY_HAND);
        self.leads = true;
    }

    pub fn twist(&mut self, degrees: f64, now: Duration) {
        self.angle = Tween::fixed(self.angle(now) + degrees);
        self.leads = true;
    }

    /// Let go, it settles on the nearest side.
    pub fn settle(&mut self, now: Duration) {
        self.angle = self.angle.toward(
            f64::from(self.nearest() * 90),
            now,
            TURN_TIME / 2,
            Curve::Decelerate,
        );
        self.leads = true;
    }

    pub fn toggle_flat(&mut self) {
        self.flat = !self.flat;
        self.leads = true;
    }

    /// Shows a pose that came from elsewhere: `upright sensor pose`, or a real sensor.
    pub fn follow(&mut self, pose: Option<Rotation>, now: Duration) {
        let held = Rotation::from_quarters(self.nearest());
        if let Some(pose) = pose.filter(|pose| self.followed.replace(*pose) != Some(*pose))
            && !self.leads
            && pose != held
        {
            let to = f64::from(self.nearest() * 90) + held.degrees_to(pose, None);
            self.angle = self.angle.toward(to, now, TURN_TIME / 2, BY_HAND);
            self.flat = false;
        }
    }

    /// What an accelerometer in it reads, while the user is moving it.
    pub fn take_reading(&mut self, now: Duration) -> Option<Reading> {
        let moving = self.is_moving(now);
        let leads = std::mem::replace(&mut self.leads, false);
        self.leads = leads && moving;
        let (sine, cosine) = self.angle(now).to_radians().sin_cos();
        let held = Reading { x: G * sine, y: -G * cosine, z: 0.0 };
        leads.then_some(if self.flat { Reading { x: 0.0, y: 0.0, z: -G } } else { held })
    }
}
