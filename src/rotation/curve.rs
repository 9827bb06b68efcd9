//! Easing curves, and values that follow them over time.

use std::time::Duration;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Curve {
    /// A cubic Bézier through (0, 0) and (1, 1), as in CSS.
    Bezier(f64, f64, f64, f64),
    /// 1 − (1 − t)².
    Decelerate,
}

/// Android's curves for the angle and for the new picture's fade-in.
pub const TURN: Curve = Curve::Bezier(0.4, 0.0, 0.2, 1.0);
pub const FADE_IN: Curve = Curve::Bezier(0.15, 0.45, 0.33, 1.0);

impl Curve {
    /// Progress at the time fraction `t`; exactly 0 before the start and 1 after the end.
    pub fn at(self, t: f64) -> f64 {
        if t <= 0.0 || t >= 1.0 {
            return t.clamp(0.0, 1.0);
        }
        match self {
            Self::Decelerate => 1.0 - (1.0 - t).powi(2),
            Self::Bezier(x1, y1, x2, y2) => {
                let cubic = |a: f64, b: f64, s: f64| {
                    3.0 * (1.0 - s) * s * ((1.0 - s) * a + s * b) + s.powi(3)
                };
                let (mut low, mut high) = (0.0, 1.0);
                for _ in 0..24 {
                    let middle = (low + high) / 2.0;
                    if cubic(x1, x2, middle) < t {
                        low = middle;
                    } else {
                        high = middle;
                    }
                }
                cubic(y1, y2, (low + high) / 2.0)
            }
        }
    }
}

/// A value that moves once, and holds before its start and after its end.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tween {
    from: f64,
    pub to: f64,
    start: Duration,
    length: Duration,
    curve: Curve,
    /// Speed at the start, per second, which dies away by the end.
    momentum: f64,
}

impl Tween {
    pub fn new(from: f64, to: f64, start: Duration, length: Duration, curve: Curve) -> Self {
        Self { from, to, start, length, curve, momentum: 0.0 }
    }

    pub fn fixed(value: f64) -> Self {
        Self::new(value, value, Duration::ZERO, Duration::ZERO, Curve::Decelerate)
    }

    /// Heads for `to` from wherever this is at `now`.
    pub fn toward(self, to: f64, now: Duration, length: Duration, curve: Curve) -> Self {
        Self::new(self.at(now), to, now, length, curve)
    }

    /// As [`Self::toward`], but keeping the present speed, so that the motion has no kink.
    pub fn steered(self, to: f64, now: Duration, length: Duration, curve: Curve) -> Self {
        let step = Duration::from_millis(1);
        let momentum = (self.at(now) - self.at(now.saturating_sub(step))) / step.as_secs_f64();
        Self { momentum, ..self.toward(to, now, length, curve) }
    }

    pub fn at(self, now: Duration) -> f64 {
        if self.is_over(now) {
            return self.to;
        }
        let seconds = self.length.as_secs_f64();
        let t = now.saturating_sub(self.start).as_secs_f64() / seconds.max(f64::EPSILON);
        let coasting = self.momentum * seconds * t * (1.0 - t).powi(4);
        self.from + (self.to - self.from) * self.curve.at(t) + coasting
    }

    pub fn is_over(self, now: Duration) -> bool {
        now >= self.start + self.length
    }
}
