//! `upright doctor` on mock hardware.

use crate::sensor::rig::{Bus, LEFT_UP, MockProxy, Session, Testbed};
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::symlink;
use std::os::unix::net::UnixListener;
use zbus::zvariant::OwnedObjectPath;

struct Report(String);

impl Report {
    fn of(bed: &Testbed) -> Self {
        let mut command = bed.upright(&["doctor"]);
        command.env("SEATD_SOCK", bed.path("seatd.sock")).env_remove("LIBSEAT_BACKEND");
        let output = command.env("HOME", bed.path("")).env("USER", "alice").output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(text.contains("PROBLEM").into()), "{text}");
        Self(text.replace(&format!("\n{:21}", ""), " "))
    }

    fn findings(&self, level: &str, topic: &str) -> impl Iterator<Item = &str> {
        let start = format!("{level:8} {topic} ");
        self.0.lines().filter(move |line| line.starts_with(&start))
    }

    #[track_caller]
    fn says(&self, level: &str, topic: &str, words: &str) -> &Self {
        assert!(self.findings(level, topic).any(|line| line.contains(words)), "{}", self.0);
        self
    }

    #[track_caller]
    fn clears(&self, topic: &str) -> &Self {
        assert_eq!(self.findings("PROBLEM", topic).count(), 0, "{}", self.0);
        self.says("ok", topic, "")
    }
}

fn add_device(bed: &Testbed, class: &str, path: &str, uevent: &str) {
    let name = path.rsplit('/').next().unwrap();
    bed.write(&format!("sys/devices/{path}/uevent"), uevent);
    fs::create_dir_all(bed.path(&format!("sys/class/{class}"))).unwrap();
    let link = |to: String, from: String| symlink(to, bed.path(&from)).unwrap();
    link(format!("../../class/{class}"), format!("sys/devices/{path}/subsystem"));
    link(format!("../../devices/{path}"), format!("sys/class/{class}/{name}"));
}

fn add_input(bed: &Testbed, number: u32, attributes: &[(&str, &str)], properties: &str) {
    let parent = format!("input{number}");
    add_device(bed, "input", &parent, "");
    for (name, value) in attributes {
        bed.write(&format!("sys/devices/{parent}/{name}"), value);
    }
    let uevent = format!("DEVNAME=/dev/input/event{number}\n{properties}\n");
    add_device(bed, "input", &format!("{parent}/event{number}"), &uevent);
}

#[test]
fn with_no_hardware_it_says_what_is_missing() {
    let report = Report::of(&Testbed::new());
    assert!(report.0.starts_with(concat!("upright ", env!("CARGO_PKG_VERSION"), "\nsystem: ")));
    report
        .says("PROBLEM", "seat", "run seatd")
        .says("PROBLEM", "display", "nomodeset")
        .says("PROBLEM", "sensor", "no IIO accelerometer")
        .says("note", "touch", "no touchscreen")
        .says("note", "compositor", "none is running");
    assert!(report.0.ends_with("3 problems would keep the screen from turning\n"), "{}", report.0);
}

#[test]
fn a_tablet_is_described_without_its_owner() {
    let bed = Testbed::new();
    bed.chip(0).hold(LEFT_UP).set("serialnumber", "SN4711");
    let _seatd = UnixListener::bind(bed.path("seatd.sock")).unwrap();
    add_device(&bed, "drm", "card47", "DEVNAME=/dev/dri/card47\n");
    // umockdev shows the real folder where the testbed has none.
    fs::create_dir(bed.path("dev/input")).unwrap();
    for (name, value) in
        [("sys_vendor", "Acme"), ("product_name", "Slate"), ("product_serial", "SN4711")]
    {
        bed.write(&format!("sys/class/dmi/id/{name}"), value);
    }
    let turned = "ID_INPUT_TOUCHSCREEN=1\nLIBINPUT_CALIBRATION_MATRIX=0 1 0 -1 0 1";
    add_input(&bed, 0, &[("name", "Goodix"), ("uniq", "SN4711")], turned);
    add_input(&bed, 1, &[("name", "alice's pen"), ("id/bustype", "0005")], "ID_INPUT_TABLET=1");
    add_input(&bed, 2, &[("name", "Intel HID"), ("capabilities/sw", "2")], "");

    let report = Report::of(&bed);
    report
        .says("ok", "config", "~/config/compositor.toml is valid")
        .says("ok", "seat", "seatd")
        .says("note", "display", "/dev/dri/card47 (no driver) cannot be examined")
        .says("ok", "sensor", "reading: 9.81, 0.00, 0.00")
        .says("note", "touch", "Goodix, with LIBINPUT_CALIBRATION_MATRIX 0 1 0 -1 0 1")
        .says("ok", "touch", "pen: an external one")
        .says("ok", "switches", "tablet-mode: Intel HID")
        .says("note", "switches", "cannot read the tablet-mode switch");
    assert!(
        report.0.contains("model: Acme Slate") && !report.0.contains("PROBLEM"),
        "{}",
        report.0
    );
    for secret in ["alice", "SN4711", bed.path("").to_str().unwrap()] {
        assert!(!report.0.contains(secret), "{}", report.0);
    }
}

#[test]
fn a_sensor_that_cannot_serve_gets_its_own_advice() {
    let bed = Testbed::new();
    let chip = bed.chip(0);
    chip.property("ACCEL_LOCATION", "base");
    Report::of(&bed).says("PROBLEM", "sensor", "Set `device` in [sensor]");
    bed.configure("sensor.device = 'chip'");
    Report::of(&bed).clears("sensor");

    chip.set("in_accel_x_raw", "garbage");
    Report::of(&bed).says("PROBLEM", "sensor", "Install iio-sensor-proxy");
    let bus = Bus::start(&bed);
    let _proxy = MockProxy::start(&bus, |_| ());
    Report::of(&bed).clears("sensor").says("ok", "sensor", "uses iio-sensor-proxy");
}

#[test]
fn a_config_that_stops_turns_is_named() {
    let bed = Testbed::new();
    for (config, level, words) in [
        ("rotation.auto = 'never'", "PROBLEM", "`auto` in [rotation]"),
        ("rotation.allowed = ['normal']", "PROBLEM", "may not choose 90, 180, 270"),
        ("rotation.allowed = ['normal', '90', '270']", "note", "may not choose 180"),
        ("session.autostrat = ['login hunter2']", "PROBLEM", "compositor.toml:1:9: unknown key"),
    ] {
        bed.configure(config);
        assert!(!Report::of(&bed).says(level, "config", words).0.contains("hunter2"));
    }
}

#[test]
fn a_lock_is_found_in_a_session_and_after_it() {
    let bed = Testbed::new();
    bed.chip(0).hold(LEFT_UP);
    let session = Session::start(&bed, "iio");
    session.turns_to("90");
    Report::of(&bed).clears("lock").clears("compositor").says("ok", "compositor", "it shows 90");
    bed.run(&["msg", "lock", "270"]);
    Report::of(&bed).says("PROBLEM", "lock", "is locked at 270");
    session.process.terminate();
    Report::of(&bed).says("PROBLEM", "lock", "was left locked at 270");
}

#[test]
fn laptop_mode_is_a_problem_unless_the_config_disregards_it() {
    let bed = Testbed::new();
    let session = Session::start(&bed, "none");
    Report::of(&bed).says("PROBLEM", "compositor", "`--sensor none`").clears("switches");
    // Headless has no switches, so its status is given again with one.
    let mut status = session.status();
    status["tablet_mode"] = false.into();
    session.process.terminate();
    let socket = UnixListener::bind(bed.path("runtime/upright.sensor-test.sock")).unwrap();
    std::thread::spawn(move || {
        for mut stream in socket.incoming().take(2).flatten() {
            BufReader::new(&stream).read_line(&mut String::new()).unwrap();
            writeln!(stream, "{}", serde_json::json!({ "ok": status })).unwrap();
        }
    });
    Report::of(&bed).says("PROBLEM", "switches", "laptop mode");
    bed.configure("rotation.auto = 'always'");
    Report::of(&bed).clears("switches").says("ok", "switches", "laptop mode");
}

struct Login(&'static str, bool);

#[zbus::interface(name = "org.freedesktop.login1.Session")]
impl Login {
    #[zbus(property)]
    fn seat(&self) -> (String, OwnedObjectPath) {
        (self.0.into(), OwnedObjectPath::default())
    }

    #[zbus(property)]
    fn active(&self) -> bool {
        self.1
    }
}

#[test]
fn logind_is_asked_about_the_seat() {
    const POLKIT: &str = "org.freedesktop.PolicyKit1";
    for (login, neighbour, level, words) in [
        (Login("seat0", true), POLKIT, "ok", "active on seat0"),
        (Login("seat0", true), "org.example.Other", "PROBLEM", "Install polkit"),
        (Login("seat0", false), POLKIT, "note", "another is in front"),
        (Login("", true), POLKIT, "PROBLEM", "as over SSH"),
    ] {
        let bed = Testbed::new();
        let _bus = Bus::start(&bed);
        let _logind = zbus::blocking::connection::Builder::address(&*bed.bus_address())
            .and_then(|it| it.serve_at("/org/freedesktop/login1/session/auto", login))
            .and_then(|it| it.name("org.freedesktop.login1")?.name(neighbour)?.build())
            .unwrap();
        Report::of(&bed).says(level, "seat", words);
    }
}
