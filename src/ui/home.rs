//! The home's state: the apps, the search among them, and the one that is starting.

use crate::apps::{self, App};
use crate::toolkit::{Edit, Field};
use std::time::Duration;

#[derive(Debug, Default)]
pub struct Home {
    apps: Vec<App>,
    /// The apps in the grid, by their places in `apps`.
    matches: Vec<usize>,
    query: Field,
    pub shows_hints: bool,
    /// The id of the app that was opened and has shown no window yet, and when.
    pub starting: Option<(String, Duration)>,
}

impl Home {
    pub fn new(shows_hints: bool) -> Self {
        Self { shows_hints, ..Self::default() }
    }

    pub fn apps(&self) -> &[App] {
        &self.apps
    }

    pub fn set_apps(&mut self, apps: Vec<App>) {
        self.apps = apps;
        self.search();
    }

    pub fn matches(&self) -> &[usize] {
        &self.matches
    }

    /// The app that Enter opens when none is chosen.
    pub fn best_match(&self) -> Option<usize> {
        if self.query.text().is_empty() { None } else { self.matches.first().copied() }
    }

    pub fn is_starting(&self, id: &str) -> bool {
        self.starting.as_ref().is_some_and(|(starting, _)| starting == id)
    }

    pub fn query(&self) -> &Field {
        &self.query
    }

    pub fn begin_search(&mut self) {
        self.query.has_cursor = true;
    }

    pub fn edit_query(&mut self, edit: Edit) {
        self.query.edit(edit);
        self.search();
    }

    /// Back to the whole grid.
    pub fn end_search(&mut self) {
        self.query = Field::default();
        self.search();
    }

    /// Every word must be found. Names that begin with the query come first, then those that hold it.
    fn search(&mut self) {
        let query = apps::folded(&self.query.text());
        let matches = |app: &App| {
            app.is_listed && query.split_whitespace().all(|it| app.keywords.contains(it))
        };
        self.matches = (0..self.apps.len()).filter(|app| matches(&self.apps[*app])).collect();
        self.matches.sort_by_cached_key(|app| {
            apps::folded(&self.apps[*app].name).find(query.trim()).map_or(2, |at| at.min(1))
        });
    }
}
