//! Edge swipes and the overview, however the device is held.

use crate::support::*;

struct Desk {
    world: World,
    older: Surface,
    newer: Surface,
    width: f64,
    height: f64,
}

/// A green app beneath a blue one.
fn desk(quarters: usize, config: &str) -> Desk {
    let world = World::sized(640, 400, config);
    world.turn(quarters, &[]);
    let (older, newer) = (world.plain_app("older", GREEN), world.plain_app("newer", BLUE));
    let (width, height) = newer.size.get();
    Desk { world, older, newer, width: width.into(), height: height.into() }
}

impl Desk {
    fn open_overview(&self) {
        self.world.swipe(
            (self.width / 2.0, self.height - 2.0),
            (self.width / 2.0, self.height / 2.0),
            300,
        );
        self.world.ms(300);
        assert_eq!(self.world.status("overview"), true);
    }

    fn middle_of(&self, colour: Rgb) -> (f64, f64) {
        let (x, y, width, height) = self.world.seen().extent(&[colour]).unwrap();
        ((x + width / 2) as f64, (y + height / 2) as f64)
    }

    fn shows_only(&self, colour: Rgb) -> bool {
        self.world.finish(&[&self.older, &self.newer]);
        self.world.seen().share(|pixel| pixel == colour) == 1.0
    }
}

#[test]
fn the_overview_follows_the_finger_shows_live_windows_and_a_tap_switches() {
    for quarters in 0..4 {
        let desk = desk(quarters, "");
        let (world, touch) = (&desk.world, desk.newer.client.touch());
        let (start, halfway) = ((100.0, desk.height - 2.0), (100.0, desk.height - 62.0));
        world.touch(0, start);
        world.slide(0, start, halfway, 400);
        assert_eq!(desk.newer.client.names(&touch), [""; 0]);
        assert!((0.4..0.9).contains(&world.seen().share(|pixel| pixel == BLUE)));
        world.input(Event::TouchUp(0));
        assert!(desk.shows_only(BLUE), "a short, slow swipe falls back");

        desk.open_overview();
        desk.older.paint(desk.older.size.get(), |_, _| RED);
        world.tap(desk.middle_of(RED));
        assert!(desk.shows_only(GREEN));
    }
}

#[test]
fn a_flick_closes_a_card_and_a_slow_drag_does_not() {
    let desk = desk(0, "");
    desk.open_overview();
    let (x, y) = desk.middle_of(GREEN);
    desk.world.swipe((x, y), (x, y - 100.0), 900);
    assert!(!desk.older.is_closed());
    desk.world.swipe((x, y), (x, y - 100.0), 60);
    assert!(desk.older.is_closed() && !desk.newer.is_closed());
    desk.world.keys(&[1]);
    assert!(desk.shows_only(BLUE));
}

#[test]
fn a_card_dragged_to_an_end_of_the_screen_makes_a_split() {
    for (quarters, to, pane) in
        [(0, (30.0, 200.0), (0, 0, 316, 400)), (1, (200.0, 610.0), (0, 324, 400, 316))]
    {
        let desk = desk(quarters, "");
        desk.open_overview();
        desk.world.swipe(desk.middle_of(GREEN), to, 1500);
        desk.world.finish(&[&desk.older, &desk.newer]);
        assert_eq!(desk.world.seen().extent(&[GREEN]), Some(pane));
        assert!(desk.world.seen().share(|pixel| pixel == BLUE) > 0.49);
    }
}

#[test]
fn the_previous_app_slides_in_under_the_finger() {
    for quarters in 0..4 {
        let desk = desk(quarters, "");
        desk.world.touch(0, (2.0, 200.0));
        desk.world.slide(0, (2.0, 200.0), (152.0, 200.0), 300);
        assert_eq!(desk.world.seen().extent(&[GREEN]), Some((0, 0, 150, desk.height as usize)));
        desk.world.input(Event::TouchUp(0));
        assert!(desk.shows_only(GREEN));
        desk.world.keys(&[56, 15]);
        assert!(desk.shows_only(BLUE));
    }
}

#[test]
fn a_stroke_along_an_edge_or_from_the_middle_stays_with_the_app() {
    let desk = desk(0, "");
    let touch = desk.newer.client.touch();
    for (from, to) in [((3.0, 100.0), (10.0, 300.0)), ((60.0, 200.0), (400.0, 200.0))] {
        desk.world.swipe(from, to, 200);
        assert_eq!(desk.newer.client.names(&touch).last().unwrap(), "Up");
    }
    assert!(desk.shows_only(BLUE));
}

#[test]
fn an_edge_can_be_bound_to_any_action_or_to_none() {
    let desk = desk(0, "[gestures]\ntop = 'toggle-lock'\nleft = 'none'");
    desk.world.swipe((300.0, 2.0), (300.0, 50.0), 600);
    assert_eq!(desk.world.status("locked"), false);
    desk.world.swipe((300.0, 2.0), (300.0, 150.0), 300);
    assert_eq!(desk.world.status("locked"), true);
    desk.world.swipe((2.0, 200.0), (300.0, 200.0), 300);
    assert!(desk.shows_only(BLUE));
}

#[test]
fn a_turn_during_a_swipe_or_in_the_overview_ends_well() {
    let desk = desk(0, "");
    desk.world.touch(0, (2.0, 200.0));
    desk.world.slide(0, (2.0, 200.0), (400.0, 200.0), 300);
    desk.world.turn(1, &[&desk.newer]);
    desk.world.input(Event::TouchUp(0));
    assert!(desk.shows_only(BLUE));
    desk.world.msg("overview");
    desk.world.turn(0, &[&desk.newer]);
    desk.world.tap(desk.middle_of(GREEN));
    assert!(desk.shows_only(GREEN));
}

#[test]
fn an_empty_session_offers_an_app_to_a_finger() {
    let folder = tempfile::tempdir().unwrap();
    let mark = folder.path().join("opened");
    let world = World::sized(
        640,
        400,
        &format!("[session]\nwelcome = 'always'\nlauncher = 'touch {}'", mark.display()),
    );
    let (x, y, width, _) = world.seen().extent(&[[0x2f, 0x72, 0xd8]]).unwrap();
    world.tap(((x + width / 2) as f64, y as f64 + 10.0));
    session::wait_for("the launcher", || mark.exists());
    let _app = world.app("app");
    world.seen().assert_card();
}

#[test]
fn many_cards_scroll_sideways_and_one_can_still_be_closed_or_chosen() {
    let world = World::sized(640, 400, "");
    let (oldest, client) = (world.plain_app("oldest", GREEN), world.client());
    let _others: Vec<_> = (0..9).map(|_| client.window("other").coloured(BLUE).mapped()).collect();
    let newest = world.plain_app("newest", RED);
    world.msg("overview");
    world.ms(300);
    let (x, y, width, height) = world.seen().extent(&[RED]).unwrap();
    assert!(width > 160 && !world.seen().has(GREEN));
    let middle = ((x + width / 2) as f64, (y + height / 2) as f64);
    world.swipe(middle, (middle.0, middle.1 - 80.0), 50);
    assert!(newest.is_closed());
    newest.client.answer_pings();

    world.swipe((400.0, middle.1), (350.0, middle.1), 2000);
    assert_eq!(world.seen().extent(&[RED]).unwrap().2, x + width - 50);
    world.wheel((600.0, 300.0), 1.0);
    assert_eq!(world.seen().extent(&[RED]).unwrap().2, x + width - 110);
    world.swipe((600.0, middle.1), (300.0, middle.1), 60);
    assert!(!world.seen().has(GREEN));
    world.ms(1500);
    let (x, y, ..) = world.seen().extent(&[GREEN]).expect("it coasts to the end");
    world.tap((x as f64 + 20.0, y as f64 + 20.0));
    world.finish(&[&oldest]);
    assert_eq!(world.seen().share(|pixel| pixel == GREEN), 1.0);
    assert!(!world.harness().census().has_deadline);
}

#[test]
fn thin_lines_in_a_card_neither_vanish_nor_flare() {
    let world = World::sized(640, 400, "");
    let _others = [(); 5].map(|()| world.plain_app("other", BLUE));
    let lined = world.plain_app("lined", RED);
    lined.paint(
        (640, 400),
        |x, _| if ((x * 640.0) as u32).is_multiple_of(3) { RED } else { [120, 0, 0] },
    );
    world.msg("overview");
    world.ms(300);
    let seen = world.seen();
    let reddish = seen.share(|[red, green, _]| red >= 120 && green == 0);
    let even = seen.share(|[red, green, _]| red.abs_diff(165) < 15 && green == 0);
    assert!(reddish > 0.05 && even > 0.95 * reddish, "{even} of {reddish}: {seen:?}");
}

#[test]
fn a_title_that_needs_the_systems_fonts_comes_without_a_further_event() {
    let world = World::sized(640, 400, "");
    let app = world.plain_app("app", BLUE);
    world.msg("overview");
    world.ms(300);
    let pictures = ["屏幕旋转", "文件管理"].map(|title| {
        app.toplevel().set_title(title.into());
        app.client.sync();
        let (_, top, ..) = world.seen().extent(&[BLUE]).unwrap();
        let label = || world.seen().part(220, top - 40, 200, 32);
        session::wait_for("the title", || {
            world.step();
            label().share(|[red, ..]| red > 150) > 0.0
        });
        label()
    });
    assert_ne!(pictures[0], pictures[1], "boxes would look alike");
}
