//! The home's state: the apps, where the user has put them, the search among them, and the one that is starting.

use crate::apps::{self, App};
use crate::toolkit::{Area, Edit, Field, Point};
use crate::util::store::{self, Saver};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::time::Duration;

const MOST_FAVOURITES: usize = 8;

/// By the apps' ids. An app that is removed has its place again when it returns.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
struct Stored {
    favourites: Vec<String>,
    hidden: BTreeSet<String>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Place {
    Grid,
    Dock,
    /// Only a search finds it.
    Hidden,
}

/// The menu of an app's icon.
pub struct Menu {
    pub app: String,
    pub icon: Area,
    /// The home's size. In another, the icon lies elsewhere.
    pub room: Point,
}

#[derive(Default)]
pub struct Home {
    apps: Vec<App>,
    /// The apps in the grid, by their places in `apps`.
    matches: Vec<usize>,
    query: Field,
    stored: Stored,
    saver: Option<Saver<Stored>>,
    pub menu: Option<Menu>,
    pub shows_hints: bool,
    /// The id of the app that was opened and has shown no window yet, and when.
    pub starting: Option<(String, Duration)>,
}

impl Home {
    /// As the user left it.
    pub fn load(shows_hints: bool) -> Self {
        let path = store::folder().map(|folder| folder.join("home.toml"));
        let stored = path.as_deref().map(store::load).unwrap_or_default();
        Self { shows_hints, stored, saver: path.map(Saver::new), ..Self::default() }
    }

    /// Its place among [`Self::apps`].
    pub fn index_of(&self, id: &str) -> Option<usize> {
        self.apps.iter().position(|app| app.id == id)
    }

    /// The app that a window or a notification with this id belongs to.
    pub fn owner_of(&self, app_id: &str) -> Option<&App> {
        Some(&self.apps[apps::owner_of(&self.apps, app_id)?])
    }

    pub fn favourites(&self) -> Vec<usize> {
        let installed = self.stored.favourites.iter().filter_map(|id| self.index_of(id));
        installed.take(MOST_FAVOURITES).collect()
    }

    pub fn is_dock_full(&self) -> bool {
        self.favourites().len() >= MOST_FAVOURITES
    }

    pub fn hidden(&self) -> impl Iterator<Item = &App> {
        self.apps.iter().filter(|app| self.stored.hidden.contains(&app.id))
    }

    pub fn place_of(&self, id: &str) -> Place {
        match self.stored.hidden.contains(id) {
            true => Place::Hidden,
            false if self.favourites().iter().any(|it| self.apps[*it].id == id) => Place::Dock,
            false => Place::Grid,
        }
    }

    pub fn put(&mut self, id: &str, place: Place) {
        let Stored { favourites, hidden } = &mut self.stored;
        favourites.retain(|favourite| favourite != id);
        hidden.remove(id);
        match place {
            Place::Grid => {}
            Place::Dock => favourites.push(id.into()),
            Place::Hidden => hidden.extend([id.into()]),
        }
        self.saver.iter_mut().for_each(|saver| saver.save(self.stored.clone()));
        self.search();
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
        self.menu = None;
        self.search();
    }

    /// Every word must be found. Names that begin with the query come first, then those that hold it.
    fn search(&mut self) {
        let query = apps::folded(&self.query.text());
        let docked = self.favourites();
        let matches = |index: &usize| {
            let app = &self.apps[*index];
            let is_in_grid = !docked.contains(index) && !self.stored.hidden.contains(&app.id);
            app.is_listed
                && (is_in_grid || !query.trim().is_empty())
                && query.split_whitespace().all(|it| app.keywords.contains(it))
        };
        self.matches = (0..self.apps.len()).filter(matches).collect();
        self.matches.sort_by_cached_key(|app| {
            apps::folded(&self.apps[*app].name).find(query.trim()).map_or(2, |at| at.min(1))
        });
    }
}
