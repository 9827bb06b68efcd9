//! Views of small trees, under fingers, keys and a screen reader.

use super::access::Description;
use super::audit::contrast;
use super::canvas::Canvas;
use super::shape::difference;
use super::widgets::{self, Dialog, Grid};
use super::*;
use crate::apps::Locale;
use crate::artwork::Artwork;
use crate::look::{Look, Scheme, Tone, Words};
use accesskit::{Action, ActionData, ActionRequest, NodeId, TreeId};
use std::time::Duration;

const NOW: Duration = Duration::from_secs(9);
const FIRST: Contact = Contact::Finger(0);
const SECOND: Contact = Contact::Finger(1);

/// Each control's action is its key.
struct Screen {
    view: View<String>,
    artwork: Artwork,
    look: Look,
    width: f32,
}

impl Screen {
    fn new(language: &str) -> Self {
        let look = Look { words: Words::of(&Locale::parse(language)).unwrap(), ..Look::default() };
        let artwork = Artwork::new(calloop::ping::make_ping().unwrap().0);
        let mut screen = Self { view: View::default(), artwork, look, width: 300.0 };
        screen.show_list();
        screen
    }

    fn show(&mut self, root: Node<String>) {
        self.view.show(root, (self.width, 400.0), self.look, &self.artwork, NOW);
    }

    /// Two sliders and 60 buttons, in a list.
    fn show_list(&mut self) {
        let grid = Grid::new(self.width, 100.0, 9, self.look);
        let slider =
            |key: &str| widgets::slider(key, symbols::SUN, key.into(), 0.5, key.to_owned());
        let buttons = (0..60)
            .map(|number| number.to_string())
            .map(|key| grid.button(&key, symbols::SUN, key.clone(), Tone::Button, key.clone()));
        let content = column([slider("a"), slider("b"), grid.of(buttons)]);
        self.show(widgets::list(Role::Pane, "list", String::new(), content).whole());
    }

    fn index(&self, key: &str) -> usize {
        self.view.layout.nodes.iter().position(|node| node.part.meaning.key == key).unwrap()
    }

    fn area(&self, key: &str) -> Area {
        self.view.area(self.index(key), NOW)
    }

    /// What has the focus afterwards.
    fn keys(&mut self, keys: &[Key]) -> String {
        keys.iter().for_each(|key| drop(self.view.key(key.clone(), NOW)));
        self.view.layout.nodes[self.view.focused().unwrap()].part.meaning.key.clone()
    }
}

fn did(key: &str, input: Input) -> Option<(String, Input)> {
    Some((key.into(), input))
}

#[test]
fn two_fingers_press_two_buttons_and_one_that_leaves_presses_none() {
    let mut screen = Screen::new("en");
    let [left, middle, right] = ["0", "1", "2"].map(|key| screen.area(key).middle());
    screen.view.down(FIRST, left, 0, NOW);
    screen.view.down(SECOND, middle, 5, NOW);
    screen.show_list();
    assert_eq!(screen.view.up(FIRST, 10, NOW), did("0", Input::Press));
    assert_eq!(screen.view.up(SECOND, 15, NOW), did("1", Input::Press));
    screen.view.down(FIRST, left, 20, NOW);
    screen.view.moved(FIRST, right, 25, NOW);
    assert_eq!(screen.view.up(FIRST, 30, NOW), None);
}

#[test]
fn a_long_press_opens_a_menu_in_place_of_a_tap_unless_it_has_moved() {
    let mut screen = Screen::new("en");
    screen.show(widgets::button("a", "a", Tone::Button, "a".to_owned()).with_menu());
    let (view, later) = (&mut screen.view, |it| NOW + Duration::from_millis(it));
    view.down(FIRST, (20.0, 20.0), 0, NOW);
    assert_eq!((view.hold_due(), view.hold(later(499))), (Some(later(500)), None));
    assert_eq!(view.hold(later(500)), did("a", Input::Menu));
    assert_eq!((view.hold_due(), view.up(FIRST, 600, later(600))), (None, None));
    view.down(FIRST, (20.0, 20.0), 0, NOW);
    view.moved(FIRST, (50.0, 20.0), 100, NOW);
    assert_eq!((view.hold(later(900)), view.up(FIRST, 900, NOW)), (None, did("a", Input::Press)));
}

#[test]
fn a_card_follows_a_swipe_and_goes_only_if_that_is_far_or_fast() {
    let mut screen = Screen::new("en");
    let button = widgets::button("button", "a", Tone::Button, "button".to_owned());
    let card = column([button]).height(900.0).on_swipe("card".to_owned());
    screen.show(widgets::list(Role::Pane, "list", String::new(), card).whole());
    let mut swipe = |path: &[Point], pause: u32| {
        screen.view.down(FIRST, (150.0, 30.0), 0, NOW);
        let time = |step: usize| 20 * step as u32;
        for (step, at) in path.iter().enumerate() {
            screen.view.moved(FIRST, *at, time(step + 1), NOW);
        }
        let left = screen.view.paint(1.0, &screen.artwork, NOW).shapes[0].area.left;
        (left, screen.view.up(FIRST, time(path.len()) + pause, NOW))
    };
    assert_eq!(swipe(&[(210.0, 30.0)], 200), (60, None));
    assert_eq!(swipe(&[(210.0, 30.0)], 0), (60, did("card", Input::SwipeAway)));
    assert_eq!(swipe(&[(100.0, 30.0), (30.0, 90.0)], 200), (-120, did("card", Input::SwipeAway)));
    assert_eq!(swipe(&[(150.0, 10.0), (0.0, 10.0)], 200), (0, None));
}

#[test]
fn two_fingers_move_two_sliders_and_one_that_scrolls_moves_none() {
    let mut screen = Screen::new("en");
    for (contact, y) in [(FIRST, 24.0), (SECOND, 72.0)] {
        assert_eq!(screen.view.down(contact, (150.0, y), 0, NOW), None);
    }
    assert_eq!(screen.view.moved(FIRST, (213.0, 24.0), 9, NOW), did("a", Input::Slide(0.75)));
    assert_eq!(screen.view.moved(SECOND, (0.0, 300.0), 9, NOW), did("b", Input::Slide(0.0)));
    screen.view.cancel(|_| true, NOW);
    screen.view.down(FIRST, (50.0, 72.0), 20, NOW);
    assert_eq!(screen.view.moved(FIRST, (52.0, 32.0), 30, NOW), None);
    assert_eq!(screen.view.up(FIRST, 300, NOW), None);
    assert_eq!(screen.area("a").y, -40.0);
}

#[test]
fn a_list_follows_one_finger_at_a_time_coasts_and_is_caught() {
    let mut screen = Screen::new("en");
    screen.view.down(FIRST, (50.0, 300.0), 0, NOW);
    screen.view.moved(FIRST, (50.0, 250.0), 10, NOW);
    screen.view.down(SECOND, (150.0, 300.0), 20, NOW);
    screen.view.moved(SECOND, (150.0, 280.0), 30, NOW);
    assert_eq!(screen.area("a").y, -50.0);
    assert_eq!(screen.view.up(FIRST, 35, NOW), None);
    screen.view.moved(SECOND, (150.0, 250.0), 40, NOW);
    assert_eq!(screen.area("a").y, -80.0);
    assert_eq!(screen.view.up(SECOND, 45, NOW), None);

    let later = NOW + Duration::from_millis(100);
    assert!(screen.view.paint(1.0, &screen.artwork, later).is_moving);
    screen.view.down(FIRST, (50.0, 300.0), 145, later);
    assert_eq!(screen.view.up(FIRST, 400, later), None);
    assert!(!screen.view.is_scrolling(later) && screen.area("a").y < -200.0);
}

#[test]
fn a_list_keeps_its_top_line_when_it_reflows() {
    let mut screen = Screen::new("en");
    screen.view.point_at(Some((50.0, 200.0)));
    screen.view.wheel(screen.area("30").y / 4.0, NOW);
    screen.width = 500.0;
    screen.show_list();
    assert_eq!(screen.area("30").y, 12.0);
}

#[test]
fn the_keys_reach_every_control_and_bring_it_into_view() {
    let mut screen = Screen::new("en");
    assert_eq!(screen.keys(&[Key::Down]), "a");
    assert_eq!(screen.view.key(Key::Right, NOW), did("a", Input::Slide(0.55)));
    assert_eq!(screen.keys(&[Key::Next, Key::Next, Key::Right, Key::Down]), "4");
    assert_eq!(screen.keys(&[Key::PageDown]), "19");
    assert!(screen.area("19").bottom() <= 400.0);
    assert_eq!(screen.keys(&[Key::PageUp, Key::PageUp, Key::Previous]), "59");
    assert_eq!(screen.area("59").bottom(), 400.0);
    assert_eq!(screen.view.key(Key::Space, NOW), did("59", Input::Press));
}

#[test]
fn a_dialog_takes_the_focus_to_its_harmless_answer_and_gives_it_back() {
    let mut screen = Screen::new("en");
    assert_eq!(screen.keys(&[Key::Down, Key::Previous]), "59");
    for _ in 0..2 {
        let answer = |key: &str| (key.to_owned(), key.to_owned());
        let dialog = Dialog {
            symbol: None,
            title: "?".into(),
            detail: "!".into(),
            harmless: answer("no"),
            grave: answer("yes"),
        };
        screen.show(dialog.node(300.0));
        assert_eq!(screen.view.key(Key::Enter, NOW), did("no", Input::Press));
        assert_eq!(screen.keys(&[Key::Right]), "confirm");
        screen.show_list();
        assert_eq!(screen.keys(&[]), "59");
        assert_eq!(screen.area("59").bottom(), 400.0);
    }
}

#[test]
fn arabic_mirrors_the_places_the_arrows_and_the_sliders() {
    let (english, mut arabic) = (Screen::new("en"), Screen::new("ar"));
    for key in ["0", "1", "5"] {
        assert_eq!(arabic.area(key).right(), 300.0 - english.area(key).x);
    }
    assert_eq!(arabic.keys(&[Key::Next]), "a");
    assert_eq!(arabic.view.key(Key::Left, NOW), did("a", Input::Slide(0.55)));
    assert_eq!(arabic.keys(&[Key::Next, Key::Next, Key::Left]), "1");
    arabic.view.down(FIRST, (87.0, 24.0), 0, NOW);
    assert_eq!(arabic.view.up(FIRST, 9, NOW), did("a", Input::Slide(0.75)));
}

#[test]
fn the_end_of_a_long_entry_stays_in_view() {
    let mut screen = Screen::new("en");
    let mut field = Field::default();
    field.has_cursor = true;
    let mut cursor_after = |typed: &str| {
        field.edit(Edit::Insert(typed.into()));
        let search = widgets::search_field(&field, screen.look, "edit".to_owned(), "clear".into());
        screen.show(search.width(300.0));
        let cursor = screen.view.layout.nodes.iter().find(|node| node.area.w == 2.0).unwrap();
        (cursor.area.x, screen.area("clear-search").x)
    };
    assert!(cursor_after("m").0 < 80.0);
    let (cursor, clear) = cursor_after(&"m".repeat(99));
    assert!((clear - 30.0..clear).contains(&cursor), "{cursor} {clear}");
}

#[test]
fn a_reader_can_ask_anything_of_any_node() {
    let mut screen = Screen::new("en");
    let mut ask = |key, action, data| {
        let target_node = NodeId(screen.view.layout.nodes[screen.index(key)].id);
        screen
            .view
            .obey(&ActionRequest { action, target_tree: TreeId::ROOT, target_node, data }, NOW)
    };
    let value = |number| Some(ActionData::NumericValue(number));
    assert_eq!(ask("59", Action::Click, None), did("59", Input::Press));
    assert_eq!(ask("a", Action::SetValue, value(1e300)), did("a", Input::Slide(1.0)));
    assert_eq!(ask("a", Action::SetValue, value(f64::NAN)), None);
    assert_eq!(ask("a", Action::Click, None), None);
    assert_eq!(ask("59", Action::SetValue, value(1.0)), None);
    assert_eq!(ask("list", Action::Focus, None), None);
    assert_eq!(screen.view.focused(), None);
}

#[test]
fn nodes_with_one_key_still_have_ids_of_their_own() {
    let mut screen = Screen::new("en");
    let twin = || widgets::button("twin", "Twin", Tone::Button, String::new());
    screen.show(row([twin(), twin()]).role(Role::Pane, "twin"));
    let mut description = Description::default();
    description.add(&screen.view, (0.0, 0.0), false, NOW);
    description.add(&screen.view, (0.0, 0.0), false, NOW);
    let ids: std::collections::HashSet<_> = description.nodes.iter().map(|(id, _)| id).collect();
    assert_eq!((description.nodes.len(), ids.len()), (3, 3));
}

#[test]
fn repainting_the_difference_gives_the_whole_new_picture() {
    let (mut screen, mut random) = (Screen::new("en"), fastrand::Rng::with_seed(3));
    let (mut kept, mut old) = (vec![0; 450 * 600 * 4], Vec::new());
    for _ in 0..12 {
        screen.view.point_at(Some((random.f32() * 300.0, random.f32() * 400.0)));
        screen.keys(&[random.choice([Key::Next, Key::Down, Key::PageDown]).unwrap()]);
        let new = screen.view.paint(1.5, &screen.artwork, NOW);
        if let Some(part) = difference(&old, &new.shapes) {
            Canvas::new(&mut kept, 450).repaint(&new.shapes, part);
        }
        let mut fresh = vec![7; kept.len()];
        Canvas::new(&mut fresh, 450).repaint(&new.shapes, new.bounds);
        assert!(kept == fresh);
        old = new.shapes;
    }
}

/// WCAG asks 3 of what shows a state, and 4.5 of text.
#[test]
fn symbols_states_and_initials_stand_out_in_both_schemes() {
    use Tone::*;
    assert!((contrast([0x77, 0x77, 0x77, 255], [255; 4]) - 4.48).abs() < 0.01);
    let states = [
        (Accent, Panel),
        (Accent, Track),
        (Hint, Panel),
        (Good, Base),
        (Alert, Base),
        (Faint, Base),
        (White, Alert),
        (White, Accent),
        (Text, Button),
    ];
    for scheme in [Scheme::Dark, Scheme::Light] {
        let ratio = |(a, b): (Tone, Tone)| contrast(a.colour(scheme), b.colour(scheme));
        for pair in states {
            assert!(ratio(pair) >= 3.0, "{pair:?} {scheme:?}");
        }
        assert!((0..9).all(|number| ratio((White, Initial(number))) >= 4.5));
        for paper in scheme.sky() {
            assert!([Text, Quiet].iter().all(|ink| contrast(ink.colour(scheme), *paper) >= 4.5));
        }
    }
}
