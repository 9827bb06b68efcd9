//! xdg-dialog: a modal dialog shades its parent, and keeps input from it.

use super::client::anyone;
use super::{Init, global, requests, xdg_shell};
use crate::compositor::State;
use crate::shell::window::WindowId;
use smithay::reexports::wayland_protocols::xdg::dialog::v1::server::{
    xdg_dialog_v1::{Request, XdgDialogV1 as Dialog},
    xdg_wm_dialog_v1::{self as manager, XdgWmDialogV1 as Manager},
};
use smithay::reexports::wayland_server::{DisplayHandle, Resource};

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Manager, anyone);
requests!(Manager, (), handle = get_dialog);
requests!(Dialog, Option<WindowId>, handle = set_modal);

fn get_dialog(
    state: &mut State,
    resource: &Manager,
    request: manager::Request,
    _: &(),
    init: &mut Init,
) {
    let manager::Request::GetXdgDialog { id, toplevel } = request else { return };
    let window = xdg_shell::window_of(state, &toplevel);
    init.init(id, window);
    if let Some(window) = window.and_then(|id| state.shell.window_mut(id))
        && !window.add_dialog_object()
    {
        resource.post_error(manager::Error::AlreadyUsed, "the toplevel has a dialog object");
    }
}

fn set_modal(
    state: &mut State,
    _: &Dialog,
    request: Request,
    window: &Option<WindowId>,
    _: &mut Init,
) {
    if let Some(window) = window.and_then(|id| state.shell.window_mut(id)) {
        match request {
            Request::SetModal => window.set_modal(true),
            Request::UnsetModal => window.set_modal(false),
            _ => window.remove_dialog_object(),
        }
    }
}
