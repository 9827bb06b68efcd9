//! The on-screen keyboard among gestures, panels, splits and the lock.

use super::lock::locked;
use super::typing::{field, keymap, on_screen_keyboard, set_enabled, virtual_keyboard};
use crate::support::session::wait_for;
use crate::support::*;

const CONFIG: &str = "session.on-screen-keyboard = 'true'";

fn keyboard(world: &World) -> Surface {
    let typist = world.client();
    virtual_keyboard(&typist, &keymap("a"));
    on_screen_keyboard(&typist)
}

#[test]
fn no_gesture_types_and_a_tap_a_rest_or_a_stroke_at_the_edge_does() {
    let world = World::new(CONFIG);
    let (app, keys) = (world.app("app"), keyboard(&world));
    world.finish(&[&app]);
    let touch = keys.client.touch();
    world.tap((100.0, 198.0));
    assert_eq!(keys.client.names(&touch), ["Down", "Up"]);
    world.swipe((100.0, 198.0), (200.0, 198.0), 100);
    assert_eq!(keys.client.downs(&touch), [(100.0, 58.0)]);
    world.touch(0, (100.0, 198.0));
    world.ms(410);
    assert_eq!(keys.client.names(&touch), ["Down"]);
    world.slide(0, (100.0, 198.0), (100.0, 20.0), 100);
    world.input(Event::TouchUp(0));
    assert_eq!(keys.client.names(&touch).last().unwrap(), "Up");

    // Three fingers on the keys are typing.
    (0..3).for_each(|slot| world.touch(slot, (100.0 + 30.0 * f64::from(slot), 160.0)));
    world.slide(2, (160.0, 160.0), (160.0, 20.0), 100);
    world.inputs(&[0, 1, 2].map(Event::TouchUp));
    assert!(!keys.client.names(&touch).contains(&"Cancel".into()));
    assert_eq!(world.status("overview"), false);

    world.swipe((100.0, 198.0), (100.0, 20.0), 200);
    assert_eq!(keys.client.names(&touch), [""; 0]);
    assert_eq!([world.status("overview"), world.status("keyboard")], [true, false]);
}

#[test]
fn the_keyboard_lies_over_a_panel_that_has_the_focus() {
    let world = World::new(CONFIG);
    let keys = keyboard(&world);
    let touch = keys.client.touch();
    let panel = world.client().layer(Layer::Overlay, "panel", Anchor::all(), (0, 0), -1);
    panel
        .layer()
        .set_keyboard_interactivity(zwlr_layer_surface_v1::KeyboardInteractivity::Exclusive);
    let _panel = panel.mapped();
    assert_eq!(world.seen().extent(&[GREEN]), Some((0, 140, 320, 60)));
    world.tap((100.0, 160.0));
    assert_eq!(keys.client.downs(&touch), [(100.0, 20.0)]);
}

#[test]
fn a_menu_opens_above_it_and_one_that_was_open_before_is_not_covered() {
    let world = World::new(CONFIG);
    let app = world.app("app");
    let menu = |x, colour| {
        let positioner = app.client.positioner((x, 150));
        app.client.popup(Some(app.xdg()), &positioner).coloured(colour).mapped()
    };
    let (earlier, later) = ([0x80, 0, 0x80], [0, 0x80, 0x80]);
    let _earlier = menu(20, earlier);
    let _keys = keyboard(&world);
    world.finish(&[&app]);
    let _later = menu(200, later);
    assert_eq!(world.seen().extent(&[earlier]), Some((20, 150, 60, 40)));
    assert_eq!(world.seen().extent(&[later]), Some((200, 100, 60, 40)));
}

#[test]
fn a_tap_brings_it_back_for_a_field_that_keeps_the_focus_and_a_stroke_does_not() {
    let world = World::new(CONFIG);
    let (app, _keys) = (world.app("terminal"), keyboard(&world));
    let (_touch, text) = (app.client.touch(), field(&app.client));
    set_enabled(&app.client, &text, true);
    let is_shown_after = |act: &dyn Fn()| {
        world.msg("keyboard hide");
        world.finish(&[&app]);
        act();
        world.ms(200);
        world.status("keyboard") == true
    };
    assert!(!is_shown_after(&|| world.swipe((100.0, 50.0), (100.0, 120.0), 100)));
    assert!(is_shown_after(&|| world.tap((100.0, 50.0))));
    text.set_cursor_rectangle(0, 150, 2, 20);
    text.commit();
    assert!(!is_shown_after(&|| world.tap((100.0, 50.0))), "that is a toolbar");
    let hint = zwp_text_input_v3::ContentHint::None;
    text.set_content_type(hint, zwp_text_input_v3::ContentPurpose::Terminal);
    text.commit();
    assert!(is_shown_after(&|| world.tap((100.0, 50.0))));
    assert!(!is_shown_after(&|| {
        world.tap((100.0, 50.0));
        set_enabled(&app.client, &text, false);
    }));
}

#[test]
fn in_a_split_it_stays_until_the_finger_on_the_other_app_has_lifted() {
    let world = World::new(CONFIG);
    let (other, editor, _keys) = (world.app("other"), world.app("editor"), keyboard(&world));
    world.msg("split");
    set_enabled(&editor.client, &field(&editor.client), true);
    world.finish(&[&other, &editor]);
    let [x, ..] = world.frame("other");
    world.touch(0, (x as f64 + 70.0, 70.0));
    world.ms(2000);
    assert_eq!([&world.status("keyboard"), &world.window("other")["focused"]], [true, true]);
    world.input(Event::TouchUp(0));
    world.ms(250);
    assert_eq!(world.status("keyboard"), true);
    world.ms(100);
    assert_eq!(world.status("keyboard"), false);
}

#[test]
fn a_finger_on_the_lock_brings_it_even_in_a_laptop() {
    let world = World::new(CONFIG);
    let _keys = keyboard(&world);
    world.fold(false);
    let (cover, lock) = locked(&world);
    assert!(!world.seen().has(GREEN));
    world.tap((100.0, 50.0));
    assert!(world.seen().has(GREEN));
    lock.unlock_and_destroy();
    cover.client.sync();
    assert_eq!(world.status("keyboard"), false);
}

#[test]
fn the_keyboard_of_a_lock_is_started_again_when_it_dies() {
    let folder = tempfile::tempdir().unwrap();
    let starts = folder.path().join("starts");
    let world = World::new(&format!("session.on-screen-keyboard = 'echo >>{}'", starts.display()));
    world.fold(true);
    let _lock = locked(&world);
    wait_for("restarts", || {
        world.step();
        world.ms(2000);
        std::fs::read(&starts).is_ok_and(|lines| lines.len() > 5)
    });
}

#[test]
fn the_pointer_that_a_finger_left_in_an_app_lights_nothing_else_up() {
    let world = World::new("");
    let (beneath, app) = (world.app("beneath"), world.app("takes no touches"));
    let (theirs, its) = (beneath.client.pointer(), app.client.pointer());
    world.tap((100.0, 100.0));
    assert!(app.client.names(&its).contains(&"Button".into()));
    app.unmap();
    world.finish(&[&beneath]);
    assert_eq!(beneath.client.names(&theirs), [""; 0]);
    world.input(Event::PointerBy(1.0, 0.0));
    assert_eq!(beneath.client.names(&theirs), ["Enter"]);
}

#[test]
fn a_swipes_label_goes_although_a_button_looks_just_like_it() {
    let world = World::sized(640, 400, "session = { welcome = 'always', launcher = 'true' }");
    let before = world.seen();
    world.swipe((100.0, 2.0), (100.0, 130.0), 300);
    assert_eq!(world.seen(), before);
}
