//! The other ways of turning, bars, launching in another orientation, and the shell handshake.

use crate::support::*;

fn styled(style: &str) -> World {
    World::new(&format!("rotation.animation = '{style}'"))
}

#[test]
fn a_crossfade_mixes_the_two_pictures_and_turns_nothing() {
    let world = styled("crossfade");
    let app = world.app("app");
    world.msg("rotate 90");
    world.film(200).iter().for_each(Picture::assert_card);
    app.answer();
    world.ms(80);
    // The panel's top left is the card's top left before, and its top right after.
    let (corner, mixed) = (world.panel().part(0, 0, 160, 100), world.panel().at(0, 0));
    assert_eq!(corner.share(|pixel| pixel == mixed), 1.0);
    assert!((175..215).contains(&mixed[0]) && (205..245).contains(&mixed[1]), "{mixed:?}");
    world.ms(80);
    world.seen().assert_card();
}

#[test]
fn a_jump_cut_shows_the_old_picture_and_then_the_new() {
    let by_rule = "[[window-rule]]\napp-id = 'a*'\nanimation = 'jump-cut'";
    for world in
        [styled("jump-cut"), World::new("rotation.animation-scale = 0"), World::new(by_rule)]
    {
        let app = world.app("app");
        world.msg("rotate 90");
        app.paint((320, 200), |_, _| RED);
        world.film(200).iter().for_each(Picture::assert_card);
        app.answer();
        assert_eq!(world.status("phase"), "idle");
        world.seen().assert_card();
    }
}

#[test]
fn a_seamless_window_stays_live_and_physically_still_until_it_has_redrawn() {
    let world = styled("seamless");
    let app = world.app("camera");
    let touch = app.client.touch();
    world.msg("rotate 90");
    world.film(100).iter().for_each(Picture::assert_card);
    assert_eq!(world.harness().census().pictures, 0);
    app.paint((320, 200), |x, _| if x < 0.5 { GREEN } else { BLUE });
    world.ms(17);
    assert_eq!(world.panel().extent(&[GREEN]), Some((0, 0, 160, 200)));
    world.input(Event::TouchDown(0, 30.0, 40.0));
    assert_eq!(app.client.downs(&touch), [(30.0, 40.0)]);
    app.answer();
    world.seen().assert_card();
    assert_eq!(
        (world.status("phase"), &world.last_turn()["animation"]),
        (json!("idle"), &json!("seamless"))
    );
}

#[test]
fn a_seamless_turn_times_out_and_falls_back_when_other_windows_show() {
    let world = styled("seamless");
    let app = world.app("camera");
    world.msg("rotate 90");
    world.film(2100).iter().for_each(Picture::assert_whole);
    assert_eq!((world.status("phase"), world.frame("camera")), (json!("idle"), [0, 97, 200, 125]));
    let dialog = app.dialog("dialog", WHITE, (80, 60));
    world.turn(0, &[&app, &dialog]);
    assert_eq!(world.last_turn()["animation"], "rotate");
}

#[test]
fn a_client_hears_the_preferred_transform_and_may_draw_ready_turned() {
    let world = styled("seamless");
    let app = world.app("video");
    world.msg("rotate 90");
    let preferred = app.client.events(&app.wl).into_iter().rev().find_map(|event| match event {
        wl_surface::Event::PreferredBufferTransform { transform } => transform.into_result().ok(),
        _ => None,
    });
    assert_eq!(preferred, Some(wl_output::Transform::_90));
    app.ack();
    app.wl.set_buffer_transform(wl_output::Transform::_90);
    app.draw((320, 200));
    world.ms(17);
    world.panel().assert_card();
}

#[test]
fn a_bar_holds_no_turn_up_is_never_seen_at_its_old_size_and_fades_in() {
    let world = World::new("");
    let (bar, app) = (world.bar(BLUE), world.app("app"));
    world.msg("rotate 90");
    assert_eq!((app.offers(), bar.offers()), (vec![(200, 300)], vec![(200, 20)]));
    app.answer();
    world.ms(120);
    for frame in world.film(3000) {
        assert!(
            frame.share(|[r, g, _]| r < 90 && g < 90) == 0.0,
            "the bar or a gap shows: {frame:?}"
        );
    }
    assert_eq!(world.last_turn()["freeze_ms"], 0.0);
    bar.answer();
    world.ms(50);
    assert!((20..130).contains(&world.seen().at(100, 10)[0]));
    world.ms(200);
    assert_eq!(world.seen().extent(&[BLUE]), Some((0, 0, 200, 20)));
    world.seen().part(0, 20, 200, 300).assert_card();
}

#[test]
fn the_wallpaper_and_the_keyboard_are_waited_for() {
    let bottom = Anchor::Bottom | Anchor::Left | Anchor::Right;
    for (layer, name, anchor, height) in
        [(Layer::Background, "wallpaper", Anchor::all(), 0), (Layer::Overlay, "osk", bottom, 60)]
    {
        let world = World::new("rotation.patience-ms = 1000");
        let surface =
            world.client().layer(layer, name, anchor, (0, height), height as i32).mapped();
        world.msg("rotate 90");
        world.ms(300);
        assert_eq!(world.status("phase"), "frozen");
        world.finish(&[&surface]);
        assert_eq!(world.last_turn()["slowest_client"], name);
    }
}

#[test]
fn an_app_that_needs_another_orientation_draws_once_and_the_screen_follows_seamlessly() {
    let world = World::new("[[window-rule]]\napp-id = 'reader'\norientation = 'portrait'");
    let (first, reader) = (world.plain_app("first", WHITE), world.client().window("reader"));
    reader.commit();
    assert_eq!((reader.offers(), world.quarters()), (vec![(200, 320)], 0));
    reader.answer();
    assert_eq!((reader.offers(), world.status("rule")), (vec![], json!("app")));
    world.ms(17);
    world.panel().turned(1).assert_card();
    assert_eq!(world.last_turn()["animation"], "seamless");

    // When it leaves, the turn back starts from its last picture.
    reader.client.die();
    first.answer();
    let film = world.film(400);
    film.iter().for_each(Picture::assert_whole);
    assert!(film[0].turned(1).likeness_to_card() > 0.9);
    assert_eq!((world.quarters(), world.seen().share(|pixel| pixel == WHITE)), (0, 1.0));
}

fn registered(world: &World) -> Peer {
    let mut shell = world.peer();
    shell.send(json!({ "command": "register-shell" }));
    assert_eq!(shell.lines(), [json!({ "ok": null })]);
    shell
}

#[test]
fn a_shell_component_moves_its_bar_first_and_the_app_is_configured_once() {
    let world = World::new("");
    let (bar, app, mut shell) = (world.bar(WHITE), world.app("app"), registered(&world));
    world.msg("rotate 90");
    let event = shell.lines().remove(0);
    assert_eq!(
        (&event["event"], &event["to"], &event["width"]),
        (&json!("will-turn"), &json!("90"), &json!(200))
    );
    world.ms(100);
    assert_eq!((app.offers(), world.status("phase")), (vec![], json!("animating")));
    bar.layer().set_size(0, 40);
    bar.layer().set_exclusive_zone(40);
    bar.commit();
    shell.send(json!({ "command": "shell-ready", "serial": event["serial"] }));
    assert_eq!(app.offers(), [(200, 280)]);
    world.finish(&[&app, &bar]);
    world.seen().part(0, 40, 200, 280).assert_card();
}

#[test]
fn a_shell_component_has_800_ms_and_stale_answers_are_dropped() {
    let world = World::new("");
    let (app, mut shell) = (world.app("app"), registered(&world));
    world.msg("rotate 270");
    let stale = shell.lines()[0]["serial"].clone();
    world.msg("rotate 90");
    shell.send(json!({ "command": "shell-ready", "serial": stale }));
    world.film(784).iter().for_each(Picture::assert_whole);
    assert_eq!(app.offers(), []);
    world.ms(20);
    assert_eq!(app.offers(), [(200, 320)]);
    world.finish(&[&app]);

    world.msg("rotate normal");
    drop(shell);
    assert_eq!(app.offers(), [(320, 200)], "a component that has gone is not waited for");
}
