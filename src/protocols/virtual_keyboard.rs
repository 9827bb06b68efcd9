//! virtual-keyboard-v1. Each keyboard has its own keymap, which the focused client is lent while
//! it types. Unlike Smithay's, these keys reach bindings and count as activity.

use super::client::is_privileged;
use super::{Init, global, requests};
use crate::compositor::State;
use smithay::input::keyboard::{Keycode, KeymapFile, ModifiersState, SerializedMods, xkb};
use smithay::reexports::wayland_protocols_misc::zwp_virtual_keyboard_v1::server::{
    zwp_virtual_keyboard_manager_v1::{self as manager, ZwpVirtualKeyboardManagerV1 as Manager},
    zwp_virtual_keyboard_v1::{Error, Request, ZwpVirtualKeyboardV1 as VirtualKeyboard},
};
use smithay::reexports::wayland_server::backend::ObjectId;
use smithay::reexports::wayland_server::protocol::wl_keyboard::{KeyState, WlKeyboard};
use smithay::reexports::wayland_server::{DisplayHandle, Resource};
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
    layout: Option<(KeymapFile, xkb::State)>,
    /// Keys that a client has seen go down.
    down: BTreeSet<u32>,
}

#[derive(Default)]
pub struct Keyboards {
    all: Vec<Keyboard>,
    /// Whose keymap these client keyboards have in place of the hardware's; `None` if stale.
    lent: (Option<VirtualKeyboard>, Vec<WlKeyboard>),
}

impl Keyboards {
    pub(super) fn belongs_to(&self, object: &ObjectId) -> bool {
        self.all.iter().any(|keyboard| keyboard.resource.id().same_client_as(object))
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
    }
}

fn read_keymap(fd: OwnedFd, size: u32) -> Option<xkb::Keymap> {
    let mut bytes = vec![0; Some(size).filter(|size| *size <= MAX_KEYMAP_BYTES)? as usize];
    // Clients differ on whether the size counts a final zero that the file may lack.
    File::from(fd).read_at(&mut bytes, 0).ok()?;
    let text = String::from_utf8_lossy(bytes.split(|byte| *byte == 0).next()?).into_owned();
    let context = xkb::Context::new(xkb::CONTEXT_NO_FLAGS);
    xkb::Keymap::new_from_string(
        &context,
        text,
        xkb::KEYMAP_FORMAT_TEXT_V1,
        xkb::KEYMAP_COMPILE_NO_FLAGS,
    )
}

fn type_on(state: &mut State, resource: &VirtualKeyboard, request: Request, _: &(), _: &mut Init) {
    let keyboards = &mut state.protocols.virtual_keyboards;
    let Some(keyboard) = keyboards.find(resource) else { return };
    match (request, &mut keyboard.layout) {
        (Request::Keymap { fd, size, .. }, _) => match read_keymap(fd, size) {
            Some(keymap) => {
                keyboard.layout = Some((KeymapFile::new(&keymap), xkb::State::new(&keymap)));
                keyboards.lent.0.take_if(|lender| lender == resource);
            }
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
            Some((_, xkb)),
        ) => {
            xkb.update_mask(mods_depressed, mods_latched, mods_locked, 0, 0, group);
            let mask = modifiers_of(xkb).serialized;
            switch_keymap(state, resource).iter().for_each(|client| send_modifiers(client, mask));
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
    if keyboards.lent.0.take_if(|lender| lender == resource).is_some() {
        keyboards
            .lent
            .1
            .iter()
            .for_each(|client| send_modifiers(client, SerializedMods::default()));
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

fn send_keymap(client: &WlKeyboard, keymap: &KeymapFile, mask: SerializedMods) {
    match keymap.send(client) {
        Ok(()) => send_modifiers(client, mask),
        Err(error) => tracing::warn!("cannot send a keymap: {error}"),
    }
}

fn virtual_key(state: &mut State, resource: &VirtualKeyboard, key: u32, pressed: bool, time: u32) {
    state.input.mark_active(state.clock.now());
    let keyboard = state.protocols.virtual_keyboards.find(resource);
    let Some((_, xkb)) = keyboard.and_then(|keyboard| keyboard.layout.as_ref()) else { return };
    let code = Keycode::new(key + 8);
    let symbol = xkb.get_keymap().key_get_syms_by_level(code, 0, 0).first().copied();
    let modifiers = modifiers_of(xkb);
    if let Some(action) =
        symbol.filter(|_| pressed).and_then(|symbol| state.binding(&modifiers, symbol))
    {
        return state.do_action_or_notify(&action);
    }
    let Some(keyboard) = state.protocols.virtual_keyboards.find(resource) else { return };
    let changed = if pressed { keyboard.down.insert(key) } else { keyboard.down.remove(&key) };
    let (serial, key_state) = (
        SERIAL_COUNTER.next_serial(),
        if pressed { KeyState::Pressed } else { KeyState::Released },
    );
    if changed || pressed {
        switch_keymap(state, resource)
            .iter()
            .for_each(|client| client.key(serial.into(), time, key, key_state));
    }
}

/// The focused client's keyboards, given this keyboard's keymap if they lack it.
fn switch_keymap(state: &mut State, resource: &VirtualKeyboard) -> Vec<WlKeyboard> {
    let keyboard = state.input.keyboard();
    let client = keyboard.current_focus().and_then(|focus| focus.client());
    let clients: Vec<_> = client.iter().flat_map(|it| keyboard.client_keyboards(it)).collect();
    let keyboards = &mut state.protocols.virtual_keyboards;
    let wanted = (Some(resource.clone()), clients.clone());
    if keyboards.lent != wanted {
        keyboards.lent = wanted;
        if let Some((keymap, xkb)) = keyboards.find(resource).and_then(|it| it.layout.as_ref()) {
            clients
                .iter()
                .for_each(|client| send_keymap(client, keymap, modifiers_of(xkb).serialized));
        }
    }
    clients
}

/// Gives clients the hardware's keymap back, before its next key or a change of focus.
pub fn restore_keymap(state: &mut State) {
    let (_, clients) = std::mem::take(&mut state.protocols.virtual_keyboards.lent);
    if !clients.is_empty() {
        let (keymap, mask) =
            (state.hardware_keymap(), state.input.keyboard().modifier_state().serialized);
        clients.iter().for_each(|client| send_keymap(client, &keymap, mask));
    }
}
