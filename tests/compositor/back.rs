//! The `back` action, and a long press as the right button.

use super::typing::on_screen_keyboard;
use crate::support::*;

const KEY_BACK: u32 = 158;

#[test]
fn back_closes_what_we_have_open_and_then_goes_to_the_app() {
    let config =
        "session.on-screen-keyboard = 'true'\ngestures.left = 'back'\nkeys.XF86Back = 'back'";
    let world = World::new(config);
    let _keys = on_screen_keyboard(&world.client());
    let app = world.app("app");
    let keyboard = app.client.keyboard();
    world.msg("back");
    assert_eq!(world.status("keyboard"), false);
    world.msg("overview");
    world.msg("back");
    assert_eq!((world.status("overview"), app.client.presses(&keyboard)), (json!(false), vec![]));

    world.swipe((2.0, 100.0), (150.0, 100.0), 300);
    world.keys(&[KEY_BACK]);
    assert_eq!(app.client.presses(&keyboard), [KEY_BACK; 2]);
    let _lock = world.client().lock();
    assert_eq!(world.try_msg("back")["error"], "the session is locked");
}

#[test]
fn under_its_rule_a_long_press_is_the_right_button_and_all_else_stays_touch() {
    let world = World::new("[[window-rule]]\napp-id = 'ruled'\nlong-press-menu = true");
    for (app_id, stroke, has_menu) in
        [("other", 0.0, false), ("ruled", 60.0, false), ("ruled", 5.0, true)]
    {
        let app = world.app(app_id);
        let (touch, pointer) = (app.client.touch(), app.client.pointer());
        world.touch(0, (100.0, 100.0));
        world.slide(0, (100.0, 100.0), (100.0 + stroke, 100.0), 100);
        world.ms(600);
        world.input(Event::TouchUp(0));
        let buttons = app.client.events(&pointer).into_iter().filter_map(|event| match event {
            wl_pointer::Event::Button { button, .. } => Some(button),
            _ => None,
        });
        assert_eq!(buttons.collect::<Vec<_>>(), if has_menu { vec![0x111; 2] } else { vec![] });
        let last = app.client.names(&touch).pop().unwrap();
        assert_eq!(last, if has_menu { "Cancel" } else { "Up" });
    }
}
