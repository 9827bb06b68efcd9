//! Undoing the sensor's turn, and the hold that follows.

use super::policy::{switches, verdict};
use crate::support::*;

/// The sensor has turned the screen to 90, and that was undone.
fn on_hold(config: &str) -> World {
    let world = World::new(config);
    world.pose(90.0);
    world.msg("undo");
    world.ms(500);
    assert_eq!((verdict(&world), world.status("held")), ((0, "hold".into()), json!(true)));
    world
}

fn tap_the_middle(world: &World) {
    world.tap((160.0, 100.0));
    world.ms(20);
}

#[test]
fn a_button_offers_for_five_seconds_to_turn_back() {
    let world = World::new("rotation.undo-button = 'always'");
    let app = world.app("app");
    world.pose(180.0);
    world.finish(&[&app]);
    assert_ne!(world.seen().at(256, 152), CARD[3]);
    world.ms(5000);
    world.seen().assert_card();

    world.pose(0.0);
    world.finish(&[&app]);
    world.tap((272.0, 152.0));
    world.finish(&[&app]);
    assert_eq!(verdict(&world), (2, "hold".into()));
}

#[test]
fn there_is_no_button_when_headless_or_switched_off_or_after_a_turn_by_hand() {
    for config in ["", "rotation.undo-button = 'never'"] {
        let world = World::new(config);
        let app = world.app("app");
        world.pose(180.0);
        world.finish(&[&app]);
        world.seen().assert_card();
    }
    let world = World::new("rotation.undo-button = 'always'");
    let app = world.app("app");
    world.turn(2, &[&app]);
    world.seen().assert_card();
}

#[test]
fn only_a_turn_of_the_sensors_that_still_stands_can_be_undone() {
    let refuses = |world: &World| world.try_msg("undo")["error"].is_string();
    assert!(refuses(&World::new("")));
    assert!(refuses(&on_hold("")));
    for words in ["rotate 180", "lock"] {
        let world = World::new("");
        world.pose(90.0);
        world.msg(words);
        assert!(refuses(&world), "{words}");
    }
    let world = World::new("");
    world.pose(90.0);
    world.ms(60_000);
    assert!(!refuses(&world));
}

#[test]
fn a_turn_that_was_steered_is_undone_whole() {
    let world = World::new("rotation.animation-scale = 10");
    world.pose(90.0);
    world.pose(180.0);
    world.msg("undo");
    assert_eq!(verdict(&world), (0, "hold".into()));
}

#[test]
fn the_hold_lasts_through_any_pose_and_ends_after_a_rest_in_its_own() {
    let world = on_hold("");
    for degrees in [180.0, 270.0, 0.0, 90.0] {
        world.pose(degrees);
        world.ms(1500);
        assert_eq!(verdict(&world), (0, "hold".into()), "{degrees}");
    }
    world.pose(0.0);
    world.ms(3000);
    assert_eq!((verdict(&world), world.status("held")), ((0, "sensor".into()), json!(false)));
    world.pose(90.0);
    assert_eq!(world.quarters(), 1);
}

#[test]
fn the_hold_outlasts_a_short_sleep_and_not_a_long_one() {
    let world = on_hold("");
    for (minutes, quarters) in [(9, 0), (9, 0), (11, 1)] {
        world.msg("power off");
        world.harness().stall(std::time::Duration::from_secs(minutes * 60));
        world.msg("power on");
        world.ms(1500);
        assert_eq!(world.quarters(), quarters);
    }
    world.msg("undo");
    assert_eq!(verdict(&world), (0, "hold".into()));
}

#[test]
fn every_touch_brings_back_the_way_out_of_a_hold() {
    for config in ["", "rotation.suggestions = false"] {
        let world = on_hold(config);
        for _ in 0..3 {
            assert_eq!(world.status("suggestion"), "90");
            world.ms(5100);
            assert_eq!(world.status("suggestion"), Value::Null);
            tap_the_middle(&world);
        }
        world.ms(300);
        world.tap((268.0, 148.0));
        assert_eq!(verdict(&world), (1, "sensor".into()));
        assert_eq!([world.status("held"), world.status("locked")], [false, false]);
    }
}

#[test]
fn under_the_lock_a_touch_brings_the_suggestion_back_once() {
    let world = World::new("");
    world.msg("lock");
    world.pose(90.0);
    for expected in [json!("90"), Value::Null] {
        world.ms(5100);
        tap_the_middle(&world);
        assert_eq!(world.status("suggestion"), expected);
    }
}

#[test]
fn a_hand_moves_the_hold_and_the_lock_and_the_switches_end_it() {
    let world = on_hold("");
    world.msg("rotate 180");
    world.pose(270.0);
    assert_eq!(verdict(&world), (2, "hold".into()));
    world.msg("lock");
    assert_eq!((verdict(&world), world.status("held")), ((2, "lock".into()), json!(false)));

    let world = on_hold("");
    world.msg("unlock");
    assert_eq!(verdict(&world), (1, "sensor".into()));
    let world = on_hold("");
    switches(&world, Some(true), None, false);
    assert_eq!(verdict(&world), (1, "sensor".into()));
}
