//! The machine's state in words and symbols, for every screen that shows it.

use crate::look::Words;
use crate::toolkit::symbols::{self, Symbol};
use crate::ui::facts::Level;
use crate::ui::services::{Battery, Link, Network};

/// The message `id`, with the battery's charge in it.
pub fn with_charge(id: &str, battery: Battery, words: &Words) -> String {
    words.fill(id, [("percent", &battery.percent.to_string())])
}

pub fn battery_words(battery: Battery, words: &Words) -> String {
    with_charge(
        if battery.is_plugged_in { "battery-plugged-in" } else { "battery" },
        battery,
        words,
    )
}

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
