//! The home: a search field over a grid of apps.

use super::{FINGER, Marks, Target, hints};
use crate::apps::{self, App};
use crate::artwork::Lookup;
use crate::artwork::icons::{Icon, IconSource};
use crate::ui::draw::{self, Align, Area, Drawing, Paint, Rgba, TextStyle, symbols};
use crate::util::scroll::Scroll;
use std::time::Duration;

const SKY: &[Rgba] =
    &[draw::NIGHT, [0x1a, 0x24, 0x48, 255], [0x2b, 0x3a, 0x6e, 255], [0x3a, 0x58, 0x88, 255]];
/// For an app with no icon.
const INITIAL_COLOURS: [Rgba; 5] = [
    [0x3f, 0x7f, 0xd8, 255],
    [0x2f, 0x9a, 0x86, 255],
    [0xc9, 0x7a, 0x32, 255],
    [0x8d, 0x62, 0xcf, 255],
    [0xc9, 0x52, 0x74, 255],
];
const GRID_TOP: f32 = 76.0;
const GRID_PADDING: f32 = 12.0;
const ICON: f32 = 64.0;
const ROW: f32 = 132.0;
const LONGEST_QUERY: usize = 60;

#[derive(Debug, Default)]
pub struct Home {
    apps: Vec<App>,
    /// The apps in the grid, by their places in `apps`.
    matches: Vec<usize>,
    query: String,
    /// What an input method has yet to commit.
    preedit: String,
    scroll: Scroll,
    /// As last drawn.
    grid: Grid,
    /// Whether the search field has the text cursor.
    pub is_searching: bool,
    pub shows_hints: bool,
    /// The app that was opened and has shown no window yet, and when.
    pub starting: Option<(usize, Duration)>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Grid {
    columns: usize,
    left: f32,
    pitch: f32,
    /// The height in view, above the hints.
    height: f32,
}

impl Grid {
    fn new(bounds: Area, shows_hints: bool) -> Self {
        let room = bounds.w - 2.0 * (bounds.w * 0.04).min(64.0);
        let columns = ((room / if room < 600.0 { 108.0 } else { 136.0 }) as usize).clamp(1, 10);
        let pitch = (room / columns as f32).min(168.0).floor();
        let bottom = if shows_hints { bounds.h - hints::HEIGHT } else { bounds.h };
        let left = ((bounds.w - pitch * columns as f32) / 2.0).round();
        Self { columns, left, pitch, height: bottom - GRID_TOP }
    }

    /// From the top of the grid, before scrolling.
    fn top_of(self, position: usize) -> f32 {
        GRID_PADDING + (position / self.columns.max(1)) as f32 * ROW
    }
}

impl Home {
    pub fn new(shows_hints: bool) -> Self {
        Self { shows_hints, ..Self::default() }
    }

    pub fn apps(&self) -> &[App] {
        &self.apps
    }

    pub fn set_apps(&mut self, apps: Vec<App>) {
        let place_of = |old: usize| apps.iter().position(|app| app.id == self.apps[old].id);
        self.starting = self.starting.and_then(|(app, since)| Some((place_of(app)?, since)));
        self.apps = apps;
        self.search();
    }

    pub fn query(&self) -> &str {
        &self.query
    }

    pub fn set_query(&mut self, query: String) {
        self.query = query.chars().filter(|it| !it.is_control()).take(LONGEST_QUERY).collect();
        self.scroll = Scroll::default();
        self.search();
    }

    pub fn set_preedit(&mut self, preedit: String) {
        self.preedit = preedit;
        self.search();
    }

    /// Back to the whole grid. Unless a search had moved it, it stays where it was scrolled to.
    pub fn end_search(&mut self) {
        self.is_searching = false;
        self.set_preedit(String::new());
        if !self.query.is_empty() {
            self.set_query(String::new());
        }
    }

    /// Every word must be found. Names that begin with the query come first, then those that hold it.
    fn search(&mut self) {
        let query = apps::folded(&format!("{}{}", self.query, self.preedit));
        let matches = |app: &App| {
            app.is_listed && query.split_whitespace().all(|it| app.keywords.contains(it))
        };
        self.matches = (0..self.apps.len()).filter(|app| matches(&self.apps[*app])).collect();
        self.matches.sort_by_cached_key(|app| {
            apps::folded(&self.apps[*app].name).find(query.trim()).map_or(2, |at| at.min(1))
        });
    }

    /// The app that Enter opens when none is focused.
    pub fn best_match(&self) -> Option<usize> {
        self.matches.first().copied().filter(|_| !self.query.is_empty())
    }

    /// The app that many columns and rows from `from`, which is scrolled into view.
    pub fn step(
        &mut self,
        from: Option<usize>,
        (across, down): (isize, isize),
        now: Duration,
    ) -> Option<usize> {
        let last = self.matches.len().checked_sub(1)?;
        let moved =
            |at: usize| at.saturating_add_signed(across + down * self.grid.columns as isize);
        let position =
            self.matches.iter().position(|app| Some(*app) == from).map_or(0, moved).min(last);
        let top = self.grid.top_of(position);
        let (least, most) = (top + ROW + GRID_PADDING - self.grid.height, top - GRID_PADDING);
        self.scroll = Scroll::resting_at(self.offset(now).max(least).min(most).into());
        Some(self.matches[position])
    }

    fn scroll_end(&self) -> f64 {
        let bottom = self.grid.top_of(self.matches.len().saturating_sub(1)) + ROW + GRID_PADDING;
        (bottom - self.grid.height).max(0.0).into()
    }

    fn offset(&self, now: Duration) -> f32 {
        self.scroll.at(now, self.scroll_end()) as f32
    }

    pub fn scroll_by(&mut self, distance: f32, now: Duration) {
        let end = self.scroll_end();
        self.scroll.shift(distance.into(), now, end);
    }

    pub fn throw(&mut self, speed: f32, now: Duration) {
        let end = self.scroll_end();
        self.scroll.throw(speed.into(), now, end);
    }

    pub fn is_coasting(&self, now: Duration) -> bool {
        self.scroll.is_moving(now)
    }

    /// `running` are the apps that have a window.
    pub fn draw(&mut self, drawing: &mut Drawing, running: &[usize], marks: Marks, now: Duration) {
        let bounds = drawing.bounds;
        self.reflow(Grid::new(bounds, self.shows_hints), now);
        drawing.paint(Paint::Gradient(SKY), bounds);
        let view = Area::new(0.0, GRID_TOP, bounds.w, bounds.h - GRID_TOP);
        drawing.clip_to(view);
        let (grid, offset) =
            (self.grid, (self.offset(now) * drawing.scale).round() / drawing.scale);
        let marks =
            Marks { focused: marks.focused.or(self.best_match().map(Target::App)), ..marks };
        let mut coming = Vec::new();
        for (position, &app) in self.matches.iter().enumerate() {
            let x = grid.left + (position % grid.columns) as f32 * grid.pitch;
            let cell = Area::new(x, view.y + grid.top_of(position) - offset, grid.pitch, ROW);
            if cell.bottom() > view.y && cell.y < view.bottom() {
                self.draw_app(drawing, app, cell, running.contains(&app), marks, now);
            } else if cell.bottom() > view.y - ROW && cell.y < view.bottom() + 2.0 * ROW {
                coming.push(app);
            }
        }
        // Asked for last, so that those in view are decoded first.
        for app in coming {
            icon_of(&self.apps[app], drawing);
        }
        if self.matches.is_empty() {
            let words =
                if self.query.is_empty() { "No apps are installed" } else { "No app matches" };
            drawing.text(
                words,
                Area { h: ROW, ..view },
                TextStyle(18.0, draw::QUIET, Align::Centre),
            );
        }
        drawing.clip_to(bounds);
        drawing.target(Target::Nothing, Area { h: GRID_TOP, ..bounds });
        self.draw_search(drawing, marks);
        if self.shows_hints && !self.is_searching {
            hints::draw(drawing, marks);
        }
    }

    /// Keeps the first row in view at the top when the number of columns changes.
    fn reflow(&mut self, grid: Grid, now: Duration) {
        if grid.columns != self.grid.columns {
            let first = (self.offset(now) / ROW).round() as usize * self.grid.columns;
            self.scroll = Scroll::resting_at((grid.top_of(first) - GRID_PADDING).into());
        }
        self.grid = grid;
    }

    fn draw_app(
        &self,
        drawing: &mut Drawing,
        index: usize,
        cell: Area,
        is_running: bool,
        marks: Marks,
        now: Duration,
    ) {
        let (app, target) = (&self.apps[index], Target::App(index));
        let starting = self.starting.filter(|(app, _)| *app == index);
        drawing.target(target, cell);
        if marks.has(target) || starting.is_some() {
            drawing.rounded(cell.inset(3.0, 2.0), 20.0, draw::white(30));
        }
        let place = Area::around((cell.middle().0, cell.y + 12.0 + ICON / 2.0), ICON, ICON);
        let opacity = if starting.is_some() { 80 } else { 255 };
        match icon_of(app, drawing) {
            Lookup::Ready(picture) => drawing.picture(picture, place, opacity),
            Lookup::Pending => drawing.rounded(place.inset(4.0, 4.0), 14.0, draw::white(16)),
            Lookup::Missing => {
                let choice =
                    app.name.bytes().map(usize::from).sum::<usize>() % INITIAL_COLOURS.len();
                let [r, g, b, _] = INITIAL_COLOURS[choice];
                drawing.rounded(place.inset(4.0, 4.0), 14.0, [r, g, b, opacity]);
                let initial: String =
                    app.name.chars().take(1).flat_map(char::to_uppercase).collect();
                drawing.text(&initial, place, TextStyle(30.0, opacity, Align::Centre));
            }
        }
        if let Some((_, since)) = starting {
            let degrees = (now - since).as_secs_f32() * 360.0;
            drawing.turned_symbol(symbols::SPINNER, place.middle(), 44.0, draw::WHITE, degrees);
        }
        if is_running {
            drawing.pill(
                Area::around((place.middle().0, place.bottom() + 4.0), 16.0, 4.0),
                draw::white(210),
            );
        }
        // Of one width either way up, so that a turn need not set the names again.
        let caption = Area::around(
            (cell.middle().0, place.bottom() + 29.0),
            (cell.w - 12.0).min(124.0),
            40.0,
        );
        drawing.text(&app.name, caption, TextStyle(14.0, 240, Align::Top));
    }

    fn draw_search(&self, drawing: &mut Drawing, marks: Marks) {
        let width = (drawing.bounds.w - 48.0).min(520.0);
        let field = Area::around((drawing.bounds.w / 2.0, 38.0), width, 52.0);
        drawing.pill(
            field,
            draw::white(if self.is_searching || marks.has(Target::Search) { 40 } else { 24 }),
        );
        drawing.target(Target::Search, field);
        drawing.symbol(
            symbols::SEARCH,
            (field.x + 30.0, field.middle().1),
            22.0,
            draw::white(draw::QUIET),
        );
        let (line, typed) = (field.inset(56.0, 12.0), format!("{}{}", self.query, self.preedit));
        let mut typed_width = -3.0;
        if typed.is_empty() {
            drawing.text("Search apps", line, TextStyle(17.0, 150, Align::Left));
        } else {
            typed_width = drawing.text(&typed, line, TextStyle(17.0, 255, Align::Left));
        }
        if self.is_searching {
            // It does not blink, which would wake the machine.
            drawing.pill(
                Area::new(line.x + typed_width + 1.0, line.y + 2.0, 2.0, line.h - 4.0),
                draw::WHITE,
            );
            let clear = Area::new(field.right() - FINGER - 4.0, field.y, FINGER, field.h);
            drawing.symbol(symbols::CLOSE, clear.middle(), 20.0, draw::WHITE);
            drawing.target(Target::ClearSearch, clear);
        }
    }
}

fn icon_of(app: &App, drawing: &Drawing) -> Lookup {
    if app.icon.is_empty() {
        return Lookup::Missing;
    }
    let size = (ICON * drawing.scale).round() as u16;
    drawing.artwork.icon(&Icon { source: IconSource::Name(app.icon.clone()), size })
}
