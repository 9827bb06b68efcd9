//! Keys: bindings first, then the input method, then the focused client.

use super::InputKind;
use crate::compositor::State;
use crate::config::action::Action;
use crate::config::keys::{Chord, Modifiers};
use crate::protocols::input_method::{self, KeyEvent};
use crate::protocols::{text_input, virtual_keyboard};
use smithay::backend::input::KeyState;
use smithay::input::keyboard::{
    FilterResult, Keycode, KeymapFile, Keysym, ModifiersState, XkbConfig,
};
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::SERIAL_COUNTER;
use smithay::wayland::selection::data_device::set_data_device_focus;
use smithay::wayland::selection::primary_selection::set_primary_focus;

/// `KEY_ROTATE_LOCK_TOGGLE` as XKB numbers it. Older keymaps give it no symbol.
const ROTATION_LOCK_KEY: Keycode = Keycode::new(0x231 + 8);

impl State {
    /// A hardware key, by its XKB code.
    pub fn key(&mut self, code: Keycode, pressed: bool, time: u32) {
        self.notify_activity(InputKind::Keys);
        virtual_keyboard::restore_keymap(self);
        let (keyboard, serial) = (self.input.keyboard.clone(), SERIAL_COUNTER.next_serial());
        let state = if pressed { KeyState::Pressed } else { KeyState::Released };
        let action = keyboard.input(self, code, state, serial, time, |this, modifiers, key| {
            let symbol = match code {
                ROTATION_LOCK_KEY => Some(crate::config::keys::ROTATION_LOCK.1),
                _ => key.raw_latin_sym_or_raw_current_sym(),
            };
            let bound =
                symbol.filter(|_| pressed).and_then(|symbol| this.binding(modifiers, symbol));
            if bound.is_some() {
                this.input.bound_keys.insert(code);
            }
            let swallowed = !pressed && this.input.bound_keys.remove(&code);
            match bound {
                Some(action) => FilterResult::Intercept(action),
                None if swallowed => FilterResult::Intercept(Action::None),
                None if this.protocols.offer_key_to_input_method(
                    KeyEvent { code, pressed, modifiers: *modifiers, time },
                    this.shell.is_locked(),
                ) =>
                {
                    FilterResult::Intercept(Action::None)
                }
                None => FilterResult::Forward,
            }
        });
        match action {
            Some(action) => self.do_action_or_notify(&action),
            None if pressed => {
                self.power_on_for_input();
            }
            None => {}
        }
    }

    /// What a key does for us. Under the lock, only what is safe, and volume and brightness.
    pub fn binding(&mut self, held: &ModifiersState, key: Keysym) -> Option<Action> {
        if key == Keysym::Escape && self.shell.in_overview() {
            self.leave_overview();
            return Some(Action::None);
        }
        let modifiers =
            Modifiers { logo: held.logo, ctrl: held.ctrl, alt: held.alt, shift: held.shift };
        let action = self.config.keys.action(Chord { modifiers, key })?;
        let harmless = [
            Keysym::XF86_AudioRaiseVolume,
            Keysym::XF86_AudioLowerVolume,
            Keysym::XF86_AudioMute,
            Keysym::XF86_MonBrightnessUp,
            Keysym::XF86_MonBrightnessDown,
        ];
        let allowed =
            !self.shell.is_locked() || action.is_safe_when_locked() || harmless.contains(&key);
        allowed.then(|| action.clone())
    }

    /// Lights the outputs if all are dark and the lid is not shut. Returns whether it did.
    pub(super) fn power_on_for_input(&mut self) -> bool {
        let dark = self.shell.enabled_outputs().all(|output| !output.powered);
        let shut = self.auto_rotate.intent().switches.lid_open == Some(false);
        let hidden = shut && self.shell.built_in().is_some_and(|output| output.is_enabled());
        if dark && !hidden {
            self.set_power_of_all(true);
        }
        dark
    }

    /// Lets go of every key, as when their releases will go to another session.
    pub fn release_keys(&mut self) {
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
        let client = focus.as_ref().and_then(Resource::client);
        // The selection is offered before the keyboard enters, as the protocol says.
        set_data_device_focus(&self.display, &self.input.seat, client.clone());
        set_primary_focus(&self.display, &self.input.seat, client);
        keyboard.set_focus(self, focus.clone(), SERIAL_COUNTER.next_serial());
        self.focus_x11(focus.as_ref());
        text_input::set_focus(self, focus);
    }

    pub fn hardware_keymap(&mut self) -> KeymapFile {
        self.input.keyboard.clone().with_xkb_state(self, |context| {
            let xkb = context.xkb().lock().unwrap_or_else(std::sync::PoisonError::into_inner);
            // SAFETY: the keymap is only serialized, under its lock; no reference to it is kept.
            KeymapFile::new(unsafe { xkb.keymap() })
        })
    }

    pub fn apply_keyboard_config(&mut self) {
        let (keyboard, config) = (self.input.keyboard.clone(), self.config.keyboard.clone());
        keyboard.change_repeat_info(config.repeat_rate, config.repeat_delay_ms);
        let names = [&config.layout, &config.variant, &config.model, &config.options];
        let options = Some(config.options.clone()).filter(|options| !options.is_empty());
        let xkb = XkbConfig {
            rules: "",
            model: &config.model,
            layout: &config.layout,
            variant: &config.variant,
            options,
        };
        if names.iter().any(|name| name.contains('\0'))
            || keyboard.set_xkb_config(self, xkb).is_err()
        {
            self.notify(format!(
                "XKB knows no keyboard {names:?}; check [keyboard] in the config."
            ));
        }
        input_method::send_keymap_to_grab(self);
    }
}
