//! text-input-v3. Smithay's version panics on hints it does not know, serves only a client's first
//! object, and says nothing when a field is focused, so this one is ours.

use super::client::anyone;
use super::input_method::Method;
use super::{Init, global, requests};
use crate::compositor::State;
use crate::ipc::status::Purpose;
use crate::shell::geometry::{Rect, rect};
use crate::util::clock::{RateLimit, Wakeup};
use smithay::reexports::wayland_protocols::wp::text_input::zv3::server::{
    zwp_text_input_manager_v3::{self as manager, ZwpTextInputManagerV3 as Manager},
    zwp_text_input_v3::{
        ChangeCause, ContentHint, ContentPurpose, Request, ZwpTextInputV3 as TextInput,
    },
};

use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::reexports::wayland_server::{DisplayHandle, Resource};
use std::time::Duration;

#[derive(Debug, Clone, Default)]
pub struct Content {
    pub surrounding: Option<(String, u32, u32)>,
    pub cause: Option<ChangeCause>,
    pub kind: Option<(ContentHint, ContentPurpose)>,
    pub cursor: Rect,
}

impl Content {
    pub(super) fn purpose(&self) -> Purpose {
        let (hint, purpose) = self.kind.unwrap_or((ContentHint::None, ContentPurpose::Normal));
        let is_secret = hint.intersects(ContentHint::HiddenText | ContentHint::SensitiveData);
        match purpose {
            ContentPurpose::Pin => Purpose::Pin,
            ContentPurpose::Digits | ContentPurpose::Number if is_secret => Purpose::Pin,
            _ if is_secret => Purpose::Password,
            ContentPurpose::Password => Purpose::Password,
            ContentPurpose::Digits | ContentPurpose::Number => Purpose::Number,
            ContentPurpose::Phone => Purpose::Phone,
            ContentPurpose::Email => Purpose::Email,
            ContentPurpose::Url => Purpose::Url,
            ContentPurpose::Terminal => Purpose::Terminal,
            _ => Purpose::Text,
        }
    }
}

pub struct Field {
    pub resource: TextInput,
    /// How many commits it has sent, which `done` must echo.
    pub commits: u32,
    pub content: Content,
    pending: Content,
    /// An `enable` or `disable` that waits for the commit.
    switch: Option<bool>,
    /// A `done` with no preedit string before it would take that back.
    pub has_preedit: bool,
}

pub struct Text {
    fields: Vec<Field>,
    focus: Option<WlSurface>,
    active: Option<TextInput>,
    pub(super) method: Option<Method>,
    /// News that the input method has yet to hear, and whether it is of another field.
    unsent: Option<bool>,
    /// Each telling repeats the whole text, so an app could flood the input method to death.
    rate_limit: RateLimit,
}

impl Text {
    pub(super) fn new() -> Self {
        let rate_limit = RateLimit::new(16, Duration::from_millis(16));
        Self {
            fields: Vec::new(),
            focus: None,
            active: None,
            method: None,
            unsent: None,
            rate_limit,
        }
    }

    /// Passes on to the input method what it has yet to hear, as fast as it may be told.
    pub(super) fn refresh(&mut self, now: Duration, wakeup: &mut Wakeup) {
        if let Some(fresh) = self.unsent.take_if(|_| self.rate_limit.spend(now)) {
            let content = self.active_field().map(|field| field.content.clone());
            if let Some(method) = &mut self.method {
                method.describe(content.as_ref(), fresh);
            }
        }
        wakeup.request(self.unsent.map(|_| self.rate_limit.next_at()));
    }

    pub(super) fn active_field(&self) -> Option<&Field> {
        self.fields.iter().find(|field| Some(&field.resource) == self.active.as_ref())
    }

    /// The active field, once the input method has been told of it.
    pub(super) fn announced_field(&mut self) -> Option<&mut Field> {
        let active = self.active.as_ref().filter(|_| self.unsent != Some(true));
        self.fields.iter_mut().find(|field| Some(&field.resource) == active)
    }

    /// The text inputs of the client that has the keyboard, with its surface.
    fn focused(&self) -> impl Iterator<Item = (&TextInput, &WlSurface)> {
        let focus = self.focus.iter().filter(|focus| focus.is_alive());
        focus.flat_map(|focus| {
            let own = self.fields.iter().filter(|it| it.resource.id().same_client_as(&focus.id()));
            own.map(move |field| (&field.resource, focus))
        })
    }
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Manager, anyone);
requests!(Manager, (), handle = create);
requests!(TextInput, (), handle = describe, gone = field_gone);

fn create(state: &mut State, _: &Manager, request: manager::Request, _: &(), init: &mut Init) {
    let manager::Request::GetTextInput { id, .. } = request else { return };
    let (resource, text) = (init.init(id, ()), &mut state.protocols.text);
    let (content, pending) = Default::default();
    text.fields.push(Field {
        resource: resource.clone(),
        commits: 0,
        content,
        pending,
        switch: None,
        has_preedit: false,
    });
    text.focused()
        .filter(|(field, _)| **field == resource)
        .for_each(|(field, focus)| field.enter(focus));
}

fn describe(state: &mut State, resource: &TextInput, request: Request, _: &(), _: &mut Init) {
    let text = &mut state.protocols.text;
    let focused = text.focused().any(|(field, _)| field == resource);
    let Some(field) = text.fields.iter_mut().find(|field| field.resource == *resource) else {
        return;
    };
    match request {
        Request::Enable => {
            field.switch = Some(true);
            field.pending = Content::default();
        }
        Request::Disable => field.switch = Some(false),
        Request::SetSurroundingText { text, cursor, anchor } => {
            // Offsets that split a character have crashed input methods.
            let valid =
                |at: i32| u32::try_from(at).ok().filter(|at| text.is_char_boundary(*at as usize));
            field.pending.surrounding = valid(cursor)
                .zip(valid(anchor))
                .map(|(cursor, anchor)| (text.clone(), cursor, anchor));
        }
        Request::SetTextChangeCause { cause } => field.pending.cause = cause.into_result().ok(),
        Request::SetContentType { hint, purpose } => {
            let hint = ContentHint::from_bits_truncate(u32::from(hint) & 0x3ff);
            field.pending.kind =
                Some((hint, purpose.into_result().unwrap_or(ContentPurpose::Normal)));
        }
        Request::SetCursorRectangle { x, y, width, height } => {
            let [x, y, width, height] = [x, y, width, height].map(|n| n.clamp(-100_000, 100_000));
            field.pending.cursor = rect(x, y, width, height);
        }
        Request::Commit => {
            field.commits = field.commits.wrapping_add(1);
            // The input method may not have heard of the last change yet.
            let unheard =
                field.content.cause.filter(|it| *it == ChangeCause::Other && text.unsent.is_some());
            field.content = field.pending.clone();
            field.content.cause = unheard.or(field.pending.cause.take());
            field.content.surrounding.take_if(|_| state.shell.is_locked());
            field.has_preedit &= field.switch.is_none();
            // Chromium holds back a field's purpose and cursor until its commit is answered.
            if focused && !field.has_preedit {
                field.resource.done(field.commits);
            }
            let (switch, is_active) = (field.switch.take(), text.active.as_ref() == Some(resource));
            match switch {
                Some(true) if focused && (is_active || text.active.is_none()) => {
                    activate_field(state, Some(resource))
                }
                Some(false) if is_active => activate_field(state, None),
                None if is_active => describe_field(state, false),
                _ => {}
            }
        }
        _ => {}
    }
}

fn field_gone(state: &mut State, resource: &TextInput) {
    state.protocols.text.fields.retain(|field| field.resource != *resource);
    if state.protocols.text.active.as_ref() == Some(resource) {
        activate_field(state, None);
    }
}

pub fn set_focus(state: &mut State, focus: Option<WlSurface>) {
    if state.protocols.text.active.is_some() {
        activate_field(state, None);
    }
    let text = &mut state.protocols.text;
    text.focused().for_each(|(field, old)| field.leave(old));
    // Entering a surface starts from nothing, even if the last one left requests uncommitted.
    for field in &mut text.fields {
        field.switch = None;
        field.has_preedit = false;
        field.pending = Content::default();
    }
    text.focus = focus;
    text.focused().for_each(|(field, new)| field.enter(new));
}

fn activate_field(state: &mut State, field: Option<&TextInput>) {
    state.protocols.text.active = field.cloned();
    describe_field(state, true);
    state.text_field_changed(field.is_some());
}

/// Passes the active field's state on, or that there is none. `fresh` says that it is new.
pub(super) fn describe_field(state: &mut State, fresh: bool) {
    let text = &mut state.protocols.text;
    let cursor = text.active_field().map(|field| field.content.cursor);
    state.shell.set_text_cursor(text.focus.clone().zip(cursor));
    text.unsent = Some(fresh || text.unsent == Some(true));
    text.refresh(state.clock.now(), &mut state.wakeup);
}
