//! The pages of keyboard layouts.

use super::super::controls::Page;
use super::super::{Action, Node, pressed};
use super::{Section, rows};
use crate::config::settings::LAYOUT;
use crate::look::{Look, Tone};
use crate::toolkit::{column, row, symbols, widgets};
use crate::ui::facts::Facts;
use crate::ui::services::layouts::{self, Layout};

/// XKB has no room for more.
const MOST_LAYOUTS: usize = 4;

pub fn page(facts: &Facts, look: Look) -> Node {
    let used = layouts::of(&facts.settings.keyboard);
    let lines = used.iter().enumerate().map(|(place, id)| {
        let name = facts.layouts.iter().find(|it| it.id == *id).map_or(id, |it| &it.name);
        let others = || used.iter().filter(|other| *other != id);
        let tick = Node::symbol(symbols::TICK, 20.0, Tone::Hint);
        let lead = if place == 0 { tick } else { Node::empty().size(20.0, 20.0) };
        let first = using([id].into_iter().chain(others()));
        let entry = widgets::entry(&format!("layout:{id}"), Some(lead), name, "", first);
        let remove = others().next().map(|_| {
            let words = look.words.fill("remove", [("name", name)]);
            widgets::symbol_button(&format!("remove:{id}"), words, symbols::BIN, using(others()))
        });
        row([entry.toggled(place == 0).share(1.0)]).with(remove)
    });
    let add = (used.len() < MOST_LAYOUTS).then(|| {
        let plus = Node::symbol(symbols::PLUS, 20.0, Tone::Text);
        widgets::entry(
            "add-layout",
            Some(plus),
            &look.words.get("add-layout"),
            "",
            Section::Layouts.open(),
        )
    });
    column(lines)
        .with(add)
        .with((used.len() > 1).then(|| rows::caption(look.words.get("layout-hint"))))
}

pub fn layouts(facts: &Facts) -> Node {
    let bases = facts.layouts.iter().filter(|layout| !layout.is_variant());
    list(bases.map(|layout| (layout, Section::Variants(layout.id.clone()).open())))
}

/// The plain layout is first.
pub fn variants(base: &str, facts: &Facts) -> Node {
    let used = layouts::of(&facts.settings.keyboard);
    let mut family: Vec<_> =
        facts.layouts.iter().filter(|it| it.id.split('(').next() == Some(base)).collect();
    family.sort_by_key(|layout| layout.is_variant());
    list(family.into_iter().map(|layout| {
        let others = used.iter().filter(|id| **id != layout.id);
        (layout, using(others.chain([&layout.id])))
    }))
}

fn list<'a>(layouts: impl Iterator<Item = (&'a Layout, Action)>) -> Node {
    let entry = |(it, action): (&Layout, _)| {
        widgets::entry(&format!("offer:{}", it.id), None, &it.name, "", action)
    };
    column(layouts.map(entry)).least_size(0.0, widgets::FINGER)
}

fn using<'a>(ids: impl Iterator<Item = &'a String>) -> Action {
    let ids = ids.map(String::as_str).collect::<Vec<_>>().join(",");
    pressed(move |ui| {
        ui.set(LAYOUT, ids.as_str());
        ui.turn_to(Page::Settings(Section::Keyboard));
    })
}
