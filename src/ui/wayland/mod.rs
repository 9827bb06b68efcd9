//! The UI's Wayland objects: the globals, the outputs, and its surfaces by their roles.

mod buffer;
mod capture;
mod seat;
mod sheet;
mod text_input;
mod windows;

pub use sheet::Spec;

use super::Ui;
use crate::rotation::Rotation;
use crate::toolkit::shape::Drawing;
use anyhow::{Context, Result};
use sheet::Sheet;
use std::collections::BTreeMap;
use text_input::TextInput;
use wayland_client::globals::{GlobalListContents, registry_queue_init};
use wayland_client::protocol::wl_compositor::WlCompositor;
use wayland_client::protocol::wl_display::WlDisplay;
use wayland_client::protocol::wl_output::{self, WlOutput};
use wayland_client::protocol::wl_registry::{self, WlRegistry};
use wayland_client::protocol::{
    wl_seat::WlSeat, wl_shm::WlShm, wl_shm_pool::WlShmPool, wl_surface::WlSurface,
};
use wayland_client::{Connection, Dispatch, EventQueue, Proxy, QueueHandle, delegate_noop};
use wayland_protocols::wp::cursor_shape::v1::client::wp_cursor_shape_device_v1::WpCursorShapeDeviceV1;
use wayland_protocols::wp::cursor_shape::v1::client::wp_cursor_shape_manager_v1::WpCursorShapeManagerV1;
use wayland_protocols::wp::fractional_scale::v1::client::wp_fractional_scale_manager_v1::WpFractionalScaleManagerV1;
use wayland_protocols::wp::text_input::zv3::client::zwp_text_input_manager_v3::ZwpTextInputManagerV3;
use wayland_protocols::wp::viewporter::client::{
    wp_viewport::WpViewport, wp_viewporter::WpViewporter,
};
use wayland_protocols::xdg::activation::v1::client::xdg_activation_v1::XdgActivationV1;
use wayland_protocols_wlr::foreign_toplevel::v1::client::zwlr_foreign_toplevel_manager_v1::ZwlrForeignToplevelManagerV1;
use wayland_protocols_wlr::layer_shell::v1::client::zwlr_layer_shell_v1::ZwlrLayerShellV1;
use wayland_protocols_wlr::screencopy::v1::client::zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1;
use windows::Windows;

/// Has a function take the events of a kind of object: `fn(&mut Ui, &Object, Event)`.
macro_rules! events {
    ($object:ty, $handler:expr) => {
        impl wayland_client::Dispatch<$object, ()> for crate::ui::Ui {
            fn event(
                ui: &mut Self,
                object: &$object,
                event: <$object as wayland_client::Proxy>::Event,
                _: &(),
                _: &wayland_client::Connection,
                _: &wayland_client::QueueHandle<Self>,
            ) {
                $handler(ui, object, event)
            }
        }
    };
}
use events;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// On the output with this global.
    Bar(u32),
    Home,
    /// Dims what is behind the controls, and closes them when tapped.
    Scrim,
    Controls,
    Toast,
}

pub struct Output {
    pub global: u32,
    pub handle: WlOutput,
    pub name: String,
    rotation: Rotation,
}

struct Globals {
    queue: QueueHandle<Ui>,
    display: WlDisplay,
    compositor: WlCompositor,
    shm: WlShm,
    layer_shell: ZwlrLayerShellV1,
    viewporter: WpViewporter,
    scales: WpFractionalScaleManagerV1,
    cursors: WpCursorShapeManagerV1,
    activation: XdgActivationV1,
    screencopy: ZwlrScreencopyManagerV1,
    seat: WlSeat,
}

pub struct Wayland {
    globals: Globals,
    pub outputs: Vec<Output>,
    pub windows: Windows,
    pub text_input: TextInput,
    /// The output to take a screenshot of: as asked for, and once the controls are on their way out.
    pub to_capture: Option<WlOutput>,
    awaiting_rest: Option<WlOutput>,
    captures: Vec<capture::Pending>,
    sheets: BTreeMap<Role, Sheet>,
    devices: seat::Devices,
}

impl Wayland {
    pub fn new(connection: &Connection) -> Result<(Self, EventQueue<Ui>)> {
        let (list, events) = registry_queue_init(connection)?;
        let queue = events.handle();
        macro_rules! bind {
            ($object:ty, $versions:expr) => {
                list.bind::<$object, _, _>(&queue, $versions, ()).with_context(|| {
                    format!("the compositor lacks {}", <$object>::interface().name)
                })?
            };
        }
        let globals = Globals {
            display: connection.display(),
            compositor: bind!(WlCompositor, 4..=4),
            shm: bind!(WlShm, 1..=1),
            layer_shell: bind!(ZwlrLayerShellV1, 4..=4),
            viewporter: bind!(WpViewporter, 1..=1),
            scales: bind!(WpFractionalScaleManagerV1, 1..=1),
            cursors: bind!(WpCursorShapeManagerV1, 1..=1),
            activation: bind!(XdgActivationV1, 1..=1),
            screencopy: bind!(ZwlrScreencopyManagerV1, 1..=1),
            seat: bind!(WlSeat, 5..=7),
            queue: queue.clone(),
        };
        let text_input =
            bind!(ZwpTextInputManagerV3, 1..=1).get_text_input(&globals.seat, &queue, ());
        let mut wayland = Self {
            globals,
            outputs: Vec::new(),
            windows: Windows::default(),
            text_input: TextInput::new(text_input),
            to_capture: None,
            awaiting_rest: None,
            captures: Vec::new(),
            sheets: BTreeMap::new(),
            devices: Default::default(),
        };
        for global in list.contents().clone_list() {
            wayland.add_global(list.registry(), global.name, &global.interface, global.version);
        }
        // After the outputs, so that windows can say which they are on.
        bind!(ZwlrForeignToplevelManagerV1, 2..=3);
        Ok((wayland, events))
    }

    fn add_global(&mut self, registry: &WlRegistry, global: u32, interface: &str, version: u32) {
        if interface == WlOutput::interface().name {
            let handle = registry.bind(global, version.min(4), &self.globals.queue, ());
            self.outputs.push(Output {
                global,
                handle,
                name: String::new(),
                rotation: Rotation::Normal,
            });
        }
    }

    /// Makes, moves and destroys surfaces until they are as `wanted`. Returns those that went.
    pub fn arrange(&mut self, wanted: &[(Role, Spec)]) -> Vec<Role> {
        let stays = |role: &Role, sheet: &Sheet| {
            wanted.iter().any(|(it, spec)| it == role && sheet.can_become(spec))
        };
        let gone: Vec<_> = self
            .sheets
            .iter()
            .filter(|(role, it)| !stays(role, it))
            .map(|(role, _)| *role)
            .collect();
        self.sheets.retain(|role, _| !gone.contains(role));
        for (role, spec) in wanted {
            self.sheets
                .entry(*role)
                .or_insert_with(|| Sheet::new(&self.globals, *role, spec))
                .place(spec);
        }
        gone
    }

    fn role_of(&self, surface: &WlSurface) -> Option<Role> {
        self.sheets.iter().find(|(_, sheet)| sheet.surface == *surface).map(|(role, _)| *role)
    }

    pub fn output_of(&self, role: Role) -> Option<WlOutput> {
        self.sheets.get(&role)?.output.clone()
    }

    /// In logical pixels.
    pub fn size_of(&self, role: Role) -> Option<(u32, u32)> {
        self.sheets.get(&role)?.size()
    }

    /// The surface's scale, unless its next picture must wait.
    pub fn ready_to_draw(&self, role: Role) -> Option<f32> {
        self.sheets.get(&role)?.ready_to_draw()
    }

    /// Returns whether anything had to be painted.
    pub fn present(&mut self, role: Role, drawing: Drawing) -> Result<bool> {
        self.sheets.get_mut(&role).context("it has no surface")?.present(&self.globals, drawing)
    }

    pub fn free_spare_buffers(&mut self, role: Role) {
        if let Some(sheet) = self.sheets.get_mut(&role) {
            sheet.free_spare_buffers();
        }
    }

    pub fn has_keys(&self) -> bool {
        self.devices.has_keys
    }
}

impl Dispatch<WlRegistry, GlobalListContents> for Ui {
    fn event(
        ui: &mut Self,
        registry: &WlRegistry,
        event: wl_registry::Event,
        _: &GlobalListContents,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        match event {
            wl_registry::Event::Global { name, interface, version } => {
                ui.wayland.add_global(registry, name, &interface, version)
            }
            wl_registry::Event::GlobalRemove { name } => {
                if let Some(index) = ui.wayland.outputs.iter().position(|it| it.global == name) {
                    ui.wayland.outputs.remove(index).handle.release();
                    ui.close_controls();
                }
            }
            _ => {}
        }
    }
}

events!(WlOutput, describe_output);

fn describe_output(ui: &mut Ui, handle: &WlOutput, event: wl_output::Event) {
    let Some(output) = ui.wayland.outputs.iter_mut().find(|it| it.handle == *handle) else {
        return;
    };
    match event {
        wl_output::Event::Name { name } => output.name = name,
        wl_output::Event::Geometry { transform, .. } => {
            output.rotation = Rotation::from_quarters(u32::from(transform) as i32)
        }
        _ => {}
    }
}

delegate_noop!(Ui: ignore WlShm);
delegate_noop!(Ui: WlShmPool);
delegate_noop!(Ui: WlCompositor);
delegate_noop!(Ui: ZwlrLayerShellV1);
delegate_noop!(Ui: WpViewporter);
delegate_noop!(Ui: WpViewport);
delegate_noop!(Ui: WpFractionalScaleManagerV1);
delegate_noop!(Ui: WpCursorShapeManagerV1);
delegate_noop!(Ui: WpCursorShapeDeviceV1);
delegate_noop!(Ui: ZwpTextInputManagerV3);
delegate_noop!(Ui: XdgActivationV1);
delegate_noop!(Ui: ZwlrScreencopyManagerV1);
