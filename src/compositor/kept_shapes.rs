//! The shape that the user keeps each app in, stored by app id.

use super::State;
use crate::rotation::orientation::Shape;
use crate::shell::Shell;
use crate::shell::pull::Pulled;
use crate::shell::window::Window;
use crate::util::store::{self, Saver};
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;

const FILE_NAME: &str = "kept-shapes.toml";
/// So many of the longest ids still make a file that can be read.
const MOST_APPS: usize = 300;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
struct Stored {
    apps: BTreeMap<String, Shape>,
}

pub struct KeptShapes {
    stored: Stored,
    saver: Option<Saver<Stored>>,
}

impl KeptShapes {
    pub fn new(state_folder: Option<&Path>) -> Self {
        let file = state_folder.map(|folder| folder.join(FILE_NAME));
        let stored = file.as_deref().map(store::load).unwrap_or_default();
        Self { stored, saver: file.map(Saver::new) }
    }

    pub fn apps(&self) -> &BTreeMap<String, Shape> {
        &self.stored.apps
    }

    pub fn tell_windows(&self, shell: &mut Shell) {
        for window in shell.windows_mut() {
            window.keep(self.stored.apps.get(window.app_id()).copied());
        }
    }

    pub fn set(&mut self, app_id: &str, shape: Option<Shape>) -> Result<()> {
        let apps = &mut self.stored.apps;
        if let Some(shape) = shape {
            let has_room = apps.len() < MOST_APPS || apps.contains_key(app_id);
            ensure!(has_room, "{MOST_APPS} apps are kept in a shape already");
            apps.insert(app_id.into(), shape);
        } else {
            apps.remove(app_id);
        }
        if let Some(saver) = &mut self.saver {
            saver.save(self.stored.clone());
        }
        Ok(())
    }
}

impl State {
    fn app_on_panel(&self) -> Option<&Window> {
        self.shell.top_app(self.shell.built_in()?.id)
    }

    /// The app in use, if keeping it in a shape would turn the panel now.
    pub fn app_to_keep(&self) -> Option<&Window> {
        let (shell, app) = (&self.shell, self.app_on_panel()?);
        let is_covered = shell.is_locked() || shell.in_overview() || shell.shows(Pulled::Launcher);
        let is_free = !app.app_id().is_empty() && app.rule().orientation.is_none();
        (is_free && !is_covered && shell.tiled(app.output()).len() == 1).then_some(app)
    }

    pub(super) fn keep_app(&mut self, shape: Option<Shape>) -> Result<()> {
        let app = self.app_on_panel().context("no app fills the built-in panel")?;
        let app_id = app.app_id().to_owned();
        ensure!(!app_id.is_empty(), "the app in use has no id to remember it by");
        self.kept_shapes.set(&app_id, shape)?;
        self.decide_rotation(self.clock.now());
        Ok(())
    }
}
