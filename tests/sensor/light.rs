//! A light sensor and a backlight, with the real program.

use super::proxy::real_proxy;
use super::rig::*;
use serde_json::Value;

const LEVEL: &str = "sys/class/backlight/panel/brightness";
const STORED: &str = "state/upright/brightness.toml";

/// At 100 lux.
fn light_sensor(bed: &Testbed) -> Chip<'_> {
    bed.write("sys/class/backlight/panel/max_brightness", "100");
    bed.write(LEVEL, "90");
    let chip = bed.chip(0);
    chip.without_accelerometer("als").property("IIO_SENSOR_PROXY_TYPE", "iio-poll-als");
    chip.set("in_illuminance_raw", "200").set("in_illuminance_scale", "0.5");
    chip
}

fn read(bed: &Testbed, file: &str) -> String {
    std::fs::read_to_string(bed.path(file)).unwrap_or_default()
}

#[track_caller]
fn reaches(bed: &Testbed, level: &str) {
    eventually(|| read(bed, LEVEL), |seen| seen == level);
}

#[test]
fn it_follows_learns_and_sleeps_with_the_screen_and_a_damaged_file_costs_only_itself() {
    let bed = Testbed::new();
    let chip = light_sensor(&bed);
    bed.write(STORED, "version = 1\nlessons = 7");
    let session = Session::start(&bed, "iio");
    reaches(&bed, "35");
    assert!(bed.path("state/upright/brightness.damaged").exists());
    bed.write(LEVEL, "60");
    eventually(|| read(&bed, STORED), |it| it.contains("lux = 100.0\nbrightness = 0.6"));

    bed.run(&["msg", "power", "off"]);
    session.sensor_threads_rest();
    chip.set("in_illuminance_raw", "20");
    bed.run(&["msg", "power", "on"]);
    reaches(&bed, "15");
    bed.run(&["msg", "auto-brightness", "off"]);
    session.sensor_threads_rest();
    eventually(|| read(&bed, STORED), |it| it.contains("enabled = false"));
}

#[test]
fn a_file_of_version_1_opens_whole_and_the_real_proxy_serves_too() {
    let bed = Testbed::new();
    let _chip = light_sensor(&bed);
    bed.write(STORED, include_str!("brightness-1.toml"));
    let bus = Bus::start(&bed);
    let (_polkit, _proxy) = (bus.allow_everything(), real_proxy(&bed));
    let session = Session::start(&bed, "proxy");
    // The proxy starts beside us, and is looked for as the screen lights.
    let relight = || {
        bed.run(&["msg", "power", "off"]);
        bed.run(&["msg", "power", "on"]);
        std::thread::sleep(std::time::Duration::from_millis(200));
        session.status()["auto_brightness"].clone()
    };
    assert_eq!(eventually(relight, Value::is_boolean), false);
    assert_eq!(read(&bed, LEVEL), "90");
    bed.run(&["msg", "auto-brightness"]);
    reaches(&bed, "55");
}

#[test]
fn without_a_sensor_the_command_says_so() {
    let bed = Testbed::new();
    let _session = Session::start(&bed, "iio");
    assert!(bed.refusal(&["msg", "auto-brightness", "on"]).contains("no light sensor"));
}
