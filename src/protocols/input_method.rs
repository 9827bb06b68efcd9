//! input-method-v2. The first input method keeps the seat; a second is told that it is taken.

use super::client::is_privileged;
use super::text_input::{self, Content};
use super::{Init, Protocols, global, requests};
use crate::compositor::State;
use crate::shell::layer::KeyboardVisibility;
use smithay::input::keyboard::{Keycode, ModifiersState};
use smithay::reexports::wayland_protocols::wp::text_input::zv3::server::zwp_text_input_v3::{
    ChangeCause, ContentHint, ContentPurpose,
};
use smithay::reexports::wayland_protocols_misc::zwp_input_method_v2::server::{
    zwp_input_method_keyboard_grab_v2::ZwpInputMethodKeyboardGrabV2 as Grab,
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
    /// Keys whose press went to the grab, so that their release does too.
    grabbed_keys: HashSet<Keycode>,
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Manager, is_privileged);
requests!(Manager, (), handle = create);
requests!(InputMethod, (), handle = compose, gone = method_gone);
requests!(Popup, WlSurface, gone = popup_gone);
requests!(Grab, ());

impl Method {
    pub(super) fn describe(&self, content: Option<&Content>, fresh: bool) {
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
        let cursor = content.cursor.size;
        self.popups
            .iter()
            .for_each(|popup| popup.text_input_rectangle(0, -cursor.h, cursor.w, cursor.h));
    }
}

fn create(state: &mut State, _: &Manager, request: manager::Request, _: &(), init: &mut Init) {
    let manager::Request::GetInputMethod { input_method, .. } = request else { return };
    let (resource, text) = (init.init(input_method, ()), &mut state.protocols.text);
    if text.method.is_some() {
        return resource.unavailable();
    }
    let (edit, popups, grabbed_keys) = Default::default();
    text.method = Some(Method { resource, edit, popups, grab: None, grabbed_keys });
    if text.active_field().is_some() {
        text_input::describe_field(state, true);
    }
    if state.shell.keyboard_visibility() == KeyboardVisibility::Shown {
        state.set_keyboard_visibility(KeyboardVisibility::Shown);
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
                method.popups.push(popup);
                state.shell.add_input_popup(surface);
            }
        }
        (Request::GrabKeyboard { keyboard }, method) => {
            let grab = init.init(keyboard, ());
            if let Some(method) = method {
                method.grab = Some(grab);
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
        (Request::Commit { .. }, Some(method)) => {
            let Edit { preedit, insert, delete } = std::mem::take(&mut method.edit);
            let Some(field) = state.protocols.text.active_field() else { return };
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

/// Gives the input method's grab the keymap and the repeat settings.
pub fn send_keymap_to_grab(state: &mut State) {
    let grab = state.protocols.text.method.as_ref().and_then(|method| method.grab.clone());
    let Some(grab) = grab.filter(Resource::is_alive) else { return };
    let sent = state
        .hardware_keymap()
        .with_fd(false, |fd, size| grab.keymap(KeymapFormat::XkbV1, fd, size as u32));
    if let Err(error) = sent {
        tracing::warn!("cannot send the keymap: {error}");
    }
    grab.repeat_info(state.config.keyboard.repeat_rate, state.config.keyboard.repeat_delay_ms);
}

pub struct KeyEvent {
    pub code: Keycode,
    pub pressed: bool,
    pub modifiers: ModifiersState,
    pub time: u32,
}

impl Protocols {
    /// Returns whether the input method took the hardware key. It never sees a password typed
    /// into the lock screen.
    pub fn offer_key_to_input_method(&mut self, event: KeyEvent, is_locked: bool) -> bool {
        let KeyEvent { code, pressed, modifiers, time } = event;
        let Some(Method { grab: Some(grab), grabbed_keys, .. }) = &mut self.text.method else {
            return false;
        };
        let takes_presses = grab.is_alive() && !is_locked;
        let taken = if pressed {
            takes_presses && grabbed_keys.insert(code)
        } else {
            grabbed_keys.remove(&code)
        };
        if taken {
            let (serial, mask) = (u32::from(SERIAL_COUNTER.next_serial()), modifiers.serialized);
            grab.key(
                serial,
                time,
                code.raw() - 8,
                if pressed { KeyState::Pressed } else { KeyState::Released },
            );
            grab.modifiers(
                serial,
                mask.depressed,
                mask.latched,
                mask.locked,
                mask.layout_effective,
            );
        }
        taken
    }
}
