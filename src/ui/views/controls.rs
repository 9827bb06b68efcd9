//! The controls: a panel of buttons and sliders, and its question before the session ends.

use super::{FINGER, Facts, Level, Marks, Target, bar};
use crate::ui::draw::symbols::{self, Symbol};
use crate::ui::draw::{self, Align, Area, Drawing, Rgba, TextStyle};
use crate::ui::services::Link;

const MARGIN: f32 = 8.0;
const PADDING: f32 = 16.0;
const HEADER: f32 = 56.0;
const CELL: (f32, f32) = (100.0, 88.0);
const DISC: f32 = 54.0;
const SLIDER_PITCH: f32 = 58.0;
const RADIUS: f32 = 28.0;
const QUESTION_HEIGHT: f32 = 216.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Button {
    RotationLock,
    TurnLeft,
    TurnRight,
    Screenshot,
    Keyboard,
    Wifi,
    Bluetooth,
    Lock,
    Sleep,
    LogOut,
    PowerOff,
}

impl Button {
    const TOOLS: [Self; 7] = [
        Self::RotationLock,
        Self::TurnLeft,
        Self::TurnRight,
        Self::Screenshot,
        Self::Keyboard,
        Self::Wifi,
        Self::Bluetooth,
    ];
    const SESSION: [Self; 4] = [Self::LogOut, Self::Lock, Self::Sleep, Self::PowerOff];

    fn look(self) -> (Symbol, &'static str) {
        match self {
            Self::RotationLock => (symbols::ROTATION_LOCK, "Rotation lock"),
            Self::TurnLeft => (symbols::TURN_LEFT, "Turn left"),
            Self::TurnRight => (symbols::TURN_RIGHT, "Turn right"),
            Self::Screenshot => (symbols::SCREENSHOT, "Screenshot"),
            Self::Keyboard => (symbols::KEYBOARD, "Keyboard"),
            Self::Wifi => (symbols::WIFI, "Wi-Fi"),
            Self::Bluetooth => (symbols::BLUETOOTH, "Bluetooth"),
            Self::Lock => (symbols::PADLOCK, "Lock"),
            Self::Sleep => (symbols::MOON, "Sleep"),
            Self::LogOut => (symbols::LOG_OUT, "Log out"),
            Self::PowerOff => (symbols::POWER, "Power off"),
        }
    }

    fn works(self, facts: &Facts) -> bool {
        match self {
            Self::Keyboard => facts.status.has_keyboard,
            Self::Wifi => facts.wifi_settings.is_some(),
            Self::Bluetooth => facts.bluetooth_settings.is_some(),
            Self::Lock => facts.status.can_lock,
            Self::Sleep => facts.can_sleep,
            Self::PowerOff => facts.can_power_off,
            _ => true,
        }
    }

    fn is_on(self, facts: &Facts) -> bool {
        match self {
            Self::RotationLock => facts.status.locked,
            Self::Keyboard => facts.status.keyboard,
            Self::Wifi => facts.network.as_ref().is_some_and(|network| network.link == Link::Wifi),
            _ => false,
        }
    }
}

pub struct Layout {
    pub size: (u32, u32),
    /// From the top of the output. From side to side, it is centred.
    pub top: u32,
    pub targets: Vec<(Target, Area)>,
    asking: Option<Button>,
    /// The line above the session's buttons.
    divider: Option<f32>,
}

impl Layout {
    /// Four columns, or more where the output is too low for that.
    pub fn new(facts: &Facts, asking: Option<Button>, output: (u32, u32)) -> Self {
        let room = (output.0 as f32 - 2.0 * MARGIN).max(4.0 * FINGER + 2.0 * PADDING);
        let width = |columns: usize| (columns as f32 * CELL.0 + 2.0 * PADDING).min(room);
        let usual_top = bar::HEIGHT + MARGIN as u32;
        let mut layout = match asking {
            Some(button) => Self::question(button, width(4)),
            None => Self::panel(facts, 4, width(4)),
        };
        if asking.is_none() && usual_top + layout.size.1 > output.1 && room > width(5) {
            layout = Self::panel(facts, 6, width(6));
        }
        Self { top: usual_top.min(output.1.saturating_sub(layout.size.1)), ..layout }
    }

    fn panel(facts: &Facts, columns: usize, width: f32) -> Self {
        let working = |all: &[Button]| all.iter().copied().filter(|it| it.works(facts)).collect();
        let (mut tools, mut session): (Vec<_>, Vec<_>) =
            (working(&Button::TOOLS), working(&Button::SESSION));
        // "Log out" alone is not worth a row of its own.
        if columns > 4 || session.len() == 1 {
            tools.append(&mut session);
        }
        let inner = width - 2.0 * PADDING;
        let cell = (inner / columns as f32).floor();
        let row = |buttons: &[Button], y: f32| -> Vec<_> {
            let place = |column: usize| Area::new(PADDING + column as f32 * cell, y, cell, CELL.1);
            buttons
                .iter()
                .enumerate()
                .map(|(column, it)| (Target::Button(*it), place(column)))
                .collect()
        };
        let (mut targets, mut y, mut divider) = (Vec::new(), PADDING + HEADER, None);
        for buttons in tools.chunks(columns) {
            targets.extend(row(buttons, y));
            y += CELL.1;
        }
        for level in
            [Level::Brightness, Level::Volume].into_iter().filter(|it| facts.level(*it).is_some())
        {
            targets.push((
                Target::Slider(level),
                Area::new(PADDING + 8.0, y + 6.0, inner - 16.0, FINGER),
            ));
            y += SLIDER_PITCH;
        }
        if !session.is_empty() {
            divider = Some(y + 10.0);
            targets.extend(row(&session, y + 20.0));
            y += CELL.1 + 20.0;
        } else if matches!(targets.last(), Some((Target::Slider(_), _))) {
            y += 10.0;
        }
        Self { size: (width as u32, (y + 10.0) as u32), top: 0, targets, asking: None, divider }
    }

    /// The button that ends the session is on the right, away from where "Log out" was.
    fn question(button: Button, width: f32) -> Self {
        let half = ((width - 48.0 - 12.0) / 2.0).floor();
        let place = |x| Area::new(x, QUESTION_HEIGHT - 24.0 - FINGER, half, FINGER);
        let targets =
            vec![(Target::Cancel, place(24.0)), (Target::Confirm(button), place(36.0 + half))];
        Self {
            size: (width as u32, QUESTION_HEIGHT as u32),
            top: 0,
            targets,
            asking: Some(button),
            divider: None,
        }
    }

    pub fn draw(&self, drawing: &mut Drawing, facts: &Facts, marks: Marks) {
        let width = drawing.bounds.w;
        plate(drawing, RADIUS, draw::PANEL);
        let line = |y: f32| Area::new(24.0, y, width - 48.0, 30.0);
        if let Some((symbol, name)) = self.asking.map(Button::look) {
            drawing.symbol(symbol, (width / 2.0, 42.0), 32.0, draw::WHITE);
            drawing.text(&format!("{name}?"), line(68.0), TextStyle(22.0, 255, Align::Centre));
            let warning = "Open apps will be closed.";
            drawing.text(warning, line(98.0), TextStyle(16.0, draw::QUIET, Align::Centre));
        } else {
            let summary = summary(facts);
            let top = if summary.is_empty() { 24.0 } else { 14.0 };
            drawing.text(&facts.date, line(top), TextStyle(18.0, 255, Align::Centre));
            drawing.text(&summary, line(37.0), TextStyle(14.0, draw::QUIET, Align::Centre));
        }
        if let Some(y) = self.divider {
            drawing.rounded(Area::new(24.0, y, width - 48.0, 1.0), 0.0, draw::white(24));
        }
        for &(target, area) in &self.targets {
            drawing.target(target, area);
            match target {
                Target::Button(button) => {
                    let ((symbol, name), middle) =
                        (button.look(), (area.middle().0, area.y + 4.0 + DISC / 2.0));
                    let colour = if button.is_on(facts) { draw::ACCENT } else { draw::BUTTON };
                    key(drawing, Area::around(middle, DISC, DISC), colour, target, marks);
                    drawing.symbol(symbol, middle, 24.0, draw::WHITE);
                    let caption = Area::new(area.x, area.y + DISC + 8.0, area.w, 20.0);
                    drawing.text(name, caption, TextStyle(13.0, 225, Align::Centre));
                }
                Target::Slider(level) => {
                    key(drawing, area, draw::BUTTON, target, Marks { touched: None, ..marks });
                    gauge(drawing, area, level, facts.level(level).unwrap_or_default());
                }
                Target::Confirm(button) => {
                    text_key(drawing, button.look().1, area, draw::DANGER, target, marks)
                }
                _ => text_key(drawing, "Cancel", area, draw::BUTTON, target, marks),
            }
        }
    }
}

fn summary(facts: &Facts) -> String {
    let battery = facts.battery.map(|battery| {
        format!(
            "{} {}%",
            if battery.is_plugged_in { "Plugged in," } else { "Battery" },
            battery.percent
        )
    });
    let network = facts.network.as_ref().map(|network| match network.link {
        Link::Offline => "Offline".into(),
        Link::Connecting => "Connecting…".into(),
        _ => network.name.clone(),
    });
    let parts: Vec<_> =
        battery.into_iter().chain(network).filter(|part| !part.is_empty()).collect();
    parts.join("  ·  ")
}

/// The whole surface as a rounded box, with a rim that sets it off from a dark app.
pub fn plate(drawing: &mut Drawing, radius: f32, colour: Rgba) {
    let rim = 1.0 / drawing.scale * drawing.scale.round().max(1.0);
    drawing.rounded(drawing.bounds, radius, draw::BUTTON);
    drawing.rounded(drawing.bounds.inset(rim, rim), radius - rim, colour);
}

/// A round-ended button's body, which lights up under a finger and has a ring when focused.
fn key(drawing: &mut Drawing, area: Area, colour: Rgba, target: Target, marks: Marks) {
    if marks.focused == Some(target) {
        drawing.pill(area.inset(-3.0, -3.0), draw::WHITE);
    }
    drawing.pill(area, colour);
    if marks.touched == Some(target) {
        drawing.pill(area, draw::white(40));
    }
}

pub fn text_key(
    drawing: &mut Drawing,
    words: &str,
    area: Area,
    colour: Rgba,
    target: Target,
    marks: Marks,
) {
    key(drawing, area, colour, target, marks);
    drawing.text(words, area.inset(8.0, 10.0), TextStyle(16.0, 255, Align::Centre));
}

/// The filled part of a slider. At 0 it is still a disc, which holds the symbol.
pub fn gauge(drawing: &mut Drawing, area: Area, level: Level, value: f32) {
    drawing
        .pill(Area { w: area.h + (area.w - area.h) * value.clamp(0.0, 1.0), ..area }, draw::ACCENT);
    let symbol = match level {
        Level::Brightness => symbols::SUN,
        Level::Volume if value == 0.0 => symbols::MUTED,
        Level::Volume => symbols::SPEAKER,
    };
    drawing.symbol(symbol, (area.x + area.h / 2.0, area.middle().1), 24.0, draw::WHITE);
}

/// What a finger at `x` sets the slider in `area` to.
pub fn slider_value(area: Area, x: f32) -> f32 {
    ((x - area.x - area.h / 2.0) / (area.w - area.h)).clamp(0.0, 1.0)
}
