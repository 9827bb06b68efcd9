//! The buffered path, with a pipe for the device node.

use super::rig::*;
use std::io::Write;

const HID: &str = "le:s16/32>>0";

/// Hubs leave junk in the upper half of each word.
fn hid_record(raw: [i32; 3]) -> Vec<u8> {
    raw.iter().flat_map(|count| (count & 0xffff | 0x5a5a_0000).to_le_bytes()).collect()
}

fn switches_on(chip: &Chip) {
    eventually(|| chip.get("buffer/enable"), |on| on == "1");
}

#[test]
fn it_sets_the_buffer_up_reads_it_and_puts_everything_back() {
    let bed = Testbed::new();
    let chip = bed.chip(2);
    let mut node = chip.buffer(HID);
    chip.channel("timestamp", 3, "le:s64/64>>0").set("scan_elements/in_timestamp_en", "1");
    chip.set("in_accel_sampling_frequency", "0").unset("in_accel_x_raw");
    bed.write("sys/bus/iio/devices/trigger2/name", "als-dev0");
    bed.write("sys/bus/iio/devices/trigger4/name", "chip-dev2");
    let files = ["trigger/current_trigger", "scan_elements/in_accel_z_en", "buffer/enable"];
    let settings =
        || (files.map(|f| chip.get(f)).join(" "), chip.get("in_accel_sampling_frequency"));
    let session = Session::start(&bed, "iio");
    switches_on(&chip);
    assert_eq!(settings(), ("chip-dev2 1 1".into(), "20".into()));
    for (raw, transform) in POSES {
        let records = [hid_record([0, 0, 1000]), vec![7; 12], hid_record(raw), vec![7; 12]];
        node.write_all(&records.concat()).unwrap();
        session.turns_to(transform);
    }
    session.reports("iio", "buffered");
    session.process.terminate();
    assert_eq!(settings(), (" 0 0".into(), "0".into()));
}

#[test]
fn each_drivers_scan_type_is_recorded_right() {
    let cases: [(&str, &[u8]); 5] = [
        ("le:s12/16>>4", &[0x1f, 0, 0xef, 0xff, 0x30, 0]),
        ("be:s12/16>>4", &[0, 0x1f, 0xff, 0xef, 0, 0x30]),
        ("le:s16/16>>0", &[1, 0, 0xfe, 0xff, 3, 0]),
        ("le:s32/32>>0", &[1, 0, 0, 0, 0xfe, 0xff, 0xff, 0xff, 3, 0, 0, 0]),
        (HID, &hid_record([1, -2, 3])),
    ];
    for (scan_type, record) in cases {
        let bed = Testbed::new();
        let chip = bed.chip(0);
        let mut node = chip.set("in_accel_scale", "2").buffer(scan_type);
        chip.unset("scan_elements/in_accel_y_type").set("scan_elements/in_accel_type", scan_type);
        node.write_all(record).unwrap();
        let (recorder, rows) = bed.record(&["--buffered"], 1);
        assert!(rows[0].ends_with(",2.0000,-4.0000,6.0000"), "{scan_type}: {rows:?}");
        recorder.terminate();
        assert_eq!(chip.get("buffer/enable"), "0");
    }
}

#[test]
fn a_quiet_buffer_is_kept_until_it_misses_a_movement() {
    let bed = Testbed::new();
    let chip = bed.chip(0);
    let _node = chip.hold(LEFT_UP).buffer(HID);
    let session = Session::start(&bed, "iio");
    session.turns_to("90");
    session.stays_at("90");
    session.reports("iio", "buffered");
    chip.hold(RIGHT_UP);
    session.turns_to("270");
    session.reports("iio", "polled");
    assert_eq!(chip.get("buffer/enable"), "0");
}

#[test]
fn it_polls_where_the_buffer_is_forbidden_unusable_or_taken() {
    let obstacles = [
        ("buffer/enable.locked", ""),
        ("scan_elements/in_accel_z_en.locked", ""),
        ("scan_elements/in_accel_y_type", "le:s99/7>>0"),
        ("buffer/enable", "1"),
    ];
    let bed = Testbed::new();
    let session = Session::start(&bed, "iio");
    for (((file, value), (raw, transform)), number) in obstacles.into_iter().zip(POSES).zip(0..) {
        session.reports("none", "no IIO accelerometer");
        let chip = bed.chip(number);
        let _node = chip.hold(raw).buffer(HID);
        let settings = || ["buffer/enable", "scan_elements/in_accel_x_en"].map(|f| chip.get(f));
        chip.set(file, value);
        let before = settings();
        chip.announce("add");
        session.turns_to(transform);
        session.reports("iio", "polled");
        assert_eq!(settings(), before);
        chip.announce("remove");
    }
}

#[test]
fn a_buffer_left_on_by_a_crash_is_read_as_it_is() {
    let bed = Testbed::new();
    let chip = bed.chip(0);
    let mut node = chip.buffer(HID);
    let crashed = Session::start(&bed, "iio");
    switches_on(&chip);
    drop(crashed);
    chip.set("in_accel_x_raw.busy", "");
    let session = Session::start(&bed, "iio");
    let stream = || {
        node.write_all(&hid_record(BOTTOM_UP)).unwrap();
        session.status()
    };
    eventually(stream, |status| status["transform"] == "180");
    session.process.terminate();
    assert_eq!(chip.get("buffer/enable"), "1");
}

#[test]
fn a_trigger_named_after_its_interrupt_pin_is_found_beside_the_device() {
    let bed = Testbed::new();
    let chip = bed.chip(0);
    let _node = chip.set("name", "bmi323-imu").buffer(HID);
    bed.write("sys/bus/iio/devices/trigger0/name", "bmi323-imu-trig-2");
    chip.set("../trigger1/name", "bmi323-imu-trig-1");
    let _session = Session::start(&bed, "iio");
    switches_on(&chip);
    assert_eq!(chip.get("trigger/current_trigger"), "bmi323-imu-trig-1");
}

#[test]
fn the_buffer_is_left_to_the_proxy_while_that_runs() {
    let bed = Testbed::new();
    let (bus, chip) = (Bus::start(&bed), bed.chip(0));
    let _node = chip.hold(LEFT_UP).buffer(HID);
    chip.property("IIO_SENSOR_PROXY_TYPE", "iio-poll-accel iio-buffer-accel");
    let session = Session::start(&bed, "iio");
    switches_on(&chip);
    let proxy = MockProxy::start(&bus, |_| ());
    session.reports("iio", "polled");
    eventually(|| chip.get("buffer/enable"), |on| on == "0");
    chip.hold(RIGHT_UP);
    session.turns_to("270");
    assert!(!proxy.is_claimed());
    drop(proxy);
    switches_on(&chip);
}

#[test]
fn a_buffer_that_someone_switches_off_is_started_again() {
    let bed = Testbed::new();
    let chip = bed.chip(0);
    let mut node = chip.unset("in_accel_x_raw").buffer(HID);
    let session = Session::start(&bed, "iio");
    node.write_all(&hid_record(LEFT_UP)).unwrap();
    session.turns_to("90");
    chip.set("buffer/enable", "0");
    switches_on(&chip);
    node.write_all(&hid_record(RIGHT_UP)).unwrap();
    session.turns_to("270");
}
