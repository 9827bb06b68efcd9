//! The menu of an icon on the home, and what it does.

use super::rig::*;
use crate::support::*;

const MENU_KEY: u32 = 127;

fn with_apps() -> Files {
    let files = Files::new();
    let note = files.0.path("bin/note").display().to_string();
    let action =
        format!("Actions=secret;\n[Desktop Action secret]\nName=Private\nExec={note} -p %u");
    files.app("blue", BLUE, &action);
    files.app("green", GREEN, "");
    files.app("red", RED, "");
    files
}

impl Ui {
    fn long_press(&self, id: &str) {
        self.world.touch(0, self.settled(id).middle());
        self.accessible("menu");
        self.world.input(Event::TouchUp(0));
    }
}

#[test]
fn a_long_press_offers_the_entrys_actions_and_a_new_window() {
    let ui = Ui::start(with_apps());
    let _window = ui.world.plain_app("blue", WHITE);
    ui.world.msg("launcher");
    ui.long_press("app:blue");
    assert_eq!(ui.accessible("action:0").name, "Private");
    ui.tap("action:0");
    assert_eq!(ui.started()[2..], ["-p"]);

    ui.until_gone("app:blue");
    ui.world.msg("launcher");
    ui.long_press("app:blue");
    ui.tap("new-window");
    assert_eq!(ui.started()[2..], ["blue"]);
}

#[test]
fn favourites_and_hidden_apps_stay_so_until_they_are_put_back() {
    let ui = Ui::start(with_apps());
    for (app, choice) in [("app:blue", "favourite"), ("app:green", "hide-app")] {
        ui.long_press(app);
        ui.tap(choice);
        ui.until_gone("menu");
    }
    let stored = || ui.files.0.read(".local/state/upright/home.toml");
    ui.until("the file", || stored() == include_str!("home-1.toml"));

    let ui = ui.again();
    ui.accessible("dock");
    assert_eq!(ui.ids("app:"), ["app:red", "app:blue"]);
    assert!(ui.find(BLUE).1 > 480.0);
    ui.tap("home-settings");
    ui.tap("hidden-apps");
    ui.tap("app:hidden:green");
    ui.accessible("app:green");
    ui.world.tap((2.0, 400.0));
    ui.until_gone("panel");
    ui.long_press("app:blue");
    ui.tap("unfavourite");
    ui.until_gone("dock");
    assert_eq!(ui.ids("app:"), ["app:blue", "app:green", "app:red"]);
    assert!(!ui.files.0.path("started").exists());
}

#[test]
fn the_right_button_and_the_keys_work_the_menu_too() {
    let ui = Ui::start(with_apps());
    let (x, y) = ui.settled("app:red").middle();
    ui.world.inputs(&[
        Event::PointerAt(x, y),
        Event::Button(0x111, true),
        Event::Button(0x111, false),
    ]);
    assert_eq!(ui.accessible("menu").name, "red");
    ui.world.keys(&[ESCAPE]);
    ui.until_gone("menu");

    for key in [DOWN, RIGHT, MENU_KEY] {
        ui.world.keys(&[key]);
    }
    assert_eq!(ui.accessible("menu").name, "green");
    // From its first line round to its last.
    for key in [LEFT, ENTER] {
        ui.world.keys(&[key]);
    }
    ui.until_gone("app:green");
}
