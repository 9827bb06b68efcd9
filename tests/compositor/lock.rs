//! Under the session lock no window shows, and only the holder can lift it.

use super::typing::{keymap, on_screen_keyboard, virtual_keyboard};
use crate::support::*;

/// The app is pure red, and nothing else is reddish, even faintly.
#[track_caller]
pub fn assert_hidden(picture: &Picture) {
    assert_eq!(
        picture.share(|[r, g, _]| r > g.saturating_add(4)),
        0.0,
        "a window shows: {picture:?}"
    );
}

pub fn locked(world: &World) -> (Surface, ext_session_lock_v1::ExtSessionLockV1) {
    let locker = world.client();
    let lock = locker.lock();
    let cover = locker.lock_surface(&lock).coloured(BLUE).mapped();
    assert_eq!(locker.names(&lock), ["Locked"]);
    (cover, lock)
}

#[test]
fn the_locker_gets_all_input_turns_and_unlocks() {
    let world = World::new("");
    let (_bar, app) = (world.bar(RED), world.plain_app("app", RED));
    let (keys, touch) = (app.client.keyboard(), app.client.touch());
    world.touch(1, (100.0, 100.0));
    let (cover, lock) = locked(&world);
    assert_eq!(app.client.names(&touch).last().unwrap(), "Cancel");
    world.input(Event::TouchUp(1));
    let own_keys = cover.client.keyboard();
    world.keys(&[125, 15]);
    world.swipe((160.0, 198.0), (160.0, 50.0), 200);
    assert_eq!((app.client.presses(&keys), app.client.downs(&touch)), (vec![], vec![]));
    assert_eq!(cover.client.presses(&own_keys), [125, 15]);
    for words in ["overview", "quit", "previous", "terminal"] {
        assert_eq!(world.try_msg(words)["error"], "the session is locked");
    }
    world.msg("rotate 90");
    assert_eq!((cover.offers(), world.status("phase")), (vec![(200, 320)], json!("animating")));
    cover.answer();
    world.film(400).iter().for_each(assert_hidden);
    assert_eq!(world.seen().share(|pixel| pixel == BLUE), 1.0);
    lock.unlock_and_destroy();
    cover.client.sync();
    world.finish(&[&app]);
    assert!(world.seen().share(|pixel| pixel == RED) > 0.9);
}

#[test]
fn a_lock_in_any_phase_of_any_turn_hides_everything_from_the_next_frame() {
    for style in ["rotate", "crossfade", "seamless"] {
        for (after, answers) in [(0, false), (100, false), (100, true), (1000, false)] {
            let world = World::new(&format!("rotation.animation = '{style}'"));
            let app = world.plain_app("app", RED);
            world.msg("rotate 90");
            if answers {
                app.answer();
            }
            world.ms(after);
            let locker = world.client();
            let lock = locker.lock();
            world.msg("rotate 180");
            assert_hidden(&app.client.capture(false));
            assert_eq!(locker.names(&lock), ["Locked"]);
            world.film(400).iter().for_each(assert_hidden);
        }
    }
}

#[test]
pub fn locked_is_sent_only_after_a_frame_of_the_lock_screen() {
    let world = World::new("");
    let app = world.plain_app("app", RED);
    world.ms(100);
    app.draw((320, 200));
    let locker = world.client();
    let lock = locker.lock();
    assert!(world.panel().has(RED) && locker.names(&lock).is_empty());
    world.ms(17);
    assert!(!world.panel().has(RED) && locker.names(&lock) == ["Locked"]);
}

#[test]
fn a_locker_that_never_redraws_exposes_nothing() {
    let world = World::new("");
    let (_app, (_cover, _lock)) = (world.plain_app("app", RED), locked(&world));
    world.msg("rotate 90");
    world.film(2300).iter().for_each(assert_hidden);
    assert_eq!(world.status("phase"), "idle");
    world.harness().plug("DP-1", 320, 200);
    world.harness().unplug("HEADLESS-1").unwrap();
    world.ms(17);
    assert_hidden(&world.output("DP-1"));
}

#[test]
fn a_refused_client_can_neither_unlock_nor_cover_the_screen() {
    let world = World::new("");
    let (_app, (_cover, _lock)) = (world.plain_app("app", RED), locked(&world));
    let other = world.client();
    let refused = other.lock();
    assert_eq!(other.names(&refused), ["Finished"]);
    let false_cover = other.lock_surface(&refused);
    assert_eq!(false_cover.offers(), []);
    false_cover.paint((320, 200), |_, _| RED);
    refused.unlock_and_destroy();
    assert!(other.try_sync().is_err());
    assert_eq!(
        (world.status("session_locked"), world.seen().share(|pixel| pixel == BLUE)),
        (json!(true), 1.0)
    );
}

#[test]
fn a_dead_locker_leaves_it_locked_until_another_takes_over() {
    let world = World::new("");
    let (_app, (cover, _)) = (world.plain_app("app", RED), locked(&world));
    cover.client.die();
    assert_hidden(&world.seen());
    assert_eq!(world.status("session_locked"), true);
    let (cover, lock) = locked(&world);
    lock.unlock_and_destroy();
    cover.client.sync();
    assert!(world.seen().has(RED));
}

#[test]
fn a_real_keyboard_can_be_swiped_in_over_the_lock_and_types_into_it() {
    let world = World::new("");
    let (_app, typist) = (world.plain_app("app", RED), world.client());
    let (keys, _keyboard) = (virtual_keyboard(&typist, &keymap("a")), on_screen_keyboard(&typist));
    let _impostor = world
        .client()
        .layer(Layer::Overlay, "osk", Anchor::Top, (50, 50), 0)
        .coloured(RED)
        .mapped();
    let (cover, _lock) = locked(&world);
    assert!(!world.seen().has(GREEN));
    world.swipe((318.0, 80.0), (150.0, 80.0), 200);
    assert_eq!(world.seen().extent(&[GREEN]), Some((0, 140, 320, 60)));
    assert_hidden(&world.seen());
    let keyboard = cover.client.keyboard();
    keys.key(0, 1, 1);
    typist.sync();
    assert_eq!(cover.client.presses(&keyboard), [1]);
}

#[test]
fn of_a_client_that_can_type_only_its_keyboard_shows_over_the_lock_or_is_put_away() {
    let world = World::new("");
    let shell = world.client();
    let _keys = virtual_keyboard(&shell, &keymap("a"));
    let _keyboard = on_screen_keyboard(&shell);
    let _others = ["dock", "keyboard-layout-indicator"].map(|name| {
        let anchor = Anchor::Bottom | Anchor::Left | Anchor::Right;
        shell.layer(Layer::Overlay, name, anchor, (0, 20), 20).coloured(RED).mapped()
    });
    world.msg("keyboard hide");
    assert!(world.seen().has(RED) && !world.seen().has(GREEN));
    let _lock = locked(&world);
    world.msg("keyboard show");
    assert!(world.seen().has(GREEN));
    assert_hidden(&world.seen());
}

#[test]
fn the_locker_is_not_offered_the_clipboard_and_the_app_has_it_back() {
    let world = World::new("");
    let app = world.app("app");
    let device_of = |client: &Client| {
        let manager: wl_data_device_manager::WlDataDeviceManager = client.global();
        (manager.get_data_device(&client.seat(), &client.q, ()), manager)
    };
    let (own, manager) = device_of(&app.client);
    let source = manager.create_data_source(&app.client.q, ());
    source.offer("text/plain".into());
    own.set_selection(Some(&source), 0);
    app.client.events(&own);
    let locker = world.client();
    let (device, _) = device_of(&locker);
    let lock = locker.lock();
    let _cover = locker.lock_surface(&lock).mapped();
    assert!(!locker.names(&device).contains(&"DataOffer".into()));
    lock.unlock_and_destroy();
    locker.sync();
    assert!(app.client.names(&own).contains(&"DataOffer".into()));
}
