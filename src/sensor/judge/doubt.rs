//! Which pose the device is nearest to, and how long that must last before it is believed.

use super::motion::{Attitude, Motion};
use super::ramp::Ramp;
use super::signed;
use crate::rotation::Rotation;

// How long a pose must last, in seconds.
const SURE_WAIT: f64 = 0.02;
const DOUBTFUL_WAIT: f64 = 0.6;
/// What waving the device about adds.
const WAVED_WAIT: f64 = 0.2;
/// A pose that is held for a second is taken, whatever the doubts.
const LONGEST_WAIT: f64 = 0.7;

/// Degrees back from vertical.
const LEAN: Ramp = Ramp::new(50.0, 66.0).up_to(68.0);
/// Degrees forward: a panel that faces down is read by someone who is lying under it.
const OVERHANG: Ramp = Ramp::new(20.0, 30.0).up_to(35.0);
/// Degrees a second. A device that still turns fast is on its way to a further pose.
const SPEED: Ramp = Ramp::new(180.0, 260.0).up_to(260.0);
/// The same within the panel, which is more when it leans.
const SPIN: Ramp = Ramp::new(200.0, 260.0);
/// Degrees a second, gained in the last moment. A hand slows down before the pose that it wants.
const SPEED_UP: Ramp = Ramp::new(40.0, 70.0);
/// Where a device that goes on turning will soon be: degrees from the pose, and from vertical.
const ASKEW_AHEAD: Ramp = Ramp::new(25.0, 45.0);
const LEAN_AHEAD: Ramp = Ramp::new(55.0, 70.0);

/// The measures that depend on how well gravity is known.
struct Caution {
    /// Degrees from the nearest pose. The gap between two poses' ranges is the hysteresis.
    askew: Ramp,
    /// The length's distance from gravity, in g.
    push: Ramp,
    /// Seconds. A noisy speed cannot be followed far.
    look_ahead: f64,
    /// The seconds that the hardest shaking adds.
    shaken_wait: f64,
}

const ACCELEROMETER_ALONE: Caution = Caution {
    askew: Ramp::new(31.0, 33.0).up_to(33.0),
    push: Ramp::new(0.05, 0.22).up_to(0.45),
    look_ahead: 0.3,
    shaken_wait: 0.5,
};

const WITH_GYROSCOPE: Caution = Caution {
    askew: Ramp::new(32.0, 34.0).up_to(34.0),
    push: Ramp::NEVER,
    look_ahead: 0.4,
    shaken_wait: 0.25,
};

/// The nearest pose and the seconds that it must last, unless something rules it out. `fused` is
/// the gyroscope's estimate. Unless `z_is_known`, any lean counts as backwards.
pub fn assess(
    motion: &Motion,
    fused: Option<Attitude>,
    z_is_known: bool,
) -> Option<(Rotation, f64)> {
    let (attitude, caution) = match fused {
        Some(attitude) => (attitude, WITH_GYROSCOPE),
        None => (motion.attitude(), ACCELEROMETER_ALONE),
    };
    let rotation = Rotation::from_quarters((attitude.angle() / 90.0).round() as i32);
    let askew = |attitude: Attitude| signed(attitude.angle() - rotation.degrees()).abs();
    let lean = if z_is_known { attitude.lean() } else { attitude.lean().abs() };
    let ahead = attitude.after(caution.look_ahead);
    let confidence = caution.askew.confidence(askew(attitude))?
        * caution.push.confidence(motion.push())?
        * LEAN.confidence(lean)?
        * OVERHANG.confidence(-lean)?
        * SPEED.confidence(attitude.speed())?
        * SPIN.confidence(attitude.spin().abs())?
        * SPEED_UP.confidence(motion.speed_up())?
        * ASKEW_AHEAD.confidence(askew(ahead))?
        * LEAN_AHEAD.confidence(ahead.lean().abs())?;
    let wait = (SURE_WAIT / confidence).min(DOUBTFUL_WAIT)
        + caution.shaken_wait * motion.shakiness()
        + WAVED_WAIT * motion.waving();
    Some((rotation, wait.min(LONGEST_WAIT)))
}
