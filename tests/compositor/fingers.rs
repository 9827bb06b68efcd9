//! Fingers as a pointer, three at once, and beside a pen.

use crate::support::*;

const LEFT: u32 = 0x110;
const RIGHT: u32 = 0x111;

/// What a pointer heard: each button with where it was at the time, and how far it scrolled.
fn heard(client: &Client, pointer: &wl_pointer::WlPointer) -> (Vec<(u32, bool, f64)>, f64) {
    let (mut buttons, mut x, mut scrolled) = (Vec::new(), f64::NAN, 0.0);
    for event in client.events(pointer) {
        match event {
            wl_pointer::Event::Enter { surface_x, .. }
            | wl_pointer::Event::Motion { surface_x, .. } => x = surface_x,
            wl_pointer::Event::Button { button, state, .. } => {
                buttons.push((button, u32::from(state) == 1, x))
            }
            wl_pointer::Event::Axis { value, .. } => scrolled += value,
            _ => {}
        }
    }
    (buttons, scrolled)
}

#[test]
fn for_an_app_without_touch_a_finger_clicks_drags_scrolls_and_right_clicks() {
    let world = World::new("");
    let app = world.app("old");
    let pointer = app.client.pointer();
    world.turn(1, &[&app]);
    world.tap((50.0, 100.0));
    assert_eq!(heard(&app.client, &pointer).0, [(LEFT, true, 50.0), (LEFT, false, 50.0)]);
    world.swipe((60.0, 100.0), (160.0, 100.0), 200);
    assert_eq!(heard(&app.client, &pointer).0, [(LEFT, true, 60.0), (LEFT, false, 160.0)]);
    world.touch(0, (70.0, 100.0));
    world.ms(600);
    world.input(Event::TouchUp(0));
    assert_eq!(heard(&app.client, &pointer).0, [(RIGHT, true, 70.0), (RIGHT, false, 70.0)]);
    world.touch(0, (80.0, 200.0));
    world.touch(1, (120.0, 200.0));
    world.slide(0, (80.0, 200.0), (80.0, 150.0), 100);
    world.inputs(&[Event::TouchUp(0), Event::TouchUp(1)]);
    assert_eq!(heard(&app.client, &pointer), (vec![], 50.0));
    world.seen().assert_card();
    world.swipe((100.0, 318.0), (100.0, 100.0), 200);
    assert_eq!((heard(&app.client, &pointer).0, world.status("overview")), (vec![], json!(true)));
}

#[test]
fn a_rule_forces_the_pointer_on_an_app_that_binds_touch() {
    for (config, clicks) in [("", 0), ("[[window-rule]]\ntouch-as-pointer = true", 2)] {
        let world = World::new(config);
        let app = world.app("app");
        let (pointer, touch) = (app.client.pointer(), app.client.touch());
        world.tap((50.0, 100.0));
        assert_eq!(heard(&app.client, &pointer).0.len(), clicks);
        assert_eq!(app.client.downs(&touch).is_empty(), clicks > 0);
    }
}

#[test]
fn three_fingers_switch_apps_and_open_the_overview_on_the_panel_and_on_a_touchpad() {
    let on_panel = |world: &World, (x, y): (f64, f64)| {
        for slot in 0..3 {
            world.touch(slot, (140.0 + f64::from(slot) * 10.0, 100.0));
        }
        world.slide(2, (160.0, 100.0), (160.0 + x, 100.0 + y), 300);
        world.inputs(&[0, 1, 2].map(Event::TouchUp));
    };
    let on_touchpad = |world: &World, (x, y): (f64, f64)| {
        world.input(Event::TouchpadSwipeBegin(3));
        world.inputs(&[Event::TouchpadSwipeBy(x / 10.0, y / 10.0); 10]);
        world.input(Event::TouchpadSwipeEnd);
    };
    for swipe in [on_panel as fn(&World, (f64, f64)), on_touchpad] {
        let world = World::new("");
        let apps = [world.app("older"), world.app("newer")];
        let _touches = apps.each_ref().map(|app| app.client.touch());
        let done = |moved| {
            swipe(&world, moved);
            world.finish(&apps.each_ref());
            (world.window("older")["focused"] == true, world.status("overview") == true)
        };
        assert_eq!(done((120.0, 0.0)), (true, false));
        assert_eq!(done((-120.0, 0.0)), (false, false));
        assert_eq!(done((0.0, 90.0)), (false, false));
        assert_eq!(done((0.0, -90.0)), (false, true));
        assert_eq!(done((0.0, 90.0)), (false, false));
        world.harness().reconfigure("gestures.three-fingers = false");
        assert_eq!(done((120.0, 0.0)), (false, false));
    }
}

#[test]
fn a_palm_reaches_no_app_and_starts_no_gesture_while_the_pen_is_near() {
    let world = World::new("");
    let app = world.app("notes");
    let touch = app.client.touch();
    world.touch(1, (200.0, 150.0));
    world.inputs(&[
        Event::PenArrives,
        Event::PenAt { x: 100.0, y: 100.0, pressure: 0.0, tilt: (0.0, 0.0) },
    ]);
    assert_eq!(app.client.names(&touch).last().unwrap(), "Cancel");
    world.swipe((160.0, 198.0), (160.0, 50.0), 200);
    world.input(Event::PenLeaves);
    world.tap((200.0, 150.0));
    assert_eq!((app.client.downs(&touch), world.status("overview")), (vec![], json!(false)));
    world.ms(300);
    world.tap((200.0, 150.0));
    assert_eq!(app.client.downs(&touch), [(200.0, 150.0)]);
}

#[test]
fn touch_can_be_switched_off_and_comes_back_for_the_lock() {
    let world = World::new("");
    let app = world.app("app");
    let touch = app.client.touch();
    for (words, downs) in [("touch off", 0), ("touch", 1), ("touch toggle", 0)] {
        world.msg(words);
        world.tap((100.0, 100.0));
        assert_eq!(app.client.downs(&touch).len(), downs);
    }
    let _lock = super::lock::locked(&world);
    assert_eq!(world.status("touch"), true);
}
