//! Keys that do something for the compositor, at once or after a long press.

use crate::compositor::State;
use crate::config::action::Action;
use crate::config::keys::{Chord, Modifiers};
use smithay::input::keyboard::{Keycode, Keysym, ModifiersState};
use std::time::Duration;

const LONG_PRESS: Duration = Duration::from_millis(600);

/// A key that is down, and has not yet turned out to be a short or a long press.
pub struct HeldKey {
    code: Keycode,
    symbol: Keysym,
    short: Action,
    long: Action,
    long_at: Duration,
}

/// What the UI shows for a key. These keys work under the lock, whatever they are bound to.
fn level_shown_for(key: Keysym) -> Option<&'static str> {
    match key {
        Keysym::XF86_AudioRaiseVolume | Keysym::XF86_AudioLowerVolume | Keysym::XF86_AudioMute => {
            Some("show-volume")
        }
        Keysym::XF86_MonBrightnessUp | Keysym::XF86_MonBrightnessDown => Some("show-brightness"),
        _ => None,
    }
}

impl State {
    fn binding(&self, chord: Chord) -> Option<Action> {
        let action = self.config.keys.action(chord)?;
        let is_reserved = chord.key == Keysym::XF86_PowerOff
            || matches!(action, Action::Vt(_) | Action::Quit | Action::Standby | Action::Power(_));
        let is_allowed = if self.is_kiosk && !action.is_for_kiosks() {
            false
        } else if self.shell.is_locked() {
            action.is_safe_when_locked() || level_shown_for(chord.key).is_some()
        } else {
            is_reserved || !self.protocols.are_shortcuts_inhibited()
        };
        is_allowed.then(|| action.clone())
    }

    /// Returns whether the press is ours. Only a key whose `code` is given can be long-pressed.
    pub fn press_binding(
        &mut self,
        held: &ModifiersState,
        symbol: Keysym,
        code: Option<Keycode>,
    ) -> bool {
        if symbol == Keysym::Escape && self.shell.in_overview() {
            self.shell.leave_overview();
            return true;
        }
        let modifiers =
            Modifiers { logo: held.logo, ctrl: held.ctrl, alt: held.alt, shift: held.shift };
        let [short, long] =
            [false, true].map(|is_long| self.binding(Chord { modifiers, key: symbol, is_long }));
        if short.is_none() && long.is_none() {
            return false;
        }
        if symbol == Keysym::XF86_PowerOff && self.take_waking_press() {
            self.power_on_for_input();
            return true;
        }
        let short = short.unwrap_or(Action::None);
        match code.zip(long).filter(|_| !self.shell.is_dark()) {
            Some((code, long)) => {
                let long_at = self.clock.now() + LONG_PRESS;
                self.input.held_key = Some(HeldKey { code, symbol, short, long, long_at });
            }
            None => self.run_binding(symbol, &short),
        }
        true
    }

    pub(super) fn release_binding(&mut self, code: Keycode) {
        if let Some(held) = self.input.held_key.take_if(|held| held.code == code) {
            self.run_binding(held.symbol, &held.short);
        }
    }

    pub(super) fn refresh_held_key(&mut self, now: Duration) {
        if let Some(held) = self.input.held_key.take_if(|held| now >= held.long_at) {
            self.run_binding(held.symbol, &held.long);
        }
        self.wakeup.request(self.input.held_key.as_ref().map(|held| held.long_at));
    }

    fn run_binding(&mut self, symbol: Keysym, action: &Action) {
        self.do_action_or_notify(action);
        if let Some(request) = level_shown_for(symbol) {
            self.ask_ui(request);
        }
    }

    /// A key of a keyboard that is folded away, with the others that are down on it. It does
    /// nothing, unless it is the way out of a tablet mode that the user has forced.
    pub fn press_muted_key(&mut self, code: Keycode, down: &[Keycode]) {
        let symbol_of = |state: &mut Self, code| {
            state.with_hardware_keymap(|keymap| {
                keymap.key_get_syms_by_level(code, 0, 0).first().copied()
            })
        };
        let others: Vec<_> = down.iter().filter_map(|code| symbol_of(self, *code)).collect();
        let has = |left, right| others.contains(&left) || others.contains(&right);
        let modifiers = Modifiers {
            logo: has(Keysym::Super_L, Keysym::Super_R),
            ctrl: has(Keysym::Control_L, Keysym::Control_R),
            alt: has(Keysym::Alt_L, Keysym::Alt_R),
            shift: has(Keysym::Shift_L, Keysym::Shift_R),
        };
        let bound = symbol_of(self, code)
            .and_then(|key| self.binding(Chord { modifiers, key, is_long: false }));
        if let Some(action @ Action::TabletMode(_)) = bound {
            self.do_action_or_notify(&action);
        }
    }
}
