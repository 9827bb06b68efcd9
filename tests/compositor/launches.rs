//! An app grows from its icon, behind a placeholder until its first finished picture.

use super::motions::{SKY, assert_smooth, film, launcher, show};
use crate::support::*;
use zwlr_foreign_toplevel_manager_v1::{Event, ZwlrForeignToplevelManagerV1 as Manager};

const PLACEHOLDER: Rgb = [0x23, 0x28, 0x38];

fn spawn(world: &World, program: &str, [x, y, width, height]: [i32; 4]) {
    let icon =
        json!({ "name": "", "title": "App", "x": x, "y": y, "width": width, "height": height });
    let request = json!({ "command": "spawn", "arguments": ["sh", "-c", program], "icon": icon });
    assert_eq!(world.request(request), json!({ "ok": null }));
}

fn has_placeholder(world: &World) -> bool {
    world.seen().at(2, 2) == PLACEHOLDER
}

#[test]
fn the_placeholder_grows_from_the_icon_and_fades_to_the_first_finished_picture() {
    let world = World::new("");
    let (_older, home) = (world.plain_app("older", SKY), launcher(&world.client()).mapped());
    let frames = film(&world, &[], 0, || spawn(&world, "sleep 1", [250, 130, 40, 40]));
    assert_smooth("the launch", &frames);
    let (x, y, width, _) = frames[1].extent(&[PLACEHOLDER]).unwrap();
    assert!(x > 180 && y > 90 && width < 120 && has_placeholder(&world), "{:?}", frames[1]);

    let app = world.client().window("app");
    app.commit();
    app.ack();
    app.wl.attach(Some(&app.client.transparent_buffer((320, 200))), 0, 0);
    app.commit();
    home.client.die();
    world.film(400).iter().for_each(|frame| assert_eq!(frame, frames.last().unwrap()));
    let frames = film(&world, &[], 0, || app.draw((320, 200)));
    assert_smooth("the first picture", &frames);
    world.seen().assert_card();
    world.ms(1000);
    let census = world.harness().census();
    assert_eq!((census.pictures, census.has_deadline), (0, false));
}

#[test]
fn a_quick_app_takes_the_placeholders_place_in_flight_over_the_home() {
    let world = World::new("");
    let (_older, home) = (world.plain_app("older", SKY), launcher(&world.client()).mapped());
    let mut frames = vec![world.seen()];
    spawn(&world, "sleep 1", [20, 20, 40, 40]);
    frames.extend(world.film(32));
    let app = world.client().window("app");
    show(&app);
    frames.extend(world.film(16));
    home.client.die();
    frames.extend(world.film(500));
    assert_smooth("the launch", &frames);
    assert!(frames.iter().all(|frame| !frame.has(SKY)));
    assert_eq!(frames[4].at(318, 198), WHITE);
    world.seen().assert_card();
}

#[test]
fn the_placeholder_goes_when_the_app_fails_or_has_no_window_or_the_user_moves_on() {
    let world = World::new("");
    let _older = world.plain_app("older", SKY);
    for words in ["back", "launcher", "overview"] {
        spawn(&world, "sleep 1", [20, 20, 40, 40]);
        assert!(has_placeholder(&world));
        world.msg(words);
        assert!(!has_placeholder(&world), "{words}");
    }
    let world = World::new("");
    spawn(&world, "sleep 3", [20, 20, 40, 40]);
    world.ms(14_000);
    assert!(has_placeholder(&world));
    world.ms(1100);
    assert!(!has_placeholder(&world));

    spawn(&world, "exit 1", [20, 20, 40, 40]);
    let mut peer = world.peer();
    peer.send(json!({ "command": "events" }));
    session::wait_for("the failure", || {
        world.step();
        peer.lines().iter().any(|line| line["event"] == "launch-failed")
    });
    assert!(!has_placeholder(&world));
}

#[test]
fn an_icon_anywhere_or_of_any_size_does_no_harm() {
    let world = World::new("");
    let _app = world.app("app");
    for icon in [[i32::MAX; 4], [i32::MIN; 4], [i32::MIN, i32::MAX, 1, i32::MAX], [0; 4]] {
        spawn(&world, "true", icon);
        world.film(100);
        world.msg("back");
        world.seen().assert_card();
    }
}

#[test]
fn a_running_app_grows_from_where_a_task_bar_shows_it() {
    let world = World::new("");
    let (_older, _newer) = (world.plain_app("older", SKY), world.plain_app("newer", WHITE));
    let dock = world.client().layer(Layer::Top, "dock", Anchor::Bottom, (100, 40), 0);
    let dock = dock.coloured(BLUE).mapped();
    let Event::Toplevel { toplevel } =
        dock.client.events(&dock.client.global::<Manager>()).remove(0)
    else {
        panic!("no window is listed");
    };
    toplevel.set_rectangle(&dock.wl, 60, 0, 40, 40);
    let frames = film(&world, &[], 0, || {
        toplevel.activate(&dock.client.seat());
        dock.client.sync();
    });
    assert_smooth("raising", &frames);
    let (x, y, ..) = frames[1].extent(&[SKY]).unwrap();
    assert!(x > 130 && y > 120, "{:?}", frames[1]);
    assert_eq!(world.seen().extent(&[SKY]), Some((0, 0, 320, 200)));
    assert!(world.seen().has(BLUE));
    toplevel.set_rectangle(&dock.wl, i32::MAX, i32::MIN, -1, i32::MAX);
    dock.client.sync();
    world.msg("previous");
    toplevel.activate(&dock.client.seat());
    dock.client.sync();
    assert_eq!(world.seen().extent(&[SKY]), Some((0, 0, 320, 200)));
}

#[test]
fn a_client_that_never_stops_moving_keeps_nothing_waiting() {
    let world = World::new("");
    let (_older, mut peer) = (world.plain_app("older", SKY), world.peer());
    let restless = world.client().layer(Layer::Top, "restless", Anchor::Top, (40, 40), 0);
    let restless = restless.coloured(BLUE).mapped();
    spawn(&world, "sleep 1", [20, 20, 40, 40]);
    let app = world.client().window("app");
    show(&app);
    peer.send(json!({ "command": "await-rest" }));
    for step in 0..12 {
        restless.layer().set_margin(step % 2 * 50, 0, 0, 0);
        restless.commit();
        world.ms(100);
    }
    assert!(world.harness().is_moving() && world.panel().has(BLUE));
    assert_eq!(world.harness().census().pictures, 0);
    assert_eq!(peer.lines().pop(), Some(json!({ "event": "at-rest" })));
}

#[test]
fn an_app_that_is_launched_again_never_lies_over_its_own_dialog() {
    let world = World::new("");
    let app = world.app("app");
    let (_dialog, _other) = (app.dialog("dialog", RED, (80, 40)), world.plain_app("other", SKY));
    spawn(&world, "true", [20, 20, 40, 40]);
    let client = world.client();
    let listed = client.events(&client.global::<Manager>()).into_iter().next();
    let Some(Event::Toplevel { toplevel }) = listed else { panic!("no window is listed") };
    toplevel.activate(&client.seat());
    client.sync();
    world.ms(150);
    assert!(near(world.panel().at(160, 100), RED, 40), "{:?}", world.panel());
}
