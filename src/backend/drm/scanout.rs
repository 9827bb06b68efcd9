//! Tells the surface that fills a display which buffers the display could show directly.

use super::gpu::Gpu;
use crate::backend::Frame;
use smithay::backend::drm::DrmSurface;
use smithay::backend::renderer::ImportDma;
use smithay::backend::renderer::element::Id;
use smithay::desktop::utils::with_surfaces_surface_tree;
use smithay::reexports::wayland_protocols::wp::linux_dmabuf::zv1::server::zwp_linux_dmabuf_feedback_v1::TrancheFlags;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{IsAlive, Rectangle};
use smithay::wayland::compositor::with_states;
use smithay::wayland::dmabuf::{DmabufFeedback, DmabufFeedbackBuilder, SurfaceDmabufFeedbackState};

pub struct ScanoutFeedback {
    usual: DmabufFeedback,
    for_scanout: DmabufFeedback,
    candidate: Option<WlSurface>,
}

impl ScanoutFeedback {
    /// `None` in software, where clients get no feedback at all.
    pub fn new(gpu: &Gpu, surface: &DrmSurface) -> Option<Self> {
        let formats = gpu.renderer.dmabuf_formats();
        let usual = DmabufFeedbackBuilder::new(gpu.render_node?.dev_id(), formats.clone());
        // Only formats that we can also draw, for when something comes to lie on top.
        let shared = surface.plane_info().formats.intersection(&formats).copied();
        let (display, flags) = (surface.device_fd().dev_id().ok()?, Some(TrancheFlags::Scanout));
        let for_scanout = usual.clone().add_preference_tranche(display, flags, shared);
        Some(Self {
            usual: usual.build().ok()?,
            for_scanout: for_scanout.build().ok()?,
            candidate: None,
        })
    }

    /// A client reallocates at each change, so a turn or a passing notice changes nothing.
    pub fn refresh(&mut self, frame: &Frame) {
        if frame.is_turning {
            return;
        }
        let filling = filling_surface(frame);
        if let Some(former) = self.candidate.take().filter(|it| Some(it) != filling.as_ref()) {
            send(&former, &self.usual);
        }
        // Every time, since a client may ask for feedback late. Smithay sends only changes.
        if let Some(surface) = &filling {
            send(surface, &self.for_scanout);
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

fn filling_surface(frame: &Frame) -> Option<WlSurface> {
    let panel = Rectangle::from_size(frame.output.geometry.size);
    let element = frame.elements.iter().find(|element| element.area == panel)?;
    element.buffer.as_ref()?;
    let mut found = None;
    for (root, _) in frame.scene.trees().filter(|(root, _)| root.alive()) {
        with_surfaces_surface_tree(root, |surface, _| {
            if Id::from_wayland_resource(surface) == element.id {
                found = Some(surface.clone());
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
