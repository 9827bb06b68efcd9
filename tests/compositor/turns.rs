//! The ordinary turn, with clients that are prompt, slow, hung and dying.

use crate::support::*;

/// Ten times as slow, so that a frame is a small step.
const SLOW: &str = "rotation.animation-scale = 10";

/// Degrees anticlockwise by which the card on the panel is turned, from where its colours lie.
fn angle_of(panel: &Picture) -> f64 {
    let (mut across, mut down) = (0.0, 0.0);
    for degrees in 0..360 {
        let (sine, cosine) = f64::from(degrees).to_radians().sin_cos();
        let [r, g, b] = panel
            .at((160.0 + 40.0 * cosine) as usize, (100.0 + 40.0 * sine) as usize)
            .map(f64::from);
        // Only the top left quadrant is redder than it is green.
        let weight = (r - g).max(0.0) * f64::from(b < r);
        across += weight * cosine;
        down += weight * sine;
    }
    (-135.0 - down.atan2(across).to_degrees() + 540.0).rem_euclid(360.0) - 180.0
}

#[test]
fn all_twelve_pairs_end_upright_with_no_broken_frame() {
    let world = World::new("");
    let app = world.app("app");
    for (from, to) in
        (0..4).flat_map(|from| (0..4).map(move |to| (from, to))).filter(|(a, b)| a != b)
    {
        world.turn(from, &[&app]);
        world.msg(&format!("rotate {}", TRANSFORMS[to]));
        let size = if to % 2 == 0 { (320, 200) } else { (200, 320) };
        assert_eq!(app.offers(), if from % 2 == to % 2 { vec![] } else { vec![size] });
        app.answer();
        let mut film = world.film(450);
        film.iter().for_each(Picture::assert_whole);
        film.dedup();
        assert!(film.len() >= 15, "{from} to {to} took {} frames", film.len());
        assert_eq!(world.status("phase"), "idle");
        world.panel().turned(to).assert_card();
        assert_eq!(world.harness().census().pictures, 0);
    }
}

#[test]
fn the_fake_sensor_turns_the_screen_to_each_pose() {
    let world = World::new("");
    let app = world.app("app");
    for quarters in [1, 2, 3, 0, 2, 0, 3] {
        world.pose(quarters as f64 * 90.0);
        world.finish(&[&app]);
        assert_eq!(world.status("rule"), "sensor");
        world.panel().turned(quarters).assert_card();
    }
}

#[test]
fn the_frozen_glass_is_exactly_the_old_picture() {
    let world = World::new("rotation.patience-ms = 500");
    let app = world.app("app");
    world.msg("rotate 90");
    app.paint((320, 200), |_, _| RED);
    world.film(480).iter().for_each(Picture::assert_card);
    assert_eq!(world.status("phase"), "frozen");
    world.ms(30);
    assert_eq!(world.status("phase"), "animating");
}

#[test]
fn the_animation_follows_androids_angles_and_is_never_faint() {
    for (to, sign) in [("90", 1.0), ("270", -1.0)] {
        let world = World::new(SLOW);
        let app = world.app("app");
        world.msg(&format!("rotate {to}"));
        app.answer();
        let mut elapsed = 0;
        for (at, degrees) in [(500, 8.8), (830, 31.4), (1500, 73.0), (2000, 84.7)] {
            // A frame is drawn for the moment at which it will be seen.
            world.ms(at - elapsed - 8);
            elapsed = at - 8;
            let panel = world.panel();
            assert!(
                (angle_of(&panel) - sign * degrees).abs() < 2.5,
                "{} at {at}: {panel:?}",
                angle_of(&panel)
            );
            // The backdrop is the card's mean, 210 in red, and a quadrant is 40 from that.
            let reddest = (60..140).map(|y| panel.at(160, y)[0].abs_diff(210)).max().unwrap();
            assert!(reddest >= 39, "{reddest} at {at}");
        }
    }
}

#[test]
fn the_corners_show_the_colour_of_the_paper() {
    let world = World::new(SLOW);
    let (_bar, app) = (world.bar(BLACK), world.plain_app("app", WHITE));
    world.msg("rotate 90");
    app.answer();
    world.ms(800);
    assert_eq!([world.panel().at(0, 0), world.panel().at(319, 199)], [WHITE; 2]);
}

#[test]
fn the_brightness_stays_level_whatever_the_picture_and_however_slow_the_app() {
    let pictures: [fn(f64, f64) -> Rgb; 3] = [
        |_, y| if y < 0.05 { BLACK } else { WHITE },
        |x, y| if (x - 0.5).abs().max((y - 0.5).abs()) > 0.48 { BLACK } else { WHITE },
        |x, y| if ((x * 7.0) as u32 + (y * 7.0) as u32) % 5 < 2 { BLACK } else { WHITE },
    ];
    for (picture, delay) in pictures.into_iter().flat_map(|it| [(it, 0), (it, 112), (it, 400)]) {
        let world = World::new("");
        let app = world.app("app");
        app.paint((320, 200), picture);
        let before = world.seen().brightness();
        world.msg("rotate 90");
        let mut film = world.film(delay);
        app.ack();
        app.paint((200, 320), picture);
        film.extend(world.film(400));
        for frame in film {
            assert!(
                (frame.brightness() - before).abs() < 0.06,
                "{} from {before}: {frame:?}",
                frame.brightness()
            );
        }
    }
}

#[test]
fn an_app_that_is_ready_before_it_would_show_gets_the_same_turn_as_an_instant_one() {
    let [instant, quick] = [0, 48].map(|delay| {
        let world = World::new("");
        let app = world.app("app");
        world.ms(20);
        world.msg("rotate 90");
        let mut film = world.film(delay);
        app.answer();
        film.extend(world.film(400 - delay));
        film
    });
    assert!(!instant[0].is_card(), "the first frame does not move");
    assert_eq!(instant, quick);
}

#[test]
fn a_half_turn_goes_the_way_the_hand_went() {
    for sign in [1.0, -1.0] {
        let world = World::new(&format!("{SLOW}\nrotation.allowed = ['normal', '180']"));
        let _app = world.app("app");
        let mut degrees = 0.0;
        while world.quarters() == 0 {
            degrees = f64::min(degrees + 4.0, 180.0);
            world.hold(sign * degrees);
            world.ms(16);
        }
        world.ms(830);
        assert!(
            (angle_of(&world.panel()) - sign * 29.6).abs() < 4.0,
            "{}",
            angle_of(&world.panel())
        );
    }
}

#[test]
fn a_slow_app_does_not_hold_up_the_motion_and_is_never_seen_unfinished() {
    let world = World::new("");
    let app = world.app("slow");
    world.ms(20);
    world.msg("rotate 90");
    app.paint((320, 200), |_, _| RED);
    let film = world.film(608);
    film.iter().for_each(Picture::assert_whole);
    assert!(!film[0].is_card());
    assert!(
        world.seen().part(0, 98, 200, 125).likeness_to_card() > 0.93,
        "the snapshot is not upright and fitted"
    );
    app.answer();
    world.film(192).iter().for_each(Picture::assert_whole);
    world.seen().assert_card();
    let turn = world.last_turn();
    assert_eq!((&turn["freeze_ms"], &turn["redraw_ms"]), (&json!(0.0), &json!(625.0)));
    assert_eq!((&turn["slowest_client"], &turn["late_clients"]), (&json!("slow"), &json!([])));
}

#[test]
fn a_hung_app_is_shown_fitted_at_the_deadline_and_not_waited_for_until_it_catches_up() {
    let world = World::new("rotation.patience-ms = 50");
    let app = world.app("hung");
    world.msg("rotate 90");
    world.film(1984).iter().for_each(Picture::assert_whole);
    assert_eq!(world.status("phase"), "animating");
    world.film(208).iter().for_each(Picture::assert_whole);
    assert_eq!(world.status("phase"), "idle");
    assert_eq!(world.last_turn()["late_clients"], json!(["hung"]));
    assert_eq!(world.frame("hung"), [0, 97, 200, 125]);

    world.turn(0, &[]);
    assert_eq!(
        (world.status("phase"), &world.last_turn()["freeze_ms"]),
        (json!("idle"), &json!(0.0))
    );
    world.seen().assert_card();
    app.answer();
    world.msg("rotate 270");
    assert_eq!(world.status("phase"), "frozen");
}

#[test]
fn an_app_that_dies_or_unmaps_in_any_phase_leaves_a_correct_idle_screen() {
    for (after, dies) in
        [0, 30, 100, 700].into_iter().flat_map(|after| [(after, true), (after, false)])
    {
        let world = World::new("");
        let (beneath, app) = (world.app("beneath"), world.plain_app("doomed", WHITE));
        world.msg("rotate 90");
        world.ms(after);
        if dies {
            app.client.die()
        } else {
            app.unmap()
        }
        beneath.answer();
        world.film(400).iter().for_each(Picture::assert_whole);
        assert_eq!(world.status("phase"), "idle");
        world.seen().assert_card();
    }
}

#[test]
fn only_a_commit_after_acking_the_latest_size_ends_the_wait() {
    let world = World::new("rotation.patience-ms = 1000");
    let app = world.app("app");
    for words in ["rotate 90", "rotate 180", "rotate 270"] {
        world.msg(words);
    }
    app.commit();
    app.ack_first(1);
    app.draw((200, 320));
    app.ack();
    app.client.sync();
    assert_eq!(world.status("phase"), "frozen");
    app.commit();
    assert_eq!(world.status("phase"), "animating");
}

#[test]
fn an_old_buffer_that_waited_for_its_fence_is_no_answer_to_a_later_ack() {
    let world = World::new("rotation.patience-ms = 1000");
    let (stream, known_as) = world.harness().connect().unwrap();
    let app = Client::new(&world, stream).window("app").mapped();
    let release = world.harness().delay_commit(&known_as, app.wl.id().protocol_id()).unwrap();
    app.draw((320, 200));
    world.msg("rotate 90");
    app.ack();
    app.client.sync();
    release(&mut world.harness());
    app.client.sync();
    assert_eq!(world.status("phase"), "frozen");
    app.draw((200, 320));
    assert_eq!(world.status("phase"), "animating");
}

#[test]
fn a_new_target_redirects_the_motion_without_a_jump() {
    for (after, second) in
        [300, 1000, 1500, 2500].into_iter().flat_map(|after| [(after, 0), (after, 2), (after, 3)])
    {
        let world = World::new(SLOW);
        let app = world.app("app");
        world.msg("rotate 90");
        app.answer();
        world.ms(after);
        let mut last = world.panel();
        world.msg(&format!("rotate {}", TRANSFORMS[second]));
        if !app.offers().is_empty() {
            app.paint((200, 320), |_, _| RED);
        }
        for frame in 0..40 {
            if frame == 20 {
                app.answer();
            }
            world.ms(16);
            let next = world.panel();
            next.assert_whole();
            let step = (angle_of(&next) - angle_of(&last) + 540.0).rem_euclid(360.0) - 180.0;
            assert!(
                step.abs() < 6.0,
                "a jump of {step} at frame {frame}, {after} ms, to {second}: {last:?} {next:?}"
            );
            last = next;
        }
        world.ms(3900);
        assert_eq!(world.status("phase"), "idle");
        world.panel().turned(second).assert_card();
        assert_eq!(world.msg("history")[0]["outcome"], "redirected");
    }
}

#[test]
fn a_client_under_the_snapshot_gets_frame_callbacks_and_keys() {
    let world = World::new("rotation.patience-ms = 1000");
    let app = world.app("app");
    let keyboard = app.client.keyboard();
    world.msg("rotate 90");
    for _ in 0..3 {
        let callback = app.wl.frame(&app.client.q, ());
        app.commit();
        world.ms(17);
        assert_eq!(app.client.names(&callback), ["Done"]);
    }
    world.keys(&[30]);
    assert_eq!(app.client.presses(&keyboard), [30]);
    assert_eq!(world.status("phase"), "frozen");
}

#[test]
fn hidden_windows_are_configured_only_when_they_show() {
    let world = World::new("");
    let (hidden, top) = (world.app("hidden"), world.plain_app("top", WHITE));
    hidden.answer();
    world.turn(1, &[&top]);
    assert_eq!((world.status("phase"), hidden.offers()), (json!("idle"), vec![]));
    top.unmap();
    assert_eq!(hidden.offers(), [(200, 320)]);
    world.film(500).iter().for_each(Picture::assert_whole);
    hidden.answer();
    world.seen().assert_card();
}

#[test]
fn an_idle_screen_draws_nothing_and_sets_no_timer() {
    let world = World::new("");
    let app = world.app("app");
    world.pose(90.0);
    world.finish(&[&app]);
    world.ms(5000);
    let before = world.harness().census();
    world.ms(60_000);
    assert_eq!((world.harness().census(), before.has_deadline), (before, false));
}

#[test]
fn blanking_in_mid_turn_ends_the_turn() {
    let world = World::new("");
    let app = world.app("app");
    world.msg("rotate 90");
    world.msg("power off");
    assert_eq!((world.status("phase"), world.harness().census().pictures), (json!("idle"), 0));
    app.answer();
    world.msg("power on");
    world.seen().assert_card();
}
