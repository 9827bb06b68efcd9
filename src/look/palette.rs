//! Every colour of ours, by what it is for. The screens' tests check each text's contrast.

use serde::{Deserialize, Serialize};

/// Red, green, blue and alpha, not premultiplied.
pub type Rgba = [u8; 4];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scheme {
    Dark,
    Light,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tone {
    /// The bar, and what lies behind the overview.
    Base,
    /// Behind the screen locker, whose own colour it is.
    Lock,
    Panel,
    Button,
    /// Of the keyboard: one that types, and any other.
    Key,
    QuietKey,
    /// The empty part of a slider.
    Track,
    /// Lifts a field, or what is touched, off whatever is beneath.
    Veil,
    /// Takes its place on a wallpaper, of which a little shows through.
    Frost,
    /// Dims what lies behind a panel.
    Scrim,
    Accent,
    Danger,
    /// For an app with no icon, by any number.
    Initial(usize),
    Text,
    /// Words that matter less.
    Quiet,
    /// Words that can be tapped, and have no button around them.
    Link,
    /// Words that tell of a failure.
    Warning,
    /// What is drawn on an accent, a danger or an initial.
    White,
    /// These four are for symbols, not for text.
    Faint,
    Hint,
    Good,
    Alert,
}

const fn rgb(colour: u32) -> Rgba {
    let [_, r, g, b] = colour.to_be_bytes();
    [r, g, b, 255]
}

const INITIALS: [u32; 5] = [0x2f6fc8, 0x1f7f6e, 0xa85c1a, 0x7d52bf, 0xbb4466];

impl Tone {
    pub fn colour(self, scheme: Scheme) -> Rgba {
        let (dark, light) = match self {
            Self::Base => (rgb(0x101420), rgb(0xeef1f7)),
            Self::Lock => (rgb(0x161920), rgb(0x161920)),
            Self::Panel => (rgb(0x232838), rgb(0xfcfdff)),
            Self::Button => (rgb(0x394056), rgb(0xd9dfec)),
            Self::Key => (rgb(0x394056), rgb(0xffffff)),
            Self::QuietKey => (rgb(0x252b3c), rgb(0xd3dae9)),
            Self::Track => (rgb(0x141826), rgb(0xd9dfec)),
            Self::Veil => ([255, 255, 255, 28], [0x16, 0x24, 0x48, 24]),
            Self::Frost => ([0x10, 0x14, 0x20, 205], [0xfc, 0xfd, 0xff, 215]),
            Self::Scrim => return [0, 0, 0, 120],
            Self::Accent => (rgb(0x2f72d8), rgb(0x2563c9)),
            Self::Danger => (rgb(0xc43a34), rgb(0xc0322c)),
            Self::Initial(number) => return rgb(INITIALS[number % INITIALS.len()]),
            Self::Text => (rgb(0xffffff), rgb(0x161a26)),
            Self::Quiet => (rgb(0xcdd2e0), rgb(0x444c62)),
            Self::Link => (rgb(0xb9d6ff), rgb(0x17489c)),
            Self::Warning => (rgb(0xffd2cc), rgb(0x9c1f1a)),
            Self::White => return rgb(0xffffff),
            Self::Faint => (rgb(0x747a8a), rgb(0x7d8496)),
            Self::Hint => (rgb(0x8fb8f5), rgb(0x2563c9)),
            Self::Good => (rgb(0x5fd38d), rgb(0x1a7f45)),
            Self::Alert => (rgb(0xd4453e), rgb(0xc9362f)),
        };
        match scheme {
            Scheme::Dark => dark,
            Scheme::Light => light,
        }
    }

    /// What to write on it with.
    pub fn ink(self) -> Self {
        match self {
            Self::Accent | Self::Danger | Self::Alert | Self::Initial(_) | Self::Lock => {
                Self::White
            }
            _ => Self::Text,
        }
    }
}

impl Scheme {
    /// The home's backdrop, from top to bottom.
    pub fn sky(self) -> &'static [Rgba] {
        const DARK: [Rgba; 4] = [rgb(0x101420), rgb(0x1a2448), rgb(0x2b3a6e), rgb(0x3a5888)];
        const LIGHT: [Rgba; 4] = [rgb(0xeef1f7), rgb(0xe0e8f8), rgb(0xcddcf6), rgb(0xbdd6f1)];
        match self {
            Self::Dark => &DARK,
            Self::Light => &LIGHT,
        }
    }
}
