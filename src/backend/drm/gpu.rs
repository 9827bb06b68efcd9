//! The one device that draws for every display.

use super::card::Card;
use super::context::RobustContext;
use crate::backend::headless::{NO_EGL, require_egl};
use crate::backend::render_node_of;
use anyhow::{Result, anyhow, ensure};
use smithay::backend::allocator::gbm::GbmDevice;
use smithay::backend::drm::{DrmNode, NodeType};
use smithay::backend::egl::{EGLContext, EGLDevice, EGLDisplay};
use smithay::backend::renderer::gles::GlesRenderer;
use smithay::backend::udev::all_gpus;
use smithay::utils::DeviceFd;
use std::fs::File;
use std::os::fd::OwnedFd;
use std::path::Path;

/// The fields drop in order: the renderer goes before its context.
pub struct Gpu {
    pub renderer: GlesRenderer,
    robust: Option<RobustContext>,
    pub gbm: GbmDevice<DeviceFd>,
    /// Where clients should allocate; `None` in software.
    pub render_node: Option<DrmNode>,
    /// What EGL was opened on. Given the display controller of an ARM chip, Mesa finds the GPU
    /// by itself, and allocates buffers that suit both.
    opened: DrmNode,
    is_software: bool,
    is_lost: bool,
    is_unplugged: bool,
}

struct Candidate {
    gbm: GbmDevice<DeviceFd>,
    display: EGLDisplay,
    device: Option<EGLDevice>,
}

impl Gpu {
    /// As [`Self::accelerated`], or else in software on the first of `cards`.
    pub fn choose<'a>(cards: impl Iterator<Item = &'a Card> + Clone, seat: &str) -> Result<Self> {
        require_egl()?;
        let mut failure = match Self::accelerated(cards.clone(), seat) {
            Ok(gpu) => return Ok(gpu),
            Err(error) => error,
        };
        for card in cards {
            match Candidate::new(card.gbm.clone()).and_then(|it| Self::start(it, None)) {
                Ok(gpu) => return Ok(gpu),
                Err(error) => failure = error,
            }
        }
        Err(failure.context(NO_EGL))
    }

    /// The first of `cards` with acceleration, else a GPU that drives no display.
    pub fn accelerated<'a>(
        cards: impl Iterator<Item = &'a Card> + Clone,
        seat: &str,
    ) -> Result<Self> {
        let mut paths = all_gpus(seat).unwrap_or_default();
        paths.retain(|path| cards.clone().all(|card| card.path != *path));
        let render_only = || paths.iter().filter_map(|path| open_render_node(path));
        let mut failure = anyhow!("there is no GPU");
        for gbm in cards.map(|card| card.gbm.clone()).chain(render_only()) {
            let started = Candidate::accelerated(gbm).and_then(|candidate| {
                // Mesa 22 names an ARM chip's display controller, on which clients
                // could only draw in software. The GPU behind it is one that drives no display.
                let behind =
                    || render_only().find_map(|it| Candidate::accelerated(it).ok()?.node());
                let render_node = candidate.node().or_else(behind);
                Self::start(candidate, render_node)
            });
            match started {
                Ok(gpu) => return Ok(gpu),
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    /// The same device, with a new context.
    pub fn restarted(&self) -> Result<Self> {
        Self::start(Candidate::new(self.gbm.clone())?, self.render_node)
    }

    fn start(candidate: Candidate, render_node: Option<DrmNode>) -> Result<Self> {
        let (robust, context) = match RobustContext::new(&candidate.display) {
            Ok((robust, context)) => (Some(robust), context),
            Err(error) => {
                tracing::debug!("a reset of the GPU would go unnoticed: {error:#}");
                (None, EGLContext::new(&candidate.display)?)
            }
        };
        Ok(Self {
            opened: DrmNode::from_file(&candidate.gbm)?,
            // SAFETY: the context is new, so it is current on no other thread.
            renderer: unsafe { GlesRenderer::new(context) }?,
            robust,
            render_node,
            is_software: candidate.is_software(),
            is_lost: false,
            is_unplugged: false,
            gbm: candidate.gbm,
        })
    }

    pub fn announce(&self) {
        if self.is_software {
            tracing::warn!("no GPU is usable, so drawing is done in software");
        }
        tracing::info!("drawing with {}", self.node());
    }

    /// The device on which clients' buffers are known to work.
    pub fn node(&self) -> DrmNode {
        self.render_node.unwrap_or(self.opened)
    }

    /// Whether `card` can show our buffers as they are.
    pub fn is_paired_with(&self, card: &Card) -> bool {
        !self.is_unplugged && self.opened.dev_id() == card.id()
    }

    pub fn is_software(&self) -> bool {
        self.is_software
    }

    /// The next card may get the same device number.
    pub fn card_removed(&mut self, card: &Card) {
        self.is_unplugged |= self.is_paired_with(card);
    }

    pub fn is_unplugged(&self) -> bool {
        self.is_unplugged || self.opened.dev_path().is_none()
    }

    /// Whether a reset has destroyed the context. GL may say so only once.
    pub fn is_lost(&mut self) -> bool {
        let context = self.renderer.egl_context();
        self.is_lost |= self.robust.as_ref().is_some_and(|robust| robust.is_lost(context));
        self.is_lost
    }
}

impl Candidate {
    fn new(gbm: GbmDevice<DeviceFd>) -> Result<Self> {
        // SAFETY: only Smithay opens and terminates displays in this process, and it counts users.
        let display = unsafe { EGLDisplay::new(gbm.clone()) }?;
        Ok(Self { device: EGLDevice::device_for_display(&display).ok(), gbm, display })
    }

    fn accelerated(gbm: GbmDevice<DeviceFd>) -> Result<Self> {
        let candidate = Self::new(gbm)?;
        ensure!(!candidate.is_software(), "there is no GPU that Mesa has a driver for");
        Ok(candidate)
    }

    fn is_software(&self) -> bool {
        self.device.as_ref().is_some_and(EGLDevice::is_software)
    }

    /// The render node that EGL names, or else that of the device which it was opened on.
    fn node(&self) -> Option<DrmNode> {
        let own = || DrmNode::from_file(&self.gbm).ok()?.node_with_type(NodeType::Render)?.ok();
        self.device.as_ref().and_then(render_node_of).or_else(own)
    }
}

/// Render nodes are open to the user without the seat.
fn open_render_node(card: &Path) -> Option<GbmDevice<DeviceFd>> {
    let path = DrmNode::from_path(card).ok()?.dev_path_with_type(NodeType::Render)?;
    let file = File::options().read(true).write(true).open(path).ok()?;
    GbmDevice::new(OwnedFd::from(file).into()).ok()
}
