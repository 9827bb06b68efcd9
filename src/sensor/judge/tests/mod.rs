//! The judge on simulated handling. The motions and their right answers are model-labelled.

mod body;
mod carried;

use crate::rotation::Rotation::{self, Normal, R90, R180, R270};
use crate::rotation::Spin;
use crate::rotation::intent::Decision;
use crate::sensor::held::Held;
use crate::sensor::judge::Judge;
use crate::sensor::{G, Reading, Sample};
use fastrand::Rng;
use std::f64::consts::TAU;
use std::ops::Range;
use std::time::Duration;

const START: f64 = 1.5;
const RATES: [f64; 5] = [10.0, 25.0, 50.0, 100.0, 200.0];

/// One movement, starting at `START`. Angles are degrees: clockwise, and back from vertical.
#[derive(Debug, Clone)]
struct Handling {
    seconds: f64,
    turn: Range<f64>,
    lean: Range<f64>,
    /// The peak of a sideways push and stop, in g.
    push: f64,
    /// The hand's tremor or the walk's sway, in m/s².
    shake: f64,
    scale: f64,
    bias: [f64; 3],
}

const HELD: Handling = Handling {
    seconds: 0.6,
    turn: 0.0..0.0,
    lean: 30.0..30.0,
    push: 0.0,
    shake: 0.2,
    scale: 1.0,
    bias: [0.0; 3],
};

impl Handling {
    fn trace(&self, hertz: f64, random: &mut Rng) -> Vec<(f64, Reading)> {
        let sway = [(); 3].map(|()| (between(random, 1.5..8.0), between(random, 0.0..TAU)));
        let phase = random.f64();
        let sample = |index: u32| {
            let time = (f64::from(index) + phase) / hertz;
            let part = ((time - START) / self.seconds).clamp(0.0, 1.0);
            let eased = part - (TAU * part).sin() / TAU;
            let at = |range: &Range<f64>| range.start + (range.end - range.start) * eased;
            let (turn, lean) = (at(&self.turn).to_radians(), at(&self.lean).to_radians());
            let push = self.push * (TAU * part).sin();
            let pure = [lean.cos() * turn.sin() + push, -lean.cos() * turn.cos(), -lean.sin()];
            let axes = [0, 1, 2].map(|axis| {
                let shake = self.shake * (TAU * sway[axis].0 * time + sway[axis].1).sin();
                (G * pure[axis] + shake + between(random, -0.1..0.1) + self.bias[axis]) * self.scale
            });
            (time, axes.into())
        };
        (0..((START + self.seconds + 2.0) * hertz) as u32).map(sample).collect()
    }
}

fn between(random: &mut Rng, range: Range<f64>) -> f64 {
    range.start + random.f64() * (range.end - range.start)
}

fn judge(trace: &[(f64, impl Into<Sample> + Copy)], sensitivity: f64) -> Vec<(f64, Decision)> {
    let judge = Judge::new(Some(Normal), sensitivity);
    let mut held = Held::new(judge, trace[0].1.into(), Duration::ZERO);
    let mut decisions = Vec::new();
    for &(seconds, sample) in trace.iter().chain([&(1e6, trace[0].1)]) {
        let now = Duration::from_secs_f64(seconds);
        decisions.extend(std::iter::from_fn(|| held.next_before(now)));
        held.set(sample.into(), now);
    }
    decisions.into_iter().map(|(at, decision)| (at.as_secs_f64(), decision)).collect()
}

fn rotations(trace: &[(f64, Reading)], sensitivity: f64) -> Vec<Rotation> {
    judge(trace, sensitivity).iter().map(|(_, decision)| decision.rotation).collect()
}

/// Tries many handlings of one kind, at every rate.
fn always(expected: &[Rotation], handling: impl Fn(&mut Rng) -> Handling) {
    let mut random = Rng::with_seed(7);
    for hertz in RATES.into_iter().cycle().take(150) {
        let handling = handling(&mut random);
        let decided = rotations(&handling.trace(hertz, &mut random), 1.0);
        assert_eq!(decided, expected, "at {hertz} Hz: {handling:?}");
    }
}

fn leaning(random: &mut Rng, range: Range<f64>) -> Handling {
    let lean = between(random, range);
    Handling { lean: lean..lean, ..HELD }
}

#[test]
fn a_quarter_turn_is_decided_once_even_on_a_walk() {
    for (expected, degrees) in [(R90, 90.0), (R270, -90.0)] {
        always(&[expected], |random| Handling {
            seconds: between(random, 0.3..1.2),
            turn: 0.0..degrees + between(random, -10.0..10.0),
            shake: between(random, 0.0..1.6),
            ..leaning(random, 0.0..55.0)
        });
    }
}

#[test]
fn a_turn_is_decided_by_the_time_the_hand_stops() {
    let mut random = Rng::with_seed(1);
    for hertz in RATES {
        let trace = Handling { turn: 0.0..90.0, seconds: 0.8, ..HELD }.trace(hertz, &mut random);
        let (at, decision) = judge(&trace, 1.0)[0];
        let since_halfway = at - (START + 0.4);
        assert!((0.0..0.4).contains(&since_halfway), "{since_halfway} s at {hertz} Hz");
        assert!((decision.detection.as_secs_f64() - since_halfway).abs() < 0.03 + 1.0 / hertz);
    }
}

#[test]
fn a_brisk_half_turn_is_one_decision_with_its_direction() {
    for (degrees, spin) in [(180.0, Spin::Clockwise), (-180.0, Spin::Anticlockwise)] {
        let trace = Handling { turn: 0.0..degrees, ..HELD }.trace(100.0, &mut Rng::with_seed(1));
        let decided: Vec<_> =
            judge(&trace, 1.0).iter().map(|(_, d)| (d.rotation, d.spin)).collect();
        assert_eq!(decided, [(R180, Some(spin))]);
    }
}

#[test]
fn jolts_on_a_train_change_nothing() {
    always(&[], |random| Handling {
        seconds: between(random, 0.2..0.9),
        push: between(random, -1.0..1.0),
        shake: 0.8,
        ..leaning(random, 0.0..60.0)
    });
}

#[test]
fn a_shove_while_nearly_flat_changes_nothing() {
    always(&[], |random| Handling {
        seconds: between(random, 0.2..0.7),
        push: between(random, 0.4..1.2),
        ..leaning(random, 62.0..90.0)
    });
}

#[test]
fn a_spin_on_a_sloping_desk_changes_nothing() {
    always(&[], |random| Handling {
        turn: 0.0..360.0,
        seconds: 2.0,
        ..leaning(random, 75.0..89.0)
    });
}

#[test]
fn holding_it_askew_or_overhead_changes_nothing() {
    always(&[], |random| Handling { turn: 0.0..between(random, -54.0..54.0), ..HELD });
    always(&[], |random| Handling { turn: 0.0..90.0, ..leaning(random, -85.0..-42.0) });
}

#[test]
fn a_wrong_scale_or_a_biased_chip_still_turns() {
    for scale in [0.1, 0.5, 0.8, 1.3, 2.0, 10.0, 1000.0] {
        always(&[R90], |_| Handling { turn: 0.0..90.0, scale, ..HELD });
        always(&[], |_| Handling { push: 0.8, lean: 75.0..75.0, scale, ..HELD });
    }
    always(&[R90], |random| Handling {
        turn: 0.0..90.0,
        bias: [(); 3].map(|()| between(random, -1.8..1.8)),
        ..HELD
    });
}

#[test]
fn a_calm_judge_ignores_a_brief_tilt_and_follows_a_long_one() {
    let tilt = |seconds| {
        [(0.0, Normal), (1.0, R90), (1.0 + seconds, Normal)].map(|(t, r)| (t, Reading::of(r)))
    };
    assert_eq!(rotations(&tilt(1.0), 1.0), [R90, Normal]);
    assert_eq!(rotations(&tilt(1.0), 0.1), []);
    assert_eq!(rotations(&tilt(2.0), 0.1), [R90, Normal]);
}

#[test]
fn one_stray_sample_of_a_slow_sensor_changes_nothing() {
    for start in (100..120).map(|hundredths| f64::from(hundredths) / 100.0) {
        let stray = [(0.0, Normal), (start, R90), (start + 0.1, Normal)];
        assert_eq!(rotations(&stray.map(|(t, pose)| (t, Reading::of(pose))), 1.0), []);
    }
}

#[test]
fn garbage_holds_the_pose_and_does_not_poison_the_judge() {
    for x in [0.0, 0.3, 25.0, 320.0, f64::MAX, f64::NAN] {
        let garbage = Reading { x, y: 0.0, z: 0.0 };
        let trace = [(0.0, Reading::of(Normal)), (1.0, garbage), (9.0, Reading::of(R270))];
        assert_eq!(rotations(&trace, 1.0), [R270], "{x}");
    }
}

#[test]
fn a_noisy_sensor_lying_still_is_polled_ten_times_a_second() {
    let (mut random, mut judge) = (Rng::with_seed(1), Judge::new(None, 1.0));
    let (mut now, mut polls) = (Duration::ZERO, 0);
    while now < Duration::from_secs(60) {
        let reading = [0.0, 0.0, -G].map(|axis| axis + between(&mut random, -0.3..0.3));
        assert_eq!(judge.sample(Reading::from(reading).into(), now), None);
        now = now + judge.period(now);
        polls += 1;
    }
    assert_eq!(polls, 600);
}
