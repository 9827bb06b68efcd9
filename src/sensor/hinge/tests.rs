//! The hinge on simulated convertibles.

use super::*;
use crate::sensor::G;

/// The opening of a machine whose base is `pitch` degrees back from the table, and whose hinge is
/// `roll` degrees from level.
fn held(degrees: f64, pitch: f64, roll: f64) -> Option<Opening> {
    let half = |degrees: f64| {
        let (turn, roll) = (degrees.to_radians(), roll.to_radians());
        let unit = [roll.sin(), -roll.cos() * turn.sin(), roll.cos() * turn.cos()];
        Reading::from(unit.map(|axis| G * axis))
    };
    Opening::between(half(degrees + pitch), half(pitch))
}

fn on_table(degrees: f64) -> Option<Opening> {
    held(degrees, 0.0, 0.0)
}

/// The answer after each opening has lasted two seconds.
fn answers<const N: usize>(openings: [Option<Opening>; N]) -> [Option<bool>; N] {
    let (mut judge, mut now) = (HingeJudge::default(), Duration::ZERO);
    openings.map(|opening| {
        let end = now + Duration::from_secs(2);
        while now < end {
            judge.sample(opening, now);
            now += judge.period();
        }
        judge.tablet_mode()
    })
}

const LAPTOP: Option<bool> = Some(false);
const TABLET: Option<bool> = Some(true);

#[test]
fn the_angle_is_the_same_however_the_machine_is_held() {
    let upright_on_table = Opening::between([0.0, -G, 0.0].into(), [0.0, 0.0, G].into());
    assert_eq!(upright_on_table, Some(Opening::Known(90.0)));
    for degrees in (20..=340).step_by(20).map(f64::from) {
        for (pitch, roll) in [(0.0, 0.0), (130.0, 55.0), (-100.0, -40.0)] {
            let Some(Opening::Known(seen)) = held(degrees, pitch, roll) else { panic!() };
            assert!((seen - degrees).abs() < 1e-6, "{seen} for {degrees}");
        }
    }
}

#[test]
fn the_answer_holds_between_the_two_thresholds() {
    let seen = answers([180.0, 195.0, 205.0, 165.0, 155.0].map(on_table));
    assert_eq!(seen, [LAPTOP, LAPTOP, TABLET, TABLET, LAPTOP]);
}

#[test]
fn the_answer_holds_while_the_hinge_is_near_vertical() {
    let book = |degrees| held(degrees, 0.0, 70.0);
    let seen = answers([book(300.0), on_table(100.0), book(300.0), on_table(300.0), book(100.0)]);
    assert_eq!(seen, [None, LAPTOP, LAPTOP, TABLET, TABLET]);
}

#[test]
fn a_shut_lid_is_not_a_folded_one() {
    let (overturned, upright) = (held(-3.0, 180.0, 0.0), held(3.0, 90.0, 0.0));
    assert_eq!(answers([on_table(40.0), overturned, upright]), [LAPTOP; 3]);
    assert_eq!(answers([on_table(110.0), on_table(-3.0), overturned]), [LAPTOP; 3]);
    assert_eq!(answers([on_table(300.0), on_table(363.0), upright]), [TABLET; 3]);
    assert_eq!(answers([on_table(110.0), held(360.0, 150.0, 0.0)]), [LAPTOP, TABLET]);
    assert_eq!(answers([on_table(0.0), upright]), [None, TABLET]);
}

#[test]
fn a_knock_a_push_and_garbage_change_nothing() {
    let mut judge = HingeJudge::new(LAPTOP);
    for (tenths, degrees) in (0..).zip([100.0, 300.0, 300.0].repeat(9)) {
        judge.sample(on_table(degrees), Duration::from_millis(100) * tenths);
        assert_eq!(judge.tablet_mode(), LAPTOP);
    }
    for display in [[0.0, 2.0 * G, 0.0], [6.0, 7.0, 0.0], [0.0; 3], [f64::NAN; 3]] {
        assert_eq!(Opening::between(display.into(), [0.0, 0.0, G].into()), None);
    }
}

#[test]
fn a_jolt_is_not_remembered_as_the_way_the_lid_came() {
    for (start, near_end, end, jolt) in [(TABLET, 300.0, 358.0, 20.0), (LAPTOP, 40.0, 2.0, 340.0)] {
        for pitch in [0.0, 90.0, 130.0] {
            let mut judge = HingeJudge::new(start);
            let jolts = [&[jolt; 4][..], &[end; 9]].concat().repeat(5);
            let degrees = [near_end; 9].into_iter().chain([end; 9]).chain(jolts);
            for (tenths, degrees) in (0..).zip(degrees) {
                judge.sample(held(degrees, pitch, 0.0), Duration::from_millis(100) * tenths);
                assert_eq!(judge.tablet_mode(), start, "at {tenths}, pitched by {pitch}");
            }
        }
    }
}
