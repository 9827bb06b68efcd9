//! wlr-layer-shell.

use crate::compositor::State;
use crate::shell::layer::LayerSurface;
use crate::shell::surface;
use crate::shell::window::MapState;
use smithay::reexports::wayland_protocols_wlr::layer_shell::v1::server::zwlr_layer_shell_v1::ZwlrLayerShellV1;
use smithay::reexports::wayland_server::delegate_global_dispatch;
use smithay::reexports::wayland_server::protocol::{wl_output::WlOutput, wl_surface::WlSurface};
use smithay::wayland::compositor::with_states;
use smithay::wayland::shell::wlr_layer::{
    KeyboardInteractivity, Layer, LayerSurface as LayerHandle, LayerSurfaceCachedState,
    LayerSurfaceConfigure, WlrLayerShellGlobalData, WlrLayerShellHandler, WlrLayerShellState,
};

impl State {
    pub(super) fn commit_layer(&mut self, surface: &WlSurface) {
        let Some(layer) = self.shell.layer_of_mut(surface) else { return };
        layer.spec = with_states(surface, |states| {
            *states.cached_state.get::<LayerSurfaceCachedState>().current()
        });
        layer.resize.committed(surface);
        let before = layer.map_state;
        layer.map_state = match (before, surface::size_of(surface)) {
            (_, Some(_)) => MapState::Mapped,
            (MapState::Mapped, None) => MapState::New,
            _ => MapState::Opening,
        };
        if layer.map_state == MapState::New {
            layer.sent = None;
            layer.resize.clear();
        }
        let appeared = before != MapState::Mapped && layer.map_state == MapState::Mapped;
        if appeared && layer.spec.keyboard_interactivity != KeyboardInteractivity::None {
            self.shell.focused_layer = Some(surface.clone());
        }
    }
}

impl WlrLayerShellHandler for State {
    fn shell_state(&mut self) -> &mut WlrLayerShellState {
        &mut self.protocols.layer_shell
    }

    fn new_layer_surface(
        &mut self,
        handle: LayerHandle,
        output: Option<WlOutput>,
        _: Layer,
        namespace: String,
    ) {
        let output =
            output.map_or(self.shell.active_output(), |output| self.shell.output_of(&output));
        match output.map(|output| output.id) {
            Some(output) => self.shell.layers.push(LayerSurface::new(handle, output, namespace)),
            None => handle.send_close(),
        }
    }

    fn ack_configure(&mut self, surface: WlSurface, configure: LayerSurfaceConfigure) {
        surface::record_ack(&surface, configure.serial);
    }

    fn layer_destroyed(&mut self, handle: LayerHandle) {
        self.shell.layers.retain(|layer| layer.handle != handle);
    }
}

delegate_global_dispatch!(State: [ZwlrLayerShellV1: WlrLayerShellGlobalData] => WlrLayerShellState);
