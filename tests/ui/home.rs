//! The home, and the apps on it.

use super::rig::*;
use crate::support::*;

const YELLOW: Rgb = [250, 220, 0];
// Evdev codes.
const KEY_E: u32 = 18;
const KEY_U: u32 = 22;

fn with_three_apps() -> Files {
    let files = Files::new();
    for (id, colour) in [("blue", BLUE), ("green", GREEN), ("red", RED)] {
        files.app(id, colour, "");
    }
    files
}

/// Each shade is an app's.
fn with_many_apps() -> Files {
    let files = Files::new();
    (0..60).for_each(|number| files.app(&format!("app{number:02}"), [200, number, 0], ""));
    files
}

#[test]
fn a_tap_starts_an_app_with_its_arguments_as_text_and_a_token_that_works() {
    let files = Files::new();
    let note = files.0.path("bin/note");
    let lines =
        format!("Name=$(id) & \"Co\"\nPath=/usr\nExec={} \"a b\" $HOME ; %U %c", note.display());
    files.app("odd", RED, &lines);
    let ui = Ui::start(files);
    ui.world.tap(ui.find(RED));
    let started = ui.started();
    assert_eq!(started[1..], ["/usr", "a b", "$HOME", ";", "$(id) & \"Co\""]);
    let starting = ui.see("it to be starting", |seen| !seen.has(RED));
    ui.see_change(&starting);

    let (first, _second) = (ui.world.plain_app("odd", GREEN), ui.world.plain_app("other", BLUE));
    let activation: xdg_activation_v1::XdgActivationV1 = first.client.global();
    activation.activate(started[0].clone(), &first.wl);
    first.answer();
    assert_eq!(ui.world.window("odd")["focused"], true);
}

#[test]
fn the_home_comes_over_an_app_raises_one_that_runs_and_is_back_when_they_close() {
    let ui = Ui::start(with_three_apps());
    ui.find(RED);
    let apps = (ui.world.plain_app("red", YELLOW), ui.world.plain_app("other", WHITE));
    let toggle = || ui.world.tap((30.0, 24.0));
    toggle();
    ui.find(RED);
    toggle();
    ui.see("the app", |seen| seen.at(240, 300) == WHITE);
    toggle();
    ui.find(RED);
    ui.world.msg("overview");
    ui.see("the overview", |seen| seen.has(YELLOW) && !seen.has(RED));
    toggle();
    ui.world.tap(ui.find(RED));
    ui.see("the raised app", |seen| seen.at(240, 300) == YELLOW);
    assert!(!ui.files.0.path("started").exists());

    apps.0.toplevel().destroy();
    apps.1.toplevel().destroy();
    apps.0.client.sync();
    apps.1.client.sync();
    ui.find(RED);
    ui.world.keys(&[KEY_U]);
    ui.see("the keys to reach it", |seen| !seen.has(RED));
}

#[test]
fn no_frame_of_a_turn_shows_the_app_beneath_the_home() {
    let ui = Ui::start(with_three_apps());
    let app = ui.world.plain_app("app", WHITE);
    ui.world.tap((30.0, 24.0));
    ui.find(RED);
    ui.world.msg("rotate 90");
    ui.until("the turn", || {
        app.answer();
        assert!(
            ui.world.panel().share(|[r, g, _]| r > 90 && g > 90) < 0.03,
            "{:?}",
            ui.world.panel()
        );
        ui.world.status("phase") == "idle"
    });
}

#[test]
fn typing_searches_translated_names_and_the_keys_open_an_app() {
    let files = with_three_apps();
    files.app("yellow", YELLOW, "Name[fr]=Éux");
    let ui = Ui::start_in(World::sized(SIZE.0, SIZE.1, ""), files, &["env", "LANG=fr_FR.UTF-8"]);
    assert!(ui.find(YELLOW).0 < ui.find(GREEN).0, "sorted by the translated name");
    ui.world.keys(&[KEY_U]);
    ui.see("two matches", |seen| seen.has(BLUE) && seen.has(YELLOW) && !seen.has(RED));
    for key in [BACKSPACE, KEY_E, KEY_U, KEY_X, ENTER] {
        ui.world.keys(&[key]);
    }
    assert_eq!(ui.started()[2], "yellow");
    for key in [ESCAPE, RIGHT, RIGHT, RIGHT, RIGHT, LEFT, ENTER] {
        ui.world.keys(&[key]);
    }
    assert_eq!(ui.started()[2], "green");
}

#[test]
fn a_tap_on_the_search_field_brings_the_keyboard() {
    let ui = Ui::start(with_three_apps());
    let anchor = Anchor::Bottom | Anchor::Left | Anchor::Right;
    let _keyboard =
        ui.world.client().layer(Layer::Top, "osk", anchor, (0, 100), 100).coloured(YELLOW).mapped();
    ui.world.msg("keyboard hide");
    ui.world.tap(ui.accessible("search").middle());
    ui.find(YELLOW);
    ui.world.tap(ui.accessible("clear-search").middle());
    ui.see("the keyboard to go", |seen| !seen.has(YELLOW));
}

#[test]
fn the_grid_follows_a_finger_coasts_and_reflows_on_a_turn() {
    let ui = Ui::start(with_many_apps());
    let shade = |number| [200, number, 0];
    let (x, y) = ui.find(shade(8));
    assert_eq!(ui.find(shade(11)).1, y, "four to a row");
    ui.world.touch(0, (x, y));
    ui.world.slide(0, (x, y), (x, y - 200.0), 1000);
    ui.until("it to follow", || ui.find(shade(8)).1 == y - 200.0);
    ui.world.ms(200);
    ui.world.input(Event::TouchUp(0));
    ui.world.msg("lock");
    ui.see("the UI to catch up", |seen| seen.part(440, 0, 40, 48).has(WHITE));
    ui.world.msg("unlock");
    assert_eq!(ui.find(shade(8)).1, y - 200.0);

    ui.world.wheel((5.0, 300.0), -1.0);
    ui.until("the wheel", || ui.find(shade(8)).1 == y - 140.0);

    ui.world.swipe((x, 500.0), (x, 200.0), 40);
    ui.find(shade(59));
    assert!(!ui.files.0.path("started").exists());
    ui.world.msg("rotate 90");
    ui.until("the turn", || ui.world.status("phase") == "idle");
    ui.world.swipe((x, 400.0), (x, 150.0), 40);
    ui.until("another grid", || ui.find(shade(59)).0 > 450.0);
}

#[test]
fn installs_and_removals_are_followed_even_in_a_folder_that_is_new() {
    let ui = Ui::start(with_three_apps());
    let flatpak = ".local/share/flatpak/exports/share";
    ui.files.icon(flatpak, "org.example.New", &square(YELLOW));
    ui.files.entry(flatpak, "org.example.New", "");
    ui.find(YELLOW);
    std::fs::remove_file(ui.files.0.path("share/applications/red.desktop")).unwrap();
    ui.files.entry(".local/share", "blue", "Hidden=true");
    ui.see("two to go", |seen| seen.has(GREEN) && !seen.has(RED) && !seen.has(BLUE));
}

#[test]
fn broken_entries_and_icons_cost_only_themselves() {
    let files = Files::new();
    files.write("share/applications/noise.desktop", [0xff, 0, b'[', 0xc3].repeat(999));
    files.entry("share", "unclosed", "Exec=x \"y");
    files.entry("share", "vast", &"#\n".repeat(1 << 20));
    files
        .0
        .sh("mkfifo share/applications/pipe.desktop pipe; mkdir share/applications/folder.desktop");
    files.entry("share", "b-pipe", &format!("Icon={}", files.0.path("pipe").display()));
    files.entry("share", "b-zero", "Icon=/dev/zero");
    files.icon("share", "b-deep", &format!("{}{}", "<g>".repeat(100_000), "</g>".repeat(100_000)));
    files.icon("share", "b-slow", ENDLESS);
    files.0.sh("mkdir share/pixmaps; pbmmake 6000 6000 | pnmtopng >share/pixmaps/b-huge.png");
    files.0.sh("ppmmake rgb:00/00/ff 300 300 | pnmtopng >share/pixmaps/large.png");
    files.icon("share", "large", &format!(r#"<image href="photograph.png"/>{}"#, square(RED)));
    for id in ["b-deep", "b-slow", "b-huge", "large"] {
        files.entry("share", id, "");
    }
    files.app("sound", GREEN, "");
    let ui = Ui::start(files);
    let seen = ui.see("the sound icons", |seen| seen.has(GREEN) && seen.has(BLUE));
    assert_eq!(seen.extent(&[BLUE]).map(|(.., width, height)| (width, height)), Some((64, 64)));
    ui.world.tap((ui.find(BLUE).0 - 110.0, ui.find(BLUE).1));
    assert_eq!(ui.started()[2], "b-zero", "an app with a bad icon still starts");
}

#[test]
fn an_app_that_cannot_start_says_so() {
    let files = Files::new();
    files.app("gone", RED, "Exec=/no/such/program");
    let ui = Ui::start(files);
    ui.world.tap(ui.find(RED));
    ui.see("the notice, and no spinner", |seen| shows_notice(seen) && seen.has(RED));
}

#[test]
fn the_gestures_are_explained_once() {
    let files = Files::new();
    std::fs::remove_dir_all(files.0.path(".local/state")).unwrap();
    let ui = Ui::start(files);
    ui.world.tap(ui.find(ACCENT));
    ui.see("the card to go", |seen| !seen.has(ACCENT));
    let Ui { files, process, world, reader } = ui;
    drop((process, world, reader));
    assert!(!Ui::start(files).world.seen().has(ACCENT));
}

#[test]
fn it_is_drawn_pixel_for_pixel_at_a_fractional_scale() {
    let files = Files::new();
    // At this scale an icon has 96 pixels, so each stripe is one.
    let stripes =
        (0..48).map(|it| format!(r#"<rect x="{}" width="1" height="96" fill="red"/>"#, it * 2));
    let stripes: String = stripes.collect();
    files.icon(
        "share",
        "stripes",
        &format!(r#"{}<svg viewBox="0 0 96 96">{stripes}</svg>"#, square(BLUE)),
    );
    files.entry("share", "stripes", "");
    let ui =
        Ui::start_in(World::sized(600, 480, "[[output]]\nname = '*'\nscale = 1.5"), files, &[]);
    let seen = ui.see("the icon", |seen| seen.has(RED));
    let (x, y, width, height) = seen.extent(&[RED, BLUE]).unwrap();
    assert_eq!((width, height), (96, 96));
    assert_eq!(seen.part(x, y, 96, 96).share(|pixel| pixel == RED || pixel == BLUE), 1.0);
}

#[test]
fn an_input_method_types_into_the_search_field() {
    let files = with_three_apps();
    files.app("yellow", YELLOW, "Keywords=文件;");
    let ui = Ui::start(files);
    let typist = ui.world.client();
    let manager: zwp_input_method_manager_v2::ZwpInputMethodManagerV2 = typist.global();
    let method = manager.get_input_method(&typist.seat(), &typist.q, ());
    ui.find(RED);
    ui.world.tap(ui.accessible("search").middle());
    ui.until("the field", || typist.names(&method).contains(&"Activate".into()));
    method.set_preedit_string("red".into(), 3, 3);
    method.commit(1);
    typist.sync();
    ui.see("what is being composed", |seen| seen.has(RED) && !seen.has(YELLOW));
    method.commit_string("文件".into());
    method.commit(1);
    typist.sync();
    ui.see("what was committed", |seen| seen.has(YELLOW) && !seen.has(RED));
}

#[test]
fn entries_are_followed_through_links_that_are_replaced_and_folders_that_are_moved() {
    let files = Files::new();
    for (id, colour) in [("one", RED), ("two", GREEN), ("three", BLUE)] {
        files.icon(".local/share", id, &square(colour));
        files.entry(&format!("store/{id}/share"), id, "");
    }
    files.0.sh("ln -s store/one profile && ln -s profile/share share");
    let ui = Ui::start(files);
    ui.find(RED);
    ui.files.0.sh("ln -s store/two next && mv -T next profile");
    ui.see("the new profile", |seen| seen.has(GREEN) && !seen.has(RED));
    ui.files.0.sh("mv store/two store/old && mv store/three store/two");
    ui.see("the new folder", |seen| seen.has(BLUE) && !seen.has(GREEN));
    ui.files.0.sh("ln -s $PWD/store/one/share/applications/one.desktop share/applications/");
    ui.find(RED);
    ui.files.0.sh("echo NoDisplay=true >>store/one/share/applications/one.desktop");
    ui.see("the linked entry's change", |seen| !seen.has(RED));
}
