//! The gyroscope: which is taken, how it is mounted, and when it runs.

use super::rig::*;
use serde_json::json;

fn rates(bed: &Testbed) -> [f64; 3] {
    let gyroscope = &bed.list()["gyroscope"];
    ["x", "y", "z"].map(|axis| gyroscope["reading"][axis].as_f64().unwrap())
}

#[test]
fn the_one_that_moves_with_the_accelerometer_is_taken() {
    let bed = Testbed::new();
    let display = bed.chip(0);
    bed.chip(1).spin([1000, 0, 0]).set("name", "other-imu");
    bed.chip(2).spin([2000, 0, 0]).without_accelerometer("keyboard").set("label", "accel-base");
    assert_eq!(bed.list()["gyroscope"], json!(null));
    bed.chip(3).spin([3000, 0, 0]).without_accelerometer("gyro_3d");
    assert_eq!(rates(&bed), [3.0, 0.0, 0.0]);
    assert!(bed.run(&["sensor", "list"]).contains("gyro_3d (iio:device3): the gyroscope"));
    display.spin([0, 0, 0]);
    assert_eq!(rates(&bed), [0.0; 3]);
}

#[test]
fn it_has_its_own_matrix_and_follows_a_correction_of_the_accelerometers() {
    let bed = Testbed::new();
    let chip = bed.chip(0);
    chip.spin([1000, 2000, 4000]).set("in_anglvel_mount_matrix", "0, 1, 0; -1, 0, 0; 0, 0, 1");
    chip.set("in_accel_mount_matrix", "-1, 0, 0; 0, -1, 0; 0, 0, 1");
    assert_eq!(rates(&bed), [2.0, -1.0, 4.0]);
    chip.property("ACCEL_MOUNT_MATRIX", "1, 0, 0; 0, 1, 0; 0, 0, 1");
    assert_eq!(rates(&bed), [-2.0, 1.0, 4.0]);
    // Negating an accelerometer that has Android's sign leaves the axes where they were.
    chip.unset("in_anglvel_mount_matrix");
    chip.property("ACCEL_MOUNT_MATRIX", "-1, 0, 0; 0, -1, 0; 0, 0, -1");
    assert_eq!(rates(&bed), [1.0, 2.0, 4.0]);
}

#[test]
fn it_is_recorded_and_the_trace_is_judged_and_replayed() {
    let bed = Testbed::new();
    bed.chip(0).hold(LEFT_UP).spin([10, -20, 30]);
    let record = || bed.record(&[], 10).1;
    let has_rates = |row: &String| row.ends_with(",9.8100,0.0000,0.0000,0.0100,-0.0200,0.0300");
    let rows = eventually(record, |rows| rows.iter().any(has_rates));
    assert_eq!(rows[0], "seconds,x,y,z,gx,gy,gz");
    bed.write("trace.csv", rows.join("\n"));
    let file = bed.path("trace.csv").display().to_string();
    assert!(bed.run(&["sensor", "judge", &file]).ends_with(" 90\n"));
    let session = Session::start(&bed, "fake");
    bed.run(&["sensor", "replay", &file]);
    session.turns_to("90");
}

#[test]
fn it_runs_only_while_the_device_moves() {
    let bed = Testbed::new();
    let (chip, gyroscope) = (bed.chip(0), bed.chip(1));
    gyroscope.spin([0; 3]).without_accelerometer("gyro_3d").set("sampling_frequency", "0");
    chip.hold(LEFT_UP);
    let session = Session::start(&bed, "iio");
    session.turns_to("90");
    session.reports("iio", "with the gyroscope gyro_3d");
    assert_eq!(gyroscope.get("sampling_frequency"), "0");
    chip.hold(RIGHT_UP);
    eventually(|| gyroscope.get("sampling_frequency"), |hertz| hertz == "50");
    eventually(|| gyroscope.get("sampling_frequency"), |hertz| hertz == "0");
}

#[test]
fn one_that_never_answers_holds_up_neither_a_turn_nor_the_end() {
    let bed = Testbed::new();
    let chip = bed.chip(0);
    let _blocked = chip.spin([0; 3]).block_file("in_anglvel_x_raw");
    let session = Session::start(&bed, "iio");
    for (raw, transform) in POSES {
        chip.hold(raw);
        session.turns_to(transform);
    }
    session.process.terminate();
}
