//! One connected display and the frames that go to it.

use super::card::Card;
use super::connector::Connector;
use super::flips::Flip;
use super::gamma::Gamma;
use super::gpu::Gpu;
use super::scanout::Invitation;
use crate::backend::Frame;
use anyhow::{Context, Result, anyhow};
use libc::dev_t;
use smithay::backend::allocator::gbm::{GbmAllocator, GbmBufferFlags, GbmDevice};
use smithay::backend::allocator::{Fourcc, Modifier};
use smithay::backend::drm::compositor::{DrmCompositor, FrameFlags, PrimaryPlaneElement};
use smithay::backend::drm::exporter::gbm::GbmFramebufferExporter;
use smithay::output::{self, OutputModeSource};
use smithay::reexports::drm::control::{Mode, crtc};
use smithay::utils::{DeviceFd, Transform};

type Compositor =
    DrmCompositor<GbmAllocator<DeviceFd>, GbmFramebufferExporter<DeviceFd>, (), DeviceFd>;

const FORMATS: [Fourcc; 4] =
    [Fourcc::Xrgb8888, Fourcc::Xbgr8888, Fourcc::Argb8888, Fourcc::Abgr8888];
/// After so many failed frames in a row, the display is set up afresh.
const MOST_FAILURES: u32 = 3;
/// How many modes are tried when a cable or a hub cannot carry the preferred one.
const MOST_MODES_TRIED: usize = 8;

pub struct Display {
    pub card: dev_t,
    pub connector: Connector,
    pub crtc: crtc::Handle,
    pub mode: Mode,
    pub gamma: Option<Gamma>,
    pub flip: Option<Flip>,
    /// `None` while the display is off; the next frame then starts with a mode set.
    pipeline: Option<Pipeline>,
    /// Tiled and compressed buffers need bandwidth that several displays may not have together.
    plain_buffers: bool,
    failures: u32,
}

struct Pipeline {
    compositor: Compositor,
    invitation: Option<Invitation>,
    scans_out_client: bool,
}

impl Display {
    /// In the best mode that the hardware accepts. Nothing shows before the first frame.
    pub fn new(
        card: &mut Card,
        gpu: &mut Gpu,
        connector: Connector,
        crtc: crtc::Handle,
    ) -> Result<Self> {
        let modes = connector.modes.clone();
        let mut display = Self {
            card: card.id(),
            mode: *modes.first().context("it has no mode")?,
            gamma: Gamma::read(&card.device, crtc),
            connector,
            crtc,
            flip: None,
            pipeline: None,
            plain_buffers: false,
            failures: 0,
        };
        display.pipeline = Some(first_success(modes.into_iter().take(MOST_MODES_TRIED), |mode| {
            display.mode = mode;
            display.build(card, gpu, mode)
        })?);
        Ok(display)
    }

    fn build(&self, card: &mut Card, gpu: &mut Gpu, mode: Mode) -> Result<Pipeline> {
        let paired = gpu.is_paired_with(card);
        let scanout = GbmBufferFlags::RENDERING | GbmBufferFlags::SCANOUT;
        // Between two devices only linear buffers mean the same. Some displays can import the
        // GPU's; others need memory of their own, which the GPU then imports.
        let ways = [
            (paired && !self.plain_buffers, &card.gbm, scanout, None),
            (paired, &card.gbm, scanout, Some(Modifier::Invalid)),
            (!paired, &gpu.gbm, GbmBufferFlags::RENDERING, Some(Modifier::Linear)),
            (true, &card.gbm, scanout, Some(Modifier::Linear)),
            (!paired, &card.gbm, scanout, Some(Modifier::Invalid)),
        ];
        let ways = ways.into_iter().filter(|(applies, ..)| *applies);
        let compositor = first_success(ways, |(_, gbm, flags, modifier)| {
            let connectors = [self.connector.info.handle()];
            let surface = card.device.create_surface(self.crtc, mode, &connectors)?;
            let formats = gpu.renderer.egl_context().dmabuf_render_formats().iter().copied();
            Ok(Compositor::new(
                mode_source(mode),
                surface,
                None,
                GbmAllocator::new(gbm.clone(), flags),
                GbmFramebufferExporter::new(card.gbm.clone(), paired.then(|| gpu.node())),
                FORMATS,
                formats.filter(|format| modifier.is_none_or(|it| it == format.modifier)),
                card.device.cursor_size(),
                None::<GbmDevice<DeviceFd>>,
            )?)
        })?;
        let invitation = Invitation::new(gpu, compositor.surface()).filter(|_| paired);
        Ok(Pipeline { compositor, invitation, scans_out_client: false })
    }

    /// Returns whether a frame was queued, which it is not if nothing has changed.
    pub fn draw(&mut self, card: &mut Card, gpu: &mut Gpu, frame: &Frame) -> Result<bool> {
        let mut pipeline = match self.pipeline.take() {
            Some(pipeline) => pipeline,
            None => self.build(card, gpu, self.mode)?,
        };
        if let Some(gamma) = &mut self.gamma {
            gamma.load(&card.device, self.crtc);
        }
        let queued = pipeline.draw(gpu, frame);
        self.failures = if queued.is_ok() { 0 } else { self.failures + 1 };
        if self.failures >= MOST_FAILURES {
            (self.failures, self.plain_buffers) = (0, true);
            return queued;
        }
        if queued.is_err() {
            // Or the next frame would count the lost one's damage as shown.
            pipeline.compositor.reset_buffer_ages();
        }
        self.pipeline = Some(pipeline);
        queued
    }

    /// The queued frame has reached the display, so the one before is free.
    pub fn flipped(&mut self) {
        if let Some(Err(error)) = self.pipeline.as_mut().map(|it| it.compositor.frame_submitted()) {
            tracing::warn!("{}: {error}", self.connector.name());
        }
    }

    /// Smithay disables the CRTC when its surface is dropped.
    pub fn switch_off(&mut self) {
        (self.flip, self.pipeline) = (None, None);
    }

    pub fn set_mode(&mut self, card: &mut Card, gpu: &mut Gpu, wish: output::Mode) -> Result<()> {
        let listed = self.connector.modes.iter().find(|mode| output::Mode::from(**mode) == wish);
        let mode = *listed.context("the display has no such mode")?;
        anyhow::ensure!(card.device.is_active(), "another session has the displays");
        match &mut self.pipeline {
            Some(Pipeline { compositor, .. }) => {
                compositor.use_mode(mode).context("the hardware refuses that mode")?;
                compositor.set_output_mode_source(mode_source(mode));
            }
            None => self.pipeline = Some(self.build(card, gpu, mode)?),
        }
        self.mode = mode;
        Ok(())
    }
}

impl Pipeline {
    fn draw(&mut self, gpu: &mut Gpu, frame: &Frame) -> Result<bool> {
        if let Some(invitation) = &mut self.invitation {
            invitation.review(frame);
        }
        // The cursor is composited: Smithay cannot turn it for the cursor plane.
        let planes = FrameFlags::ALLOW_PRIMARY_PLANE_SCANOUT_ANY;
        let rendered = self
            .compositor
            .render_frame(&mut gpu.renderer, frame.elements, frame.background, planes)
            .map_err(|error| anyhow!("{error}"))?;
        let direct = matches!(rendered.primary_element, PrimaryPlaneElement::Element(_));
        if std::mem::replace(&mut self.scans_out_client, direct) != direct {
            let name = frame.screen.output.name();
            tracing::debug!("direct scan-out on {name} {}", if direct { "began" } else { "ended" });
        }
        if rendered.is_empty {
            return Ok(false);
        }
        // A driver that takes no fence would show the frame half drawn.
        if let PrimaryPlaneElement::Swapchain(buffer) = &rendered.primary_element
            && rendered.needs_sync()
        {
            buffer.sync.wait()?;
        }
        self.compositor.queue_frame(())?;
        Ok(true)
    }
}

/// Elements come in panel space, already turned and scaled.
fn mode_source(mode: Mode) -> OutputModeSource {
    let size = output::Mode::from(mode).size;
    OutputModeSource::Static { size, scale: 1.0.into(), transform: Transform::Normal }
}

/// The first result that is no error, else the first error, which is the most telling.
fn first_success<C, T>(
    choices: impl Iterator<Item = C>,
    mut attempt: impl FnMut(C) -> Result<T>,
) -> Result<T> {
    let mut first_error = None;
    for choice in choices {
        match attempt(choice) {
            Ok(done) => return Ok(done),
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    Err(first_error.unwrap_or_else(|| anyhow!("there is nothing to try")))
}
