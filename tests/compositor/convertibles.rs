//! Tablet mode, and devices with two built-in panels.

use super::typing::{field, on_screen_keyboard, set_enabled};
use crate::support::session::wait_for;
use crate::support::*;

#[test]
fn the_users_word_beats_the_switch_until_auto_and_each_change_runs_the_command() {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("log");
    let command = format!("echo $UPRIGHT_TABLET_MODE >>{}", log.display());
    let world = World::new(&format!("session.after-tablet-mode = '{command}'"));
    let expect =
        |lines: &str| wait_for(lines, || std::fs::read_to_string(&log).is_ok_and(|it| it == lines));
    assert_eq!(world.status("tablet_mode"), Value::Null);
    world.fold(false);
    expect("off\n");
    world.pose(90.0);
    assert_eq!(world.quarters(), 0);
    world.msg("tablet-mode toggle");
    expect("off\non\n");
    world.fold(true);
    world.fold(false);
    world.pose(90.0);
    assert_eq!((world.status("tablet_mode"), world.quarters()), (json!(true), 1));
    world.msg("tablet-mode auto");
    assert_eq!((world.status("tablet_mode"), world.quarters()), (json!(false), 0));
    expect("off\non\noff\n");
}

#[test]
fn in_laptop_mode_a_touch_raises_no_keyboard_and_a_real_key_puts_it_away() {
    let world = World::new("");
    let app = world.app("app");
    let _keyboard = on_screen_keyboard(&world.client());
    let text = field(&app.client);
    for is_folded in [true, false] {
        world.msg("keyboard hide");
        world.fold(is_folded);
        world.tap((100.0, 50.0));
        set_enabled(&app.client, &text, true);
        assert_eq!(world.status("keyboard"), is_folded);
    }
    world.msg("keyboard show");
    let (volume_up, letter) = (115, 30);
    world.keys(&[volume_up]);
    assert_eq!(world.status("keyboard"), true);
    world.keys(&[letter]);
    assert_eq!(world.status("keyboard"), false);
}

fn layout(world: &World) -> Vec<(String, i64, i64)> {
    let outputs = world.status("outputs");
    let place = |it: &Value| {
        (
            it["transform"].as_str().unwrap().into(),
            it["x"].as_i64().unwrap(),
            it["y"].as_i64().unwrap(),
        )
    };
    outputs.as_array().unwrap().iter().map(place).collect()
}

#[test]
fn two_built_in_panels_turn_together_and_change_places() {
    let config =
        "rotation.external-display = 'normal'\n[[output]]\nname = 'HEADLESS-1'\nbuilt-in = true\n";
    // The first is mounted upside down, as in a Zenbook Duo.
    let world = World::new(&format!("{config}transform = '180'"));
    world.harness().build_in("eDP-2", 320, 200);
    for (degrees, first, second) in [
        (180.0, ("180", 0, 0), ("normal", 0, 200)),
        (270.0, ("270", 200, 0), ("90", 0, 0)),
        (0.0, ("normal", 0, 200), ("180", 0, 0)),
        (90.0, ("90", 0, 0), ("270", 200, 0)),
        (270.0, ("270", 200, 0), ("90", 0, 0)),
        (180.0, ("180", 0, 0), ("normal", 0, 200)),
    ] {
        world.pose(degrees);
        assert_eq!(
            layout(&world),
            [first, second].map(|(transform, x, y)| (transform.into(), x, y))
        );
    }
    world.input(Event::Switches { tablet_mode: None, lid_open: Some(false), docked: false });
    let outputs = world.status("outputs");
    assert_eq!([&outputs[0]["powered"], &outputs[1]["powered"]], [false, false]);
}

#[test]
fn the_config_says_on_which_side_the_second_panel_is() {
    let world = World::new(
        "[[output]]\nname = 'HEADLESS-1'\nbuilt-in = true\n[[output]]\nname = 'eDP-2'\nposition = [320, 0]",
    );
    world.harness().build_in("eDP-2", 320, 200);
    assert_eq!(layout(&world)[1], ("normal".into(), 320, 0));
    world.pose(90.0);
    assert_eq!(layout(&world), [("90".into(), 0, 0), ("90".into(), 0, 320)]);
}

#[test]
fn the_volume_key_that_is_up_or_to_the_right_is_the_louder_one() {
    const LOUDER: u32 = 115;
    let config = "rotation.louder-key = 'up'\n\
        keys = { XF86AudioRaiseVolume = 'touch on', XF86AudioLowerVolume = 'touch off' }";
    let world = World::new(config);
    let is_louder = |key: fn(u32, bool) -> Event| {
        world.input(key(LOUDER, true));
        world.input(key(LOUDER, false));
        world.status("touch") == true
    };
    for (quarters, expected) in [(2, false), (1, true), (3, false), (0, true)] {
        world.turn(quarters, &[]);
        assert_eq!(is_louder(Event::BuiltInKey), expected, "{quarters}");
    }
    world.turn(2, &[]);
    assert!(!is_louder(Event::BuiltInKey) && is_louder(Event::Key));
    world.fold(false);
    world.turn(2, &[]);
    assert!(is_louder(Event::BuiltInKey));
}
