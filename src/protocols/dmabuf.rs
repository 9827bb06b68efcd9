//! linux-dmabuf: buffers that live on the GPU.

use super::dispatch::{delegate, delegate_globals};
use super::{Protocols, syncobj, wl_drm};
use crate::backend::Backend;
use crate::compositor::State;
use crate::config::values::MAX_SIDE;
use calloop::Interest;
use smithay::backend::allocator::Buffer;
use smithay::backend::allocator::dmabuf::Dmabuf;
use smithay::backend::drm::DrmNode;
use smithay::backend::renderer::ImportDma;
use smithay::reexports::wayland_protocols::wp::linux_dmabuf::zv1::server::{
    zwp_linux_dmabuf_feedback_v1::ZwpLinuxDmabufFeedbackV1, zwp_linux_dmabuf_v1::ZwpLinuxDmabufV1,
};
use smithay::reexports::wayland_server::backend::GlobalId;
use smithay::reexports::wayland_server::protocol::{wl_buffer::WlBuffer, wl_surface::WlSurface};
use smithay::reexports::wayland_server::{DisplayHandle, Resource};
use smithay::wayland::compositor::{self, BufferAssignment, CompositorHandler, SurfaceAttributes};
use smithay::wayland::dmabuf::{
    DmabufData, DmabufFeedbackBuilder, DmabufFeedbackData, DmabufGlobal, DmabufGlobalData,
    DmabufHandler, DmabufState, ImportNotifier, get_dmabuf,
};

pub struct Dmabufs {
    state: DmabufState,
    global: Option<DmabufGlobal>,
    wl_drm: Option<GlobalId>,
}

impl Default for Dmabufs {
    fn default() -> Self {
        Self { state: DmabufState::new(), global: None, wl_drm: None }
    }
}

impl Protocols {
    /// Offers what the renderer can import, in place of what an earlier one could. Where it has a
    /// device to name, there are also wl_drm and explicit sync.
    pub fn advertise_dmabuf(&mut self, display: &DisplayHandle, backend: &mut dyn Backend) {
        let formats = backend.renderer().dmabuf_formats();
        let device = backend.render_device();
        // wf-recorder 0.5 and the wlr portal fail on formats that come without feedback, so a
        // software renderer that has some names a device that does not exist.
        let nowhere = formats.iter().next().map(|_| 0);
        let feedback = device
            .or(nowhere)
            .and_then(|device| DmabufFeedbackBuilder::new(device, formats.clone()).build().ok());
        let Dmabufs { state, global, wl_drm } = &mut self.dmabuf;
        // Hidden but not destroyed, so that clients which have bound them carry on.
        if let Some(former) = global {
            if let Some(feedback) = &feedback {
                state.set_default_feedback(former, feedback);
            }
            state.disable_global::<State>(display, former);
        }
        if let Some(former) = wl_drm.take() {
            display.disable_global::<State>(former);
        }
        *global = Some(match feedback {
            Some(feedback) => {
                state.create_global_with_default_feedback::<State>(display, &feedback)
            }
            None => state.create_global::<State>(display, formats),
        });

        let Some(path) = device.and_then(|id| DrmNode::from_dev_id(id).ok()?.dev_path()) else {
            return;
        };
        *wl_drm = Some(wl_drm::advertise(display));
        if backend.knows_when_frames_finish() {
            self.syncobj.advertise(display, path);
        }
    }
}

/// Returns whether the renderer can use a client's new buffer.
pub(super) fn import(state: &mut State, dmabuf: &Dmabuf) -> bool {
    let is_usable = state.backend.renderer().import_dmabuf(dmabuf, None).is_ok();
    if is_usable {
        state.backend.imported(dmabuf);
    }
    is_usable
}

/// Holds a commit back until the GPU has finished its buffer, so that a slow client's drawing
/// never stalls ours.
pub(super) fn wait_for_fences(surface: &WlSurface) {
    compositor::add_destruction_hook::<State, _>(surface, syncobj::surface_destroyed);
    compositor::add_pre_commit_hook::<State, _>(surface, |state, _, surface| {
        if let Some(point) = syncobj::pending_acquire_point(surface) {
            return syncobj::wait_for(state, surface, &point);
        }
        let dmabuf = compositor::with_states(surface, |states| {
            match &states.cached_state.get::<SurfaceAttributes>().pending().buffer {
                Some(BufferAssignment::NewBuffer(buffer)) => get_dmabuf(buffer).ok().cloned(),
                _ => None,
            }
        });
        let busy = dmabuf.and_then(|dmabuf| dmabuf.generate_blocker(Interest::READ).ok());
        let (Some((blocker, finished)), Some(client)) = (busy, surface.client()) else { return };
        let watching = state.event_loop.insert_source(finished, move |_, _, state| {
            let display = state.display.clone();
            state.client_compositor_state(&client).blocker_cleared(state, &display);
            Ok(())
        });
        if watching.is_ok() {
            compositor::add_blocker(surface, blocker);
        }
    });
}

impl DmabufHandler for State {
    fn dmabuf_state(&mut self) -> &mut DmabufState {
        &mut self.protocols.dmabuf.state
    }

    fn dmabuf_imported(&mut self, _: &DmabufGlobal, dmabuf: Dmabuf, notifier: ImportNotifier) {
        if dmabuf.size().w.max(dmabuf.size().h) > MAX_SIDE {
            notifier.invalid_dimensions();
        } else if import(self, &dmabuf) {
            // This fails only if the client has gone.
            let _ = notifier.successful::<Self>();
        } else {
            notifier.failed();
        }
    }
}

delegate_globals! {
    ZwpLinuxDmabufV1: DmabufGlobalData => DmabufState;
}
delegate! {
    ZwpLinuxDmabufV1: DmabufData => DmabufState;
    ZwpLinuxDmabufFeedbackV1: DmabufFeedbackData => DmabufState;
    WlBuffer: Dmabuf => DmabufState;
}
