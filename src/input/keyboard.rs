//! Keys: bindings first, then the input method, then the focused client.

use super::InputKind;
use super::keymap::Keymap;
use crate::compositor::State;
use crate::config::keys::ROTATION_LOCK;
use crate::protocols::input_method::{self, KeyEvent};
use crate::protocols::{text_input, virtual_keyboard};
use crate::shell::surface;
use smithay::backend::input::KeyState;
use smithay::input::keyboard::{Keycode, xkb};
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::SERIAL_COUNTER;
use smithay::wayland::selection::data_device::set_data_device_focus;
use smithay::wayland::selection::primary_selection::set_primary_focus;

/// `KEY_ROTATE_LOCK_TOGGLE` as XKB numbers it. Older keymaps give it no symbol.
const ROTATION_LOCK_KEY: Keycode = Keycode::new(0x231 + 8);
/// `KEY_BACK`, which is XF86Back.
const BACK_KEY: Keycode = Keycode::new(158 + 8);
/// `KEY_VOLUMEDOWN` and `KEY_VOLUMEUP`.
const QUIETER_KEY: Keycode = Keycode::new(114 + 8);
const LOUDER_KEY: Keycode = Keycode::new(115 + 8);

impl State {
    /// A key of the device itself, which turns with it.
    pub fn built_in_key(&mut self, code: Keycode, pressed: bool, time: u32) {
        let other = match code {
            QUIETER_KEY => LOUDER_KEY,
            LOUDER_KEY => QUIETER_KEY,
            _ => return self.key(code, pressed, time),
        };
        if pressed && self.are_volume_keys_backwards() {
            self.input.swapped_keys.insert(code);
            self.key(other, pressed, time);
        } else {
            // It goes up as what it went down as.
            let was_swapped = self.input.swapped_keys.remove(&code) && !pressed;
            self.key(if was_swapped { other } else { code }, pressed, time);
        }
    }

    /// Those on a laptop's keyboard have their meaning printed on them.
    fn are_volume_keys_backwards(&self) -> bool {
        let shown = self.shell.built_in().map(|output| output.geometry.rotation);
        self.auto_rotate.tablet_mode() != Some(false)
            && shown.is_some_and(|shown| self.config.rotation.louder_key.is_backwards_at(shown))
    }

    /// A hardware key, by its XKB code.
    pub fn key(&mut self, code: Keycode, pressed: bool, time: u32) {
        self.notify_activity(InputKind::Keys);
        if pressed {
            self.user_pressed();
        }
        let keyboard = self.input.keyboard();
        let state = if pressed { KeyState::Pressed } else { KeyState::Released };
        let ((modifiers, symbol), modifiers_changed) =
            keyboard.input_intercept(self, code, state, |_, modifiers, key| {
                let symbol = match code {
                    ROTATION_LOCK_KEY => Some(ROTATION_LOCK.1),
                    _ => key.raw_latin_sym_or_raw_current_sym(),
                };
                (*modifiers, symbol)
            });
        if !pressed && self.input.bound_keys.remove(&code) {
            return self.release_binding(code);
        }
        if pressed && let Some(symbol) = symbol {
            if self.press_binding(&modifiers, symbol, Some(code)) {
                self.input.bound_keys.insert(code);
                return;
            }
            if symbol.key_char().is_some() {
                self.typed_on_hardware();
            }
        }
        if pressed {
            self.power_on_for_input();
        }
        let event = KeyEvent { code, pressed, mask: modifiers.serialized, time };
        let keymap = self.hardware_keymap();
        if !self.protocols.offer_key_to_input_method(event, &keymap, self.shell.is_locked()) {
            virtual_keyboard::restore_keymap(self);
            keyboard.input_forward(
                self,
                code,
                state,
                SERIAL_COUNTER.next_serial(),
                time,
                modifiers_changed,
            );
        }
    }

    /// For whoever has the keyboard. It passes no binding, which might be `back` itself.
    pub fn press_back_key(&mut self) {
        let (keyboard, time) = (self.input.keyboard(), self.clock.millis());
        virtual_keyboard::restore_keymap(self);
        for state in [KeyState::Pressed, KeyState::Released] {
            keyboard.input_forward(
                self,
                BACK_KEY,
                state,
                SERIAL_COUNTER.next_serial(),
                time,
                false,
            );
        }
    }

    /// Lets go of every key, as when their releases will go to another session.
    pub fn release_keys(&mut self) {
        self.input.held_key = None;
        for code in self.input.keyboard.pressed_keys() {
            self.key(code, false, self.clock.millis());
        }
    }

    pub fn refresh_keyboard_focus(&mut self) {
        self.focus_keyboard(self.shell.keyboard_focus());
    }

    pub(super) fn focus_keyboard(&mut self, focus: Option<WlSurface>) {
        let keyboard = self.input.keyboard.clone();
        if keyboard.current_focus() == focus {
            return;
        }
        virtual_keyboard::restore_keymap(self);
        // A click on a window speaks for its app only until another app has the keyboard.
        let was_window = self
            .input
            .last_pressed
            .as_ref()
            .is_some_and(|it| self.shell.window_of(&surface::root_of(it)).is_some());
        if was_window && focus.as_ref().is_some_and(|focus| !self.input.was_last_pressed(focus)) {
            self.input.last_pressed = None;
        }
        // What is typed into a locker must never be the clipboard.
        let client = focus.as_ref().and_then(Resource::client).filter(|_| !self.shell.is_locked());
        // The selection is offered before the keyboard enters, as the protocol says.
        set_data_device_focus(&self.display, &self.input.seat, client.clone());
        set_primary_focus(&self.display, &self.input.seat, client);
        keyboard.set_focus(self, focus.clone(), SERIAL_COUNTER.next_serial());
        self.focus_x11(focus.as_ref());
        self.protocols.focus_shortcuts_inhibitors(focus.as_ref());
        text_input::set_focus(self, focus);
    }

    pub fn hardware_keymap(&mut self) -> Keymap {
        let keymap =
            self.input.keymap.take().unwrap_or_else(|| self.with_hardware_keymap(Keymap::new));
        self.input.keymap.insert(keymap).clone()
    }

    pub(super) fn with_hardware_keymap<T>(&mut self, look: impl Fn(&xkb::Keymap) -> T) -> T {
        self.input.keyboard().with_xkb_state(self, |context| {
            let xkb = context.xkb().lock().unwrap_or_else(std::sync::PoisonError::into_inner);
            // SAFETY: the keymap is only read, under its lock, and no reference to it is kept.
            look(unsafe { xkb.keymap() })
        })
    }

    pub fn apply_keyboard_config(&mut self) {
        virtual_keyboard::restore_keymap(self);
        self.input.keymap = None;
        let (keyboard, config) = (self.input.keyboard.clone(), self.config.keyboard.clone());
        keyboard.change_repeat_info(config.repeat_rate, config.repeat_delay_ms);
        let names = [&config.layout, &config.variant, &config.model, &config.options];
        if config.xkb().is_none_or(|xkb| keyboard.set_xkb_config(self, xkb).is_err()) {
            let cause = format!("XKB knows no keyboard {names:?}; check [keyboard] in the config.");
            self.notify("keymap-failed", cause);
        }
        input_method::send_keymap_to_grab(self);
    }
}
