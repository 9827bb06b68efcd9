//! The menu of an app's icon on the home.

use super::{Node, pressed};
use crate::artwork::text::as_name;
use crate::look::{Look, Tone};
use crate::toolkit::symbols::{self, Symbol};
use crate::toolkit::widgets::{self, CAPTION};
use crate::toolkit::{Role, Text, column};
use crate::ui::Ui;
use crate::ui::home::{Home, Menu, Place};

/// At a text size of 100%.
const WIDTH: f32 = 280.0;
const MARGIN: f32 = 8.0;
/// With less height beside its icon, it covers that.
const LEAST_HEIGHT: f32 = 230.0;

/// It covers the home, and closes when anything else there is tapped.
pub fn tree(home: &Home, look: Look) -> Option<Node> {
    let Menu { app, icon, room } = home.menu.as_ref()?;
    let app = &home.apps()[home.index_of(app)?];
    let start = |key: &str, symbol: Option<Symbol>, words: &str, command: &[String]| {
        let (id, command) = (app.id.clone(), command.to_vec());
        let lead =
            symbol.map_or(Node::empty().size(20.0, 20.0), |it| Node::symbol(it, 20.0, Tone::Text));
        let act = pressed(move |ui| ui.start_app(&id, Some(&command)));
        widgets::entry(key, Some(lead), words, "", act)
    };
    let put = |key: &str, symbol: Symbol, place: Place| {
        let id = app.id.clone();
        let act = pressed(move |ui| {
            ui.close_menu();
            ui.home.iter_mut().for_each(|home| home.put(&id, place));
        });
        let is_struck = key == "hide-app";
        let stroke = is_struck.then(|| Node::symbol(symbols::STRUCK_OUT, 20.0, Tone::Text));
        let lead = Node::symbol(symbol, 20.0, Tone::Text).with(stroke);
        widgets::entry(key, Some(lead), &look.words.get(key), "", act)
    };
    let mut starts: Vec<_> = (app.actions.iter().enumerate())
        .map(|(number, it)| {
            start(&format!("action:{number}"), None, &as_name(&it.name), &it.command)
        })
        .collect();
    if app.opens_more_windows {
        let words = look.words.get("new-window");
        starts.insert(0, start("new-window", Some(symbols::PLUS), &words, &app.command));
    }
    let place = home.place_of(&app.id);
    let favourite = match place {
        Place::Dock => Some(put("unfavourite", symbols::STAR, Place::Grid)),
        _ => (!home.is_dock_full()).then(|| put("favourite", symbols::STAR, Place::Dock)),
    };
    let hide = match place {
        Place::Hidden => put("show-app", symbols::EYE, Place::Grid),
        _ => put("hide-app", symbols::EYE, Place::Hidden),
    };
    let title = Text::new(&app.name, CAPTION).tone(Tone::Quiet).at_start().most_lines(2).node();
    let divider = (!starts.is_empty()).then(widgets::divider);
    let content =
        column([title.margin(14.0, 6.0)]).with(starts).with(divider).with(favourite).with([hide]);
    let menu = widgets::list(Role::Menu, "menu", app.name.clone(), content.padding(6.0, 6.0));

    let width = (WIDTH * look.text_scale).min(room.0 - 2.0 * MARGIN);
    let left = (icon.middle().0 - width / 2.0).min(room.0 - MARGIN - width).max(MARGIN);
    let (above, below) = (icon.y - 2.0 * MARGIN, room.1 - icon.bottom() - 2.0 * MARGIN);
    let slot = column([menu.plate(22.0).modal()]);
    let slot = if above.max(below) < LEAST_HEIGHT * look.text_scale {
        slot.centre_along().at(left, MARGIN).size(width, room.1 - 2.0 * MARGIN)
    } else if above > below {
        slot.at_end().at(left, MARGIN).size(width, above)
    } else {
        slot.at(left, icon.bottom() + MARGIN).size(width, below)
    };
    let cover = Node::empty().with([slot]).unmirrored().at(0.0, 0.0).whole();
    Some(cover.on_press(pressed(Ui::close_menu)))
}
