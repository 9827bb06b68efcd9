//! One surface: its size, its scale, and buffers that are repainted only where they differ.

use super::buffer::Buffer;
use super::{Globals, Host};
use crate::toolkit::canvas::Canvas;
use crate::toolkit::shape::{Drawing, Pixels, Shape, difference};
use anyhow::Result;
use wayland_client::protocol::wl_buffer::{self, WlBuffer};
use wayland_client::protocol::wl_callback::{self, WlCallback};
use wayland_client::protocol::wl_surface::{self, WlSurface};
use wayland_client::protocol::{wl_output::WlOutput, wl_shm::Format};
use wayland_protocols::wp::fractional_scale::v1::client::wp_fractional_scale_v1::{
    self, WpFractionalScaleV1,
};
use wayland_protocols::wp::viewporter::client::wp_viewport::WpViewport;

const MOST_BUFFERS: usize = 3;

#[derive(Debug, Clone, Copy)]
pub struct Manner {
    pub is_opaque: bool,
    /// Each picture waits until the last has been shown.
    pub is_paced: bool,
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
    viewport: WpViewport,
    fractional: Option<WpFractionalScaleV1>,
    manner: Manner,
    /// The one that it is on.
    pub output: Option<WlOutput>,
    /// 0 leaves a side to the compositor.
    asked: (u32, u32),
    configured: Option<(u32, u32)>,
    scale: f32,
    /// A new place or an acknowledgement waits for a commit.
    needs_commit: bool,
    frame: Option<WlCallback>,
    slots: Vec<Slot>,
    shown: Option<Shown>,
}

impl Sheet {
    pub(super) fn new(globals: &Globals<impl Host>, manner: Manner) -> Self {
        let queue = &globals.queue;
        let surface = globals.compositor.create_surface(queue, ());
        let scales = globals.scales.as_ref();
        Self {
            viewport: globals.viewporter.get_viewport(&surface, queue, ()),
            fractional: scales.map(|scales| scales.get_fractional_scale(&surface, queue, ())),
            surface,
            manner,
            output: None,
            asked: (0, 0),
            configured: None,
            scale: 1.0,
            needs_commit: false,
            frame: None,
            slots: Vec::new(),
            shown: None,
        }
    }

    /// Its role has asked for a place of this size.
    pub fn ask_for(&mut self, size: (u32, u32)) {
        self.asked = size;
        self.needs_commit = true;
    }

    /// Its role has acknowledged this size.
    pub fn configure(&mut self, width: u32, height: u32) {
        self.configured = Some((width.max(1), height.max(1)));
        self.needs_commit = true;
    }

    pub fn commit(&mut self) {
        self.needs_commit = false;
        self.surface.commit();
    }

    /// Where the size is ours to choose, it holds before the compositor has confirmed it.
    pub(super) fn size(&self) -> Option<(u32, u32)> {
        let (own, given) = (self.asked, self.configured?);
        Some((if own.0 > 0 { own.0 } else { given.0 }, if own.1 > 0 { own.1 } else { given.1 }))
    }

    pub(super) fn ready_to_draw(&self) -> Option<f32> {
        let is_due = self.needs_commit || self.frame.is_none();
        (is_due && self.configured.is_some()).then_some(self.scale)
    }

    /// Returns whether anything had to be painted.
    pub(super) fn present(
        &mut self,
        globals: &Globals<impl Host>,
        drawing: Drawing,
    ) -> Result<bool> {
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
        if is_moving || damage.is_some() && self.manner.is_paced {
            self.frame = Some(self.surface.frame(&globals.queue, ()));
        }
        if self.needs_commit || damage.is_some() || is_moving {
            self.commit();
        }
        Ok(damage.is_some())
    }

    /// `None` while the compositor holds them all.
    fn free_slot(
        &mut self,
        globals: &Globals<impl Host>,
        size: (i32, i32),
    ) -> Result<Option<&mut Slot>> {
        self.slots.retain(|slot| slot.is_busy || slot.buffer.size == size);
        if self.slots.iter().all(|slot| slot.is_busy) && self.slots.len() < MOST_BUFFERS {
            let format = if self.manner.is_opaque { Format::Xrgb8888 } else { Format::Argb8888 };
            self.slots.push(Slot {
                buffer: Buffer::new(globals, size, format)?,
                shapes: None,
                is_busy: false,
            });
        }
        Ok(self.slots.iter_mut().find(|slot| !slot.is_busy))
    }

    pub fn is_blank(&self) -> bool {
        self.shown.is_none()
    }

    pub fn free_spare_buffers(&mut self) {
        self.slots.retain(|slot| slot.is_busy);
    }
}

impl Drop for Sheet {
    fn drop(&mut self) {
        self.fractional.iter().for_each(WpFractionalScaleV1::destroy);
        self.viewport.destroy();
        self.surface.destroy();
    }
}

fn sheet(host: &mut impl Host, owns: impl Fn(&Sheet) -> bool) -> Option<&mut Sheet> {
    host.client().sheets.values_mut().find(|sheet| owns(sheet))
}

pub fn rescale(
    host: &mut impl Host,
    fractional: &WpFractionalScaleV1,
    event: wp_fractional_scale_v1::Event,
) {
    if let wp_fractional_scale_v1::Event::PreferredScale { scale } = event
        && let Some(sheet) = sheet(host, |sheet| sheet.fractional.as_ref() == Some(fractional))
    {
        sheet.scale = scale.max(1) as f32 / 120.0;
    }
}

pub fn enter_output(host: &mut impl Host, surface: &WlSurface, event: wl_surface::Event) {
    if let wl_surface::Event::Enter { output } = event
        && let Some(sheet) = sheet(host, |sheet| sheet.surface == *surface)
    {
        sheet.output = Some(output);
    }
}

pub fn frame_done(host: &mut impl Host, callback: &WlCallback, _: wl_callback::Event) {
    if let Some(sheet) = sheet(host, |sheet| sheet.frame.as_ref() == Some(callback)) {
        sheet.frame = None;
    }
}

pub fn release(host: &mut impl Host, buffer: &WlBuffer, _: wl_buffer::Event) {
    let slots = host.client().sheets.values_mut().flat_map(|sheet| &mut sheet.slots);
    slots.filter(|slot| slot.buffer.handle == *buffer).for_each(|slot| slot.is_busy = false);
}
