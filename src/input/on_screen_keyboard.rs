//! Brings the on-screen keyboard up for a text field or a gesture, and starts it if need be.

use super::InputKind;
use crate::compositor::State;

use crate::shell::layer::KeyboardVisibility;
use anyhow::Result;
use smithay::reexports::wayland_server::Resource;
use smithay::wayland::shell::wlr_layer::{Anchor, Layer};
use std::time::Duration;

/// Going from one field to the next must not make the keyboard blink.
const HIDING_DELAY: Duration = Duration::from_millis(150);

impl State {
    /// A text field took or lost the focus.
    pub fn text_field_changed(&mut self, active: bool) {
        let by_hand = matches!(self.input.last_kind, Some(InputKind::Touch | InputKind::Pen));
        if !active {
            self.input.hide_keyboard_at = Some(self.clock.now() + HIDING_DELAY);
        } else if by_hand || self.input.last_kind.is_none() || self.shell.is_keyboard_shown() {
            self.set_keyboard_visibility(KeyboardVisibility::Shown);
            let chosen = !self.config.session.on_screen_keyboard.eq_ignore_ascii_case("auto");
            if by_hand && (chosen || self.backend.is_session()) {
                let _ = self.start_keyboard();
            }
        }
    }

    /// The user asks for the keyboard, or for it to go.
    pub fn request_keyboard(&mut self, show: bool) -> Result<()> {
        self.set_keyboard_visibility(if show {
            KeyboardVisibility::Shown
        } else {
            KeyboardVisibility::Hidden
        });
        if show { self.start_keyboard() } else { Ok(()) }
    }

    pub fn set_keyboard_visibility(&mut self, visibility: KeyboardVisibility) {
        self.shell.set_keyboard_visibility(visibility);
        self.input.hide_keyboard_at = None;
        let method = self.protocols.input_method().and_then(Resource::client);
        if let Some(Ok(process)) = method.map(|client| client.get_credentials(&self.display)) {
            self.input
                .squeekboard
                .set_visible(process.pid, visibility == KeyboardVisibility::Shown);
        }
    }

    fn start_keyboard(&mut self) -> Result<()> {
        let present = self.shell.layers().iter().any(|layer| layer.is_keyboard);
        if present || self.protocols.input_method().is_some() {
            return Ok(());
        }
        self.programs.start_keyboard(&self.config.session.on_screen_keyboard)
    }

    /// Works out which layer surfaces are keyboards, and puts them away when it is time.
    pub fn refresh_on_screen_keyboard(&mut self, now: Duration) {
        if self.input.hide_keyboard_at.take_if(|at| now >= *at).is_some() {
            self.set_keyboard_visibility(KeyboardVisibility::Hidden);
        }
        self.wakeup.request(self.input.hide_keyboard_at);
        let method = self.protocols.input_method().map(Resource::id);
        for layer in self.shell.layers_mut() {
            let id = layer.surface().id();
            layer.hides_itself = method.as_ref().is_some_and(|method| method.same_client_as(&id));
            layer.can_type = layer.hides_itself || self.protocols.has_virtual_keyboard(&id);
            let name = layer.namespace.to_lowercase();
            let named = name == "osk" || name.contains("kbd") || name.contains("keyboard");
            let at_bottom = layer.spec.anchor.contains(Anchor::BOTTOM)
                && !layer.spec.anchor.contains(Anchor::TOP);
            let above = matches!(layer.spec.layer, Layer::Top | Layer::Overlay);
            layer.is_keyboard = named || layer.can_type && at_bottom && above;
        }
    }
}
