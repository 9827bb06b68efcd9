//! A surface's place in the layer shell.

use super::Role;
use crate::client::sheet::{Manner, Sheet};
use crate::client::{Client, events};
use crate::shell::layer;
use crate::ui::Ui;
use wayland_client::protocol::wl_output::WlOutput;
use wayland_protocols_wlr::layer_shell::v1::client::zwlr_layer_shell_v1::{
    Layer, ZwlrLayerShellV1,
};
use wayland_protocols_wlr::layer_shell::v1::client::zwlr_layer_surface_v1::{
    Anchor, Event, KeyboardInteractivity, ZwlrLayerSurfaceV1,
};

/// Where a surface is to be, in the layer shell's terms.
#[derive(Debug, Clone, PartialEq)]
pub struct Spec {
    /// `None` leaves it to the compositor.
    pub output: Option<WlOutput>,
    pub layer: Layer,
    pub anchor: Anchor,
    pub size: (u32, u32),
    /// From the top or the bottom, whichever it is anchored to.
    pub margin: u32,
    pub zone: i32,
    pub keyboard: KeyboardInteractivity,
}

impl Spec {
    /// Over everything, and heedless of bars.
    pub fn new(anchor: Anchor, size: (u32, u32)) -> Self {
        let keyboard = KeyboardInteractivity::None;
        Self { output: None, layer: Layer::Overlay, anchor, size, margin: 0, zone: -1, keyboard }
    }
}

pub struct LayerSurface {
    handle: ZwlrLayerSurfaceV1,
    spec: Spec,
    is_closed: bool,
}

impl LayerSurface {
    /// Also makes its sheet.
    pub fn new(shell: &ZwlrLayerShellV1, client: &mut Client<Ui>, role: Role, spec: &Spec) -> Self {
        let name = match role {
            Role::Bar(_) => layer::BAR,
            Role::Home => layer::HOME,
            Role::Scrim | Role::Controls => layer::CONTROLS,
            Role::Prompt => layer::PROMPT,
            Role::Keyboard => layer::KEYBOARD,
            Role::Banner => "upright-banner",
            Role::Toast => "upright-notice",
        };
        let manner = Manner {
            is_opaque: matches!(role, Role::Bar(_) | Role::Home | Role::Keyboard),
            // The bar changes too seldom to need pacing, and the answer would be a wake-up.
            is_paced: !matches!(role, Role::Bar(_)),
        };
        let queue = client.globals.queue.clone();
        let sheet = client.add_sheet(role, manner);
        sheet.output = spec.output.clone();
        let output = spec.output.as_ref();
        let handle =
            shell.get_layer_surface(&sheet.surface, output, spec.layer, name.into(), &queue, ());
        let layer = Self { handle, spec: spec.clone(), is_closed: false };
        layer.send_spec(sheet);
        sheet.commit();
        layer
    }

    /// A surface cannot move to another output.
    pub fn can_become(&self, spec: &Spec) -> bool {
        !self.is_closed && self.spec.output == spec.output
    }

    /// It takes effect with the next commit.
    pub fn place(&mut self, spec: &Spec, sheet: &mut Sheet) {
        if self.spec != *spec {
            self.spec = spec.clone();
            self.send_spec(sheet);
        }
    }

    fn send_spec(&self, sheet: &mut Sheet) {
        let Spec { layer, anchor, size, margin, zone, keyboard, .. } = self.spec;
        self.handle.set_layer(layer);
        self.handle.set_anchor(anchor);
        self.handle.set_size(size.0, size.1);
        self.handle.set_margin(margin as i32, 0, margin as i32, 0);
        self.handle.set_exclusive_zone(zone);
        self.handle.set_keyboard_interactivity(keyboard);
        sheet.ask_for(size);
    }
}

impl Drop for LayerSurface {
    fn drop(&mut self) {
        self.handle.destroy();
    }
}

events!(Ui, ZwlrLayerSurfaceV1, configure);

fn configure(ui: &mut Ui, handle: &ZwlrLayerSurfaceV1, event: Event) {
    let mut layers = ui.wayland.layers.iter_mut();
    let Some((role, layer)) = layers.find(|(_, layer)| layer.handle == *handle) else { return };
    match event {
        Event::Configure { serial, width, height } => {
            handle.ack_configure(serial);
            ui.client.sheets.entry(*role).and_modify(|sheet| sheet.configure(width, height));
        }
        Event::Closed => layer.is_closed = true,
        _ => {}
    }
}
