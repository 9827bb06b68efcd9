//! The battery: reading it from UPower, and showing it.

use crate::bus::proxies::BatteryProxy;
use crate::bus::{self, Cue, Reread};
use crate::look::{Look, Tone, Words};
use crate::toolkit::widgets::SMALL;
use crate::toolkit::{Node, Role, Text, row, symbols};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Battery {
    pub percent: u8,
    pub is_plugged_in: bool,
}

impl Battery {
    /// `tell` gets `None` while there is none, or nothing tells of one. The cue has it read again.
    pub fn follow(tell: impl Fn(Option<Self>) + Send + 'static) -> Cue {
        bus::keep_reading(Reread::OnChange, Self::read, move |it| tell(it.flatten()))
    }

    async fn read(device: &BatteryProxy<'static>) -> zbus::Result<Option<Self>> {
        /// Of UPower's states: charging, fully charged, and pending charge.
        const PLUGGED_IN: [u32; 3] = [1, 4, 5];
        let percent = device.percentage().await?;
        let is_plugged_in = PLUGGED_IN.contains(&device.state().await?);
        // Asked last, so that one that has just been taken out does not seem empty.
        if !device.is_present().await? || !percent.is_finite() {
            return Ok(None);
        }
        Ok(Some(Self { percent: percent.round().min(100.0) as u8, is_plugged_in }))
    }

    pub fn is_low(self) -> bool {
        self.percent <= 10
    }

    pub fn is_nearly_empty(self) -> bool {
        self.percent <= 5
    }

    /// The message `id`, with the charge in it.
    pub fn in_message(self, id: &str, words: &Words) -> String {
        words.fill(id, [("percent", &self.percent.to_string())])
    }

    pub fn described(self, words: &Words) -> String {
        self.in_message(if self.is_plugged_in { "battery-plugged-in" } else { "battery" }, words)
    }

    pub fn indicator<A>(self, has_figure: bool, look: Look) -> Node<A> {
        let tone = match self {
            Self { is_plugged_in: true, .. } => Tone::Good,
            _ if self.is_low() => Tone::Alert,
            _ => Tone::Text,
        };
        let length = (14.0 * f32::from(self.percent) / 100.0).max(2.0);
        let charge = Node::empty().size(length, 6.0).at(4.0, 9.0).fill(tone, 1.0);
        let figure = Text::new(self.in_message("percent", look.words), SMALL).most_lines(1);
        row(self.is_plugged_in.then(|| Node::symbol(symbols::BOLT, 16.0, Tone::Good)))
            .with([Node::symbol(symbols::BATTERY, 24.0, Tone::Quiet).with([charge])])
            .with(has_figure.then(|| figure.node().margin(4.0, 0.0)))
            .role(Role::Image, "battery")
            .name(self.described(look.words))
    }
}
