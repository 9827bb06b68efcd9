//! wlr-layer-shell.

use super::dispatch::delegate_globals;
use crate::compositor::State;
use crate::shell::layer::LayerSurface;
use crate::shell::surface;

use smithay::reexports::wayland_protocols_wlr::layer_shell::v1::server::zwlr_layer_shell_v1::ZwlrLayerShellV1;
use smithay::reexports::wayland_server::protocol::{wl_output::WlOutput, wl_surface::WlSurface};

use smithay::wayland::shell::wlr_layer::{
    Layer, LayerSurface as LayerHandle, LayerSurfaceConfigure, WlrLayerShellGlobalData,
    WlrLayerShellHandler, WlrLayerShellState,
};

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
            Some(output) => self.shell.add_layer(LayerSurface::new(handle, output, namespace)),
            None => handle.send_close(),
        }
    }

    fn ack_configure(&mut self, surface: WlSurface, configure: LayerSurfaceConfigure) {
        surface::record_ack(&surface, configure.serial);
    }

    fn layer_destroyed(&mut self, handle: LayerHandle) {
        self.shell.remove_layer(&handle);
    }
}

delegate_globals! {
    ZwlrLayerShellV1: WlrLayerShellGlobalData => WlrLayerShellState;
}
