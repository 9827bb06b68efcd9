//! iio-sensor-proxy: the real daemon, and a mock for what that will not do on request.

use super::rig::*;
use std::io::Write;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;
use upright::harness::{Rotation, Sensor, SensorConfig, SourceKind};

pub fn real_proxy(bed: &Testbed) -> Process {
    let places = ["/usr/libexec", "/usr/lib", "/usr/sbin"].map(|p| format!("{p}/iio-sensor-proxy"));
    let program = places.iter().find(|path| Path::new(path).exists());
    let program = program.expect("the tests need iio-sensor-proxy");
    Process::spawn(bed.command(program).stdout(Stdio::null()).stderr(Stdio::null()))
}

#[test]
fn the_real_proxy_agrees_with_us_and_may_start_late_and_restart() {
    let (ours, theirs) = (Testbed::new(), Testbed::new());
    let chips = [ours.chip(0), theirs.chip(0)];
    for chip in &chips {
        chip.property("ACCEL_MOUNT_MATRIX", "0, 1, 0; -1, 0, 0; 0, 0, 1");
        chip.property("IIO_SENSOR_PROXY_TYPE", "iio-poll-accel");
    }
    let bus = Bus::start(&theirs);
    let _polkit = bus.allow_everything();
    let (direct, through) = (Session::start(&ours, "iio"), Session::start(&theirs, "proxy"));
    through.reports("none", "is not running");
    let proxy = real_proxy(&theirs);
    let words = ["left-up", "bottom-up", "right-up", "normal"];
    for (([x, y, z], transform), word) in POSES.into_iter().zip(words) {
        for chip in &chips {
            chip.hold([-y, x, z]);
        }
        direct.turns_to(transform);
        through.turns_to(transform);
        assert_eq!(bus.orientation(), word);
    }
    drop(proxy);
    through.reports("none", "is not running");
    chips[1].hold([0, 1000, 0]);
    let _proxy = real_proxy(&theirs);
    through.turns_to("90");
}

#[test]
fn odd_answers_change_nothing_and_a_replugged_sensor_is_claimed_again() {
    let bed = Testbed::new();
    let bus = Bus::start(&bed);
    let proxy = MockProxy::start(&bus, |proxy| proxy.orientation = "left-up");
    let session = Session::start(&bed, "proxy");
    session.turns_to("90");
    for word in ["undefined", "sideways", ""].repeat(100) {
        proxy.change(|proxy| proxy.orientation = word);
    }
    session.sensor_threads_rest();
    assert_eq!(session.status()["transform"], "90");
    proxy.change(|proxy| (proxy.unplugged, proxy.claimed) = (true, false));
    session.reports("none", "has no accelerometer");
    proxy.change(|proxy| (proxy.unplugged, proxy.orientation) = (false, "right-up"));
    session.turns_to("270");
    drop(bus);
    session.reports("none", "no system bus");
    session.sensor_threads_rest();
}

#[test]
fn a_sensor_that_is_signalled_only_to_claimants_may_come_late_and_be_replugged() {
    let bed = Testbed::new();
    let bus = Bus::start(&bed);
    let proxy = MockProxy::start(&bus, |proxy| {
        proxy.unplugged = true;
        proxy.orientation = "left-up";
    });
    let session = Session::start(&bed, "proxy");
    session.reports("none", "has no accelerometer");
    eventually(|| proxy.is_claimed(), |is| *is);
    proxy.plug(true);
    session.turns_to("90");
    proxy.plug(false);
    proxy.plug(true);
    eventually(|| proxy.is_claimed(), |is| *is);
}

#[test]
fn a_sensor_with_only_a_buffer_is_read_through_a_running_proxy() {
    let Some(bed) = Testbed::enter() else { return };
    let (bus, chip) = (Bus::start(&bed), bed.chip(0));
    let _node = chip.unset("in_accel_x_raw").buffer("le:s16/16>>0");
    chip.property("IIO_SENSOR_PROXY_TYPE", "iio-buffer-accel");
    let proxy = MockProxy::start(&bus, |proxy| proxy.orientation = "left-up");
    let (wake, _) = calloop::ping::make_ping().unwrap();
    let config = SensorConfig::default();
    let mut sensor = Sensor::start(SourceKind::Auto, &config, Rotation::Normal, wake);
    sensor.set_wanted(true, Duration::ZERO);
    let decision = || sensor.poll(Duration::ZERO).map(|it| it.rotation);
    eventually(decision, |it| *it == Some(Rotation::R90));
    assert_eq!(chip.get("buffer/enable"), "0");
    drop(proxy);
    eventually(|| chip.get("buffer/enable"), |on| on == "1");
}

#[test]
fn a_claim_that_is_never_answered_holds_nothing_up() {
    let bed = Testbed::new();
    let bus = Bus::start(&bed);
    let _proxy = MockProxy::start(&bus, |proxy| proxy.never_answers = true);
    let session = Session::start(&bed, "proxy");
    session.reports("proxy", "not claimed");
    session.sensor_threads_rest();
    session.process.terminate();
}

/// A headless compositor has no `auto` for real hardware and no session to resume, so this test
/// drives a `Sensor` itself, in a copy of the test binary that runs on the testbed.
#[test]
fn auto_falls_back_to_the_proxy_and_retries_a_refused_claim() {
    let Some(bed) = Testbed::enter() else { return };
    let bus = Bus::start(&bed);
    let proxy = MockProxy::start(&bus, |p| (p.refuses, p.orientation) = (true, "left-up"));
    let (wake, _) = calloop::ping::make_ping().unwrap();
    let mut config = SensorConfig::default();
    let mut sensor = Sensor::start(SourceKind::Auto, &config, Rotation::Normal, wake);
    let decides = |sensor: &mut Sensor, rotation| {
        eventually(|| sensor.poll(Duration::ZERO).map(|d| d.rotation), |r| *r == Some(rotation));
    };
    let claim_is = |claimed| eventually(|| proxy.is_claimed(), |is| *is == claimed);

    sensor.set_wanted(true, Duration::ZERO);
    eventually(|| sensor.describe(), |detail| detail.contains("refused the claim"));
    assert_eq!(sensor.kind(), SourceKind::None);
    proxy.change(|proxy| proxy.refuses = false);
    sensor.resumed();
    decides(&mut sensor, Rotation::R90);
    sensor.set_wanted(false, Duration::ZERO);
    claim_is(false);
    sensor.set_wanted(true, Duration::ZERO);
    decides(&mut sensor, Rotation::R90);

    let chip = bed.chip(0);
    chip.hold(RIGHT_UP).announce("add");
    decides(&mut sensor, Rotation::R270);
    claim_is(false);
    chip.set("in_accel_x_raw.busy", "");
    decides(&mut sensor, Rotation::R90);
    assert!(sensor.kind() == SourceKind::Proxy && sensor.describe().contains("is busy"));
    config.offset = Rotation::R90;
    sensor.reconfigure(&config);
    decides(&mut sensor, Rotation::R180);
    chip.unset("in_accel_x_raw.busy");
    decides(&mut sensor, Rotation::Normal);
    assert_eq!(sensor.kind(), SourceKind::Iio);
}

#[test]
fn a_slow_sensor_is_reported_and_used_unless_the_proxy_can_stand_in() {
    let Some(bed) = Testbed::enter() else { return };
    let (bus, chip) = (Bus::start(&bed), bed.chip(0));
    chip.hold(LEFT_UP);
    let mut pending = chip.block();
    let mut answer_late = |[x, ..]: [i32; 3]| {
        std::thread::sleep(Duration::from_millis(900));
        writeln!(std::mem::replace(&mut pending, chip.block()), "{x}").unwrap();
    };
    let (wake, _) = calloop::ping::make_ping().unwrap();
    let config = SensorConfig::default();
    let mut sensor = Sensor::start(SourceKind::Auto, &config, Rotation::Normal, wake);
    let decision = |sensor: &mut Sensor| sensor.poll(Duration::ZERO).map(|it| it.rotation);

    sensor.set_wanted(true, Duration::ZERO);
    eventually(|| (answer_late(LEFT_UP), sensor.describe()), |(_, it)| it.contains("udev rule"));
    assert_eq!(sensor.kind(), SourceKind::Iio);
    eventually(
        || {
            answer_late(LEFT_UP);
            decision(&mut sensor)
        },
        |it| *it == Some(Rotation::R90),
    );

    let proxy = MockProxy::start(&bus, |proxy| proxy.orientation = "bottom-up");
    eventually(|| decision(&mut sensor), |it| *it == Some(Rotation::R180));
    assert!(sensor.kind() == SourceKind::Proxy && sensor.describe().contains("udev rule"));
    for _ in 0..5 {
        answer_late(RIGHT_UP);
        assert_eq!(decision(&mut sensor), None);
    }

    chip.hold(LEFT_UP);
    drop(pending);
    eventually(|| sensor.describe(), |detail| detail.ends_with(", polled"));
    eventually(|| proxy.is_claimed(), |is| !is);
}
