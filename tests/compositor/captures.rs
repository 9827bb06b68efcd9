//! Captures show exactly what the panel does.

use crate::support::*;

#[test]
fn screencopy_shows_the_panel_in_mid_animation() {
    let world = World::new("");
    let app = world.app("app");
    // The turn's frames then keep a beat of their own.
    world.ms(100);
    world.msg("rotate 90");
    app.answer();
    world.ms(60);
    for _ in 0..4 {
        let (before, captured) = (world.panel(), app.client.capture(false));
        assert!(!captured.is_card() && !captured.turned(1).is_card());
        // Either the frame that was up when it was asked for, or the next.
        assert!(captured == before || captured == world.panel(), "{captured:?}");
    }
}

#[test]
fn a_recorder_that_asks_late_still_gets_every_frame_of_a_turn() {
    let world = World::new("");
    let app = world.app("app");
    let mut last = app.client.capture(false);
    world.msg("rotate 90");
    app.answer();
    for _ in 0..10 {
        while world.panel() == last {
            world.ms(1);
        }
        let (frame, memory) = ask_for_screencopy(&app.client);
        assert_eq!(app.client.names(&frame), ["Flags", "Ready"]);
        last = Client::developed(&memory, 320, 200);
        assert_eq!(last, world.panel());
    }
}

pub fn ask_for_screencopy(
    client: &Client,
) -> (zwlr_screencopy_frame_v1::ZwlrScreencopyFrameV1, std::fs::File) {
    let manager: zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1 = client.global();
    let frame = manager.capture_output(0, &client.global(), &client.q, ());
    client.events(&frame);
    let (buffer, memory) = client.buffer((320, 200), |_, _| RED);
    frame.copy(&buffer);
    (frame, memory)
}

#[test]
fn a_capture_waits_while_the_output_is_off_and_fails_if_the_mode_changes() {
    let world = World::new("");
    let app = world.app("app");
    for changes_mode in [false, true] {
        world.msg("power off");
        let (frame, memory) = ask_for_screencopy(&app.client);
        app.client.sync();
        world.ms(5000);
        assert!(app.client.names(&frame).is_empty());
        if changes_mode {
            world.harness().reconfigure("[[output]]\nname = '*'\nmode = '640x400'");
        }
        world.msg("power on");
        world.ms(17);
        assert_eq!(
            app.client.names(&frame).last().unwrap(),
            if changes_mode { "Failed" } else { "Ready" }
        );
        assert_eq!(Client::developed(&memory, 320, 200).is_card(), !changes_mode);
    }
}

#[test]
fn a_window_is_captured_upright_while_covered_but_not_under_the_lock() {
    use ext_image_copy_capture_frame_v1::{Event as FrameEvent, FailureReason};
    let world = World::new("");
    let filmed = world.app("filmed");
    let client = &world.client();
    let list: ext_foreign_toplevel_list_v1::ExtForeignToplevelListV1 = client.global();
    let Some(ext_foreign_toplevel_list_v1::Event::Toplevel { toplevel }) =
        client.events(&list).pop()
    else {
        panic!("no window is listed")
    };
    let cover = world.plain_app("cover", BLUE);
    let sources: ext_foreign_toplevel_image_capture_source_manager_v1::ExtForeignToplevelImageCaptureSourceManagerV1 = client.global();
    let manager: ext_image_copy_capture_manager_v1::ExtImageCopyCaptureManagerV1 = client.global();
    let options = ext_image_copy_capture_manager_v1::Options::empty();
    let session = manager.create_session(
        &sources.create_source(&toplevel, &client.q, ()),
        options,
        &client.q,
        (),
    );
    let ask = |size| {
        let ((buffer, memory), frame) =
            (client.buffer(size, |_, _| RED), session.create_frame(&client.q, ()));
        frame.attach_buffer(&buffer);
        frame.capture();
        client.sync();
        world.ms(17);
        (frame, memory)
    };
    let (frame, memory) = ask((320, 200));
    Client::developed(&memory, 320, 200).assert_card();
    frame.destroy();

    let (frame, _) = ask((320, 200));
    world.turn(1, &[&cover, &filmed]);
    assert!(matches!(
        client.events(&frame)[..],
        [FrameEvent::Failed { reason: WEnum::Value(FailureReason::BufferConstraints) }]
    ));
    frame.destroy();
    let (locker, lock) = super::lock::locked(&world);
    let (frame, memory) = ask((200, 320));
    assert!(client.names(&frame).is_empty());
    lock.unlock_and_destroy();
    locker.client.sync();
    world.ms(17);
    Client::developed(&memory, 200, 320).assert_card();
    filmed.unmap();
    assert_eq!(client.names(&session).last().unwrap(), "Stopped");
}

#[test]
fn a_region_is_given_in_upright_coordinates() {
    let world = World::new("");
    let app = world.app("app");
    let client = &app.client;
    let manager: zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1 = client.global();
    let region = |x, y, width, height| {
        manager.capture_output_region(0, &client.global(), x, y, width, height, &client.q, ())
    };
    for quarters in 0..4 {
        world.turn(quarters, &[&app]);
        assert_eq!(
            client.copy(&region(90, 80, 100, 110)).turned(quarters),
            world.seen().part(90, 80, 100, 110)
        );
    }
    for (x, y, width, height) in
        [(0, 0, 0, 0), (900, 0, 5, 5), (0, 0, -4, 9), (i32::MAX, i32::MIN, i32::MAX, i32::MAX)]
    {
        assert_eq!(client.names(&region(x, y, width, height)), ["Failed"]);
    }
    region(0, 0, 10, 10).copy(&client.buffer((5, 5), card).0);
    assert_eq!(client.error().object_interface, "zwlr_screencopy_frame_v1");
}

#[test]
fn image_copy_capture_gives_a_frame_and_then_waits_for_a_change() {
    let world = World::new("");
    let app = world.app("app");
    let (client, q) = (&app.client, &app.client.q);
    let sources: ext_output_image_capture_source_manager_v1::ExtOutputImageCaptureSourceManagerV1 =
        client.global();
    let manager: ext_image_copy_capture_manager_v1::ExtImageCopyCaptureManagerV1 = client.global();
    let options = ext_image_copy_capture_manager_v1::Options::empty();
    let session =
        manager.create_session(&sources.create_source(&client.global(), q, ()), options, q, ());
    assert_eq!(client.names(&session), ["BufferSize", "ShmFormat", "ShmFormat", "Done"]);
    let (buffer, memory) = client.buffer((320, 200), |_, _| RED);
    for first in [true, false] {
        let frame = session.create_frame(q, ());
        frame.attach_buffer(&buffer);
        frame.capture();
        client.sync();
        world.ms(50);
        if !first {
            assert!(client.names(&frame).is_empty());
            app.paint((320, 200), |_, _| BLUE);
            world.ms(17);
        }
        assert_eq!(client.names(&frame), ["Transform", "Damage", "PresentationTime", "Ready"]);
        assert_eq!(Client::developed(&memory, 320, 200), world.panel());
        frame.destroy();
    }
    world.harness().unplug("HEADLESS-1").unwrap();
    assert_eq!(client.names(&session), ["Stopped"]);
}
