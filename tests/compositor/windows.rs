//! Windows, dialogs, popups, splits and floating.

use crate::support::*;
use xdg_toplevel::State;

const FLOAT: &str = "[[window-rule]]\napp-id = 'float'\nfloating = true";

#[test]
fn an_app_opens_maximized_and_undecorated() {
    let world = World::new("");
    let app = world.client().window("app");
    let manager: zxdg_decoration_manager_v1::ZxdgDecorationManagerV1 = app.client.global();
    let decoration = manager.get_toplevel_decoration(app.toplevel(), &app.client.q, ());
    decoration.set_mode(zxdg_toplevel_decoration_v1::Mode::ClientSide);
    let app = app.mapped();
    assert_eq!(*app.states.borrow(), [State::Maximized, State::Activated]);
    assert_eq!(
        format!("{:?}", app.client.events(&decoration)),
        "[Configure { mode: Value(ServerSide) }]"
    );
    world.seen().assert_card();
    app.toplevel().unset_maximized();
    assert_eq!(app.offers(), [(320, 200)]);
}

#[test]
fn a_dialog_is_centred_and_stays_whole_on_the_screen() {
    let world = World::new("");
    let app = world.app("app");
    let dialog = app.dialog("dialog", BLUE, (300, 60));
    assert_eq!(world.seen().extent(&[BLUE]), Some((10, 70, 300, 60)));
    world.msg("rotate 90");
    assert_eq!(dialog.offers(), [(200, 60)]);
    dialog.ack();
    dialog.draw((300, 60));
    world.finish(&[&app]);
    assert_eq!(
        world.seen().extent(&[BLUE]),
        Some((0, 140, 200, 40)),
        "one that will not shrink is fitted"
    );

    let other = world.plain_app("other", WHITE);
    assert!(!world.seen().has(BLUE));
    world.msg("previous");
    world.finish(&[&other]);
    assert!(world.seen().has(BLUE) && world.window("dialog")["focused"] == true);
}

#[test]
fn a_window_with_a_large_minimum_size_fills_the_screen_reduced() {
    let world = World::new("");
    let app = world.client().window("app");
    app.toplevel().set_min_size(300, 100);
    let app = app.mapped();
    world.turn(1, &[&app]);
    assert_eq!(app.size.get(), (300, 480));
    world.seen().assert_card();
}

#[test]
fn a_fixed_size_window_is_centred_and_never_cut_off() {
    let world = World::new("");
    let app = world.app("app");
    app.draw((240, 120));
    assert_eq!(world.seen().extent(&CARD), Some((40, 40, 240, 120)));
    world.msg("rotate 90");
    app.ack();
    app.commit();
    world.ms(400);
    world.seen().part(0, 110, 200, 100).assert_card();
}

#[test]
fn a_minimized_app_is_out_of_sight_until_it_is_raised() {
    let world = World::new("");
    let app = world.app("app");
    app.toplevel().set_minimized();
    app.client.sync();
    assert_eq!(world.seen().share(|pixel| pixel == BLACK), 1.0);
    world.msg("previous");
    world.finish(&[&app]);
    world.seen().assert_card();
}

#[test]
fn subsurfaces_take_touches_in_the_order_they_are_stacked_and_a_destroyed_one_lets_go() {
    let world = World::new("");
    let app = world.app("app");
    let (client, touch) = (&app.client, app.client.touch());
    let [(lower, role), (upper, _)] = [GREEN, BLUE].map(|colour| {
        let child = client.bare_surface();
        let role = client.global::<wl_subcompositor::WlSubcompositor>().get_subsurface(
            &child,
            &app.wl,
            &client.q,
            (),
        );
        child.attach(Some(&client.buffer((80, 80), |_, _| colour).0), 0, 0);
        child.commit();
        (child, role)
    });
    role.place_above(&upper);
    app.commit();
    assert_eq!(world.seen().at(50, 50), GREEN);
    world.touch(0, (50.0, 50.0));
    assert!(
        matches!(&client.events(&touch)[0], wl_touch::Event::Down { surface, .. } if *surface == lower)
    );
    lower.destroy();
    assert_eq!(client.names(&touch), ["Up"]);
}

#[test]
fn an_app_that_ignores_its_first_size_is_given_it_again_as_a_change() {
    let app = World::new("").client().window("video");
    app.commit();
    app.ack();
    app.draw((100, 60));
    assert_eq!(app.offers(), [(0, 0), (320, 200)]);
}

#[test]
fn fullscreen_covers_the_bar() {
    let world = World::new("");
    let (_bar, app) = (world.bar(BLUE), world.app("app"));
    app.toplevel().set_fullscreen(None);
    world.finish(&[&app]);
    assert!(app.states.borrow().contains(&State::Fullscreen));
    world.seen().assert_card();
    world.msg("fullscreen");
    world.finish(&[&app]);
    assert_eq!(world.seen().extent(&[BLUE]), Some((0, 0, 320, 20)));
}

#[test]
fn a_split_follows_its_divider_and_keeps_its_ratio_through_a_turn() {
    let world = World::new("");
    let (second, first) = (world.plain_app("second", GREEN), world.plain_app("first", BLUE));
    let both = [&first, &second];
    world.msg("split");
    world.finish(&both);
    assert_eq!(
        (world.frame("first"), world.frame("second")),
        ([0, 0, 156, 200], [164, 0, 156, 200])
    );
    world.swipe((160.0, 100.0), (80.0, 100.0), 200);
    world.finish(&both);
    assert_eq!(world.seen().extent(&[BLUE]), Some((0, 0, 78, 200)));
    world.turn(3, &both);
    assert_eq!(
        (world.seen().extent(&[BLUE]), world.seen().extent(&[GREEN])),
        (Some((0, 0, 200, 78)), Some((0, 86, 200, 234)))
    );

    world.tap((100.0, 200.0));
    assert_eq!(world.window("second")["focused"], true);
    world.swipe((100.0, 82.0), (100.0, 315.0), 200);
    world.finish(&both);
    assert_eq!(world.seen().share(|pixel| pixel == BLUE), 1.0);
}

#[test]
fn when_one_half_of_a_split_closes_the_other_fills_the_screen() {
    let world = World::new("");
    let (stays, goes) = (world.app("stays"), world.app("goes"));
    world.msg("split");
    world.finish(&[&stays, &goes]);
    world.msg("close");
    assert!(goes.is_closed() && !stays.is_closed());
    goes.client.die();
    world.finish(&[&stays]);
    world.seen().assert_card();
}

#[test]
fn a_floating_window_is_moved_and_resized_by_its_frame_and_keeps_its_relative_place() {
    let world = World::sized(640, 400, FLOAT);
    let (app, float) = (world.app("app"), world.client().window("float").coloured(BLUE));
    let manager: zxdg_decoration_manager_v1::ZxdgDecorationManagerV1 = float.client.global();
    manager.get_toplevel_decoration(float.toplevel(), &float.client.q, ());
    let float = float.mapped();
    assert_eq!(world.frame("float"), [270, 188, 100, 60]);
    world.swipe((300.0, 170.0), (140.0, 52.0), 200);
    assert_eq!(world.frame("float"), [110, 70, 100, 60]);
    world.turn(1, &[&app, &float]);
    assert_eq!(world.frame("float"), [50, 130, 100, 60]);
    world.turn(0, &[&app, &float]);
    world.swipe((208.0, 128.0), (248.0, 158.0), 200);
    world.finish(&[&float]);
    assert_eq!(world.seen().extent(&[BLUE]), Some((110, 70, 140, 90)));
    world.tap((500.0, 300.0));
    assert!(world.seen().has(BLUE) && world.window("app")["focused"] == true);
    world.tap((235.0, 52.0));
    assert!(float.is_closed());
}

#[test]
fn a_floating_window_may_ask_to_be_moved_by_a_finger_that_is_on_it() {
    let world = World::new(FLOAT);
    let float = world.app("float");
    let touch = float.client.touch();
    world.touch(0, (150.0, 90.0));
    let wl_touch::Event::Down { serial, .. } = float.client.events(&touch)[0] else { panic!() };
    for (serial, x) in [(serial + 1000, 110), (serial, 80)] {
        float.toplevel()._move(&float.client.seat(), serial);
        float.client.sync();
        world.slide(0, (150.0, 90.0), (120.0, 90.0), 100);
        assert_eq!(world.frame("float")[0], x);
        world.input(Event::TouchMotion(0, 150.0, 90.0));
    }
}

#[test]
fn a_turn_repositions_a_reactive_popup_and_dismisses_a_fixed_one() {
    let world = World::new("");
    let app = world.app("app");
    let (client, positioner) = (&app.client, app.client.positioner((290, 10)));
    let fixed = client.popup(Some(app.xdg()), &positioner).coloured(GREEN).mapped();
    assert_eq!(world.seen().extent(&[GREEN]), Some((260, 10, 60, 40)));
    positioner.set_reactive();
    let reactive = client.popup(Some(app.xdg()), &positioner).coloured(BLUE).mapped();
    world.turn(1, &[&app, &reactive]);
    assert!(fixed.is_closed() && !reactive.is_closed());
    assert_eq!(
        (world.seen().extent(&[BLUE]), world.seen().has(GREEN)),
        (Some((140, 10, 60, 40)), false)
    );
}

#[test]
fn a_menu_takes_the_keyboard_until_a_touch_elsewhere_dismisses_it() {
    let world = World::new("");
    let (_bar, app) = (world.bar(BLUE), world.app("app"));
    let (client, keyboard) = (&app.client, app.client.keyboard());
    let entered = || {
        client.events(&keyboard).into_iter().rev().find_map(|event| match event {
            wl_keyboard::Event::Enter { surface, .. } => Some(surface),
            _ => None,
        })
    };
    let menu = client.popup(Some(app.xdg()), &client.positioner((50, 50)));
    menu.xdg_popup().grab(&client.seat(), 0);
    let menu = menu.mapped();
    assert_eq!(entered(), Some(menu.wl.clone()));
    world.tap((60.0, 80.0));
    assert!(!menu.is_closed());
    world.tap((200.0, 10.0));
    assert!(menu.is_closed());
    assert_eq!(entered(), Some(app.wl.clone()));
}
