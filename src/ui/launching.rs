//! What the icons on the home do.

use super::home::Menu;
use super::screens::bar;
use super::screens::home::app_key;
use super::wayland::{Errand, Role};
use super::{Ui, now};
use crate::ipc::Icon;
use crate::toolkit::Area;
use serde_json::json;

impl Ui {
    /// Raises the app's window if it has one, and else starts it.
    pub fn open_app(&mut self, id: &str) {
        if !self.raise_app(id) {
            self.start_app(id, None);
        }
    }

    /// False if it has no window.
    pub fn raise_app(&mut self, id: &str) -> bool {
        let is_raised = self.raise_window(|app_id| self.is_window_of(id, app_id), self.icon_of(id));
        if is_raised {
            self.lower_home();
        }
        is_raised
    }

    /// With its own command, unless given another.
    pub fn start_app(&mut self, id: &str, command: Option<&[String]>) {
        self.close_menu();
        let Some(home) = self.home.as_ref().filter(|home| !home.is_starting(id)) else { return };
        let Some(app) = home.index_of(id).map(|index| &home.apps()[index]) else { return };
        let arguments = command.unwrap_or(&app.command);
        let mut spawn =
            json!({ "command": "spawn", "arguments": arguments, "directory": app.directory });
        // One that runs may act in the window that it has, so none is waited for.
        if self.wayland.windows.app_ids().any(|app_id| self.is_window_of(id, app_id)) {
            self.ask_for_token(Errand::Spawn(spawn));
            return self.lower_home();
        }
        let icon = self.icon_of(id);
        spawn["icon"] = json!(Icon {
            name: app.icon.clone(),
            title: app.name.clone(),
            x: icon.x as i32,
            y: icon.y as i32 + bar::height(self.look) as i32,
            width: icon.w as i32,
            height: icon.h as i32,
        });
        self.ask_for_token(Errand::Spawn(spawn));
        self.home.iter_mut().for_each(|home| home.starting = Some((id.into(), now())));
        self.wayland.text_input.disable();
    }

    pub fn open_menu(&mut self, id: &str) {
        let (icon, (width, height)) =
            (self.icon_of(id), self.client.size_of(Role::Home).unwrap_or_default());
        let room = (width as f32, height as f32);
        self.home.iter_mut().for_each(|home| home.menu = Some(Menu { app: id.into(), icon, room }));
    }

    pub fn close_menu(&mut self) {
        self.home.iter_mut().for_each(|home| home.menu = None);
    }

    fn is_window_of(&self, id: &str, app_id: &str) -> bool {
        self.home.as_ref().and_then(|home| home.owner_of(app_id)).is_some_and(|app| app.id == id)
    }

    fn icon_of(&self, id: &str) -> Area {
        let view = self.client.views.get(&Role::Home);
        view.and_then(|view| view.icon_of(&app_key(id), now())).unwrap_or_default()
    }
}
