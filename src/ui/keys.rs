//! The keys: typing searches, arrows and Tab choose, Enter takes the choice, Escape goes back.

use super::views::Target;
use super::wayland::Role;
use super::{Ui, now};
use std::time::Duration;
use xkbcommon::xkb::{self, Keycode, Keysym, compose};

const SLIDER_STEP: f32 = 0.05;
const ROWS_A_PAGE: isize = 4;

#[derive(Default)]
pub struct Keys {
    state: Option<xkb::State>,
    /// Loaded at the first dead key, since its table is large.
    compose: Option<compose::State>,
    /// The delay and the interval.
    repeat: Option<(Duration, Duration)>,
    /// With when it next repeats.
    held: Option<(Keycode, Duration)>,
}

impl Keys {
    pub fn set_keymap(&mut self, text: String) {
        let context = xkb::Context::new(xkb::CONTEXT_NO_DEFAULT_INCLUDES);
        let keymap = xkb::Keymap::new_from_string(&context, text, xkb::KEYMAP_FORMAT_TEXT_V1, 0);
        self.state = keymap.map(|keymap| xkb::State::new(&keymap));
    }

    pub fn set_modifiers(&mut self, depressed: u32, latched: u32, locked: u32, layout: u32) {
        if let Some(state) = &mut self.state {
            state.update_mask(depressed, latched, locked, 0, 0, layout);
        }
    }

    pub fn set_repeat(&mut self, rate: i32, delay_ms: i32) {
        let delay = Duration::from_millis(delay_ms.max(0) as u64);
        self.repeat = (rate > 0).then(|| (delay, Duration::from_secs(1) / rate as u32));
    }

    pub fn stop_repeating(&mut self) {
        self.held = None;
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

/// Columns and rows.
fn direction(symbol: Keysym) -> Option<(isize, isize)> {
    match symbol {
        Keysym::Left | Keysym::ISO_Left_Tab => Some((-1, 0)),
        Keysym::Right | Keysym::Tab => Some((1, 0)),
        Keysym::Up => Some((0, -1)),
        Keysym::Down => Some((0, 1)),
        Keysym::Page_Up => Some((0, -ROWS_A_PAGE)),
        Keysym::Page_Down => Some((0, ROWS_A_PAGE)),
        _ => None,
    }
}

impl Ui {
    /// By its evdev code.
    pub fn key_pressed(&mut self, code: u32) {
        let code = Keycode::new(code.saturating_add(8));
        let repeats = self.press_key(code);
        self.keys.held =
            self.keys.repeat.filter(|_| repeats).map(|(delay, _)| (code, now() + delay));
    }

    pub fn repeat_key(&mut self, now: Duration) {
        if let Some((code, _)) = self.keys.held.take_if(|(_, at)| now >= *at) {
            self.press_key(code);
            self.keys.held = self.keys.repeat.map(|(_, interval)| (code, now + interval));
        }
        self.wakeup.request(self.keys.held.map(|(_, at)| at));
    }

    /// Returns whether holding the key should repeat it.
    fn press_key(&mut self, code: Keycode) -> bool {
        let Some((symbol, typed)) = self.keys.read(code) else { return false };
        if self.controls.is_some() {
            self.key_in_controls(symbol);
        } else {
            self.key_at_home(symbol, &typed);
        }
        symbol == Keysym::BackSpace || direction(symbol).is_some()
    }

    fn key_in_controls(&mut self, symbol: Keysym) {
        match (symbol, self.focused) {
            (Keysym::Escape, _) => self.close_controls(),
            (Keysym::Return | Keysym::KP_Enter | Keysym::space, Some(target)) => {
                self.activate(target, Role::Controls)
            }
            (Keysym::Left | Keysym::Right, Some(Target::Slider(level))) => {
                let step = if symbol == Keysym::Left { -SLIDER_STEP } else { SLIDER_STEP };
                self.set_level(level, self.facts.level(level).unwrap_or_default() + step);
            }
            _ => {
                if let Some(direction) = direction(symbol) {
                    self.focused = self.neighbour_in_controls(direction).or(self.focused);
                }
            }
        }
    }

    /// Sideways it goes in reading order, and up and down to what is nearest.
    fn neighbour_in_controls(&self, (across, down): (isize, isize)) -> Option<Target> {
        let targets = self.controls_layout()?.targets;
        let Some(index) = targets.iter().position(|(target, _)| Some(*target) == self.focused)
        else {
            return Some(targets.first()?.0);
        };
        if down == 0 {
            return Some(
                targets[(index as isize + across).rem_euclid(targets.len() as isize) as usize].0,
            );
        }
        let from = targets[index].1;
        let beyond = targets.iter().filter(|(_, area)| (area.y - from.y) * down as f32 > 0.0);
        let nearest = beyond.min_by_key(|(_, area)| {
            ((area.y - from.y).abs() as u32, (area.x - from.x).abs() as u32)
        });
        Some(nearest?.0)
    }

    fn key_at_home(&mut self, symbol: Keysym, typed: &str) {
        let Some(home) = &mut self.home else { return };
        let chosen = match self.focused {
            Some(Target::App(app)) => Some(app),
            _ => home.best_match(),
        };
        match symbol {
            Keysym::Escape if home.is_searching => self.end_search(),
            Keysym::Escape if home.shows_hints && !self.is_home_raised => {
                self.activate(Target::DismissHints, Role::Home)
            }
            Keysym::Escape => self.lower_home(),
            Keysym::Return | Keysym::KP_Enter => {
                self.activate(chosen.map_or(Target::Nothing, Target::App), Role::Home)
            }
            Keysym::BackSpace => {
                let mut query = home.query().to_owned();
                if query.pop().is_some() {
                    home.set_query(query);
                    self.focused = None;
                }
            }
            _ => match direction(symbol) {
                Some(direction) => {
                    self.focused = home.step(chosen, direction, now()).map(Target::App)
                }
                None => self.type_at_home(typed),
            },
        }
    }

    pub fn type_at_home(&mut self, typed: &str) {
        if let Some(home) = self.home.as_mut().filter(|_| typed.chars().any(|it| !it.is_control()))
        {
            home.set_query(format!("{}{typed}", home.query()));
            self.focused = None;
            self.begin_search();
        }
    }
}
