//! gtk-shell, for the one thing that older GTK says nowhere else: that a dialog is modal.

use super::client::anyone;
use super::{Init, global, requests};
use crate::compositor::State;
use smithay::reexports::wayland_server::DisplayHandle;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use wire::gtk_shell1::{self, GtkShell1};
use wire::gtk_surface1::{GtkSurface1, Request};

mod wire {
    use wayland_server::{self, protocol::*};

    pub mod __interfaces {
        use wayland_server::protocol::__interfaces::*;
        wayland_scanner::generate_interfaces!("resources/protocols/gtk-shell.xml");
    }
    use self::__interfaces::*;
    wayland_scanner::generate_server_code!("resources/protocols/gtk-shell.xml");
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, GtkShell1, ()>(1, ());
}

global!(GtkShell1, anyone, describe);
requests!(GtkShell1, (), handle = get_surface);
requests!(GtkSurface1, WlSurface, handle = set_modal);

/// We show no menus of theirs, so apps keep their own.
fn describe(_: &mut State, shell: GtkShell1) {
    shell.capabilities(0);
}

fn get_surface(
    _: &mut State,
    _: &GtkShell1,
    request: gtk_shell1::Request,
    _: &(),
    init: &mut Init,
) {
    if let gtk_shell1::Request::GetGtkSurface { id, surface } = request {
        init.init(id, surface);
    }
}

fn set_modal(
    state: &mut State,
    _: &GtkSurface1,
    request: Request,
    surface: &WlSurface,
    _: &mut Init,
) {
    let Some(window) = state.shell.window_of_mut(surface) else { return };
    match request {
        Request::SetModal => window.hint_modal(true),
        Request::UnsetModal => window.hint_modal(false),
        _ => {}
    }
}
