//! The UI as the real compositor starts it, and the overview's icons.

use super::reader::{FOCUSABLE, Reader};
use super::rig::*;
use crate::support::session::*;
use crate::support::*;

fn start(files: &mut Files, config: &str) {
    files.write("config.toml", format!("[session]\nxwayland = false\n{config}"));
    let mut command = files.0.command(UPRIGHT);
    command.env("XDG_DATA_DIRS", files.0.path("share"));
    files.0.launch(command.args(["--backend", "headless", "--size", "480x560"]));
}

#[test]
fn the_home_replaces_the_welcome_opens_a_real_app_and_the_controls_log_out() {
    let mut files = Files::new();
    files.app("foot", RED, "Exec=foot");
    start(&mut files, "ui = 'always'\nwelcome = 'always'\nlocker = ''");
    let session = &mut files.0;
    let see =
        |what, holds: &dyn Fn(Picture) -> bool| wait_for(what, || holds(session.screenshot()));
    see("the home alone", &|seen| seen.has(RED) && !seen.has(ACCENT));
    session.sh("wtype -s 100 fo -k Return");
    session.wait_for_windows(1);
    see("foot", &|seen| !seen.has(RED));
    session.sh("$upright msg launcher");
    see("the home over foot", &|seen| seen.has(RED));

    session.sh("$upright msg controls");
    see("the controls", &|seen| shows_controls(&seen));
    // "Log out" is the last control here, and its question starts on "Cancel".
    session.sh("wtype -s 100 -k Down -k Left -k Return");
    see("the question", &|seen| seen.has(DANGER));
    session.sh("wtype -s 100 -k Right -k Return || true");
    let compositor = &mut session.compositor.as_mut().unwrap().0;
    wait_for("the end", || compositor.try_wait().unwrap().is_some_and(|status| status.success()));
}

#[test]
fn the_overview_shows_icons_and_outlives_a_bad_one() {
    let mut files = Files::new();
    files.app("org.example.Sound", RED, "StartupWMClass=sound");
    files.entry("share", "slow", "");
    files.icon("share", "slow", ENDLESS);
    start(&mut files, "");
    let _sound = files.0.spawn("foot --app-id sound");
    files.0.wait_for_windows(1);
    let _slow = files.0.spawn("foot --app-id slow");
    files.0.wait_for_windows(2);
    files.0.sh("$upright msg overview");
    let size = || files.0.screenshot().extent(&[RED]).map(|(.., width, height)| (width, height));
    wait_for("the icon", || size() == Some((48, 48)));
    wait_for("the complaint", || files.0.read("log").contains("cannot decode the icon"));
    assert_eq!(files.0.status()["overview"], true);
}

#[test]
fn a_reader_finds_the_overviews_cards_in_the_users_language_and_chooses_one() {
    let mut files = Files::new();
    let reader = Reader::start(&files);
    files.write("config.toml", "session.xwayland = false");
    let mut command = files.0.command(UPRIGHT);
    files.0.launch(command.env("LANG", "fr_FR.UTF-8").args(["--backend", "headless"]));
    let _first = files.0.spawn("foot --title first");
    files.0.wait_for_windows(1);
    let _second = files.0.spawn("foot --title second");
    files.0.wait_for_windows(2);
    files.0.sh("$upright msg overview");
    let card = || reader.all().into_iter().find(|it| it.name == "first" && it.is(FOCUSABLE));
    wait_for("the card", || card().is_some());
    assert_eq!(reader.find("open-an-app").unwrap().name, "Ouvrir une appli");
    reader.click(&card().unwrap());
    wait_for("the overview to go", || reader.all().is_empty());
    let windows = String::from_utf8(files.0.sh("$upright msg windows")).unwrap();
    assert!(windows.lines().next().unwrap().contains(r#""title":"first""#), "{windows}");
}
