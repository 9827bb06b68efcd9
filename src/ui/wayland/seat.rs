//! The events of the touchscreen, the pointer and the keyboard.

use super::events;
use crate::toolkit::Contact;
use crate::ui::Ui;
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

#[derive(Default)]
pub struct Devices {
    touch: Option<WlTouch>,
    pointer: Option<(WlPointer, WpCursorShapeDeviceV1)>,
    keyboard: Option<WlKeyboard>,
    /// Of the last press, which is what earns an activation token.
    pub serial: u32,
    pub has_keys: bool,
}

events!(WlSeat, follow_capabilities);
events!(WlTouch, touch);
events!(WlPointer, point);
events!(WlKeyboard, type_key);

fn follow_capabilities(ui: &mut Ui, seat: &WlSeat, event: wl_seat::Event) {
    let wl_seat::Event::Capabilities { capabilities: Value(has) } = event else { return };
    let (devices, globals) = (&mut ui.wayland.devices, &ui.wayland.globals);
    let queue = &globals.queue;
    if has.contains(Capability::Touch) {
        devices.touch.get_or_insert_with(|| seat.get_touch(queue, ()));
    } else if let Some(touch) = devices.touch.take() {
        touch.release();
    }
    if has.contains(Capability::Pointer) {
        devices.pointer.get_or_insert_with(|| {
            let pointer = seat.get_pointer(queue, ());
            let cursor = globals.cursors.get_pointer(&pointer, queue, ());
            (pointer, cursor)
        });
    } else if let Some((pointer, cursor)) = devices.pointer.take() {
        cursor.destroy();
        pointer.release();
    }
    if has.contains(Capability::Keyboard) {
        devices.keyboard.get_or_insert_with(|| seat.get_keyboard(queue, ()));
    } else if let Some(keyboard) = devices.keyboard.take() {
        keyboard.release();
    }
}

fn touch(ui: &mut Ui, _: &WlTouch, event: wl_touch::Event) {
    match event {
        wl_touch::Event::Down { serial, time, surface, id, x, y } => {
            ui.wayland.devices.serial = serial;
            if let Some(role) = ui.wayland.role_of(&surface) {
                let at = (x as f32, y as f32);
                ui.on_view(role, |view, now| view.down(Contact::Finger(id), at, time, now));
            }
        }
        wl_touch::Event::Motion { time, id, x, y } => {
            ui.contact_moved(Contact::Finger(id), (x as f32, y as f32), time)
        }
        wl_touch::Event::Up { time, id, .. } => ui.contact_up(Contact::Finger(id), time),
        wl_touch::Event::Cancel => ui.views.values_mut().for_each(|view| view.cancel_fingers()),
        _ => {}
    }
}

fn point(ui: &mut Ui, _: &WlPointer, event: wl_pointer::Event) {
    match event {
        wl_pointer::Event::Enter { serial, surface, surface_x, surface_y } => {
            let at = (surface_x as f32, surface_y as f32);
            ui.point_at(ui.wayland.role_of(&surface).map(|role| (role, at)));
            if let Some((_, cursor)) = &ui.wayland.devices.pointer {
                cursor.set_shape(serial, Shape::Default);
            }
        }
        wl_pointer::Event::Leave { .. } => ui.point_at(None),
        wl_pointer::Event::Motion { time, surface_x, surface_y } => {
            let at = (surface_x as f32, surface_y as f32);
            ui.point_at(ui.pointer.map(|(role, _)| (role, at)));
            ui.contact_moved(Contact::Pointer, at, time);
        }
        wl_pointer::Event::Button { serial, time, button: LEFT_BUTTON, state } => {
            ui.wayland.devices.serial = serial;
            if state != Value(ButtonState::Pressed) {
                ui.contact_up(Contact::Pointer, time);
            } else if let Some((role, at)) = ui.pointer {
                ui.on_view(role, |view, now| view.down(Contact::Pointer, at, time, now));
            }
        }
        wl_pointer::Event::Axis { axis: Value(Axis::VerticalScroll), value, .. } => {
            if let Some((role, _)) = ui.pointer {
                ui.on_view(role, |view, now| view.wheel(value as f32, now));
            }
        }
        _ => {}
    }
}

fn type_key(ui: &mut Ui, _: &WlKeyboard, event: wl_keyboard::Event) {
    match event {
        wl_keyboard::Event::Keymap { fd, size, .. } => {
            // Other clients share the file's offset.
            let mut bytes = vec![0; size as usize];
            if File::from(fd).read_exact_at(&mut bytes, 0).is_ok() {
                let text = bytes.split(|byte| *byte == 0).next().unwrap_or_default();
                ui.keys.set_keymap(String::from_utf8_lossy(text).into_owned());
            }
        }
        wl_keyboard::Event::Modifiers {
            mods_depressed, mods_latched, mods_locked, group, ..
        } => ui.keys.set_modifiers(mods_depressed, mods_latched, mods_locked, group),
        wl_keyboard::Event::RepeatInfo { rate, delay } => ui.keys.set_repeat(rate, delay),
        wl_keyboard::Event::Key { serial, key, state: Value(KeyState::Pressed), .. } => {
            ui.wayland.devices.serial = serial;
            ui.key_pressed(key);
        }
        wl_keyboard::Event::Key { .. } => ui.keys.stop_repeating(),
        wl_keyboard::Event::Enter { .. } => ui.wayland.devices.has_keys = true,
        wl_keyboard::Event::Leave { .. } => {
            ui.wayland.devices.has_keys = false;
            ui.keys.stop_repeating();
        }
        _ => {}
    }
}
