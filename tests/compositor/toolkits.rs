//! What today's toolkits expect, and the state that protocols say to reset.

use crate::support::*;

fn fill(surface: &Surface, colour: Rgb) {
    surface.paint(surface.size.get(), |_, _| colour);
}

#[test]
fn fifo_shows_every_frame_in_order_and_does_not_stall_a_hidden_window() {
    let world = World::new("");
    let app = world.app("game");
    let fifo = app.client.global::<wp_fifo_manager_v1::WpFifoManagerV1>().get_fifo(
        &app.wl,
        &app.client.q,
        (),
    );
    let queue = |colours: [Rgb; 3]| {
        for colour in colours {
            fifo.wait_barrier();
            fifo.set_barrier();
            fill(&app, colour);
        }
    };
    queue([RED, GREEN, BLUE]);
    let mut seen: Vec<_> = world
        .film(100)
        .iter()
        .map(|frame| frame.at(5, 5))
        .skip_while(|it| *it == CARD[0])
        .collect();
    seen.dedup();
    assert_eq!(seen, [RED, GREEN, BLUE]);
    world.msg("power off");
    queue([RED, GREEN, WHITE]);
    world.ms(2500);
    world.msg("power on");
    assert_eq!(world.seen().at(5, 5), WHITE);
}

#[test]
fn a_timed_commit_waits_for_its_time_and_a_client_cannot_queue_without_end() {
    let world = World::new("");
    let app = world.app("video");
    let manager: wp_commit_timing_manager_v1::WpCommitTimingManagerV1 = app.client.global();
    let timer = manager.get_timer(&app.wl, &app.client.q, ());
    // The test's clock starts at 1000 s.
    timer.set_timestamp(0, 1002, 0);
    fill(&app, BLUE);
    world.ms(1500);
    world.seen().assert_card();
    world.ms(500);
    assert_eq!(world.seen().at(5, 5), BLUE);
    timer.set_timestamp(u32::MAX, u32::MAX, 999_999_999);
    for _ in 0..300 {
        app.wl.commit();
    }
    assert_eq!(app.client.error().object_interface, "wl_surface");
}

#[test]
fn a_portals_dialog_belongs_to_the_app_until_the_export_ends() {
    let world = World::new("");
    let (app, portal) = (world.app("app"), world.client());
    let exporter: zxdg_exporter_v2::ZxdgExporterV2 = app.client.global();
    let exported = exporter.export_toplevel(&app.wl, &app.client.q, ());
    let Some(zxdg_exported_v2::Event::Handle { handle }) = app.client.events(&exported).pop()
    else {
        panic!("no handle")
    };
    let importer: zxdg_importer_v1::ZxdgImporterV1 = portal.global();
    assert_eq!(portal.names(&importer.import("guess".into(), &portal.q, ())), ["Destroyed"]);
    let (imported, chooser) =
        (importer.import(handle, &portal.q, ()), portal.window("chooser").coloured(BLUE));
    imported.set_parent_of(&chooser.wl);
    let _chooser = chooser.mapped();
    assert_eq!(
        (world.frame("chooser"), &world.window("app")["visible"]),
        ([110, 70, 100, 60], &json!(true))
    );
    exported.destroy();
    app.client.sync();
    assert_eq!(portal.names(&imported), ["Destroyed"]);
    assert_eq!(world.window("chooser")["floating"], false);
}

#[test]
fn a_modal_dialog_shades_its_parent_and_keeps_touches_from_it() {
    let world = World::new("");
    let app = world.plain_app("app", WHITE);
    let (client, touch, dialog) =
        (&app.client, app.client.touch(), app.dialog("ask", BLUE, (100, 60)));
    let hints = client.global::<xdg_wm_dialog_v1::XdgWmDialogV1>().get_xdg_dialog(
        dialog.toplevel(),
        &client.q,
        (),
    );
    for is_modal in [true, false] {
        if is_modal {
            hints.set_modal()
        } else {
            hints.destroy()
        }
        world.finish(&[&app, &dialog]);
        world.tap((50.0, 50.0));
        let seen = world.seen();
        assert_eq!((seen.at(50, 50) != WHITE, seen.at(160, 100)), (is_modal, BLUE));
        assert_eq!(client.downs(&touch).is_empty(), is_modal);
    }
}

#[test]
fn a_windows_content_type_is_listed() {
    let world = World::new("");
    let app = world.app("player");
    let manager: wp_content_type_manager_v1::WpContentTypeManagerV1 = app.client.global();
    manager
        .get_surface_content_type(&app.wl, &app.client.q, ())
        .set_content_type(wp_content_type_v1::Type::Video);
    assert_eq!(world.window("player")["content_type"], "none");
    app.commit();
    assert_eq!(world.window("player")["content_type"], "video");
}

#[test]
fn a_popup_that_is_mapped_again_is_configured_again() {
    let world = World::new("");
    let app = world.app("app");
    let menu =
        app.client.popup(Some(app.xdg()), &app.client.positioner((20, 20))).coloured(BLUE).mapped();
    menu.unmap();
    assert!(menu.offers().is_empty() && !world.seen().has(BLUE));
    menu.commit();
    assert_eq!(menu.offers(), [(60, 40)]);
    menu.answer();
    assert!(world.seen().has(BLUE));
}

#[test]
fn an_app_that_the_user_has_left_cannot_take_the_focus_back() {
    for asks_before_leaving in [true, false] {
        let world = World::new("");
        let (_other, app) = (world.app("other"), world.app("pushy"));
        let (client, activation) =
            (&app.client, app.client.global::<xdg_activation_v1::XdgActivationV1>());
        let ask = || {
            let request = activation.get_activation_token(&client.q, ());
            request.commit();
            let Some(xdg_activation_token_v1::Event::Done { token }) =
                client.events(&request).pop()
            else {
                panic!("no token")
            };
            token
        };
        world.tap((100.0, 100.0));
        let early = asks_before_leaving.then(ask);
        world.keys(&[56, 15]);
        world.ms(500);
        activation.activate(early.unwrap_or_else(ask), &app.wl);
        client.sync();
        assert_eq!(world.window("other")["focused"], true);
    }
}

#[test]
fn an_output_configuration_that_fails_changes_nothing_and_its_test_fails_too() {
    let world = World::new("[[window-rule]]\norientation = 'landscape'");
    let (game, tool) = (world.app("game"), world.client());
    let manager: zwlr_output_manager_v1::ZwlrOutputManagerV1 = tool.global();
    let [
        zwlr_output_manager_v1::Event::Head { head },
        zwlr_output_manager_v1::Event::Done { serial },
    ] = &tool.events(&manager)[..]
    else {
        panic!("no head")
    };
    for applies in [false, true] {
        let configuration = manager.create_configuration(*serial, &tool.q, ());
        let change = configuration.enable_head(head, &tool.q, ());
        change.set_scale(2.0);
        change.set_transform(wl_output::Transform::_90);
        if applies {
            configuration.apply()
        } else {
            configuration.test()
        }
        assert_eq!(tool.names(&configuration), ["Failed"]);
    }
    game.client.die();
    world.ms(1000);
    assert_eq!((world.quarters(), &world.status("outputs")[0]["scale"]), (0, &json!(1.0)));
}

#[test]
fn a_virtual_pointer_on_an_output_points_where_that_outputs_captures_do() {
    let world = World::new("");
    let app = world.app("app");
    let (client, pointer) = (&app.client, app.client.pointer());
    let manager: zwlr_virtual_pointer_manager_v1::ZwlrVirtualPointerManagerV1 = client.global();
    let remote =
        manager.create_virtual_pointer_with_output(None, Some(&client.global()), &client.q, ());
    for quarters in 0..4 {
        world.turn(quarters, &[&app]);
        let (x, y) = world.on_panel((100.0, 50.0));
        remote.motion_absolute(0, x as u32, y as u32, 320, 200);
        let place = |event| match event {
            wl_pointer::Event::Enter { surface_x, surface_y, .. }
            | wl_pointer::Event::Motion { surface_x, surface_y, .. } => {
                Some((surface_x, surface_y))
            }
            _ => None,
        };
        assert_eq!(
            client.events(&pointer).into_iter().filter_map(place).next_back(),
            Some((100.0, 50.0))
        );
    }
}

#[test]
fn a_panic_in_one_clients_request_ends_that_client_alone() {
    let world = World::new("");
    let bystander = world.app("bystander");
    let keys = bystander.client.keyboard();
    let (stream, id) = world.harness().connect().unwrap();
    let doomed = Client::new(&world, stream).window("doomed").coloured(RED).mapped();
    let _devices = (doomed.client.touch(), doomed.client.pointer(), doomed.client.keyboard());
    world.inputs(&[Event::PointerAt(50.0, 50.0), Event::TouchDown(0, 60.0, 60.0)]);
    world.harness().break_commit(&id, doomed.wl.id().protocol_id()).unwrap();
    doomed.wl.commit();
    assert!(doomed.client.try_sync().is_err());
    world.inputs(&[
        Event::TouchMotion(0, 70.0, 70.0),
        Event::TouchUp(0),
        Event::PointerBy(5.0, 5.0),
    ]);
    world.tap((100.0, 100.0));
    world.keys(&[30]);
    assert_eq!(bystander.client.presses(&keys), [30]);
    world.turn(1, &[&bystander]);
    world.seen().assert_card();
}

#[test]
fn an_alpha_modifier_lets_what_is_beneath_show_through() {
    let world = World::new("");
    let app = world.app("app");
    fill(&app, WHITE);
    let manager: wp_alpha_modifier_v1::WpAlphaModifierV1 = app.client.global();
    let modifier = manager.get_surface(&app.wl, &app.client.q, ());
    for (factor, expected) in [(u32::MAX / 2, 127..=128), (u32::MAX, 255..=255)] {
        modifier.set_multiplier(factor);
        app.commit();
        assert!(expected.contains(&world.seen().at(5, 5)[0]), "{factor}");
    }
}

#[test]
fn a_screencopy_names_both_kinds_of_buffer_as_the_portal_demands() {
    let world = World::new("");
    let client = world.client();
    let manager: zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1 = client.global();
    let frame = manager.capture_output(0, &client.global(), &client.q, ());
    assert_eq!(client.names(&frame), ["Buffer", "LinuxDmabuf", "BufferDone"]);
}

#[test]
fn a_task_bar_that_binds_an_output_late_hears_which_windows_are_on_it() {
    let world = World::new("");
    let (_app, bar) = (world.app("app"), world.client());
    let manager: zwlr_foreign_toplevel_manager_v1::ZwlrForeignToplevelManagerV1 = bar.global();
    let Some(zwlr_foreign_toplevel_manager_v1::Event::Toplevel { toplevel }) =
        bar.events(&manager).pop()
    else {
        panic!("no window")
    };
    bar.events(&toplevel);
    let _: wl_output::WlOutput = bar.global();
    assert_eq!(bar.names(&toplevel), ["OutputEnter", "Done"]);
}
