//! Tells the surface that fills a display which buffers the display could show directly.

use super::gpu::Gpu;
use crate::backend::Frame;
use anyhow::Result;
use smithay::backend::allocator::gbm::{GbmAllocator, GbmBufferFlags};
use smithay::backend::allocator::{Allocator, Format, Fourcc, Modifier};
use smithay::backend::drm::gbm::framebuffer_from_bo;
use smithay::backend::drm::{DrmSurface, PlaneConfig, PlaneState};
use smithay::backend::renderer::ImportDma;
use smithay::backend::renderer::element::Id;
use smithay::desktop::utils::with_surfaces_surface_tree;
use smithay::output::Mode;
use smithay::reexports::wayland_protocols::wp::linux_dmabuf::zv1::server::zwp_linux_dmabuf_feedback_v1::TrancheFlags;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{IsAlive, Rectangle, Transform};
use smithay::wayland::compositor::with_states;
use smithay::wayland::dmabuf::{DmabufFeedback, DmabufFeedbackBuilder, SurfaceDmabufFeedbackState};
use std::collections::HashMap;

pub struct ScanoutFeedback {
    builder: DmabufFeedbackBuilder,
    usual: DmabufFeedback,
    /// For each way that the plane has had to turn a buffer; `None` if it takes none so.
    for_scanout: HashMap<Transform, Option<DmabufFeedback>>,
    candidate: Option<WlSurface>,
}

impl ScanoutFeedback {
    /// `None` in software, where clients get no feedback at all.
    pub fn new(gpu: &Gpu) -> Option<Self> {
        let formats = gpu.renderer.dmabuf_formats();
        let builder = DmabufFeedbackBuilder::new(gpu.render_node?.dev_id(), formats);
        let usual = builder.clone().build().ok()?;
        Some(Self { builder, usual, for_scanout: HashMap::new(), candidate: None })
    }

    /// A client reallocates at each change, so a turn or a passing notice changes nothing.
    pub fn refresh(&mut self, frame: &Frame, gpu: &Gpu, display: &DrmSurface) {
        if frame.is_turning {
            return;
        }
        let offer = filling_surface(frame).and_then(|(surface, transform)| {
            let known = self.for_scanout.entry(transform);
            let feedback =
                known.or_insert_with(|| with_tranche(&self.builder, gpu, display, transform));
            Some((surface, feedback.as_ref()?))
        });
        // Every time, since a client may ask for feedback late. Smithay sends only changes.
        if let Some((surface, feedback)) = &offer {
            send(surface, feedback);
        }
        let filling = offer.map(|(surface, _)| surface);
        if let Some(former) = self.candidate.take().filter(|it| Some(it) != filling.as_ref()) {
            send(&former, &self.usual);
        }
        self.candidate = filling;
    }
}

impl Drop for ScanoutFeedback {
    fn drop(&mut self) {
        if let Some(surface) = &self.candidate {
            send(surface, &self.usual);
        }
    }
}

fn with_tranche(
    usual: &DmabufFeedbackBuilder,
    gpu: &Gpu,
    display: &DrmSurface,
    transform: Transform,
) -> Option<DmabufFeedback> {
    // Only formats that we can also draw, for when something comes to lie on top.
    let drawable = gpu.renderer.dmabuf_formats();
    let shared = display.plane_info().formats.intersection(&drawable).copied();
    let turns = |modifier| test_turned(gpu, display, modifier, transform).is_ok();
    let formats = worth_asking_for(shared.collect(), transform, turns);
    tracing::debug!("{} formats can be scanned out at {transform:?}", formats.len());
    if formats.is_empty() {
        return None;
    }
    let (device, flags) = (display.device_fd().dev_id().ok()?, Some(TrancheFlags::Scanout));
    usual.clone().add_preference_tranche(device, flags, formats).build().ok()
}

/// A plane may turn only some layouts: Intel's take a quarter turn if tiled and not compressed.
fn worth_asking_for(
    mut formats: Vec<Format>,
    transform: Transform,
    turns: impl Fn(Modifier) -> bool,
) -> Vec<Format> {
    // Smithay scans out no buffer whose layout is not stated, as it might show as garbage.
    formats.retain(|format| format.modifier != Modifier::Invalid);
    if transform != Transform::Normal {
        let mut verdicts = HashMap::new();
        formats.retain(|Format { modifier, .. }| {
            *verdicts.entry(*modifier).or_insert_with(|| turns(*modifier))
        });
    }
    formats
}

/// Asks the kernel whether it would show a buffer of this layout that has `transform`.
fn test_turned(
    gpu: &Gpu,
    display: &DrmSurface,
    modifier: Modifier,
    transform: Transform,
) -> Result<()> {
    let panel = Mode::from(display.pending_mode()).size;
    let size = transform.transform_size(panel);
    let flags = GbmBufferFlags::SCANOUT | GbmBufferFlags::RENDERING;
    let mut allocator = GbmAllocator::new(gpu.gbm.clone(), flags);
    let buffer =
        allocator.create_buffer(size.w as u32, size.h as u32, Fourcc::Xrgb8888, &[modifier])?;
    let framebuffer = framebuffer_from_bo(display.device_fd(), &buffer, false)?;
    let config = PlaneConfig {
        src: Rectangle::from_size((size.w, size.h).into()).to_f64(),
        dst: Rectangle::from_size(panel),
        transform: transform.invert(),
        alpha: 1.0,
        damage_clips: None,
        fb: *framebuffer.as_ref(),
        fence: None,
    };
    Ok(display.test_state([PlaneState { handle: display.plane(), config: Some(config) }], true)?)
}

/// With the transform that the plane would have to undo.
fn filling_surface(frame: &Frame) -> Option<(WlSurface, Transform)> {
    let panel = Rectangle::from_size(frame.output.geometry.size);
    let element = frame.elements.iter().find(|element| element.area == panel)?;
    element.buffer_for_plane()?;
    let mut found = None;
    for (root, _) in frame.scene.trees().filter(|(root, _)| root.alive()) {
        with_surfaces_surface_tree(root, |surface, _| {
            if Id::from_wayland_resource(surface) == element.id {
                found = Some((surface.clone(), element.transform));
            }
        });
    }
    found
}

fn send(surface: &WlSurface, feedback: &DmabufFeedback) {
    if surface.alive() {
        with_states(surface, |states| {
            if let Some(state) = SurfaceDmabufFeedbackState::from_states(states) {
                state.set_feedback(feedback);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_layouts_that_would_be_scanned_out_are_asked_for() {
        let (tiled, compressed) = (Modifier::I915_y_tiled, Modifier::I915_y_tiled_ccs);
        let asked = |transform| {
            let listed = [Modifier::Invalid, Modifier::Linear, tiled, compressed];
            let formats = listed.map(|modifier| Format { code: Fourcc::Xrgb8888, modifier });
            let kept = worth_asking_for(formats.into(), transform, |modifier| modifier == tiled);
            kept.iter().map(|format| format.modifier).collect::<Vec<_>>()
        };
        assert_eq!(asked(Transform::Normal), [Modifier::Linear, tiled, compressed]);
        assert_eq!(asked(Transform::_90), [tiled]);
    }
}
