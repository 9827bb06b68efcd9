//! A short notice near the bottom: a level, a warning, or how something went.

use super::{Facts, Level, Target, controls};
use crate::ui::draw::symbols::{self, Symbol};
use crate::ui::draw::{self, Align, Area, Drawing, TextStyle};

#[derive(Debug, Clone, PartialEq)]
pub enum Toast {
    Level(Level),
    LowBattery,
    Note(Symbol, String),
}

impl Toast {
    pub fn size(&self) -> (u32, u32) {
        if matches!(self, Self::Level(_)) { (300, 64) } else { (348, 72) }
    }

    pub fn draw(&self, drawing: &mut Drawing, facts: &Facts) {
        let bounds = drawing.bounds;
        drawing.target(Target::DismissToast, bounds);
        let colour = if *self == Self::LowBattery { draw::DANGER } else { draw::PANEL };
        controls::plate(drawing, bounds.h / 2.0, colour);
        let (symbol, words) = match self {
            Self::Level(level) => {
                let track = bounds.inset(8.0, 8.0);
                drawing.pill(track, draw::BUTTON);
                return controls::gauge(
                    drawing,
                    track,
                    *level,
                    facts.level(*level).unwrap_or_default(),
                );
            }
            Self::LowBattery => {
                let percent = facts.battery.map_or(0, |battery| battery.percent);
                (symbols::ALERT, format!("Battery at {percent}%. Plug in soon."))
            }
            Self::Note(symbol, words) => (*symbol, words.clone()),
        };
        drawing.symbol(symbol, (38.0, bounds.h / 2.0), 26.0, draw::WHITE);
        drawing.text(
            &words,
            Area::new(64.0, 6.0, bounds.w - 92.0, bounds.h - 12.0),
            TextStyle(15.0, 255, Align::Centre),
        );
    }
}
