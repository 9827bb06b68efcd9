//! A keymap as clients get it, with a way to tell whether they have it already.

use crate::config::Keyboard;
use smithay::input::keyboard::{KeymapFile, XkbConfig, xkb};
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

impl Keyboard {
    /// `None` if a name could not be passed to XKB.
    pub fn xkb(&self) -> Option<XkbConfig<'_>> {
        let Self { layout, variant, model, options, .. } = self;
        let is_text = [layout, variant, model, options].iter().all(|name| !name.contains('\0'));
        let options = Some(options.clone()).filter(|options| !options.is_empty());
        is_text.then_some(XkbConfig { rules: "", model, layout, variant, options })
    }

    pub fn compiles(&self) -> bool {
        let Some(XkbConfig { rules, model, layout, variant, options }) = self.xkb() else {
            return false;
        };
        let context = xkb::Context::new(xkb::CONTEXT_NO_FLAGS);
        let flags = xkb::KEYMAP_COMPILE_NO_FLAGS;
        xkb::Keymap::new_from_names(&context, rules, model, layout, variant, options, flags)
            .is_some()
    }
}
