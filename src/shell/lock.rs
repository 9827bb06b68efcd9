//! The session lock: who holds it, and the surfaces that cover the outputs.

use super::Shell;
use super::output::OutputId;
use super::surface::{self, PendingResize};
use smithay::reexports::wayland_protocols::ext::session_lock::v1::server::{
    ext_session_lock_surface_v1::{Error, ExtSessionLockSurfaceV1},
    ext_session_lock_v1::ExtSessionLockV1,
};
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{Logical, SERIAL_COUNTER, Serial, Size};

#[derive(Debug)]
pub struct Lock {
    /// `None` once the locker has died; the session stays locked until another takes over.
    pub holder: Option<ExtSessionLockV1>,
    /// We have covered the outputs for a locker that has yet to take the lock.
    pub is_provisional: bool,
    /// The holder has been told that nothing else shows any more.
    pub confirmed: bool,
    pub surfaces: Vec<LockSurface>,
}

#[derive(Debug)]
pub struct LockSurface {
    pub resource: ExtSessionLockSurfaceV1,
    pub surface: WlSurface,
    /// `None` if its output had already gone.
    pub output: Option<OutputId>,
    /// The configures that may still be acked, oldest first.
    pub offers: Vec<(Serial, Size<i32, Logical>)>,
    pub acked: Option<Size<i32, Logical>>,
    pub resize: PendingResize,
}

impl Shell {
    pub fn lock(&self) -> Option<&Lock> {
        self.lock.as_ref()
    }

    pub fn lock_mut(&mut self) -> Option<&mut Lock> {
        self.lock.as_mut()
    }

    pub fn is_locked(&self) -> bool {
        self.lock.is_some()
    }

    pub fn begin_lock(&mut self, holder: Option<ExtSessionLockV1>) {
        self.lock = Some(Lock {
            is_provisional: holder.is_none(),
            holder,
            confirmed: false,
            surfaces: Vec::new(),
        });
        self.dismiss_grabbing_popups();
    }

    pub fn unlock(&mut self) {
        self.lock = None;
    }
}

impl Lock {
    /// Tells the holder, once, that nothing else shows any more.
    pub fn confirm(&mut self) {
        if let Some(holder) = self.holder.as_ref().filter(|_| !self.confirmed) {
            holder.locked();
            self.confirmed = true;
        }
    }

    /// A buffer of the wrong size is shown fitted. The protocol would end the locker for it, but
    /// a locker that races a turn must not leave the user locked out.
    pub fn commit(&mut self, surface: &WlSurface) {
        let mut placed = self.surfaces.iter_mut().filter(|it| it.output.is_some());
        let Some(committed) = placed.find(|it| it.surface == *surface) else { return };
        if committed.acked.is_none() {
            committed.resource.post_error(Error::CommitBeforeFirstAck, "no configure was acked");
        } else if surface::size_of(surface) == committed.acked {
            committed.resize.committed(surface);
        }
    }

    pub fn on(&self, output: OutputId) -> Option<&LockSurface> {
        self.surfaces.iter().find(|lock_surface| lock_surface.output == Some(output))
    }

    pub fn arrange(&mut self, output: OutputId, size: Size<i32, Logical>) {
        for lock_surface in
            self.surfaces.iter_mut().filter(|lock_surface| lock_surface.output == Some(output))
        {
            if lock_surface.offers.last().map(|(_, size)| *size).or(lock_surface.acked)
                != Some(size)
            {
                let serial = SERIAL_COUNTER.next_serial();
                lock_surface.resource.configure(serial.into(), size.w as u32, size.h as u32);
                lock_surface.offers.push((serial, size));
                lock_surface.resize.expect(serial);
            }
        }
    }
}
