//! What the programs that the compositor starts inherit, and when they end.

use crate::support::session::*;
use std::io::{BufRead, BufReader, Write};

#[test]
fn a_child_gets_the_descriptor_limit_that_the_compositor_was_given() {
    let mut session = Session::prepare("");
    let mut command = session.command("prlimit");
    session.launch(command.args([
        "--nofile=1024:",
        UPRIGHT,
        "--backend",
        "headless",
        "--size",
        "64x64",
    ]));
    session.sh("$upright msg run 'ulimit -n >new; mv new limit'");
    wait_for("the child", || session.path("limit").exists());
    assert_eq!(session.read("limit"), "1024\n");
}

#[test]
fn the_keyboard_and_the_launcher_end_even_with_a_compositor_that_is_killed_but_apps_do_not() {
    let note = |name| format!("sleep 60 & echo $! >{name}.new; mv {name}.new {name}");
    let config = format!(
        "[session]\non-screen-keyboard = '{}; wait'\nlauncher = '{}; wait'",
        note("keyboard"),
        note("launcher")
    );
    let session = Session::start(&config);
    session.sh(&format!(
        "$upright msg keyboard; $upright msg launcher; $upright msg run '{}'",
        note("app")
    ));
    wait_for("the programs", || {
        ["keyboard", "launcher", "app"].iter().all(|it| session.path(it).exists())
    });
    session.compositor.as_ref().unwrap().signal(libc::SIGKILL);
    wait_for("their end", || {
        !is_alive(&session.read("keyboard")) && !is_alive(&session.read("launcher"))
    });
    assert!(is_alive(&session.read("app")));
    session.sh("kill $(cat app)");
}

#[test]
fn what_a_launcher_opens_outlives_it() {
    let session = Session::start("session.launcher = '(sleep 0.5; touch opened) &'");
    session.sh("$upright msg launcher");
    wait_for("the app", || session.path("opened").exists());
}

#[test]
fn spawn_passes_arguments_as_text_and_names_a_missing_program() {
    let session = Session::start("");
    let socket =
        std::os::unix::net::UnixStream::connect(session.path("upright.test.sock")).unwrap();
    let ask = |arguments: &[&str]| {
        let request =
            serde_json::json!({ "command": "spawn", "arguments": arguments, "token": "secret" });
        writeln!(&socket, "{request}").unwrap();
        BufReader::new(&socket).lines().next().unwrap().unwrap()
    };
    let script = r#"echo "$1" $XDG_ACTIVATION_TOKEN >new; mv new seen"#;
    assert_eq!(ask(&["sh", "-c", script, "sh", "$(touch x); '*"]), r#"{"ok":null}"#);
    wait_for("the app", || session.path("seen").exists());
    assert_eq!(session.read("seen"), "$(touch x); '* secret\n");
    assert!(ask(&["no-such-app"]).contains("cannot run no-such-app"));
    assert!(ask(&[]).contains("expected a program"));
}

#[test]
fn a_log_that_nobody_reads_does_not_stop_the_screen() {
    let session = Session::prepare("session.xwayland = false");
    let (_unread, log) = std::io::pipe().unwrap();
    let mut command = session.command(UPRIGHT);
    command.args(["--backend", "headless", "--socket", "test", "--config", "config.toml"]);
    let _compositor = Running::start(command.env_remove("WAYLAND_DISPLAY").stderr(log));
    wait_for("the compositor", || session.upright("msg status").status.success());
    session.sh("$upright msg run 'timeout 1 yes >&2; touch full'");
    wait_for("a full pipe", || session.path("full").exists());
    std::fs::write(session.path("config.toml"), "[[output]]\nname = '*'\nscale = 2").unwrap();
    wait_for("the logged reload", || session.status()["outputs"][0]["scale"] == 2.0);
}

/// Few kernels have the clamp itself, so this looks for the flag by which they drop it at a fork.
#[test]
fn the_boost_of_a_turn_is_not_handed_on() {
    let session = Session::start("rotation.cpu-boost = true");
    session.sh("$upright msg rotate 90");
    session.wait_for_rest("90");
    let policy = session.sh(&format!("chrt -p {}", session.compositor.as_ref().unwrap().0.id()));
    assert!(String::from_utf8_lossy(&policy).contains("SCHED_RESET_ON_FORK"));
}
