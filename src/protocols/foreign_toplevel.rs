//! wlr-foreign-toplevel-management and ext-foreign-toplevel-list: windows, for task bars.

use super::client::is_privileged;
use super::{Init, global, requests};
use crate::compositor::State;
use smithay::wayland::output::OutputHandler;
use smithay::reexports::wayland_server::protocol::wl_output::WlOutput;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use crate::shell::Shell;
use crate::shell::geometry::{Rect, rect};
use crate::shell::window::{Window, WindowId};
use smithay::output::Output as OutputHandle;
use smithay::reexports::wayland_protocols_wlr::foreign_toplevel::v1::server::{
    zwlr_foreign_toplevel_handle_v1::{self as handle, ZwlrForeignToplevelHandleV1 as Handle},
    zwlr_foreign_toplevel_manager_v1::{self as manager, ZwlrForeignToplevelManagerV1 as Manager},
};
use smithay::reexports::wayland_server::{DisplayHandle, Resource};
use smithay::wayland::foreign_toplevel_list::{
    ForeignToplevelHandle, ForeignToplevelListHandler, ForeignToplevelListState,
};
use smithay::reexports::wayland_protocols::ext::foreign_toplevel_list::v1::server::ext_foreign_toplevel_handle_v1::ExtForeignToplevelHandleV1;
use std::collections::BTreeMap;

/// Everything but the names.
#[derive(Debug, Clone, PartialEq)]
struct ToplevelState {
    output: Option<OutputHandle>,
    maximized: bool,
    minimized: bool,
    activated: bool,
    fullscreen: bool,
}

struct Listed {
    names: (String, String),
    state: ToplevelState,
    ext: ForeignToplevelHandle,
    wlr: Vec<Handle>,
    /// Where a task bar shows it, on one of its own surfaces.
    icon: Option<(WlSurface, Rect)>,
}

pub struct Toplevels {
    ext: ForeignToplevelListState,
    managers: Vec<Manager>,
    listed: BTreeMap<WindowId, Listed>,
}

impl Toplevels {
    pub(super) fn new(display: &DisplayHandle) -> Self {
        display.create_global::<State, Manager, ()>(2, ());
        let ext = ForeignToplevelListState::new_with_filter::<State>(display, is_privileged);
        Self { ext, managers: Vec::new(), listed: BTreeMap::new() }
    }

    pub(super) fn window_of(&self, resource: &ExtForeignToplevelHandleV1) -> Option<WindowId> {
        let identifier = ForeignToplevelHandle::from_resource(resource)?.identifier();
        self.listed
            .iter()
            .find(|(_, listed)| listed.ext.identifier() == identifier)
            .map(|(id, _)| *id)
    }
}

global!(Manager, is_privileged, bound);
requests!(Manager, (), handle = stop);
requests!(Handle, WindowId, handle = command);

fn bound(state: &mut State, manager: Manager) {
    let toplevels = &mut state.protocols.toplevels;
    for (id, listed) in &mut toplevels.listed {
        listed.announce(&state.display, &manager, *id);
    }
    toplevels.managers.push(manager);
}

fn stop(_: &mut State, manager: &Manager, _: manager::Request, _: &(), _: &mut Init) {
    manager.finished();
}

fn command(
    state: &mut State,
    handle: &Handle,
    request: handle::Request,
    id: &WindowId,
    _: &mut Init,
) {
    use handle::Request;
    // A handle stays closed even if its window is mapped again.
    let is_open =
        state.protocols.toplevels.listed.get(id).is_some_and(|it| it.wlr.contains(handle));
    let Some(window) = state.shell.window_mut(*id).filter(|window| is_open && window.is_mapped())
    else {
        return;
    };
    match request {
        Request::Close => state.shell.close_window(*id),
        Request::SetMinimized => state.shell.minimize(*id),
        Request::UnsetMaximized => window.set_maximized(false),
        Request::UnsetFullscreen => window.set_fullscreen(false),
        Request::SetMaximized
        | Request::SetFullscreen { .. }
        | Request::Activate { .. }
        | Request::UnsetMinimized => {
            if matches!(request, Request::SetFullscreen { .. }) {
                window.set_fullscreen(true);
            }
            window.set_maximized(window.is_maximized() || matches!(request, Request::SetMaximized));
            grow_from_icon(state, *id);
            state.shell.raise(*id);
            state.shell.leave_overview();
        }
        Request::SetRectangle { surface, x, y, width, height } => {
            let listed = state.protocols.toplevels.listed.entry(*id);
            listed.and_modify(|it| it.icon = Some((surface, rect(x, y, width, height))));
        }
        _ => {}
    }
}

fn grow_from_icon(state: &mut State, id: WindowId) -> Option<()> {
    let output = state.shell.window(id)?.output();
    let (surface, icon) = state.protocols.toplevels.listed.get(&id)?.icon.as_ref()?;
    if state.shell.visible(output).contains(&id) || !surface.is_alive() {
        return None;
    }
    let placement = state.redraws.scene(output)?.placement_of(surface)?;
    let corner = placement.inner(icon.loc.to_f64()).origin.to_i32_round();
    state.grow_from(output, Rect::new(corner, icon.size), None, state.clock.now());
    Some(())
}

impl Listed {
    fn announce(&mut self, display: &DisplayHandle, manager: &Manager, id: WindowId) {
        let Some(client) = manager.client() else { return };
        if let Ok(handle) =
            client.create_resource::<Handle, _, State>(display, manager.version(), id)
        {
            manager.toplevel(&handle);
            self.describe(&handle, None);
            self.wlr.push(handle);
        }
    }

    /// `was_on` is the output that the client last heard of.
    fn describe(&self, handle: &Handle, was_on: Option<&OutputHandle>) {
        let ToplevelState { output, maximized, minimized, activated, fullscreen } = &self.state;
        handle.app_id(self.names.0.clone());
        handle.title(self.names.1.clone());
        if was_on != output.as_ref()
            && let Some(client) = handle.client()
        {
            was_on
                .iter()
                .flat_map(|it| it.client_outputs(&client))
                .for_each(|it| handle.output_leave(&it));
            output
                .iter()
                .flat_map(|it| it.client_outputs(&client))
                .for_each(|it| handle.output_enter(&it));
        }
        let states = [
            (handle::State::Maximized, *maximized),
            (handle::State::Minimized, *minimized),
            (handle::State::Activated, *activated),
            (handle::State::Fullscreen, *fullscreen && handle.version() >= 2),
        ];
        let on = states.into_iter().filter(|(_, on)| *on);
        handle.state(on.flat_map(|(state, _)| u32::from(state).to_ne_bytes()).collect());
        handle.done();
    }

    fn update(&mut self, window: &Window, state: ToplevelState) {
        let renamed = self.names.0 != window.app_id() || self.names.1 != window.title();
        if renamed {
            self.names = (window.app_id().to_owned(), window.title().to_owned());
            self.ext.send_app_id(window.app_id());
            self.ext.send_title(window.title());
            self.ext.send_done();
        }
        if renamed || self.state != state {
            let before = std::mem::replace(&mut self.state, state);
            self.wlr.retain(Resource::is_alive);
            self.wlr.iter().for_each(|handle| self.describe(handle, before.output.as_ref()));
        }
    }
}

impl OutputHandler for State {
    /// A task bar may bind an output after it has heard of the windows on it.
    fn output_bound(&mut self, output: OutputHandle, bound: WlOutput) {
        let listed = self.protocols.toplevels.listed.values();
        let handles =
            listed.filter(|it| it.state.output.as_ref() == Some(&output)).flat_map(|it| &it.wlr);
        for handle in handles.filter(|handle| handle.id().same_client_as(&bound.id())) {
            handle.output_enter(&bound);
            handle.done();
        }
    }
}

impl Toplevels {
    pub(super) fn refresh(&mut self, display: &DisplayHandle, shell: &Shell) {
        let Self { ext, managers, listed } = self;
        managers.retain(Resource::is_alive);
        let focused = shell.focused_id();
        let mut mapped = 0;
        for window in shell.windows().iter().filter(|window| window.is_mapped()) {
            mapped += 1;
            let state = ToplevelState {
                output: shell.output(window.output()).map(|output| output.handle.clone()),
                maximized: !window.is_floating() && !window.is_fullscreen(),
                minimized: window.is_minimized(),
                activated: focused == Some(window.id()),
                fullscreen: window.is_fullscreen(),
            };
            if let Some(known) = listed.get_mut(&window.id()) {
                known.update(window, state);
                continue;
            }
            let names = (window.app_id().to_owned(), window.title().to_owned());
            let ext = ext.new_toplevel::<State>(window.title(), window.app_id());
            let new = listed.entry(window.id()).or_insert(Listed {
                names,
                state,
                ext,
                wlr: Vec::new(),
                icon: None,
            });
            managers.iter().for_each(|manager| new.announce(display, manager, window.id()));
        }
        if listed.len() > mapped {
            listed.retain(|id, listed| {
                let stays = shell.window(*id).is_some_and(Window::is_mapped);
                if !stays {
                    ext.remove_toplevel(&listed.ext);
                    listed.wlr.iter().for_each(Handle::closed);
                }
                stays
            });
        }
    }
}

impl ForeignToplevelListHandler for State {
    fn foreign_toplevel_list_state(&mut self) -> &mut ForeignToplevelListState {
        &mut self.protocols.toplevels.ext
    }
}
