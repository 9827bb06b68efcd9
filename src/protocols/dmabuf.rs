//! linux-dmabuf: buffers that live on the GPU.

use super::Protocols;
use super::dispatch::delegate;
use crate::backend::Backend;
use crate::compositor::State;
use crate::config::values::MAX_SIDE;
use calloop::Interest;
use smithay::backend::allocator::Buffer;
use smithay::backend::allocator::dmabuf::Dmabuf;
use smithay::backend::renderer::ImportDma;
use smithay::reexports::wayland_protocols::wp::linux_dmabuf::zv1::server::{
    zwp_linux_dmabuf_feedback_v1::ZwpLinuxDmabufFeedbackV1, zwp_linux_dmabuf_v1::ZwpLinuxDmabufV1,
};
use smithay::reexports::wayland_server::protocol::{wl_buffer::WlBuffer, wl_surface::WlSurface};
use smithay::reexports::wayland_server::{DisplayHandle, Resource, delegate_global_dispatch};
use smithay::wayland::compositor::{self, BufferAssignment, CompositorHandler, SurfaceAttributes};
use smithay::wayland::dmabuf::{
    DmabufData, DmabufFeedbackBuilder, DmabufFeedbackData, DmabufGlobal, DmabufGlobalData,
    DmabufHandler, DmabufState, ImportNotifier, get_dmabuf,
};

impl Protocols {
    /// Offers what the renderer can import; with feedback where it has a device to name.
    pub fn advertise_dmabuf(&mut self, display: &DisplayHandle, backend: &mut dyn Backend) {
        let formats = backend.renderer().dmabuf_formats();
        let device = backend.render_device();
        let feedback = device
            .and_then(|device| DmabufFeedbackBuilder::new(device, formats.clone()).build().ok());
        let state = &mut self.dmabuf;
        match feedback {
            Some(feedback) => {
                state.create_global_with_default_feedback::<State>(display, &feedback)
            }
            None => state.create_global::<State>(display, formats),
        };
    }
}

/// Holds a commit back until the GPU has finished its buffer, so that a slow client's drawing
/// never stalls ours.
pub(super) fn wait_for_fences(surface: &WlSurface) {
    compositor::add_pre_commit_hook::<State, _>(surface, |state, _, surface| {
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
        &mut self.protocols.dmabuf
    }

    fn dmabuf_imported(&mut self, _: &DmabufGlobal, dmabuf: Dmabuf, notifier: ImportNotifier) {
        if dmabuf.size().w.max(dmabuf.size().h) > MAX_SIDE {
            notifier.invalid_dimensions();
        } else if self.backend.renderer().import_dmabuf(&dmabuf, None).is_ok() {
            self.backend.imported(&dmabuf);
            // This fails only if the client has gone.
            let _ = notifier.successful::<Self>();
        } else {
            notifier.failed();
        }
    }
}

delegate_global_dispatch!(State: [ZwpLinuxDmabufV1: DmabufGlobalData] => DmabufState);
delegate! {
    ZwpLinuxDmabufV1: DmabufData => DmabufState;
    ZwpLinuxDmabufFeedbackV1: DmabufFeedbackData => DmabufState;
    WlBuffer: Dmabuf => DmabufState;
}
