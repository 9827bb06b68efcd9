//! `--kiosk`: one program, and no way to another.

use crate::support::session::*;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::process::Command;

/// Further arguments go before the `--`.
fn kiosk(session: &Session, script: &str) -> Command {
    let line = r#"exec "$upright" --backend headless --size 640x400 "$@" --kiosk -- sh -c "$0""#;
    let mut command = session.command("sh");
    command.env("upright", env!("CARGO_BIN_EXE_upright")).args(["-c", line, script]);
    command
}

#[test]
fn it_ends_with_its_programs_status() {
    let session = Session::prepare("");
    for (script, status) in [("true", 0), ("exit 42", 42), ("kill -9 $$", 137)] {
        assert_eq!(kiosk(&session, script).output().unwrap().status.code(), Some(status));
    }
    for (words, status) in [("--kiosk", 2), ("--kiosk -- no-such-program", 1)] {
        let ended = session.upright(&format!("--backend headless {words}"));
        assert_eq!(ended.status.code(), Some(status), "{ended:?}");
    }
}

#[test]
fn it_turns_and_has_a_keyboard_and_starts_nothing_else() {
    let config = "[session]\nautostart = ['touch started']\nterminal = 'touch started'\n\
        launcher = 'touch started'\nlocker = 'touch started'\nafter-tablet-mode = 'touch started'\n\
        [rotation]\nafter-turn = 'touch started'\n[keys]\nF5 = 'run touch started'\n";
    let mut session = Session::prepare(config);
    let script = "echo $$ >pid; exec foot sh -c 'stty -icanon; exec cat >typed'";
    session.launch(&mut kiosk(&session, script));
    session.wait_for_windows(1);
    wait_for("the keyboard", || session.status()["keyboard"] == true);
    let [window] = &session.rows("windows")[..] else { panic!() };
    assert_eq!((window["y"].as_i64(), window["width"].as_i64()), (Some(0), Some(640)), "no bar");

    let changed = config.replace("[session]", "[session]\non-screen-keyboard = 'touch started'");
    std::fs::write(session.path("config.toml"), changed).unwrap();
    wait_for("the reload", || session.read("log").contains("config reloaded"));
    let refused = "run touch started,terminal,launcher,overview,controls,\
        lock-session,close,float,quit,log-out";
    for words in refused.split(',') {
        let answer = session.upright(&format!("msg {words}"));
        assert!(String::from_utf8_lossy(&answer.stderr).contains("a kiosk"), "{words}: {answer:?}");
    }
    let socket = UnixStream::connect(session.path("upright.test.sock")).unwrap();
    writeln!(&socket, r#"{{"command": "spawn", "arguments": ["touch", "started"]}}"#).unwrap();
    assert!(BufReader::new(&socket).lines().next().unwrap().unwrap().contains("a kiosk"));
    session.sh("$upright msg keyboard hide; $upright msg keyboard show");
    session.sh("$upright msg tablet-mode on; $upright sensor pose left-up");
    session.wait_for_rest("90");
    session.sh("wtype -s 300 -k F5 x");
    wait_for("the bound key to reach the program", || session.read("typed") == "\x1b[15~x");
    assert!(!session.path("started").exists());

    session.compositor.as_ref().unwrap().signal(libc::SIGTERM);
    let program = session.read("pid");
    wait_for("its end", || !is_alive(&program));
}

#[test]
fn the_login_screens_terminal_keeps_no_key_that_starts_a_program() {
    let config = include_str!("../../resources/greetd/config.toml");
    let (_, greeter) = config.split_once("--kiosk -- ").unwrap();
    let (terminal, _) = greeter.split_once("/usr/sbin/agreety").unwrap();
    let mut session = Session::prepare("");
    let script = format!("exec {terminal} sh -c 'stty raw; exec cat >typed'");
    session.launch(&mut kiosk(&session, &script));
    session.wait_for_windows(1);
    wait_for("its program", || session.path("typed").exists());
    session.sh("wtype -s 300 -M ctrl -M shift -k n -k u -m shift -m ctrl x");
    wait_for("the last key", || session.read("typed").ends_with('x'));
    assert!(session.read("typed").starts_with("\x0e\x15"), "{:?}", session.read("typed"));
}
