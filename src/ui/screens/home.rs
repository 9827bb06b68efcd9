//! The home: a search field over a grid of apps.

use super::{Action, Node, hints, pressed};
use crate::apps::App;
use crate::artwork::icons::IconSource;
use crate::artwork::text::LINE_PITCH;
use crate::look::{Look, Tone};
use crate::toolkit::widgets::{self, Grid, HEADING, SMALL};
use crate::toolkit::{Input, Point, Role, Text, column, row};
use crate::ui::Ui;
use crate::ui::home::Home;
use std::rc::Rc;

const ICON: f32 = 64.0;
const MOST_COLUMNS: usize = 10;
/// The least width of a cell on a narrow output and on a wide one, and the most, at 100%.
const NARROW_CELL: f32 = 114.0;
const WIDE_CELL: f32 = 136.0;
const WIDEST_CELL: f32 = 168.0;

/// `running` are the apps that have a window, by their places among the home's.
pub fn tree(home: &Home, running: &[usize], room: Point, look: Look) -> Node {
    let typed: Action = Rc::new(|ui, input| {
        let Some(home) = &mut ui.home else { return };
        if input == Input::TakeCursor {
            ui.wayland.text_input.enable();
        }
        if let Input::Edit(edit) = input {
            home.edit_query(edit);
            if home.query().text().is_empty() {
                return;
            }
        }
        ui.begin_search();
    });
    let search = widgets::search_field(home.query(), look, typed, pressed(Ui::end_search));
    let search = search.width((room.0 - 32.0).min(520.0 * look.text_scale)).margin(0.0, 12.0);
    let apps = widgets::list(
        Role::Group,
        "apps",
        look.words.get("apps"),
        apps(home, running, room.0, look),
    );
    let shows_hints = home.shows_hints && !home.query().has_cursor;
    column([search.rigid(), apps.width(room.0).share(1.0)])
        .with(shows_hints.then(|| hints::tree(room, look)))
        .centre_across()
        .whole()
        .sky()
        .role(Role::Pane, "home-screen")
        .name(look.words.get("home"))
}

fn apps(home: &Home, running: &[usize], width: f32, look: Look) -> Node {
    if home.matches().is_empty() {
        let id = if home.query().text().is_empty() { "no-apps" } else { "no-match" };
        let words = Text::new(look.words.get(id), HEADING).tone(Tone::Quiet);
        return column([words.node()]).padding(16.0, 48.0).role(Role::Alert, id);
    }
    let is_narrow = width < 640.0 * look.text_scale;
    let (least, margin) = if is_narrow { (NARROW_CELL, 8.0) } else { (WIDE_CELL, 32.0) };
    let room = (width - 2.0 * margin).min(MOST_COLUMNS as f32 * WIDEST_CELL * look.text_scale);
    let grid = Grid::new(room, least, MOST_COLUMNS, look);
    let best_match = home.best_match();
    let tiles = home.matches().iter().map(|&index| {
        let app = &home.apps()[index];
        let tile = tile(app, running.contains(&index), home.is_starting(&app.id), grid, look);
        tile.default_if(best_match == Some(index))
    });
    row([grid.of(tiles)]).centre().padding(0.0, 12.0)
}

pub fn app_key(id: &str) -> String {
    format!("app:{id}")
}

fn tile(app: &App, is_running: bool, is_starting: bool, grid: Grid, look: Look) -> Node {
    let icon = Node::icon(IconSource::Name(app.icon.clone()), &app.name, ICON, is_starting);
    let mark = is_running.then(|| widgets::pill(Tone::Text).size(16.0, 4.0).at(24.0, ICON + 2.0));
    let icon = icon.centre().with(is_starting.then(|| Node::spinner(44.0))).with(mark);
    let name = Text::new(&app.name, SMALL).most_lines(2).shrinking();
    // With a size of its own, a name is not read or measured before it comes into view.
    let height = (2.0 * SMALL * look.text_scale * LINE_PITCH).ceil();
    let tile = if grid.columns == 1 {
        let name = name.at_start().in_middle().node().size(grid.cell - ICON - 28.0, height);
        row([icon, name]).gap(12.0).padding(8.0, 8.0)
    } else {
        // Of one width either way up, so that a turn need not set the names again.
        let width = (grid.cell - 4.0).min((WIDE_CELL - 8.0) * look.text_scale);
        column([icon, name.node().size(width, height)]).centre_across().gap(9.0).padding(0.0, 11.0)
    };
    let id = app.id.clone();
    let tile = tile.highlight(20.0).role(Role::Button, app_key(&id));
    let tile = tile.on_press(pressed(move |ui| ui.open_app(&id)));
    match (is_starting, is_running) {
        (true, _) => tile.description(look.words.get("app-starts")),
        (_, true) => tile.description(look.words.get("app-runs")),
        _ => tile,
    }
}
