//! Real apps and tools.

use crate::support::session::*;
use crate::support::*;

/// A blue terminal with a red block in its first cells.
const FOOT: &str = "foot -o colors.background=0000ff -o colors.regular1=ff0000 -o pad=0x0 sh -c 'printf \"\\033[41m    \\033[0m\"; cat > typed'";

fn wait_for_terminal(session: &Session, size: (usize, usize)) {
    wait_for("an upright terminal that fills the screen", || {
        let seen = session.screenshot();
        (seen.width, seen.height) == size
            && seen.at(5, 5) == RED
            && seen.at(size.0 - 2, size.1 - 2) == BLUE
    });
}

#[test]
fn foot_turns_to_every_pose_of_the_fake_sensor() {
    let session = Session::start("rotation.deadline-ms = 30000");
    let _foot = session.spawn(FOOT);
    wait_for_terminal(&session, (640, 400));
    for (pose, transform, size) in [
        ("left-up", "90", (400, 640)),
        ("bottom-up", "180", (640, 400)),
        ("right-up", "270", (400, 640)),
    ] {
        session.sh(&format!("$upright sensor pose {pose}"));
        session.wait_for_rest(transform);
        wait_for_terminal(&session, size);
    }
    let turn = session.rows("history").pop().unwrap();
    assert_eq!((&turn["slowest_client"], &turn["late_clients"]), (&json!("foot"), &json!([])));
    session.sh("wtype -s 200 'Größe' -k Return");
    wait_for("the typing", || session.read("typed") == "Größe\n");
}

#[test]
fn wlr_randr_turns_the_screen_and_wf_recorder_films_it() {
    let session = Session::start("");
    let _foot = session.spawn(FOOT);
    wait_for_terminal(&session, (640, 400));
    let mut recorder = session.spawn("wf-recorder -c rawvideo -m nut -f film.nut");
    wait_for("the recorder", || session.path("film.nut").exists());
    let frames =
        || std::fs::metadata(session.path("film.nut")).unwrap().len() / (640 * 400 * 3 / 2);
    let mut turns = ["90", "normal"].into_iter().cycle();
    wait_for("ten frames of film", || {
        let transform = turns.next().unwrap();
        session.sh(&format!("wlr-randr --output HEADLESS-1 --transform {transform}"));
        session.wait_for_rest(transform);
        frames() >= 10
    });
    assert!(recorder.0.try_wait().unwrap().is_none());
    assert!(
        !session
            .command("wlr-randr")
            .args(["--output", "HEADLESS-1", "--transform", "flipped"])
            .output()
            .unwrap()
            .status
            .success()
    );
}

#[test]
fn xwayland_starts_for_xterm_which_turns_types_and_pastes_also_after_a_crash() {
    let session = Session::start("rotation.deadline-ms = 30000");
    let display = session.status()["x11_display"].as_str().unwrap().to_owned();
    let pid = session.compositor.as_ref().unwrap().0.id();
    let real_server = || {
        let children = std::fs::read_to_string(format!("/proc/{pid}/task/{pid}/children")).unwrap();
        children.split(' ').map(String::from).find(|child| {
            std::fs::read_link(format!("/proc/{child}/exe"))
                .is_ok_and(|it| it.ends_with("Xwayland"))
        })
    };
    assert!(real_server().is_none());
    session.sh("wl-copy --primary pasted >/dev/null 2>&1");
    for round in ["first", "second"] {
        session.sh("$upright msg rotate normal");
        let _xterm = session.spawn(&format!(
            "env DISPLAY={display} xterm -bg '#0000ff' -b 0 -xrm '*color1: #ff0000' -e sh -c 'printf \"\\033[41m    \\033[0m\"; cat > {round}'"
        ));
        wait_for_terminal(&session, (640, 400));
        session.sh("$upright msg rotate 90");
        wait_for_terminal(&session, (400, 640));
        session.wait_for_rest("90");
        assert_eq!(session.rows("history").pop().unwrap()["late_clients"], json!([]));
        session.sh("wtype -s 300 typed -s 100 -M shift -k Insert -m shift -s 500 -k Return -s 100");
        wait_for("the typing", || session.read(round) == "typedpasted\n");
        session.sh(&format!("kill {}", real_server().unwrap()));
        session.wait_for_windows(0);
    }
}

#[test]
fn an_xwayland_that_dies_before_it_is_ready_is_offered_again_and_then_given_up() {
    let session = Session::start("");
    let pid = session.compositor.as_ref().unwrap().0.id();
    let mut last = String::new();
    for _ in 0..3 {
        wait_for("a new stand-in", || {
            let children =
                std::fs::read_to_string(format!("/proc/{pid}/task/{pid}/children")).unwrap();
            let newest = children.split_whitespace().next_back().unwrap_or(&last).to_owned();
            std::mem::replace(&mut last, newest) != last
        });
        session.sh(&format!("kill -KILL {last}"));
    }
    wait_for("the warning", || session.read("log").contains("Xwayland keeps failing to start"));
    assert_eq!(session.status()["phase"], "idle");
}

#[test]
fn swaylock_locks_turns_and_leaves_it_locked_when_killed() {
    let session = Session::start("");
    let _foot = session.spawn(FOOT);
    wait_for_terminal(&session, (640, 400));
    let swaylock = session.spawn("swaylock -c 00c800");
    wait_for("the lock", || session.screenshot().share(|pixel| pixel == GREEN) == 1.0);
    session.sh("$upright msg rotate 90");
    session.wait_for_rest("90");
    assert_eq!(session.screenshot().share(|pixel| pixel == GREEN), 1.0);
    drop(swaylock);
    wait_for("the locker's end", || !session.screenshot().has(GREEN));
    assert!(!session.screenshot().has(BLUE) && session.status()["session_locked"] == true);
}

#[test]
fn wallpaper_wvkbd_and_the_clipboard_work_across_a_turn() {
    let session = Session::start("session.on-screen-keyboard = 'wvkbd-mobintl -H 100 -L 100'");
    let _wallpaper = session.spawn("swaybg -c '#00c800'");
    wait_for("the wallpaper", || session.screenshot().share(|pixel| pixel == GREEN) == 1.0);
    let _foot = session.spawn(FOOT);
    wait_for_terminal(&session, (640, 400));
    session.sh("$upright msg keyboard show");
    wait_for("room for the keyboard", || session.rows("windows")[0]["height"] == 300);
    session.sh("echo copied | wl-copy >/dev/null 2>&1; $upright msg rotate 270");
    session.wait_for_rest("270");
    wait_for("the keyboard", || {
        session.status()["keyboard"] == true && session.rows("windows")[0]["width"] == 400
    });
    assert_eq!(session.sh("wl-paste"), b"copied\n\n");
    session.sh("$upright msg keyboard hide");
    wait_for_terminal(&session, (400, 640));
}

#[test]
fn firefox_slowed_down_turns_with_no_gap() {
    let session = Session::start("[rotation]\nanimation = 'jump-cut'\ndeadline-ms = 50000");
    let tiles = "<div style='float:left;width:30%;height:45vh;background:#0c0;margin:1%'></div>";
    std::fs::write(session.path("page.html"), tiles.repeat(6)).unwrap();
    std::fs::write(session.path("user.js"), include_str!("firefox.js")).unwrap();
    let firefox = session.spawn("env MOZ_ENABLE_WAYLAND=1 firefox-esr --profile . page.html");
    let has_page = |seen: &Picture| seen.share(|pixel| near(pixel, GREEN, 8)) > 0.5;
    wait_for("the page", || has_page(&session.screenshot()));

    session.sh("$upright msg rotate 90");
    wait_for("the turned page", || {
        // It draws only between screenshots, so that none of its steps is missed.
        firefox.signal(libc::SIGSTOP);
        let is_over = session.status()["phase"] == "idle";
        let seen = session.screenshot();
        firefox.signal(libc::SIGCONT);
        assert!(seen.share(|pixel| pixel == BLACK) < 0.02, "a gap: {seen:?}");
        is_over && has_page(&seen)
    });
    assert_eq!(session.rows("history")[0]["late_clients"], json!([]));
}
