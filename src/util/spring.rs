//! Values that move to a target on a critically damped spring, or follow a finger.

use super::speed::Speed;
use std::array;
use std::time::Duration;

/// Values are in units of about a pixel. From the first offset on it counts as moving. Below the
/// second it is at its target, which is later so that neighbours do not arrive a pixel apart.
const SEEN: f64 = 0.5;
const LEAST_OFFSET: f64 = 0.05;

#[derive(Debug, Clone, Copy)]
pub struct Spring<const N: usize> {
    target: [f64; N],
    /// From the target, at `start`.
    offset: [f64; N],
    /// A second, at `start`.
    speed: [f64; N],
    start: Duration,
    /// The time in which its slowest part falls to 1/e. With none, it is always at its target.
    lag: Duration,
    /// How fast the target moves, while a finger leads it.
    finger: Option<[Speed; N]>,
}

impl<const N: usize> Spring<N> {
    pub fn resting_at(target: [f64; N]) -> Self {
        let (start, lag) = (Duration::ZERO, Duration::ZERO);
        Self { target, offset: [0.0; N], speed: [0.0; N], start, lag, finger: None }
    }

    /// Each value's offset from its target and its speed; `None` once all are below `least`.
    fn flight(&self, now: Duration, least: f64) -> Option<[(f64, f64); N]> {
        if self.lag.is_zero() {
            return None;
        }
        let lag = self.lag.as_secs_f64();
        let age = now.saturating_sub(self.start).div_duration_f64(self.lag);
        let decay = (-age).exp();
        let flight = array::from_fn(|index| {
            let (offset, travel) = (self.offset[index], self.speed[index] * lag);
            let growth = (offset + travel) * age;
            ((offset + growth) * decay, (travel - growth) * decay / lag)
        });
        let is_left = |(offset, speed): &(f64, f64)| offset.abs().max(speed.abs() * lag) >= least;
        flight.iter().any(is_left).then_some(flight)
    }

    pub fn at(&self, now: Duration) -> [f64; N] {
        let Some(flight) = self.flight(now, LEAST_OFFSET) else { return self.target };
        array::from_fn(|index| self.target[index] + flight[index].0)
    }

    pub fn is_moving(&self, now: Duration) -> bool {
        self.flight(now, SEEN).is_some()
    }

    pub fn target(&self) -> [f64; N] {
        self.target
    }

    /// Heads for `target` from where it is and at the speed that it has, which is the finger's if
    /// one has just let go. It never passes the target, since that would open a gap behind it.
    pub fn aim(&mut self, target: [f64; N], now: Duration, lag: Duration) {
        let finger = self.finger.take();
        if finger.is_none() && target == self.target {
            return;
        }
        let (from, flight) = (self.at(now), self.flight(now, LEAST_OFFSET));
        for index in 0..N {
            let own = flight.map_or(0.0, |flight| flight[index].1);
            let led = finger.map_or(0.0, |finger| finger[index].at(millis(now)).0 * 1000.0);
            let offset = from[index] - target[index];
            let fastest = offset.abs() / lag.as_secs_f64().max(f64::EPSILON);
            let is_toward = (own + led) * offset <= 0.0;
            self.offset[index] = offset;
            self.speed[index] =
                if is_toward { (own + led).clamp(-fastest, fastest) } else { own + led };
        }
        self.target = target;
        self.start = now;
        self.lag = lag;
    }

    /// A finger has it at `target`. What was caught in flight closes up to the finger.
    pub fn lead(&mut self, target: [f64; N], now: Duration, lag: Duration) {
        match &mut self.finger {
            Some(_) if target == self.target => {}
            Some(finger) => {
                for (index, speed) in finger.iter_mut().enumerate() {
                    speed.follow((target[index] - self.target[index], 0.0), millis(now));
                }
            }
            None => {
                if self.is_moving(now) {
                    self.aim(target, now, lag);
                }
                self.finger = Some([Speed::new(millis(now)); N]);
            }
        }
        self.target = target;
    }
}

fn millis(time: Duration) -> u32 {
    time.as_millis() as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    const LAG: Duration = Duration::from_millis(36);

    fn ms(milliseconds: u64) -> Duration {
        Duration::from_millis(milliseconds)
    }

    fn speed_after(spring: &Spring<1>, time: u64) -> f64 {
        (spring.at(ms(time) + Duration::from_micros(10))[0] - spring.at(ms(time))[0]) * 100.0
    }

    /// Led from 0 at so many pixels a millisecond, for 160 ms.
    fn led_at(speed: f64) -> Spring<1> {
        let mut spring = Spring::resting_at([0.0]);
        for time in (0..=160).step_by(8) {
            spring.lead([speed * time as f64], ms(time), LAG);
            assert_eq!(spring.at(ms(time)), [speed * time as f64]);
        }
        spring
    }

    #[test]
    fn it_comes_to_rest_exactly_and_at_once_with_no_lag() {
        let mut spring = Spring::resting_at([0.0]);
        spring.aim([800.0], ms(0), LAG);
        assert_eq!(spring.at(ms(0)), [0.0]);
        assert!(spring.at(ms(180))[0] > 760.0 && spring.is_moving(ms(300)));
        assert!(!spring.is_moving(ms(400)) && spring.at(ms(500)) == [800.0]);
        spring.aim([0.0], ms(500), Duration::ZERO);
        assert!(spring.at(ms(500)) == [0.0] && !spring.is_moving(ms(500)));
    }

    #[test]
    fn a_new_target_changes_neither_its_place_nor_its_speed() {
        for target in [0.0, 2000.0] {
            let mut spring = Spring::resting_at([0.0]);
            spring.aim([800.0], ms(0), LAG);
            let before = spring;
            spring.aim([target], ms(50), LAG);
            assert!((spring.at(ms(50))[0] - before.at(ms(50))[0]).abs() < 1e-9);
            assert!((speed_after(&spring, 50) - speed_after(&before, 50)).abs() < 0.01);
        }
    }

    #[test]
    fn it_leaves_a_finger_at_that_speed_unless_it_has_rested() {
        for (target, lifts_at, expected) in [(900.0, 160, 2.0), (0.0, 160, 2.0), (900.0, 300, 0.0)]
        {
            let mut spring = led_at(2.0);
            spring.aim([target], ms(lifts_at), LAG);
            assert!((speed_after(&spring, lifts_at) - expected).abs() < 0.02);
        }
    }

    #[test]
    fn the_fastest_throw_does_not_pass_its_target() {
        let mut spring = led_at(10.0);
        spring.aim([1650.0], ms(160), LAG);
        assert!((160..600).all(|time| (1600.0..=1650.0).contains(&spring.at(ms(time))[0])));
    }

    #[test]
    fn what_is_caught_in_flight_does_not_jump_to_the_finger() {
        let mut spring = Spring::resting_at([0.0]);
        spring.aim([800.0], ms(0), LAG);
        let before = spring.at(ms(50));
        spring.lead([780.0], ms(50), LAG);
        assert!((spring.at(ms(50))[0] - before[0]).abs() < 1e-9);
        spring.lead([700.0], ms(500), LAG);
        assert_eq!(spring.at(ms(500)), [700.0]);
    }
}
