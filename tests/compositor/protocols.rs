//! The protocols that bars, idle daemons, launchers and sandboxes use.

use crate::support::*;
use std::os::fd::AsFd;
use std::os::unix::net::{UnixListener, UnixStream};

#[test]
fn a_sandboxed_client_is_offered_no_privileged_protocol() {
    let world = World::new("");
    let (host, folder) = (world.client(), tempfile::tempdir().unwrap());
    let listener = UnixListener::bind(folder.path().join("socket")).unwrap();
    let (closed, _open) = std::io::pipe().unwrap();
    let manager: wp_security_context_manager_v1::WpSecurityContextManagerV1 = host.global();
    manager.create_listener(listener.as_fd(), closed.as_fd(), &host.q, ()).commit();
    host.sync();
    let sandboxed = Client::new(&world, UnixStream::connect(folder.path().join("socket")).unwrap());
    let names =
        |client: &Client| client.globals().into_iter().map(|(_, name, _)| name).collect::<Vec<_>>();
    let mut withheld = names(&host);
    withheld.retain(|name| !names(&sandboxed).contains(name));
    withheld.sort();
    let privileged = [
        "ext_data_control_manager_v1",
        "ext_foreign_toplevel_image_capture_source_manager_v1",
        "ext_foreign_toplevel_list_v1",
        "ext_idle_notifier_v1",
        "ext_image_copy_capture_manager_v1",
        "ext_output_image_capture_source_manager_v1",
        "ext_session_lock_manager_v1",
        "wp_security_context_manager_v1",
        "zwlr_data_control_manager_v1",
        "zwlr_foreign_toplevel_manager_v1",
        "zwlr_gamma_control_manager_v1",
        "zwlr_layer_shell_v1",
        "zwlr_output_manager_v1",
        "zwlr_output_power_manager_v1",
        "zwlr_screencopy_manager_v1",
        "zwlr_virtual_pointer_manager_v1",
        "zwp_input_method_manager_v2",
        "zwp_virtual_keyboard_manager_v1",
    ];
    assert_eq!(withheld, privileged);
    let _app = sandboxed.window("app").mapped();
    world.seen().assert_card();
}

#[test]
fn only_the_client_in_use_can_bring_a_window_forward() {
    let world = World::new("");
    let (hidden, top) = (world.app("hidden"), world.app("top"));
    for (asker, works) in [(&hidden, false), (&top, true)] {
        let request = asker
            .client
            .global::<xdg_activation_v1::XdgActivationV1>()
            .get_activation_token(&asker.client.q, ());
        request.commit();
        let xdg_activation_token_v1::Event::Done { token } =
            asker.client.events(&request).remove(0)
        else {
            panic!()
        };
        hidden.client.global::<xdg_activation_v1::XdgActivationV1>().activate(token, &hidden.wl);
        hidden.client.sync();
        assert_eq!(world.window("hidden")["focused"], works);
    }
}

#[test]
fn a_task_bar_sees_renames_raises_and_closes_windows() {
    let world = World::new("");
    let (older, _newer, bar) = (world.app("older"), world.app("newer"), world.client());
    let list = bar.global::<zwlr_foreign_toplevel_manager_v1::ZwlrForeignToplevelManagerV1>();
    let zwlr_foreign_toplevel_manager_v1::Event::Toplevel { toplevel } =
        bar.events(&list).remove(0)
    else {
        panic!()
    };
    let ext_list = bar.global::<ext_foreign_toplevel_list_v1::ExtForeignToplevelListV1>();
    let ext_foreign_toplevel_list_v1::Event::Toplevel { toplevel: ext } =
        bar.events(&ext_list).remove(0)
    else {
        panic!()
    };
    older.toplevel().set_title("\"Quoted\"\n$(text)".into());
    older.client.sync();
    assert_eq!(world.window("older")["title"], "\"Quoted\"\n$(text)");
    assert!(
        format!("{:?}", bar.events(&toplevel)).contains("Quoted")
            && format!("{:?}", bar.events(&ext)).contains("Quoted")
    );
    toplevel.activate(&bar.seat());
    toplevel.close();
    bar.sync();
    assert!(world.window("older")["focused"] == true && older.is_closed());
    older.client.die();
    assert_eq!(
        [bar.names(&toplevel).pop().unwrap(), bar.names(&ext).pop().unwrap()],
        ["Closed"; 2]
    );
}

#[test]
fn idleness_follows_activity_and_visible_inhibitors() {
    let world = World::new("");
    let (app, daemon) = (world.app("film"), world.client());
    let watch = daemon.global::<ext_idle_notifier_v1::ExtIdleNotifierV1>().get_idle_notification(
        1000,
        &daemon.seat(),
        &daemon.q,
        (),
    );
    let after = |milliseconds| (daemon.sync(), world.ms(milliseconds), daemon.names(&watch)).2;
    assert_eq!((after(999), after(1)), (vec![], vec!["Idled".into()]));
    let typist = super::typing::virtual_keyboard(&daemon, &super::typing::keymap("a"));
    typist.key(0, 1, 1);
    assert_eq!(after(500), ["Resumed"]);
    app.client.global::<zwp_idle_inhibit_manager_v1::ZwpIdleInhibitManagerV1>().create_inhibitor(
        &app.wl,
        &app.client.q,
        (),
    );
    app.client.sync();
    assert!(after(5000).is_empty());
    let cover = world.client().window("cover");
    cover.commit();
    cover.answer();
    assert_eq!((after(900), after(100)), (vec![], vec!["Idled".into()]));
}

#[test]
fn output_power_blanks_the_screen_and_stops_the_sensor() {
    let world = World::new("");
    let daemon = world.client();
    let manager: zwlr_output_power_manager_v1::ZwlrOutputPowerManagerV1 = daemon.global();
    let power = manager.get_output_power(&daemon.global(), &daemon.q, ());
    power.set_mode(zwlr_output_power_v1::Mode::Off);
    assert_eq!(
        format!("{:?}", daemon.events(&power)),
        "[Mode { mode: Value(On) }, Mode { mode: Value(Off) }]"
    );
    world.pose(90.0);
    assert_eq!((world.quarters(), world.harness().census().has_deadline), (0, false));
    world.keys(&[30]);
    world.ms(900);
    assert_eq!((world.quarters(), daemon.names(&power)), (1, vec!["Mode".into()]));
}

#[test]
fn gamma_control_fails_cleanly_where_there_is_no_table() {
    let client = World::new("").client();
    let manager: zwlr_gamma_control_manager_v1::ZwlrGammaControlManagerV1 = client.global();
    assert_eq!(
        client.names(&manager.get_gamma_control(&client.global(), &client.q, ())),
        ["Failed"]
    );
}

#[test]
fn a_virtual_pointer_clicks_in_upright_coordinates_and_lets_go_when_it_dies() {
    let world = World::new("");
    let (app, remote) = (world.app("app"), world.client());
    let pointer = app.client.pointer();
    world.turn(1, &[&app]);
    let manager: zwlr_virtual_pointer_manager_v1::ZwlrVirtualPointerManagerV1 = remote.global();
    let mouse = manager.create_virtual_pointer(None, &remote.q, ());
    mouse.motion_absolute(0, 1, 1, 0, 0);
    mouse.motion_absolute(0, 1, 3, 4, 4);
    mouse.button(0, 0x110, wl_pointer::ButtonState::Pressed);
    mouse.axis(0, wl_pointer::Axis::VerticalScroll, 10.0);
    mouse.frame();
    remote.sync();
    remote.die();
    let events = app.client.events(&pointer);
    assert!(matches!(
        events[0],
        wl_pointer::Event::Enter { surface_x: 50.0, surface_y: 240.0, .. }
    ));
    let text = format!("{events:?}");
    assert!(
        text.contains("value: 10.0") && text.contains("Pressed") && text.contains("Released"),
        "{text}"
    );
}

#[test]
fn a_cursor_shape_is_drawn_without_any_buffer() {
    let world = World::new("");
    let app = world.app("app");
    let (client, pointer) = (&app.client, app.client.pointer());
    world.input(Event::PointerAt(100.0, 50.0));
    let wl_pointer::Event::Enter { serial, .. } = client.events(&pointer)[0] else { panic!() };
    pointer.set_cursor(serial, None, 0, 0);
    client.sync();
    world.seen().assert_card();
    let device = client.global::<wp_cursor_shape_manager_v1::WpCursorShapeManagerV1>().get_pointer(
        &pointer,
        &client.q,
        (),
    );
    device.set_shape(serial, wp_cursor_shape_device_v1::Shape::Text);
    client.sync();
    assert!(world.seen().part(88, 38, 36, 36).share(|pixel| pixel != CARD[0]) > 0.03);
}
