//! Touch, pen, pointer and keys land on what is seen.

use crate::support::*;

const LEFT: u32 = 0x110;

/// A point near each corner of the panel.
const CORNERS: [(f64, f64); 4] = [(3.0, 5.0), (317.0, 5.0), (3.0, 195.0), (317.0, 195.0)];

/// Where a panel point is in the upright picture, by the table that libinput matrices follow.
fn upright((x, y): (f64, f64), quarters: usize) -> (f64, f64) {
    [(x, y), (200.0 - y, x), (320.0 - x, 200.0 - y), (y, 320.0 - x)][quarters]
}

#[test]
fn a_touch_in_each_corner_lands_on_the_pixel_beneath_it() {
    let world = World::new("");
    let app = world.app("app");
    let touch = app.client.touch();
    for (quarters, corner) in (0..4).flat_map(|quarters| CORNERS.map(|corner| (quarters, corner))) {
        world.turn(quarters, &[&app]);
        world.input(Event::TouchDown(0, corner.0, corner.1));
        world.input(Event::TouchUp(0));
        let ((x, y), (width, height)) = (app.client.downs(&touch)[0], app.size.get());
        assert_eq!((x, y), upright(corner, quarters));
        assert_eq!(
            card(x / f64::from(width), y / f64::from(height)),
            world.panel().at(corner.0 as usize, corner.1 as usize)
        );
    }
}

#[test]
fn a_touch_follows_a_fractional_scale_and_a_fitted_window() {
    let world = World::new("[[output]]\nname = '*'\nscale = 1.25");
    let app = world.app("app");
    let touch = app.client.touch();
    app.draw((512, 320));
    world.tap((100.0, 50.0));
    assert_eq!(app.client.downs(&touch), [(160.0, 80.0)]);
}

#[test]
fn a_finger_that_is_down_when_a_turn_starts_is_cancelled_and_ignored_until_it_lifts() {
    let world = World::new("");
    let app = world.app("app");
    let touch = app.client.touch();
    world.touch(0, (100.0, 100.0));
    assert_eq!(app.client.names(&touch), ["Down"]);
    world.msg("rotate 90");
    assert_eq!(app.client.names(&touch).last().unwrap(), "Cancel");
    world.touch(1, (50.0, 50.0));
    world.finish(&[&app]);
    for slot in [0, 1] {
        world.input(Event::TouchMotion(slot, 120.0, 100.0));
        world.input(Event::TouchUp(slot));
    }
    assert!(app.client.names(&touch).is_empty());
    world.swipe((100.0, 100.0), (100.0, 150.0), 100);
    let names = app.client.names(&touch);
    assert_eq!((names[0].as_str(), names.len(), names[11].as_str()), ("Down", 12, "Up"));
}

#[test]
fn two_fingers_reach_two_surfaces() {
    let world = World::new("");
    let (bar, app) = (world.bar(BLUE), world.app("app"));
    let (on_bar, on_app) = (bar.client.touch(), app.client.touch());
    world.touch(0, (100.0, 10.0));
    world.touch(1, (100.0, 100.0));
    assert_eq!(
        (bar.client.downs(&on_bar), app.client.downs(&on_app)),
        (vec![(100.0, 10.0)], vec![(100.0, 80.0)])
    );
    world.input(Event::TouchUp(0));
    world.input(Event::TouchMotion(1, 110.0, 100.0));
    assert_eq!(
        (bar.client.names(&on_bar), app.client.names(&on_app)),
        (vec!["Up".into()], vec!["Motion".into()])
    );
}

#[test]
fn a_finger_held_through_a_new_layout_gets_positions_in_the_new_one() {
    let world = World::new("");
    let app = world.app("app");
    let touch = app.client.touch();
    world.touch(0, (100.0, 100.0));
    let _bar = world.bar(BLUE);
    world.finish(&[&app]);
    app.client.events(&touch);
    world.input(Event::TouchMotion(0, 101.0, 100.0));
    assert!(matches!(
        app.client.events(&touch)[0],
        wl_touch::Event::Motion { x: 101.0, y: 80.0, .. }
    ));
}

fn pen_of(world: &World, client: &Client) -> zwp_tablet_tool_v2::ZwpTabletToolV2 {
    let seat = client.global::<zwp_tablet_manager_v2::ZwpTabletManagerV2>().get_tablet_seat(
        &client.seat(),
        &client.q,
        (),
    );
    client.sync();
    world.input(Event::PenArrives);
    let added = |event| {
        if let zwp_tablet_seat_v2::Event::ToolAdded { id } = event { Some(id) } else { None }
    };
    let tool = client.events(&seat).into_iter().find_map(added).unwrap();
    client.events(&tool);
    tool
}

#[test]
fn the_pen_and_its_tilt_turn_with_the_picture() {
    use zwp_tablet_tool_v2::Event::{Motion, Pressure, Tilt};
    let world = World::new("");
    let app = world.app("app");
    let tool = pen_of(&world, &app.client);
    for (quarters, tilt) in
        [(30.0, 10.0), (-10.0, 30.0), (-30.0, -10.0), (10.0, -30.0)].into_iter().enumerate()
    {
        world.turn(quarters, &[&app]);
        for x in [40.0, 50.0] {
            app.client.events(&tool);
            world.input(Event::PenAt { x, y: 30.0, pressure: 0.5, tilt: (30.0, 10.0) });
            let events = app.client.events(&tool);
            assert!(events.iter().any(
                |it| matches!(*it, Motion { x: a, y: b } if (a, b) == upright((x, 30.0), quarters))
            ));
            assert!(
                events
                    .iter()
                    .any(|it| matches!(*it, Tilt { tilt_x, tilt_y } if (tilt_x, tilt_y) == tilt))
            );
            assert!(events.iter().any(|it| matches!(*it, Pressure { pressure: 32768 })));
        }
    }
}

#[test]
fn a_stroke_ends_with_zero_pressure_also_when_a_turn_cuts_it() {
    for by_turn in [false, true] {
        let world = World::new("");
        let app = world.app("app");
        let tool = pen_of(&world, &app.client);
        world.input(Event::PenAt { x: 40.0, y: 30.0, pressure: 0.5, tilt: (0.0, 0.0) });
        world.input(Event::PenTip(true));
        world.input(Event::PenButton(0x14b, true));
        assert!(app.client.names(&tool).ends_with(&["Down".into(), "Button".into()]));
        if by_turn {
            world.turn(2, &[])
        } else {
            world.input(Event::PenTip(false))
        }
        let events = format!("{:?}", app.client.events(&tool));
        assert!(
            events.find("Pressure { pressure: 0 }").unwrap() < events.find("Up").unwrap(),
            "{events}"
        );
        world.input(Event::PenAt { x: 45.0, y: 30.0, pressure: 0.5, tilt: (0.0, 0.0) });
        assert_eq!(app.client.names(&tool).is_empty(), by_turn);
    }
}

#[test]
fn the_pen_is_a_pointer_to_a_client_that_knows_no_tablets() {
    let world = World::new("");
    let app = world.app("app");
    let pointer = app.client.pointer();
    let pen = Event::PenAt { x: 40.0, y: 30.0, pressure: 0.5, tilt: (0.0, 0.0) };
    world.inputs(&[
        Event::PenArrives,
        pen,
        Event::PenTip(true),
        Event::PenTip(false),
        Event::PenLeaves,
    ]);
    assert_eq!(app.client.names(&pointer), ["Enter", "Button", "Button", "Leave"]);
}

#[test]
fn a_still_cursor_keeps_its_place_on_the_glass_and_turns_with_the_picture() {
    let world = World::new("");
    let app = world.plain_app("app", WHITE);
    let (client, pointer) = (&app.client, app.client.pointer());
    world.input(Event::PointerAt(100.0, 60.0));
    let image = client.bare_surface();
    image.attach(Some(&client.buffer((8, 4), |_, _| BLUE).0), 0, 0);
    image.commit();
    for quarters in 0..4 {
        world.turn(quarters, &[&app]);
        let entered = client.events(&pointer).into_iter().find_map(|event| match event {
            wl_pointer::Event::Enter { serial, surface_x, surface_y, .. } => {
                Some((serial, (surface_x, surface_y)))
            }
            _ => None,
        });
        let (serial, (x, y)) = entered.unwrap();
        assert_eq!((x, y), upright((100.0, 60.0), quarters));
        pointer.set_cursor(serial, Some(&image), 1, 2);
        let captured = client.capture(true);
        assert_eq!(
            captured.turned(quarters).extent(&[BLUE]),
            Some((x as usize - 1, y as usize - 2, 8, 4))
        );
        assert_eq!(captured, world.panel());
        assert!(!client.capture(false).has(BLUE));
    }
    world.tap((50.0, 50.0));
    assert!(!world.seen().has(BLUE), "a touch hides the cursor");
}

#[test]
fn a_mouse_moves_in_the_directions_of_the_picture_and_stays_on_it() {
    let world = World::new("");
    let app = world.app("app");
    let pointer = app.client.pointer();
    world.turn(1, &[&app]);
    world.input(Event::PointerBy(-5000.0, -5000.0));
    world.input(Event::PointerBy(10.0, 20.0));
    let events = app.client.events(&pointer);
    assert!(
        events.iter().any(|it| matches!(
            it,
            wl_pointer::Event::Motion { surface_x: 10.0, surface_y: 20.0, .. }
        )),
        "{events:?}"
    );
}

#[test]
fn a_locked_pointer_stays_put_and_reports_relative_motion() {
    let world = World::new("");
    let app = world.app("game");
    let (client, pointer) = (&app.client, app.client.pointer());
    let relative = client
        .global::<zwp_relative_pointer_manager_v1::ZwpRelativePointerManagerV1>()
        .get_relative_pointer(&pointer, &client.q, ());
    world.input(Event::PointerAt(100.0, 60.0));
    let constraints: zwp_pointer_constraints_v1::ZwpPointerConstraintsV1 = client.global();
    let lock = constraints.lock_pointer(
        &app.wl,
        &pointer,
        None,
        zwp_pointer_constraints_v1::Lifetime::Persistent,
        &client.q,
        (),
    );
    assert_eq!(client.names(&lock), ["Locked"]);
    lock.set_cursor_position_hint(10.0, 10.0);
    app.commit();
    client.events(&pointer);
    world.input(Event::PointerBy(30.0, 0.0));
    assert_eq!(
        (client.names(&relative), client.names(&pointer)),
        (vec!["RelativeMotion".into()], vec![])
    );
    world.msg("overview");
    assert_eq!(client.names(&lock), ["Unlocked"]);
}

#[test]
fn a_binding_is_kept_from_the_app_and_can_be_changed_or_removed() {
    let (super_key, o, r) = (125, 24, 19);
    let world = World::new("[keys]\n'super+R' = 'none'\n'Super+x' = 'Rotate 180'");
    let app = world.app("app");
    let keyboard = app.client.keyboard();
    world.keys(&[super_key, o]);
    assert_eq!(
        (world.status("locked"), app.client.presses(&keyboard)),
        (json!(true), vec![super_key])
    );
    world.keys(&[super_key, r]);
    assert_eq!((world.quarters(), app.client.presses(&keyboard)), (0, vec![super_key, r]));
    world.keys(&[super_key, 45]);
    assert_eq!(world.quarters(), 2);
}

#[test]
fn the_rotation_lock_rotate_and_power_keys_work() {
    let world = World::new("");
    world.keys(&[0x231]);
    world.keys(&[153]);
    assert_eq!((world.status("locked"), world.quarters()), (json!(true), 1));
    let app = world.app("app");
    let touch = app.client.touch();
    world.keys(&[116]);
    world.tap((50.0, 50.0));
    assert_eq!(
        (&world.status("outputs")[0]["powered"], app.client.downs(&touch)),
        (&json!(false), vec![])
    );
    world.keys(&[116]);
    assert_eq!(world.status("outputs")[0]["powered"], true);
}

/// Two apps in a split, and a drag from the left one with its data devices.
fn dragging(
    world: &World,
    by_finger: bool,
) -> (Surface, Surface, wl_data_source::WlDataSource, wl_data_device::WlDataDevice) {
    let (target, origin) = (world.plain_app("target", WHITE), world.plain_app("origin", WHITE));
    world.msg("split");
    world.finish(&[&target, &origin]);
    let device_of = |client: &Client| {
        let manager: wl_data_device_manager::WlDataDeviceManager = client.global();
        let device = manager.get_data_device(&client.seat(), &client.q, ());
        client.sync();
        device
    };
    let (client, inbox) = (&origin.client, device_of(&target.client));
    let (touch, pointer) = (client.touch(), client.pointer());
    let serial = if by_finger {
        world.touch(0, (60.0, 100.0));
        let wl_touch::Event::Down { serial, .. } = client.events(&touch)[0] else { panic!() };
        serial
    } else {
        world.inputs(&[Event::PointerAt(60.0, 100.0), Event::Button(LEFT, true)]);
        let press = |event| {
            if let wl_pointer::Event::Button { serial, .. } = event { Some(serial) } else { None }
        };
        client.events(&pointer).into_iter().find_map(press).unwrap()
    };
    let source = client
        .global::<wl_data_device_manager::WlDataDeviceManager>()
        .create_data_source(&client.q, ());
    source.offer("text/plain".into());
    source.set_actions(wl_data_device_manager::DndAction::Copy);
    let icon = client.bare_surface();
    device_of(client).start_drag(Some(&source), &origin.wl, Some(&icon), serial);
    icon.attach(Some(&client.buffer((40, 40), |_, _| BLUE).0), 0, 0);
    icon.commit();
    client.sync();
    world.input(if by_finger {
        Event::TouchMotion(0, 250.0, 80.0)
    } else {
        Event::PointerAt(250.0, 80.0)
    });
    let entered = target.client.events(&inbox).into_iter().find_map(|event| match event {
        wl_data_device::Event::Enter { x: 86.0, y: 80.0, id, serial, .. } => id.zip(Some(serial)),
        _ => None,
    });
    let (offer, serial) = entered.unwrap();
    offer.accept(serial, Some("text/plain".into()));
    offer.set_actions(
        wl_data_device_manager::DndAction::Copy,
        wl_data_device_manager::DndAction::Copy,
    );
    target.client.sync();
    (origin, target, source, inbox)
}

#[test]
fn drag_and_drop_works_by_finger_and_mouse_and_a_turn_cancels_it() {
    for (by_finger, by_turn) in [(true, false), (false, false), (true, true), (false, true)] {
        let world = World::new("");
        let (origin, target, source, inbox) = dragging(&world, by_finger);
        assert_eq!(world.seen().at(285, 115), BLUE);
        if by_turn {
            world.turn(2, &[]);
        }
        world.input(if by_finger { Event::TouchUp(0) } else { Event::Button(LEFT, false) });
        assert_eq!(target.client.names(&inbox).contains(&"Drop".into()), !by_turn);
        assert_eq!(
            origin.client.names(&source).last().unwrap(),
            if by_turn { "Cancelled" } else { "DndDropPerformed" }
        );
        assert!(!world.seen().has(BLUE));
    }
}
