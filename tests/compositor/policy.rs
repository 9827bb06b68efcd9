//! The lock, suggestions, deferral, switches and apps' requests, from end to end.

use crate::support::*;
use upright_orientation_v1::{Animation, Orientation};

pub fn switches(world: &World, tablet_mode: Option<bool>, lid_open: Option<bool>, docked: bool) {
    world.input(Event::Switches { tablet_mode, lid_open, docked });
    world.ms(900);
}

pub fn verdict(world: &World) -> (usize, String) {
    (world.quarters(), world.status("rule").as_str().unwrap().into())
}

#[test]
fn a_turn_by_hand_holds_until_the_sensor_decides_something_new() {
    let world = World::new("");
    world.msg("rotate cw");
    world.pose(10.0);
    world.msg("power off");
    world.msg("power on");
    world.ms(2000);
    assert_eq!(verdict(&world), (1, "manual".into()));
    world.pose(180.0);
    assert_eq!(verdict(&world), (2, "sensor".into()));
    world.msg("rotate ccw");
    assert_eq!(world.quarters(), 1);
}

#[test]
fn the_lock_holds_moves_by_hand_and_lets_go() {
    let world = World::new("");
    world.msg("lock");
    world.pose(90.0);
    assert_eq!(verdict(&world), (0, "lock".into()));
    world.msg("rotate 180");
    world.pose(270.0);
    assert_eq!((verdict(&world), world.status("locked")), ((2, "lock".into()), json!(true)));
    world.msg("toggle-lock");
    assert_eq!(verdict(&world), (3, "sensor".into()));
}

#[test]
fn while_locked_a_turn_of_the_device_shows_a_button_for_five_seconds() {
    let world = World::new("");
    let app = world.app("app");
    world.msg("lock");
    assert!(world.try_msg("accept")["error"].is_string());
    world.pose(90.0);
    assert_eq!(world.status("suggestion"), "90");
    assert_ne!(world.seen().at(244, 148), CARD[3]);
    world.ms(3900);
    assert_eq!(world.status("suggestion"), "90");
    world.ms(1100);
    assert_eq!(world.status("suggestion"), Value::Null);
    world.seen().assert_card();

    world.pose(270.0);
    world.tap((268.0, 148.0));
    world.finish(&[&app]);
    assert_eq!((verdict(&world), world.status("suggestion")), ((3, "lock".into()), Value::Null));
    world.seen().assert_card();
    world.pose(0.0);
    world.msg("accept");
    assert_eq!(verdict(&world), (0, "lock".into()));
}

#[test]
fn turning_back_withdraws_the_suggestion() {
    let world = World::new("");
    world.msg("lock");
    world.pose(90.0);
    world.pose(0.0);
    assert_eq!(world.status("suggestion"), Value::Null);
}

#[test]
fn without_suggestions_the_sensor_sleeps_while_locked() {
    let world = World::new("rotation.suggestions = false");
    world.msg("lock");
    world.ms(100);
    world.hold(90.0);
    assert!(!world.harness().census().has_deadline);
    world.ms(1000);
    assert_eq!((world.status("suggestion"), world.status("pose")), (Value::Null, Value::Null));
    world.msg("unlock");
    world.ms(1000);
    assert_eq!(world.quarters(), 1);
}

#[test]
fn the_sensor_waits_for_a_finger_a_pen_and_a_drag() {
    let pen = Event::PenAt { x: 50.0, y: 50.0, pressure: 0.5, tilt: (0.0, 0.0) };
    for (down, up) in [
        (vec![Event::TouchDown(0, 50.0, 50.0)], Event::TouchUp(0)),
        (vec![Event::PenArrives, pen, Event::PenTip(true)], Event::PenTip(false)),
        (
            vec![Event::PointerAt(50.0, 50.0), Event::Button(0x110, true)],
            Event::Button(0x110, false),
        ),
    ] {
        let world = World::new("");
        let _app = world.app("app");
        down.into_iter().for_each(|event| world.input(event));
        world.pose(90.0);
        assert_eq!(world.quarters(), 0);
        world.input(up);
        assert_eq!(world.quarters(), 1);
    }
}

#[test]
fn the_tablet_mode_switch_gates_the_sensor_as_configured() {
    for (auto, as_laptop, as_tablet) in
        [("in-tablet-mode", 0, 2), ("always", 2, 2), ("never", 0, 0)]
    {
        let world = World::new(&format!("rotation.auto = '{auto}'"));
        switches(&world, Some(false), None, false);
        world.pose(180.0);
        assert_eq!(world.quarters(), as_laptop);
        switches(&world, Some(true), None, false);
        assert_eq!(world.quarters(), as_tablet);
        switches(&world, Some(false), None, false);
        assert_eq!(world.quarters(), as_laptop);
        assert_eq!(world.status("rule") == "laptop-mode", auto == "in-tablet-mode");
    }
}

#[test]
fn lid_dock_and_external_display_rank_in_that_order_above_the_lock() {
    let world = World::new("[rotation]\nlid-open = 90\ndocked = 180\nexternal-display = 270");
    world.msg("lock");
    world.harness().plug("HDMI-A-1", 320, 200);
    assert_eq!(verdict(&world), (3, "external-display".into()));
    switches(&world, None, None, true);
    assert_eq!(verdict(&world), (2, "dock".into()));
    switches(&world, None, Some(true), true);
    assert_eq!(verdict(&world), (1, "lid".into()));
}

#[test]
fn a_rotation_that_is_not_allowed_is_skipped() {
    let world = World::new("rotation.allowed = ['normal', 90, 270]");
    world.pose(90.0);
    world.pose(180.0);
    assert_eq!(world.quarters(), 1);
}

#[test]
fn an_app_asks_through_the_protocol_and_the_screen_reverts_when_it_leaves() {
    let world = World::new("");
    let (other, app) = (world.app("other"), world.app("app"));
    let wishes = app.orientation();
    wishes.set_animation(Animation::Crossfade);
    wishes.set_orientation(Orientation::ReversePortrait);
    world.finish(&[&app]);
    assert_eq!(
        (verdict(&world), &world.last_turn()["animation"]),
        ((3, "app".into()), &json!("crossfade"))
    );
    app.client.events(&wishes);
    world.pose(180.0);
    let proposed = format!("{:?}", app.client.events(&wishes));
    assert_eq!((proposed.as_str(), world.quarters()), ("[Proposed { transform: Value(_180) }]", 3));
    world.msg("previous");
    world.finish(&[&other]);
    assert_eq!(verdict(&world), (2, "sensor".into()));

    let behind = world.app("behind");
    behind.orientation().set_orientation(Orientation::Behind);
    other.orientation().set_orientation(Orientation::Portrait);
    [&other, &behind].iter().for_each(|app| app.client.sync());
    assert_eq!(world.quarters(), 1);
}

#[test]
fn each_value_of_the_protocol_is_the_request_of_the_same_name() {
    let world = World::new("");
    let app = world.app("app");
    let wishes = app.orientation();
    for value in 0..16 {
        let request = Orientation::try_from(value).unwrap();
        wishes.set_orientation(request);
        app.client.sync();
        assert_eq!(
            world.window("app")["orientation"].as_str().unwrap().replace('-', ""),
            format!("{request:?}").to_lowercase()
        );
    }
    let _ = wishes.send_request(upright_orientation_v1::Request::SetOrientation {
        orientation: WEnum::Unknown(16),
    });
    assert_eq!(app.client.error().object_interface, "upright_orientation_v1");
}

#[test]
fn an_app_is_letterboxed_when_requests_are_ignored() {
    let world = World::new(
        "rotation.ignore-app-requests = true\n[[window-rule]]\norientation = 'portrait'",
    );
    let app = world.app("reader");
    assert_eq!((world.quarters(), app.size.get()), (0, (125, 200)));
    world.seen().part(97, 0, 125, 200).assert_card();
    assert_eq!(world.seen().at(90, 100), BLACK);
    world.turn(1, &[&app]);
    world.seen().assert_card();
}

#[test]
fn an_app_is_letterboxed_in_a_split() {
    let world = World::new("[[window-rule]]\napp-id = 'film'\norientation = 'landscape'");
    let (other, film) = (world.plain_app("other", WHITE), world.app("film"));
    world.msg("split");
    world.finish(&[&other, &film]);
    assert_eq!(world.frame("film"), [0, 51, 156, 98]);
    world.pose(90.0);
    world.finish(&[&other, &film]);
    assert_eq!((world.quarters(), world.frame("film")), (1, [0, 0, 200, 156]));
}

#[test]
fn events_and_the_history_follow_a_turn() {
    let world = World::new("rotation.patience-ms = 50");
    let (app, mut peer) = (world.app("app"), world.peer());
    peer.send(json!({ "command": "events" }));
    world.hold(90.0);
    while world.quarters() == 0 {
        world.ms(1);
    }
    world.ms(20);
    world.finish(&[&app]);
    let events = peer.lines();
    let phases: Vec<_> = events.iter().filter_map(|event| event["phase"].as_str()).collect();
    assert_eq!(phases, ["idle", "frozen", "animating", "idle"]);
    let turn = events.iter().find(|event| event["event"] == "turn").unwrap();
    assert_eq!(
        (&turn["cause"], &turn["from"], &turn["to"]),
        (&json!("sensor"), &json!("normal"), &json!("90"))
    );
    let milliseconds = |key: &str| turn[key].as_f64().unwrap();
    assert!(milliseconds("sensor_ms") > 0.0 && (20.0..21.5).contains(&milliseconds("freeze_ms")));
    assert!((283.0..301.0).contains(&milliseconds("animation_ms")));
}
