//! Brings the on-screen keyboard up for a text field, a gesture or the lock, and starts it if
//! need be.

use super::InputKind;
use super::squeekboard::Squeekboard;
use crate::compositor::State;
use crate::protocols::client;
use crate::session::programs;
use crate::shell::layer::KeyboardVisibility;
use anyhow::Result;
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::backend::ObjectId;
use smithay::wayland::shell::wlr_layer::{Anchor, Layer};
use std::time::Duration;

/// Going from one field to the next must not make the keyboard blink.
const HIDING_DELAY: Duration = Duration::from_millis(150);
/// Input methods that are keyboards too, and have no surface while they are hidden.
const HIDING_KEYBOARDS: [&str; 4] = ["squeekboard", "phosh-osk-stub", "phosh-osk-stevi", "stevia"];

#[derive(Debug, Default)]
pub struct OnScreenKeyboard {
    hide_at: Option<Duration>,
    /// An input method that has shown a keyboard.
    shown_by: Option<ObjectId>,
    is_up_for_lock: bool,
    squeekboard: Squeekboard,
}

/// No protocol says what a keyboard is, so they go by their layers' names.
fn is_keyboard_name(namespace: &str) -> bool {
    let name = namespace.to_lowercase();
    let last_word = name.rsplit(['-', '_', '.', ' ']).next().unwrap_or_default();
    ["osk", "sysboard"].contains(&last_word)
        || name.starts_with("wvkbd")
        || last_word.ends_with("kbd")
        || last_word.ends_with("keyboard")
}

impl State {
    /// A text field took or lost the focus.
    pub fn text_field_changed(&mut self, active: bool) {
        let by_hand = matches!(self.input.last_kind, Some(InputKind::Touch | InputKind::Pen));
        let is_laptop = self.auto_rotate.tablet_mode() == Some(false);
        let is_wanted = !is_laptop && (by_hand || self.input.last_kind.is_none());
        if !active {
            let keyboard = &mut self.input.on_screen_keyboard;
            keyboard.hide_at =
                (!keyboard.is_up_for_lock).then_some(self.clock.now() + HIDING_DELAY);
        } else if is_wanted || self.shell.is_keyboard_shown() {
            self.set_keyboard_visibility(KeyboardVisibility::Shown);
            if by_hand {
                self.start_keyboard_unasked();
            }
        }
    }

    /// The user asks for the keyboard, or for it to go.
    pub fn request_keyboard(&mut self, show: bool) -> Result<()> {
        if !show {
            self.set_keyboard_visibility(KeyboardVisibility::Hidden);
            return Ok(());
        }
        self.set_keyboard_visibility(KeyboardVisibility::Shown);
        self.start_keyboard()
    }

    /// Someone who types on real keys has no use for it.
    pub(super) fn typed_on_hardware(&mut self) {
        if self.shell.is_keyboard_shown() {
            self.set_keyboard_visibility(KeyboardVisibility::Hidden);
        }
    }

    pub fn set_keyboard_visibility(&mut self, visibility: KeyboardVisibility) {
        self.shell.set_keyboard_visibility(visibility);
        self.input.on_screen_keyboard.hide_at = None;
        self.tell_squeekboard();
    }

    pub fn tell_squeekboard(&mut self) {
        let is_shown = self.shell.keyboard_visibility() == KeyboardVisibility::Shown;
        let typists = self.protocols.typists().into_iter();
        let processes: Vec<_> = typists
            .filter_map(|client| Some(client.get_credentials(&self.display).ok()?.pid))
            .collect();
        if !processes.is_empty() {
            self.input.on_screen_keyboard.squeekboard.set_visible(processes, is_shown);
        }
    }

    fn start_keyboard_unasked(&mut self) {
        if (self.backend.is_session()
            || !programs::is_auto(&self.config.session.on_screen_keyboard))
            && let Err(error) = self.start_keyboard()
        {
            tracing::debug!("{error}");
        }
    }

    fn start_keyboard(&mut self) -> Result<()> {
        let method = self.protocols.input_method();
        let method_is_keyboard = method.is_some_and(|method| {
            let name = client::process_of(&self.display, method).map(programs::name_of);
            self.input.on_screen_keyboard.shown_by == Some(method.id())
                || name.is_some_and(|name| HIDING_KEYBOARDS.contains(&&*name))
        });
        if method_is_keyboard || self.shell.layers().iter().any(|layer| layer.is_keyboard) {
            return Ok(());
        }
        let setting = &self.config.session.on_screen_keyboard;
        if !self.shell.is_locked() || !self.backend.is_session() {
            return self.programs.start_keyboard(setting, method.is_some());
        }
        // Any that is installed is better than none to unlock with.
        let has_failed = self.programs.keyboard().has_failed();
        let [first, second] = if has_failed { ["auto", setting] } else { [setting, "auto"] };
        let started = self.programs.start_keyboard(first, method.is_some());
        started.or_else(|_| self.programs.start_keyboard(second, method.is_some()))
    }

    /// The one that is needed to unlock comes back if it dies.
    fn keep_keyboard_for_lock(&mut self, now: Duration) {
        let is_missing = self.shell.keyboard_visibility() == KeyboardVisibility::Shown
            && !self.shell.layers().iter().any(|layer| layer.is_keyboard)
            && !self.programs.keyboard().is_running();
        if !is_missing || !self.may_start_keyboard_unasked() || self.shell.is_dark() {
            return;
        }
        if self.input.on_screen_keyboard.restarts.spend(now) {
            self.start_keyboard_unasked();
        } else {
            self.wakeup.request(self.input.on_screen_keyboard.restarts.next_at());
        }
    }

    pub(super) fn refresh_on_screen_keyboard(&mut self, now: Duration) {
        let is_tablet = self.auto_rotate.tablet_mode() == Some(true) || !self.input.has_keyboard;
        let for_lock = self.shell.is_locked() && is_tablet;
        let keyboard = &mut self.input.on_screen_keyboard;
        let was_for_lock = std::mem::replace(&mut keyboard.is_up_for_lock, for_lock);
        if for_lock && !was_for_lock {
            self.set_keyboard_visibility(KeyboardVisibility::Shown);
            self.start_keyboard_unasked();
        } else if was_for_lock && !for_lock || keyboard.hide_at.is_some_and(|at| now >= at) {
            self.set_keyboard_visibility(KeyboardVisibility::Hidden);
        }
        self.wakeup.request(self.input.on_screen_keyboard.hide_at);
        self.find_keyboard_layers();
    }

    /// A keyboard has a keyboard's name, or is the program that we started as one. Being able to
    /// type is not enough: a shell that can do so has docks and notifications too.
    fn find_keyboard_layers(&mut self) {
        let method = self.protocols.input_method().map(Resource::id);
        for layer in self.shell.layers_mut() {
            let id = layer.surface().id();
            layer.hides_itself = method.as_ref().is_some_and(|method| method.same_client_as(&id));
            layer.can_type = layer.hides_itself || self.protocols.has_virtual_keyboard(&id);
            let at_bottom = layer.spec.anchor.contains(Anchor::BOTTOM)
                && !layer.spec.anchor.contains(Anchor::TOP);
            let above = matches!(layer.spec.layer, Layer::Top | Layer::Overlay);
            let is_ours = || {
                client::process_of(&self.display, layer.surface())
                    .is_some_and(|process| self.programs.keyboard().includes(process))
            };
            layer.is_keyboard = is_keyboard_name(&layer.namespace)
                || layer.can_type && at_bottom && above && is_ours();
            if layer.is_keyboard && layer.hides_itself {
                self.input.on_screen_keyboard.shown_by = method.clone();
            }
        }
    }
}
