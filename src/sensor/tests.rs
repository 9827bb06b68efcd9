//! The fake source and the config table, as the event loop sees them.

use super::*;

fn millis(count: u64) -> Duration {
    Duration::from_millis(count)
}

fn start(kind: SourceKind, pose: Rotation) -> Sensor {
    let (wake, _) = calloop::ping::make_ping().unwrap();
    let mut sensor = Sensor::start(kind, &SensorConfig::default(), pose, wake);
    sensor.set_wanted(true, Duration::ZERO);
    sensor
}

/// Polls at each deadline until there is none.
fn run_out(sensor: &mut Sensor) -> Vec<(Duration, Rotation)> {
    let polls = std::iter::from_fn(|| sensor.next_deadline().map(|at| (at, sensor.poll(at))));
    polls.filter_map(|(at, decision)| Some((at, decision?.rotation))).collect()
}

#[test]
fn the_fake_sensor_starts_decided_and_idle() {
    let mut sensor = start(SourceKind::Fake, Rotation::R270);
    assert_eq!((sensor.next_deadline(), sensor.poll(millis(5000))), (None, None));
}

#[test]
fn each_change_of_pose_is_one_prompt_decision() {
    let mut now = millis(0);
    for from in Rotation::ALL {
        let mut sensor = start(SourceKind::Fake, from);
        for to in [1, 0, 2, 0, 3, 0].map(|quarters| from.plus(quarters)) {
            now += millis(10_033);
            sensor.set_fake(Reading::of(to), now).unwrap();
            let [(at, decided)] = run_out(&mut sensor)[..] else { panic!("{from} to {to}") };
            assert_eq!(decided, to);
            assert!(at - now <= millis(160), "{:?}", at - now);
        }
    }
}

#[test]
fn a_jump_of_the_clock_catches_up() {
    let mut sensor = start(SourceKind::Fake, Rotation::Normal);
    sensor.set_fake(Reading::of(Rotation::R90), millis(0)).unwrap();
    sensor.set_fake(Pose::Flat.reading(), millis(1000)).unwrap();
    let decision = sensor.poll(Duration::from_secs(1_000_000_000));
    assert_eq!((decision.map(|d| d.rotation), sensor.next_deadline()), (Some(Rotation::R90), None));
}

#[test]
fn it_is_silent_asleep_and_reports_afresh_on_waking() {
    let mut sensor = start(SourceKind::Fake, Rotation::Normal);
    for (now, pose) in [(1000, Rotation::Normal), (9000, Rotation::R180)] {
        sensor.set_wanted(false, millis(now));
        sensor.set_fake(Reading::of(pose), millis(now)).unwrap();
        assert_eq!((sensor.next_deadline(), sensor.poll(millis(now + 900))), (None, None));
        sensor.set_wanted(true, millis(now + 1000));
        assert!(matches!(run_out(&mut sensor)[..], [(_, decided)] if decided == pose));
    }
}

#[test]
fn only_the_fake_sensor_takes_readings_and_only_finite_ones() {
    let refusal = |kind, x| {
        start(kind, Rotation::Normal).set_fake(Reading::from([x, 0.0, 0.0]), millis(0)).unwrap_err()
    };
    assert!(refusal(SourceKind::None, G).contains("--sensor fake"));
    assert!(refusal(SourceKind::Fake, f64::NAN).contains("finite"));
}

#[test]
fn the_config_table_is_checked_when_parsed() {
    let parse = |text| toml::from_str::<SensorConfig>(text).map_err(|e| e.message().to_owned());
    assert_eq!(parse("mount-matrix = ''\nsensitivity = 1"), Ok(SensorConfig::default()));
    assert_eq!(parse("offset = 90").unwrap().offset, Rotation::R90);
    assert!(parse("sensitivity = 0").unwrap_err().contains("from 0.1 to 1"));
    assert!(parse("mount-matrix = '1, 0, 0'").unwrap_err().contains("three rows"));
}
