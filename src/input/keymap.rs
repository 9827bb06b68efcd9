//! A keymap as clients get it, with a way to tell whether they have it already.

use smithay::input::keyboard::{KeymapFile, xkb};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

#[derive(Clone)]
pub struct Keymap {
    pub file: Rc<KeymapFile>,
    /// The same for keymaps with the same text.
    pub id: u64,
}

impl Keymap {
    pub fn new(keymap: &xkb::Keymap) -> Self {
        Self::compiled_from(&keymap.get_as_string(xkb::KEYMAP_FORMAT_TEXT_V1), keymap)
    }

    /// An input method hands our own text back, which xkbcommon 1.7 would write out differently.
    pub fn compiled_from(text: &str, keymap: &xkb::Keymap) -> Self {
        let mut hasher = DefaultHasher::new();
        text.hash(&mut hasher);
        Self { file: Rc::new(KeymapFile::new(keymap)), id: hasher.finish() }
    }
}
