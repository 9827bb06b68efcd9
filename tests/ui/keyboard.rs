//! The UI's keyboard, typing into our own client and into real apps.

use super::keys::KEY;
use super::reader::Reader;
use super::rig::*;
use crate::support::session::Running;
use crate::support::*;
use std::os::unix::fs::FileExt;
use xkbcommon::xkb;
use zwp_text_input_v3::{ContentHint, ContentPurpose};

/// An app with a text field, which reads its keys as a toolkit does.
struct Editor {
    app: Surface,
    keyboard: wl_keyboard::WlKeyboard,
    field: zwp_text_input_v3::ZwpTextInputV3,
    state: Option<xkb::State>,
    text: String,
}

impl Editor {
    fn open(ui: &Ui, purpose: ContentPurpose) -> Self {
        let app = ui.world.plain_app("editor", RED);
        let manager: zwp_text_input_manager_v3::ZwpTextInputManagerV3 = app.client.global();
        let field = manager.get_text_input(&app.client.seat(), &app.client.q, ());
        let keyboard = app.client.keyboard();
        ui.until("the app to have the keys", || app.client.names(&field) == ["Enter"]);
        let editor = Self { app, keyboard, field, state: None, text: String::new() };
        editor.choose(purpose);
        editor
    }

    fn choose(&self, purpose: ContentPurpose) {
        self.field.enable();
        self.field.set_content_type(ContentHint::None, purpose);
        self.field.commit();
        self.app.client.sync();
    }

    fn read(&mut self) -> &str {
        use wl_keyboard::{Event, KeyState};
        for event in self.app.client.events(&self.keyboard) {
            match (event, &mut self.state) {
                (Event::Keymap { fd, size, .. }, state) => {
                    let mut text = vec![0; size as usize - 1];
                    std::fs::File::from(fd).read_exact_at(&mut text, 0).unwrap();
                    let (context, text) = (xkb::Context::new(0), String::from_utf8(text).unwrap());
                    let keymap = xkb::Keymap::new_from_string(&context, text, 1, 0).unwrap();
                    *state = Some(xkb::State::new(&keymap));
                }
                (Event::Modifiers { mods_depressed, group, .. }, Some(state)) => {
                    state.update_mask(mods_depressed, 0, 0, 0, 0, group);
                }
                (Event::Key { key, state: WEnum::Value(KeyState::Pressed), .. }, Some(state)) => {
                    self.text += &state.key_get_utf8((key + 8).into());
                }
                _ => {}
            }
        }
        &self.text
    }

    #[track_caller]
    fn until_typed(&mut self, ui: &Ui, text: &str) {
        ui.until(text, || self.read().chars().count() >= text.chars().count());
        assert_eq!(std::mem::take(&mut self.text), text);
    }
}

fn start(config: &str) -> Ui {
    Ui::start_in(World::sized(SIZE.0, SIZE.1, config), Files::new(), &[])
}

#[test]
fn it_comes_for_a_field_with_the_configured_layouts_and_goes_by_its_key() {
    let ui = start("keyboard.layout = 'de,ru'");
    let mut editor = Editor::open(&ui, ContentPurpose::Normal);
    let german = ui.keys("key:ü");
    assert_eq!(editor.app.offers().last(), Some(&(480, 512 - ui.accessible("keys").area.3)));
    ui.world.tap(german.at("shift"));
    ui.write(&german, "zügig ");
    ui.world.tap(german.at("layout"));
    let russian = ui.keys("key:я");
    ui.write(&russian, "да");
    ui.world.tap(russian.at("symbols"));
    ui.write(&ui.keys("key:@"), "@7");
    ui.world.tap(russian.at("ctrl"));
    ui.world.tap(russian.at("symbols"));
    ui.write(&russian, "с");
    editor.until_typed(&ui, "Zügig да@7\u{3}");

    ui.world.tap(russian.at("hide-keyboard"));
    ui.see("it to go", |seen| !seen.has(KEY));
    assert_eq!(editor.app.offers().last(), Some(&(480, 512)));
}

#[test]
fn a_long_press_types_an_accent_and_a_held_key_repeats() {
    let ui = start("");
    let mut editor = Editor::open(&ui, ContentPurpose::Normal);
    let keys = ui.keys("key:e");
    ui.world.touch(0, keys.at('e'));
    ui.world.ms(500);
    ui.see("the accents", |seen| seen.extent(&[PANEL]).is_some_and(|(.., width, _)| width > 200));
    ui.world.input(Event::TouchUp(0));
    editor.until_typed(&ui, "é");
    ui.world.touch(0, keys.at("erase"));
    ui.until("repeats", || editor.read().starts_with("\u{8}\u{8}\u{8}"));
}

#[test]
fn a_key_shows_as_pressed_in_the_next_frame() {
    let ui = start("");
    let editor = Editor::open(&ui, ContentPurpose::Terminal);
    let (x, y) = ui.keys("key:e").at('e');
    editor.app.answer();
    ui.see("the keys", |seen| seen.has(KEY));
    ui.world.ms(3000);
    let before = ui.world.panel();
    ui.world.touch(0, (x, y));
    // The clock stands still, which allows one frame.
    crate::support::session::wait_for("a frame", || {
        ui.world.step();
        ui.world.panel() != before
    });
    assert_eq!(ui.world.panel().at(x as usize - 15, y as usize), [0x2f, 0x72, 0xd8]);
}

#[test]
fn ten_thousand_overlapping_taps_lose_and_reorder_none() {
    let ui = start("");
    let mut editor = Editor::open(&ui, ContentPurpose::Normal);
    let keys = ui.keys("key:q");
    let mut random = fastrand::Rng::with_seed(21);
    // The compositor's clock stands still, so no finger is down for long however slow this is.
    for _ in 0..100 {
        let (mut down, mut wanted) = (Vec::new(), String::new());
        for _ in 0..100 {
            let letter = random.choice("abcdefghijklmnopqrstuvwxyz,.".chars().collect::<Vec<_>>());
            let (x, y) = keys.of(letter.unwrap());
            let slot = (0..).find(|slot| !down.contains(slot)).unwrap();
            ui.world.touch(slot, (x + random.f64() * 40.0 - 20.0, y + random.f64() * 36.0 - 18.0));
            wanted.extend(letter);
            down.push(slot);
            while down.len() > random.usize(1..=2) {
                ui.world.input(Event::TouchUp(down.swap_remove(random.usize(..down.len()))));
            }
        }
        down.into_iter().for_each(|slot| ui.world.input(Event::TouchUp(slot)));
        editor.until_typed(&ui, &wanted);
    }
}

#[test]
fn a_key_at_the_edge_is_lit_at_once_and_a_swipe_from_it_types_nothing() {
    let ui = start("");
    let mut editor = Editor::open(&ui, ContentPurpose::Normal);
    let keys = ui.keys("key:p");
    let edge = (476.0, keys.at('p').1);
    let mut waited = 0;
    ui.world.touch(0, edge);
    session::wait_for("a lit key", || {
        ui.world.step();
        ui.world.ms(1);
        waited += 1;
        ui.world.panel().has(ACCENT)
    });
    assert!(waited < 400, "a touch at the edge of another keyboard is withheld for that long");
    ui.world.slide(0, edge, (240.0, edge.1), 100);
    ui.world.input(Event::TouchUp(0));
    ui.see("it to go", |seen| !seen.has(KEY));
    assert_eq!(editor.read(), "");
}

#[test]
fn a_number_gets_the_pad_and_a_password_no_preview_and_no_reader() {
    let ui = start("");
    let mut editor = Editor::open(&ui, ContentPurpose::Digits);
    ui.write(&ui.keys("key-letters"), "-4.2");
    editor.until_typed(&ui, "-4.2");

    editor.choose(ContentPurpose::Normal);
    let keys = ui.keys("key:v");
    let lit_height = || {
        ui.world.touch(0, keys.at('v'));
        let (.., height) = ui.see("a lit key", |seen| seen.has(ACCENT)).extent(&[ACCENT]).unwrap();
        ui.world.input(Event::TouchUp(0));
        ui.see("the key to rise", |seen| !seen.has(ACCENT));
        height
    };
    assert!(lit_height() > 80);
    editor.choose(ContentPurpose::Password);
    ui.until("the keys to be secret", || ui.reader.find("key:v").is_none());
    assert!(lit_height() < 45);
    editor.until_typed(&ui, "vv");
}

#[test]
fn a_turn_with_it_up_is_one_configure() {
    let ui = Ui::start_in(World::sized(1000, 600, ""), Files::new(), &[]);
    let editor = Editor::open(&ui, ContentPurpose::Normal);
    ui.keys("key:q");
    let mut heights = Vec::new();
    for (transform, (width, height)) in [("90", (600, 1000)), ("normal", (1000, 600))] {
        ui.world.finish(&[&editor.app]);
        ui.world.msg(&format!("rotate {transform}"));
        session::wait_for("a configure", || !editor.app.offers().is_empty());
        let offers = editor.app.offers();
        editor.app.answer();
        ui.keys("key:q");
        heights.push(ui.accessible("keys").area.3);
        assert_eq!(offers, [(width, height - 48 - heights.last().unwrap())]);
        assert_eq!(editor.app.offers(), []);
    }
    assert!(heights[0] > heights[1] + 50, "{heights:?}");
}

#[test]
fn a_split_is_stored_and_a_sample_of_it_opens() {
    let files = Files::new();
    files.write(".local/state/upright/keyboard.toml", "version = 1\nsplit = true\n");
    let ui = Ui::start_in(World::sized(1000, 600, ""), files, &[]);
    ui.world.msg("keyboard show");
    let keys = ui.keys("key:y");
    assert!(keys.at('y').0 - keys.at('t').0 > 300.0);
    ui.world.tap(keys.at("split"));
    let stored = || ui.files.0.read(".local/state/upright/keyboard.toml");
    ui.until("it to be stored", || stored() == "version = 1\nsplit = false\n");
}

#[test]
fn it_yields_to_a_keyboard_that_is_named_or_runs() {
    let ui = start("session.on-screen-keyboard = 'true'");
    ui.world.msg("keyboard show");
    assert_eq!(ui.world.status("wants_keyboard_on"), Value::Null);
    ui.world.harness().reconfigure("");
    assert_eq!(ui.world.status("wants_keyboard_on"), "HEADLESS-1");
    let anchor = Anchor::Bottom | Anchor::Left | Anchor::Right;
    let _other = ui.world.client().layer(Layer::Top, "wvkbd", anchor, (0, 50), 50).mapped();
    assert_eq!(ui.world.status("wants_keyboard_on"), Value::Null);
}

/// A terminal that writes down each key as it comes.
const LISTENER: &str = "sh -c 'stty raw -echo; touch ready; exec cat >typed'";

const ALL_KINDS: &str = "key-shift key:д key:а key-escape key-tab key-up key-ctrl key:с key-symbols key:# \
    key-more-symbols key:€ key-enter";
const ALL_KINDS_TYPED: &str = "Да\u{1b}\t\u{1b}[A\u{3}#€\r";

fn until_noted(ui: &Ui, text: &str) {
    ui.until(text, || ui.files.0.read("typed").len() >= text.len());
    assert_eq!(ui.files.0.read("typed"), text);
}

fn open_foot(ui: &Ui) -> Running {
    let foot = ui.files.0.spawn(&format!("foot {LISTENER}"));
    ui.until("foot", || {
        ui.files.0.path("ready").exists() && ui.world.msg("windows")[0]["focused"] == true
    });
    foot
}

#[test]
fn it_types_into_foot() {
    let ui = start("keyboard.layout = 'ru'");
    ui.world.harness().serve(&ui.files.0.path("test")).unwrap();
    let _foot = open_foot(&ui);
    for id in ALL_KINDS.split(' ') {
        ui.world.tap(ui.keys(id).at(id));
    }
    until_noted(&ui, ALL_KINDS_TYPED);
}

#[test]
fn it_types_into_xterm_as_a_reader_presses_it() {
    let mut files = Files::new();
    let reader = Reader::start(&files);
    files.write("config.toml", "keyboard.layout = 'ru'\nsession.ui = 'always'");
    let session = &mut files.0;
    session.restart();
    let display = session.status()["x11_display"].as_str().unwrap().to_owned();
    let _xterm = session.spawn(&format!("env DISPLAY={display} xterm -e {LISTENER}"));
    session.wait_for_windows(1);
    session::wait_for("xterm", || session.path("ready").exists());
    session.sh("$upright msg keyboard show");
    for id in ALL_KINDS.split(' ') {
        session::wait_for(id, || reader.find(id).is_some());
        reader.click(&reader.find(id).unwrap());
    }
    session::wait_for("the keys", || session.read("typed").ends_with('\r'));
    assert_eq!(session.read("typed"), ALL_KINDS_TYPED);
}

#[test]
fn it_types_chinese_and_japanese_through_fcitx5() {
    for (method, keys, text) in [("pinyin", "nihao ", "你好"), ("anthy", "nihon \n", "日本")] {
        let ui = start("");
        ui.world.harness().serve(&ui.files.0.path("test")).unwrap();
        let profile = format!(
            "[Groups/0]\nName=Default\nDefault Layout=us\nDefaultIM={method}\n[Groups/0/Items/0]\n\
            Name=keyboard-us\n[Groups/0/Items/1]\nName={method}\n[GroupOrder]\n0=Default"
        );
        ui.files.write(".config/fcitx5/profile", profile);
        ui.files.write(".config/fcitx5/config", "[Behavior]\nActiveByDefault=True");
        let has_loaded = |it| ui.files.0.read("fcitx.log").contains(&format!("Loaded addon {it}"));
        let _fcitx = ui.files.0.spawn("fcitx5 --disable dbus,xcb,cloudpinyin 2>fcitx.log");
        ui.until("fcitx5", || has_loaded("classicui"));
        let _foot = open_foot(&ui);
        ui.until("its dictionary", || has_loaded(method));
        ui.write(&ui.keys("key:n"), keys);
        until_noted(&ui, text);
    }
}
