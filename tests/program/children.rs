//! The stand-in through which programs start, and the guard that ends them.

use crate::support::session::*;

/// Waits for a program to write a file.
#[track_caller]
fn noted(session: &Session, name: &str) -> String {
    wait_for(name, || session.read(name).ends_with('\n'));
    session.read(name)
}

fn guard_of(session: &Session) -> String {
    let compositor = session.compositor.as_ref().unwrap().0.id();
    let children = session.sh(&format!("cat /proc/{compositor}/task/*/children"));
    let is_guard = |child: &&str| {
        let line = std::fs::read(format!("/proc/{child}/cmdline"));
        line.is_ok_and(|line| line.starts_with(b"upright-guard"))
    };
    String::from_utf8(children).unwrap().split_whitespace().find(is_guard).unwrap().into()
}

#[test]
fn a_program_inherits_nothing_of_the_stand_in() {
    let session = Session::start("");
    let look = "echo $(readlink /proc/$$/fd/0) $(grep SigIgn /proc/$$/status) >seen";
    session.sh(&format!("$upright msg run '{look}'"));
    let seen = noted(&session, "seen");
    let [input, _, ignored] = seen.split_whitespace().collect::<Vec<_>>()[..] else {
        panic!("{seen}")
    };
    assert_eq!(input, "/dev/null");
    assert_eq!(u64::from_str_radix(ignored, 16).unwrap() & 1 << (libc::SIGPIPE - 1), 0);
}

#[test]
fn a_stand_in_that_is_never_released_does_not_run_its_program() {
    let session = Session::prepare("");
    session.sh("$upright stand-in -- touch orphaned; echo | $upright stand-in -- touch released");
    assert!(!session.path("orphaned").exists() && session.path("released").exists());
}

#[test]
fn a_guard_that_was_killed_is_replaced_and_spares_what_an_ended_program_left() {
    let session = Session::start(
        "[session]\nautostart = ['echo $$ >service; exec sleep 600']\n\
        launcher = 'sleep 600 & echo $! >app; exit 3'",
    );
    let service = noted(&session, "service");
    let first = guard_of(&session);
    session.sh(&format!("kill -9 {first}"));
    wait_for("its end", || !is_alive(&first));
    session.sh("$upright msg launcher");
    let app = noted(&session, "app");
    wait_for("the launcher's end", || session.read("log").contains("exit status: 3"));
    assert!(is_alive(&service));

    let second = guard_of(&session);
    session.compositor.as_ref().unwrap().signal(libc::SIGKILL);
    wait_for("their end", || !is_alive(&service) && !is_alive(&second));
    assert!(is_alive(&app));
    session.sh("kill $(cat app)");
}
