//! Convertibles with no switch: from their sensors to `tablet_mode` in the status.

use super::rig::*;
use serde_json::{Value, json};
use std::io::Write;

const IDENTITY: &str = "1, 0, 0; 0, 1, 0; 0, 0, 1";
/// What the base reads on a table, by hwdb's convention: as the panel does with the lid shut.
const ON_TABLE: [i32; 3] = [0, 0, 1000];

/// What the display reads with the base on a table.
fn open_by(degrees: f64) -> [i32; 3] {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    [0, (-1000.0 * sine) as i32, (1000.0 * cosine) as i32]
}

fn convertible(bed: &Testbed) -> (Chip<'_>, Chip<'_>) {
    let (display, base) = (bed.chip(1), bed.chip(0));
    base.set("label", "accel-base").property("ACCEL_MOUNT_MATRIX", IDENTITY).hold(ON_TABLE);
    display.hold(open_by(110.0));
    (display, base)
}

#[track_caller]
fn becomes(session: &Session, tablet_mode: impl Into<Value>) {
    let expected = tablet_mode.into();
    eventually(|| session.status(), |status| status["tablet_mode"] == expected);
}

#[track_caller]
fn remains(session: &Session, tablet_mode: impl Into<Value>) {
    // A poll and the wait for a new answer.
    std::thread::sleep(std::time::Duration::from_millis(1200));
    assert_eq!(session.status()["tablet_mode"], tablet_mode.into());
}

#[test]
fn folding_it_back_makes_it_a_tablet_and_wakes_the_rotation() {
    let bed = Testbed::new();
    let (display, base) = convertible(&bed);
    assert_eq!(bed.list()["hinge"]["degrees"], 110.0);
    let session = Session::start(&bed, "iio");
    becomes(&session, false);
    session.reports("iio", "asleep");
    // A tent.
    display.hold([0, 866, -500]);
    base.hold([0, 866, 500]);
    becomes(&session, true);
    session.turns_to("180");
    // The hinge is all but vertical, and what is left of gravity says 90°.
    display.hold([980, -200, 0]);
    base.hold([980, 0, 200]);
    session.turns_to("90");
    remains(&session, true);
    display.hold(open_by(100.0));
    base.hold(ON_TABLE);
    becomes(&session, false);
    base.announce("remove");
    becomes(&session, Value::Null);
}

#[test]
fn a_panel_that_is_mounted_sideways_has_the_hinge_at_another_edge() {
    let bed = Testbed::new();
    bed.configure("[[output]]\nname = 'HEADLESS-1'\ntransform = '270'");
    let (display, base) = convertible(&bed);
    display.hold(RIGHT_UP);
    let session = Session::start(&bed, "iio");
    becomes(&session, false);
    base.hold([0, 0, -1000]);
    becomes(&session, true);
}

#[test]
fn a_buffer_that_blocks_polling_does_not_blind_the_hinge() {
    let bed = Testbed::new();
    let (display, base) = convertible(&bed);
    let mut node = display.buffer("le:s32/32>>0");
    display.set("in_accel_x_raw.busy", "");
    base.hold([0, 0, -1000]);
    let session = Session::start(&bed, "iio");
    let stream = || {
        node.write_all(&NORMAL.map(i32::to_le_bytes).concat()).unwrap();
        session.status()
    };
    eventually(stream, |status| status["tablet_mode"] == true);
}

#[test]
fn a_sensor_that_fails_for_long_takes_the_answer_with_it() {
    let bed = Testbed::new();
    let (display, base) = convertible(&bed);
    display.hold(open_by(300.0));
    let session = Session::start(&bed, "iio");
    becomes(&session, true);
    base.hold([0; 3]);
    becomes(&session, Value::Null);
}

#[test]
fn the_kernels_hinge_sensors_come_before_the_accelerometers() {
    let intel = ("hinge", "in_angl0_raw", Some("0.017453293"));
    for (name, raw, scale) in [intel, ("cros-ec-lid-angle", "in_angl_raw", None)] {
        let bed = Testbed::new();
        let _laptop = convertible(&bed);
        let hinge = bed.chip(2);
        hinge.without_accelerometer(name).set(raw, "360");
        if let Some(scale) = scale {
            hinge.set("in_angl_scale", scale);
        }
        assert_eq!(bed.list()["hinge"]["degrees"], 360.0);
        let session = Session::start(&bed, "iio");
        becomes(&session, true);
        hinge.set(raw, "0");
        becomes(&session, false);
        if scale.is_none() {
            hinge.set(raw, "500");
            remains(&session, false);
        }
    }
}

#[test]
fn a_base_of_unknown_mounting_is_trusted_once_it_is_calibrated() {
    let bed = Testbed::new();
    let (display, base) = (bed.chip(0), bed.chip(1));
    bed.configure("[sensor]\nbase-device = 'i2c#2'");
    base.set("in_mount_matrix", IDENTITY);
    let hold = |(of_display, [x, y, z]): &([i32; 3], [i32; 3])| {
        display.hold(*of_display);
        base.hold([*y, *x, -z]);
    };
    hold(&(NORMAL, ON_TABLE));
    let session = Session::start(&bed, "iio");
    remains(&session, Value::Null);
    let doctor = bed.upright(&["doctor"]).output().unwrap().stdout;
    let doctor = String::from_utf8(doctor).unwrap();
    assert!(doctor.contains("the hinge's angle is not used"), "{doctor}");

    let poses = [(NORMAL, ON_TABLE), (LEFT_UP, LEFT_UP), ([0, 0, -1000], NORMAL)];
    assert!(!bed.calibrate(&poses, hold).unwrap().contains("ACCEL_LOCATION"));
    assert!(bed.list()["hinge"]["problem"].to_string().contains("sensor calibrate"));
    hold(&poses[0]);
    session.turns_to("normal");
    let with_a_slip = [&poses[..], &poses[2..], &poses[..]].concat();
    let entries = bed.calibrate(&with_a_slip, hold).unwrap();
    assert!(entries.ends_with("=0, 1, 0; 1, 0, 0; 0, 0, -1\n ACCEL_LOCATION=base\n"), "{entries}");
    becomes(&session, false);
    hold(&(NORMAL, [0, 0, -1000]));
    becomes(&session, true);
    bed.run(&["sensor", "calibrate", "--reset"]);
    becomes(&session, Value::Null);
}

#[test]
fn a_calibration_of_version_1_opens_whole_and_keeps_its_other_entries() {
    let bed = Testbed::new();
    let file = "state/upright/calibration.toml";
    bed.write(file, include_str!("calibration-1.toml"));
    let (chip, other) = (bed.chip(0), bed.chip(1));
    other.set("name", "kxcjk1013").set("label", "accel-display");
    other.set("../modalias", "acpi:KIOX010A:KIOX010A:");
    let matrices = || [0, 1].map(|index| bed.list()["devices"][index]["mount_matrix"].clone());
    let [negated, turned] =
        [json!("-1, 0, 0; 0, -1, 0; 0, 0, -1"), json!("0, 1, 0; -1, 0, 0; 0, 0, 1")];
    assert_eq!(matrices(), [negated.clone(), turned]);
    bed.configure("[sensor]\ndevice = 'chip'");
    bed.calibrate(&[NORMAL, LEFT_UP, [0, 0, -1000]], |pose| {
        chip.hold(*pose);
    });
    assert_eq!(matrices(), [negated, json!(IDENTITY)]);
    assert!(std::fs::read_to_string(bed.path(file)).unwrap().starts_with("version = 1\n"));
}

#[test]
fn the_hinge_rests_in_the_dark_and_its_answer_holds() {
    let bed = Testbed::new();
    let (display, _base) = convertible(&bed);
    let session = Session::start(&bed, "iio");
    becomes(&session, false);
    bed.run(&["msg", "power", "off"]);
    session.sensor_threads_rest();
    display.hold(open_by(300.0));
    remains(&session, false);
    bed.run(&["msg", "power", "on"]);
    becomes(&session, true);
}
