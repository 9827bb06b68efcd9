//! wl_compositor and wl_shm, and the extensions that only add state to a surface.

use super::client::ClientState;
use super::dispatch::{delegate, delegate_globals};
use super::{guards, subsurface, surface_events, xdg_shell};
use crate::compositor::State;

use crate::render::upload;
use crate::shell::surface;

use smithay::backend::renderer::utils::on_commit_buffer_handler;

use smithay::reexports::wayland_protocols::wp::viewporter::server::wp_viewporter::WpViewporter;
use smithay::reexports::wayland_server::protocol::{
    wl_buffer::WlBuffer, wl_callback::WlCallback, wl_compositor::WlCompositor, wl_shm::WlShm,
    wl_subcompositor::WlSubcompositor, wl_surface::WlSurface,
};
use smithay::reexports::wayland_server::{Client, DisplayHandle};
use smithay::wayland::alpha_modifier::AlphaModifierState;
use smithay::wayland::buffer::BufferHandler;
use smithay::wayland::compositor::{
    BufferAssignment, CompositorClientState, CompositorHandler, CompositorState, SurfaceAttributes,
    with_states,
};
use smithay::wayland::content_type::ContentTypeState;
use smithay::wayland::fifo::FifoManagerState;
use smithay::wayland::fractional_scale::{FractionalScaleHandler, FractionalScaleManagerState};
use smithay::wayland::output::OutputManagerState;
use smithay::wayland::presentation::PresentationState;
use smithay::wayland::shm::{ShmBufferUserData, ShmHandler, ShmState};
use smithay::wayland::single_pixel_buffer::SinglePixelBufferState;
use smithay::wayland::viewporter::ViewporterState;
use smithay::xwayland::XWaylandClientData;
use std::sync::LazyLock;

pub(super) fn advertise(display: &DisplayHandle) -> CompositorState {
    ViewporterState::new::<State>(display);
    FifoManagerState::new::<State>(display);
    ContentTypeState::new::<State>(display);
    AlphaModifierState::new::<State>(display);
    FractionalScaleManagerState::new::<State>(display);
    PresentationState::new::<State>(display, libc::CLOCK_MONOTONIC as u32);
    SinglePixelBufferState::new::<State>(display);
    OutputManagerState::new_with_xdg_output::<State>(display);
    CompositorState::new_v6::<State>(display)
}

impl CompositorHandler for State {
    fn compositor_state(&mut self) -> &mut CompositorState {
        &mut self.protocols.compositor
    }

    fn client_compositor_state<'a>(&self, client: &'a Client) -> &'a CompositorClientState {
        static UNKNOWN: LazyLock<CompositorClientState> = LazyLock::new(Default::default);
        let xwayland = || client.get_data::<XWaylandClientData>().map(|it| &it.compositor_state);
        client
            .get_data::<ClientState>()
            .map(|it| &it.compositor)
            .or_else(xwayland)
            .unwrap_or(&UNKNOWN)
    }

    fn new_surface(&mut self, surface: &WlSurface) {
        super::dmabuf::wait_for_fences(surface);
    }

    fn commit(&mut self, surface: &WlSurface) {
        let moved_by = with_states(surface, |states| {
            let mut attributes = states.cached_state.get::<SurfaceAttributes>();
            guards::merge_damage(&mut attributes.current().damage);
            if let Some(assigned) = &mut attributes.current().buffer {
                let new = if let BufferAssignment::NewBuffer(new) = assigned {
                    Some(&*new)
                } else {
                    None
                };
                if !guards::charge_for_buffer(surface, states, new) {
                    *assigned = BufferAssignment::Removed;
                }
                upload::invalidate(states);
            }
            attributes.current().buffer_delta.take()
        });
        guards::commit_applied(surface);
        self.protocols.pacing.committed(surface, self.clock.now());
        subsurface::apply_positions(surface);
        let damaged = surface::damaged_area(surface);
        on_commit_buffer_handler::<Self>(surface);
        let root = surface::root_of(surface);
        if self.shell.window_of(&root).is_some() {
            let whole = surface::area_of(surface::geometry_of(&root).size).max(1.0);
            self.resizes.committed(&root, damaged.map(|area| area / whole), self.clock.now());
        }
        if let Some(delta) = moved_by {
            self.input.offset_pointer_image(surface, delta);
        }
        xdg_shell::commit_window(self, surface);
        self.shell.commit_popup(surface);
        self.shell.commit_layer(surface);
        if let Some(lock) = self.shell.lock_mut() {
            lock.commit(surface);
        }
        // A frame for this would show nothing, and make the first real one wait for the next beat.
        let is_unmapped = surface::size_of(surface).is_none()
            && (self.shell.window_of(surface).is_some()
                || self.shell.layer_of_mut(surface).is_some());
        if !is_unmapped || with_states(surface, super::frame_pacing::is_waiting) {
            self.redraws.queue_for_surface(surface, &self.shell);
        }
    }

    fn destroyed(&mut self, surface: &WlSurface) {
        self.resizes.forget(surface);
        with_states(surface, upload::invalidate);
        self.shell.remove_roles_of(surface);
        self.redraws.surface_gone(self.clock.now());
    }
}

impl BufferHandler for State {
    fn buffer_destroyed(&mut self, _: &WlBuffer) {}
}

impl ShmHandler for State {
    fn shm_state(&self) -> &ShmState {
        &self.protocols.shm
    }
}

impl FractionalScaleHandler for State {
    /// The likeliest scale, so that the first frame need not be drawn twice.
    fn new_fractional_scale(&mut self, surface: WlSurface) {
        if let Some(output) = self.shell.active_output() {
            with_states(&surface, |states| {
                surface_events::send_scale_and_transform(&surface, states, output.geometry)
            });
        }
    }
}

delegate_globals! {
    WlCompositor: () => CompositorState;
    WlSubcompositor: () => CompositorState;
    WlShm: () => ShmState;
    WpViewporter: () => ViewporterState;
}
delegate! {
    WlCallback: () => CompositorState;
    WlBuffer: ShmBufferUserData => ShmState;
    WpViewporter: () => ViewporterState;
}
