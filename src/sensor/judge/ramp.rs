//! Turns a measure into a degree of doubt.

/// A measure raises no doubt up to `from`, and full doubt from `full`. Past `limit` it rules a pose
/// out.
#[derive(Clone, Copy)]
pub struct Ramp {
    from: f64,
    full: f64,
    limit: f64,
}

impl Ramp {
    pub const NEVER: Self = Self::new(f64::MAX, f64::INFINITY);

    pub const fn new(from: f64, full: f64) -> Self {
        Self { from, full, limit: f64::INFINITY }
    }

    pub const fn up_to(self, limit: f64) -> Self {
        Self { limit, ..self }
    }

    /// From 0 to 1.
    pub fn doubt(self, measure: f64) -> f64 {
        ((measure - self.from) / (self.full - self.from)).clamp(0.0, 1.0)
    }

    pub fn confidence(self, measure: f64) -> Option<f64> {
        (measure <= self.limit).then(|| 1.0 - self.doubt(measure))
    }
}
