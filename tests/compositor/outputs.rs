//! Several outputs, and changing them.

use crate::support::*;
use zwlr_output_configuration_head_v1::ZwlrOutputConfigurationHeadV1 as HeadChange;
use zwlr_output_configuration_v1::ZwlrOutputConfigurationV1 as Configuration;

/// A new configuration that enables the first head.
fn draft(client: &Client, stale: bool) -> (Configuration, HeadChange) {
    let manager: zwlr_output_manager_v1::ZwlrOutputManagerV1 = client.bind_all().remove(0);
    let events = client.events(&manager);
    let [
        zwlr_output_manager_v1::Event::Head { head },
        ..,
        zwlr_output_manager_v1::Event::Done { serial },
    ] = &events[..]
    else {
        panic!("{events:?}");
    };
    let configuration = manager.create_configuration(serial - u32::from(stale), &client.q, ());
    let change = configuration.enable_head(head, &client.q, ());
    (configuration, change)
}

/// Applies a change to the first head, and gives the answer.
fn configure(client: &Client, stale: bool, change: impl Fn(&HeadChange)) -> Vec<String> {
    let (configuration, head) = draft(client, stale);
    change(&head);
    configuration.apply();
    client.names(&configuration)
}

fn positions(world: &World) -> Vec<(i64, i64)> {
    let outputs = world.status("outputs");
    outputs
        .as_array()
        .unwrap()
        .iter()
        .map(|it| (it["x"].as_i64().unwrap(), it["y"].as_i64().unwrap()))
        .collect()
}

#[test]
fn output_management_turns_through_the_same_pipeline_and_refuses_what_it_cannot_do() {
    let world = World::new("");
    let app = world.app("app");
    let client = &app.client;
    assert_eq!(
        configure(client, false, |head| head.set_transform(wl_output::Transform::_270)),
        ["Succeeded"]
    );
    assert_eq!(
        (world.status("phase"), world.status("rule")),
        (json!("animating"), json!("manual"))
    );
    world.finish(&[&app]);
    let before = world.msg("status");
    assert_eq!(configure(client, true, |head| head.set_scale(2.0)), ["Cancelled"]);
    for refused in [
        |head: &HeadChange| {
            head.set_scale(2.0);
            head.set_transform(wl_output::Transform::Flipped90);
        },
        |head: &HeadChange| head.set_scale(500.0),
        |head: &HeadChange| head.set_custom_mode(i32::MAX, -1, 0),
        |head: &HeadChange| head.set_position(i32::MAX, 0),
    ] {
        assert_eq!(configure(client, false, refused), ["Failed"]);
    }
    assert_eq!(world.msg("status"), before);
    world.panel().turned(3).assert_card();
}

#[test]
fn a_destroyed_configuration_takes_its_heads_with_it() {
    let world = World::new("");
    let app = world.app("app");
    let (configuration, head) = draft(&app.client, false);
    configuration.destroy();
    app.client.sync();
    head.set_scale(2.0);
    assert!(app.client.try_sync().is_err(), "the head lives on");
}

#[test]
fn a_new_mode_and_scale_in_mid_turn_end_in_a_correct_screen() {
    let world = World::new("");
    let app = world.app("app");
    world.msg("rotate 90");
    assert_eq!(
        configure(&app.client, false, |head| (
            head.set_custom_mode(400, 240, 0),
            head.set_scale(2.0)
        )
            .0),
        ["Succeeded"]
    );
    assert_eq!((app.offers().last(), world.status("phase")), (Some(&(120, 200)), json!("idle")));
    app.ack();
    app.wl.set_buffer_scale(2);
    app.draw((240, 400));
    world.seen().assert_card();
}

#[test]
fn only_the_built_in_panel_turns_and_its_neighbour_stays_beside_it() {
    let world = World::new("");
    world.pose(90.0);
    world.harness().plug("HDMI-A-1", 400, 300);
    assert_eq!(positions(&world), [(0, 0), (200, 0)]);
    world.pose(180.0);
    assert_eq!(positions(&world), [(0, 0), (320, 0)]);
    assert_eq!(world.status("outputs")[1]["transform"], "normal");

    world.input(Event::PointerBy(400.0, 0.0));
    world.inputs(&[Event::Button(0x110, true), Event::Button(0x110, false)]);
    let app = world.app("app");
    assert_eq!((app.size.get(), &world.window("app")["output"]), ((400, 300), &json!("HDMI-A-1")));
    world.harness().unplug("HDMI-A-1").unwrap();
    world.finish(&[&app]);
    world.seen().assert_card();
}

#[test]
fn a_display_placed_below_stays_below() {
    let world =
        World::new("[[output]]\nname = 'DP-*'\nposition = [50, 200]\ntransform = 90\nscale = 2");
    world.harness().plug("DP-1", 400, 300);
    world.pose(90.0);
    assert_eq!(
        (positions(&world), &world.status("outputs")[1]["transform"]),
        (vec![(0, 0), (50, 320)], &json!("90"))
    );
}

#[test]
fn a_configured_transform_is_the_default_from_the_first_frame_and_is_not_added_to_the_sensor() {
    let world = World::new("[[output]]\nname = '*'\ntransform = 270");
    let app = world.app("app");
    assert_eq!((app.size.get(), world.msg("history")), ((200, 320), json!([])));
    world.pose(180.0);
    assert_eq!(world.quarters(), 2);
    world.input(Event::Switches { tablet_mode: Some(false), lid_open: None, docked: false });
    assert_eq!(world.quarters(), 3);
}

#[test]
fn a_shut_lid_blanks_the_panel_or_hands_its_windows_to_another_display() {
    let world = World::new("");
    let app = world.app("app");
    let lid = |open| {
        world.input(Event::Switches { tablet_mode: None, lid_open: Some(open), docked: false })
    };
    lid(false);
    assert_eq!(world.status("outputs")[0]["powered"], false);
    world.harness().plug("DP-1", 400, 300);
    world.finish(&[&app]);
    world.output("DP-1").assert_card();
    lid(true);
    assert_eq!(
        [&world.status("outputs")[0]["enabled"], &world.status("outputs")[0]["powered"]],
        [true, true]
    );
}

#[test]
fn windows_outlive_the_loss_of_every_output_in_mid_turn() {
    let world = World::new("");
    let (bar, app) = (world.bar(BLUE), world.app("app"));
    world.msg("rotate 90");
    world.harness().unplug("HEADLESS-1").unwrap();
    assert!(bar.is_closed() && world.try_msg("rotate 90")["error"].is_string());
    world.harness().plug("DP-1", 400, 300);
    world.finish(&[&app]);
    world.output("DP-1").assert_card();
}
