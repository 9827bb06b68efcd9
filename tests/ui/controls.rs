//! The controls.

use super::mocks::*;
use super::rig::*;
use crate::support::*;

#[test]
fn a_finger_locks_the_rotation_and_turns_and_nothing_else_is_offered_on_a_bare_machine() {
    let config = "session = { locker = '', on-screen-keyboard = '' }";
    let ui = Ui::start_in(World::sized(SIZE.0, SIZE.1, config), Files::new(), &[]);
    ui.open_controls();
    let always = [
        "rotation-lock",
        "turn-left",
        "turn-right",
        "screenshot",
        "do-not-disturb",
        "settings",
        "log-out",
    ];
    assert_eq!(ui.controls(), always);
    ui.tap_control("rotation-lock");
    ui.see("the lock", |seen| ui.world.status("locked") == true && seen.has(ACCENT));

    ui.tap_control("turn-right");
    ui.until("the turn", || ui.world.quarters() != 0 && ui.world.status("phase") == "idle");
    ui.world.tap((5.0, 400.0));
    ui.see_controls(false);
    assert_eq!(ui.world.panel().at(SIZE.0 as usize - 20, 150), NIGHT, "the bar is on the right");
}

#[test]
fn a_control_keeps_the_app_in_use_in_the_shape_that_is_shown() {
    let ui = Ui::start(Files::new());
    let _app = ui.world.app("reader");
    ui.open_controls();
    for kept in [json!("portrait"), Value::Null] {
        ui.tap_control("keep-portrait");
        ui.until("the kept shape", || ui.world.status("kept") == kept);
        ui.see("its button", |seen| seen.has(ACCENT) == kept.is_string());
    }
}

#[test]
fn the_bar_marks_a_hold() {
    let ui = Ui::start(Files::new());
    ui.world.hold(180.0);
    ui.until("the turn", || ui.world.quarters() == 2);
    ui.world.msg("undo");
    assert_eq!(ui.accessible("rotation-is-held").name, "The rotation is on hold");
}

#[test]
fn the_sliders_set_the_brightness_and_the_volume() {
    let (files, calls) = (Files::new(), Calls::default());
    add_levels(&files);
    let bus = Bus::start(&files);
    let _logind = bus.logind(Logind { can_suspend: "na", refuses: false, calls: calls.clone() });
    let ui = Ui::start_in(World::sized(SIZE.0, SIZE.1, ""), files, &WITH_BACKLIGHT);
    ui.open_controls();
    ui.control("volume");
    let (x, y) = ui.control("brightness");
    for (to, level) in [(x + 84.0, 150), (0.0, 2)] {
        ui.world.swipe((x, y), (to, y + 30.0), 200);
        ui.until("the brightness", || {
            calls.all().last() == Some(&format!("backlight lcd {level}"))
        });
    }
    ui.tap_control("volume");
    let orders = "set-volume @DEFAULT_AUDIO_SINK@ 50%\nset-mute @DEFAULT_AUDIO_SINK@ 0\n";
    ui.until("the volume", || ui.files.0.read("orders") == orders);
    ui.control("power-off");
    assert!(!ui.controls().contains(&"sleep".into()));
}

#[test]
fn sleep_is_at_once_and_power_off_asks_first_and_says_if_it_is_refused() {
    let (files, calls) = (Files::new(), Calls::default());
    let bus = Bus::start(&files);
    let _logind = bus.logind(Logind { can_suspend: "yes", refuses: true, calls: calls.clone() });
    let ui = Ui::start(files);
    ui.open_controls();
    ui.tap_control("power-off");
    ui.tap_control("cancel");
    ui.tap_control("sleep");
    ui.until("the sleep", || !calls.all().is_empty());
    assert_eq!(calls.all(), ["suspend"]);
    ui.see_controls(false);

    ui.open_controls();
    ui.tap_control("power-off");
    ui.tap_control("confirm");
    ui.until("the refusal", || {
        ui.files.0.read("log").contains("cannot power off: an update is running")
    });
    assert_eq!(calls.all(), ["suspend", "power off"]);
    ui.see("the notice", shows_notice);
}

#[test]
fn a_screenshot_is_upright_and_without_the_controls() {
    let files = Files::new();
    files.write(".config/user-dirs.dirs", "XDG_PICTURES_DIR=\"$HOME/Bilder\"\n");
    let world = World::sized(SIZE.0, SIZE.1, "");
    world.turn(1, &[]);
    let ui = Ui::start_in(world, files, &[]);
    let _app = ui.world.app("app");
    ui.open_controls();
    ui.tap_control("screenshot");
    ui.see("the notice", shows_notice);
    let saved = Picture::from_ppm(&ui.files.0.sh("pngtopnm Bilder/Screenshots/*.png"));
    assert_eq!((saved.width, saved.height, saved.at(0, 0)), (560, 480, NIGHT));
    saved.part(0, 48, 560, 432).assert_card();
}

#[test]
fn a_settings_app_is_offered_once_it_is_installed() {
    let ui = Ui::start(Files::new());
    ui.files.program("blueman-manager", "");
    ui.open_controls();
    assert!(!ui.controls().contains(&"wifi".into()));
    ui.tap_control("bluetooth");
    // The compositor has another path, so it says which program it was asked for.
    ui.until("the request", || ui.files.0.read("log").contains("cannot run blueman-manager"));
}

#[test]
fn the_mouse_and_the_keys_work_them_too() {
    let ui = Ui::start(Files::new());
    let click = |(x, y)| {
        ui.world.inputs(&[
            Event::PointerAt(x, y),
            Event::Button(0x110, true),
            Event::Button(0x110, false),
        ])
    };
    click((300.0, 20.0));
    ui.see_controls(true);
    click(ui.control("rotation-lock"));
    ui.until("the lock", || ui.world.status("locked") == true);
    for key in [RIGHT, RIGHT, LEFT, DOWN, UP, ENTER] {
        ui.world.keys(&[key]);
    }
    ui.until("the lock to end", || ui.world.status("locked") == false);
    ui.world.keys(&[ESCAPE]);
    ui.see_controls(false);
    let field = ui.world.seen().part(0, 60, 480, 52);
    ui.world.keys(&[KEY_X]);
    ui.see("the keys to be the home's again", |seen| seen.part(0, 60, 480, 52) != field);
}

#[test]
fn the_keyboard_and_the_lock_are_offered_when_the_compositor_has_them() {
    let config = "session = { locker = 'true', on-screen-keyboard = 'true' }";
    let ui = Ui::start_in(World::sized(SIZE.0, SIZE.1, config), Files::new(), &[]);
    let anchor = Anchor::Bottom | Anchor::Left | Anchor::Right;
    let _keyboard = ui.world.client().layer(Layer::Top, "osk", anchor, (0, 100), 100).mapped();
    ui.open_controls();
    ui.tap_control("keyboard");
    ui.until("the keyboard to go", || ui.world.status("keyboard") == false);
    ui.see_controls(false);
    ui.open_controls();
    ui.tap_control("lock");
    ui.until("the lock", || ui.world.status("session_locked") == true);
}

#[test]
fn without_pipewire_the_volume_is_pulseaudios() {
    let files = Files::new();
    let answers = r#"get-sink-volume) echo 'Volume: front-left: 26214 /  40% / -23.88 dB' ;;
        get-sink-mute) echo 'Mute: no' ;; *) echo "$@" >>orders"#;
    files.program("pactl", &format!("case $1 in {answers} ;; esac"));
    let ui = Ui::start(files);
    ui.open_controls();
    let slider = ui.control("volume");
    ui.world.wheel(slider, -1.0);
    let orders = "set-sink-volume @DEFAULT_SINK@ 45%\nset-sink-mute @DEFAULT_SINK@ 0\n";
    ui.until("the volume", || ui.files.0.read("orders") == orders);
}

#[test]
fn a_volume_tool_that_hangs_once_does_not_cost_the_slider() {
    let files = Files::new();
    files.program("wpctl", "[ -e hung ] || { touch hung; sleep 600; }; echo 'Volume: 0.40'");
    let ui = Ui::start(files);
    ui.until("the first question", || ui.files.0.path("hung").exists());
    ui.open_controls();
    ui.control("volume");
}

#[test]
fn the_controls_follow_a_finger_down_from_the_bar_and_up_on_the_veil_and_go_with_back() {
    let ui = Ui::start(Files::new());
    let (world, middle) = (&ui.world, f64::from(SIZE.0) / 2.0);
    let bottom = |seen: &Picture| seen.extent(&[PANEL]).map(|(_, top, _, height)| top + height);
    world.touch(0, (middle, 30.0));
    world.slide(0, (middle, 30.0), (middle, 180.0), 500);
    ui.see("the panel on the finger", |seen| bottom(seen).is_some_and(|it| it.abs_diff(150) < 3));
    world.input(Event::TouchUp(0));
    let open = bottom(&ui.see("the panel", shows_controls)).unwrap();

    let low = f64::from(SIZE.1) - 40.0;
    world.touch(0, (middle, low));
    world.slide(0, (middle, low), (middle, low - 100.0), 500);
    assert_eq!(bottom(&world.seen()), Some(open - 100));
    world.input(Event::TouchUp(0));
    ui.until("the controls to close", || ui.reader.find("panel").is_none());
    ui.open_controls();
    world.msg("back");
    ui.see_controls(false);
}
