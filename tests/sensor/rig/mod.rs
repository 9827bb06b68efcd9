//! Mock hardware, and the programs that run on it.

mod bus;
mod chip;
mod session;
mod testbed;

pub use bus::{Bus, MockProxy};
pub use chip::Chip;
pub use session::{Process, Session};
pub use testbed::Testbed;

use std::fmt::Debug;
use std::time::{Duration, Instant};

/// Raw counts at 1000 per g, and the transform that each needs.
pub const POSES: [([i32; 3], &str); 4] = [
    ([1000, 0, 0], "90"),
    ([0, 1000, 0], "180"),
    ([-1000, 0, 0], "270"),
    ([0, -1000, 0], "normal"),
];
pub const LEFT_UP: [i32; 3] = POSES[0].0;
pub const BOTTOM_UP: [i32; 3] = POSES[1].0;
pub const RIGHT_UP: [i32; 3] = POSES[2].0;
pub const NORMAL: [i32; 3] = POSES[3].0;

/// Looks until `done` accepts what it sees.
#[track_caller]
pub fn eventually<T: Debug>(mut look: impl FnMut() -> T, done: impl Fn(&T) -> bool) -> T {
    let end = Instant::now() + Duration::from_secs(30);
    loop {
        let seen = look();
        if done(&seen) {
            return seen;
        }
        assert!(Instant::now() < end, "gave up waiting, with {seen:?}");
        std::thread::sleep(Duration::from_millis(40));
    }
}
