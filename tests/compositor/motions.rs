//! Windows and layers move between layouts, with no gap and no jump in any frame.

use super::typing::on_screen_keyboard;
use crate::support::*;

pub const PINK: Rgb = [255, 160, 200];
pub const SKY: Rgb = [140, 200, 255];
/// The most of a motion's whole change that one frame may bring.
const LARGEST_STEP: f64 = 0.34;

/// The frame before `begin`, and half a second from it. The `apps` answer after `lag` frames.
pub fn film(world: &World, apps: &[&Surface], lag: usize, begin: impl FnOnce()) -> Vec<Picture> {
    let mut frames = vec![world.seen()];
    begin();
    for frame in 0..lag + 30 {
        if frame >= lag {
            apps.iter().for_each(|app| app.answer());
        }
        world.ms(16);
        frames.push(world.panel().turned(world.quarters()));
    }
    frames
}

fn largest_step(frames: &[Picture]) -> (f64, usize) {
    let steps: Vec<_> = frames.windows(2).map(|pair| pair[0].distance(&pair[1])).collect();
    let index = (0..steps.len()).max_by(|a, b| steps[*a].total_cmp(&steps[*b])).unwrap();
    (steps[index] / steps.iter().sum::<f64>(), index)
}

#[track_caller]
pub fn assert_smooth(what: &str, frames: &[Picture]) {
    assert!(frames[2] != frames[0], "{what} is slow to start");
    let (step, index) = largest_step(frames);
    assert!(step < LARGEST_STEP, "{what} jumps {step} at {index}: {:?}", &frames[index..index + 2]);
    for frame in frames {
        assert!(!frame.has(BLACK), "{what} has a gap: {frame:?}");
    }
}

#[track_caller]
fn assert_at_rest(world: &World) {
    world.ms(1000);
    let census = world.harness().census();
    assert_eq!((census.pictures, census.has_deadline), (0, false));
}

pub fn launcher(client: &Client) -> Surface {
    let launcher = client.layer(Layer::Top, "launcher", Anchor::all(), (0, 0), 0).coloured(WHITE);
    launcher.layer().set_keyboard_interactivity(KeyboardInteractivity::Exclusive);
    launcher
}

pub fn show(surface: &Surface) {
    surface.commit();
    surface.answer();
}

#[test]
fn every_change_of_layout_moves_however_slow_the_app_and_however_it_is_held() {
    for (quarters, lag) in [(0, 0), (1, 3), (3, 40)] {
        let world = World::sized(480, 320, "[session]\non-screen-keyboard = 'true'");
        world.turn(quarters, &[]);
        let (_bar, _keyboard) = (world.bar(BLUE), on_screen_keyboard(&world.client()));
        let (older, newer) = (world.plain_app("older", SKY), world.app("newer"));
        for words in [
            "keyboard hide",
            "fullscreen",
            "keyboard show",
            "keyboard hide",
            "fullscreen",
            "previous",
            "next",
            "split",
            "keyboard show",
            "keyboard hide",
            "split",
            "overview",
            "overview",
        ] {
            let frames = film(&world, &[&older, &newer], lag, || drop(world.msg(words)));
            assert_smooth(&format!("{words} at {quarters}"), &frames);
            assert_at_rest(&world);
        }
    }
}

#[test]
fn floating_dialogs_and_layers_come_and_go_smoothly() {
    let world = World::new("");
    let (older, app) = (world.plain_app("older", SKY), world.app("app"));
    for what in ["floating", "tiling"] {
        assert_smooth(what, &film(&world, &[&older, &app], 0, || drop(world.msg("float"))));
    }
    let client = world.client();
    let dialog = app.client.window("dialog").coloured(PINK);
    dialog.toplevel().set_parent(Some(app.toplevel()));
    let panel = client.layer(Layer::Overlay, "panel", Anchor::Top, (200, 120), -1).coloured(PINK);
    let corner = Anchor::Top | Anchor::Right;
    let note = client.layer(Layer::Overlay, "note", corner, (90, 40), 0).coloured(BLUE);
    let other = client.window("other").coloured(PINK);
    for (index, surface) in [dialog, panel, note, launcher(&client), other].iter().enumerate() {
        assert_smooth(&format!("{index} coming"), &film(&world, &[], 0, || show(surface)));
        assert_smooth(&format!("{index} going"), &film(&world, &[], 0, || surface.unmap()));
        world.seen().assert_card();
        assert_at_rest(&world);
    }
}

#[test]
fn with_no_animation_everything_is_in_its_place_in_the_next_frame() {
    let world = World::new("[rotation]\nanimation-scale = 0");
    let (older, app) = (world.plain_app("older", SKY), world.app("app"));
    for words in ["previous", "split", "split", "overview", "overview"] {
        let frames = film(&world, &[&older, &app], 0, || drop(world.msg(words)));
        assert_eq!(largest_step(&frames).0, 1.0, "{words}");
    }
}

#[test]
fn an_app_whose_client_has_died_shrinks_away_as_it_last_looked() {
    for quarters in 0..4 {
        let world = World::new("[[output]]\nname = '*'\nscale = 1.25");
        world.turn(quarters, &[]);
        let (_beneath, app) = (world.plain_app("beneath", SKY), world.app("app"));
        let frames = film(&world, &[], 0, || app.client.die());
        assert_smooth("closing", &frames);
        let (first, width, height) = (&frames[1], frames[1].width, frames[1].height);
        assert_eq!(first.at(0, 0), SKY);
        for (x, y) in [(1, 1), (3, 1), (1, 3), (3, 3)].map(|(x, y)| (x * width / 4, y * height / 4))
        {
            assert!(near(first.at(x, y), frames[0].at(x, y), 20), "{first:?}");
        }
        assert_at_rest(&world);
    }
}

#[test]
fn the_app_makes_room_in_step_with_the_keyboard() {
    let world = World::new("[session]\non-screen-keyboard = 'true'");
    let _wallpaper = world.client().layer(Layer::Background, "sky", Anchor::all(), (0, 0), -1);
    let _wallpaper = _wallpaper.coloured(RED).mapped();
    let _keyboard = on_screen_keyboard(&world.client());
    let app = world.plain_app("app", WHITE);
    for words in ["keyboard hide", "keyboard show"] {
        let frames = film(&world, &[&app], 0, || drop(world.msg(words)));
        let shares: Vec<_> = frames.iter().map(|it| it.share(|pixel| pixel == GREEN)).collect();
        assert!(shares.iter().filter(|share| (0.03..0.27).contains(*share)).count() >= 5);
        for (frame, keys) in frames.iter().zip(shares) {
            let room = frame.share(|pixel| near(pixel, WHITE, 2));
            assert!((room + keys - 1.0).abs() < 1e-9, "{frame:?}");
        }
    }
}

#[test]
fn a_motion_turns_round_in_flight_and_input_goes_to_where_things_will_be() {
    for words in ["previous", "overview", "split"] {
        let world = World::new("");
        let (older, app) = (world.plain_app("older", SKY), world.app("app"));
        let touch = app.client.touch();
        let mut frames = vec![world.seen()];
        world.msg(words);
        frames.extend(world.film(64));
        world.msg(words);
        world.tap((250.0, 100.0));
        assert_eq!(app.client.downs(&touch), [(250.0, 100.0)], "{words}");
        older.answer();
        app.answer();
        frames.extend(world.film(500));
        assert_smooth(words, &frames);
        frames.last().unwrap().assert_card();
    }
}

#[test]
fn a_turn_takes_over_from_what_is_on_the_glass() {
    let world = World::new("[rotation]\npatience-ms = 500");
    let (older, _app) = (world.plain_app("older", SKY), world.app("app"));
    world.msg("previous");
    let glass = world.film(48).pop().unwrap();
    assert!(glass.has(SKY) && glass.has(CARD[0]));
    world.msg("rotate 90");
    world.film(200).iter().for_each(|frame| assert_eq!(*frame, glass));
    world.finish(&[&older]);
    assert_eq!(world.seen().share(|pixel| pixel == SKY), 1.0);
    assert_at_rest(&world);
}

#[test]
fn nothing_that_was_moving_shows_over_the_lock() {
    let world = World::new("");
    let (_older, app) = (world.plain_app("older", WHITE), world.plain_app("app", WHITE));
    app.client.die();
    world.ms(32);
    let _lock = world.client().lock();
    world.ms(17);
    assert_eq!(world.harness().census().pictures, 0);
    world
        .film(400)
        .iter()
        .for_each(|frame| assert_eq!(frame.share(|[_, _, blue]| blue > 250), 0.0));
}

#[test]
fn a_tool_that_picks_a_region_is_gone_for_the_screenshot_that_follows() {
    let world = World::new("");
    let _app = world.app("app");
    let picker = launcher(&world.client());
    picker.layer().set_layer(Layer::Overlay);
    picker.mapped().client.die();
    world.next_frame().assert_card();
}

#[test]
fn a_peer_is_told_once_when_nothing_moves() {
    let world = World::new("");
    let (_app, mut peer) = (world.app("app"), world.peer());
    world.msg("overview");
    peer.send(json!({ "command": "await-rest" }));
    world.ms(100);
    assert_eq!(peer.lines(), [json!({ "ok": null })]);
    world.ms(400);
    world.msg("overview");
    world.ms(500);
    assert_eq!(peer.lines(), [json!({ "event": "at-rest" })]);
}

#[test]
fn a_client_that_closes_many_windows_at_once_costs_few_pictures() {
    let world = World::new("[[window-rule]]\nfloating = true");
    let client = world.client();
    let windows: Vec<_> = (0..60).map(|_| client.window("one")).collect();
    windows.iter().for_each(show);
    world.rest();
    client.die();
    assert_eq!(world.harness().census().pictures, 32);
    assert_at_rest(&world);
}

#[test]
fn an_app_that_comes_to_float_shows_no_unfinished_picture() {
    let world = World::new("");
    let (older, app) = (world.plain_app("older", SKY), world.plain_app("app", WHITE));
    world.msg("float");
    older.answer();
    app.ack();
    app.wl.attach(Some(&app.client.transparent_buffer((100, 60))), 0, 0);
    app.commit();
    world.film(200).iter().for_each(|frame| assert!(frame.share(|it| it == WHITE) > 0.7));
    assert_smooth("floating", &film(&world, &[], 0, || app.draw((100, 60))));
    assert_eq!(world.seen().extent(&[WHITE]), Some((110, 70, 100, 60)));
}

#[test]
fn a_motion_that_missed_frames_ends_as_finely_drawn_as_any() {
    let at_rest = |stalls: bool| {
        let world = World::sized(640, 400, "");
        let apps = [(); 4].map(|()| world.plain_app("lined", RED));
        let lines = |x: f64, _| if ((x * 640.0) as u32).is_multiple_of(3) { RED } else { BLUE };
        apps.iter().for_each(|app| app.paint((640, 400), lines));
        world.rest();
        world.msg("overview");
        world.ms(34);
        if stalls {
            world.harness().stall(std::time::Duration::from_millis(50));
        } else {
            world.ms(50);
        }
        world.ms(200);
        let late = world.panel().share(|[red, _, blue]| red > 200 && blue < 60);
        (late, world.seen())
    };
    let ((fine, expected), (coarse, seen)) = (at_rest(false), at_rest(true));
    assert!(fine == 0.0 && coarse > 0.0, "{fine} {coarse}");
    assert_eq!(seen, expected);
}

#[test]
fn a_surface_that_has_yet_to_draw_takes_no_frame_from_its_own_entrance() {
    let world = World::new("");
    let _older = world.plain_app("older", SKY);
    world.rest();
    let frames = world.harness().census().frames;
    for surface in [world.client().window("new"), launcher(&world.client())] {
        surface.commit();
        world.ms(20);
        assert_eq!(world.harness().census().frames, frames);
    }
}
