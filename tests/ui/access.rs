//! Any language, any text size, light and dark, and a screen reader.

use super::mocks::*;
use super::reader::*;
use super::rig::*;
use crate::support::*;

const DAY: Rgb = [0xee, 0xf1, 0xf7];

fn start_with(setting: &str, files: Files) -> Ui {
    Ui::start_in(World::sized(SIZE.0, SIZE.1, ""), files, &["env", setting])
}

#[test]
fn a_reader_finds_each_control_with_its_role_name_and_state_and_works_it() {
    let files = Files::new();
    add_levels(&files);
    files.app("red", RED, "Name=Red <b>app</b>");
    let ui = Ui::start(files);
    let (reader, app) = (&ui.reader, ui.accessible("app:red"));
    assert_eq!((app.role, &*app.name), (PUSH_BUTTON, "Red <b>app</b>"));
    reader.click(&app);
    assert_eq!(ui.started()[2], "red");
    ui.until("its state", || ui.accessible("app:red").description == "Starting");

    ui.world.keys(&[KEY_X]);
    ui.until("the text", || reader.text(&ui.accessible("search")).as_deref() == Some("x"));
    let search = ui.accessible("search");
    assert!(search.role == ENTRY && search.is(FOCUSED), "{search:?}");
    assert_eq!(ui.accessible("no-match").name, "No app matches");

    reader.click(&ui.accessible("controls"));
    let lock = ui.accessible("rotation-lock");
    assert_eq!((lock.role, &*lock.name, lock.is(PRESSED)), (TOGGLE_BUTTON, "Rotation lock", false));
    reader.click(&lock);
    ui.until("the lock", || ui.accessible("rotation-lock").is(PRESSED));
    ui.world.keys(&[RIGHT]);
    ui.until("the focus", || ui.accessible("rotation-lock").is(FOCUSED));

    let volume = ui.accessible("volume");
    assert_eq!(volume.role, SLIDER);
    reader.set_value(&volume, 15.0);
    ui.until("the volume", || ui.files.0.read("orders").contains("@DEFAULT_AUDIO_SINK@ 15%"));
    ui.until("its value", || reader.value(&volume) == Some(15.0));
    assert!(reader.all().iter().all(|it| !it.is(FOCUSABLE) || !it.name.is_empty()));
}

#[test]
fn a_notice_is_announced() {
    let files = Files::new();
    files.app("gone", RED, "Exec=/no/such/program");
    let ui = Ui::start(files);
    let announcements = ui.reader.announcements();
    ui.reader.click(&ui.accessible("app:gone"));
    ui.until("the announcement", || {
        announcements.try_iter().any(|it| it.starts_with("The app did not start. cannot run /no/"))
    });
}

#[test]
fn a_reader_finds_nothing_behind_the_lock() {
    let config = "session = { locker = 'true', on-screen-keyboard = 'true' }";
    let ui = Ui::start_in(World::sized(SIZE.0, SIZE.1, config), Files::new(), &[]);
    ui.accessible("search");
    ui.world.msg("lock-session");
    ui.until("an empty tree", || ui.reader.all().is_empty());
}

#[test]
fn the_words_are_the_users_and_arabic_runs_from_the_right() {
    let german = start_with("LANGUAGE=xx:de", Files::new());
    assert_eq!(german.accessible("search").name, "Apps suchen");
    assert!(german.accessible("home").middle().0 < 64.0);

    let files = Files::new();
    files.app("first", RED, "");
    files.app("second", GREEN, "");
    let arabic = start_with("LANG=ar_EG.UTF-8", files);
    assert!(arabic.accessible("home").middle().0 > 416.0);
    assert!(arabic.find(RED).0 > arabic.find(GREEN).0);
    arabic.open_controls();
    arabic.tap_control("rotation-lock");
    arabic.until("the lock", || arabic.world.status("locked") == true);
    assert_eq!(arabic.accessible("rotation-lock").name, "قفل التدوير");
}

#[test]
fn the_ui_and_the_overview_follow_the_desktops_settings_and_a_portal_that_returns() {
    let ui = Ui::start(Files::new());
    let field_height = || ui.accessible("search").area.3;
    let usual = field_height();
    let portal = ui.reader.session_bus.portal(&[Setting::ColourScheme(2)]);
    ui.see("a light bar", |seen| seen.at(0, 0) == DAY);
    let app = ui.world.plain_app("app", GREEN);
    ui.world.msg("overview");
    ui.see("a light overview", |seen| seen.at(2, 300).iter().all(|level| *level > 190));
    ui.world.msg("overview");

    for (scale, bar) in [(2.0, 55), (f64::NAN, 48), (1e300, 55), (-1.0, 48), (2.0, 55)] {
        portal.set(Setting::TextScale(scale));
        ui.until("the bar's height", || {
            app.answer();
            ui.world.frame("app")[1] == bar
        });
    }
    ui.world.msg("launcher");
    ui.until("a higher field", || field_height() > usual);
    drop(portal);
    let _portal = ui.reader.session_bus.portal(&[Setting::ColourScheme(1)]);
    ui.see("a dark bar", |seen| seen.at(0, 0) == NIGHT);
    ui.until("the usual field", || field_height() == usual);
}

#[test]
fn the_compositor_refuses_an_appearance_that_it_cannot_read() {
    let world = World::sized(SIZE.0, SIZE.1, "");
    for appearance in [json!(null), json!({ "scheme": "sepia" }), json!({ "text_scale": "big" })] {
        let answer =
            world.request(json!({ "command": "set-appearance", "appearance": appearance }));
        assert!(answer["error"].is_string(), "{answer}");
    }
    let huge = json!({ "command": "set-appearance", "appearance": { "text_scale": 1e30 } });
    assert_eq!(world.request(huge), json!({ "ok": null }));
    world.msg("overview");
    world.ms(300);
    assert!(world.seen().has(ACCENT));
}
