//! An app that the user keeps in portrait or in landscape.

use super::policy::{switches, verdict};
use crate::support::*;
use upright_orientation_v1::Orientation;

#[test]
fn a_kept_app_turns_either_way_up_and_the_others_as_before() {
    let world = World::new("");
    let (other, reader) = (world.app("other"), world.app("reader"));
    world.msg("keep portrait");
    world.finish(&[&reader]);
    assert_eq!((verdict(&world), world.status("kept")), ((1, "kept".into()), json!("portrait")));
    for (degrees, quarters) in [(270.0, 3), (180.0, 3), (90.0, 1), (0.0, 1)] {
        world.pose(degrees);
        assert_eq!(world.quarters(), quarters);
    }
    world.msg("previous");
    world.finish(&[&other]);
    assert_eq!((world.quarters(), world.status("kept")), (0, Value::Null));
    world.msg("previous");
    assert_eq!(world.quarters(), 1);
    world.msg("keep off");
    assert_eq!(verdict(&world), (0, "sensor".into()));
}

#[test]
fn it_opens_in_its_shape_with_one_configure() {
    let world = World::new("");
    let first = world.app("reader");
    world.msg("keep portrait");
    let _other = world.app("other");
    world.finish(&[&first]);
    assert_eq!(world.quarters(), 0);
    let second = world.client().window("reader");
    second.commit();
    assert_eq!(second.offers(), [(200, 320)]);
}

#[test]
fn it_beats_the_apps_own_request_and_yields_to_a_rule() {
    for config in ["", "rotation.ignore-app-requests = true"] {
        let world = World::new(config);
        let game = world.app("game");
        game.orientation().set_orientation(Orientation::Landscape);
        game.client.sync();
        world.msg("keep portrait");
        world.finish(&[&game]);
        assert_eq!((verdict(&world), game.size.get()), ((1, "kept".into()), (200, 320)));
    }
    let world = World::new("[[window-rule]]\napp-id = 'game'\norientation = 'reverse-landscape'");
    let _game = world.app("game");
    world.msg("keep portrait");
    assert_eq!((verdict(&world), world.status("can_keep")), ((2, "app".into()), json!(false)));
}

#[test]
fn it_neither_turns_a_laptop_nor_shrinks_the_app_in_a_split() {
    let world = World::new("");
    let (other, film) = (world.app("other"), world.app("film"));
    world.msg("keep portrait");
    switches(&world, Some(false), None, false);
    world.finish(&[&film]);
    assert_eq!((verdict(&world), film.size.get()), ((0, "laptop-mode".into()), (320, 200)));
    world.msg("keep landscape");
    world.msg("split");
    world.finish(&[&other, &film]);
    assert_eq!(film.size.get(), other.size.get());
}

#[test]
fn it_needs_an_app_with_an_id_and_a_shape() {
    let world = World::new("");
    let error = |words| world.try_msg(words)["error"].as_str().unwrap().to_owned();
    assert!(error("keep portrait").contains("no app"));
    let _nameless = world.app("");
    assert!(error("keep portrait").contains("no id"));
    assert!(error("keep round").contains("portrait, landscape, off"));
}
