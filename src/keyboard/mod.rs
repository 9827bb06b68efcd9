//! The on-screen keyboard, as plain data and as a tree of nodes. It keeps nothing that was typed.
//!
//! `upright ui` passes its strokes to the app through a [`keymap::Keymap`]. The lock screen and the prompts
//! take them directly.

mod fingers;
pub mod keymap;
mod keys;
mod latch;
mod layout;
#[cfg(test)]
mod tests;
mod tree;

pub use keys::height;
pub use layout::Layout;

use crate::ipc::status::Purpose;
use crate::toolkit::{self, Area, Edit, Point};
use fingers::Finger;
use latch::{Latch, Latched};
use layout::Letter;
use xkbcommon::xkb;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Named {
    Space,
    Erase,
    Enter,
    Escape,
    Tab,
    Left,
    Right,
    Up,
    Down,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Typed {
    Letter(char),
    Named(Named),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stroke {
    pub typed: Typed,
    /// A letter has had it applied.
    pub shift: bool,
    pub ctrl: bool,
    pub alt: bool,
}

impl Stroke {
    /// What it means to a view of our own.
    pub fn key(self) -> Option<toolkit::Key> {
        use toolkit::Key;
        Some(match self.typed {
            Typed::Letter(_) if self.ctrl || self.alt => return None,
            Typed::Letter(letter) => Key::Edit(Edit::Insert(letter.into())),
            Typed::Named(Named::Space) => Key::Space,
            Typed::Named(Named::Erase) => Key::Edit(Edit::Erase),
            Typed::Named(Named::Enter) => Key::Enter,
            Typed::Named(Named::Escape) => Key::Escape,
            Typed::Named(Named::Tab) => Key::Next,
            Typed::Named(Named::Left) => Key::Left,
            Typed::Named(Named::Right) => Key::Right,
            Typed::Named(Named::Up) => Key::Up,
            Typed::Named(Named::Down) => Key::Down,
        })
    }
}

/// What its owner is to do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Stroke(Stroke),
    /// Remember that it is split, or whole.
    Split(bool),
    Hide,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Modifier {
    Shift,
    Ctrl,
    Alt,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Page {
    Letters,
    Symbols,
    MoreSymbols,
    Pad,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    /// On a surface of its own, with a row of keys for terminals.
    Session,
    /// Within the lock screen.
    Lock,
}

pub struct Keyboard {
    setting: Setting,
    /// Never empty.
    layouts: Vec<Layout>,
    chosen: usize,
    /// `None` where the app has not said that it has a field.
    purpose: Option<Purpose>,
    page: Page,
    /// By [`Modifier`].
    latches: [Latch; 3],
    fingers: Vec<Finger>,
    pub is_split: bool,
    size: Point,
}

impl Keyboard {
    pub fn new(setting: Setting) -> Self {
        Self {
            setting,
            layouts: vec![Layout::us()],
            chosen: 0,
            purpose: (setting == Setting::Lock).then_some(Purpose::Password),
            page: Page::Letters,
            latches: Default::default(),
            fingers: Vec::new(),
            is_split: false,
            size: (0.0, 0.0),
        }
    }

    /// Takes the layouts of the seat's keymap. A client that is typed to is lent the typist's, so
    /// ours, and one with no alphabet, change nothing.
    pub fn follow_keymap(&mut self, keymap: &xkb::Keymap) {
        if keymap.layout_get_name(0) == keymap::NAME {
            return;
        }
        let mut layouts = Layout::all_of(keymap);
        if layouts.is_empty() {
            return;
        }
        // Passwords and addresses need them.
        if !layouts.iter().any(Layout::is_latin) {
            layouts.push(Layout::us());
        }
        if layouts != self.layouts {
            self.layouts = layouts;
            self.chosen = 0;
            self.let_go();
        }
    }

    pub fn layout(&self) -> &Layout {
        &self.layouts[self.chosen]
    }

    pub fn page(&self) -> Page {
        self.page
    }

    pub fn purpose(&self) -> Option<Purpose> {
        self.purpose
    }

    /// Starts afresh, on the page that suits the field.
    pub fn begin(&mut self, purpose: Option<Purpose>) {
        let is_numeric = matches!(purpose, Some(Purpose::Number | Purpose::Phone | Purpose::Pin));
        self.purpose = purpose;
        self.page = if is_numeric { Page::Pad } else { Page::Letters };
        self.latches = Default::default();
    }

    pub fn resize(&mut self, size: Point) {
        if std::mem::replace(&mut self.size, size) != size {
            self.let_go();
        }
    }

    fn is_secret(&self) -> bool {
        matches!(self.purpose, Some(Purpose::Password | Purpose::Pin))
    }

    fn latch(&mut self, modifier: Modifier) -> &mut Latch {
        &mut self.latches[modifier as usize]
    }

    fn is_shifted(&self) -> bool {
        self.latches[Modifier::Shift as usize].is_on()
    }

    fn cased(&self, letter: &Letter) -> char {
        if self.is_shifted() { letter.shifted } else { letter.plain }
    }

    /// Where something is shown that the finger on `key` must not hide.
    fn above(&self, key: Area) -> Area {
        let top = key.y - key.h;
        // Only the lock screen has room beyond the keys.
        let y = if self.setting == Setting::Session { top.max(0.0) } else { top };
        Area { y, h: (key.y - y).max(key.h / 2.0), ..key }
    }
}
