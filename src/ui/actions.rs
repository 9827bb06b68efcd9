//! What more than one control, key or request of the compositor's can do.

use super::facts::Level;
use super::screens::bar;
use super::screens::home::app_key;
use super::wayland::Role;
use super::{OpenControls, Ui, now};
use crate::apps;
use crate::ipc::Icon;
use crate::util::store;
use serde_json::json;
use std::path::PathBuf;
use wayland_client::protocol::wl_output::WlOutput;

/// An empty file, which is there once the gestures have been explained.
fn hints_mark() -> Option<PathBuf> {
    Some(store::folder()?.join("gestures-explained"))
}

pub fn were_hints_read() -> bool {
    hints_mark().is_some_and(|mark| mark.exists())
}

fn remember_hints_read() -> std::io::Result<()> {
    let Some(mark) = hints_mark() else { return Ok(()) };
    mark.parent().map_or(Ok(()), std::fs::create_dir_all)?;
    std::fs::write(mark, "")
}

impl Ui {
    pub fn dismiss_hints(&mut self) {
        self.home.iter_mut().for_each(|home| home.shows_hints = false);
        if let Err(error) = remember_hints_read() {
            tracing::warn!("the gestures will be explained again: {error}");
        }
    }

    /// Undoes the last step: a question, the controls, a search, the hints or the raised home.
    pub fn go_back(&mut self) {
        match (&mut self.controls, &self.home) {
            (Some(controls), _) if controls.asking.is_some() => controls.asking = None,
            (Some(_), _) => self.close_controls(),
            (_, Some(home)) if home.query().has_cursor => self.end_search(),
            (_, Some(home)) if home.shows_hints && !self.is_home_raised => self.dismiss_hints(),
            _ => self.lower_home(),
        }
    }

    pub fn toggle_home(&mut self) {
        self.close_controls();
        if self.is_home_raised || !self.wayland.windows.any_in_view() {
            self.lower_home();
        } else {
            self.is_home_raised = true;
        }
    }

    pub fn lower_home(&mut self) {
        self.is_home_raised = false;
        self.end_search();
    }

    pub fn begin_search(&mut self) {
        self.is_home_raised |= self.wayland.windows.any_in_view();
        self.home.iter_mut().for_each(|home| home.begin_search());
    }

    pub fn end_search(&mut self) {
        self.home.iter_mut().for_each(|home| home.end_search());
        self.client.views.entry(Role::Home).and_modify(|view| view.drop_focus());
        self.wayland.text_input.disable();
    }

    pub fn open_controls(&mut self, output: Option<WlOutput>) {
        if self.controls.is_none() && !self.facts.status.session_locked {
            self.controls = Some(OpenControls { output, asking: None });
            self.facts.find_programs();
            self.services.read_levels_and_power();
        }
    }

    pub fn close_controls(&mut self) {
        self.controls = None;
    }

    pub fn set_level(&mut self, level: Level, value: f32) {
        let value = (value.clamp(0.0, 1.0) * 100.0).round() / 100.0;
        if self.facts.level(level).is_some_and(|old| old != value) {
            self.facts.set_level(level, Some(value));
            self.services.set_level(level, value);
        }
    }

    /// Raises the app's window if it has one, and else starts it.
    pub fn open_app(&mut self, id: &str) {
        let icon =
            self.client.views.get(&Role::Home).and_then(|view| view.icon_of(&app_key(id), now()));
        let icon = icon.unwrap_or_default();
        let Some(home) = &self.home else { return };
        let Some(index) = home.apps().iter().position(|app| app.id == id) else { return };
        let is_its = |app_id: &str| apps::owner_of(home.apps(), app_id) == Some(index);
        if self.raise_window(is_its, icon) {
            return self.lower_home();
        }
        if home.is_starting(id) {
            return;
        }
        let app = &home.apps()[index];
        let icon = Icon {
            name: app.icon.clone(),
            title: app.name.clone(),
            x: icon.x as i32,
            y: icon.y as i32 + bar::height(self.look) as i32,
            width: icon.w as i32,
            height: icon.h as i32,
        };
        let spawn = json!({
            "command": "spawn", "arguments": app.command, "directory": app.directory, "icon": icon,
        });
        self.ask_for_token(spawn);
        self.home.iter_mut().for_each(|home| home.starting = Some((id.into(), now())));
        self.wayland.text_input.disable();
    }
}
