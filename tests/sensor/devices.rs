//! Real machines' sysfs layouts, found through libudev. The figures are from public bug reports,
//! hwdb and the drivers; where a report gives no sample, the counts are made up to suit its scale.

use super::rig::*;
use serde_json::{Value, json};

const NEGATED: &str = "-1, 0, 0; 0, -1, 0; 0, 0, -1";

fn chosen(bed: &Testbed) -> Value {
    let list = bed.list();
    let mut chosen = list["devices"].as_array().unwrap().iter().filter(|d| d["chosen"] == true);
    chosen.next().cloned().unwrap_or_else(|| panic!("{list}"))
}

fn reading(bed: &Testbed) -> [f64; 3] {
    let device = chosen(bed);
    ["x", "y", "z"].map(|axis| device["reading"][axis].as_f64().unwrap())
}

struct Machine {
    driver: &'static str,
    files: &'static [(&'static str, &'static str)],
    hwdb: Option<&'static str>,
    poses: &'static [([i32; 3], &'static str)],
}

#[rustfmt::skip]
const MACHINES: &[Machine] = &[
    // Onda v975w
    Machine { driver: "kxcjk1013", files: &[("in_accel_scale", "0.019163")],
        hwdb: Some("0, -1, 0; -1, 0, 0; 0, 0, 1"),
        poses: &[([8, 521, -67], "270"), ([523, 13, 5], "normal")] },
    // A convertible with a USB sensor hub
    Machine { driver: "accel_3d", files: &[("in_accel_scale", "0.009806")], hwdb: None,
        poses: &[([-906, 15, -414], "270"), ([-218, -968, 27], "normal")] },
    // Lenovo Yoga with an ITE8350 hub
    Machine { driver: "accel_3d", files: &[("in_accel_scale", "0.009807")], hwdb: None,
        poses: &[([937, -39, -378], "90"), ([-39, -937, -378], "normal")] },
    // Lenovo Yoga 3 Pro
    Machine { driver: "accel_3d", files: &[("in_accel_scale", "0.0098")], hwdb: None,
        poses: &[([46, 937, -328], "180"), ([-46, -937, -328], "normal")] },
    // HP Spectre x360
    Machine { driver: "accel_3d", files: &[("in_accel_scale", "0.000010")], hwdb: None,
        poses: &[([0, 960_000, -200_000], "180")] },
    // Chuwi MiniBook X
    Machine { driver: "mxc4005", hwdb: Some("0,-1,0;1,0,0;0,0,1"),
        files: &[("in_accel_scale", "0.009582"), ("in_accel_mount_matrix", "1, 0, 0; 0, 1, 0; 0, 0, 1"),
            ("in_accel_scale_available", "0.009582 0.019164 0.038329")],
        poses: &[([21, -940, 155], "90"), ([-940, -21, 155], "normal")] },
    // Teclast F6 Pro
    Machine { driver: "kxcjk1013", hwdb: Some(NEGATED),
        files: &[("in_accel_scale", "0.009582"), ("label", "accel-display")],
        poses: &[([1020, 0, 90], "270")] },
    // Lenovo IdeaPad D330, whose firmware's matrix is half a turn off
    Machine { driver: "bmc150_accel", hwdb: Some("0, 1, 0; -1, 0, 0; 0, 0, 1"),
        files: &[("in_accel_scale", "0.019154"), ("in_mount_matrix", "0, -1, 0; 1, 0, 0; 0, 0, 1")],
        poses: &[([0, 510, 0], "90")] },
    // A Chromebook, with Android's sign
    Machine { driver: "cros-ec-accel", hwdb: Some(NEGATED),
        files: &[("scale", "0.000598550"), ("location", "lid")],
        poses: &[([0, -16382, 0], "180"), ([0, 16383, 0], "normal")] },
    // A driver whose scale is ten times too large, and one with none
    Machine { driver: "accel_3d", files: &[("in_accel_scale", "0.0981")], hwdb: None,
        poses: &[(RIGHT_UP, "270")] },
    Machine { driver: "accel_3d", files: &[], hwdb: None,
        poses: &[([840, -238, -201], "90"), ([103, -919, -385], "normal")] },
];

#[test]
fn real_machines_turn_the_right_way() {
    let bed = Testbed::new();
    let session = Session::start(&bed, "iio");
    for (machine, number) in MACHINES.iter().zip(0..) {
        session.reports("none", "no IIO accelerometer");
        let chip = bed.chip(number);
        chip.set("name", machine.driver).unset("in_accel_scale").hold(machine.poses[0].0);
        for (file, value) in machine.files {
            chip.set(file, value);
        }
        if let Some(matrix) = machine.hwdb {
            chip.property("ACCEL_MOUNT_MATRIX", matrix);
        }
        assert_ne!(session.status()["transform"], machine.poses[0].1, "this would show nothing");
        chip.announce("add");
        for (raw, transform) in machine.poses {
            chip.hold(*raw);
            session.turns_to(transform);
        }
        chip.announce("remove");
    }
}

/// Each spelling in systemd's hwdb, and what it makes of x = 1, y = 2, z = 3.
#[rustfmt::skip]
const MATRICES: [(&str, [i8; 3]); 29] = [
    ("0, -1, 0; -1, 0, 0; 0, 0, 1", [-2, -1, 3]),    ("1, 0, 0; 0, -1, 0; 0, 0, 1", [1, -2, 3]),
    ("0, 1, 0; 1, 0, 0; 0, 0, 1", [2, 1, 3]),        ("-1, 0, 0; 0, 1, 0; 0, 0, 1", [-1, 2, 3]),
    ("0, 1, 0; -1, 0, 0; 0, 0, 1", [2, -1, 3]),      ("-1, 0, 0; 0, 1, 0; 0, 0, -1", [-1, 2, -3]),
    ("-1, 0, 0; 0, -1, 0; 0, 0, -1", [-1, -2, -3]),  ("0, -1, 0; 1, 0, 0; 0, 0, 1", [-2, 1, 3]),
    ("-1, 0, 0; 0, -1, 0; 0, 0, 1", [-1, -2, 3]),    ("0, -1, 0; -1, 0, 0; 0, 0, -1", [-2, -1, -3]),
    ("0, 1, 0; -1, 0, 0; 0, 0, -1", [2, -1, -3]),    ("0, -1, 0; 1, 0, 0; 0, 0, -1", [-2, 1, -3]),
    ("0, 1, 0; 1, 0, 0; 0, 0, -1", [2, 1, -3]),      ("1, 0, 0; 0, -1, 0; 1, 0, 0", [1, -2, 1]),
    ("-1, 0, 0; 0,-1, 0; 0, 0, 1", [-1, -2, 3]),     ("1, 0, 0; 0, 1, 0; 0, 0, 1", [1, 2, 3]),
    ("0, 1, 0; 0, 0, -1; -1, 0, 0", [2, -3, -1]),    ("0,1,0;-1,0,0;-1,0,0", [2, -1, -1]),
    ("1, 0, 0; 0, 1, 0; 0, 0, -1", [1, 2, -3]),      ("1, 0, 0; 0, -1, 0; 0, 0, -1", [1, -2, -3]),
    ("0, -1, 0; 0, 0, -1; 1, 0, 0", [-2, -3, 1]),    ("0, -1, 0; 0, 0, 1; -1, 0, 0", [-2, 3, -1]),
    ("0, 1, 0; -1, 0, 0; -1, 0, 0", [2, -1, -1]),    ("-1, 0, 0; 0, 0, -1; 0, -1, 0", [-1, -3, -2]),
    ("0, 0, -1; 1, 0, 0; 0, -1, 0", [-3, 1, -2]),    ("0, -1, 0; 1, 0, 0; 0, 0, -1 ", [-2, 1, -3]),
    ("-0, -1, 0; 0, 0, -1; 1, 0, 0", [-2, -3, 1]),   ("-0, -1, 0; 0, 0, 1; -1, 0, 0", [-2, 3, -1]),
    ("0, -1, 0;1, 0, 0;0, 0, 1", [-2, 1, 3]),
];

#[test]
fn every_matrix_spelling_in_hwdb_applies_by_rows() {
    let bed = Testbed::new();
    let chip = bed.chip(0);
    chip.set("in_accel_scale", "1").hold([1, 2, 3]);
    for (matrix, expected) in MATRICES {
        chip.property("ACCEL_MOUNT_MATRIX", matrix);
        assert_eq!(reading(&bed), expected.map(f64::from), "{matrix}");
    }
}

#[test]
fn one_matrix_is_chosen_by_precedence() {
    let bed = Testbed::new();
    let chip = bed.chip(0);
    let times = |factor: u8| format!("{factor}, 0, 0; 0, 1, 0; 0, 0, 1");
    let in_use = || (reading(&bed)[0], chosen(&bed)["mount_matrix_source"].clone());
    chip.set("in_accel_scale", "1").hold([1, 1, 1]).set("in_anglvel_mount_matrix", &times(9));
    assert_eq!(in_use(), (1.0, json!("default")));
    for (file, factor) in
        [("in_mount_matrix", 2), ("in_accel_mount_matrix", 3), ("mount_matrix", 4)]
    {
        chip.set(file, &times(factor));
        assert_eq!(in_use(), (factor.into(), json!("sysfs")));
    }
    chip.property("ACCEL_MOUNT_MATRIX", &times(0));
    assert_eq!(in_use(), (4.0, json!("sysfs")));
    chip.property("ACCEL_MOUNT_MATRIX", &times(5));
    assert_eq!(in_use(), (5.0, json!("udev")));
    let identity = "chip acpi:TEST0001:TEST0001: unmarked";
    let saved = format!("version = 1\n[mount-matrix]\n'{identity}' = '{}'", times(6));
    bed.write("state/upright/calibration.toml", saved);
    assert_eq!(in_use(), (6.0, json!("calibration")));
    bed.configure(&format!("[sensor]\nmount-matrix = '{}'", times(7)));
    assert_eq!(in_use(), (7.0, json!("config")));
}

#[test]
fn scale_and_offset_apply_per_axis_before_the_matrix() {
    let bed = Testbed::new();
    let chip = bed.chip(0);
    chip.hold([1, 2, 3]).set("in_accel_scale", "0.000000").set("scale", "2");
    assert_eq!(reading(&bed), [2.0, 4.0, 6.0]);
    chip.set("in_accel_scale", "3").set("in_accel_offset", "-1").set("in_accel_x_calibbias", "50");
    assert_eq!(reading(&bed), [0.0, 3.0, 6.0]);
    chip.set("in_accel_x_scale", "0.5").set("in_accel_x_offset", "7").set("in_accel_y_offset", "0");
    chip.set("mount_matrix", "0, 1, 0; 1, 0, 0; 0, 0, 1");
    assert_eq!(reading(&bed), [6.0, 4.0, 6.0]);
}

#[test]
fn the_sensor_in_the_base_is_passed_over_however_it_is_marked() {
    let marks: [fn(&Chip); 4] = [
        |chip| _ = chip.property("ACCEL_LOCATION", "base").set("label", "accel-display"),
        |chip| _ = chip.set("label", "accel-base").set("location", "lid"),
        |chip| _ = chip.set("label", "something else").set("location", "base"),
        |chip| _ = chip.set("label", "accel-camera"),
    ];
    for mark in marks {
        let bed = Testbed::new();
        mark(bed.chip(0).set("name", "keyboard"));
        assert!(bed.list()["summary"].to_string().contains("set `device`"));
        bed.chip(1).set("name", "screen");
        assert_eq!(chosen(&bed)["name"], "screen");
    }
}

#[test]
fn the_config_names_a_device_by_name_label_or_path() {
    let bed = Testbed::new();
    bed.chip(0).set("name", "gravity");
    bed.chip(1).set("name", "accel_3d");
    bed.chip(2).set("name", "lower").set("label", "accel-base");
    bed.chip(3).set("name", "als").unset("in_accel_x_raw");
    assert_eq!(bed.list()["devices"].as_array().unwrap().len(), 3);
    assert_eq!(chosen(&bed)["name"], "accel_3d");
    let paths = ["/sys/devices/i2c-2/iio:device2", "/sys/bus/iio/devices/iio:device2"];
    for name in ["Lower", "accel-base", "iio:device2"].iter().chain(&paths) {
        bed.configure(&format!("[sensor]\ndevice = '{name}'"));
        assert_eq!(chosen(&bed)["name"], "lower");
    }
    bed.configure("[sensor]\ndevice = 'other'");
    assert!(bed.run(&["sensor", "list"]).contains("no accelerometer is called `other`"));
}

#[test]
fn one_of_two_like_sensors_can_be_named_through_a_renumbering() {
    let machine = |numbers: [u32; 2], instances: [u32; 2]| {
        let bed = Testbed::new();
        for (index, raw) in [NORMAL, LEFT_UP].into_iter().enumerate() {
            let parent = format!("HID-SENSOR-200073.{}.auto", instances[index]);
            bed.chip_under(&parent, numbers[index]).hold(raw);
        }
        bed
    };
    let second = machine([0, 1], [2, 3]).list()["devices"][1].clone();
    assert_eq!(second["id"], "HID-SENSOR-200073#2");
    for (name, instances) in [(&second["id"], [9, 10]), (&second["syspath"], [2, 3])] {
        let bed = machine([5, 4], instances);
        bed.configure(&format!("[sensor]\ndevice = {name}"));
        assert_eq!(chosen(&bed)["reading"], second["reading"], "{name}");
    }
}

#[test]
fn a_chromebooks_rate_is_raised_only_as_far_as_needed() {
    let bed = Testbed::new();
    let chip = bed.chip(0);
    chip.set("name", "cros-ec-accel").set("sampling_frequency", "0.000000");
    chip.set("sampling_frequency_available", "0.000000 12.500000 400.000000");
    let session = Session::start(&bed, "iio");
    session.reports("iio", "polled");
    assert_eq!(chip.get("sampling_frequency"), "20");
}
