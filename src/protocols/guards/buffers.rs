//! Buffers, and the memory and descriptors that they cost us.

use super::{Verdict, guard, limit, require};
use crate::compositor::State;
use crate::config::values::MAX_SIDE;
use crate::protocols::client;
use rustix::process::{Resource as Limit, getrlimit};
use smithay::backend::allocator::Fourcc;
use smithay::backend::renderer::buffer_dimensions;
use smithay::reexports::wayland_protocols::wp::linux_dmabuf::zv1::server::zwp_linux_buffer_params_v1 as params;
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::protocol::{
    wl_buffer::WlBuffer, wl_shm, wl_shm_pool, wl_surface::WlSurface,
};
use smithay::wayland::compositor::SurfaceData;
use smithay::wayland::dmabuf::{DmabufParamsData, DmabufState, get_dmabuf};
use smithay::wayland::shm::{ShmPoolUserData, ShmState};
use std::cell::Cell;
use std::os::fd::{AsRawFd, OwnedFd};
use std::sync::atomic::Ordering;

const MAX_BUFFER_BYTES: i64 = 512 << 20;
/// Each surface has a texture of its own, even if all of them show one buffer.
const MAX_TEXTURE_BYTES: i64 = 2 << 30;
/// A client with more pools and buffers than this is the one to go when descriptors run short.
const FAIR_SHARE: usize = 128;

guard! {
    wl_shm::WlShm: () => ShmState, shm;
    wl_shm_pool::WlShmPool: ShmPoolUserData => ShmState, pool;
    params::ZwpLinuxBufferParamsV1: DmabufParamsData => DmabufState, dmabuf;
}

fn shm(state: &State, resource: &wl_shm::WlShm, request: &mut wl_shm::Request) -> Verdict {
    let wl_shm::Request::CreatePool { fd, .. } = request else { return Ok(()) };
    spare_descriptor(state, resource, fd)
}

fn dmabuf(
    state: &State,
    resource: &params::ZwpLinuxBufferParamsV1,
    request: &mut params::Request,
) -> Verdict {
    match request {
        params::Request::Add { fd, .. } => spare_descriptor(state, resource, fd),
        params::Request::Create { width, height, format, .. }
        | params::Request::CreateImmed { width, height, format, .. } => {
            require(
                *width > 0 && *height > 0,
                params::Error::InvalidDimensions,
                "an empty buffer",
            )?;
            // drm-fourcc lists this flag as a format, and panics when asked for its name.
            let is_flag = *format == Fourcc::Big_endian as u32;
            require(!is_flag, params::Error::InvalidFormat, "not a format")
        }
        _ => Ok(()),
    }
}

/// The kernel gives out the lowest free number, so a high one means that few are left.
pub fn spare_descriptor(state: &State, resource: &impl Resource, fd: &OwnedFd) -> Verdict {
    let scarce =
        getrlimit(Limit::Nofile).current.is_some_and(|most| fd.as_raw_fd() as u64 > most / 4 * 3);
    let Some(client) = resource.client().filter(|_| scarce) else { return Ok(()) };
    let mut held = 0;
    let _ = state.display.backend_handle().with_all_objects_for(client.id(), |object| {
        let holders = [
            "wl_buffer",
            "wl_shm_pool",
            "zwp_linux_buffer_params_v1",
            "wp_linux_drm_syncobj_timeline_v1",
        ];
        held += usize::from(holders.contains(&object.interface().name));
    });
    limit(held < FAIR_SHARE, "buffers while descriptors are short", FAIR_SHARE)
}

fn pool(_: &State, _: &wl_shm_pool::WlShmPool, request: &mut wl_shm_pool::Request) -> Verdict {
    match *request {
        wl_shm_pool::Request::Resize { size } => {
            require(size > 0, wl_shm::Error::InvalidFd, "a pool cannot shrink")
        }
        wl_shm_pool::Request::CreateBuffer { width, height, stride, .. } => {
            let fits = width.max(height) <= MAX_SIDE
                && i64::from(stride) * i64::from(height) <= MAX_BUFFER_BYTES;
            require(
                fits,
                wl_shm::Error::InvalidStride,
                "a buffer may be 16384 pixels a side and 512 MiB at most",
            )
        }
        _ => Ok(()),
    }
}

#[derive(Default)]
struct Charged(Cell<i64>);

/// Counts the texture for a surface's new buffer, if any, against its client. Returns false, and
/// ends the client, if that is too much.
pub fn charge_for_buffer(
    surface: &WlSurface,
    states: &SurfaceData,
    buffer: Option<&WlBuffer>,
) -> bool {
    let size = buffer.filter(|it| get_dmabuf(it).is_err()).and_then(buffer_dimensions);
    let bytes = size.map_or(0, |size| i64::from(size.w) * i64::from(size.h) * 4);
    let more = bytes - states.data_map.get_or_insert(Charged::default).0.replace(bytes);
    let total = client::with_state(surface, |it| {
        it.texture_bytes.fetch_add(more, Ordering::Relaxed) + more
    });
    let affordable = total.is_none_or(|total| total <= MAX_TEXTURE_BYTES);
    if !affordable {
        surface.post_error(u32::MAX, "a client's surfaces may hold 2 GiB of pixels at most");
    }
    affordable
}
