//! Clients and peers that misbehave. Each suffers alone.

use crate::support::*;
use std::io::Write;
use std::os::fd::AsFd;

/// Runs `abuse` beside a polite app, which must then still turn.
fn beside_a_polite_app(abuse: impl FnOnce(&World, &Surface)) {
    let world = World::new("");
    let (polite, rude) = (world.app("polite"), world.app("rude"));
    abuse(&world, &rude);
    world.turn(2, &[]);
    world.tap((100.0, 100.0));
    rude.client.die();
    world.turn(1, &[&polite]);
    world.seen().assert_card();
    assert_eq!(world.harness().census().roles, 1);
}

fn subsurface(
    client: &Client,
    parent: &wl_surface::WlSurface,
) -> (wl_surface::WlSurface, wl_subsurface::WlSubsurface) {
    let child = client.bare_surface();
    let role = client.global::<wl_subcompositor::WlSubcompositor>().get_subsurface(
        &child,
        parent,
        &client.q,
        (),
    );
    (child, role)
}

#[test]
fn a_client_that_never_reads_is_dropped() {
    beside_a_polite_app(|world, rude| {
        rude.client.pointer();
        (0..30_000)
            .for_each(|step| world.input(Event::PointerAt(50.0 + f64::from(step % 2), 50.0)));
        world.input(Event::Key(30, true));
        assert!(rude.client.try_sync().is_err());
    });
}

#[test]
fn a_flood_of_commits_and_damage_draws_no_more_frames_than_the_display_shows() {
    beside_a_polite_app(|world, rude| {
        let (buffer, _) = rude.client.buffer((320, 200), card);
        let before = world.harness().census().frames;
        for step in 0..20_000 {
            rude.wl.damage(step % 320, step % 200, 1, 1);
            if step % 4 == 0 && step < 10_000 {
                rude.wl.attach(Some(&buffer), 0, 0);
                rude.wl.commit();
            }
            if step % 200 == 0 {
                rude.client.sync();
                world.ms(1);
            }
        }
        assert!(world.harness().census().frames - before <= 7);
    });
}

#[test]
fn a_truncated_pool_ends_its_client_whether_read_or_written() {
    for captures in [false, true] {
        beside_a_polite_app(|world, rude| {
            let (client, (buffer, memory)) = (&rude.client, rude.client.buffer((320, 200), card));
            client.sync();
            memory.set_len(0).unwrap();
            if captures {
                let manager: zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1 = client.global();
                manager.capture_output(0, &client.global(), &client.q, ()).copy(&buffer);
            } else {
                rude.wl.attach(Some(&buffer), 0, 0);
                rude.wl.damage(0, 0, 320, 200);
                rude.wl.commit();
            }
            let _ = client.try_sync();
            world.ms(17);
            assert_eq!(client.error().object_interface, "wl_buffer");
        });
    }
}

#[test]
fn impossible_requests_get_a_protocol_error() {
    fn pool(rude: &Surface, size: i32) -> wl_shm_pool::WlShmPool {
        let file = tempfile::tempfile().unwrap();
        file.set_len(size as u64).unwrap();
        rude.client.global::<wl_shm::WlShm>().create_pool(file.as_fd(), size, &rude.client.q, ())
    }
    let abuses: [fn(&Surface); 13] = [
        |rude| pool(rude, 4096).resize(0),
        |rude| {
            pool(rude, 1 << 20).create_buffer(
                0,
                20_000,
                1,
                80_000,
                wl_shm::Format::Xrgb8888,
                &rude.client.q,
                (),
            );
        },
        |rude| {
            pool(rude, i32::MAX).create_buffer(
                0,
                16_000,
                16_000,
                64_000,
                wl_shm::Format::Xrgb8888,
                &rude.client.q,
                (),
            );
        },
        |rude| rude.wl.set_buffer_scale(i32::MAX),
        |rude| {
            rude.wl
                .send_request(wl_surface::Request::SetBufferTransform {
                    transform: WEnum::Unknown(9),
                })
                .unwrap()
        },
        |rude| rude.xdg().set_window_geometry(0, 0, -1, 5),
        |rude| rude.xdg().ack_configure(u32::MAX),
        |rude| rude.toplevel().set_min_size(-1, i32::MIN),
        |rude| {
            rude.xdg().get_toplevel(&rude.client.q, ());
        },
        |rude| rude.toplevel().set_parent(Some(rude.toplevel())),
        |rude| {
            let mut parent = rude.wl.clone();
            for _ in 0..40 {
                parent = subsurface(&rude.client, &parent).0;
            }
        },
        |rude| {
            for count in 0..5000 {
                rude.client.bare_surface();
                if count % 100 == 0 && rude.client.try_sync().is_err() {
                    break;
                }
            }
        },
        |rude| {
            let (child, role) = subsurface(&rude.client, &rude.wl);
            role.place_above(&child);
        },
    ];
    for (index, abuse) in abuses.into_iter().enumerate() {
        beside_a_polite_app(|_, rude| {
            abuse(rude);
            assert!(
                matches!(rude.client.try_sync(), Err(Some(_))),
                "abuse {index} was let through"
            );
        });
    }
}

#[test]
fn absurd_numbers_that_are_legal_are_survived() {
    for n in [i32::MAX, i32::MIN, -1, 1 << 30, 1] {
        beside_a_polite_app(|world, rude| {
            let (client, size) = (&rude.client, n.saturating_abs());
            let region =
                client.global::<wl_compositor::WlCompositor>().create_region(&client.q, ());
            region.add(n, n, size, n);
            region.subtract(0, 0, n, n);
            rude.wl.set_opaque_region(Some(&region));
            rude.wl.damage(n, n, n, n);
            rude.wl.damage_buffer(n, 0, size, size);
            rude.wl.offset(n, n);
            rude.xdg().set_window_geometry(n, n, size, size);
            rude.toplevel().set_max_size(size, size);
            rude.toplevel().set_title("é".repeat(2000));
            let (child, role) = subsurface(client, &rude.wl);
            role.set_position(n, n);
            client
                .global::<wp_viewporter::WpViewporter>()
                .get_viewport(&child, &client.q, ())
                .set_destination(size, size);
            child.attach(Some(&client.buffer((3, 3), card).0), 0, 0);
            child.set_buffer_scale(64);
            child.commit();
            rude.draw((7, 3));
            let positioner = client.positioner((n, n));
            positioner.set_size(size, size);
            positioner.set_offset(n, n);
            positioner.set_parent_size(n, n);
            let popup = client.popup(Some(rude.xdg()), &positioner);
            popup.commit();
            popup.ack();
            popup.draw((5, 5));
            rude.toplevel().set_min_size(size, size);
            rude.commit();
            world.msg("overview");
            world.ms(300);
            world.msg("overview");
        });
    }
}

#[test]
fn popups_that_are_their_own_ancestors_are_dismissed() {
    beside_a_polite_app(|_, rude| {
        let (client, q) = (&rude.client, &rude.client.q);
        let surfaces = [client.bare_surface(), client.bare_surface()];
        let [a, b] = surfaces
            .each_ref()
            .map(|it| client.global::<xdg_wm_base::XdgWmBase>().get_xdg_surface(it, q, ()));
        let positioner = client.positioner((0, 0));
        let popups =
            [a.get_popup(Some(&b), &positioner, q, ()), b.get_popup(Some(&a), &positioner, q, ())];
        surfaces.iter().for_each(wl_surface::WlSurface::commit);
        popups.iter().for_each(|popup| assert_eq!(client.names(popup), ["PopupDone"]));
    });
}

#[test]
fn objects_may_be_destroyed_in_any_order() {
    beside_a_polite_app(|world, rude| {
        let (child, role) = subsurface(&rude.client, &rude.wl);
        let (bar, popup) = (
            rude.client.layer(Layer::Top, "bar", Anchor::Top, (50, 50), 0).mapped(),
            rude.client.popup(Some(rude.xdg()), &rude.client.positioner((0, 0))).mapped(),
        );
        world.touch(3, (200.0, 150.0));
        world.input(Event::PointerAt(10.0, 10.0));
        [&child, &rude.wl, &bar.wl, &popup.wl].into_iter().for_each(wl_surface::WlSurface::destroy);
        role.set_position(1, 1);
        rude.toplevel().set_title("gone".into());
        rude.toplevel().set_maximized();
        bar.layer().set_size(1, 1);
        let _ = rude.client.try_sync();
        world.input(Event::TouchMotion(3, 10.0, 10.0));
        world.input(Event::TouchUp(3));
        assert_eq!(world.harness().census().roles, 1);
        world.keys(&[30]);
    });
}

#[test]
fn an_app_that_keeps_changing_its_orientation_can_still_be_left_by_touch() {
    use upright_orientation_v1::Orientation::{Landscape, Portrait};
    beside_a_polite_app(|world, rude| {
        let wishes = rude.orientation();
        let flip = |step: usize| {
            wishes.set_orientation([Portrait, Landscape][step % 2]);
            rude.answer();
            world.ms(100);
            world.status("phase") == "idle"
        };
        let idle = (0..100).filter(|step| flip(*step)).count();
        assert!((50..90).contains(&idle), "idle {idle} times in 100");
        wishes.destroy();
        rude.client.sync();
        world.ms(4000);
    });
}

#[test]
fn a_hidden_client_can_take_neither_the_keyboard_nor_a_drag() {
    let world = World::new("");
    let (app, hidden) = (world.app("app"), world.client().window("hidden"));
    let (client, keyboard, touch) = (&hidden.client, app.client.keyboard(), app.client.touch());
    hidden.commit();
    let menu = client.popup(Some(hidden.xdg()), &client.positioner((0, 0)));
    menu.xdg_popup().grab(&client.seat(), 0);
    let _menu = menu.mapped();
    world.keys(&[30]);
    assert_eq!(app.client.presses(&keyboard), [30]);

    world.touch(0, (100.0, 100.0));
    let wl_touch::Event::Down { serial, .. } = app.client.events(&touch)[0] else { panic!() };
    let manager: wl_data_device_manager::WlDataDeviceManager = client.global();
    manager
        .get_data_device(&client.seat(), &client.q, ())
        .start_drag(None, &hidden.wl, None, serial);
    client.sync();
    world.input(Event::TouchMotion(0, 110.0, 100.0));
    assert_eq!(app.client.names(&touch), ["Motion"]);
}

#[test]
fn a_flood_of_types_or_of_text_does_not_reach_other_clients() {
    let world = World::new("");
    let (rude, typist) = (world.app("rude"), world.client());
    let (client, q) = (&rude.client, &rude.client.q);
    let methods: zwp_input_method_manager_v2::ZwpInputMethodManagerV2 = typist.global();
    let method = methods.get_input_method(&typist.seat(), &typist.q, ());
    typist.sync();
    let field = client.global::<zwp_text_input_manager_v3::ZwpTextInputManagerV3>().get_text_input(
        &client.seat(),
        q,
        (),
    );
    field.enable();
    field.set_surrounding_text("x".repeat(3900), 0, 0);
    let manager: wl_data_device_manager::WlDataDeviceManager = client.global();
    let source = manager.create_data_source(q, ());
    for index in 0..2000 {
        field.commit();
        source.offer(format!("text/{index:0250}"));
        client.sync();
    }
    manager.get_data_device(&client.seat(), q, ()).set_selection(Some(&source), 0);
    field.set_surrounding_text("last".into(), 0, 0);
    field.commit();
    client.sync();
    world.ms(17);
    assert!(format!("{:?}", typist.events(&method)).contains("\"last\""));

    let other = world.client();
    let device = other.global::<wl_data_device_manager::WlDataDeviceManager>().get_data_device(
        &other.seat(),
        &other.q,
        (),
    );
    let _window = other.window("other").mapped();
    let wl_data_device::Event::DataOffer { id } = &other.events(&device)[0] else { panic!() };
    assert_eq!(other.events(id).len(), 128);
}

#[test]
fn one_large_buffer_on_many_surfaces_is_refused_before_it_is_copied() {
    beside_a_polite_app(|_, rude| {
        let (client, file) = (&rude.client, tempfile::tempfile().unwrap());
        file.set_len(1 << 29).unwrap();
        let pool =
            client.global::<wl_shm::WlShm>().create_pool(file.as_fd(), 1 << 29, &client.q, ());
        let buffer =
            pool.create_buffer(0, 16_384, 8192, 1 << 16, wl_shm::Format::Xrgb8888, &client.q, ());
        for (child, _) in (0..40).map(|_| subsurface(client, &rude.wl)) {
            child.attach(Some(&buffer), 0, 0);
            child.commit();
        }
        rude.wl.commit();
        assert_eq!(client.error().object_interface, "wl_surface");
    });
}

#[test]
fn a_sandbox_socket_that_does_not_listen_is_dropped() {
    beside_a_polite_app(|_, rude| {
        let ((socket, mut far_end), (closed, open)) =
            (std::os::unix::net::UnixStream::pair().unwrap(), std::io::pipe().unwrap());
        far_end.write_all(b"x").unwrap();
        let manager: wp_security_context_manager_v1::WpSecurityContextManagerV1 =
            rude.client.global();
        manager.create_listener(socket.as_fd(), closed.as_fd(), &rude.client.q, ()).commit();
        (0..3).for_each(|_| rude.client.sync());
        drop(open);
    });
}

#[test]
fn bad_lines_get_an_error_and_the_connection_goes_on() {
    let world = World::new("");
    let mut peer = world.peer();
    let lines: [&[u8]; 7] = [
        b"status",
        b"\xff\xfe",
        b"{}",
        br#"{"command": "rotate", "argument": "45"}"#,
        br#"{"command": "run", "argument": ""}"#,
        br#"{"command": "set-sensor", "reading": {"x": 1e999, "y": 0, "z": 0}}"#,
        &[b'['; 3000],
    ];
    for line in lines {
        peer.stream.get_mut().write_all(&[line, b"\n"].concat()).unwrap();
        world.step();
        assert!(peer.lines()[0]["error"].is_string());
    }
    peer.send(json!({ "command": "status" }));
    assert_eq!(peer.lines()[0]["ok"]["transform"], "normal");
}

#[test]
fn an_endless_line_is_refused_at_the_limit() {
    let world = World::new("");
    let mut peer = world.peer();
    let sent = (0..100)
        .take_while(|_| {
            world.step();
            peer.stream.get_mut().write_all(&[b'x'; 4096]).is_ok()
        })
        .count();
    assert_eq!((sent, &peer.lines()[0]["error"]), (17, &json!("a line may be 64 KiB at most")));
}

#[test]
fn a_peer_that_never_reads_is_dropped_and_a_crowd_cannot_shut_others_out() {
    let world = World::new("");
    let mut stalled = world.peer();
    let asks = (0..10_000).take_while(|_| {
        world.step();
        writeln!(stalled.stream.get_mut(), r#"{{"command":"status"}}"#).is_ok()
    });
    assert!((1000..10_000).contains(&asks.count()));
    let _crowd: Vec<_> = (0..300).map(|_| world.peer()).collect();
    let mut latecomer = world.peer();
    latecomer.send(json!({ "command": "status" }));
    assert!(latecomer.lines()[0]["ok"].is_object());
}

#[test]
fn a_panic_in_a_bind_ends_only_its_client() {
    let world = World::new("");
    let (_bystander, doomed) = (world.app("bystander"), world.plain_app("doomed", RED));
    world.harness().offer_broken_global();
    doomed.client.bind_all::<wl_subcompositor::WlSubcompositor>();
    assert_eq!(doomed.client.error().code, 3);
    world.ms(200);
    world.seen().assert_card();
    assert_eq!(world.harness().census().panics, 1);
}
