//! Other apps' windows: which there are, raising one, and tokens for those to come.

use super::Role;
use crate::client::events;
use crate::toolkit::Area;
use crate::ui::Ui;
use serde_json::Value;
use wayland_client::protocol::wl_output::WlOutput;
use wayland_client::{Connection, Dispatch, QueueHandle, event_created_child};
use wayland_protocols::xdg::activation::v1::client::xdg_activation_token_v1::{
    self, XdgActivationTokenV1,
};
use wayland_protocols_wlr::foreign_toplevel::v1::client::{
    zwlr_foreign_toplevel_handle_v1::{Event, State, ZwlrForeignToplevelHandleV1 as Handle},
    zwlr_foreign_toplevel_manager_v1::{self as manager, ZwlrForeignToplevelManagerV1 as Manager},
};

/// What is done once there is an activation token to go with it.
#[derive(Clone)]
pub enum Errand {
    /// The IPC request of that name.
    Spawn(Value),
    /// A notification's action.
    Invoke(u32, String),
}

/// Most recently used last.
#[derive(Default)]
pub struct Windows(Vec<Window>);

struct Window {
    handle: Handle,
    app_id: String,
    output: Option<WlOutput>,
    states: Vec<u32>,
    is_new: bool,
}

impl Window {
    fn is(&self, state: State) -> bool {
        self.states.contains(&state.into())
    }
}

impl Windows {
    pub fn app_ids(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|window| window.app_id.as_str())
    }

    fn in_view(&self) -> impl Iterator<Item = &Window> {
        self.0.iter().filter(|window| !window.is(State::Minimized))
    }

    pub fn any_in_view(&self) -> bool {
        self.in_view().next().is_some()
    }

    pub fn is_fullscreen_in_use(&self) -> bool {
        self.in_view().last().is_some_and(|window| window.is(State::Fullscreen))
    }

    pub fn cover(&self, output: &WlOutput) -> bool {
        let mut here = self.in_view().filter(|window| window.output.as_ref() == Some(output));
        here.any(|window| window.is(State::Maximized) || window.is(State::Fullscreen))
    }
}

impl Ui {
    /// Raises the last used window whose app id is wanted, from its `icon` on the home. False if
    /// there is none.
    pub fn raise_window(&self, is_wanted: impl Fn(&str) -> bool, icon: Area) -> bool {
        let found = self.wayland.windows.0.iter().rfind(|window| is_wanted(&window.app_id));
        if let Some(window) = found {
            if let Some(home) = self.client.sheets.get(&Role::Home) {
                let [x, y, width, height] = [icon.x, icon.y, icon.w, icon.h].map(|it| it as i32);
                window.handle.set_rectangle(&home.surface, x, y, width, height);
            }
            window.handle.activate(&self.client.globals.seat);
        }
        found.is_some()
    }

    pub fn ask_for_token(&self, errand: Errand) {
        let token =
            self.wayland.activation.get_activation_token(&self.client.globals.queue, errand);
        token.set_serial(self.client.devices.serial, &self.client.globals.seat);
        token.commit();
    }
}

impl Dispatch<XdgActivationTokenV1, Errand> for Ui {
    fn event(
        ui: &mut Self,
        request: &XdgActivationTokenV1,
        event: xdg_activation_token_v1::Event,
        errand: &Errand,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        if let xdg_activation_token_v1::Event::Done { token } = event {
            match errand.clone() {
                Errand::Spawn(mut spawn) => {
                    spawn["token"] = token.into();
                    ui.compositor.send(spawn);
                }
                Errand::Invoke(id, action) => ui.invoke_action(id, &action, token),
            }
            request.destroy();
        }
    }
}

impl Dispatch<Manager, ()> for Ui {
    fn event(
        ui: &mut Self,
        _: &Manager,
        event: manager::Event,
        _: &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        if let manager::Event::Toplevel { toplevel: handle } = event {
            let window = Window {
                handle,
                app_id: String::new(),
                output: None,
                states: Vec::new(),
                is_new: true,
            };
            ui.wayland.windows.0.push(window);
        }
    }

    event_created_child!(Ui, Manager, [manager::EVT_TOPLEVEL_OPCODE => (Handle, ())]);
}

events!(Ui, Handle, describe);

fn describe(ui: &mut Ui, handle: &Handle, event: Event) {
    let windows = &mut ui.wayland.windows.0;
    let Some(index) = windows.iter().position(|window| window.handle == *handle) else { return };
    let window = &mut windows[index];
    match event {
        Event::AppId { app_id } => window.app_id = app_id,
        Event::OutputEnter { output } => window.output = Some(output),
        Event::State { state } => {
            let was_active = window.is(State::Activated);
            window.states = state.as_chunks().0.iter().copied().map(u32::from_ne_bytes).collect();
            if std::mem::take(&mut window.is_new) || window.is(State::Activated) && !was_active {
                windows[index..].rotate_left(1);
                ui.hear_of_app();
            }
        }
        Event::Closed => windows.remove(index).handle.destroy(),
        _ => {}
    }
}
