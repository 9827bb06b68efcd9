//! Buffers reach the glass correctly at every transform.

use crate::support::*;
use std::os::unix::fs::FileExt;

#[test]
fn every_buffer_transform_shows_upright_at_every_rotation() {
    let world = World::new("");
    let app = world.app("app");
    for (quarters, value) in (0..4).flat_map(|quarters| (0..8).map(move |value| (quarters, value)))
    {
        world.turn(quarters, &[&app]);
        let (width, height) = app.size.get();
        app.wl.set_buffer_transform(wl_output::Transform::try_from(value).unwrap());
        // The buffer is the picture mirrored, then turned anticlockwise.
        app.paint(if value % 2 == 0 { (width, height) } else { (height, width) }, |x, y| {
            let (x, y) =
                [(x, y), (1.0 - y, x), (1.0 - x, 1.0 - y), (y, 1.0 - x)][value as usize % 4];
            card(if value >= 4 { 1.0 - x } else { x }, y)
        });
        world.seen().assert_card();
        app.wl.set_buffer_transform(wl_output::Transform::Normal);
        app.draw((width, height));
    }
}

#[test]
fn a_small_update_in_a_far_corner_reaches_the_glass_and_is_reported_there() {
    let world = World::new("");
    let app = world.app("app");
    let client = &app.client;
    let manager: zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1 = client.global();
    for (quarters, on_panel) in [(318, 198), (318, 1), (1, 1), (1, 198)].into_iter().enumerate() {
        world.turn(quarters, &[&app]);
        let (width, height) = app.size.get();
        let (buffer, memory) = client.buffer((width, height), card);
        app.wl.attach(Some(&buffer), 0, 0);
        app.wl.damage_buffer(0, 0, width, height);
        client.capture(false);
        app.commit();
        client.capture(false);

        let frame = manager.capture_output(0, &client.global(), &client.q, ());
        frame.copy_with_damage(&client.buffer((320, 200), card).0);
        client.events(&frame);
        world.ms(100);
        assert!(client.names(&frame).is_empty(), "nothing has changed yet");
        memory
            .write_all_at(&[255, 0, 0, 255], ((height - 2) * width + width - 2) as u64 * 4)
            .unwrap();
        app.wl.attach(Some(&buffer), 0, 0);
        app.wl.damage_buffer(width - 2, height - 2, 1, 1);
        app.commit();
        assert_eq!(
            world.seen().extent(&[BLUE]),
            Some((width as usize - 2, height as usize - 2, 1, 1))
        );
        let zwlr_screencopy_frame_v1::Event::Damage { x, y, width, height } =
            client.events(&frame)[1]
        else {
            panic!()
        };
        assert!(
            (x..x + width).contains(&on_panel.0)
                && (y..y + height).contains(&on_panel.1)
                && width * height <= 16
        );
    }
}

#[test]
fn damage_from_a_larger_buffer_does_not_spoil_the_upload() {
    let world = World::new("");
    let app = world.plain_app("app", WHITE);
    app.paint((200, 320), |_, _| RED);
    app.paint((320, 200), card);
    world.seen().assert_card();
}

#[test]
fn a_viewport_crops_and_a_single_pixel_fills() {
    let world = World::new("");
    let app = world.app("app");
    let client = &app.client;
    let viewport =
        client.global::<wp_viewporter::WpViewporter>().get_viewport(&app.wl, &client.q, ());
    world.turn(1, &[&app]);
    viewport.set_source(110.0, 10.0, 50.0, 100.0);
    viewport.set_destination(200, 320);
    app.commit();
    assert_eq!(world.seen().share(|pixel| pixel == CARD[1]), 1.0);
    viewport.set_source(-1.0, -1.0, -1.0, -1.0);
    let pixels: wp_single_pixel_buffer_manager_v1::WpSinglePixelBufferManagerV1 = client.global();
    app.wl.attach(
        Some(&pixels.create_u32_rgba_buffer(0, 0, u32::MAX, u32::MAX, &client.q, ())),
        0,
        0,
    );
    app.wl.damage_buffer(0, 0, 1, 1);
    app.commit();
    assert_eq!(world.seen().share(|pixel| pixel == BLUE), 1.0);
}

#[test]
fn a_window_at_a_fractional_scale_fills_the_panel_pixel_for_pixel() {
    let world = World::sized(350, 210, "[[output]]\nname = 'headless-1'\nscale = 1.75");
    let app = world.app("app");
    let client = &app.client;
    let scale = client
        .global::<wp_fractional_scale_manager_v1::WpFractionalScaleManagerV1>()
        .get_fractional_scale(&app.wl, &client.q, ());
    assert!(matches!(
        client.events(&scale)[..],
        [wp_fractional_scale_v1::Event::PreferredScale { scale: 210 }]
    ));
    let viewport =
        client.global::<wp_viewporter::WpViewporter>().get_viewport(&app.wl, &client.q, ());
    world.msg("rotate 270");
    assert_eq!(app.offers(), [(120, 200)]);
    app.ack();
    viewport.set_destination(120, 200);
    app.draw((210, 350));
    world.ms(400);
    world.seen().assert_card();
}

#[test]
fn no_size_scale_or_rounding_resamples_an_app_that_draws_at_that_scale() {
    let chessboard = |x: usize, y: usize| if (x + y).is_multiple_of(2) { RED } else { BLUE };
    for (panel, scale) in [((111, 74), 1.75), ((100, 67), 1.5), ((97, 61), 3.0), ((93, 58), 1.25)] {
        let config = format!(
            "rotation.animation-scale = 0\n[[output]]\nname = 'headless-1'\nscale = {scale}"
        );
        let world = World::sized(panel.0, panel.1, &config);
        let app = world.app("app");
        let viewporter: wp_viewporter::WpViewporter = app.client.global();
        let viewport = viewporter.get_viewport(&app.wl, &app.client.q, ());
        for (transform, round) in
            [("90", f64::round as fn(_) -> _), ("180", f64::ceil), ("270", f64::floor)]
        {
            world.msg(&format!("rotate {transform}"));
            let (width, height) = app.offers().pop().unwrap();
            app.ack();
            viewport.set_destination(width, height);
            let [w, h] = [width, height].map(|side| round(f64::from(side) * scale));
            app.paint((w as i32, h as i32), |x, y| chessboard((x * w) as usize, (y * h) as usize));
            world.ms(400);
            let seen = world.seen();
            for (x, y) in (0..seen.width).flat_map(|x| (0..seen.height).map(move |y| (x, y))) {
                let expected = chessboard(x.min(w as usize - 1), y.min(h as usize - 1));
                assert_eq!(seen.at(x, y), expected, "{x},{y} of {panel:?} at {scale}, {transform}");
            }
        }
    }
}

#[test]
fn a_subsurface_turns_with_its_parent_and_is_cut_at_the_pane() {
    let world = World::new("");
    let app = world.app("app");
    let client = &app.client;
    let child = client.bare_surface();
    let role = client.global::<wl_subcompositor::WlSubcompositor>().get_subsurface(
        &child,
        &app.wl,
        &client.q,
        (),
    );
    role.set_position(180, 30);
    child.attach(Some(&client.buffer((40, 10), |x, _| if x < 0.5 { BLUE } else { RED }).0), 0, 0);
    child.commit();
    world.msg("rotate 90");
    app.xdg().set_window_geometry(0, 0, 200, 320);
    world.finish(&[&app]);
    assert_eq!(
        (world.seen().extent(&[BLUE]), world.seen().has(RED)),
        (Some((180, 30, 20, 10)), false)
    );
}

#[test]
fn presentation_is_reported_for_what_is_shown_and_discarded_under_a_snapshot() {
    let world = World::new("");
    let app = world.app("app");
    let presentation: wp_presentation::WpPresentation = app.client.global();
    for expected in ["Presented", "Discarded"] {
        let feedback = presentation.feedback(&app.wl, &app.client.q, ());
        app.draw((320, 200));
        world.ms(17);
        assert_eq!(app.client.names(&feedback).last().unwrap(), expected);
        world.msg("rotate 90");
    }
}

#[test]
fn an_empty_config_adds_nothing_and_a_bad_reload_shows_a_notice_and_keeps_the_old() {
    let world = World::new("");
    assert_eq!(world.seen().share(|pixel| pixel == BLACK), 1.0);
    world.harness().reconfigure("session.background = '#0000ff'");
    assert_eq!(world.seen().share(|pixel| pixel == BLUE), 1.0);
    world.harness().reconfigure("session.background = 'green'");
    assert!((0.2..0.8).contains(&world.seen().share(|pixel| pixel == BLUE)));
    world.ms(10_000);
    assert_eq!(world.seen().share(|pixel| pixel == BLUE), 1.0);
}
