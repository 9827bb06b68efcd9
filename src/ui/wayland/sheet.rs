//! One layer surface: its place, its scale, and buffers that are repainted only where they differ.

use super::buffer::Buffer;
use super::{Globals, Role, events};
use crate::shell::layer;
use crate::toolkit::canvas::Canvas;
use crate::toolkit::shape::{Drawing, Pixels, Shape, difference};
use crate::ui::Ui;
use anyhow::Result;
use wayland_client::protocol::wl_buffer::{self, WlBuffer};
use wayland_client::protocol::wl_callback::{self, WlCallback};
use wayland_client::protocol::wl_surface::{self, WlSurface};
use wayland_client::protocol::{wl_output::WlOutput, wl_shm::Format};
use wayland_protocols::wp::fractional_scale::v1::client::wp_fractional_scale_v1::{
    self, WpFractionalScaleV1,
};
use wayland_protocols::wp::viewporter::client::wp_viewport::WpViewport;
use wayland_protocols_wlr::layer_shell::v1::client::zwlr_layer_shell_v1::Layer;
use wayland_protocols_wlr::layer_shell::v1::client::zwlr_layer_surface_v1::{
    self, Anchor, KeyboardInteractivity, ZwlrLayerSurfaceV1,
};

const MOST_BUFFERS: usize = 3;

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

struct Slot {
    buffer: Buffer,
    /// What is painted in it; `None` for nothing yet.
    shapes: Option<Vec<Shape>>,
    is_busy: bool,
}

/// The last picture.
struct Shown {
    size: (u32, u32),
    pixels: Pixels,
    shapes: Vec<Shape>,
}

pub struct Sheet {
    pub surface: WlSurface,
    layer: ZwlrLayerSurfaceV1,
    viewport: WpViewport,
    fractional: WpFractionalScaleV1,
    role: Role,
    spec: Spec,
    /// The one that it is on.
    pub output: Option<WlOutput>,
    configured: Option<(u32, u32)>,
    scale: f32,
    is_closed: bool,
    /// A new place or an acknowledgement waits for a commit.
    needs_commit: bool,
    frame: Option<WlCallback>,
    slots: Vec<Slot>,
    shown: Option<Shown>,
}

impl Sheet {
    pub(super) fn new(globals: &Globals, role: Role, spec: &Spec) -> Self {
        let (queue, output) = (&globals.queue, spec.output.clone());
        let surface = globals.compositor.create_surface(queue, ());
        let name = match role {
            Role::Bar(_) => layer::BAR,
            Role::Home => layer::HOME,
            Role::Scrim | Role::Controls => layer::CONTROLS,
            Role::Toast => "upright-notice",
        };
        let sheet = Self {
            layer: globals.layer_shell.get_layer_surface(
                &surface,
                output.as_ref(),
                spec.layer,
                name.into(),
                queue,
                (),
            ),
            viewport: globals.viewporter.get_viewport(&surface, queue, ()),
            fractional: globals.scales.get_fractional_scale(&surface, queue, ()),
            surface,
            role,
            spec: spec.clone(),
            output,
            configured: None,
            scale: 1.0,
            is_closed: false,
            needs_commit: false,
            frame: None,
            slots: Vec::new(),
            shown: None,
        };
        sheet.send_spec();
        sheet.surface.commit();
        sheet
    }

    /// A surface cannot move to another output.
    pub fn can_become(&self, spec: &Spec) -> bool {
        !self.is_closed && self.spec.output == spec.output
    }

    /// It takes effect with the next picture.
    pub fn place(&mut self, spec: &Spec) {
        if self.spec != *spec {
            self.spec = spec.clone();
            self.send_spec();
            self.needs_commit = true;
        }
    }

    fn send_spec(&self) {
        let Spec { layer, anchor, size, margin, zone, keyboard, .. } = self.spec;
        self.layer.set_layer(layer);
        self.layer.set_anchor(anchor);
        self.layer.set_size(size.0, size.1);
        self.layer.set_margin(margin as i32, 0, margin as i32, 0);
        self.layer.set_exclusive_zone(zone);
        self.layer.set_keyboard_interactivity(keyboard);
    }

    /// Where the size is ours to choose, it holds before the compositor has confirmed it.
    pub fn size(&self) -> Option<(u32, u32)> {
        let (own, given) = (self.spec.size, self.configured?);
        Some((if own.0 > 0 { own.0 } else { given.0 }, if own.1 > 0 { own.1 } else { given.1 }))
    }

    pub fn ready_to_draw(&self) -> Option<f32> {
        let is_due = self.needs_commit || self.frame.is_none();
        (is_due && self.configured.is_some()).then_some(self.scale)
    }

    /// Returns whether anything had to be painted.
    pub(super) fn present(&mut self, globals: &Globals, drawing: Drawing) -> Result<bool> {
        let size = self.size().unwrap_or_default();
        let Drawing { bounds: whole, shapes, is_moving } = drawing;
        let damage = match &self.shown {
            Some(old) if old.size == size && old.pixels == whole => {
                difference(&old.shapes, &shapes)
            }
            _ => Some(whole),
        };
        if let Some(damage) = damage {
            let Some(slot) = self.free_slot(globals, whole.size())? else { return Ok(false) };
            let stale = slot.shapes.as_ref().map_or(Some(whole), |old| difference(old, &shapes));
            if let Some(stale) = stale {
                Canvas::new(&mut slot.buffer.bytes, whole.size().0).repaint(&shapes, stale);
            }
            slot.shapes = Some(shapes.clone());
            slot.is_busy = true;
            let buffer = slot.buffer.handle.clone();
            self.surface.attach(Some(&buffer), 0, 0);
            self.surface.damage_buffer(damage.left, damage.top, damage.size().0, damage.size().1);
            self.viewport.set_destination(size.0 as i32, size.1 as i32);
            self.shown = Some(Shown { size, pixels: whole, shapes });
        }
        // The bar changes too seldom to need pacing, and the answer would be a wake-up.
        let is_paced = damage.is_some() && !matches!(self.role, Role::Bar(_));
        if is_moving || is_paced {
            self.frame = Some(self.surface.frame(&globals.queue, ()));
        }
        if std::mem::take(&mut self.needs_commit) || damage.is_some() || is_moving {
            self.surface.commit();
        }
        Ok(damage.is_some())
    }

    /// `None` while the compositor holds them all.
    fn free_slot(&mut self, globals: &Globals, size: (i32, i32)) -> Result<Option<&mut Slot>> {
        self.slots.retain(|slot| slot.is_busy || slot.buffer.size == size);
        if self.slots.iter().all(|slot| slot.is_busy) && self.slots.len() < MOST_BUFFERS {
            let is_opaque = matches!(self.role, Role::Bar(_) | Role::Home);
            let format = if is_opaque { Format::Xrgb8888 } else { Format::Argb8888 };
            self.slots.push(Slot {
                buffer: Buffer::new(globals, size, format)?,
                shapes: None,
                is_busy: false,
            });
        }
        Ok(self.slots.iter_mut().find(|slot| !slot.is_busy))
    }

    pub fn free_spare_buffers(&mut self) {
        self.slots.retain(|slot| slot.is_busy);
    }
}

impl Drop for Sheet {
    fn drop(&mut self) {
        self.fractional.destroy();
        self.viewport.destroy();
        self.layer.destroy();
        self.surface.destroy();
    }
}

fn sheet(ui: &mut Ui, owns: impl Fn(&Sheet) -> bool) -> Option<&mut Sheet> {
    ui.wayland.sheets.values_mut().find(|sheet| owns(sheet))
}

events!(ZwlrLayerSurfaceV1, configure);
events!(WpFractionalScaleV1, rescale);
events!(WlSurface, enter_output);
events!(WlCallback, frame_done);
events!(WlBuffer, release);

fn configure(ui: &mut Ui, layer: &ZwlrLayerSurfaceV1, event: zwlr_layer_surface_v1::Event) {
    let Some(sheet) = sheet(ui, |sheet| sheet.layer == *layer) else { return };
    match event {
        zwlr_layer_surface_v1::Event::Configure { serial, width, height } => {
            layer.ack_configure(serial);
            sheet.configured = Some((width.max(1), height.max(1)));
            sheet.needs_commit = true;
        }
        zwlr_layer_surface_v1::Event::Closed => sheet.is_closed = true,
        _ => {}
    }
}

fn rescale(ui: &mut Ui, fractional: &WpFractionalScaleV1, event: wp_fractional_scale_v1::Event) {
    if let wp_fractional_scale_v1::Event::PreferredScale { scale } = event
        && let Some(sheet) = sheet(ui, |sheet| sheet.fractional == *fractional)
    {
        sheet.scale = scale.max(1) as f32 / 120.0;
    }
}

fn enter_output(ui: &mut Ui, surface: &WlSurface, event: wl_surface::Event) {
    if let wl_surface::Event::Enter { output } = event
        && let Some(sheet) = sheet(ui, |sheet| sheet.surface == *surface)
    {
        sheet.output = Some(output);
    }
}

fn frame_done(ui: &mut Ui, callback: &WlCallback, _: wl_callback::Event) {
    if let Some(sheet) = sheet(ui, |sheet| sheet.frame.as_ref() == Some(callback)) {
        sheet.frame = None;
    }
}

fn release(ui: &mut Ui, buffer: &WlBuffer, _: wl_buffer::Event) {
    let slots = ui.wayland.sheets.values_mut().flat_map(|sheet| &mut sheet.slots);
    slots.filter(|slot| slot.buffer.handle == *buffer).for_each(|slot| slot.is_busy = false);
}
