//! The events of the touchscreen, the pointer and the keyboard.

use super::input::{on_each_view, on_view, point_at};
use super::{Host, keys};
use crate::toolkit::Contact;
use std::fs::File;
use std::os::unix::fs::FileExt;
use wayland_client::WEnum::Value;
use wayland_client::protocol::wl_keyboard::{self, KeyState, WlKeyboard};
use wayland_client::protocol::wl_pointer::{self, Axis, ButtonState, WlPointer};
use wayland_client::protocol::wl_seat::{self, Capability, WlSeat};
use wayland_client::protocol::wl_touch::{self, WlTouch};
use wayland_protocols::wp::cursor_shape::v1::client::wp_cursor_shape_device_v1::{
    Shape, WpCursorShapeDeviceV1,
};

const LEFT_BUTTON: u32 = 0x110;
const RIGHT_BUTTON: u32 = 0x111;

#[derive(Default)]
pub struct Devices {
    touch: Option<WlTouch>,
    pointer: Option<(WlPointer, Option<WpCursorShapeDeviceV1>)>,
    keyboard: Option<WlKeyboard>,
    /// Of the last press, which is what earns an activation token.
    pub serial: u32,
    pub has_keys: bool,
}

pub fn follow_capabilities(host: &mut impl Host, seat: &WlSeat, event: wl_seat::Event) {
    let wl_seat::Event::Capabilities { capabilities: Value(has) } = event else { return };
    let client = host.client();
    let (devices, globals) = (&mut client.devices, &client.globals);
    let queue = &globals.queue;
    if has.contains(Capability::Touch) {
        devices.touch.get_or_insert_with(|| seat.get_touch(queue, ()));
    } else if let Some(touch) = devices.touch.take() {
        touch.release();
    }
    if has.contains(Capability::Pointer) {
        devices.pointer.get_or_insert_with(|| {
            let pointer = seat.get_pointer(queue, ());
            let cursor = globals.cursors.as_ref().map(|it| it.get_pointer(&pointer, queue, ()));
            (pointer, cursor)
        });
    } else if let Some((pointer, cursor)) = devices.pointer.take() {
        cursor.iter().for_each(WpCursorShapeDeviceV1::destroy);
        pointer.release();
    }
    if has.contains(Capability::Keyboard) {
        devices.keyboard.get_or_insert_with(|| seat.get_keyboard(queue, ()));
    } else if let Some(keyboard) = devices.keyboard.take() {
        keyboard.release();
    }
}

pub fn touch(host: &mut impl Host, _: &WlTouch, event: wl_touch::Event) {
    match event {
        wl_touch::Event::Down { serial, time, surface, id, x, y } => {
            host.client().devices.serial = serial;
            if let Some(role) = host.client().role_of(&surface) {
                let at = (x as f32, y as f32);
                on_view(host, role, |view, now| view.down(Contact::Finger(id), at, time, now));
            }
        }
        wl_touch::Event::Motion { time, id, x, y } => {
            let at = (x as f32, y as f32);
            on_each_view(host, |view, now| view.moved(Contact::Finger(id), at, time, now));
        }
        wl_touch::Event::Up { time, id, .. } => {
            on_each_view(host, |view, now| view.up(Contact::Finger(id), time, now))
        }
        wl_touch::Event::Cancel => {
            on_each_view(host, |view, now| view.cancel(|it| it != Contact::Pointer, now))
        }
        _ => {}
    }
}

pub fn point(host: &mut impl Host, _: &WlPointer, event: wl_pointer::Event) {
    match event {
        wl_pointer::Event::Enter { serial, surface, surface_x, surface_y } => {
            let at = (surface_x as f32, surface_y as f32);
            let role = host.client().role_of(&surface);
            point_at(host, role.map(|role| (role, at)));
            if let Some((_, Some(cursor))) = &host.client().devices.pointer {
                cursor.set_shape(serial, Shape::Default);
            }
        }
        wl_pointer::Event::Leave { .. } => {
            point_at(host, None);
            on_each_view(host, |view, now| view.cancel(|it| it == Contact::Pointer, now));
        }
        wl_pointer::Event::Motion { time, surface_x, surface_y } => {
            let at = (surface_x as f32, surface_y as f32);
            let under = host.client().pointer;
            point_at(host, under.map(|(role, _)| (role, at)));
            on_each_view(host, |view, now| view.moved(Contact::Pointer, at, time, now));
        }
        wl_pointer::Event::Button { serial, time, button: LEFT_BUTTON, state } => {
            host.client().devices.serial = serial;
            if state != Value(ButtonState::Pressed) {
                on_each_view(host, |view, now| view.up(Contact::Pointer, time, now));
            } else if let Some((role, at)) = host.client().pointer {
                on_view(host, role, |view, now| view.down(Contact::Pointer, at, time, now));
            }
        }
        wl_pointer::Event::Button {
            button: RIGHT_BUTTON,
            state: Value(ButtonState::Pressed),
            ..
        } => {
            on_each_view(host, |view, now| view.ask_for_menu(now));
        }
        wl_pointer::Event::Axis { axis: Value(Axis::VerticalScroll), value, .. } => {
            if let Some((role, _)) = host.client().pointer {
                on_view(host, role, |view, now| view.wheel(value as f32, now));
            }
        }
        _ => {}
    }
}

pub fn type_key(host: &mut impl Host, _: &WlKeyboard, event: wl_keyboard::Event) {
    match event {
        wl_keyboard::Event::Keymap { fd, size, .. } => {
            // Other clients share the file's offset.
            let mut bytes = vec![0; size as usize];
            if File::from(fd).read_exact_at(&mut bytes, 0).is_ok() {
                let text = bytes.split(|byte| *byte == 0).next().unwrap_or_default();
                let text = String::from_utf8_lossy(text).into_owned();
                if let Some(keymap) = host.client().keys.set_keymap(text) {
                    host.follow_keymap(&keymap);
                }
            }
        }
        wl_keyboard::Event::Modifiers {
            mods_depressed, mods_latched, mods_locked, group, ..
        } => host.client().keys.set_modifiers(mods_depressed, mods_latched, mods_locked, group),
        wl_keyboard::Event::RepeatInfo { rate, delay } => {
            host.client().keys.set_repeat(rate, delay)
        }
        wl_keyboard::Event::Key { serial, key, state: Value(KeyState::Pressed), .. } => {
            host.client().devices.serial = serial;
            keys::key_pressed(host, key);
        }
        wl_keyboard::Event::Key { .. } => host.client().keys.stop_repeating(),
        wl_keyboard::Event::Enter { .. } => host.client().devices.has_keys = true,
        wl_keyboard::Event::Leave { .. } => {
            host.client().devices.has_keys = false;
            host.client().keys.stop_repeating();
        }
        _ => {}
    }
}
