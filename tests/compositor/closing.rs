//! Apps that hang, stay open or fail to start, and ending the session.

use crate::support::session::wait_for;
use crate::support::*;

/// The two buttons of a question, on a 640x400 output.
const HARMLESS: (f64, f64) = (220.0, 125.0);
const DRASTIC: (f64, f64) = (420.0, 125.0);

#[test]
fn an_app_that_ignores_a_close_and_a_ping_can_be_ended() {
    let world = World::sized(640, 400, "");
    let app = world.app("app");
    world.msg("close");
    app.client.answer_pings();
    world.ms(10_000);
    world.seen().assert_card();

    let asks = || {
        world.msg("close");
        world.ms(2900);
        world.seen().assert_card();
        world.ms(200);
        assert!(!world.seen().is_card());
    };
    asks();
    app.client.answer_pings();
    world.seen().assert_card();
    asks();
    world.tap(HARMLESS);
    world.seen().assert_card();
    asks();
    world.tap(DRASTIC);
    assert_eq!(world.msg("windows"), json!([]));
    assert!(app.client.try_sync().is_err());
    let _next = world.app("next");
    world.seen().assert_card();
}

#[test]
fn logging_out_asks_the_apps_and_shows_one_that_stays() {
    let world = World::sized(640, 400, "");
    let (unsaved, other) = (world.app("unsaved"), world.plain_app("other", BLUE));
    let log_out = || {
        world.msg("log-out");
        unsaved.client.answer_pings();
    };
    log_out();
    assert!(unsaved.is_closed() && other.is_closed());
    other.unmap();
    world.ms(60_000);
    assert!(world.harness().is_running() && (0.5..0.95).contains(&world.seen().likeness_to_card()));
    world.tap(HARMLESS);
    world.seen().assert_card();

    log_out();
    world.ms(60_000);
    unsaved.unmap();
    world.ms(900);
    assert!(world.harness().is_running(), "it has no time to save");
    world.ms(200);
    assert!(!world.harness().is_running());
}

#[test]
fn a_shell_is_told_to_power_off_only_when_the_user_insists() {
    let world = World::sized(640, 400, "");
    assert!(world.try_msg("shut-down")["error"].is_string());
    let (app, mut shell) = (world.app("app"), world.peer());
    shell.send(json!({ "command": "register-shell", "argument": "home" }));
    shell.send(json!({ "command": "events" }));
    let mut hears = |request: &str| shell.lines().iter().any(|line| line["request"] == request);
    world.msg("launcher");
    assert!(hears("toggle-home"));
    world.msg("shut-down");
    app.client.answer_pings();
    world.ms(5000);
    assert!(!hears("power-off"));
    world.tap(DRASTIC);
    assert!(hears("power-off"));
}

#[test]
fn a_launch_that_fails_says_so() {
    let world = World::new("");
    let _app = world.app("app");
    let spawn = |line: &str, directory: &str| {
        world.request(
            json!({ "command": "spawn", "arguments": ["sh", "-c", line], "directory": directory }),
        )
    };
    assert!(spawn("true", "/no/such")["error"].as_str().unwrap().contains("no folder /no/such"));
    let mut listener = world.peer();
    listener.send(json!({ "command": "events" }));
    assert_eq!(spawn("exit 3", ""), json!({ "ok": null }));
    wait_for("the failure", || {
        world.step();
        listener.lines().iter().any(|line| line["error"] == "sh failed before it showed a window")
    });
    assert!(!world.seen().is_card());
}

#[test]
fn a_dialog_that_is_modal_by_gtks_own_protocol_shades_its_app() {
    let world = World::new("");
    let app = world.plain_app("app", WHITE);
    let dialog = app.dialog("dialog", BLUE, (80, 60));
    let shell: gtk_shell1::GtkShell1 = app.client.global();
    shell.get_gtk_surface(&dialog.wl, &app.client.q, ()).set_modal();
    app.client.sync();
    assert!(near(world.seen().at(5, 5), [178; 3], 1));
}
