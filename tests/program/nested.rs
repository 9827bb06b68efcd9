//! The nested backend, in a real window under Xvfb.

use crate::support::session::*;
use crate::support::*;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

#[test]
fn keys_and_the_bezel_turn_the_device_and_the_mouse_is_a_finger() {
    let mut session = Session::prepare("session = { xwayland = false, ui = 'never' }");
    let mut xvfb = session.command("Xvfb");
    let mut xvfb = Running::start(
        xvfb.args(["-displayfd", "1", "-screen", "0", "900x900x24", "-nolisten", "tcp"])
            .stdout(Stdio::piped()),
    );
    let display = format!(
        ":{}",
        BufReader::new(xvfb.0.stdout.take().unwrap()).lines().next().unwrap().unwrap()
    );
    session.launch(session.command(UPRIGHT).args(["--size", "400x250"]).env("DISPLAY", &display));
    let x11 = |line: &str| session.sh(&format!("export DISPLAY={display}; {line}"));
    let window =
        || Picture::from_ppm(&x11("xwd -root -silent | xwdtopnm 2>/dev/null | pnmdepth 255"));
    let _foot = session.spawn("foot -o colors.background=0000ff -o colors.regular1=ff0000 -o pad=0x0 sh -c 'printf \"\\033[41m  \\033[0m\"; cat'");

    // The window is 488 wide, with the device in the middle of its top square.
    let shows_upright = |(width, height): (usize, usize)| {
        let corner = (244 - width / 2, 244 - height / 2);
        wait_for("an upright picture", || {
            let seen = window();
            seen.extent(&[BLUE, RED]) == Some((corner.0, corner.1, width, height))
                // A newer foot centres its grid, which moves the mark by up to half a cell.
                && seen.at(corner.0 + 8, corner.1 + 8) == RED
        });
    };
    shows_upright((400, 250));
    assert!(
        window().part(0, 488, 488, 56).share(|[r, ..]| r > 200) > 0.01,
        "the keys are not shown"
    );
    x11("xdotool mousemove 5 5 search --name '^upright$' windowfocus --sync key F8");
    session.wait_for_rest("90");
    shows_upright((250, 400));

    x11(
        "xdotool mousemove 385 244 mousedown 1 mousemove 344 344 mousemove 244 385 sleep 0.1 mouseup 1",
    );
    session.wait_for_rest("180");
    shows_upright((400, 250));
    session.sh("$upright sensor pose right-up");
    session.wait_for_rest("270");
    shows_upright((250, 400));

    x11(
        "xdotool mousemove 244 440 mousedown 1 mousemove 244 400 mousemove 244 300 sleep 0.1 mouseup 1",
    );
    wait_for("the overview", || session.status()["overview"] == true);
}
