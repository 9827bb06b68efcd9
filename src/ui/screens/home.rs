//! The home: a search field over a grid of apps, and the dock of favourites.

use super::{Action, Node, hints, menu, pressed};
use crate::apps::App;
use crate::artwork::icons::IconSource;
use crate::artwork::text::LINE_PITCH;
use crate::look::{Look, Tone};
use crate::toolkit::widgets::{self, Grid, HEADING, SMALL};
use crate::toolkit::{Input, Point, Role, Text, column, row, symbols};
use crate::ui::Ui;
use crate::ui::home::Home;
use std::rc::Rc;

const ICON: f32 = 64.0;
const DOCK_ICON: f32 = 56.0;
/// In less height, at 100%, the hints take the dock's place.
const ROOM_FOR_ALL: f32 = 600.0;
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
    let open_settings = pressed(Ui::open_settings);
    let settings = widgets::symbol_button(
        "home-settings",
        look.words.get("settings"),
        symbols::SETTINGS,
        open_settings,
    );
    let settings = widgets::pill(Tone::Veil).with([settings]).size(52.0, 52.0);
    let search =
        row([search.share(1.0)]).with((!home.query().has_cursor).then_some(settings)).gap(8.0);
    let search = search.width((room.0 - 32.0).min(560.0 * look.text_scale)).margin(0.0, 12.0);
    let apps = widgets::list(
        Role::Group,
        "apps",
        look.words.get("apps"),
        apps(home, running, room.0, look),
    );
    let shows_hints = home.shows_hints && !home.query().has_cursor;
    // A search finds the favourites too.
    let has_dock = home.query().text().is_empty()
        && (!shows_hints || room.1 >= ROOM_FOR_ALL * look.text_scale);
    column([search.rigid(), apps.width(room.0).share(1.0)])
        .with(shows_hints.then(|| hints::tree(room, look)))
        .with(dock(home, running, room.0, look).filter(|_| has_dock))
        .with(menu::tree(home, look))
        .centre_across()
        .whole()
        .backdrop(None)
        .role(Role::Pane, "home-screen")
        .name(look.words.get("home"))
}

fn apps(home: &Home, running: &[usize], width: f32, look: Look) -> Node {
    let is_searching = !home.query().text().is_empty();
    if home.matches().is_empty() && (is_searching || !home.apps().iter().any(|app| app.is_listed)) {
        let id = if is_searching { "no-match" } else { "no-apps" };
        let words = Text::new(look.words.get(id), HEADING).tone(Tone::Quiet);
        return column([words.node()]).padding(16.0, 48.0).role(Role::Alert, id);
    }
    let is_narrow = width < 640.0 * look.text_scale;
    let (least, margin) = if is_narrow { (NARROW_CELL, 8.0) } else { (WIDE_CELL, 32.0) };
    let room = (width - 2.0 * margin).min(MOST_COLUMNS as f32 * WIDEST_CELL * look.text_scale);
    let grid = Grid::new(room, least, MOST_COLUMNS, look);
    let best_match = home.best_match();
    let tiles = home.matches().iter().map(|&index| {
        let app = Shown::new(home, index, running);
        app.button(tile(app.icon(ICON), &app.app.name, grid, look), look)
            .default_if(best_match == Some(index))
    });
    row([grid.of(tiles)]).centre().padding(0.0, 12.0)
}

pub fn app_key(id: &str) -> String {
    format!("app:{id}")
}

fn tile(icon: Node, name: &str, grid: Grid, look: Look) -> Node {
    let name = Text::new(name, SMALL).most_lines(2).shrinking();
    // With a size of its own, a name is not read or measured before it comes into view.
    let height = (2.0 * SMALL * look.text_scale * LINE_PITCH).ceil();
    if grid.columns == 1 {
        let name = name.at_start().in_middle().node().size(grid.cell - ICON - 28.0, height);
        return row([icon, name]).gap(12.0).padding(8.0, 8.0);
    }
    // Of one width either way up, so that a turn need not set the names again.
    let width = (grid.cell - 4.0).min((WIDE_CELL - 8.0) * look.text_scale);
    column([icon, name.node().size(width, height)]).centre_across().gap(9.0).padding(0.0, 11.0)
}

fn dock(home: &Home, running: &[usize], width: f32, look: Look) -> Option<Node> {
    const CELL: f32 = DOCK_ICON + 20.0;
    let favourites = Some(home.favourites()).filter(|it| !it.is_empty())?;
    let rows = favourites.len().div_ceil(((width - 32.0) / CELL).max(1.0) as usize);
    let grid = Grid { columns: favourites.len().div_ceil(rows), cell: CELL };
    let icons = favourites.into_iter().map(|index| {
        let app = Shown::new(home, index, running);
        app.button(row([app.icon(DOCK_ICON)]).centre().height(CELL), look).name(&app.app.name)
    });
    let dock = row([grid.of(icons)]).padding(8.0, 4.0).margin(0.0, 12.0).rigid();
    Some(dock.fill(Tone::Veil, 26.0).role(Role::Toolbar, "dock").name(look.words.get("favourites")))
}

/// An app, in the grid or in the dock.
struct Shown<'a> {
    app: &'a App,
    is_running: bool,
    is_starting: bool,
}

impl<'a> Shown<'a> {
    fn new(home: &'a Home, index: usize, running: &[usize]) -> Self {
        let app = &home.apps()[index];
        Self { app, is_running: running.contains(&index), is_starting: home.is_starting(&app.id) }
    }

    fn icon(&self, side: f32) -> Node {
        let Self { app, is_running, is_starting } = *self;
        let icon = Node::icon(IconSource::Name(app.icon.clone()), &app.name, side, is_starting);
        let mark = widgets::pill(Tone::Text).size(16.0, 4.0).at(side / 2.0 - 8.0, side + 2.0);
        icon.centre()
            .with(is_starting.then(|| Node::spinner(44.0)))
            .with(is_running.then_some(mark))
    }

    fn button(&self, face: Node, look: Look) -> Node {
        let id = self.app.id.clone();
        let button = face.highlight(20.0).role(Role::Button, app_key(&id));
        let act: Action = Rc::new(move |ui, input| match input {
            Input::Menu => ui.open_menu(&id),
            _ => ui.open_app(&id),
        });
        let button = button.on_press(act).with_menu();
        match (self.is_starting, self.is_running) {
            (true, _) => button.description(look.words.get("app-starts")),
            (_, true) => button.description(look.words.get("app-runs")),
            _ => button,
        }
    }
}
