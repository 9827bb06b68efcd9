//! Captures show exactly what the panel does.

use crate::support::*;

#[test]
fn screencopy_shows_the_panel_in_mid_animation() {
    let world = World::new("");
    let app = world.app("app");
    world.msg("rotate 90");
    app.answer();
    world.ms(60);
    for _ in 0..4 {
        let captured = app.client.capture(false);
        assert!(!captured.is_card() && !captured.turned(1).is_card());
        assert_eq!(captured, world.panel());
    }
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
