//! Another display shows the panel's picture.

use crate::support::*;

const PROJECTOR: &str = "HDMI-1";

fn mirrored(config: &str) -> World {
    let world = World::new(&format!("session.mirror = true\n{config}"));
    world.harness().plug(PROJECTOR, 480, 240);
    world
}

/// What is not black on the projector, cut out.
fn lit_part(world: &World) -> Picture {
    let picture = world.output(PROJECTOR);
    let lit = |x: &usize| (0..picture.height).any(|y| picture.at(*x, y) != BLACK);
    let columns: Vec<_> = (0..picture.width).filter(lit).collect();
    assert!(columns[0].abs_diff(picture.width - 1 - columns.last().unwrap()) <= 1, "it is centred");
    picture.part(columns[0], 0, columns.last().unwrap() + 1 - columns[0], picture.height)
}

/// Each of the card's quarters is nearest to its own colour, in its own corner.
#[track_caller]
fn assert_upright(picture: &Picture) {
    for (x, y) in [(0.02, 0.02), (0.98, 0.02), (0.02, 0.98), (0.98, 0.98), (0.4, 0.4), (0.6, 0.6)] {
        let seen =
            picture.at((x * picture.width as f64) as usize, (y * picture.height as f64) as usize);
        let is_near = seen.iter().zip(card(x, y)).all(|(a, b)| a.abs_diff(b) < 8);
        assert!(is_near, "{seen:?} at {x}, {y} of {}x{}", picture.width, picture.height);
    }
}

#[test]
fn it_is_upright_and_fitted_in_every_pose_and_no_output_for_apps() {
    let world = mirrored("");
    let app = world.app("app");
    for (quarters, width) in [(0, 384), (1, 150), (2, 384), (3, 150)] {
        world.turn(quarters, &[&app]);
        world.ms(400);
        let seen = lit_part(&world);
        assert_eq!((seen.width, seen.height), (width, 240));
        assert_upright(&seen);
    }
    assert_eq!(world.client().bind_all::<wl_output::WlOutput>().len(), 1);
    assert_eq!(
        (world.status("mirror"), &world.status("outputs")[1]["mirror"]),
        (json!(true), &json!(true))
    );
    let census = world.harness().census();
    assert_eq!((census.pictures, census.has_deadline), (0, false));
}

#[test]
fn a_projector_on_its_side_gets_it_upright_too() {
    let world = mirrored("[[output]]\nname = 'HDMI-1'\ntransform = '90'");
    let app = world.app("app");
    world.turn(3, &[&app]);
    world.ms(400);
    let seen = world.output(PROJECTOR).turned(1);
    assert_upright(&seen.part(0, 48, 240, 384));
}

#[test]
fn through_any_turn_it_changes_shape_smoothly_and_is_never_broken_or_sideways() {
    for style in ["rotate", "crossfade", "jump-cut", "seamless"] {
        for delay in [0, 600] {
            let world = mirrored(&format!("rotation.animation = '{style}'"));
            let app = world.app("app");
            world.msg("rotate 90");
            // An unfinished picture, at the old size.
            app.paint(app.size.get(), |_, _| [255, 0, 255]);
            let mut widths = Vec::new();
            for time in (0..1400).step_by(17) {
                if time >= delay {
                    app.answer();
                }
                world.ms(17);
                let seen = lit_part(&world);
                assert_upright(&seen);
                widths.push(seen.width);
            }
            let steps: Vec<_> =
                widths.windows(2).map(|it| it[0].checked_sub(it[1]).unwrap()).collect();
            assert!(steps.iter().all(|step| *step < 45), "{style}: {widths:?}");
            assert_eq!((widths[delay / 17], widths.last()), (384, Some(&150)), "{style}");
        }
    }
}

#[test]
fn a_turn_that_is_turned_round_is_followed() {
    let world = mirrored("");
    let app = world.app("app");
    let (mut last, mut transforms) = (384usize, ["90", "normal", "270", "180", "90"].into_iter());
    for frame in 0..90 {
        if frame % 7 == 0
            && let Some(transform) = transforms.next()
        {
            world.msg(&format!("rotate {transform}"));
        }
        app.answer();
        world.ms(17);
        let seen = lit_part(&world);
        assert_upright(&seen);
        assert!(last.abs_diff(seen.width) < 45, "frame {frame}: {last} to {}", seen.width);
        last = seen.width;
    }
    assert_eq!(last, 150);
}

#[test]
fn the_lock_covers_both_even_in_mid_turn() {
    let world = mirrored("");
    let _app = world.plain_app("app", RED);
    world.msg("rotate 90");
    world.ms(100);
    let locker = world.client();
    let lock = locker.lock();
    while locker.names(&lock).is_empty() {
        world.ms(1);
    }
    assert!(!world.output(PROJECTOR).has(RED) && !world.panel().has(RED));
    let _screen = locker.lock_surface(&lock).coloured(GREEN).mapped();
    world.ms(34);
    assert_eq!(world.output(PROJECTOR).extent(&[GREEN]), Some((165, 0, 150, 240)));
}

#[test]
fn it_survives_unplugging_in_mid_turn_and_comes_back() {
    let world = mirrored("");
    let app = world.app("app");
    world.msg("rotate 90");
    world.ms(50);
    world.harness().unplug(PROJECTOR).unwrap();
    world.finish(&[&app]);
    world.seen().assert_card();
    assert_eq!(world.harness().census().pictures, 0);
    assert_eq!(world.status("can_mirror"), false);
    world.msg("rotate normal");
    world.ms(50);
    world.harness().plug(PROJECTOR, 480, 240);
    world.finish(&[&app]);
    world.ms(400);
    assert_upright(&lit_part(&world));
}

#[test]
fn switching_it_gathers_windows_and_a_shut_lid_ends_it() {
    let world = World::new("");
    world.harness().plug(PROJECTOR, 480, 240);
    world.input(Event::PointerAt(10.0, 10.0));
    world.input(Event::PointerBy(400.0, 0.0));
    world.inputs(&[Event::Button(0x110, true), Event::Button(0x110, false)]);
    let app = world.app("app");
    assert_eq!(world.window("app")["output"], PROJECTOR);
    world.msg("mirror on");
    world.finish(&[&app]);
    assert_eq!(world.window("app")["output"], "HEADLESS-1");
    assert_upright(&lit_part(&world));

    world.input(Event::Switches { tablet_mode: None, lid_open: Some(false), docked: false });
    assert_eq!(world.window("app")["output"], PROJECTOR);
    world.input(Event::Switches { tablet_mode: None, lid_open: Some(true), docked: false });
    assert_eq!(world.status("outputs")[1]["mirror"], true);
    world.msg("mirror toggle");
    assert_eq!(world.status("outputs")[1]["enabled"], true);
    world.harness().reconfigure("session.mirror = true");
    assert_eq!(world.status("outputs")[1]["mirror"], true);
}

#[test]
fn a_slow_projector_takes_no_frame_from_the_panel() {
    let frames_of_a_turn = |config: &str| {
        let world =
            World::new(&format!("{config}\n[[output]]\nname = 'HDMI-1'\nmode = '480x240@30'"));
        world.harness().plug(PROJECTOR, 480, 240);
        let app = world.app("app");
        world.msg("rotate 90");
        app.answer();
        let changes = |film: Vec<Picture>| film.windows(2).filter(|it| it[0] != it[1]).count();
        let film: Vec<_> =
            (0..500).map(|_| (world.ms(1), world.panel(), world.output(PROJECTOR))).collect();
        let (panel, projector) = film.into_iter().map(|(_, a, b)| (a, b)).unzip();
        (changes(panel), changes(projector))
    };
    let ((alone, _), (panel, projector)) =
        (frames_of_a_turn(""), frames_of_a_turn("session.mirror = true"));
    assert_eq!(panel, alone);
    assert!((8..=12).contains(&projector) && panel > 15, "{panel} {projector}");
}
