//! The controls: a panel of buttons and sliders, and its question before the session ends.

use super::machine::network_words;
use super::settings::Section;
use super::{Action, Node, notifications, pressed, wifi};
use crate::client::player;
use crate::look::{Look, Tone};
use crate::rotation::orientation::Shape;
use crate::toolkit::symbols::{self, Symbol};
use crate::toolkit::widgets::{self, Dialog, Grid, HEADING, PANEL_RADIUS, SMALL};
use crate::toolkit::{Input, Point, Role, Text, column};
use crate::ui::facts::{Facts, Level};
use crate::ui::services::wifi::WifiNetwork;
use crate::ui::services::{Link, Order};
use crate::ui::wayland::Errand;
use crate::ui::{Ui, wayland};
use serde_json::json;
use std::rc::Rc;

const PADDING: f32 = 12.0;
/// These are for a text size of 100%. An output that is lower gets a wider panel.
const CELL: f32 = 102.0;
const USUAL_HEIGHT: f32 = 480.0;
/// With this width to spare, the notifications lie beside the controls and not below them.
const LEAST_LIST: f32 = 340.0;

/// A way to end the session, which must be confirmed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    LogOut,
    PowerOff,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Page {
    Main,
    Leaving(Exit),
    Wifi,
    Forgetting(WifiNetwork),
    /// `settings::tree` shows these.
    Settings(Section),
}

pub fn tree(facts: &Facts, page: &Page, room: Point, look: Look) -> Node {
    let cell = (CELL * look.text_scale).ceil();
    let widest = |columns: usize| room.0.min(columns as f32 * cell + 2.0 * PADDING);
    match (page, &facts.wifi) {
        (Page::Leaving(exit), _) => return question(*exit, look).node(widest(4)),
        (Page::Forgetting(network), _) => return wifi::forgetting(network, look).node(widest(4)),
        (Page::Wifi, Some(wifi)) => return wifi::tree(wifi, facts, look).width(widest(4)),
        (Page::Main | Page::Wifi | Page::Settings(_), _) => {}
    }
    let is_low = room.1 < USUAL_HEIGHT * look.text_scale.sqrt();
    let most_columns = if is_low { 6 } else { 4 };
    let width = widest(most_columns);
    let grid = Grid::new(width - 2.0 * PADDING, CELL, most_columns, look);
    let buttons = Buttons { grid, look };
    let mut tools = buttons.tools(facts);
    let mut session = buttons.session(facts);
    // "Log out" alone is not worth a line of its own.
    if is_low || session.len() == 1 {
        tools.append(&mut session);
    }
    let sliders = [Level::Brightness, Level::Volume]
        .into_iter()
        .filter_map(|level| Some(slider(level, facts.level(level)?, look).margin(PADDING, 2.0)));
    let mut content = column([header(facts, look), grid.of(tools)]).with(sliders);
    content = content.with(facts.track.as_ref().map(|track| {
        player::node(track, look, |key| pressed(move |ui| ui.services.players.press(key)))
            .margin(PADDING, 2.0)
    }));
    if !session.is_empty() {
        content = content.with([widgets::divider(), grid.of(session)]);
    }
    let (content, name) = (content.gap(6.0).padding(PADDING, 14.0), look.words.get("controls"));
    let news = notifications::list(facts, look);
    let room_beside = (room.0 - width).min(width);
    if facts.opened_with_news && room.0 > room.1 && room_beside >= LEAST_LIST * look.text_scale {
        let news = widgets::list(
            Role::Group,
            "notifications",
            look.words.get("notifications"),
            news.padding(PADDING, PADDING),
        );
        let halves = [
            widgets::list(Role::Group, "tools", name.clone(), content).width(width),
            news.width(room_beside),
        ];
        let panel = Node::empty().with(halves.map(|half| half.most_height(room.1)));
        return panel.plate(PANEL_RADIUS).role(Role::Dialog, "panel").name(name);
    }
    let news = column([widgets::divider(), news.margin(PADDING, 0.0)]);
    let content = content.with((!facts.notifications.is_empty()).then_some(news));
    widgets::list(Role::Dialog, "panel", name, content).width(width).plate(PANEL_RADIUS)
}

fn header(facts: &Facts, look: Look) -> Node {
    let battery = facts.battery.map(|it| it.described(look.words));
    let network = facts.network.as_ref().map(|it| network_words(it, look.words));
    let summary = battery.into_iter().chain(network).collect::<Vec<_>>().join("  ·  ");
    let mut header = column([Text::new(&facts.date, HEADING).node()]);
    if !summary.is_empty() {
        header = header.with([Text::new(summary, SMALL).tone(Tone::Quiet).most_lines(3).node()]);
    }
    header.padding(PADDING, 2.0)
}

struct Buttons {
    grid: Grid,
    look: Look,
}

impl Buttons {
    fn button(&self, id: &str, symbol: Symbol, action: Action) -> Node {
        self.grid.button(id, symbol, self.look.words.get(id), Tone::Button, action)
    }

    fn toggle(&self, id: &str, symbol: Symbol, is_on: bool, action: Action) -> Node {
        self.grid.toggle(id, symbol, self.look.words.get(id), is_on, action)
    }

    /// Each is there only if it can work.
    fn tools(&self, facts: &Facts) -> Vec<Node> {
        let tell = |command, argument| pressed(move |ui| ui.compositor.tell(command, argument));
        let lock = tell("toggle-lock", "");
        let mut tools =
            vec![self.toggle("rotation-lock", symbols::ROTATION_LOCK, facts.status.locked, lock)];
        // `cw` is how the device turns, so the picture goes the other way.
        let mut turns = [
            self.button("turn-left", symbols::TURN_LEFT, tell("rotate", "cw")),
            self.button("turn-right", symbols::TURN_RIGHT, tell("rotate", "ccw")),
        ];
        if self.look.words.is_right_to_left() {
            turns.reverse();
        }
        tools.extend(turns);
        if facts.status.can_keep
            && let Some(shape) = facts.status.kept.or(facts.status.shape())
        {
            let is_kept = facts.status.kept.is_some();
            let keep = tell("keep", if is_kept { "off" } else { shape.word() });
            tools.push(match shape {
                Shape::Tall => self.toggle("keep-portrait", symbols::PORTRAIT, is_kept, keep),
                Shape::Wide => self.toggle("keep-landscape", symbols::LANDSCAPE, is_kept, keep),
            });
        }
        let capture =
            closing(|ui| ui.wayland.to_capture = ui.client.output_of(wayland::Role::Controls));
        tools.push(self.button("screenshot", symbols::SCREENSHOT, capture));
        if facts.status.has_keyboard {
            let toggle = closing(|ui| ui.compositor.tell("keyboard", ""));
            tools.push(self.toggle("keyboard", symbols::KEYBOARD, facts.status.keyboard, toggle));
        }
        if let Some(is_on) = facts.status.auto_brightness {
            let toggle = tell("auto-brightness", "");
            tools.push(self.toggle("auto-brightness", symbols::SUN, is_on, toggle));
        }
        if facts.status.can_mirror {
            tools.push(self.toggle(
                "mirror",
                symbols::MIRROR,
                facts.status.mirror,
                tell("mirror", ""),
            ));
        }
        let networks = facts.wifi.as_ref().map(|_| show(Page::Wifi));
        if let Some(open) = networks.or(facts.wifi_settings.map(opening)) {
            let is_used = facts.network.as_ref().is_some_and(|it| it.link == Link::Wifi);
            let tone = if is_used { Tone::Accent } else { Tone::Button };
            let name = self.look.words.get("wifi");
            tools.push(self.grid.button("wifi", symbols::WIFI, name, tone, open));
        }
        if let Some(command) = facts.bluetooth_settings {
            tools.push(self.button("bluetooth", symbols::BLUETOOTH, opening(command)));
        }
        if facts.serves_notifications {
            let is_on = facts.settings.do_not_disturb;
            let toggle = pressed(move |ui| ui.set("notifications.do-not-disturb", !is_on));
            tools.push(self.toggle("do-not-disturb", symbols::QUIET, is_on, toggle));
        }
        tools.push(self.button("settings", symbols::SETTINGS, pressed(Ui::open_settings)));
        tools
    }

    fn session(&self, facts: &Facts) -> Vec<Node> {
        let mut session =
            vec![self.button("log-out", symbols::LOG_OUT, show(Page::Leaving(Exit::LogOut)))];
        if facts.status.can_lock {
            let lock = closing(|ui| ui.compositor.tell("lock-session", ""));
            session.push(self.button("lock", symbols::PADLOCK, lock));
        }
        if facts.can_sleep {
            let sleep = closing(|ui| ui.services.order(Order::Sleep));
            session.push(self.button("sleep", symbols::MOON, sleep));
        }
        if facts.can_power_off {
            session.push(self.button(
                "power-off",
                symbols::POWER,
                show(Page::Leaving(Exit::PowerOff)),
            ));
        }
        session
    }
}

/// The controls close after it.
fn closing(act: impl Fn(&mut Ui) + 'static) -> Action {
    pressed(move |ui| {
        act(ui);
        ui.close_controls();
    })
}

pub(super) fn opening(command: &'static [&'static str]) -> Action {
    closing(move |ui| {
        ui.ask_for_token(Errand::Spawn(json!({ "command": "spawn", "arguments": command })))
    })
}

pub(super) fn show(page: Page) -> Action {
    pressed(move |ui| ui.turn_to(page.clone()))
}

fn slider(level: Level, value: f32, look: Look) -> Node {
    let set: Action = Rc::new(move |ui, input| {
        if let Input::Slide(value) = input {
            ui.set_level(level, value);
        }
    });
    widgets::slider(level.id(), level.symbol(value), look.words.get(level.id()), value, set)
}

fn question(exit: Exit, look: Look) -> Dialog<Action> {
    let (symbol, title, answer, command) = match exit {
        Exit::LogOut => (symbols::LOG_OUT, "log-out-question", "log-out", "log-out"),
        Exit::PowerOff => (symbols::POWER, "power-off-question", "power-off", "shut-down"),
    };
    let leave = closing(move |ui| {
        // An app may have a question, which the home must not hide.
        ui.lower_home();
        ui.compositor.tell(command, "");
    });
    Dialog {
        symbol: Some(symbol),
        title: look.words.get(title),
        detail: look.words.get("apps-will-close"),
        harmless: (look.words.get("cancel"), show(Page::Main)),
        grave: (look.words.get(answer), leave),
    }
}
