//! The power key, idleness, and locking with a locker of the compositor's own starting.

use super::lock::{assert_hidden, locked};
use super::typing::{keymap, on_screen_keyboard, virtual_keyboard};
use crate::support::session::wait_for;
use crate::support::*;

const POWER_KEY: u32 = 116;
/// The test's own client takes the lock in this program's place.
const LOCKER: &str = "session.locker = 'sleep 600'\nsession.on-screen-keyboard = ''\n";
const IDLE: &str =
    "idle = { enabled = 'always', dim-seconds = 10, off-seconds = 20, lock-seconds = 25 }";

#[test]
fn a_short_press_goes_dark_and_hides_the_session_before_the_locker_has_started() {
    let world = World::new(LOCKER);
    let _app = world.plain_app("app", RED);
    world.keys(&[POWER_KEY]);
    assert_eq!((world.is_lit(), world.status("session_locked")), (false, json!(true)));
    world.keys(&[POWER_KEY]);
    assert!(world.is_lit());
    assert_hidden(&world.seen());
    let (_cover, lock) = locked(&world);
    world.ms(60_000);
    assert_eq!(world.status("session_locked"), true);
    lock.unlock_and_destroy();
    _cover.client.sync();
    assert_eq!(world.status("session_locked"), false);
}

#[test]
fn a_long_press_does_its_own_action_and_not_the_short_one() {
    let world = World::new(&format!("{LOCKER}keys = {{ 'Long+XF86PowerOff' = 'rotate 90' }}"));
    world.input(Event::Key(POWER_KEY, true));
    world.ms(590);
    assert_eq!((world.is_lit(), world.quarters()), (true, 0));
    world.ms(20);
    world.input(Event::Key(POWER_KEY, false));
    assert_eq!((world.is_lit(), world.quarters()), (true, 1));
}

#[test]
fn the_press_that_ends_a_sleep_leaves_the_output_on_and_the_next_does_not() {
    for was_lit in ["power on", "power off"] {
        let world = World::new("");
        world.msg(was_lit);
        world.input(Event::WokeFromSleep);
        world.keys(&[POWER_KEY]);
        assert!(world.is_lit());
        world.keys(&[POWER_KEY]);
        assert!(!world.is_lit());
    }
    let world = World::new("");
    world.input(Event::WokeFromSleep);
    world.ms(5000);
    world.keys(&[POWER_KEY]);
    assert!(!world.is_lit());
}

#[test]
fn only_a_quick_double_tap_in_one_place_lights_a_dark_output() {
    let world = World::new("");
    let app = world.app("app");
    let touch = app.client.touch();
    world.msg("power off");
    for (at, pause) in [((50.0, 50.0), 600), ((50.0, 50.0), 100), ((250.0, 50.0), 100)] {
        world.tap(at);
        world.ms(pause);
        assert!(!world.is_lit());
    }
    world.tap((255.0, 55.0));
    assert!(world.is_lit());
    assert_eq!(app.client.downs(&touch), []);
}

#[test]
fn nobody_is_locked_out() {
    let world = World::new(LOCKER);
    world.input(Event::HasKeyboard(false));
    world.keys(&[POWER_KEY]);
    assert_eq!((world.is_lit(), world.status("session_locked")), (false, json!(false)));
    assert_eq!(world.status("can_lock"), false);
    assert!(world.try_msg("lock-session")["error"].as_str().unwrap().contains("no way to type"));

    let world = World::new("session.locker = 'exit 1'");
    world.msg("lock-session");
    wait_for("the cover to lift", || world.status("session_locked") == false);

    let world = World::new(LOCKER);
    world.msg("lock-session");
    world.ms(29_000);
    assert_eq!(world.status("session_locked"), true);
    world.ms(2000);
    assert_eq!(world.status("session_locked"), false);
}

#[test]
fn a_lock_that_was_taken_is_never_lifted_for_a_locker_that_keeps_failing() {
    let folder = tempfile::tempdir().unwrap();
    let starts = folder.path().join("starts");
    let world = World::new(&format!("session.locker = 'echo >>{}; exit 1'", starts.display()));
    let _app = world.plain_app("app", RED);
    locked(&world).0.client.die();
    wait_for("restarts", || {
        world.ms(5000);
        assert_eq!(world.status("session_locked"), true);
        std::fs::read(&starts).is_ok_and(|lines| lines.len() > 5)
    });
    assert_hidden(&world.seen());
}

#[test]
fn in_tablet_mode_the_keyboard_comes_up_over_the_lock_by_itself() {
    for is_folded in [true, false] {
        let world = World::new("");
        let typist = world.client();
        let _keys = virtual_keyboard(&typist, &keymap("a"));
        let _keyboard = on_screen_keyboard(&typist);
        world.fold(is_folded);
        let (cover, lock) = locked(&world);
        world.ms(1000);
        assert_eq!(world.seen().has(GREEN), is_folded);
        lock.unlock_and_destroy();
        cover.client.sync();
        assert_eq!(world.seen().has(GREEN), !is_folded);
    }
}

#[test]
fn idleness_dims_then_goes_dark_then_locks_and_input_starts_it_over() {
    let world = World::new(&format!("{LOCKER}{IDLE}"));
    let _app = world.plain_app("app", WHITE);
    world.tap((100.0, 100.0));
    world.ms(9900);
    assert_eq!(world.seen().at(5, 5), WHITE);
    world.ms(200);
    assert!(near(world.seen().at(5, 5), [102; 3], 1));
    world.tap((100.0, 100.0));
    assert_eq!(world.seen().at(5, 5), WHITE);
    world.ms(19_000);
    assert!(world.is_lit());
    world.ms(2000);
    assert_eq!((world.is_lit(), world.status("session_locked")), (false, json!(false)));
    world.input(Event::PointerBy(1.0, 1.0));
    assert_eq!((world.is_lit(), world.seen().at(5, 5)), (true, WHITE));
    world.ms(26_000);
    assert_eq!((world.is_lit(), world.status("session_locked")), (false, json!(true)));
}

#[test]
fn an_inhibitor_holds_only_while_its_surface_can_be_seen() {
    let world = World::new(&format!("{LOCKER}{IDLE}"));
    let player = world.plain_app("player", WHITE);
    let client = &player.client;
    let manager: zwp_idle_inhibit_manager_v1::ZwpIdleInhibitManagerV1 = client.global();
    manager.create_inhibitor(&player.wl, &client.q, ());
    client.sync();
    world.ms(600_000);
    assert_eq!((world.is_lit(), world.seen().at(5, 5)), (true, WHITE));
    world.msg("power off");
    world.ms(24_000);
    assert_eq!(world.status("session_locked"), false);
    world.ms(2000);
    assert_eq!(world.status("session_locked"), true);
}

#[test]
fn a_lock_screen_goes_dark_sooner() {
    let world = World::new("idle.enabled = 'always'");
    let _lock = locked(&world);
    world.ms(29_000);
    assert!(world.is_lit());
    world.ms(2000);
    assert!(!world.is_lit());
}

#[test]
fn a_shortcuts_inhibitor_gets_all_keys_but_the_ways_out() {
    let world = World::new("");
    let app = world.app("remote");
    let (client, keys) = (&app.client, app.client.keyboard());
    let manager: zwp_keyboard_shortcuts_inhibit_manager_v1::ZwpKeyboardShortcutsInhibitManagerV1 =
        client.global();
    let inhibitor = manager.inhibit_shortcuts(&app.wl, &client.seat(), &client.q, ());
    assert_eq!(client.names(&inhibitor), ["Active"]);
    let (logo, shift, ctrl, alt, r, e, f2) = (125, 42, 29, 56, 19, 18, 60);
    for chord in [&[logo, r][..], &[ctrl, alt, f2], &[logo, shift, e], &[POWER_KEY]] {
        world.keys(chord);
    }
    assert_eq!(client.presses(&keys), [logo, r, ctrl, alt, logo, shift]);
    assert_eq!((world.is_lit(), world.quarters()), (false, 0));
    let _other = world.app("other");
    world.keys(&[logo, r]);
    assert_eq!(world.quarters(), 1);
}

fn shut_lid(world: &World, is_shut: bool) {
    world.input(Event::Switches { tablet_mode: None, lid_open: Some(!is_shut), docked: false });
}

#[test]
fn a_shut_lid_locks_unless_another_screen_is_lit() {
    let world = World::new(LOCKER);
    shut_lid(&world, true);
    assert_eq!(world.status("session_locked"), true);

    let world = World::new(LOCKER);
    world.harness().plug("HDMI-1", 320, 200);
    shut_lid(&world, true);
    assert_eq!(world.status("session_locked"), false);
    world.harness().unplug("HDMI-1").unwrap();
    assert_eq!(world.status("session_locked"), true);
}

#[test]
fn touches_and_a_pen_on_a_dark_screen_do_not_put_off_the_lock() {
    let world = World::new(&format!("{LOCKER}{IDLE}"));
    world.input(Event::PenArrives);
    world.ms(21_000);
    for _ in 0..5 {
        world.swipe((50.0, 50.0), (90.0, 90.0), 100);
        world.input(Event::PenAt { x: 9.0, y: 9.0, pressure: 0.0, tilt: (0.0, 0.0) });
        world.inputs(&[Event::PenLeaves, Event::PenArrives]);
        world.ms(900);
    }
    assert_eq!((world.is_lit(), world.status("session_locked")), (false, json!(true)));
}

#[test]
fn a_locker_or_keyboard_that_is_not_installed_is_none() {
    let world = World::new("session.locker = 'swaylok -c 000000'");
    assert!(
        world.status("lock_problem").as_str().unwrap().contains("swaylok, which is not installed")
    );
    let world = World::new("session = { locker = 'sleep 600', on-screen-keyboard = 'wvkbdd' }");
    world.input(Event::HasKeyboard(false));
    assert_eq!([world.status("can_lock"), world.status("has_keyboard")], [false, false]);
}

#[test]
fn the_notice_of_a_failed_lock_waits_for_the_screen_to_light() {
    let world = World::new("session.locker = 'exit 1'");
    let _app = world.app("app");
    world.keys(&[POWER_KEY]);
    wait_for("the cover to lift", || world.status("session_locked") == false);
    world.ms(60_000);
    world.keys(&[POWER_KEY]);
    world.ms(9000);
    assert!(!world.seen().is_card());
    world.ms(1100);
    world.seen().assert_card();
}

#[test]
fn a_locker_comes_back_although_the_config_now_names_a_missing_one() {
    let folder = tempfile::tempdir().unwrap();
    let starts = folder.path().join("starts");
    let world = World::new(&format!("session.locker = 'echo >>{}; sleep 600'", starts.display()));
    let count = || std::fs::read(&starts).map_or(0, |lines| lines.len());
    world.msg("lock-session");
    wait_for("the locker", || count() == 1);
    let (cover, _lock) = locked(&world);
    world.harness().reconfigure("session.locker = 'swaylok'");
    cover.client.die();
    wait_for("another", || count() == 2);
}

#[test]
fn beside_a_shut_lid_a_screen_that_idles_into_the_dark_locks_at_its_own_time() {
    let world = World::new(&format!("{LOCKER}{IDLE}"));
    world.harness().plug("HDMI-1", 320, 200);
    shut_lid(&world, true);
    world.ms(21_000);
    world.ms(1000);
    assert_eq!(world.status("outputs")[1]["powered"], false);
    assert_eq!(world.status("session_locked"), false);
    world.ms(4000);
    assert_eq!(world.status("session_locked"), true);
}
