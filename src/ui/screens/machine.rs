//! The machine's state in words and symbols, for every screen that shows it.

use crate::look::Words;
use crate::toolkit::symbols::{self, Symbol};
use crate::ui::facts::Level;
use crate::ui::services::{Link, Network};

pub fn network_words(network: &Network, words: &Words) -> String {
    match network.link {
        Link::Offline => words.get("offline"),
        Link::Connecting => words.get("connecting"),
        _ if !network.name.is_empty() => network.name.clone(),
        Link::Wifi => words.get("wifi"),
        Link::Wired => words.get("wired"),
        Link::Mobile => words.get("mobile"),
    }
}

impl Level {
    /// In the catalogues, and of its slider.
    pub fn id(self) -> &'static str {
        match self {
            Self::Brightness => "brightness",
            Self::Volume => "volume",
        }
    }

    pub fn symbol(self, value: f32) -> Symbol {
        match self {
            Self::Brightness => symbols::SUN,
            Self::Volume if value == 0.0 => symbols::MUTED,
            Self::Volume => symbols::SPEAKER,
        }
    }
}
