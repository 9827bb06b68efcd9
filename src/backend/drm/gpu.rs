//! The one device that draws for every display.

use super::card::Card;
use crate::backend::headless::{NO_EGL, require_egl};
use anyhow::{Context, Result, anyhow};
use smithay::backend::allocator::gbm::GbmDevice;
use smithay::backend::drm::{DrmNode, NodeType};
use smithay::backend::egl::{EGLContext, EGLDevice, EGLDisplay};
use smithay::backend::renderer::gles::GlesRenderer;
use smithay::backend::udev::all_gpus;
use smithay::utils::DeviceFd;
use std::fs::File;
use std::os::fd::OwnedFd;
use std::path::Path;

pub struct Gpu {
    pub renderer: GlesRenderer,
    pub gbm: GbmDevice<DeviceFd>,
    /// Where clients should allocate; `None` in software.
    pub render_node: Option<DrmNode>,
    /// What EGL was opened on. Given the display controller of an ARM chip, Mesa finds the GPU
    /// by itself, and allocates buffers that suit both.
    opened: DrmNode,
}

struct Candidate {
    gbm: GbmDevice<DeviceFd>,
    display: EGLDisplay,
    device: Option<EGLDevice>,
}

impl Gpu {
    /// The first of `cards` with acceleration, else a GPU that drives no display, else software.
    pub fn choose(cards: &[Card], seat: &str) -> Result<Self> {
        require_egl()?;
        let paths = all_gpus(seat).unwrap_or_default();
        let others = paths.iter().filter(|path| cards.iter().all(|card| card.path != **path));
        let devices = cards.iter().map(|card| card.gbm.clone());
        let (mut software, mut failure) = (None, anyhow!("there is no device"));
        for gbm in devices.chain(others.filter_map(|path| open_render_node(path))) {
            match Candidate::new(gbm) {
                Ok(candidate) if candidate.is_software() => software = software.or(Some(candidate)),
                candidate => match candidate.and_then(Self::start) {
                    Ok(gpu) => return Ok(gpu),
                    Err(error) => failure = error,
                },
            }
        }
        let gpu = software.ok_or(failure).and_then(Self::start).context(NO_EGL)?;
        tracing::warn!("no GPU is usable, so drawing is done in software");
        Ok(gpu)
    }

    fn start(Candidate { gbm, display, device }: Candidate) -> Result<Self> {
        let context = EGLContext::new(&display)?;
        // SAFETY: the context is new, so it is current on no other thread.
        let renderer = unsafe { GlesRenderer::new(context) }?;
        let opened = DrmNode::from_file(&gbm)?;
        let render_node = match device {
            Some(device) if device.is_software() => None,
            device => device.and_then(|it| it.try_get_render_node().ok()?).or(Some(opened)),
        };
        tracing::info!("drawing with {}", render_node.unwrap_or(opened));
        Ok(Self { renderer, gbm, render_node, opened })
    }

    /// The device on which clients' buffers are known to work.
    pub fn node(&self) -> DrmNode {
        self.render_node.unwrap_or(self.opened)
    }

    /// Whether `card` can show our buffers as they are.
    pub fn is_paired_with(&self, card: &Card) -> bool {
        self.opened.dev_id() == card.id()
    }
}

impl Candidate {
    fn new(gbm: GbmDevice<DeviceFd>) -> Result<Self> {
        // SAFETY: nothing else in this process opens or terminates a display on this device.
        let display = unsafe { EGLDisplay::new(gbm.clone()) }?;
        Ok(Self { device: EGLDevice::device_for_display(&display).ok(), gbm, display })
    }

    fn is_software(&self) -> bool {
        self.device.as_ref().is_some_and(EGLDevice::is_software)
    }
}

/// Render nodes are open to the user without the seat.
fn open_render_node(card: &Path) -> Option<GbmDevice<DeviceFd>> {
    let path = DrmNode::from_path(card).ok()?.dev_path_with_type(NodeType::Render)?;
    let file = File::options().read(true).write(true).open(path).ok()?;
    GbmDevice::new(OwnedFd::from(file).into()).ok()
}
