//! The `upright sensor` commands.

use super::rig::*;
use std::io::Write;
use std::process::Stdio;

fn trace(bed: &Testbed, rows: &str) -> String {
    bed.write("trace.csv", rows);
    bed.path("trace.csv").display().to_string()
}

#[test]
fn judge_prints_changes_in_the_traces_own_time() {
    let bed = Testbed::new();
    let file = trace(&bed, "100,0,-9.81,0\n101,9.81,0,0\n102,0,0,-9.81\n90000,0,9.81,0\n");
    let judged = bed.run(&["sensor", "judge", &file]);
    let changes: Vec<_> = judged.lines().map(|line| line.split_once(' ').unwrap()).collect();
    let whole = |seconds: &str| seconds.parse::<f64>().unwrap() as u32;
    let changes: Vec<_> = changes.iter().map(|(seconds, to)| (whole(seconds), *to)).collect();
    assert_eq!(changes, [(101, "90"), (90000, "180")]);
    bed.configure("[sensor]\nsensitivity = 0.1");
    assert_eq!(bed.run(&["sensor", "judge", &file]).lines().count(), 1);
}

#[test]
fn judge_sees_only_the_samples_that_it_would_poll() {
    let bed = Testbed::new();
    // Left-up at every hundredth of a second but the tenths, which a still device is polled at.
    let row = |n| format!("{n}e-2,{}\n", if n % 10 == 0 { "0,-9.81,0" } else { "9.81,0,0" });
    let file = trace(&bed, &(0..=500).map(row).collect::<String>());
    assert_eq!(bed.run(&["sensor", "judge", &file]), "");
}

#[test]
fn androids_sign_is_pointed_out_and_undone_by_a_flag() {
    let bed = Testbed::new();
    let file = trace(&bed, "time,gFx,gFy,gFz\n0,0,0.9,0.4\n1,-0.9,0,0.4\n");
    let judged = |flags: &[&str]| {
        let output = bed.upright(&["sensor", "judge", &file]).args(flags).output().unwrap();
        [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap())
    };
    let [changes, remark] = judged(&[]);
    assert!(changes.ends_with(" 270\n") && remark.contains("--android-sign"), "{changes}{remark}");
    let [changes, remark] = judged(&["--android-sign"]);
    assert!(changes.starts_with("1.") && changes.ends_with(" 90\n") && remark.is_empty());
    trace(&bed, "seconds,x,y,z\n0,0,9.81,0\n");
    assert_eq!(judged(&[])[1], "");
}

#[test]
fn the_fake_sensor_is_driven_by_pose_set_and_replay() {
    let bed = Testbed::new();
    let session = Session::start(&bed, "fake");
    bed.run(&["sensor", "pose", "Left_Up"]);
    session.turns_to("90");
    bed.run(&["sensor", "set", "-9.81", "0", "-1e-3"]);
    session.turns_to("270");
    assert!(bed.refusal(&["sensor", "set", "nan", "0", "0"]).contains("finite"));
    let bad = trace(&bed, "0,0,9.81,0\n0.1,0,9.81\n");
    assert!(bed.refusal(&["sensor", "replay", &bad]).contains("trace.csv:2: z is missing"));
    session.stays_at("270");
    let mut replay = Process::spawn(bed.upright(&["sensor", "replay", "-"]).stdin(Stdio::piped()));
    replay.0.stdin.take().unwrap().write_all(b"5,-9.81,0,0\n5.1,0,9.81,0\n").unwrap();
    assert!(replay.0.wait().unwrap().success());
    session.turns_to("180");
}

#[test]
fn record_writes_a_trace_and_ends_quietly_when_its_reader_does() {
    let bed = Testbed::new();
    assert!(bed.refusal(&["sensor", "record"]).contains("no IIO accelerometer"));
    let chip = bed.chip(0);
    chip.hold(NORMAL).set("mount_matrix", "0, 1, 0; -1, 0, 0; 0, 0, 1");
    let (mut recorder, rows) = bed.record(&[], 5);
    drop(recorder.0.stdout.take());
    assert!(recorder.0.wait().unwrap().success());
    assert!(bed.run(&["sensor", "judge", &trace(&bed, &rows.join("\n"))]).ends_with(" 270\n"));
    chip.set("in_accel_y_raw.busy", "");
    assert!(bed.refusal(&["sensor", "record", "--seconds", "1"]).contains("is busy"));
}

fn calibrate(bed: &Testbed, chip: &Chip, poses: &[[i32; 3]]) -> Option<String> {
    bed.calibrate(poses, |pose| {
        chip.hold(*pose);
    })
}

#[test]
fn calibration_corrects_a_running_compositor_and_outlives_a_replug() {
    let bed = Testbed::new();
    bed.write("sys/class/dmi/id/modalias", "dmi:bvnAcme:bvr1.0:svnAcme:pnSlate8:pvr2:\n");
    let chip = bed.chip(0);
    // The picture starts a quarter off, so "upright" is the pose that needs 90.
    let (upright, clockwise, flat) = ([-990, 50, 200], [60, 990, 100], [0, 0, 1000]);
    let session = Session::start(&bed, "iio");
    assert_eq!(calibrate(&bed, &chip, &[flat]), None);
    assert!(!bed.path("state/upright/calibration.toml").exists());
    bed.run(&["msg", "rotate", "90"]);
    session.turns_to("90");
    let entry = calibrate(&bed, &chip, &[[700, 700, 0], upright, upright, clockwise, flat]);
    let expected = "sensor:modalias:acpi:TEST0001*:dmi:*:svnAcme:pnSlate8:*\n \
        ACCEL_MOUNT_MATRIX=-1, 0, 0; 0, 1, 0; 0, 0, -1\n";
    assert_eq!(entry.as_deref(), Some(expected));
    chip.hold(upright);
    session.turns_to("90");
    chip.announce("remove");
    bed.chip(3).hold(LEFT_UP).announce("add");
    session.turns_to("270");
    bed.run(&["sensor", "calibrate", "--reset"]);
    session.turns_to("90");
}
