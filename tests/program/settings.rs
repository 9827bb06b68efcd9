//! What is set at run time in place of keys of the config.

use crate::support::session::*;
use crate::support::*;
use serde_json::{Value, json};

const FILE: &str = ".local/state/upright/settings.toml";

fn scale(status: &Value) -> f64 {
    status["outputs"][0]["scale"].as_f64().unwrap()
}

#[test]
fn a_setting_outlives_the_session_and_ends_when_its_own_key_changes() {
    let config = "appearance.text-scale = 1.25";
    let mut session = Session::start(config);
    session.sh("$upright msg set appearance.scheme light");
    session.sh("$upright msg set appearance.text-scale 2");
    session.sh("$upright msg set output.HEADLESS-1.scale 1.5");
    wait_for("the file", || session.read(FILE).contains("HEADLESS-1"));
    assert_eq!(session.read("config.toml"), config);
    session.restart();
    assert_eq!(session.status()["appearance"], json!({ "scheme": "light", "text_scale": 2.0 }));
    assert_eq!(scale(&session.status()), 1.5);

    session.sh("echo 'appearance.text-scale = 1.5' >new; mv new config.toml");
    wait_for("the config's size", || session.status()["appearance"]["text_scale"] == 1.5);
    assert_eq!(session.status()["appearance"]["scheme"], "light");
    assert_eq!(scale(&session.status()), 1.5);

    // Changed while nothing runs, and back to what the setting was made against.
    wait_for("the file", || !session.read(FILE).contains("text-scale"));
    session.compositor = None;
    let config = format!("{config}\n[[output]]\nname = '*'\nscale = 2");
    std::fs::write(session.path("config.toml"), config).unwrap();
    session.restart();
    assert_eq!(session.status()["appearance"], json!({ "scheme": "light", "text_scale": 1.25 }));
    assert_eq!(scale(&session.status()), 2.0);
    session.sh("$upright msg set appearance.scheme");
    assert_eq!(session.status()["appearance"]["scheme"], "dark");
}

#[test]
fn the_stored_form_opens_whole_and_doctor_lists_it() {
    let mut session = Session::prepare("");
    let later = "\n[settings.\"of.a-later-release\"]\nvalue = 1\n";
    session.sh("mkdir -p .local/state/upright");
    std::fs::write(session.path(FILE), [include_str!("settings-1.toml"), later].concat()).unwrap();
    session.restart();
    assert_eq!(session.status()["appearance"]["scheme"], "light");
    assert_eq!(scale(&session.status()), 2.0);
    session.sh("$upright msg set idle.dim-seconds 50");
    wait_for("the file", || session.read(FILE).contains("dim-seconds"));
    assert!(session.read(FILE).contains("of.a-later-release"));
    let report = String::from_utf8(session.upright("doctor --config config.toml").stdout).unwrap();
    for line in [
        r#"appearance.scheme = "light""#,
        "idle.dim-seconds = 50",
        "idle.off-seconds = 60",
        "output.HEADLESS-1.scale = 2.0",
        "the sensor may not choose 180, 270",
    ] {
        assert!(report.contains(line), "{line}: {report}");
    }
}

#[test]
fn a_bad_setting_is_explained_and_changes_nothing() {
    let world = World::new("");
    let before = world.msg("settings");
    for (words, error) in [
        ("", "expected a key"),
        ("session.locker true", "cannot be set"),
        ("idle.off-seconds -1", "expected a number from 0 to"),
        ("idle.off-seconds soon", "expected a number from 0 to"),
        ("appearance.text-scale nan", "from 1 to 2"),
        ("appearance.wallpaper a.jpg", "begins with /"),
        ("appearance.scheme {a = 1}", "invalid type"),
        ("rotation.allowed [45]", "unknown value `45`"),
        ("keyboard.layout klingon", "no such layout"),
        (r#"keyboard.layout "u\u0000s""#, "no such layout"),
        ("output.HEADLESS-1.scale 0", "out of range"),
        ("output.*.scale 2", "no such output"),
        (&format!("keyboard.layout {}", "us,".repeat(700)), "too long"),
    ] {
        let answer = world.try_msg(&format!("set {words}"));
        assert!(answer["error"].as_str().is_some_and(|it| it.contains(error)), "{answer}");
    }
    assert_eq!((world.msg("settings"), scale(&world.msg("status"))), (before, 1.0));
}

#[test]
fn the_allowed_ways_apply_at_once() {
    let world = World::new("");
    world.msg(r#"set rotation.allowed ["normal", "180"]"#);
    world.pose(90.0);
    assert_eq!(world.status("transform"), "normal");
    world.msg("set rotation.allowed");
    world.pose(90.0);
    assert_eq!(world.status("transform"), "90");
}

#[test]
fn a_scale_on_trial_goes_back_unless_it_is_set() {
    let world = World::sized(800, 600, "");
    let scale_after = |milliseconds| {
        world.ms(milliseconds);
        scale(&world.msg("status"))
    };
    world.msg("try-scale 3");
    world.msg("try-scale 2");
    assert_eq!([scale_after(14_900), scale_after(200)], [2.0, 1.0]);
    world.msg("try-scale 2");
    world.msg("try-scale");
    assert_eq!(scale_after(0), 1.0);
    world.msg("try-scale 2");
    assert_eq!(world.msg("settings")["scale_on_trial"], true);
    world.msg("set output.HEADLESS-1.scale 2");
    assert_eq!(scale_after(60_000), 2.0);
    assert!(world.try_msg("try-scale NaN")["error"].is_string());
}

#[test]
fn the_sensor_is_paused_only_while_the_peer_that_asked_is_there() {
    let world = World::new("");
    let mut peer = world.peer();
    peer.send(json!({ "command": "pause-sensor", "argument": "on" }));
    world.pose(90.0);
    assert_eq!(world.status("transform"), "normal");
    drop(peer);
    world.pose(90.0);
    assert_eq!(world.status("transform"), "90");
}

#[test]
fn a_run_with_another_config_ends_none_of_them() {
    let mut session = Session::start("appearance.text-scale = 1.25");
    session.sh("$upright msg set appearance.text-scale 2");
    session.sh("$upright msg quit; touch other.toml");
    wait_for("the file", || session.read(FILE).contains("text-scale"));
    let status = session.sh("$upright --backend headless --socket other --config other.toml -- \
        sh -c '$upright msg status --json; $upright msg set idle.off-seconds 9; $upright msg quit'");
    assert_eq!(serde_json::from_slice::<Value>(&status).unwrap()["appearance"]["text_scale"], 1.0);
    assert!(session.read(FILE).contains("off-seconds"));
    session.restart();
    assert_eq!(session.status()["appearance"]["text_scale"], 2.0);
}
