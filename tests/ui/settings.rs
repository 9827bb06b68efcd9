//! The settings screen, by finger.

use super::reader::PRESSED;
use super::rig::*;
use crate::support::*;

const KEY_Y: u32 = 21;

fn open(files: Files, section: &str) -> Ui {
    let ui = Ui::start_in(World::sized(600, 800, ""), files, &[]);
    ui.tap("home-settings");
    ui.tap(section);
    ui
}

impl Ui {
    /// `pointer` leads into what `settings` answers.
    #[track_caller]
    fn until_set(&self, pointer: &str, value: Value) {
        self.until(pointer, || self.world.msg("settings").pointer(pointer) == Some(&value));
    }
}

#[test]
fn a_wallpaper_is_chosen_from_the_users_pictures_and_the_systems() {
    let files = Files::new();
    let own = files.picture("Pictures/trip/\"ours\".jpg", (40, 30), |_, _| [0, 200, 0]);
    let installed = files.picture("share/backgrounds/theirs.png", (40, 30), |_, _| BLUE);
    files.picture("Pictures/Screenshots/1.png", (40, 30), |_, _| RED);
    let ui = open(files, "wallpaper");
    ui.find(BLUE);
    assert_eq!(
        ui.ids("wallpaper:"),
        ["", &own, &installed].map(|path| format!("wallpaper:{path}"))
    );
    for (path, channel) in [(own, 1), (installed, 2)] {
        ui.tap(&format!("wallpaper:{path}"));
        ui.see("it behind the panel", |seen| {
            seen.at(300, 700)[channel] > 90 && seen.at(300, 700)[0] < 9
        });
    }
    ui.tap("wallpaper:");
    ui.until_set("/appearance/wallpaper", json!(""));
}

#[test]
fn the_style_and_the_text_size_apply_at_once_and_are_passed_on_to_apps() {
    let files = Files::new();
    files.program("gsettings", &format!(r#"echo "$@" >>{}"#, files.0.path("told").display()));
    let ui = open(files, "display");
    assert!(ui.reader.find("night-light").is_none(), "this output has no gamma table");
    let height = ui.settled("panel").area.3;
    ui.tap("text-size:more");
    ui.until("larger text", || ui.accessible("panel").area.3 > height);
    ui.tap("style:light");
    ui.find([0xfc, 0xfd, 0xff]);
    assert_eq!(ui.world.status("appearance")["scheme"], "light");
    let told = ["text-scaling-factor 1.10", "color-scheme prefer-light"];
    let told = told.map(|it| format!("set org.gnome.desktop.interface {it}\n")).concat();
    ui.until("gsettings", || ui.files.0.read("told") == told);
}

#[test]
fn a_new_scale_goes_back_unless_it_is_kept() {
    let ui = open(Files::new(), "display");
    let scale = || ui.world.status("outputs")[0]["scale"].as_f64().unwrap();
    let answer = |id| {
        let (x, y) = ui.settled(id).middle();
        assert_eq!(scale(), 1.5);
        ui.world.tap((1.5 * x, 1.5 * y));
        ui.until_gone("question");
    };
    ui.accessible("scale");
    assert_eq!(ui.ids("scale:"), ["scale:100", "scale:125", "scale:150"]);
    ui.tap("scale:150");
    answer("cancel");
    assert_eq!(scale(), 1.0);

    ui.tap("scale:150");
    ui.accessible("question");
    ui.world.ms(15_000);
    ui.until_gone("question");
    assert_eq!(scale(), 1.0);

    ui.tap("scale:150");
    answer("confirm");
    ui.world.ms(60_000);
    assert!(scale() == 1.5 && ui.accessible("scale:150").is(PRESSED));
}

#[test]
fn a_layout_is_added_put_first_and_removed() {
    let ui = open(Files::new(), "keyboard");
    assert_eq!(ui.accessible("layout:us").name, "English (US)");
    ui.tap("add-layout");
    // It is far down the list.
    ui.reader.click(&ui.accessible("offer:de"));
    ui.tap("offer:de(dvorak)");
    ui.until_set("/keyboard/layout", json!("us,de(dvorak)"));
    ui.tap("layout:de(dvorak)");
    ui.until_set("/keyboard/layout", json!("de(dvorak),us"));
    ui.tap("remove:us");
    ui.until_set("/keyboard/layout", json!("de(dvorak)"));
    assert!(ui.settled("layout:de(dvorak)").is(PRESSED) && ui.ids("remove:").is_empty());

    ui.world.tap((2.0, 700.0));
    ui.until_gone("panel");
    ui.tap("search");
    ui.accessible("clear-search");
    ui.world.keys(&[KEY_Y]);
    ui.until("Dvorak's letter", || {
        ui.reader.text(&ui.accessible("search")).as_deref() == Some("f")
    });
}

#[test]
fn dimming_and_the_lock_go_with_the_screens_time() {
    let world = World::sized(600, 800, "[idle]\nenabled = 'always'\n[session]\nlocker = ''");
    let ui = Ui::start_in(world, Files::new(), &[]);
    ui.open_controls();
    ui.tap_control("settings");
    ui.tap("when-idle");
    ui.tap("screen-off-after:less");
    ui.until_set("/idle/lock-seconds", json!(130));
    ui.until_set("/idle/dim-seconds", json!(90));
    for seconds in [1800, 3600, 0] {
        ui.tap("sleep-after:more");
        ui.until_set("/idle/sleep-seconds", json!(seconds));
    }
    ui.until("the word", || ui.accessible("sleep-after:value").name == "Never");
    ui.world.tap((300.0, 80.0));
    ui.world.ms(119_000);
    assert!(ui.world.is_lit());
    ui.world.ms(2000);
    assert!(!ui.world.is_lit());
}

#[test]
fn the_rotations_ways_sensitivity_and_kept_apps_are_changed() {
    let ui = Ui::start_in(
        World::sized(600, 800, "rotation.allowed = ['normal', '90']"),
        Files::new(),
        &[],
    );
    let _app = ui.world.plain_app("reader", GREEN);
    ui.world.msg("keep portrait");
    ui.open_controls();
    ui.tap_control("settings");
    ui.tap("rotation");
    ui.tap("stop-keeping:reader");
    ui.until("the app to be free", || ui.world.window("reader")["kept"].is_null());
    for (way, allowed) in [
        ("way-right", json!(["normal"])),
        ("way-usual", json!(["normal"])),
        ("way-left", json!(["normal", "270"])),
    ] {
        ui.tap(way);
        ui.until_set("/allowed", allowed);
    }
    ui.tap("sensitivity:less");
    ui.until_set("/sensor/sensitivity", json!(0.8));
    ui.world.pose(90.0);
    assert_eq!(ui.world.status("transform"), "normal");
    ui.world.pose(270.0);
    assert_eq!(ui.world.status("transform"), "270");
}
