//! The Wayland objects that only the UI needs: layer surfaces, windows, captures and typing.

mod capture;
mod layer;
mod text_input;
mod typist;
mod windows;

pub use layer::Spec;
pub use windows::Errand;

use super::Ui;
use crate::client::{Client, bind};
use anyhow::Result;
use layer::LayerSurface;
use std::collections::BTreeMap;
use text_input::TextInput;
use typist::Typist;
use wayland_client::globals::GlobalList;
use wayland_client::protocol::{wl_display::WlDisplay, wl_output::WlOutput};
use wayland_client::{Connection, delegate_noop};
use wayland_protocols::wp::text_input::zv3::client::zwp_text_input_manager_v3::ZwpTextInputManagerV3;
use wayland_protocols::xdg::activation::v1::client::xdg_activation_v1::XdgActivationV1;
use wayland_protocols_misc::zwp_virtual_keyboard_v1::client::{
    zwp_virtual_keyboard_manager_v1::ZwpVirtualKeyboardManagerV1,
    zwp_virtual_keyboard_v1::ZwpVirtualKeyboardV1,
};
use wayland_protocols_wlr::foreign_toplevel::v1::client::zwlr_foreign_toplevel_manager_v1::ZwlrForeignToplevelManagerV1;
use wayland_protocols_wlr::layer_shell::v1::client::zwlr_layer_shell_v1::ZwlrLayerShellV1;
use wayland_protocols_wlr::screencopy::v1::client::zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1;
use windows::Windows;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// On the output with this global.
    Bar(u32),
    Home,
    /// Dims what is behind the controls, and closes them when tapped.
    Scrim,
    Controls,
    Prompt,
    Banner,
    Toast,
    Keyboard,
}

pub struct Wayland {
    pub display: WlDisplay,
    layer_shell: ZwlrLayerShellV1,
    activation: XdgActivationV1,
    screencopy: ZwlrScreencopyManagerV1,
    pub windows: Windows,
    pub text_input: TextInput,
    pub typist: Typist,
    /// The output to take a screenshot of: as asked for, and once the controls are on their way out.
    pub to_capture: Option<WlOutput>,
    awaiting_rest: Option<WlOutput>,
    captures: Vec<capture::Pending>,
    layers: BTreeMap<Role, LayerSurface>,
}

impl Wayland {
    /// `client` has bound the outputs, so that windows can say which they are on.
    pub fn new(connection: &Connection, list: &GlobalList, client: &Client<Ui>) -> Result<Self> {
        let (queue, seat) = (&client.globals.queue, &client.globals.seat);
        let text_inputs: ZwpTextInputManagerV3 = bind(list, queue, 1..=1)?;
        let keyboards: ZwpVirtualKeyboardManagerV1 = bind(list, queue, 1..=1)?;
        let _: ZwlrForeignToplevelManagerV1 = bind(list, queue, 2..=3)?;
        Ok(Self {
            display: connection.display(),
            layer_shell: bind(list, queue, 4..=4)?,
            activation: bind(list, queue, 1..=1)?,
            screencopy: bind(list, queue, 1..=1)?,
            windows: Windows::default(),
            text_input: TextInput::new(text_inputs.get_text_input(seat, queue, ())),
            typist: Typist::new(keyboards.create_virtual_keyboard(seat, queue, ())),
            to_capture: None,
            awaiting_rest: None,
            captures: Vec::new(),
            layers: BTreeMap::new(),
        })
    }

    /// Moves a surface that there is, with no new picture.
    pub fn place_at_once(&mut self, client: &mut Client<Ui>, role: Role, spec: &Spec) {
        if let Some((layer, sheet)) = self.layers.get_mut(&role).zip(client.sheets.get_mut(&role))
            && layer.can_become(spec)
        {
            layer.place(spec, sheet);
            sheet.commit();
        }
    }

    /// Makes, moves and destroys surfaces until they are as `wanted`. Returns those that went.
    pub fn arrange(&mut self, client: &mut Client<Ui>, wanted: &[(Role, Spec)]) -> Vec<Role> {
        let stays = |role: &Role, layer: &LayerSurface| {
            wanted.iter().any(|(it, spec)| it == role && layer.can_become(spec))
        };
        let going = self.layers.iter().filter(|(role, layer)| !stays(role, layer));
        let gone: Vec<_> = going.map(|(role, _)| *role).collect();
        for role in &gone {
            self.layers.remove(role);
            client.remove_sheet(*role);
        }
        for (role, spec) in wanted {
            if let Some((layer, sheet)) = self.layers.get_mut(role).zip(client.sheets.get_mut(role))
            {
                layer.place(spec, sheet);
            } else {
                let layer = LayerSurface::new(&self.layer_shell, client, *role, spec);
                self.layers.insert(*role, layer);
            }
        }
        gone
    }
}

delegate_noop!(Ui: ZwlrLayerShellV1);
delegate_noop!(Ui: ZwpTextInputManagerV3);
delegate_noop!(Ui: XdgActivationV1);
delegate_noop!(Ui: ZwlrScreencopyManagerV1);
delegate_noop!(Ui: ZwpVirtualKeyboardManagerV1);
delegate_noop!(Ui: ZwpVirtualKeyboardV1);
