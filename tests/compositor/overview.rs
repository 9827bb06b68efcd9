//! The overview's cards.

use super::motions::{PINK, SKY, assert_smooth, film};
use crate::support::*;

fn opened(world: &World) -> Picture {
    world.msg("overview");
    world.seen()
}

/// The split button and the close button over the card with these colours.
fn buttons(seen: &Picture, colours: &[Rgb]) -> [(f64, f64); 2] {
    let (x, y, width, _) = seen.extent(colours).unwrap();
    [x + 24, x + width - 24].map(|x| (x as f64, y as f64 - 24.0))
}

#[test]
fn a_cards_buttons_make_a_split_which_is_one_card_and_end_it() {
    let world = World::sized(640, 400, "");
    let (older, newer) = (world.plain_app("older", GREEN), world.plain_app("newer", BLUE));
    world.tap(buttons(&opened(&world), &[GREEN])[0]);
    world.finish(&[&older, &newer]);
    assert_eq!(
        (world.frame("newer"), world.frame("older")),
        ([0, 0, 316, 400], [324, 0, 316, 400])
    );

    let seen = opened(&world);
    let (left, right) = (seen.extent(&[BLUE]).unwrap(), seen.extent(&[GREEN]).unwrap());
    assert_eq!((left.0 + left.2 + 8, left.1, left.3), (right.0, right.1, right.3), "{seen:?}");
    world.tap(buttons(&seen, &[GREEN, BLUE])[0]);
    // Neither is a sliver, though they have not redrawn.
    let seen = world.seen();
    let [one, other] = [GREEN, BLUE].map(|colour| seen.extent(&[colour]).unwrap());
    assert!((one.2, one.3) == (other.2, other.3) && one.2 > one.3, "{seen:?}");
}

#[test]
fn a_closed_card_flies_off_at_once_and_comes_back_if_its_app_stays() {
    let world = World::sized(640, 400, "");
    let (older, _newer) = (world.plain_app("older", PINK), world.plain_app("newer", SKY));
    let seen = opened(&world);
    let frames = film(&world, &[], 0, || world.tap(buttons(&seen, &[PINK])[1]));
    assert_smooth("closing", &frames);
    assert!(older.is_closed() && !world.seen().has(PINK));
    older.client.answer_pings();
    world.ms(1100);
    assert_eq!(world.seen(), seen);
}

#[test]
fn a_card_that_is_let_go_keeps_its_speed_and_never_snaps_back() {
    let world = World::sized(640, 800, "");
    let app = world.plain_app("app", PINK);
    let (x, top, width, height) = opened(&world).extent(&[PINK]).unwrap();
    let from = ((x + width / 2) as f64, (top + height / 2) as f64);
    let bottoms = || {
        let bottom = |frame: &Picture| frame.extent(&[PINK]).map_or(0, |it| it.1 + it.3);
        world.film(400).iter().map(bottom).collect::<Vec<_>>()
    };
    world.swipe(from, (from.0, from.1 + 60.0), 10);
    let dropped = bottoms();
    assert!(dropped.iter().any(|bottom| *bottom > top + height + 70), "{dropped:?}");
    assert_eq!(world.seen().extent(&[PINK]).unwrap().1, top);

    world.swipe(from, (from.0, from.1 - 100.0), 50);
    let flicked = bottoms();
    assert!(app.is_closed() && flicked[0] < top + height - 90 && flicked[0] > 200, "{flicked:?}");
    assert!(flicked.is_sorted_by(|a, b| a >= b) && flicked.last() == Some(&0), "{flicked:?}");
}

#[test]
fn a_card_shows_its_dialog_and_is_full_after_a_turn_that_its_app_slept_through() {
    let world = World::sized(640, 400, "");
    let older = world.plain_app("older", GREEN);
    let _dialog = older.dialog("dialog", RED, (200, 100));
    let newer = world.plain_app("newer", BLUE);
    world.turn(1, &[&newer]);
    let seen = opened(&world);
    let [hidden, shown, dialog] = [GREEN, BLUE, RED].map(|it| seen.extent(&[it]).unwrap());
    assert_eq!((hidden.2, hidden.3), (shown.2, shown.3), "{seen:?}");
    assert!((dialog.0 + dialog.2 / 2).abs_diff(hidden.0 + hidden.2 / 2) <= 1, "{seen:?}");
    assert!(dialog.2 < hidden.2 && dialog.2 > 30, "{seen:?}");
}

#[test]
fn a_card_keeps_the_last_finished_picture_while_its_app_resizes() {
    let world = World::sized(640, 400, "");
    let app = world.plain_app("app", PINK);
    let _bar = world.bar(BLUE);
    app.ack();
    app.wl.attach(Some(&app.client.transparent_buffer(app.size.get())), 0, 0);
    app.commit();
    assert!(opened(&world).share(|pixel| pixel == PINK) > 0.2);
}

#[test]
fn it_closes_with_the_last_app_but_not_when_it_was_opened_empty() {
    let world = World::new("");
    let apps = [world.app("one"), world.app("other")];
    opened(&world);
    for (app, is_open) in apps.iter().zip([true, false]) {
        app.client.die();
        assert_eq!(world.status("overview"), is_open);
    }
    opened(&world);
    assert_eq!(world.status("overview"), true);
}

#[test]
fn an_app_sleeps_on_until_its_card_is_scrolled_into_view() {
    let world = World::sized(640, 400, "");
    let (oldest, client) = (world.app("oldest"), world.client());
    let _others: Vec<_> = (0..12).map(|_| client.window("other").coloured(SKY).mapped()).collect();
    let is_suspended = || {
        oldest.offers();
        oldest.states.borrow().contains(&xdg_toplevel::State::Suspended)
    };
    opened(&world);
    assert!(is_suspended());
    world.wheel((320.0, 200.0), 100.0);
    assert!(!is_suspended() && world.seen().has(CARD[0]));
}

#[test]
fn a_split_with_a_fullscreen_app_in_it_is_two_cards() {
    let world = World::sized(640, 400, "");
    let (older, newer) = (world.plain_app("older", GREEN), world.plain_app("newer", BLUE));
    world.msg("split");
    world.msg("fullscreen");
    world.finish(&[&older, &newer]);
    let seen = opened(&world);
    let [one, other] = [GREEN, BLUE].map(|colour| seen.extent(&[colour]).unwrap());
    assert_eq!((one.2, one.3), (other.2, other.3), "{seen:?}");
}
