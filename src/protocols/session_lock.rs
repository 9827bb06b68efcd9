//! ext-session-lock. Smithay's version lets any client unlock, so this one is ours: each request
//! counts only if it comes from the object that holds the lock.

use super::client::is_privileged;
use super::{Init, global, requests};
use crate::compositor::State;

use crate::shell::lock::{Lock, LockSurface};
use crate::shell::surface;
use smithay::reexports::wayland_protocols::ext::session_lock::v1::server::{
    ext_session_lock_manager_v1::{self as manager, ExtSessionLockManagerV1 as Manager},
    ext_session_lock_surface_v1::{
        self as lock_surface, ExtSessionLockSurfaceV1 as LockSurfaceResource,
    },
    ext_session_lock_v1::{Error, ExtSessionLockV1 as LockResource, Request},
};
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
    if state.shell.lock().is_some_and(|lock| lock.holder.is_some()) {
        return resource.finished();
    }
    state.begin_lock(Some(resource));
}

fn held_by<'a>(state: &'a mut State, resource: &LockResource) -> Option<&'a mut Lock> {
    state.shell.lock_mut().filter(|lock| lock.holder.as_ref() == Some(resource))
}

fn use_lock(state: &mut State, resource: &LockResource, request: Request, _: &(), init: &mut Init) {
    let confirmed = held_by(state, resource).is_some_and(|lock| lock.confirmed);
    match request {
        Request::UnlockAndDestroy if confirmed => state.shell.unlock(),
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
    let mut surfaces = state.shell.lock_mut().into_iter().flat_map(|lock| &mut lock.surfaces);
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
    if let Some(lock) = state.shell.lock_mut() {
        lock.surfaces.retain(|lock_surface| lock_surface.resource != *resource);
    }
}
