//! virtual-keyboard-v1. Each keyboard has its own keymap, which the focused client is lent while
//! it types. Unlike Smithay's, these keys reach bindings and count as activity.

use super::client::is_privileged;
use super::input_method::KeyEvent;
use super::{Init, global, requests};
use crate::compositor::State;
use crate::input::keymap::Keymap;
use crate::shell::layer::KeyboardVisibility;
use smithay::input::keyboard::{Keycode, ModifiersState, SerializedMods, xkb};
use smithay::reexports::wayland_protocols_misc::zwp_virtual_keyboard_v1::server::{
    zwp_virtual_keyboard_manager_v1::{self as manager, ZwpVirtualKeyboardManagerV1 as Manager},
    zwp_virtual_keyboard_v1::{Error, Request, ZwpVirtualKeyboardV1 as VirtualKeyboard},
};
use smithay::reexports::wayland_server::backend::ObjectId;
use smithay::reexports::wayland_server::protocol::wl_keyboard::{KeyState, WlKeyboard};
use smithay::reexports::wayland_server::{Client, DisplayHandle, Resource};
use smithay::utils::SERIAL_COUNTER;
use std::collections::BTreeSet;
use std::fs::File;
use std::os::fd::OwnedFd;
use std::os::unix::fs::FileExt;

const MAX_KEYMAP_BYTES: u32 = 1 << 20;
/// Far beyond evdev's codes and those that typing tools make up.
const MAX_KEY: u32 = 0xffff;

struct Keyboard {
    resource: VirtualKeyboard,
    layout: Option<(Keymap, xkb::State)>,
    /// Keys that a client has seen go down.
    down: BTreeSet<u32>,
}

#[derive(Default)]
pub struct Keyboards {
    all: Vec<Keyboard>,
    loan: Option<Loan>,
}

/// The keymap and modifiers that some clients have in place of the hardware's.
struct Loan {
    lender: VirtualKeyboard,
    keymap: u64,
    clients: Vec<WlKeyboard>,
}

impl Keyboards {
    pub(super) fn belongs_to(&self, object: &ObjectId) -> bool {
        self.all.iter().any(|keyboard| keyboard.resource.id().same_client_as(object))
    }

    pub(super) fn clients(&self) -> impl Iterator<Item = Client> {
        self.all.iter().filter_map(|keyboard| keyboard.resource.client())
    }

    fn find(&mut self, resource: &VirtualKeyboard) -> Option<&mut Keyboard> {
        self.all.iter_mut().find(|keyboard| keyboard.resource == *resource)
    }
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Manager, is_privileged);
requests!(Manager, (), handle = create);
requests!(VirtualKeyboard, (), handle = type_on, gone = keyboard_gone);

fn create(state: &mut State, _: &Manager, request: manager::Request, _: &(), init: &mut Init) {
    if let manager::Request::CreateVirtualKeyboard { id, .. } = request {
        let keyboard =
            Keyboard { resource: init.init(id, ()), layout: None, down: BTreeSet::new() };
        state.protocols.virtual_keyboards.all.push(keyboard);
        // It may be a keyboard that has just started, and waits to be told.
        if state.shell.keyboard_visibility() == KeyboardVisibility::Shown {
            state.tell_squeekboard();
        }
    }
}

fn read_keymap(fd: OwnedFd, size: u32) -> Option<(Keymap, xkb::State)> {
    let mut bytes = vec![0; Some(size).filter(|size| *size <= MAX_KEYMAP_BYTES)? as usize];
    // Clients differ on whether the size counts a final zero that the file may lack.
    File::from(fd).read_at(&mut bytes, 0).ok()?;
    let text = String::from_utf8_lossy(bytes.split(|byte| *byte == 0).next()?).into_owned();
    let context = xkb::Context::new(xkb::CONTEXT_NO_FLAGS);
    let keymap = xkb::Keymap::new_from_string(
        &context,
        text.clone(),
        xkb::KEYMAP_FORMAT_TEXT_V1,
        xkb::KEYMAP_COMPILE_NO_FLAGS,
    )?;
    Some((Keymap::compiled_from(&text, &keymap), xkb::State::new(&keymap)))
}

fn type_on(state: &mut State, resource: &VirtualKeyboard, request: Request, _: &(), _: &mut Init) {
    let keyboards = &mut state.protocols.virtual_keyboards;
    let Some(keyboard) = keyboards.find(resource) else { return };
    match (request, &mut keyboard.layout) {
        (Request::Keymap { fd, size, .. }, _) => match read_keymap(fd, size) {
            Some(layout) => keyboard.layout = Some(layout),
            None => resource.post_error(
                Error::NoKeymap,
                "the keymap is unreadable, over 1 MiB or not valid XKB",
            ),
        },
        (Request::Key { .. } | Request::Modifiers { .. }, None) => {
            resource.post_error(Error::NoKeymap, "no keymap was sent")
        }
        (Request::Key { time, key, state: pressed }, _) if key <= MAX_KEY => {
            virtual_key(state, resource, key, pressed != 0, time)
        }
        (
            Request::Modifiers { mods_depressed, mods_latched, mods_locked, group },
            Some((keymap, xkb)),
        ) => {
            xkb.update_mask(mods_depressed, mods_latched, mods_locked, 0, 0, group);
            let (mask, keymap) = (modifiers_of(xkb).serialized, keymap.clone());
            let offered = !state.shell.is_locked() && types_through_input_method(state, resource);
            if !offered || !state.protocols.offer_modifiers_to_input_method(mask, &keymap) {
                for client in switch_keymap(state, resource) {
                    send_modifiers(&client, mask);
                }
            }
        }
        _ => {}
    }
}

fn keyboard_gone(state: &mut State, resource: &VirtualKeyboard) {
    let down =
        state.protocols.virtual_keyboards.find(resource).map(|keyboard| keyboard.down.clone());
    for key in down.unwrap_or_default() {
        virtual_key(state, resource, key, false, state.clock.millis());
    }
    let keyboards = &mut state.protocols.virtual_keyboards;
    keyboards.all.retain(|keyboard| keyboard.resource != *resource);
    if let Some(loan) = keyboards.loan.as_ref().filter(|loan| loan.lender == *resource) {
        for client in &loan.clients {
            send_modifiers(client, SerializedMods::default());
        }
    }
}

fn modifiers_of(xkb: &xkb::State) -> ModifiersState {
    let mut modifiers = ModifiersState::default();
    modifiers.update_with(xkb);
    modifiers
}

fn send_modifiers(client: &WlKeyboard, mask: SerializedMods) {
    let serial = SERIAL_COUNTER.next_serial().into();
    client.modifiers(serial, mask.depressed, mask.latched, mask.locked, mask.layout_effective);
}

fn send_keymap(client: &WlKeyboard, keymap: &Keymap) {
    if let Err(error) = keymap.file.send(client) {
        tracing::warn!("cannot send a keymap: {error}");
    }
}

/// An on-screen keyboard types through the input method, as a real one does. What the input method
/// itself passes on must not come back to it.
fn types_through_input_method(state: &State, resource: &VirtualKeyboard) -> bool {
    state.protocols.input_method().is_some_and(|method| !method.id().same_client_as(&resource.id()))
}

fn virtual_key(state: &mut State, resource: &VirtualKeyboard, key: u32, pressed: bool, time: u32) {
    state.input.mark_active(state.clock.now());
    if pressed {
        state.user_pressed();
    }
    let keyboard = state.protocols.virtual_keyboards.find(resource);
    let Some((keymap, xkb)) = keyboard.and_then(|keyboard| keyboard.layout.as_ref()) else {
        return;
    };
    let (code, keymap, modifiers) = (Keycode::new(key + 8), keymap.clone(), modifiers_of(xkb));
    let symbol = xkb.get_keymap().key_get_syms_by_level(code, 0, 0).first().copied();
    if pressed {
        if symbol.is_some_and(|symbol| state.press_binding(&modifiers, symbol, None)) {
            return;
        }
        state.power_on_for_input();
    }
    let Some(keyboard) = state.protocols.virtual_keyboards.find(resource) else { return };
    if pressed {
        keyboard.down.insert(key);
    } else if !keyboard.down.remove(&key) {
        return;
    }
    let event = KeyEvent { code, pressed, mask: modifiers.serialized, time };
    if types_through_input_method(state, resource)
        && state.protocols.offer_key_to_input_method(event, &keymap, state.shell.is_locked())
    {
        return;
    }
    let key_state = if pressed { KeyState::Pressed } else { KeyState::Released };
    for client in switch_keymap(state, resource) {
        client.key(SERIAL_COUNTER.next_serial().into(), time, key, key_state);
    }
}

/// The focused client's keyboards, given this keyboard's keymap and modifiers if they lack them.
fn switch_keymap(state: &mut State, resource: &VirtualKeyboard) -> Vec<WlKeyboard> {
    let (keyboard, hardware) = (state.input.keyboard(), state.hardware_keymap());
    let client = keyboard.current_focus().and_then(|focus| focus.client());
    let clients: Vec<_> = client.iter().flat_map(|it| keyboard.client_keyboards(it)).collect();
    let keyboards = &mut state.protocols.virtual_keyboards;
    let before = keyboards.loan.take();
    let Some((keymap, xkb)) = keyboards.find(resource).and_then(|it| it.layout.as_ref()) else {
        keyboards.loan = before;
        return Vec::new();
    };
    for client in &clients {
        let loan = before.as_ref().filter(|loan| loan.clients.contains(client));
        let has_keymap = loan.map_or(hardware.id, |loan| loan.keymap) == keymap.id;
        if !has_keymap {
            send_keymap(client, keymap);
        }
        if !has_keymap || loan.is_none_or(|loan| loan.lender != *resource) {
            send_modifiers(client, modifiers_of(xkb).serialized);
        }
    }
    keyboards.loan =
        Some(Loan { lender: resource.clone(), keymap: keymap.id, clients: clients.clone() });
    clients
}

/// Gives clients the hardware's keymap back, before its next key or a change of focus.
pub fn restore_keymap(state: &mut State) {
    let Some(loan) = state.protocols.virtual_keyboards.loan.take() else { return };
    let keymap = state.hardware_keymap();
    for client in &loan.clients {
        if loan.keymap != keymap.id {
            send_keymap(client, &keymap);
        }
        send_modifiers(client, state.input.keyboard().modifier_state().serialized);
    }
}
