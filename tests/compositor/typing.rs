//! Text input, the input method, virtual keyboards and the on-screen keyboard.

use crate::support::*;
use std::io::Write;
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;

pub fn field(client: &Client) -> zwp_text_input_v3::ZwpTextInputV3 {
    client.global::<zwp_text_input_manager_v3::ZwpTextInputManagerV3>().get_text_input(
        &client.seat(),
        &client.q,
        (),
    )
}

pub fn set_enabled(client: &Client, field: &zwp_text_input_v3::ZwpTextInputV3, on: bool) {
    if on {
        field.enable()
    } else {
        field.disable()
    }
    field.commit();
    client.sync();
}

pub fn input_method(client: &Client) -> zwp_input_method_v2::ZwpInputMethodV2 {
    client.global::<zwp_input_method_manager_v2::ZwpInputMethodManagerV2>().get_input_method(
        &client.seat(),
        &client.q,
        (),
    )
}

pub fn virtual_keyboard(
    client: &Client,
    keymap: &str,
) -> zwp_virtual_keyboard_v1::ZwpVirtualKeyboardV1 {
    let manager: zwp_virtual_keyboard_manager_v1::ZwpVirtualKeyboardManagerV1 = client.global();
    let (keyboard, mut file) = (
        manager.create_virtual_keyboard(&client.seat(), &client.q, ()),
        tempfile::tempfile().unwrap(),
    );
    file.write_all(keymap.as_bytes()).unwrap();
    keyboard.keymap(1, file.as_fd(), keymap.len() as u32);
    keyboard
}

/// A keymap whose key 1 gives `symbol`.
pub fn keymap(symbol: &str) -> String {
    format!(
        "xkb_keymap {{ xkb_keycodes {{ <K1> = 9; }}; xkb_types {{ include \"complete\" }}; \
         xkb_compat {{ include \"complete\" }}; xkb_symbols {{ key <K1> {{ [ {symbol} ] }}; }}; }};"
    )
}

pub fn on_screen_keyboard(client: &Client) -> Surface {
    client
        .layer(Layer::Overlay, "wvkbd", Anchor::Bottom | Anchor::Left | Anchor::Right, (0, 60), 60)
        .coloured(GREEN)
        .mapped()
}

#[test]
fn an_input_method_types_into_a_field_before_and_across_a_turn() {
    let world = World::new("");
    let (app, typist) = (world.app("app"), world.client());
    let (first, field) = (field(&app.client), field(&app.client));
    assert_eq!(
        (app.client.names(&first), app.client.names(&field)),
        (vec!["Enter".into()], vec!["Enter".into()])
    );
    set_enabled(&app.client, &field, true);
    let method = input_method(&typist);
    assert_eq!(typist.names(&method), ["Activate", "TextChangeCause", "ContentType", "Done"]);
    assert_eq!(app.client.names(&field), ["Done"]);
    for words in ["before", "during"] {
        method.commit_string(words.into());
        method.commit(1);
        assert!(typist.names(&method).is_empty());
        assert_eq!(
            format!("{:?}", app.client.events(&field)),
            format!("[CommitString {{ text: Some({words:?}) }}, Done {{ serial: 1 }}]")
        );
        world.msg("rotate 90");
    }
    let _other = world.app("other");
    assert_eq!(
        (typist.names(&method), app.client.names(&field)),
        (vec!["Deactivate".into(), "Done".into()], vec!["Leave".into()])
    );
}

#[test]
fn unknown_hints_and_impossible_offsets_are_not_passed_on() {
    use zwp_text_input_v3::Request::{SetContentType, SetTextChangeCause};
    let world = World::new("");
    let (app, typist) = (world.app("app"), world.client());
    let (field, method) = (field(&app.client), input_method(&typist));
    typist.sync();
    field.enable();
    field
        .send_request(SetContentType { hint: WEnum::Unknown(0x8001), purpose: WEnum::Unknown(99) })
        .unwrap();
    field.send_request(SetTextChangeCause { cause: WEnum::Unknown(7) }).unwrap();
    field.set_surrounding_text("é".into(), 1, -5);
    field.commit();
    app.client.sync();
    let told = format!("{:?}", typist.events(&method));
    assert!(
        told.contains("ContentHint(Completion)), purpose: Value(Normal)")
            && !told.contains("Surrounding"),
        "{told}"
    );
}

#[test]
fn a_second_input_method_is_refused_and_the_first_lives_on() {
    let world = World::new("");
    let (app, one, two) = (world.app("app"), world.client(), world.client());
    let first = input_method(&one);
    one.sync();
    let second = input_method(&two);
    assert_eq!(two.names(&second), ["Unavailable"]);
    two.die();
    set_enabled(&app.client, &field(&app.client), true);
    assert_eq!(one.names(&first)[0], "Activate");
}

#[test]
fn an_input_method_may_grab_the_keys_and_show_candidates_at_the_cursor() {
    let world = World::new("");
    let (app, typist) = (world.app("app"), world.client());
    let (field, method, keyboard) =
        (field(&app.client), input_method(&typist), app.client.keyboard());
    let (grab, list) = (method.grab_keyboard(&typist.q, ()), typist.bare_surface());
    method.get_input_popup_surface(&list, &typist.q, ());
    list.attach(Some(&typist.buffer((50, 20), |_, _| BLUE).0), 0, 0);
    list.commit();
    assert_eq!(typist.names(&grab), ["Keymap", "Modifiers", "RepeatInfo"]);
    field.enable();
    field.set_cursor_rectangle(30, 40, 1, 10);
    field.commit();
    app.client.sync();
    assert_eq!(world.seen().extent(&[BLUE]), Some((30, 50, 50, 20)));
    world.keys(&[30]);
    assert_eq!((typist.names(&grab).len(), app.client.presses(&keyboard)), (4, vec![]));
}

#[test]
fn the_keyboard_appears_for_a_field_and_the_app_makes_room() {
    let world = World::new("");
    let (app, keyboard) = (world.app("app"), on_screen_keyboard(&world.client()));
    let field = field(&app.client);
    world.msg("keyboard hide");
    world.finish(&[&app]);
    world.seen().assert_card();
    set_enabled(&app.client, &field, true);
    app.toplevel().set_fullscreen(None);
    world.finish(&[&app]);
    world.seen().part(0, 0, 320, 140).assert_card();
    world.msg("rotate 90");
    assert_eq!(app.offers(), [(200, 260)]);
    world.finish(&[&app, &keyboard]);
    assert_eq!(world.seen().extent(&[GREEN]), Some((0, 260, 200, 60)));

    set_enabled(&app.client, &field, false);
    world.ms(50);
    set_enabled(&app.client, &field, true);
    world.ms(500);
    assert_eq!(app.offers(), [], "going to the next field must not hide the keyboard");
    world.swipe((198.0, 100.0), (50.0, 100.0), 200);
    world.finish(&[&app]);
    world.seen().assert_card();
}

#[test]
fn the_keyboard_is_started_for_the_first_field_that_a_finger_chooses() {
    let folder = tempfile::tempdir().unwrap();
    let mark = folder.path().join("started");
    let world = World::new(&format!("session.on-screen-keyboard = 'touch {}'", mark.display()));
    let app = world.app("app");
    world.tap((100.0, 100.0));
    set_enabled(&app.client, &field(&app.client), true);
    session::wait_for("the keyboard", || mark.exists());
}

/// The keymaps and presses that a client has had, in order.
fn typed(client: &Client, keyboard: &wl_keyboard::WlKeyboard) -> Vec<String> {
    let describe = |event| match event {
        wl_keyboard::Event::Keymap { fd, size, .. } => {
            let mut text = vec![0; size as usize];
            std::fs::File::from(fd).read_at(&mut text, 0).unwrap();
            let text = String::from_utf8_lossy(&text);
            ["Cyrillic_zhe", "Greek_omega", "<AC01>"]
                .into_iter()
                .find(|mark| text.contains(mark))
                .map(String::from)
        }
        wl_keyboard::Event::Key { key, state, .. } => {
            Some(format!("{key} {:?}", state.into_result().unwrap()))
        }
        _ => None,
    };
    client.events(keyboard).into_iter().filter_map(describe).collect()
}

#[test]
fn each_virtual_keyboard_has_its_own_keymap_and_lets_go_of_its_keys() {
    let world = World::new("");
    let (app, typist) = (world.app("app"), world.client());
    let keyboard = app.client.keyboard();
    let (one, two) = (
        virtual_keyboard(&typist, &keymap("Cyrillic_zhe")),
        virtual_keyboard(&typist, &keymap("Greek_omega")),
    );
    one.key(0, 1, 1);
    one.key(0, 1, 0);
    two.key(0, 1, 1);
    typist.sync();
    typist.die();
    world.input(Event::Key(30, true));
    let expected = [
        "Cyrillic_zhe",
        "1 Pressed",
        "1 Released",
        "Greek_omega",
        "1 Pressed",
        "1 Released",
        "<AC01>",
        "30 Pressed",
    ];
    assert_eq!(typed(&app.client, &keyboard), expected);
}

#[test]
fn virtual_keys_reach_bindings_and_a_bad_keymap_is_named() {
    let world = World::new("");
    let typist = world.client();
    let keyboard = virtual_keyboard(&typist, &keymap("o"));
    keyboard.modifiers(64, 0, 0, 0);
    keyboard.key(0, 1, 1);
    keyboard.key(0, u32::MAX, 1);
    typist.sync();
    assert_eq!(world.status("locked"), true);
    virtual_keyboard(&typist, "not a keymap");
    assert!(typist.error().object_interface == "zwp_virtual_keyboard_v1");
}
