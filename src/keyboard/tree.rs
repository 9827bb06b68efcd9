//! How the keyboard looks.

use super::fingers::{Finger, Stage};
use super::keys::{Function, Key};
use super::{Keyboard, Latched, Modifier, Named, Page, Purpose};
use crate::look::{Look, Tone};
use crate::toolkit::symbols::{self, Symbol};
use crate::toolkit::{Area, Node, Role, Text, row};
use unicode_normalization::char::is_combining_mark;

const RADIUS: f32 = 8.0;

enum Face {
    Letter(char),
    Word(String),
    /// Turned clockwise by so many degrees.
    Symbol(Symbol, i16),
}

impl Keyboard {
    /// `touched` gets every contact. `pressed` makes the action by which a screen reader presses a key.
    pub fn tree<A>(
        &self,
        look: Look,
        touched: A,
        pressed: impl Fn(Function) -> Option<A>,
    ) -> Node<A> {
        let keys = self.keys().into_iter().map(|key| {
            let (id, face) = self.face(&key.function, look);
            let name = match face {
                Face::Letter(letter) => letter.to_string(),
                _ => look.words.get(&id),
            };
            let node = cap(face, key.area, self.tone(&key), look);
            // A reader would be told of Shift and of each page, and so of the password.
            match pressed(key.function).filter(|_| !self.is_secret()) {
                Some(action) => node.role(Role::Button, id).name(name).on_press(action),
                None => node,
            }
        });
        let above = self.fingers.iter().flat_map(|finger| self.above_finger(finger, look));
        row(keys)
            .with(above)
            .size(self.size.0, self.size.1)
            .unmirrored()
            .fill(Tone::Base, 0.0)
            .role(Role::Keyboard, "keys")
            .name(look.words.get("keyboard"))
            .on_touch(touched)
    }

    fn tone(&self, key: &Key) -> Tone {
        match key.function {
            _ if self.fingers.iter().any(|finger| finger.key.area == key.area) => Tone::Accent,
            Function::Hold(modifier) if self.latches[modifier as usize].is_on() => Tone::Accent,
            Function::Type(_) | Function::Send(Named::Space) => Tone::Key,
            _ => Tone::QuietKey,
        }
    }

    /// With its id, which for all but a letter is that of its name in the catalogues.
    fn face(&self, function: &Function, look: Look) -> (String, Face) {
        let symbol = |id, symbol| (id, Face::Symbol(symbol, 0));
        let arrow = |id, degrees| (id, Face::Symbol(symbols::ARROW, degrees));
        let word = |id| (id, Face::Word(look.words.get(id)));
        let has_caps_lock = self.latches[Modifier::Shift as usize].state == Latched::Locked;
        let (id, face) = match function {
            Function::Type(letter) => {
                return (format!("key:{}", letter.plain), Face::Letter(self.cased(letter)));
            }
            Function::Send(Named::Space) if self.layouts.len() > 1 => {
                ("key-space", Face::Word(self.layout().name.clone()))
            }
            Function::Send(Named::Space) => ("key-space", Face::Word(String::new())),
            Function::Send(Named::Erase) => symbol("key-erase", symbols::ERASE),
            Function::Send(Named::Enter) => symbol("key-enter", symbols::ENTER),
            Function::Send(Named::Escape) => word("key-escape"),
            Function::Send(Named::Tab) => word("key-tab"),
            Function::Send(Named::Left) => arrow("key-left", 0),
            Function::Send(Named::Up) => arrow("key-up", 90),
            Function::Send(Named::Right) => arrow("key-right", 180),
            Function::Send(Named::Down) => arrow("key-down", 270),
            Function::Hold(Modifier::Shift) if has_caps_lock => {
                symbol("key-shift", symbols::CAPS_LOCK)
            }
            Function::Hold(Modifier::Shift) => symbol("key-shift", symbols::SHIFT),
            Function::Hold(Modifier::Ctrl) => word("key-ctrl"),
            Function::Hold(Modifier::Alt) => word("key-alt"),
            Function::Show(Page::Letters) => ("key-letters", Face::Word("ABC".into())),
            Function::Show(Page::Symbols) => ("key-symbols", Face::Word("?123".into())),
            Function::Show(Page::MoreSymbols) => ("key-more-symbols", Face::Word("=\\<".into())),
            Function::Show(Page::Pad) => symbol("key-pad", symbols::PAD),
            Function::NextLayout => symbol("key-layout", symbols::GLOBE),
            Function::Split if self.is_split => symbol("key-split", symbols::WHOLE),
            Function::Split => symbol("key-split", symbols::SPLIT),
            Function::Hide => symbol("hide-keyboard", symbols::HIDE_KEYBOARD),
        };
        (id.into(), face)
    }

    /// The letter that a finger hides, or those that it chooses from.
    fn above_finger<A>(&self, finger: &Finger, look: Look) -> Vec<Node<A>> {
        // A terminal, or an app that says nothing of its fields, may be asking for a password.
        let is_public = matches!(self.purpose, Some(Purpose::Text | Purpose::Email | Purpose::Url));
        let (letters, chosen) = match (&finger.stage, &finger.key.function) {
            (Stage::Choosing(choices, chosen), _) => (choices.clone(), *chosen),
            (Stage::Pending, Function::Type(letter)) if is_public && self.page != Page::Pad => {
                (vec![(self.cased(letter), self.above(finger.key.area))], 0)
            }
            _ => return Vec::new(),
        };
        let Some(whole) = letters.iter().map(|(_, area)| *area).reduce(Area::joined) else {
            return Vec::new();
        };
        let plate = Node::empty().size(whole.w, whole.h).at(whole.x, whole.y).plate(RADIUS + 2.0);
        let caps = letters.into_iter().enumerate().map(|(index, (letter, area))| {
            let tone = if index == chosen { Tone::Accent } else { Tone::Panel };
            cap(Face::Letter(letter), area, tone, look)
        });
        std::iter::once(plate).chain(caps).collect()
    }
}

/// What is on a key is as large as the key allows, whatever the user's text size.
fn cap<A>(face: Face, area: Area, tone: Tone, look: Look) -> Node<A> {
    let gap = if area.w.min(area.h) < 44.0 { 2.0 } else { 3.0 };
    let Area { x, y, w, h } = area.grown(-gap);
    let text = |words: String, size: f32| {
        let text = Text::new(words, size.round() / look.text_scale).tone(tone.ink());
        text.most_lines(1).shrinking().in_middle().node().size(w, h)
    };
    let face = match face {
        // A mark needs something to stand on.
        Face::Letter(mark) if is_combining_mark(mark) => text(format!("◌{mark}"), w.min(h) * 0.5),
        Face::Letter(letter) => text(letter.into(), (w * 0.7).min(h * 0.58).min(26.0)),
        Face::Word(word) => text(word, (w * 0.34).min(h * 0.5).min(17.0)),
        Face::Symbol(symbol, degrees) => {
            Node::turned_symbol(symbol, (w.min(h) * 0.62).min(26.0).round(), tone.ink(), degrees)
        }
    };
    row([face]).centre().size(w, h).at(x, y).fill(tone, RADIUS)
}
