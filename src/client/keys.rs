//! The keyboard: its keymap, dead keys and repeating, and what each key means to a view.

use super::{Host, now};
use crate::toolkit::{Edit, Key};
use std::time::Duration;
use xkbcommon::xkb::{self, Keycode, Keysym, compose};

#[derive(Default)]
pub struct Keys {
    state: Option<xkb::State>,
    /// Loaded at the first dead key, since its table is large.
    compose: Option<compose::State>,
    /// The delay and the interval.
    repeat: Option<(Duration, Duration)>,
    /// With when it next repeats.
    held: Option<(Key, Duration)>,
}

impl Keys {
    pub(super) fn set_keymap(&mut self, text: String) -> Option<xkb::Keymap> {
        let context = xkb::Context::new(xkb::CONTEXT_NO_DEFAULT_INCLUDES);
        let keymap = xkb::Keymap::new_from_string(&context, text, xkb::KEYMAP_FORMAT_TEXT_V1, 0);
        self.state = keymap.as_ref().map(xkb::State::new);
        keymap
    }

    pub(super) fn set_modifiers(&mut self, depressed: u32, latched: u32, locked: u32, layout: u32) {
        if let Some(state) = &mut self.state {
            state.update_mask(depressed, latched, locked, 0, 0, layout);
        }
    }

    pub(super) fn set_repeat(&mut self, rate: i32, delay_ms: i32) {
        let delay = Duration::from_millis(delay_ms.max(0) as u64);
        self.repeat = (rate > 0).then(|| (delay, Duration::from_secs(1) / rate as u32));
    }

    pub(super) fn stop_repeating(&mut self) {
        self.held = None;
    }

    pub fn has_caps_lock(&self) -> bool {
        let is_on = |state: &xkb::State| state.mod_name_is_active("Lock", xkb::STATE_MODS_LOCKED);
        self.state.as_ref().is_some_and(is_on)
    }

    /// The key's symbol, and what it types.
    fn read(&mut self, code: Keycode) -> Option<(Keysym, String)> {
        let state = self.state.as_ref()?;
        let (symbol, typed) = (state.key_get_one_sym(code), state.key_get_utf8(code));
        if self.compose.is_none() && xkb::keysym_get_name(symbol).starts_with("dead_") {
            let context = xkb::Context::new(xkb::CONTEXT_NO_FLAGS);
            let locale = std::env::var_os("LANG").unwrap_or("C".into());
            let table =
                compose::Table::new_from_locale(&context, &locale, compose::COMPILE_NO_FLAGS);
            self.compose =
                table.ok().map(|table| compose::State::new(&table, compose::STATE_NO_FLAGS));
        }
        let Some(composing) = &mut self.compose else { return Some((symbol, typed)) };
        if composing.feed(symbol) == compose::FeedResult::Ignored {
            return None;
        }
        match composing.status() {
            compose::Status::Nothing => Some((symbol, typed)),
            compose::Status::Composed => Some((Keysym::NoSymbol, composing.utf8()?)),
            compose::Status::Composing | compose::Status::Cancelled => None,
        }
    }
}

fn meaning(symbol: Keysym, typed: String) -> Option<Key> {
    Some(match symbol {
        Keysym::Escape => Key::Escape,
        Keysym::Tab => Key::Next,
        Keysym::ISO_Left_Tab => Key::Previous,
        Keysym::Left => Key::Left,
        Keysym::Right => Key::Right,
        Keysym::Up => Key::Up,
        Keysym::Down => Key::Down,
        Keysym::Page_Up => Key::PageUp,
        Keysym::Page_Down => Key::PageDown,
        Keysym::Return | Keysym::KP_Enter => Key::Enter,
        Keysym::Menu => Key::Menu,
        Keysym::space => Key::Space,
        Keysym::BackSpace => Key::Edit(Edit::Erase),
        _ if typed.chars().all(char::is_control) => return None,
        _ => Key::Edit(Edit::Insert(typed)),
    })
}

/// By its evdev code.
pub(super) fn key_pressed(host: &mut impl Host, code: u32) {
    let keys = &mut host.client().keys;
    keys.held = None;
    let Some((symbol, typed)) = keys.read(Keycode::new(code.saturating_add(8))) else { return };
    let Some(key) = meaning(symbol, typed) else { return };
    if !matches!(
        key,
        Key::Escape | Key::Enter | Key::Space | Key::Menu | Key::Edit(Edit::Insert(_))
    ) {
        keys.held = keys.repeat.map(|(delay, _)| (key.clone(), now() + delay));
    }
    host.press_key(key);
}

/// Returns when it is next due.
pub fn repeat_key(host: &mut impl Host, now: Duration) -> Option<Duration> {
    let keys = &mut host.client().keys;
    if let Some((key, _)) = keys.held.take_if(|(_, at)| now >= *at) {
        keys.held = keys.repeat.map(|(_, interval)| (key.clone(), now + interval));
        host.press_key(key);
    }
    host.client().keys.held.as_ref().map(|(_, at)| *at)
}
