//! A short notice near the bottom: a level, a warning, or how something went.

use super::{Node, pressed};
use crate::client::battery::Battery;
use crate::look::{Look, Tone};
use crate::toolkit::{Role, column, symbols, widgets};
use crate::ui::facts::{Facts, Level};

#[derive(Debug, Clone, PartialEq)]
pub enum Toast {
    Level(Level),
    LowBattery,
    /// With the name of its folder.
    Screenshot(String),
    /// The id of a message, and the cause as the log has it.
    Failure(&'static str, String),
}

pub fn tree(toast: &Toast, facts: &Facts, look: Look) -> Node {
    let words = look.words;
    let dismiss = pressed(|ui| {
        if ui.toast.take().is_none() {
            ui.battery_warning.is_shown = false;
        }
    });
    let (symbol, tone, message, detail) = match toast {
        Toast::Level(level) => {
            let value = facts.level(*level).unwrap_or_default();
            let percent = words.fill("percent", [("percent", &format!("{:.0}", value * 100.0))]);
            let gauge = column([widgets::gauge(level.symbol(value), value)]).padding(8.0, 8.0);
            let gauge = gauge.width(300.0).plate(32.0).role(Role::Alert, "notice");
            return gauge.name(format!("{} {percent}", words.get(level.id()))).on_press(dismiss);
        }
        Toast::LowBattery => {
            let battery = facts.battery.unwrap_or(Battery { percent: 0, is_plugged_in: false });
            (symbols::ALERT, Tone::Alert, battery.in_message("battery-is-low", words), "")
        }
        Toast::Screenshot(folder) => {
            let message = words.fill("screenshot-saved", [("folder", folder)]);
            (symbols::SCREENSHOT, Tone::Button, message, "")
        }
        Toast::Failure(id, cause) => (symbols::ALERT, Tone::Button, words.get(id), cause.as_str()),
    };
    widgets::notice(symbol, tone, &message, detail, dismiss)
}
