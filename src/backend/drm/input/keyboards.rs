//! Keys on their way in: muted while the keyboard is folded away, and proof that it is real.

use super::sysfs::{self, Attachment};
use super::{Devices, devices};
use crate::compositor::State;
use smithay::input::keyboard::Keycode;
use smithay::reexports::input::event::EventTrait;
use smithay::reexports::input::event::keyboard::{KeyState, KeyboardEventTrait, KeyboardKeyEvent};
use smithay::reexports::input::{Device, DeviceCapability};

/// XKB numbers keys this much higher than evdev.
const XKB_OFFSET: u32 = 8;
/// By their evdev codes: Q to P, A to L, and Z to M.
const LETTERS: [std::ops::RangeInclusive<u32>; 3] = [16..=25, 30..=38, 44..=50];
/// Mute, volume, power, sleep, rotate and rotation lock. The buttons on the casing often come
/// through the keyboard's own controller.
const CASING_KEYS: [u32; 7] = [113, 114, 115, 116, 142, 153, 0x231];

#[derive(Debug, Default)]
pub struct Keys {
    has_letters: bool,
    /// libinput takes every PS/2 keyboard for built in, but others only if a quirk names them.
    is_ps2: bool,
    has_typed: bool,
    /// Those that went down while it was muted.
    muted: Vec<Keycode>,
}

impl Keys {
    pub fn of(device: &Device, node: Option<&udev::Device>) -> Self {
        let has = |code| device.keyboard_has_key(code) == Ok(true);
        let has_letters = device.has_capability(DeviceCapability::Keyboard)
            && LETTERS.into_iter().flatten().all(has);
        Self { has_letters, is_ps2: node.is_some_and(sysfs::is_ps2), ..Self::default() }
    }
}

impl Devices {
    /// Many tablets list a built-in keyboard that does not exist.
    pub(super) fn has_keyboard(&self, tablet_mode: Option<bool>) -> bool {
        let has_touch =
            self.known.iter().any(|it| it.device.has_capability(DeviceCapability::Touch));
        let mut keyboards = self.known.iter().filter(|known| known.keys.has_letters);
        keyboards.any(|known| {
            known.digitizer.attachment != Attachment::Fixed
                || known.keys.has_typed
                || tablet_mode == Some(false)
                || !has_touch
        })
    }
}

pub fn key(state: &mut State, event: &KeyboardKeyEvent) {
    let (pressed, code) =
        (event.key_state() == KeyState::Pressed, (event.key() + XKB_OFFSET).into());
    let is_folded = state.auto_rotate.tablet_mode() == Some(true);
    let is_switch_on = state.auto_rotate.switches().tablet_mode == Some(true);
    let is_forced = state.auto_rotate.is_tablet_mode_forced();
    let known =
        devices(state).and_then(|all| all.known.iter_mut().find(|it| it.device == event.device()));
    let is_built_in = known.as_ref().is_some_and(|it| it.digitizer.attachment == Attachment::Fixed);
    if let Some(known) = known {
        let keys = &mut known.keys;
        let is_inside = keys.has_letters && is_built_in;
        if !pressed && keys.muted.contains(&code) {
            return keys.muted.retain(|muted| *muted != code);
        }
        let is_spared_by_libinput = is_switch_on && keys.is_ps2;
        let is_muted = is_folded && is_inside && !is_spared_by_libinput;
        if pressed && is_muted && !CASING_KEYS.contains(&event.key()) {
            let others = keys.muted.clone();
            keys.muted.push(code);
            state.auto_rotate.note_muted_key(state.clock.now());
            if is_forced {
                state.press_muted_key(code, &others);
            }
            return;
        }
        keys.has_typed |= LETTERS.iter().any(|row| row.contains(&event.key()));
    }
    // With two keyboards, a key is down from the first press to the last release. A muted one
    // counts for libinput and not for us.
    let muted_elsewhere = devices(state)
        .map_or(0, |all| all.known.iter().filter(|it| it.keys.muted.contains(&code)).count());
    if event.seat_key_count() as usize != muted_elsewhere + usize::from(pressed) {
        return;
    }
    if is_built_in {
        state.built_in_key(code, pressed, event.time());
    } else {
        state.key(code, pressed, event.time());
    }
}
