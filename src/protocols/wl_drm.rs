//! wl_drm, from which Xwayland before 23, libva and older Mesa learn of the GPU. Its buffers are
//! dmabufs with the implicit modifier.

use super::client::anyone;
use super::guards::{self, Refusal};
use super::{Init, dmabuf, global, requests};
use crate::compositor::State;
use crate::config::values::MAX_SIDE;
use smithay::backend::allocator::dmabuf::{Dmabuf, DmabufFlags};
use smithay::backend::allocator::{Format, Fourcc, Modifier};
use smithay::backend::drm::DrmNode;
use smithay::backend::renderer::ImportDma;
use smithay::reexports::wayland_server::backend::GlobalId;
use smithay::reexports::wayland_server::{DisplayHandle, Resource};
use std::os::fd::OwnedFd;
use wire::wl_drm::{Error, Request, WlDrm};

const CAPABILITY_PRIME: u32 = 1;

mod wire {
    use wayland_server::{self, protocol::*};

    pub mod __interfaces {
        use wayland_server::protocol::__interfaces::*;
        wayland_scanner::generate_interfaces!("resources/protocols/wl-drm.xml");
    }
    use self::__interfaces::*;
    wayland_scanner::generate_server_code!("resources/protocols/wl-drm.xml");
}

pub(super) fn advertise(display: &DisplayHandle) -> GlobalId {
    display.create_global::<State, WlDrm, ()>(2, ())
}

global!(WlDrm, anyone, describe);
requests!(WlDrm, (), handle = request);

fn describe(state: &mut State, drm: WlDrm) {
    let node = state.backend.render_device().and_then(|id| DrmNode::from_dev_id(id).ok());
    let Some(path) = node.and_then(|node| node.dev_path()) else { return };
    drm.device(path.to_string_lossy().into());
    for format in state.backend.renderer().dmabuf_formats() {
        if format.modifier == Modifier::Invalid {
            drm.format(format.code as u32);
        }
    }
    if drm.version() >= 2 {
        drm.capabilities(CAPABILITY_PRIME);
    }
}

fn request(state: &mut State, drm: &WlDrm, request: Request, _: &(), init: &mut Init) {
    match request {
        // A render node asks for none.
        Request::Authenticate { .. } => drm.authenticated(),
        Request::CreateBuffer { .. } | Request::CreatePlanarBuffer { .. } => {
            drm.post_error(Error::InvalidName, "GEM names are not supported; send a dmabuf")
        }
        Request::CreatePrimeBuffer {
            id,
            fd,
            width,
            height,
            fourcc,
            offset0,
            stride0,
            offset1,
            stride1,
            offset2,
            stride2,
        } => {
            if let Err(Refusal::Error(code, message)) = guards::spare_descriptor(state, drm, &fd) {
                return drm.post_error(code, message);
            }
            let is_known = |code: &Fourcc| {
                let format = Format { code: *code, modifier: Modifier::Invalid };
                state.backend.renderer().has_dmabuf_format(format)
            };
            let Some(format) = Fourcc::try_from(fourcc).ok().filter(is_known) else {
                return drm.post_error(Error::InvalidFormat, "that format was not offered");
            };
            let planes = [(offset0, stride0), (offset1, stride1), (offset2, stride2)];
            match assemble(&fd, (width, height), format, planes) {
                Some(buffer) if dmabuf::import(state, &buffer) => {
                    init.init(id, buffer);
                }
                _ => drm.post_error(Error::InvalidName, "the GPU cannot use that buffer"),
            }
        }
    }
}

/// Each plane is an offset and a stride. Those with no stride are not in use.
fn assemble(
    fd: &OwnedFd,
    (width, height): (i32, i32),
    format: Fourcc,
    planes: [(i32, i32); 3],
) -> Option<Dmabuf> {
    if ![width, height].iter().all(|side| (1..=MAX_SIDE).contains(side)) {
        return None;
    }
    let length = rustix::fs::seek(fd, rustix::fs::SeekFrom::End(0)).ok()?;
    let mut buffer =
        Dmabuf::builder((width, height), format, Modifier::Invalid, DmabufFlags::empty());
    for (index, (offset, stride)) in (0..).zip(planes).take_while(|(_, (_, stride))| *stride != 0) {
        let (offset, stride) = (u32::try_from(offset).ok()?, u32::try_from(stride).ok()?);
        // The other planes may have fewer rows than the picture.
        let rows = if index == 0 { height as u64 } else { 1 };
        if u64::from(offset) + u64::from(stride) * rows > length {
            return None;
        }
        buffer.add_plane(fd.try_clone().ok()?, index, offset, stride);
    }
    buffer.build()
}
