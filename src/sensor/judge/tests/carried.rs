//! Movements of the whole arm, each judged with and without a gyroscope.

use super::body::{Placement, ease, sense, wave};
use super::{between, judge};
use crate::rotation::Rotation::{self, Normal, R90, R180, R270};
use crate::sensor::Sample;
use crate::sensor::judge::Judge;
use cgmath::{Deg, Quaternion, Rotation3};
use fastrand::Rng;
use std::time::Duration;

type Trace = Vec<(f64, Sample)>;

fn with_gyro(trace: &Trace, gyro: impl Fn(usize) -> Option<[f64; 3]>) -> Trace {
    let rows = trace.iter().enumerate();
    rows.map(|(index, &(time, sample))| (time, Sample { gyro: gyro(index), ..sample })).collect()
}

fn decisions(trace: &Trace) -> Vec<(f64, Rotation)> {
    // The last sample would hold for ever, even one from the middle of a swing.
    let end = trace[trace.len() - 1].0;
    let decided = judge(trace, 1.0).into_iter().filter(|(at, _)| *at <= end);
    decided.map(|(at, decision)| (at, decision.rotation)).collect()
}

/// Tries 20 movements of a kind, and allows `slips` wrong ones to each set of sensors.
#[track_caller]
fn check(expected: &[Rotation], slips: usize, movement: impl Fn(&mut Rng) -> Trace) {
    let traces: Vec<_> = (0..20).map(|seed| movement(&mut Rng::with_seed(seed))).collect();
    let alone = traces.iter().map(|trace| with_gyro(trace, |_| None)).collect();
    for (traces, sensors) in [(alone, "alone"), (traces, "with a gyroscope")] {
        let mut wrong: Vec<_> = traces.iter().map(decisions).collect();
        wrong.retain(|decided| !decided.iter().map(|(_, rotation)| rotation).eq(expected));
        assert!(wrong.len() <= slips, "{sensors}: {wrong:?}");
    }
}

#[track_caller]
fn always(expected: &[Rotation], movement: impl Fn(&mut Rng) -> Trace) {
    check(expected, 0, movement);
}

#[test]
fn running_with_it_changes_nothing() {
    always(&[], |random| {
        let (hertz, swing) = (between(random, 1.3..1.5), between(random, 25.0..40.0));
        let (turn, lean) = (between(random, -25.0..25.0), between(random, 0.0..35.0));
        // The elbow swings once for every two steps, and the body bounces at each.
        sense(10.0, random, |time| {
            let hand = Placement::held(turn, lean).moved([0.3, 0.0, 0.0]);
            let bounce = 0.03 * wave(time, 2.0 * hertz);
            hand.swung(swing * wave(time, hertz), 0.1).moved([0.0, bounce, 0.0])
        })
    });
}

#[test]
fn a_turn_on_a_jog_is_followed_within_a_second_or_so() {
    always(&[R90], |random| {
        let (hertz, bounce) = (between(random, 2.4..2.9), between(random, 0.01..0.02));
        sense(6.6, random, |time| {
            let jog = [0.02 * wave(time, hertz / 2.0), bounce * wave(time, hertz), 0.0];
            Placement::held(90.0 * ease(time, 5.0, 0.8), 25.0).moved(jog)
        })
    });
}

#[test]
fn swinging_it_from_the_arm_hardly_ever_turns_it() {
    // The first swing after a rest may pass for a turn.
    check(&[], 1, |random| {
        let (hertz, swing) = (between(random, 0.85..1.05), between(random, 25.0..40.0));
        let (turn, wrist) = (between(random, -30.0..30.0), between(random, 0.0..15.0));
        sense(10.0, random, |time| {
            let hand = Placement::held(turn + wrist * wave(time, hertz), 10.0);
            let bounce = 0.02 * wave(time, 2.0 * hertz);
            hand.swung(swing * wave(time, hertz), 0.6).moved([0.0, bounce, 0.0])
        })
    });
}

#[test]
fn turning_it_over_passes_through_a_pose_without_taking_it() {
    always(&[], |random| {
        let seconds = between(random, 0.5..0.9);
        sense(4.0, random, |time| Placement::held(90.0, 90.0 - 180.0 * ease(time, 1.0, seconds)))
    });
}

#[test]
fn a_half_turn_passes_through_a_pose_without_taking_it() {
    always(&[R180], |random| {
        let (seconds, lean) = (between(random, 0.6..1.1), between(random, 0.0..45.0));
        sense(4.0, random, |time| Placement::held(180.0 * ease(time, 1.0, seconds), lean))
    });
}

#[test]
fn waving_it_about_changes_nothing() {
    always(&[], |random| {
        let (hertz, reach) = (between(random, 1.1..1.6), between(random, 60.0..85.0));
        sense(8.0, random, |time| {
            let hand = Placement::held(0.0, 20.0 + 30.0 * wave(time, 0.7 * hertz));
            hand.swung(reach * wave(time, hertz), -0.1)
        })
    });
}

const TOUR: [Rotation; 6] = [R90, Normal, R270, Normal, R90, Normal];

/// A turn every three seconds, on a walk, by someone who also nods the device and looks around.
fn tour(seed: u64) -> Trace {
    sense(21.0, &mut Rng::with_seed(seed), |time| {
        let turns = [90.0, -90.0, -90.0, 90.0, 90.0, -90.0].into_iter().zip(1..);
        let turn = turns.map(|(by, nth)| by * ease(time, 3.0 * f64::from(nth), 1.2)).sum();
        let mut hand = Placement::held(turn, 25.0 + 20.0 * wave(time, 0.4));
        hand.attitude = Quaternion::from_angle_y(Deg(30.0 * wave(time, 0.3))) * hand.attitude;
        hand.moved([0.03 * wave(time, 0.9), 0.015 * wave(time, 1.8), 0.008 * wave(time, 1.8)])
    })
}

/// The mean time from a turn's halfway point to its decision.
fn delay_on_tour(trace: &Trace) -> f64 {
    let (times, rotations): (Vec<_>, Vec<_>) = decisions(trace).into_iter().unzip();
    assert_eq!(rotations, TOUR);
    times.iter().map(|time| time % 3.0 - 0.6).sum::<f64>() / times.len() as f64
}

#[test]
fn a_gyroscope_makes_turns_on_a_walk_quicker() {
    for trace in (0..5).map(tour) {
        let (with, without) = (delay_on_tour(&trace), delay_on_tour(&with_gyro(&trace, |_| None)));
        assert!(with < 0.2 && with < without - 0.03, "{with} s against {without} s");
    }
}

#[test]
fn a_wrong_gyroscope_is_no_worse_than_none() {
    let trace = tour(1);
    let without = delay_on_tour(&with_gyro(&trace, |_| None));
    let rates = |index: usize| trace[index].1.gyro.unwrap();
    let compare = |fault: &str, gyro: &dyn Fn(usize) -> [f64; 3]| {
        let delay = delay_on_tour(&with_gyro(&trace, |index| Some(gyro(index))));
        assert!(delay <= without + 0.005, "{fault}: {delay} s against {without} s");
    };
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        for flips in 0..8 {
            let sign = |axis: usize| if flips >> axis & 1 == 1 { -1.0 } else { 1.0 };
            let mounted = |index| order.map(|axis| sign(axis) * rates(index)[axis]);
            compare(&format!("mounted {order:?}, {flips:03b}"), &mounted);
        }
    }
    for scale in [0.0, 0.3, 2.0, 57.3, 1e300, f64::NAN] {
        compare(&format!("scaled by {scale}"), &|index| rates(index).map(|rate| rate * scale));
    }
    for rows in [10, 25, 100] {
        compare(&format!("one sample in {rows}"), &|index| rates(index / rows * rows));
        compare(&format!("{rows} rows late"), &|index| rates(index.saturating_sub(rows)));
    }
}

#[test]
fn a_gyroscope_that_dies_loses_no_turn() {
    let trace = tour(1);
    let dying = |index: usize| if index < 800 { trace[index].1.gyro } else { Some([0.0; 3]) };
    assert!(delay_on_tour(&with_gyro(&trace, dying)) < 0.5);
}

#[test]
fn the_gyroscope_is_off_at_rest_once_its_bias_is_learnt() {
    let path = |time| Placement::held(90.0 * ease(time, 1.0, 1.0), 20.0);
    let mut judge = Judge::new(Some(Normal), 1.0);
    let (mut wanted_at, mut drift) = (Vec::new(), None);
    for (time, sample) in sense(8.0, &mut Rng::with_seed(3), path).into_iter().step_by(2) {
        let now = Duration::from_secs_f64(time);
        let gyro = sample.gyro.filter(|_| judge.wants_gyro(now));
        // With the simulated bias, up to 9° a second.
        judge.sample(Sample { gyro: gyro.map(|[x, y, z]| [x, y, z + 0.08]), ..sample }, now);
        wanted_at.extend(gyro.map(|_| time));
        drift = judge.fusion.attitude().map(|attitude| attitude.speed()).or(drift);
    }
    assert!(wanted_at[0] > 1.0 && wanted_at[wanted_at.len() - 1] < 5.0, "{wanted_at:?}");
    assert!(drift.unwrap() < 1.5, "{drift:?}");
}
