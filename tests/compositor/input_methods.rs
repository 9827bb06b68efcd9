//! An input method such as fcitx5, which grabs the keys and has no keyboard of its own.

use super::lock::locked;
use super::typing::{
    field, input_method, keymap, on_screen_keyboard, set_enabled, virtual_keyboard,
};
use crate::support::session::wait_for;
use crate::support::*;
use std::os::unix::fs::FileExt;
use zwp_input_method_keyboard_grab_v2::{Event as GrabEvent, ZwpInputMethodKeyboardGrabV2 as Grab};

/// Passes the grab's keys on, with the grab's keymap, and returns how many there were.
fn pass_on(
    client: &Client,
    grab: &Grab,
    keyboard: &zwp_virtual_keyboard_v1::ZwpVirtualKeyboardV1,
) -> usize {
    let mut keys = 0;
    for event in client.events(grab) {
        match event {
            GrabEvent::Keymap { fd, size, .. } => {
                let (file, mut text) = (std::fs::File::from(fd), vec![0; size as usize]);
                file.read_exact_at(&mut text, 0).unwrap();
                keyboard.keymap(1, std::os::fd::AsFd::as_fd(&file), size);
            }
            GrabEvent::Key { time, key, state, .. } => {
                keyboard.key(time, key, state.into());
                keys += 1;
            }
            _ => {}
        }
    }
    client.sync();
    keys
}

#[test]
fn keys_that_it_passes_on_bring_no_keymaps_and_light_the_output() {
    let world = World::new("");
    let app = world.app("app");
    let (keys, ime) = (app.client.keyboard(), world.client());
    let (grab, own) =
        (input_method(&ime).grab_keyboard(&ime.q, ()), virtual_keyboard(&ime, &keymap("a")));
    ime.sync();
    world.msg("power off");
    for _ in 0..10 {
        world.keys(&[30]);
        assert!(world.is_lit());
        assert_eq!(pass_on(&ime, &grab, &own), 2);
    }
    let names = app.client.names(&keys);
    let count = |wanted| names.iter().filter(|name| *name == wanted).count();
    assert_eq!((count("Key"), count("Keymap")), (20, 0));
}

#[test]
fn an_on_screen_keyboard_types_through_it_except_into_the_lock() {
    let world = World::new("");
    let app = world.app("app");
    let (keys, ime, board) = (app.client.keyboard(), world.client(), world.client());
    let (grab, own) =
        (input_method(&ime).grab_keyboard(&ime.q, ()), virtual_keyboard(&ime, &keymap("a")));
    ime.sync();
    let typist = virtual_keyboard(&board, &keymap("b"));
    let tap = || {
        typist.key(0, 1, 1);
        typist.key(0, 1, 0);
        board.sync();
    };
    tap();
    assert_eq!(app.client.presses(&keys), [0; 0]);
    assert_eq!(pass_on(&ime, &grab, &own), 2);
    assert_eq!(app.client.presses(&keys), [1]);
    let (cover, _lock) = locked(&world);
    let password = cover.client.keyboard();
    tap();
    assert_eq!((pass_on(&ime, &grab, &own), cover.client.presses(&password)), (0, vec![1]));
}

#[test]
fn the_keyboard_is_started_beside_it_unless_it_has_shown_one() {
    for is_keyboard in [false, true] {
        let folder = tempfile::tempdir().unwrap();
        let [started, after] = ["started", "after"].map(|name| folder.path().join(name));
        let world =
            World::new(&format!("session.on-screen-keyboard = 'touch {}'", started.display()));
        let ime = world.client();
        let _method = input_method(&ime);
        if is_keyboard {
            on_screen_keyboard(&ime).layer().destroy();
        }
        ime.sync();
        let _lock = locked(&world);
        world.msg("keyboard show");
        world.msg(&format!("run sleep 0.3; touch {}", after.display()));
        wait_for("the programs", || after.exists() && (is_keyboard || started.exists()));
        assert_eq!(started.exists(), !is_keyboard);
    }
}

#[test]
fn text_composed_for_one_field_never_reaches_the_next() {
    let world = World::new("");
    let (first, ime) = (world.app("first"), world.client());
    let method = input_method(&ime);
    set_enabled(&first.client, &field(&first.client), true);
    let dones = || ime.names(&method).iter().filter(|name| *name == "Done").count() as u32;
    let old_serial = dones();
    method.commit_string("pending".into());
    ime.sync();
    let second = world.app("second");
    let text = field(&second.client);
    set_enabled(&second.client, &text, true);
    let serial = old_serial + dones();
    method.commit(serial);
    method.commit_string("late".into());
    method.commit(old_serial);
    method.commit_string("meant".into());
    method.commit(serial);
    ime.sync();
    let inserted = second.client.events(&text).into_iter().filter_map(|event| match event {
        zwp_text_input_v3::Event::CommitString { text } => text,
        _ => None,
    });
    assert_eq!(inserted.collect::<Vec<_>>(), ["meant"]);
}

#[test]
fn a_fields_commit_is_answered_unless_that_would_take_back_a_preedit() {
    let world = World::new("");
    let (app, ime) = (world.app("app"), world.client());
    let (text, method) = (field(&app.client), input_method(&ime));
    set_enabled(&app.client, &text, true);
    assert_eq!(app.client.names(&text).last().unwrap(), "Done");
    method.set_preedit_string("ni".into(), 0, 0);
    method.commit(ime.names(&method).iter().filter(|name| *name == "Done").count() as u32);
    ime.sync();
    assert_eq!(app.client.names(&text), ["PreeditString", "Done"]);
    text.commit();
    assert!(app.client.names(&text).is_empty());
}

#[test]
fn a_grab_knows_of_a_modifier_that_was_down_before_it_began() {
    let world = World::new("");
    let (_app, ime) = (world.app("app"), world.client());
    world.input(Event::Key(29, true));
    let grab = input_method(&ime).grab_keyboard(&ime.q, ());
    let depressed = || {
        ime.events(&grab).into_iter().rev().find_map(|event| match event {
            zwp_input_method_keyboard_grab_v2::Event::Modifiers { mods_depressed, .. } => {
                Some(mods_depressed)
            }
            _ => None,
        })
    };
    assert_eq!(depressed(), Some(4));
    world.input(Event::Key(29, false));
    assert_eq!(depressed(), Some(0));
}
