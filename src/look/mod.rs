//! How our own screens look and speak, in the compositor and the UI alike.

mod palette;
mod words;

pub use palette::{Rgba, Scheme, Tone};
pub use words::Words;

use serde::{Deserialize, Serialize};

/// What the desktop's settings ask for.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Appearance {
    pub scheme: Scheme,
    pub text_scale: f32,
}

impl Default for Appearance {
    fn default() -> Self {
        Self { scheme: Scheme::Dark, text_scale: 1.0 }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Look {
    pub scheme: Scheme,
    /// From 1 to 2, which is what every screen has room for.
    pub text_scale: f32,
    pub words: &'static Words,
}

impl Look {
    /// In the user's language.
    pub fn new(Appearance { scheme, text_scale }: Appearance) -> Self {
        let text_scale = if text_scale.is_nan() { 1.0 } else { text_scale.clamp(1.0, 2.0) };
        Self { scheme, text_scale, words: Words::of_user() }
    }

    pub fn appearance(&self) -> Appearance {
        Appearance { scheme: self.scheme, text_scale: self.text_scale }
    }

    pub fn colour(&self, tone: Tone) -> Rgba {
        tone.colour(self.scheme)
    }

    /// Each language, at the least and the greatest text size.
    #[cfg(test)]
    pub fn extremes() -> impl Iterator<Item = Self> {
        Words::all().flat_map(|words| {
            [(Scheme::Dark, 1.0), (Scheme::Light, 2.0)].map(|(scheme, text_scale)| Self {
                scheme,
                text_scale,
                words,
            })
        })
    }
}

impl Default for Look {
    fn default() -> Self {
        Self::new(Appearance::default())
    }
}
