//! linux-drm-syncobj: a client says when its buffer is ready, and hears when it is free again.

use super::Init;
use super::dispatch::{delegate, delegate_globals, dispatch};
use super::guards::{self, Refusal};
use crate::compositor::State;
use calloop::generic::Generic;
use calloop::{Interest, Mode, PostAction, RegistrationToken};
use smithay::backend::drm::DrmDeviceFd;
use smithay::reexports::wayland_protocols::wp::linux_drm_syncobj::v1::server::{
    wp_linux_drm_syncobj_manager_v1::{Request, WpLinuxDrmSyncobjManagerV1 as Manager},
    wp_linux_drm_syncobj_surface_v1::WpLinuxDrmSyncobjSurfaceV1 as SyncSurface,
    wp_linux_drm_syncobj_timeline_v1::WpLinuxDrmSyncobjTimelineV1 as Timeline,
};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::reexports::wayland_server::{Client, Dispatch, DisplayHandle, Resource};
use smithay::wayland::compositor::{self, Barrier, CompositorHandler};
use smithay::wayland::drm_syncobj::{
    DrmSyncPoint, DrmSyncobjCachedState, DrmSyncobjGlobalData, DrmSyncobjHandler, DrmSyncobjState,
    DrmSyncobjSurfaceData, DrmSyncobjTimelineData, supports_syncobj_eventfd,
};
use std::fs::File;
use std::os::fd::OwnedFd;
use std::path::PathBuf;

/// Unlike a fence, a point need never be reached, and each wait for one takes a descriptor.
const MOST_WAITS_PER_CLIENT: usize = 128;
/// Smithay never frees a timeline's handle. The kernel frees all that a descriptor has when it is
/// closed, so after this many imports the living timelines move to a new one.
const IMPORTS_PER_DESCRIPTOR: usize = 4096;

#[derive(Default)]
pub struct Syncobj {
    global: Option<DrmSyncobjState>,
    render_node: PathBuf,
    device: Option<DrmDeviceFd>,
    /// For the points of destroyed timelines, which do not move but must still be signalled.
    former_device: Option<DrmDeviceFd>,
    imports: usize,
    waits: Vec<Wait>,
}

/// A commit that is held back until its acquire point is reached.
struct Wait {
    surface: WlSurface,
    client: Client,
    barrier: Barrier,
    source: RegistrationToken,
}

impl Syncobj {
    /// Offers the protocol, if the driver of `render_node` has what it takes.
    pub(super) fn advertise(&mut self, display: &DisplayHandle, render_node: PathBuf) {
        let Ok(file) = File::options().read(true).write(true).open(&render_node) else { return };
        let device = DrmDeviceFd::new(OwnedFd::from(file).into());
        if !supports_syncobj_eventfd(&device) {
            return;
        }
        match &mut self.global {
            Some(global) => global.update_device(device.clone()),
            None => self.global = Some(DrmSyncobjState::new::<State>(display, device.clone())),
        }
        self.former_device = self.device.replace(device);
        self.render_node = render_node;
        self.imports = 0;
    }

    fn count_import(&mut self, display: &DisplayHandle) {
        self.imports += 1;
        if self.imports > IMPORTS_PER_DESCRIPTOR {
            self.advertise(display, self.render_node.clone());
        }
    }
}

/// The acquire point of the commit that is being made.
pub(super) fn pending_acquire_point(surface: &WlSurface) -> Option<DrmSyncPoint> {
    compositor::with_states(surface, |states| {
        states.cached_state.get::<DrmSyncobjCachedState>().pending().acquire_point.clone()
    })
}

/// Holds back the commit that is being made.
pub(super) fn wait_for(state: &mut State, surface: &WlSurface, point: &DrmSyncPoint) {
    let Some(client) = surface.client() else { return };
    let waits = &mut state.protocols.syncobj.waits;
    if waits.iter().filter(|wait| wait.client == client).count() >= MOST_WAITS_PER_CLIENT {
        let message = format!("too many waiting commits: the limit is {MOST_WAITS_PER_CLIENT}");
        return surface.post_error(u32::MAX, message);
    }
    let Ok(reached) = point.eventfd() else { return };
    let barrier = Barrier::new(false);
    let own = barrier.clone();
    let source = Generic::new(reached, Interest::READ, Mode::Level);
    let watching = state.event_loop.insert_source(source, move |_, _, state| {
        end_waits(state, |wait| wait.barrier == own);
        Ok(PostAction::Continue)
    });
    if let Ok(source) = watching {
        compositor::add_blocker(surface, barrier.clone());
        waits.push(Wait { surface: surface.clone(), client, barrier, source });
    }
}

pub(super) fn surface_destroyed(state: &mut State, surface: &WlSurface) {
    if state.protocols.syncobj.waits.iter().any(|wait| wait.surface == *surface) {
        // Later, since this applies commits and the client may be half torn down.
        state.event_loop.insert_idle(|state| end_waits(state, |wait| !wait.surface.is_alive()));
    }
}

fn end_waits(state: &mut State, is_over: impl Fn(&Wait) -> bool) {
    let ended: Vec<_> = state.protocols.syncobj.waits.extract_if(.., |it| is_over(it)).collect();
    let display = state.display.clone();
    for Wait { client, barrier, source, .. } in ended {
        state.event_loop.remove(source);
        barrier.signal();
        state.client_compositor_state(&client).blocker_cleared(state, &display);
    }
}

impl DrmSyncobjHandler for State {
    fn drm_syncobj_state(&mut self) -> Option<&mut DrmSyncobjState> {
        self.protocols.syncobj.global.as_mut()
    }
}

dispatch!(Manager, (), manager_request, |_, _, _, _| ());

fn manager_request(
    state: &mut State,
    client: &Client,
    manager: &Manager,
    request: Request,
    data: &(),
    display: &DisplayHandle,
    init: &mut Init,
) {
    if let Request::ImportTimeline { fd, .. } = &request {
        if let Err(Refusal::Error(code, message)) = guards::spare_descriptor(state, manager, fd) {
            return manager.post_error(code, message);
        }
        state.protocols.syncobj.count_import(display);
    }
    <DrmSyncobjState as Dispatch<Manager, (), State>>::request(
        state, client, manager, request, data, display, init,
    );
}

delegate_globals! {
    Manager: DrmSyncobjGlobalData => DrmSyncobjState;
}
delegate! {
    SyncSurface: DrmSyncobjSurfaceData => DrmSyncobjState;
    Timeline: DrmSyncobjTimelineData => DrmSyncobjState;
}
