//! Any program's keyboard, launcher or bar follows the finger of a swipe.

use super::motions::{assert_smooth, film, launcher, show};
use super::typing::on_screen_keyboard;
use crate::support::*;

fn height_of(world: &World, colour: Rgb) -> usize {
    world.next_frame().extent(&[colour]).map_or(0, |(.., height)| height)
}

fn home_peer(world: &World) -> Peer {
    let mut peer = world.peer();
    peer.send(json!({ "command": "register-shell", "argument": "home" }));
    peer.send(json!({ "command": "events" }));
    peer
}

fn requests(peer: &mut Peer) -> Vec<Value> {
    let events = peer.lines().into_iter().filter(|line| line["event"] == "ui");
    events.map(|event| event["request"].clone()).collect()
}

#[test]
fn a_launcher_is_asked_for_as_the_swipe_begins_and_its_edge_stays_on_the_finger() {
    for quarters in 0..4 {
        let world = World::sized(400, 400, "");
        world.turn(quarters, &[]);
        let (_app, mut peer) = (world.app("app"), home_peer(&world));
        world.touch(0, (100.0, 2.0));
        world.slide(0, (100.0, 2.0), (100.0, 42.0), 100);
        assert_eq!(requests(&mut peer), ["toggle-home"]);
        let home = launcher(&world.client());
        show(&home);
        for (from, to) in [(42.0, 202.0), (202.0, 122.0)] {
            world.slide(0, (100.0, from), (100.0, to), 400);
            assert_eq!(height_of(&world, WHITE), to as usize - 2);
        }
        assert_smooth("letting go", &film(&world, &[], 0, || world.input(Event::TouchUp(0))));
        assert_eq!((height_of(&world, WHITE), requests(&mut peer)), (400, vec![]));

        world.touch(0, (100.0, 2.0));
        world.slide(0, (100.0, 2.0), (100.0, 152.0), 400);
        assert_eq!(world.next_frame().extent(&[WHITE]), Some((0, 150, 400, 250)));
        world.input(Event::TouchUp(0));
        assert_eq!(requests(&mut peer), ["toggle-home"]);
        // It does not wait for its program to take it away, and comes back if that never happens.
        world.seen().assert_card();
        world.ms(700);
        assert_eq!(world.seen().share(|pixel| pixel == WHITE), 1.0);
    }
}

#[test]
fn a_swipe_that_is_given_up_sends_the_launcher_away_again() {
    let world = World::new("");
    let (_app, mut peer) = (world.app("app"), home_peer(&world));
    world.touch(0, (100.0, 2.0));
    world.slide(0, (100.0, 2.0), (100.0, 62.0), 600);
    let home = launcher(&world.client());
    show(&home);
    assert_smooth("going back", &film(&world, &[], 0, || world.input(Event::TouchUp(0))));
    assert_eq!(requests(&mut peer), ["toggle-home"; 2]);
    world.panel().assert_card();
}

#[test]
fn a_flick_goes_on_at_the_fingers_speed() {
    let travel_after = |milliseconds| {
        let world = World::sized(200, 1000, "[rotation]\nanimation-scale = 4");
        let (_app, _peer) = (world.app("app"), home_peer(&world));
        let home = world.client().layer(Layer::Top, "upright-home", Anchor::all(), (0, 0), 0);
        home.layer().set_keyboard_interactivity(KeyboardInteractivity::Exclusive);
        let _home = home.coloured(WHITE).mapped();
        world.touch(0, (100.0, 2.0));
        world.slide(0, (100.0, 2.0), (100.0, 502.0), milliseconds);
        world.input(Event::TouchUp(0));
        world.ms(20);
        world.panel().extent(&[WHITE]).unwrap().1 - 500
    };
    let (slow, fast) = (travel_after(850), travel_after(100));
    assert!(fast > slow + 60, "{fast} against {slow}");
}

#[test]
fn the_keyboard_follows_a_swipe_both_ways_and_the_app_is_resized_once() {
    let world = World::new("[session]\non-screen-keyboard = 'true'");
    let _keyboard = on_screen_keyboard(&world.client());
    world.msg("keyboard hide");
    let app = world.app("app");
    for (halfway, offered) in [(40, (320, 140)), (20, (320, 200))] {
        world.touch(0, (318.0, 50.0));
        world.slide(0, (318.0, 50.0), (278.0, 50.0), 400);
        assert_eq!(height_of(&world, GREEN), halfway);
        assert!(!world.panel().has(BLACK));
        world.slide(0, (278.0, 50.0), (200.0, 50.0), 400);
        world.input(Event::TouchUp(0));
        assert_eq!(app.offers(), [offered]);
        world.finish(&[&app]);
    }
    assert_eq!(world.status("keyboard"), false);
    world.swipe((318.0, 50.0), (278.0, 50.0), 600);
    assert_eq!((world.status("keyboard"), app.offers()), (json!(false), vec![]));
    world.seen().assert_card();
}

#[test]
fn over_a_fullscreen_app_the_first_swipe_shows_the_bar_for_a_while() {
    let world = World::new("");
    let (bar, app, mut peer) = (world.bar(BLUE), world.app("app"), home_peer(&world));
    let touch = bar.client.touch();
    world.msg("fullscreen");
    world.finish(&[&app]);
    let swipe = || world.swipe((100.0, 2.0), (100.0, 150.0), 300);
    swipe();
    assert_eq!((height_of(&world, BLUE), app.offers()), (20, vec![]));
    world.tap((100.0, 10.0));
    assert_eq!(bar.client.downs(&touch), [(100.0, 10.0)]);
    world.ms(4000);
    world.seen().assert_card();

    swipe();
    world.tap((100.0, 100.0));
    world.seen().assert_card();
    assert_eq!(requests(&mut peer), [""; 0]);
    swipe();
    swipe();
    assert_eq!(requests(&mut peer), ["toggle-home"]);
}

#[test]
fn a_prompt_that_takes_the_keys_is_not_taken_for_the_launcher() {
    let world = World::new("");
    let (_app, mut peer) = (world.app("app"), home_peer(&world));
    let prompt = world.client().layer(Layer::Overlay, "prompt", Anchor::empty(), (80, 40), 0);
    prompt.layer().set_keyboard_interactivity(KeyboardInteractivity::Exclusive);
    let _prompt = prompt.coloured(BLUE).mapped();
    world.touch(0, (20.0, 2.0));
    world.slide(0, (20.0, 2.0), (20.0, 52.0), 300);
    assert_eq!(requests(&mut peer), ["toggle-home"]);
    assert_eq!(world.seen().extent(&[BLUE]), Some((120, 80, 80, 40)));
}

#[test]
fn a_keyboard_that_stays_when_swiped_away_takes_its_room_again() {
    let world = World::new("rotation.animation-scale = 0\nsession.on-screen-keyboard = 'true'");
    let (app, typist) = (world.app("app"), world.client());
    let manager: zwp_input_method_manager_v2::ZwpInputMethodManagerV2 = typist.global();
    manager.get_input_method(&typist.seat(), &typist.q, ());
    let _keyboard = on_screen_keyboard(&typist);
    world.finish(&[&app]);
    world.swipe((318.0, 50.0), (200.0, 50.0), 100);
    world.finish(&[&app]);
    assert!(app.size.get() == (320, 200) && !world.panel().has(GREEN));
    world.ms(1000);
    assert_eq!(world.panel().extent(&[GREEN]), Some((0, 140, 320, 60)));
    assert_eq!(app.offers(), [(320, 140)]);
}
