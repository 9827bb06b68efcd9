//! Frames drawn straight into buffers that the display scans out.

use super::card::Card;
use super::gpu::Gpu;
use super::output::Drawn;
use super::scanout::ScanoutFeedback;
use crate::backend::Frame;
use crate::render::batch;
use crate::render::element::Element;
use anyhow::{Context, Result, anyhow};
use smithay::backend::allocator::gbm::{GbmAllocator, GbmBufferFlags};
use smithay::backend::allocator::{Fourcc, Modifier};
use smithay::backend::drm::DrmSurface;
use smithay::backend::drm::compositor::{DrmCompositor, FrameFlags, PrimaryPlaneElement};
use smithay::backend::drm::exporter::gbm::GbmFramebufferExporter;
use smithay::backend::renderer::Color32F;
use smithay::output::{self, OutputModeSource};
use smithay::reexports::drm::control::Mode;
use smithay::utils::{DeviceFd, Transform};

const FORMATS: [Fourcc; 4] =
    [Fourcc::Xrgb8888, Fourcc::Xbgr8888, Fourcc::Argb8888, Fourcc::Abgr8888];

/// Where the buffers come from.
#[derive(Debug, Clone, Copy)]
pub enum Buffers {
    /// The card's, with this modifier or the best that suits both it and the renderer.
    OfCard(Option<Modifier>),
    /// The GPU's, linear, since nothing else means the same to two devices. With the implicit
    /// modifier they are made so by a flag.
    OfGpu(Modifier),
}

pub struct Pipeline {
    compositor:
        DrmCompositor<GbmAllocator<DeviceFd>, GbmFramebufferExporter<DeviceFd>, (), DeviceFd>,
    scanout_feedback: Option<ScanoutFeedback>,
    scans_out_client: bool,
}

impl Pipeline {
    pub fn new(surface: DrmSurface, card: &Card, gpu: &mut Gpu, buffers: Buffers) -> Result<Self> {
        let paired = gpu.is_paired_with(card);
        let (gbm, flags, modifier) = match buffers {
            Buffers::OfCard(modifier) => (&card.gbm, GbmBufferFlags::SCANOUT, modifier),
            Buffers::OfGpu(implicit @ Modifier::Invalid) => {
                (&gpu.gbm, GbmBufferFlags::LINEAR, Some(implicit))
            }
            Buffers::OfGpu(modifier) => (&gpu.gbm, GbmBufferFlags::empty(), Some(modifier)),
        };
        let scanout_feedback = paired.then(|| ScanoutFeedback::new(gpu)).flatten();
        let formats = gpu.renderer.egl_context().dmabuf_render_formats().iter().copied();
        let mut compositor = DrmCompositor::new(
            mode_source(surface.pending_mode()),
            surface,
            None,
            GbmAllocator::new(gbm.clone(), flags | GbmBufferFlags::RENDERING),
            GbmFramebufferExporter::new(card.gbm.clone(), paired.then(|| gpu.node())),
            FORMATS,
            formats.filter(|format| modifier.is_none_or(|it| it == format.modifier)),
            card.device.cursor_size(),
            Some(card.gbm.clone()),
        )?;
        // Smithay has tested that the display takes the buffers, but not that the GPU does.
        if !paired {
            let nothing: &[Element] = &[];
            compositor
                .render_frame(&mut gpu.renderer, nothing, Color32F::BLACK, FrameFlags::empty())
                .map_err(|error| anyhow!("{error}"))?;
        }
        Ok(Self { compositor, scanout_feedback, scans_out_client: false })
    }

    pub fn draw(&mut self, gpu: &mut Gpu, frame: &Frame) -> Result<Drawn> {
        if let Some(scanout_feedback) = &mut self.scanout_feedback {
            scanout_feedback.refresh(frame, gpu, self.compositor.surface());
        }
        let size = frame.output.geometry.size;
        let mut elements =
            batch::over_background(&gpu.renderer, frame.elements, size, frame.background);
        // Smithay does not turn the damage that it gives a plane, so it gets all or none.
        let is_turned = |it: &Element| it.transform != Transform::Normal && it.buffer.is_some();
        if self.scans_out_client && elements.iter().any(is_turned) {
            for element in elements.to_mut().iter_mut().filter(|it| is_turned(it)) {
                element.damage = None;
            }
        }
        // The second flag, for any format, does nothing without the first.
        let planes = FrameFlags::ALLOW_PRIMARY_PLANE_SCANOUT
            | FrameFlags::ALLOW_PRIMARY_PLANE_SCANOUT_ANY
            | FrameFlags::ALLOW_CURSOR_PLANE_SCANOUT;
        let rendered = self
            .compositor
            .render_frame(&mut gpu.renderer, &elements, frame.background, planes)
            .map_err(|error| anyhow!("{error}"))?;
        let direct = matches!(rendered.primary_element, PrimaryPlaneElement::Element(_));
        if std::mem::replace(&mut self.scans_out_client, direct) != direct {
            let name = frame.output.handle.name();
            tracing::debug!("direct scan-out on {name} {}", if direct { "began" } else { "ended" });
        }
        if rendered.is_empty {
            return Ok(Drawn::Unchanged);
        }
        // A driver that takes no fence would show the frame half drawn.
        if let PrimaryPlaneElement::Swapchain(buffer) = &rendered.primary_element
            && rendered.needs_sync()
            && !buffer.sync.is_reached()
        {
            return Ok(Drawn::Unfinished(buffer.sync.clone()));
        }
        self.submit()?;
        Ok(Drawn::Submitted)
    }

    pub fn submit(&mut self) -> Result<()> {
        let queued = self.compositor.queue_frame(());
        if queued.is_err() {
            // Or the next frame would count the lost one's damage as shown.
            self.compositor.reset_buffer_ages();
        }
        Ok(queued?)
    }

    /// The queued frame has reached the display, so the one before is free.
    pub fn flipped(&mut self) {
        if let Err(error) = self.compositor.frame_submitted() {
            tracing::warn!("{error}");
        }
    }

    pub fn set_mode(&mut self, mode: Mode) -> Result<()> {
        self.compositor.use_mode(mode).context("the hardware refuses that mode")?;
        self.compositor.set_output_mode_source(mode_source(mode));
        Ok(())
    }
}

/// Elements come in panel space, already turned and scaled.
fn mode_source(mode: Mode) -> OutputModeSource {
    let size = output::Mode::from(mode).size;
    OutputModeSource::Static { size, scale: 1.0.into(), transform: Transform::Normal }
}
