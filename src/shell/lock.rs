//! The session lock: who holds it, and the surfaces that cover the outputs.

use super::output::OutputId;
use super::surface::Redraw;
use smithay::reexports::wayland_protocols::ext::session_lock::v1::server::{
    ext_session_lock_surface_v1::ExtSessionLockSurfaceV1, ext_session_lock_v1::ExtSessionLockV1,
};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{Logical, SERIAL_COUNTER, Serial, Size};

#[derive(Debug)]
pub struct Lock {
    /// `None` once the locker has died; the session stays locked until another takes over.
    pub holder: Option<ExtSessionLockV1>,
    /// The holder has been told that nothing else shows any more.
    pub confirmed: bool,
    pub covers: Vec<Cover>,
}

#[derive(Debug)]
pub struct Cover {
    pub resource: ExtSessionLockSurfaceV1,
    pub surface: WlSurface,
    /// `None` if its output had already gone.
    pub output: Option<OutputId>,
    /// The configures that may still be acked, oldest first.
    pub offers: Vec<(Serial, Size<i32, Logical>)>,
    pub acked: Option<Size<i32, Logical>>,
    pub redraw: Redraw,
}

impl Lock {
    pub fn on(&self, output: OutputId) -> Option<&Cover> {
        self.covers.iter().find(|cover| cover.output == Some(output))
    }

    pub fn arrange(&mut self, output: OutputId, size: Size<i32, Logical>) {
        for cover in self.covers.iter_mut().filter(|cover| cover.output == Some(output)) {
            if cover.offers.last().map(|(_, size)| *size).or(cover.acked) != Some(size) {
                let serial = SERIAL_COUNTER.next_serial();
                cover.resource.configure(serial.into(), size.w as u32, size.h as u32);
                cover.offers.push((serial, size));
                cover.redraw.expect(serial);
            }
        }
    }
}
