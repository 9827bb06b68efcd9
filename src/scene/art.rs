//! The things that the compositor draws itself, described but not yet painted.

use crate::config::values::Colour;

pub const SURFACE: Colour = Colour([0x2b, 0x30, 0x3b]);
pub const DEEP: Colour = Colour([0x16, 0x19, 0x20]);
pub const ACCENT: Colour = Colour([0x35, 0x7a, 0xe0]);
pub const WARNING: Colour = Colour([0x9c, 0x2f, 0x2a]);
pub const MUTED: Colour = Colour([0x9a, 0xa3, 0xb5]);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Art {
    /// Draws nothing; only takes input.
    Blank,
    Solid(Colour),
    /// A rounded box, with the text centred on it.
    Plate(Colour, Text),
    Text(Text),
    /// A round button with a sign on it.
    Badge(Colour, Sign),
}

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Text {
    /// Wrapped at spaces, and cut short where it does not fit.
    pub words: String,
    /// In logical pixels.
    pub size: u8,
}

impl Text {
    pub fn new(words: &str, size: u8) -> Self {
        Self { words: words.chars().take(600).collect(), size }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sign {
    Rotate,
    Close,
    Resize,
}
