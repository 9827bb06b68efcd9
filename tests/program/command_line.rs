//! Starting, stopping, and what the command line says when something is wrong.

use crate::support::session::*;
use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

#[track_caller]
fn fails_in_one_line(command: &mut Command, words: &str) {
    let output = command.output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{said}");
    assert!(said.contains(words) && said.lines().count() == 1, "{said}");
}

#[test]
fn each_failure_to_start_gets_one_clear_message() {
    let session = Session::start("");
    let headless = || {
        let mut command = session.command(UPRIGHT);
        command.args(["--backend", "headless"]);
        command
    };
    fails_in_one_line(headless().env_remove("XDG_RUNTIME_DIR"), "XDG_RUNTIME_DIR is not set");
    fails_in_one_line(
        headless().env("__EGL_VENDOR_LIBRARY_FILENAMES", "/nowhere"),
        "cannot start EGL",
    );
    fails_in_one_line(headless().args(["--socket", "test"]), "the socket test is in use");
    fails_in_one_line(headless().args(["--config", "missing.toml"]), "cannot read missing.toml");
    fails_in_one_line(
        headless().args(["--", "no-such-app"]).env("RUST_LOG", "off"),
        "cannot run no-such-app",
    );
    fails_in_one_line(
        session.command(UPRIGHT).env("WAYLAND_DISPLAY", "nowhere"),
        "cannot open a window",
    );
    assert_eq!(session.status()["transform"], "normal");
}

#[test]
fn msg_says_what_is_wrong() {
    let session = Session::start("");
    let msg = |words: &str| {
        let mut command = session.command(UPRIGHT);
        command.arg("msg").args(words.split(' '));
        command
    };
    fails_in_one_line(&mut msg("rotate 45"), "expected one of normal, 90, 180, 270, cw, ccw");
    fails_in_one_line(&mut msg("accept"), "no rotation is suggested");
    fails_in_one_line(msg("status").env("WAYLAND_DISPLAY", "other"), "upright is not running");
    fails_in_one_line(
        msg("status").env_remove("WAYLAND_DISPLAY"),
        "neither UPRIGHT_SOCKET nor WAYLAND_DISPLAY",
    );
    let socket = session.path("upright.test.sock");
    assert!(
        msg("status")
            .env_clear()
            .env("UPRIGHT_SOCKET", &socket)
            .output()
            .unwrap()
            .stdout
            .starts_with(b"transform: normal\n")
    );
    assert_eq!(socket.metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn signals_and_quit_end_it_cleanly() {
    for signal in [Some(libc::SIGTERM), Some(libc::SIGINT), None] {
        let mut session = Session::start("");
        let mut compositor = session.compositor.take().unwrap();
        signal.map_or_else(
            || {
                session.sh("$upright msg quit");
            },
            |signal| compositor.signal(signal),
        );
        assert_eq!(compositor.0.wait().unwrap().code(), Some(0));
        assert!(!session.path("test").exists() && !session.path("upright.test.sock").exists());
    }
}

#[test]
fn the_lock_survives_a_restart_and_a_damaged_state_file_is_set_aside() {
    let (mut session, state) = (Session::start(""), ".local/state/upright/state.toml");
    session.sh("$upright msg lock 270");
    session.restart();
    assert_eq!(session.read(state), "version = 1\nlock = \"270\"\n");
    assert!(
        session.status()["transform"] == "270"
            && session.status()["locked"] == true
            && session.rows("history").len() <= 1
    );
    std::fs::write(session.path(state), b"version = 1\nlock = \xff\0").unwrap();
    session.restart();
    assert!(
        session.status()["locked"] == false
            && session.path(".local/state/upright/state.damaged").exists()
    );
}

#[test]
fn a_kept_shape_survives_a_restart_and_a_damaged_file_costs_only_itself() {
    let (mut session, file) = (Session::start(""), ".local/state/upright/kept-shapes.toml");
    let open = |session: &Session| {
        let foot = session.spawn("foot --app-id org.example.Reader");
        session.wait_for_windows(1);
        foot
    };
    let _foot = open(&session);
    session.sh("$upright msg keep portrait; $upright msg lock normal");
    session.restart();
    assert_eq!(
        session.read(file),
        "version = 1\n\n[apps]\n\"org.example.Reader\" = \"portrait\"\n"
    );
    let _foot = open(&session);
    session.wait_for_rest("90");

    std::fs::write(session.path(file), "version = 1\n[apps]\nfoot = 'round'").unwrap();
    session.restart();
    assert!(session.path(".local/state/upright/kept-shapes.damaged").exists());
    assert_eq!(session.status()["locked"], true);
}

#[test]
fn calibrate_gives_the_place_of_the_volume_keys_for_the_transform_normal() {
    let session = Session::start("");
    session.sh("$upright msg rotate 90");
    let line = session.sh("echo Right | $upright sensor calibrate --volume-keys");
    assert_eq!(line, b"louder-key = \"up\"\n");
}

#[test]
fn programs_run_at_the_start_and_after_each_turn_and_events_stream() {
    let session = Session::start(
        "session.autostart = ['echo $WAYLAND_DISPLAY > started']\n\
         rotation = { cpu-boost = true, after-turn = 'echo $UPRIGHT_OUTPUT $UPRIGHT_FROM $UPRIGHT_TRANSFORM >> turned' }",
    );
    let events = std::fs::File::create(session.path("events")).unwrap();
    let _listener = Running::start(
        session.command(UPRIGHT).args(["msg", "events"]).stdout(Stdio::from(events)),
    );
    wait_for("the first event", || {
        session.read("events").contains("idle") && session.read("started") == "test\n"
    });
    session.sh("$upright msg rotate cw");
    wait_for("the command", || session.read("turned") == "HEADLESS-1 normal 90\n");
    wait_for("the turn's event", || session.read("events").contains(r#""event":"turn""#));
}

#[test]
fn what_was_started_with_the_session_ends_with_it() {
    let mut session = Session::start(
        "session.autostart = ['trap \"touch ended\" TERM; touch started; sleep 100 & wait']",
    );
    wait_for("the start", || session.path("started").exists());
    session.compositor = None;
    wait_for("the end", || session.path("ended").exists());
}

#[test]
fn each_phase_of_a_turn_is_a_span() {
    let mut session = Session::prepare("");
    session.launch(
        session
            .command(UPRIGHT)
            .args(["--backend", "headless", "--size", "64x64"])
            .env("RUST_LOG", "upright=debug"),
    );
    session.sh("$upright sensor pose left-up");
    session.wait_for_rest("90");
    for span in ["cause=sensor}:sensor{", "}:frozen:", "}:animating:"] {
        assert!(session.read("log").contains(span), "{span}: {}", session.read("log"));
    }
}

#[test]
fn endless_input_is_refused_at_once_under_a_memory_cap() {
    let session = Session::prepare("");
    for (words, said) in
        [("check-config --config /dev/zero", "1 MiB at most"), ("sensor judge /dev/zero", "line")]
    {
        fails_in_one_line(
            session
                .command("sh")
                .args(["-c", &format!("ulimit -v 200000; exec {UPRIGHT} {words}")]),
            said,
        );
    }
}
