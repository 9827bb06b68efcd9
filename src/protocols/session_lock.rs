//! ext-session-lock. Smithay's version lets any client unlock, so this one is ours: each request
//! counts only if it comes from the object that holds the lock.

use super::client::is_privileged;
use super::{Init, global, requests};
use crate::compositor::State;
use crate::shell::layer::KeyboardVisibility;
use crate::shell::lock::{Lock, LockSurface};
use crate::shell::surface;
use smithay::reexports::wayland_protocols::ext::session_lock::v1::server::{
    ext_session_lock_manager_v1::{self as manager, ExtSessionLockManagerV1 as Manager},
    ext_session_lock_surface_v1::{
        self as lock_surface, ExtSessionLockSurfaceV1 as LockSurfaceResource,
    },
    ext_session_lock_v1::{Error, ExtSessionLockV1 as LockResource, Request},
};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::reexports::wayland_server::{DisplayHandle, Resource};
use smithay::wayland::compositor::give_role;

const ROLE: &str = "ext_session_lock_surface_v1";

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Manager, is_privileged);
requests!(Manager, (), handle = lock);
requests!(LockResource, (), handle = use_lock, gone = holder_gone);
requests!(LockSurfaceResource, (), handle = ack, gone = lock_surface_gone);

fn lock(state: &mut State, _: &Manager, request: manager::Request, _: &(), init: &mut Init) {
    let manager::Request::Lock { id } = request else { return };
    let resource = init.init(id, ());
    if state.shell.lock.as_ref().is_some_and(|lock| lock.holder.is_some()) {
        return resource.finished();
    }
    state.shell.lock =
        Some(Lock { holder: Some(resource), confirmed: false, surfaces: Vec::new() });
    if state.shell.keyboard_visibility == KeyboardVisibility::Shown {
        state.set_keyboard_visibility(KeyboardVisibility::Hidden);
    }
    state.shell.dismiss_grabbing_popups();
    for id in state.glasses.keys().copied().collect::<Vec<_>>() {
        state.cancel_contacts(id);
        state.cut_turn_short(id);
        // Until it is rebuilt, the old scene could still be touched, or become a snapshot.
        state.with_stage(id, |stage, _| stage.scene = Default::default());
    }
    (state.shell.overview, state.shell.slide) = (None, None);
    state.refresh_focus();
}

fn held_by<'a>(state: &'a mut State, resource: &LockResource) -> Option<&'a mut Lock> {
    state.shell.lock.as_mut().filter(|lock| lock.holder.as_ref() == Some(resource))
}

fn use_lock(state: &mut State, resource: &LockResource, request: Request, _: &(), init: &mut Init) {
    let confirmed = held_by(state, resource).is_some_and(|lock| lock.confirmed);
    match request {
        Request::UnlockAndDestroy if confirmed => state.shell.lock = None,
        Request::UnlockAndDestroy => {
            resource.post_error(Error::InvalidUnlock, "this object holds no lock")
        }
        Request::Destroy if confirmed => {
            resource.post_error(Error::InvalidDestroy, "the session is locked")
        }
        Request::GetLockSurface { id, surface, output } => {
            let lock_surface = init.init(id, ());
            let output = state.shell.output_of(&output).map(|output| output.id);
            let Some(lock) = held_by(state, resource) else { return };
            if give_role(&surface, ROLE).is_err()
                || lock.surfaces.iter().any(|it| it.surface == surface)
            {
                resource.post_error(Error::Role, "the surface has a role");
            } else if output.is_some_and(|output| lock.on(output).is_some()) {
                resource.post_error(Error::DuplicateOutput, "the output has a lock surface");
            } else if surface::size_of(&surface).is_some() {
                resource.post_error(Error::AlreadyConstructed, "the surface has a buffer");
            } else {
                let (offers, resize) = Default::default();
                lock.surfaces.push(LockSurface {
                    resource: lock_surface,
                    surface,
                    output,
                    offers,
                    acked: None,
                    resize,
                });
            }
        }
        _ => {}
    }
}

fn holder_gone(state: &mut State, resource: &LockResource) {
    if let Some(lock) = held_by(state, resource) {
        lock.holder = None;
        lock.surfaces.clear();
    }
}

fn ack(
    state: &mut State,
    resource: &LockSurfaceResource,
    request: lock_surface::Request,
    _: &(),
    _: &mut Init,
) {
    let mut surfaces = state.shell.lock.iter_mut().flat_map(|lock| &mut lock.surfaces);
    let lock_surface = surfaces.find(|lock_surface| lock_surface.resource == *resource);
    let (lock_surface::Request::AckConfigure { serial }, Some(lock_surface)) =
        (request, lock_surface)
    else {
        return;
    };
    match lock_surface.offers.iter().position(|(offered, _)| *offered == serial.into()) {
        Some(index) => {
            lock_surface.acked =
                lock_surface.offers.drain(..=index).next_back().map(|(_, size)| size);
            surface::record_ack(&lock_surface.surface, serial.into());
        }
        None => resource.post_error(lock_surface::Error::InvalidSerial, "no such configure"),
    }
}

fn lock_surface_gone(state: &mut State, resource: &LockSurfaceResource) {
    if let Some(lock) = &mut state.shell.lock {
        lock.surfaces.retain(|lock_surface| lock_surface.resource != *resource);
    }
}

impl State {
    /// A buffer of the wrong size is shown fitted. The protocol would end the locker for it, but
    /// a locker that races a turn must not leave the user locked out.
    pub(super) fn commit_lock_surface(&mut self, surface: &WlSurface) {
        let mut surfaces = self.shell.lock.iter_mut().flat_map(|lock| &mut lock.surfaces);
        let Some(lock_surface) = surfaces
            .find(|lock_surface| lock_surface.surface == *surface && lock_surface.output.is_some())
        else {
            return;
        };
        if lock_surface.acked.is_none() {
            lock_surface
                .resource
                .post_error(lock_surface::Error::CommitBeforeFirstAck, "no configure was acked");
        } else if surface::size_of(surface) == lock_surface.acked {
            lock_surface.resize.committed(surface);
        }
    }

    /// Tells the locker once no display shows anything but the lock screen.
    pub fn confirm_lock(&mut self) {
        let exposed = |(id, glass): (_, &crate::compositor::redraw::Glass)| {
            self.is_output_on(id)
                && (glass.shows_lock == Some(false) || glass.in_flight == Some(false))
        };
        if self.shell.lock.is_none()
            || self.glasses.iter().map(|(id, glass)| (*id, glass)).any(exposed)
        {
            return;
        }
        if let Some(Lock { holder: Some(holder), confirmed: confirmed @ false, .. }) =
            &mut self.shell.lock
        {
            *confirmed = true;
            holder.locked();
        }
    }
}
