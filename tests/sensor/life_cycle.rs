//! A polled sensor that comes, goes, changes and fails under a running compositor.

use super::rig::*;

#[test]
fn it_follows_four_poses_and_a_return_under_another_number() {
    let bed = Testbed::new();
    bed.chip(0).set("label", "accel-base").hold(BOTTOM_UP);
    let chip = bed.chip(1);
    let session = Session::start(&bed, "iio");
    session.reports("iio", "chip (iio:device1), polled");
    session.stays_at("normal");
    for (raw, transform) in POSES {
        chip.hold(raw);
        session.turns_to(transform);
    }
    chip.announce("remove");
    session.reports("none", "no accelerometer is in the display");
    bed.chip(7).hold(RIGHT_UP).announce("add");
    session.turns_to("270");
}

#[test]
fn a_tablet_leaning_back_turns_whatever_its_sign_of_z() {
    let bed = Testbed::new();
    let chip = bed.chip(0);
    let session = Session::start(&bed, "iio");
    for (raw, transform) in [([700, 0, -700], "90"), ([-700, 0, 700], "270")] {
        chip.hold(raw);
        session.turns_to(transform);
    }
}

#[test]
fn a_change_event_brings_a_new_matrix_and_the_config_adds_an_offset() {
    let bed = Testbed::new();
    bed.configure("[sensor]\noffset = 90");
    let chip = bed.chip(0);
    chip.hold(LEFT_UP);
    let session = Session::start(&bed, "iio");
    session.turns_to("180");
    chip.property("ACCEL_MOUNT_MATRIX", "0, -1, 0; 1, 0, 0; 0, 0, 1").announce("change");
    session.turns_to("270");
}

#[test]
fn faults_hold_the_transform_until_the_sensor_recovers() {
    let bed = Testbed::new();
    let chip = bed.chip(0);
    chip.hold(NORMAL).set("scale", "1").set("mount_matrix", "0, 1, 0; 1, 0, 0; 0, 0, 1");
    let session = Session::start(&bed, "iio");
    session.turns_to("270");
    for garbage in [["0", "0", "0"], ["32767", "0", "0"], ["much", "nan", ""]] {
        chip.set("in_accel_x_raw.busy", "").hold(garbage);
        session.reports("none", "is busy");
        chip.unset("in_accel_x_raw.busy");
        session.reports("none", "gives invalid samples");
        assert_eq!(session.status()["transform"], "270");
        chip.hold(NORMAL);
        session.reports("iio", "polled");
    }
    chip.hold(LEFT_UP);
    session.turns_to("180");
}

#[test]
fn a_blocked_read_holds_up_neither_the_session_nor_its_end() {
    let bed = Testbed::new();
    let chip = bed.chip(0);
    chip.hold(LEFT_UP);
    let session = Session::start(&bed, "iio");
    session.turns_to("90");
    let blocked = chip.block();
    session.sensor_threads_rest();
    eventually(|| session.status(), |status| status["phase"] == "idle");
    chip.hold(RIGHT_UP);
    drop(blocked);
    session.turns_to("270");
    let _blocked = chip.block();
    session.sensor_threads_rest();
    session.process.terminate();
}

#[test]
fn a_game_controller_is_ignored_and_nothing_wakes_without_a_sensor() {
    let bed = Testbed::new();
    let session = Session::start(&bed, "iio");
    session.reports("none", "no IIO accelerometer");
    let properties = "SUBSYSTEM=input\nID_INPUT_ACCELEROMETER=1";
    bed.write("sys/devices/pad/input9/uevent", properties);
    bed.uevent("add", "/devices/pad/input9", properties);
    session.sensor_threads_rest();
    session.reports("none", "no IIO accelerometer");
}

#[test]
fn real_sampling_stops_while_nothing_could_use_it() {
    let bed = Testbed::new();
    bed.configure("[rotation]\nsuggestions = false");
    let chip = bed.chip(0);
    let session = Session::start(&bed, "iio");
    bed.run(&["msg", "lock"]);
    session.reports("iio", "asleep");
    chip.hold(LEFT_UP);
    session.sensor_threads_rest();
    bed.run(&["msg", "unlock"]);
    session.turns_to("90");
    assert!(bed.refusal(&["sensor", "pose", "flat"]).contains("--sensor fake"));
}
