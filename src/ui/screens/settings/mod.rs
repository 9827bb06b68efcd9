//! The settings: a page of sections, and a page for each. They lie in the panel of the controls.

mod display;
mod idle;
mod keyboard;
mod rotation;
mod rows;
mod wallpaper;

use super::controls::{Page, show};
use super::{Action, Node, pressed};
use crate::artwork::icons::IconSource;
use crate::look::{Look, Tone};
use crate::toolkit::widgets::{self, PANEL_RADIUS};
use crate::toolkit::{Point, Role, column, row, symbols};
use crate::ui::Ui;
use crate::ui::facts::Facts;
use crate::ui::home::{Home, Place};

/// At a text size of 100%.
const WIDTH: f32 = 560.0;
const PADDING: f32 = 10.0;

#[derive(Debug, Clone, PartialEq)]
pub enum Section {
    Top,
    Wallpaper,
    Display,
    Keyboard,
    /// To add one.
    Layouts,
    /// Of the layout with this id.
    Variants(String),
    Idle,
    Rotation,
    Calibration,
    HiddenApps,
}

impl Section {
    pub fn parent(&self) -> Self {
        match self {
            Self::Layouts => Self::Keyboard,
            Self::Variants(_) => Self::Layouts,
            Self::Calibration => Self::Rotation,
            _ => Self::Top,
        }
    }

    /// In the catalogues, and of the control that leads to it.
    fn id(&self) -> &'static str {
        match self {
            Self::Top => "settings",
            Self::Wallpaper => "wallpaper",
            Self::Display => "display",
            Self::Keyboard => "keyboard",
            Self::Layouts | Self::Variants(_) => "add-layout",
            Self::Idle => "when-idle",
            Self::Rotation => "rotation",
            Self::Calibration => "calibrate",
            Self::HiddenApps => "hidden-apps",
        }
    }

    fn open(self) -> Action {
        show(Page::Settings(self))
    }
}

pub fn tree(
    section: &Section,
    facts: &Facts,
    home: Option<&Home>,
    room: Point,
    look: Look,
) -> Node {
    let width = room.0.min(WIDTH * look.text_scale);
    if facts.settings.scale_on_trial {
        return display::trial(facts, look).node_in(Tone::Accent, width);
    }
    let content = match section {
        Section::Top => sections(home, look),
        Section::Wallpaper => wallpaper::page(facts, width - 2.0 * PADDING, look),
        Section::Display => display::page(facts, look),
        Section::Keyboard => keyboard::page(facts, look),
        Section::Layouts => keyboard::layouts(facts),
        Section::Variants(base) => keyboard::variants(base, facts),
        Section::Idle => idle::page(&facts.settings.idle, look),
        Section::Rotation => rotation::page(facts, home, width - 2.0 * PADDING, look),
        Section::Calibration => rotation::calibration(facts, look),
        Section::HiddenApps => hidden_apps(home, look),
    };
    let title = look.words.get(section.id());
    let header = widgets::page_header(title.clone(), look, pressed(Ui::go_back));
    // A key of its own, so that each page begins at its top.
    let list = widgets::list(Role::Group, &format!("page:{section:?}"), title.clone(), content);
    let panel = column([header, list]).padding(PADDING, PADDING).width(width).plate(PANEL_RADIUS);
    panel.role(Role::Dialog, "panel").name(title)
}

fn sections(home: Option<&Home>, look: Look) -> Node {
    let has_hidden = home.is_some_and(|home| home.hidden().next().is_some());
    let sections = [
        (Section::Rotation, symbols::ROTATE, Some("rotation-detail")),
        (Section::Wallpaper, symbols::PICTURE, None),
        (Section::Display, symbols::SUN, Some("display-detail")),
        (Section::Keyboard, symbols::KEYBOARD, None),
        (Section::Idle, symbols::MOON, Some("idle-detail")),
    ];
    let hidden = has_hidden.then_some((Section::HiddenApps, symbols::EYE, None));
    column(sections.into_iter().chain(hidden).enumerate().map(
        |(number, (section, symbol, detail))| {
            let (id, disc) = (section.id(), widgets::disc(symbol, 44.0, Tone::Initial(number)));
            let detail = detail.map(|id| look.words.get(id)).unwrap_or_default();
            widgets::entry(id, Some(disc), &look.words.get(id), &detail, section.open())
                .padding(10.0, 8.0)
        },
    ))
}

fn hidden_apps(home: Option<&Home>, look: Look) -> Node {
    let apps = home.into_iter().flat_map(Home::hidden).map(|app| {
        let icon = Node::icon(IconSource::Name(app.icon.clone()), &app.name, 40.0, false);
        let id = app.id.clone();
        let show =
            pressed(move |ui| ui.home.iter_mut().for_each(|home| home.put(&id, Place::Grid)));
        widgets::entry(
            &format!("app:hidden:{}", app.id),
            Some(icon),
            &app.name,
            &look.words.get("show-app"),
            show,
        )
    });
    row([column(apps).share(1.0)]).least_size(0.0, widgets::FINGER)
}
