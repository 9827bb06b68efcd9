use super::keymap::Keymap;
use super::keys::{Function, Key};
use super::layout::{ROWS, capital, is_letter};
use super::*;
use crate::look::Look;
use crate::toolkit::audit::{Audit, OUTPUTS};
use crate::toolkit::{Contact, Touch};
use std::time::Duration;

const NOW: Duration = Duration::ZERO;

fn xkb_keymap(layouts: &str) -> Option<xkb::Keymap> {
    let context = xkb::Context::new(xkb::CONTEXT_NO_ENVIRONMENT_NAMES);
    xkb::Keymap::new_from_names(&context, "evdev", "pc105", layouts, "", None, 0)
}

fn keyboard(layouts: &str) -> Keyboard {
    let mut keyboard = Keyboard::new(Setting::Session);
    keyboard.follow_keymap(&xkb_keymap(layouts).unwrap());
    keyboard.resize((1280.0, height((1280.0, 800.0), Setting::Session)));
    keyboard
}

fn rows(layouts: &str) -> Vec<String> {
    let keyboard = keyboard(layouts);
    keyboard.layout().rows.iter().map(|row| row.iter().map(|it| it.plain).collect()).collect()
}

fn text(effects: impl IntoIterator<Item = Effect>) -> String {
    let letter = |effect| match effect {
        Effect::Stroke(Stroke { typed: Typed::Letter(letter), .. }) => letter,
        Effect::Stroke(Stroke { typed: Typed::Named(Named::Space), .. }) => ' ',
        Effect::Stroke(Stroke { typed: Typed::Named(Named::Erase), .. }) => '⌫',
        other => panic!("{other:?}"),
    };
    effects.into_iter().map(letter).collect()
}

impl Keyboard {
    fn place(&self, function: Function) -> Point {
        self.keys().iter().find(|key| key.function == function).unwrap().area.middle()
    }

    fn letter(&self, plain: char) -> Point {
        let is_it = |key: &&Key| matches!(&key.function, Function::Type(it) if it.plain == plain);
        self.keys().iter().find(is_it).unwrap().area.middle()
    }

    fn down(&mut self, finger: i32, at: Point, time: u32) -> Vec<Effect> {
        self.touch(Touch::Down(Contact::Finger(finger), at, time), NOW)
    }

    fn slide(&mut self, finger: i32, at: Point) {
        assert_eq!(self.touch(Touch::Moved(Contact::Finger(finger), at, 0), NOW), []);
    }

    fn up(&mut self, finger: i32, time: u32) -> Vec<Effect> {
        self.touch(Touch::Up(Contact::Finger(finger), time), NOW)
    }

    fn tap(&mut self, at: Point, time: u32) -> Vec<Effect> {
        [self.down(9, at, time), self.up(9, time)].concat()
    }

    fn write(&mut self, letters: &str) -> String {
        text(letters.chars().flat_map(|it| self.tap(self.letter(it), 0)).collect::<Vec<_>>())
    }
}

#[test]
fn the_letters_are_those_of_the_layout() {
    assert_eq!(rows("us"), ["qwertyuiop", "asdfghjkl", "zxcvbnm"]);
    assert_eq!(rows("de"), ["qwertzuiopü", "asdfghjklöä", "yxcvbnm"]);
    assert_eq!(rows("fr"), ["azertyuiop", "qsdfghjklmù", "wxcvbn"]);
    assert_eq!(rows("ru"), ["йцукенгшщзхъ", "фывапролджэ", "ячсмитьбю"]);
    assert_eq!(rows("ara"), ["ضصثقفغعهخحجد", "شسيبلاتنمكطذ", "ئءؤرىةوزظ"]);
    assert_eq!(rows("th").len(), 4, "Thai has letters among the digits too");
}

#[test]
fn a_long_press_offers_the_layouts_own_letters_first() {
    let offered = |layouts, plain| -> String {
        let keyboard = keyboard(layouts);
        keyboard
            .layout()
            .letters()
            .find(|it| it.plain == plain)
            .unwrap()
            .alternatives
            .iter()
            .collect()
    };
    assert!(offered("de", 's').starts_with('ß'));
    assert!(offered("fr", 'e').starts_with("éèêë"));
    assert!(offered("pl", 'a').starts_with('ą'));
    assert!(offered("cz", 'e').starts_with("ěé"));
    assert_eq!(offered("ru", 'е'), "ё");
    assert!(offered("gr", 'α').contains('ά'));
    assert!(offered("us", 'n').starts_with('ñ'));
}

/// Each letter that a real keyboard has with or without Shift is on ours, and what ours sends for
/// each of its characters is read back as that by xkbcommon.
#[test]
fn every_installed_layout_can_be_typed_whole() {
    let list = std::fs::read_to_string("/usr/share/X11/xkb/rules/evdev.lst").unwrap();
    let section = list.split("! layout\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let names = section.lines().filter_map(|line| line.split_whitespace().next());
    let layouts: Vec<_> = names.filter_map(xkb_keymap).flat_map(|it| Layout::all_of(&it)).collect();
    assert!(layouts.len() > 90, "{}", layouts.len());
    for layout in layouts {
        let mut keyboard = keyboard("us");
        keyboard.layouts = vec![layout.clone()];
        let mut offered = Vec::new();
        for page in [Page::Letters, Page::Symbols, Page::MoreSymbols, Page::Pad] {
            keyboard.show(page);
            for key in keyboard.keys() {
                let Function::Type(letter) = key.function else { continue };
                offered.extend(letter.alternatives.iter().flat_map(|it| [*it, capital(*it)]));
                offered.extend([letter.plain, letter.shifted]);
            }
        }
        let real = layout.keys.iter().flat_map(|levels| &levels[..2]).flatten().copied();
        let real = real.filter(|it| is_letter(*it) && (layout.is_latin() || !it.is_ascii()));
        for letter in real.chain(('!'..='~').filter(|it| !it.is_alphabetic())) {
            assert!(offered.contains(&letter), "{} lacks {letter:?}", layout.name);
        }

        let keymap = Keymap::new(&layout);
        let context = xkb::Context::new(xkb::CONTEXT_NO_DEFAULT_INCLUDES);
        let compiled = xkb::Keymap::new_from_string(&context, keymap.text(), 1, 0).unwrap();
        let mut state = xkb::State::new(&compiled);
        for letter in offered {
            let stroke =
                Stroke { typed: Typed::Letter(letter), shift: false, ctrl: false, alt: false };
            let chord = keymap.chord(stroke).unwrap_or_else(|| panic!("{}: {letter}", layout.name));
            assert!(ROWS.concat().contains(&(chord.key + 8)));
            state.update_mask(chord.modifiers, 0, 0, 0, 0, chord.group);
            let read = state.key_get_utf8((chord.key + 8).into());
            assert_eq!(read, letter.to_string(), "{}", layout.name);
        }
    }
}

#[test]
fn a_key_goes_through_the_layouts_and_one_is_always_latin() {
    let mut keyboard = keyboard("ru,ara");
    let mut names = Vec::new();
    for _ in 0..4 {
        names.push(keyboard.layout().name.clone());
        keyboard.tap(keyboard.place(Function::NextLayout), 0);
    }
    assert_eq!(names, ["Russian", "Arabic", "English (US)", "Russian"]);

    let context = xkb::Context::new(xkb::CONTEXT_NO_DEFAULT_INCLUDES);
    let own = Keymap::new(keyboard.layout()).text();
    keyboard.follow_keymap(&xkb::Keymap::new_from_string(&context, own, 1, 0).unwrap());
    keyboard.follow_keymap(&xkb_keymap("ru,ara").unwrap());
    assert_eq!(keyboard.layout().name, "Arabic", "it outlasts a loan of its own keymap");
}

#[test]
fn shift_is_for_one_letter_or_locked_or_held() {
    let mut keyboard = keyboard("de");
    let shift = keyboard.place(Function::Hold(Modifier::Shift));
    keyboard.tap(shift, 1000);
    assert_eq!(keyboard.write("öl"), "Öl");
    keyboard.tap(shift, 2000);
    keyboard.tap(shift, 2200);
    assert_eq!(keyboard.write("ab.c"), "AB.C");
    keyboard.tap(shift, 3000);
    keyboard.tap(shift, 4000);
    keyboard.tap(shift, 5000);
    assert_eq!(keyboard.write("a"), "a", "two slow taps take it back");
    keyboard.down(0, shift, 6000);
    assert_eq!(keyboard.write("ab"), "AB");
    keyboard.up(0, 7000);
    assert_eq!(keyboard.write("c"), "c");
}

#[test]
fn a_shortcut_on_a_russian_key_is_the_latin_one() {
    let mut keyboard = keyboard("ru");
    keyboard.tap(keyboard.place(Function::Hold(Modifier::Ctrl)), 0);
    let [Effect::Stroke(stroke)] = keyboard.tap(keyboard.letter('с'), 0)[..] else { panic!() };
    let chord = Keymap::new(keyboard.layout()).chord(stroke).unwrap();
    assert_eq!(chord, keymap::Chord { key: 46, modifiers: 4, group: 1 });
    assert_eq!(stroke.key(), None);
}

#[test]
fn a_second_thumb_finds_the_page_that_the_first_has_turned() {
    let mut keyboard = keyboard("us");
    let q = keyboard.letter('q');
    keyboard.down(0, keyboard.place(Function::Show(Page::Symbols)), 0);
    assert_eq!(text(keyboard.tap(q, 0)), "1");
    assert_eq!(keyboard.up(0, 0), []);
}

#[test]
fn a_finger_slides_between_letters_and_a_cancelled_one_types_nothing() {
    let mut keyboard = keyboard("us");
    keyboard.down(0, keyboard.letter('q'), 0);
    keyboard.slide(0, keyboard.letter('w'));
    assert_eq!(text(keyboard.up(0, 0)), "w");
    keyboard.down(0, keyboard.letter('.'), 0);
    keyboard.slide(0, keyboard.place(Function::Send(Named::Enter)));
    assert_eq!(keyboard.up(0, 0), []);
    keyboard.down(0, keyboard.place(Function::Hold(Modifier::Shift)), 0);
    keyboard.down(1, keyboard.place(Function::Send(Named::Erase)), 0);
    assert_eq!(keyboard.touch(Touch::Cancelled, NOW), []);
    assert_eq!((keyboard.up(1, 0), keyboard.due()), (vec![], None));
    assert_eq!(keyboard.write("a"), "a");
}

#[test]
fn a_held_key_repeats_or_offers_its_accents() {
    let mut keyboard = keyboard("fr");
    keyboard.down(0, keyboard.place(Function::Send(Named::Erase)), 0);
    let repeats = (0..=520).filter_map(|ms| keyboard.advance(Duration::from_millis(ms)));
    assert_eq!(text(repeats.collect::<Vec<_>>()), "⌫⌫⌫");
    assert_eq!((keyboard.up(0, 520), keyboard.due()), (vec![], None));

    let (x, y) = keyboard.letter('e');
    let mut hold = |by: f32, lifted_at| {
        keyboard.down(0, (x, y), 0);
        keyboard.advance(keyboard.due().unwrap());
        keyboard.slide(0, (x + by, y - 20.0));
        text(keyboard.up(0, lifted_at))
    };
    assert_eq!([hold(0.0, 500), hold(64.0, 500), hold(-64.0, 500)], ["é", "è", "ê"]);
    assert_eq!(hold(0.0, 80), "e", "a short tap whose lift came late");
}

#[test]
fn split_it_has_the_same_keys_within_reach_of_the_sides() {
    let mut keyboard = keyboard("de");
    let whole = keyboard.keys();
    assert_eq!(keyboard.tap(keyboard.place(Function::Split), 0), [Effect::Split(true)]);
    let split = keyboard.keys();
    assert_eq!(split.len(), whole.len() + 1, "each half has a space bar");
    assert!(split.iter().all(|key| key.area.right() < 380.0 || key.area.x > 900.0));
    assert_eq!(keyboard.tap((640.0, 150.0), 0), []);
    keyboard.resize((800.0, 300.0));
    assert!(keyboard.keys().iter().any(|key| key.area.contains((400.0, 150.0))));
}

#[test]
fn every_page_is_whole_and_legible() {
    let mut audit = Audit::new("keyboard");
    let looks = Look::extremes().filter(|look| ["en", "de", "ar"].contains(&look.words.language()));
    for (look, output) in looks.flat_map(|it| OUTPUTS.map(|size| (it, size))) {
        let layouts = match look.words.language() {
            "ar" => "ara",
            "de" => "de,ru",
            _ => "us",
        };
        let (mut keyboard, size) =
            (keyboard(layouts), (output.0, height(output, Setting::Session)));
        keyboard.resize(size);
        let mut check = |name: &str, keyboard: &Keyboard| {
            audit.check(name, size, look, &|| keyboard.tree(look, (), |_| Some(())));
        };
        for page in [Page::Symbols, Page::MoreSymbols, Page::Pad, Page::Letters] {
            keyboard.show(page);
            check(&format!("{page:?}"), &keyboard);
        }
        keyboard.is_split = true;
        keyboard.down(0, keyboard.letter('.'), 0);
        keyboard.advance(Duration::from_secs(1));
        check("long-press", &keyboard);
    }
}
