//! Types the on-screen keyboard's strokes into whatever has the keys, through virtual-keyboard-v1.

use crate::keyboard::keymap::{Chord, Keymap};
use crate::keyboard::{Layout, Stroke};
use crate::util::clock::Clock;
use anyhow::{Context, Result};
use rustix::fs::{MemfdFlags, memfd_create};
use std::fs::File;
use std::io::Write;
use std::os::fd::AsFd;
use wayland_client::protocol::wl_keyboard::{KeyState, KeymapFormat};
use wayland_protocols_misc::zwp_virtual_keyboard_v1::client::zwp_virtual_keyboard_v1::ZwpVirtualKeyboardV1;

pub struct Typist {
    handle: ZwpVirtualKeyboardV1,
    /// The one that the compositor has, with what it was made for.
    keymap: Option<(Keymap, Layout)>,
}

impl Typist {
    pub fn new(handle: ZwpVirtualKeyboardV1) -> Self {
        Self { handle, keymap: None }
    }

    /// Each stroke is whole, so no key or modifier is left down if the focus moves.
    pub fn send(&mut self, stroke: Stroke, layout: &Layout) -> Result<()> {
        let chord = self.keymap_for(layout)?.chord(stroke);
        let Chord { key, modifiers, group } =
            chord.context("its keymap has no room for a letter")?;
        let (is_plain, time) = ((modifiers, group) == (0, 0), Clock::Monotonic.millis());
        if !is_plain {
            self.handle.modifiers(modifiers, 0, 0, group);
        }
        self.handle.key(time, key, KeyState::Pressed.into());
        self.handle.key(time, key, KeyState::Released.into());
        if !is_plain {
            self.handle.modifiers(0, 0, 0, 0);
        }
        Ok(())
    }

    fn keymap_for(&mut self, layout: &Layout) -> Result<&Keymap> {
        let known = match self.keymap.take().filter(|(_, known)| known == layout) {
            Some(known) => known,
            None => {
                let keymap = Keymap::new(layout);
                let text = keymap.text() + "\0";
                let mut file = File::from(memfd_create("upright-keymap", MemfdFlags::CLOEXEC)?);
                file.write_all(text.as_bytes())?;
                self.handle.keymap(KeymapFormat::XkbV1.into(), file.as_fd(), text.len() as u32);
                (keymap, layout.clone())
            }
        };
        Ok(&self.keymap.insert(known).0)
    }
}
