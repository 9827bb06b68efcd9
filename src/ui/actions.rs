//! What each target does.

use super::services::Order;
use super::views::controls::Button;
use super::views::{Level, Target};
use super::wayland::Role;
use super::{OpenControls, Ui, now};
use crate::apps;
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
    /// `role` is the surface that the target is on.
    pub fn activate(&mut self, target: Target, role: Role) {
        match target {
            Target::Nothing | Target::Slider(_) => {}
            Target::ToggleHome => {
                if self.facts.status.overview && !self.is_home_raised {
                    self.compositor.tell("overview", "");
                }
                self.toggle_home();
            }
            Target::OpenControls => self.open_controls(self.wayland.output_of(role)),
            Target::CloseControls => self.close_controls(),
            Target::Search => {
                self.begin_search();
                self.wayland.text_input.enable();
            }
            Target::ClearSearch => self.end_search(),
            Target::App(app) => self.open_app(app),
            Target::DismissHints => {
                self.home.iter_mut().for_each(|home| home.shows_hints = false);
                if let Err(error) = remember_hints_read() {
                    tracing::warn!("the gestures will be explained again: {error}");
                }
            }
            Target::Button(button @ (Button::LogOut | Button::PowerOff)) => self.ask(Some(button)),
            Target::Button(button) | Target::Confirm(button) => self.press(button),
            Target::Cancel => self.ask(None),
            Target::DismissToast => {
                if self.toast.take().is_none() {
                    self.battery_warning.is_shown = false;
                }
            }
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
        self.home.iter_mut().for_each(|home| home.is_searching = true);
    }

    pub fn end_search(&mut self) {
        self.home.iter_mut().for_each(|home| home.end_search());
        self.focused.take_if(|target| matches!(target, Target::App(_)));
        self.wayland.text_input.disable();
    }

    pub fn open_controls(&mut self, output: Option<WlOutput>) {
        if self.controls.is_none() && !self.facts.status.session_locked {
            self.controls = Some(OpenControls { output, since: now(), asking: None });
            self.focused = None;
            self.facts.find_programs();
            self.services.read_levels_and_power();
        }
    }

    pub fn close_controls(&mut self) {
        if self.controls.take().is_some() {
            self.focused = None;
        }
    }

    fn ask(&mut self, asking: Option<Button>) {
        if let Some(controls) = &mut self.controls {
            // A second press of Enter must not end the session.
            let safe = asking.map(|_| Target::Cancel).or(controls.asking.map(Target::Button));
            self.focused = safe.filter(|_| self.focused.is_some());
            controls.asking = asking;
        }
    }

    fn press(&mut self, button: Button) {
        let output = self.wayland.output_of(Role::Controls);
        match button {
            Button::RotationLock => return self.compositor.tell("toggle-lock", ""),
            // `cw` is how the device turns, so the picture goes the other way.
            Button::TurnLeft => return self.compositor.tell("rotate", "cw"),
            Button::TurnRight => return self.compositor.tell("rotate", "ccw"),
            Button::Keyboard => self.compositor.tell("keyboard", ""),
            Button::Screenshot => self.wayland.to_capture = output,
            Button::Wifi => self.open_settings(self.facts.wifi_settings),
            Button::Bluetooth => self.open_settings(self.facts.bluetooth_settings),
            Button::Lock => self.compositor.tell("lock-session", ""),
            Button::Sleep => self.services.order(Order::Sleep),
            Button::LogOut => self.leave("log-out"),
            Button::PowerOff => self.leave("shut-down"),
        }
        self.close_controls();
    }

    /// An app may have a question, which the home must not hide.
    fn leave(&mut self, command: &str) {
        self.lower_home();
        self.compositor.tell(command, "");
    }

    pub fn set_level(&mut self, level: Level, value: f32) {
        let value = (value.clamp(0.0, 1.0) * 100.0).round() / 100.0;
        if self.facts.level(level).is_some_and(|old| old != value) {
            self.facts.set_level(level, Some(value));
            self.services.set_level(level, value);
        }
    }

    fn open_settings(&mut self, command: Option<&[&str]>) {
        self.wayland.ask_for_token(json!({ "command": "spawn", "arguments": command }));
    }

    /// Raises the app's window if it has one, and else starts it.
    fn open_app(&mut self, index: usize) {
        let Some(home) = &mut self.home else { return };
        let is_its = |app_id: &str| apps::owner_of(home.apps(), app_id) == Some(index);
        if self.wayland.raise_window(is_its) {
            return self.lower_home();
        }
        let is_starting = home.starting.is_some_and(|(starting, _)| starting == index);
        let Some(app) = home.apps().get(index).filter(|_| !is_starting) else { return };
        let spawn =
            json!({ "command": "spawn", "arguments": app.command, "directory": app.directory });
        self.wayland.ask_for_token(spawn);
        home.starting = Some((index, now()));
        self.wayland.text_input.disable();
    }
}
