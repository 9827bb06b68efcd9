//! xdg-shell and xdg-decoration: windows and popups.

use crate::shell::surface;
use crate::shell::toplevel::Toplevel;
use crate::shell::window::{MapState, Window, WindowId};
use super::dispatch::{delegate, delegate_globals};
use crate::compositor::State;
use smithay::reexports::wayland_protocols::xdg::decoration::zv1::server::zxdg_toplevel_decoration_v1::Mode;
use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_toplevel::{ResizeEdge, WmCapabilities, XdgToplevel};
use smithay::reexports::wayland_protocols::xdg::shell::server::{xdg_popup::XdgPopup, xdg_wm_base::XdgWmBase};
use smithay::reexports::wayland_server::protocol::{wl_output::WlOutput, wl_seat::WlSeat, wl_surface::WlSurface};
use smithay::reexports::wayland_server::{DisplayHandle, Resource};
use smithay::utils::{IsAlive, Serial};
use smithay::wayland::compositor::with_states;
use smithay::wayland::shell::xdg::decoration::{XdgDecorationHandler, XdgDecorationState};
use smithay::wayland::shell::xdg::{
    Configure, PopupSurface, PositionerState, ShellClient, ToplevelSurface, XdgShellHandler, XdgShellState,
    XdgShellSurfaceUserData, XdgToplevelSurfaceData,
};

/// `xdg_wm_base.error.role`, for a second role object on one surface.
const ROLE_ERROR: u32 = 0;

pub(super) fn advertise(display: &DisplayHandle) -> XdgShellState {
    XdgDecorationState::new::<State>(display);
    XdgShellState::new_with_capabilities::<State>(
        display,
        [WmCapabilities::Fullscreen, WmCapabilities::Minimize],
    )
}

pub(super) fn window_of(state: &State, toplevel: &XdgToplevel) -> Option<WindowId> {
    let toplevel = state.protocols.xdg_shell.get_toplevel(toplevel)?;
    Some(state.shell.window_of(toplevel.wl_surface())?.id())
}

pub(super) fn commit_window(state: &mut State, surface: &WlSurface) {
    let Some(window) = state.shell.window_of_mut(surface) else { return };
    let id = window.id();
    let map_state = window.map_state();
    let Toplevel::Xdg { handle, .. } = window.toplevel() else {
        return state.shell.map_x11_window_if_drawn(id);
    };
    let handle = handle.clone();
    if map_state == MapState::New {
        window.open();
        state.title_changed(handle.clone());
        state.parent_changed(handle.clone());
    }
    match (map_state, surface::size_of(surface)) {
        (MapState::Mapped, None) => state.shell.unmap_window(id),
        (MapState::New | MapState::Opening, Some(_)) => {
            state.parent_changed(handle);
            state.shell.map_window(id);
            if let Some(window) = state.shell.window_mut(id) {
                window.repeat_ignored_size();
            }
        }
        _ => {}
    }
}

/// Changes a window, and makes sure that it gets a configure in reply.
fn answer(state: &mut State, toplevel: &ToplevelSurface, change: impl FnOnce(&mut Window)) {
    if let Some(window) = state.shell.window_of_mut(toplevel.wl_surface()) {
        change(window);
        window.request_configure();
    }
}

fn decorate(state: &mut State, toplevel: &ToplevelSurface, mode: Mode) {
    answer(state, toplevel, |window| window.prefer_decoration(mode));
}

/// Lets a window be dragged by the press with `serial`, if that is still down on its client.
fn drag_toplevel(
    state: &mut State,
    toplevel: &ToplevelSurface,
    serial: Serial,
    edges: Option<(i32, i32)>,
) {
    let surface = toplevel.wl_surface();
    if let Some(contact) = state.input.contact_with(serial)
        && state.input.was_last_pressed(surface)
    {
        state.grab_window(surface, contact, edges);
    }
}

impl XdgShellHandler for State {
    fn xdg_shell_state(&mut self) -> &mut XdgShellState {
        &mut self.protocols.xdg_shell
    }

    fn new_toplevel(&mut self, toplevel: ToplevelSurface) {
        if self.shell.window_of(toplevel.wl_surface()).is_some() {
            toplevel.xdg_toplevel().post_error(ROLE_ERROR, "the surface is a window already");
        } else if toplevel.wl_surface().alive() {
            self.shell.add_window(Toplevel::xdg(toplevel));
        }
    }

    fn toplevel_destroyed(&mut self, toplevel: ToplevelSurface) {
        if let Some(id) = self.shell.window_of(toplevel.wl_surface()).map(|window| window.id()) {
            self.shell.remove_window(id);
        }
    }

    fn client_pong(&mut self, client: ShellClient) {
        self.shell.heard_from(|window| {
            matches!(window.toplevel(), Toplevel::Xdg { handle, .. } if handle.client() == client)
        });
    }

    fn ack_configure(&mut self, surface: WlSurface, configure: Configure) {
        if let Configure::Toplevel(configure) = configure {
            surface::record_ack(&surface, configure.serial);
        }
    }

    fn title_changed(&mut self, toplevel: ToplevelSurface) {
        let names = with_states(toplevel.wl_surface(), |states| {
            let data = states.data_map.get::<XdgToplevelSurfaceData>()?.lock().ok()?;
            Some((data.app_id.clone().unwrap_or_default(), data.title.clone().unwrap_or_default()))
        });
        if let Some((app_id, title)) = names
            && let Some(window) = self.shell.window_of_mut(toplevel.wl_surface())
        {
            window.rename(&app_id, &title, &self.config);
        }
    }

    fn app_id_changed(&mut self, toplevel: ToplevelSurface) {
        self.title_changed(toplevel);
    }

    fn parent_changed(&mut self, toplevel: ToplevelSurface) {
        let id_of = |surface: &WlSurface| self.shell.window_of(surface).map(|window| window.id());
        if let Some(window) = self.shell.window_of(toplevel.wl_surface()) {
            let parent = toplevel.parent().as_ref().and_then(id_of).or(window.foreign_parent());
            self.shell.set_parent(window.id(), parent);
        }
    }

    fn maximize_request(&mut self, toplevel: ToplevelSurface) {
        answer(self, &toplevel, |window| window.set_maximized(true));
    }

    fn unmaximize_request(&mut self, toplevel: ToplevelSurface) {
        answer(self, &toplevel, |window| window.set_maximized(false));
    }

    fn minimize_request(&mut self, toplevel: ToplevelSurface) {
        let window =
            self.shell.window_of(toplevel.wl_surface()).filter(|window| window.is_mapped());
        if let Some(window) = window {
            self.shell.minimize(window.id());
        }
    }

    fn fullscreen_request(&mut self, toplevel: ToplevelSurface, output: Option<WlOutput>) {
        let output =
            output.and_then(|output| self.shell.output_of(&output)).map(|output| output.id);
        answer(self, &toplevel, |window| window.set_fullscreen(true));
        if let (Some(window), Some(output)) = (self.shell.window_of(toplevel.wl_surface()), output)
        {
            self.shell.move_to_output(window.id(), output);
        }
    }

    fn unfullscreen_request(&mut self, toplevel: ToplevelSurface) {
        answer(self, &toplevel, |window| window.set_fullscreen(false));
    }

    fn move_request(&mut self, toplevel: ToplevelSurface, _: WlSeat, serial: Serial) {
        drag_toplevel(self, &toplevel, serial, None);
    }

    fn resize_request(
        &mut self,
        toplevel: ToplevelSurface,
        _: WlSeat,
        serial: Serial,
        edges: ResizeEdge,
    ) {
        let has = |edge: ResizeEdge| i32::from(edges as u32 & edge as u32 != 0);
        let edges = (
            has(ResizeEdge::Right) - has(ResizeEdge::Left),
            has(ResizeEdge::Bottom) - has(ResizeEdge::Top),
        );
        drag_toplevel(self, &toplevel, serial, Some(edges));
    }

    fn new_popup(&mut self, handle: PopupSurface, positioner: PositionerState) {
        if self.shell.popup_of_mut(handle.wl_surface()).is_some() {
            handle.xdg_popup().post_error(ROLE_ERROR, "the surface is a popup already");
        } else if handle.wl_surface().alive() {
            self.shell.add_popup(handle, positioner);
        }
    }

    fn popup_destroyed(&mut self, handle: PopupSurface) {
        self.shell.remove_popup(&handle);
    }

    /// Only noted here: Qt's layer-shell popups ask before they have a parent.
    fn grab(&mut self, handle: PopupSurface, _: WlSeat, _: Serial) {
        if let Some(popup) = self.shell.popup_of_mut(handle.wl_surface()) {
            popup.grabs = true;
        }
    }

    fn reposition_request(
        &mut self,
        handle: PopupSurface,
        positioner: PositionerState,
        token: u32,
    ) {
        if let Some(popup) = self.shell.popup_of_mut(handle.wl_surface()) {
            popup.positioner = positioner;
            popup.token = Some(token);
        }
    }
}

impl XdgDecorationHandler for State {
    fn new_decoration(&mut self, toplevel: ToplevelSurface) {
        decorate(self, &toplevel, Mode::ServerSide);
    }

    fn request_mode(&mut self, toplevel: ToplevelSurface, mode: Mode) {
        decorate(self, &toplevel, mode);
    }

    fn unset_mode(&mut self, toplevel: ToplevelSurface) {
        decorate(self, &toplevel, Mode::ServerSide);
    }
}

delegate_globals! {
    XdgWmBase: () => XdgShellState;
}
delegate! {
    XdgPopup: XdgShellSurfaceUserData => XdgShellState;
}
