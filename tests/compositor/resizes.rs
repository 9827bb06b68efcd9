//! Apps that draw a new size in several steps, through a turn and through every other resize.

use super::typing::{keymap, on_screen_keyboard, virtual_keyboard};
use crate::support::*;

const CUT: &str = "rotation.animation = 'jump-cut'";
const WIDE: (i32, i32) = (320, 200);
const TALL: (i32, i32) = (200, 320);

/// What an app commits in answer to a configure.
#[derive(Debug, Clone, Copy)]
enum Step {
    /// The ack, and a transparent frame around content that is as it was.
    Frame,
    /// The ack alone.
    Ack,
    /// The last finished picture, cut off on one side and padded with red on the other.
    OldLayout,
    /// A whole picture that is not yet the last.
    Draft,
    Finished,
}

/// A window that keeps its content in a subsurface, as browsers do.
struct App {
    window: Surface,
    content: wl_surface::WlSurface,
    finished: std::cell::Cell<(i32, i32)>,
}

impl App {
    fn new(world: &World) -> Self {
        let window = world.app("app");
        let (client, content) = (&window.client, window.client.bare_surface());
        let subcompositor: wl_subcompositor::WlSubcompositor = client.global();
        subcompositor.get_subsurface(&content, &window.wl, &client.q, ()).set_desync();
        let app = Self { finished: window.size.clone(), window, content };
        app.commit(Step::Frame);
        app.commit(Step::Finished);
        world.ms(1000);
        app
    }

    fn commit(&self, step: Step) {
        let (window, client) = (&self.window, &self.window.client);
        window.ack();
        let size @ (width, height) = window.size.get();
        let (old_width, old_height) = self.finished.get();
        let old_layout = |x: f64, y: f64| {
            let x = x * f64::from(width) / f64::from(old_width);
            let y = y * f64::from(height) / f64::from(old_height);
            if x.max(y) < 1.0 { card(x, y) } else { RED }
        };
        let (content, _) = match step {
            Step::Ack => return window.commit(),
            Step::Frame => {
                window.xdg().set_window_geometry(0, 0, width, height);
                window.wl.attach(Some(&client.transparent_buffer(size)), 0, 0);
                return window.commit();
            }
            Step::OldLayout => client.buffer(size, old_layout),
            Step::Draft => client.buffer(size, |x, y| if x < 0.3 { RED } else { card(y, x) }),
            Step::Finished => {
                self.finished.set(size);
                client.buffer(size, card)
            }
        };
        self.content.attach(Some(&content), 0, 0);
        self.content.damage_buffer(0, 0, width, height);
        self.content.commit();
        client.sync();
    }

    /// Takes 208 ms over each step, and gives every frame until all is at rest.
    fn replay(&self, steps: &[Step]) -> Vec<Picture> {
        let world = &self.window.client.world;
        let mut film = Vec::new();
        for step in steps {
            film.extend(world.film(208));
            self.commit(*step);
        }
        film.extend(world.film(608));
        film
    }
}

const BROWSER: [Step; 4] = [Step::Ack, Step::Frame, Step::OldLayout, Step::Finished];

fn last_verdict(world: &World) -> Value {
    world.last_turn()["ready"][0].clone()
}

#[test]
fn a_turn_shows_no_step_before_the_finished_picture() {
    for (style, has_gpu) in
        [("rotate", false), ("rotate", true), ("jump-cut", false), ("seamless", false)]
    {
        let world = World::new(&format!("rotation.animation = '{style}'"));
        let app = App::new(&world);
        if has_gpu {
            world.harness().assume_gpu();
        }
        for transform in ["90", "normal"] {
            world.msg(&format!("rotate {transform}"));
            app.replay(&BROWSER).iter().for_each(Picture::assert_whole);
            world.seen().assert_card();
            let verdict = last_verdict(&world);
            assert_eq!(verdict["waited_for"], json!(["old-size", "gap", "old-layout"]), "{style}");
            assert_eq!((&verdict["client"], &verdict["reason"]), (&json!("app"), &json!("drew")));
        }
        assert_eq!(world.harness().census().pictures, 0);
    }
}

#[test]
fn a_wrong_guess_costs_one_fade_and_the_next_turn_waits() {
    let world = World::new("");
    let app = App::new(&world);
    world.msg("rotate 90");
    let film = app.replay(&[Step::Frame]);
    assert!(film.last().unwrap().share(|pixel| pixel == RED) == 0.0);
    app.commit(Step::Draft);
    let draft = world.film(304).pop().unwrap();
    app.commit(Step::Finished);
    let reds: Vec<_> = world.film(208).iter().map(|it| it.turned(1).at(10, 10)[1]).collect();
    assert_eq!(draft.turned(1).at(10, 10), RED);
    assert!(
        reds.is_sorted() && reds.iter().filter(|it| (1..170).contains(*it)).count() > 5,
        "{reds:?}"
    );
    world.seen().assert_card();
    world.ms(500);

    world.msg("rotate normal");
    app.replay(&[Step::Frame, Step::Draft, Step::Finished]).iter().for_each(Picture::assert_whole);
    assert_eq!(last_verdict(&world)["waited_for"], json!(["gap", "second-pass"]));
}

#[test]
fn what_the_user_changes_after_a_turn_is_not_faded_or_learned() {
    let world = World::new("");
    let app = world.app("app");
    world.msg("rotate 90");
    app.answer();
    world.ms(300);
    world.keys(&[30]);
    app.paint(TALL, |_, _| GREEN);
    assert_eq!(world.seen().share(|pixel| pixel == GREEN), 1.0);
    world.ms(1000);
    world.turn(0, &[&app]);
    assert_eq!(last_verdict(&world)["after_ms"], 0.0);
}

#[test]
fn a_video_a_spinner_and_an_empty_page_show_at_their_first_answer() {
    type Frame = fn(&Surface, u8);
    let video: Frame = |app, n| app.paint(app.size.get(), |x, _| [n * 20, 200, (x * 255.0) as u8]);
    let spinner: Frame = |app, _| {
        app.wl.attach(Some(&app.client.buffer(app.size.get(), card).0), 0, 0);
        app.wl.damage_buffer(0, 0, 8, 8);
        app.commit();
    };
    let empty: Frame = |app, n| {
        if n == 0 {
            let height = f64::from(app.size.get().1);
            app.paint(app.size.get(), |_, y| if y * height < 16.0 { BLUE } else { WHITE });
        }
    };
    let (moving, still) = (["moving"; 3], ["drew", "drew", "as-usual"]);
    for (draw, reasons) in [(video, moving), (spinner, moving), (empty, still)] {
        let world = World::new(CUT);
        let app = world.app("app");
        let play = || {
            for frame in 0..12 {
                draw(&app, frame);
                world.ms(33);
            }
        };
        play();
        for (transform, reason) in ["90", "normal", "270"].into_iter().zip(reasons) {
            world.msg(&format!("rotate {transform}"));
            app.ack();
            play();
            let verdict = last_verdict(&world);
            assert_eq!((&verdict["after_ms"], &verdict["reason"]), (&json!(0.0), &json!(reason)));
        }
    }
}

#[test]
fn once_the_picture_is_at_rest_a_touch_or_a_key_shows_the_window() {
    let acts: [fn(&World); 3] = [
        |world| world.tap((100.0, 100.0)),
        |world| world.keys(&[30]),
        |world| {
            let typist = world.client();
            virtual_keyboard(&typist, &keymap("a")).key(0, 1, 1);
            typist.sync();
        },
    ];
    for act in acts {
        let world = World::new("");
        let app = App::new(&world);
        world.msg("rotate 90");
        app.commit(Step::Frame);
        world.ms(100);
        act(&world);
        world.ms(400);
        assert_eq!(world.status("phase"), "animating");
        act(&world);
        world.film(176).iter().for_each(Picture::assert_whole);
        assert_eq!(world.status("phase"), "idle");
        assert_eq!(last_verdict(&world)["reason"], "input");
    }
}

#[test]
fn at_the_deadline_a_gap_is_filled_with_the_windows_own_colour() {
    let world = World::new("rotation.deadline-ms = 500");
    let app = App::new(&world);
    world.msg("rotate 90");
    app.commit(Step::Frame);
    world.film(1500).iter().for_each(Picture::assert_whole);
    assert_eq!(world.last_turn()["late_clients"], json!(["app"]));
    assert_eq!(last_verdict(&world)["reason"], "deadline");
    assert_eq!(world.seen().at(10, 10), CARD[0], "it is not live");
}

#[test]
fn no_other_resize_shows_a_step_or_a_gap() {
    let world = World::new("[session]\non-screen-keyboard = 'true'");
    let other = world.plain_app("other", WHITE);
    let app = App::new(&world);
    let check = |what: &str| {
        assert!(!app.window.offers().is_empty(), "{what} resizes nothing");
        other.answer();
        for frame in app.replay(&BROWSER) {
            // The divider is dark.
            assert!(frame.share(|[_, green, _]| green < 130) < 0.03, "{what}: {frame:?}");
        }
        let [x, y, width, height] = world.frame("app").map(|it| it as usize);
        let scale = world.status("outputs")[0]["scale"].as_f64().unwrap() as usize;
        let window = world.seen().part(x * scale, y * scale, width * scale, height * scale);
        assert!(window.likeness_to_card() > 0.95, "{what}: {window:?}");
        assert_eq!(world.harness().census().pictures, 0);
    };
    let _keyboard = on_screen_keyboard(&world.client());
    check("the keyboard");
    world.msg("keyboard hide");
    check("its going");
    let along_top = Anchor::Top | Anchor::Left | Anchor::Right;
    let bar = world.client().layer(Layer::Top, "bar", along_top, (0, 40), 40).mapped();
    check("a bar");
    world.msg("fullscreen");
    check("fullscreen");
    world.msg("fullscreen");
    check("its end");
    bar.unmap();
    check("the bar's going");
    world.msg("split");
    check("a split");
    world.msg("split");
    check("its end");
    world.harness().reconfigure("[[output]]\nname = '*'\nscale = 2");
    check("a larger scale");
    world.harness().reconfigure("[[output]]\nname = '*'\nscale = 1");
    check("a smaller scale");
}

#[test]
fn the_last_finished_picture_stays_in_place_and_takes_touches() {
    let world = World::new("[session]\non-screen-keyboard = 'true'");
    let app = world.app("app");
    let touch = app.client.touch();
    let _keyboard = on_screen_keyboard(&world.client());
    app.paint(WIDE, |_, _| RED);
    world.ms(300);
    let seen = world.seen();
    assert_eq!(seen.extent(&[CARD[0]]), Some((0, 0, 160, 100)));
    assert_eq!(seen.extent(&[GREEN]), Some((0, 140, 320, 60)));

    world.tap((50.0, 70.0));
    assert_eq!(app.client.downs(&touch), [(50.0, 70.0)]);
    assert!(world.seen().has(RED), "the touch does not show the live window");
}

#[test]
fn a_hung_app_is_live_on_its_own_colour_after_the_deadline_with_no_timer_left() {
    let world = World::new("[session]\non-screen-keyboard = 'true'");
    let _keyboard = on_screen_keyboard(&world.client());
    let app = world.plain_app("app", WHITE);
    world.msg("keyboard hide");
    world.film(2500).iter().for_each(Picture::assert_whole);
    let census = world.harness().census();
    assert_eq!((census.pictures, census.has_deadline), (0, false));
    app.paint((320, 140), |_, _| BLUE);
    let seen = world.seen();
    assert_eq!((seen.at(160, 100), seen.at(160, 199)), (BLUE, WHITE));
}

#[test]
fn a_wallpaper_covers_the_output_while_it_redraws_for_a_new_scale() {
    let world = World::new("[[output]]\nname = '*'\nscale = 2");
    let layer = world.client().layer(Layer::Background, "wallpaper", Anchor::all(), (0, 0), -1);
    let _wallpaper = layer.mapped();
    world.harness().reconfigure("[[output]]\nname = '*'\nscale = 1");
    world.film(400).iter().for_each(Picture::assert_whole);
}
