//! How fast a finger moves.

/// A contact that stays within this many logical pixels is a tap.
pub const TAP_SLOP: f64 = 14.0;
/// A finger that has rested for this many milliseconds has no speed left.
const REST_MS: u32 = 90;
/// Movements are averaged over about this many milliseconds.
const SMOOTHING_MS: f64 = 16.0;

/// Its times are those of input events: milliseconds, which wrap.
#[derive(Debug, Clone, Copy)]
pub struct Speed {
    velocity: (f64, f64),
    time: u32,
}

impl Speed {
    pub fn new(time: u32) -> Self {
        Self { velocity: (0.0, 0.0), time }
    }

    /// It has `moved` so far since the last call.
    pub fn follow(&mut self, moved: (f64, f64), time: u32) {
        let elapsed = f64::from(time.wrapping_sub(self.time).max(1));
        let share = elapsed / (elapsed + SMOOTHING_MS);
        self.velocity.0 += (moved.0 / elapsed - self.velocity.0) * share;
        self.velocity.1 += (moved.1 / elapsed - self.velocity.1) * share;
        self.time = time;
    }

    /// In logical pixels a millisecond.
    pub fn at(self, time: u32) -> (f64, f64) {
        if time.wrapping_sub(self.time) > REST_MS { (0.0, 0.0) } else { self.velocity }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_steady_finger_has_its_speed_across_a_wrap_and_none_after_a_rest() {
        let start = u32::MAX - 40;
        let mut speed = Speed::new(start);
        (1..=20).for_each(|step| speed.follow((16.0, -8.0), start.wrapping_add(8 * step)));
        let (across, down) = speed.at(start.wrapping_add(170));
        assert!((across - 2.0).abs() < 0.01 && (down + 1.0).abs() < 0.01);
        assert_eq!(speed.at(start.wrapping_add(260)), (0.0, 0.0));
    }
}
