//! input-method-v2. The first input method keeps the seat; a second is told that it is taken.

use super::client::is_privileged;
use super::text_input::{self, Content};
use super::{Init, Protocols, global, requests};
use crate::compositor::State;
use crate::input::keymap::Keymap;
use crate::shell::layer::KeyboardVisibility;
use smithay::input::keyboard::{Keycode, SerializedMods};
use smithay::reexports::wayland_protocols::wp::text_input::zv3::server::zwp_text_input_v3::{
    ChangeCause, ContentHint, ContentPurpose,
};
use smithay::reexports::wayland_protocols_misc::zwp_input_method_v2::server::{
    zwp_input_method_keyboard_grab_v2::ZwpInputMethodKeyboardGrabV2 as GrabResource,
    zwp_input_method_manager_v2::{self as manager, ZwpInputMethodManagerV2 as Manager},
    zwp_input_method_v2::{Request, ZwpInputMethodV2 as InputMethod},
    zwp_input_popup_surface_v2::ZwpInputPopupSurfaceV2 as Popup,
};
use smithay::reexports::wayland_server::protocol::wl_keyboard::{KeyState, KeymapFormat};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::reexports::wayland_server::{DisplayHandle, Resource};
use smithay::utils::SERIAL_COUNTER;
use smithay::wayland::compositor::give_role;
use std::collections::HashSet;
use std::os::fd::BorrowedFd;

/// `zwp_input_method_v2.error.role`
const ROLE_ERROR: u32 = 0;

/// Changes to the text that wait for the input method's commit.
#[derive(Default)]
struct Edit {
    preedit: Option<(String, i32, i32)>,
    insert: Option<String>,
    delete: Option<(u32, u32)>,
}

pub struct Method {
    pub resource: InputMethod,
    edit: Edit,
    popups: Vec<Popup>,
    grab: Option<Grab>,
    /// How many `done` events it has had, and how many when it was last given another field.
    done_count: u32,
    field_since: u32,
}

struct Grab {
    resource: GrabResource,
    keymap: Option<u64>,
    /// Keys whose press went to the grab, so that their release does too.
    keys_down: HashSet<Keycode>,
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Manager, is_privileged);
requests!(Manager, (), handle = create);
requests!(InputMethod, (), handle = compose, gone = method_gone);
requests!(Popup, WlSurface, gone = popup_gone);
requests!(GrabResource, ());

impl Method {
    fn live_grab(&mut self) -> Option<&mut Grab> {
        self.grab.as_mut().filter(|grab| grab.resource.is_alive())
    }

    pub(super) fn describe(&mut self, content: Option<&Content>, fresh: bool) {
        self.done_count = self.done_count.wrapping_add(1);
        if fresh {
            self.edit = Edit::default();
            self.field_since = self.done_count;
        }
        let method = &self.resource;
        let Some(content) = content else {
            method.deactivate();
            return method.done();
        };
        if fresh {
            method.activate();
        }
        if let Some((text, cursor, anchor)) = content.surrounding.clone() {
            method.surrounding_text(text, cursor, anchor);
        }
        method.text_change_cause(content.cause.unwrap_or(ChangeCause::InputMethod));
        let (hint, purpose) = content.kind.unwrap_or((ContentHint::None, ContentPurpose::Normal));
        method.content_type(hint, purpose);
        method.done();
        self.popups.iter().for_each(|popup| tell_cursor(popup, content));
    }
}

/// A popup lies just under the cursor.
fn tell_cursor(popup: &Popup, content: &Content) {
    let cursor = content.cursor.size;
    popup.text_input_rectangle(0, -cursor.h, cursor.w, cursor.h);
}

fn create(state: &mut State, _: &Manager, request: manager::Request, _: &(), init: &mut Init) {
    let manager::Request::GetInputMethod { input_method, .. } = request else { return };
    let (resource, text) = (init.init(input_method, ()), &mut state.protocols.text);
    if text.method.is_some() {
        return resource.unavailable();
    }
    let (edit, popups) = Default::default();
    text.method =
        Some(Method { resource, edit, popups, grab: None, done_count: 0, field_since: 0 });
    if text.active_field().is_some() {
        text_input::describe_field(state, true);
    }
    if state.shell.keyboard_visibility() == KeyboardVisibility::Shown {
        state.tell_squeekboard();
    }
}

fn seated<'a>(state: &'a mut State, resource: &InputMethod) -> Option<&'a mut Method> {
    state.protocols.text.method.as_mut().filter(|method| method.resource == *resource)
}

fn compose(state: &mut State, resource: &InputMethod, request: Request, _: &(), init: &mut Init) {
    match (request, seated(state, resource)) {
        (Request::GetInputPopupSurface { id, surface }, method) => {
            let popup = init.init(id, surface.clone());
            if give_role(&surface, "input_popup").is_err() {
                resource.post_error(ROLE_ERROR, "the surface has a role");
            } else if let Some(method) = method {
                method.popups.push(popup.clone());
                state.shell.add_input_popup(surface);
                if let Some(field) = state.protocols.text.active_field() {
                    tell_cursor(&popup, &field.content);
                }
            }
        }
        (Request::GrabKeyboard { keyboard }, method) => {
            let resource = init.init(keyboard, ());
            if let Some(method) = method {
                method.grab = Some(Grab { resource, keymap: None, keys_down: HashSet::new() });
                send_keymap_to_grab(state);
            }
        }
        (Request::CommitString { text }, Some(method)) => method.edit.insert = Some(text),
        (Request::SetPreeditString { text, cursor_begin, cursor_end }, Some(method)) => {
            method.edit.preedit = Some((text, cursor_begin, cursor_end));
        }
        (Request::DeleteSurroundingText { before_length, after_length }, Some(method)) => {
            method.edit.delete = Some((before_length, after_length));
        }
        (Request::Commit { serial }, Some(method)) => {
            let Edit { preedit, insert, delete } = std::mem::take(&mut method.edit);
            // Text that was composed for one field must not reach the next.
            let is_stale = serial.wrapping_sub(method.field_since).cast_signed() < 0;
            let Some(field) = state.protocols.text.announced_field().filter(|_| !is_stale) else {
                return;
            };
            field.has_preedit = preedit.as_ref().is_some_and(|(text, ..)| !text.is_empty());
            if let Some((text, begin, end)) = preedit {
                field.resource.preedit_string(Some(text), begin, end);
            }
            if insert.is_some() {
                field.resource.commit_string(insert);
            }
            if let Some((before, after)) = delete {
                field.resource.delete_surrounding_text(before, after);
            }
            field.resource.done(field.commits);
        }
        _ => {}
    }
}

fn method_gone(state: &mut State, resource: &InputMethod) {
    if state.protocols.text.method.take_if(|method| method.resource == *resource).is_some() {
        state.shell.clear_input_popups();
        // With no preedit string before it, this takes back what was being composed.
        if let Some(field) = state.protocols.text.announced_field() {
            field.has_preedit = false;
            field.resource.done(field.commits);
        }
    }
}

fn popup_gone(state: &mut State, popup: &Popup) {
    if let Some(surface) = popup.data::<WlSurface>() {
        state.shell.remove_input_popup(surface);
    }
    if let Some(method) = &mut state.protocols.text.method {
        method.popups.retain(|it| it != popup);
    }
}

/// Gives the input method's grab the keymap, the modifiers and the repeat settings.
pub fn send_keymap_to_grab(state: &mut State) {
    let (keymap, mask) =
        (state.hardware_keymap(), state.input.keyboard().modifier_state().serialized);
    let Some(grab) = state.protocols.text.method.as_mut().and_then(Method::live_grab) else {
        return;
    };
    grab.send_keymap(&keymap);
    grab.send_modifiers(mask);
    let config = &state.config.keyboard;
    grab.resource.repeat_info(config.repeat_rate, config.repeat_delay_ms);
}

#[derive(Clone, Copy)]
pub struct KeyEvent {
    pub code: Keycode,
    pub pressed: bool,
    pub mask: SerializedMods,
    pub time: u32,
}

impl Grab {
    fn send_keymap(&mut self, keymap: &Keymap) {
        if self.keymap.replace(keymap.id) == Some(keymap.id) {
            return;
        }
        let send =
            |fd: BorrowedFd, size| self.resource.keymap(KeymapFormat::XkbV1, fd, size as u32);
        if let Err(error) = keymap.file.with_fd(false, send) {
            tracing::warn!("cannot send the keymap: {error}");
        }
    }

    fn send_modifiers(&self, mask: SerializedMods) {
        let serial = SERIAL_COUNTER.next_serial().into();
        self.resource.modifiers(
            serial,
            mask.depressed,
            mask.latched,
            mask.locked,
            mask.layout_effective,
        );
    }
}

impl Protocols {
    /// Returns whether the input method took the key. It never sees a password typed into the
    /// lock screen.
    pub fn offer_key_to_input_method(
        &mut self,
        event: KeyEvent,
        keymap: &Keymap,
        is_locked: bool,
    ) -> bool {
        let KeyEvent { code, pressed, mask, time } = event;
        let Some(grab) = self.text.method.as_mut().and_then(Method::live_grab) else {
            return false;
        };
        let taken = if pressed {
            !is_locked && grab.keys_down.insert(code)
        } else {
            grab.keys_down.remove(&code)
        };
        if taken {
            if grab.keymap != Some(keymap.id) {
                grab.send_keymap(keymap);
                grab.send_modifiers(mask);
            }
            let state = if pressed { KeyState::Pressed } else { KeyState::Released };
            grab.resource.key(SERIAL_COUNTER.next_serial().into(), time, code.raw() - 8, state);
            grab.send_modifiers(mask);
        } else if !is_locked && grab.keymap == Some(keymap.id) {
            // The release of a modifier that was down before the grab began.
            grab.send_modifiers(mask);
        }
        taken
    }

    /// As [`Self::offer_key_to_input_method`], for modifiers that a virtual keyboard has latched.
    pub(super) fn offer_modifiers_to_input_method(
        &mut self,
        mask: SerializedMods,
        keymap: &Keymap,
    ) -> bool {
        let Some(grab) = self.text.method.as_mut().and_then(Method::live_grab) else {
            return false;
        };
        grab.send_keymap(keymap);
        grab.send_modifiers(mask);
        true
    }
}
