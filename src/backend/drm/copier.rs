//! Frames copied by the processor, for a display that can share no buffer with the GPU.

use super::gpu::Gpu;
use super::output::Drawn;
use crate::backend::Frame;
use crate::render::offscreen::OffscreenBuffer;
use anyhow::{Context, Result};
use smithay::backend::allocator::dumb::{DumbAllocator, DumbBuffer};
use smithay::backend::allocator::{Allocator, Fourcc, Modifier};
use smithay::backend::drm::dumb::{DumbFramebuffer, framebuffer_from_dumb_buffer};
use smithay::backend::drm::{DrmSurface, PlaneConfig, PlaneState};
use smithay::backend::egl::fence::EGLFence;
use smithay::backend::renderer::sync::SyncPoint;
use smithay::output::Mode;
use smithay::reexports::drm::buffer::Buffer;
use smithay::reexports::drm::control::Device;
use smithay::utils::{Physical, Rectangle, Size, Transform};

pub struct Copier {
    surface: DrmSurface,
    size: Size<i32, Physical>,
    /// `None` if the display may lack what was last painted.
    offscreen: Option<OffscreenBuffer>,
    /// The one to fill next, and the one on the display.
    buffers: [(DumbFramebuffer, DumbBuffer); 2],
}

impl Copier {
    pub fn new(surface: DrmSurface) -> Result<Self> {
        let (device, mode) = (surface.device_fd(), surface.pending_mode());
        let allocate = || -> Result<_> {
            let (width, height) = (mode.size().0.into(), mode.size().1.into());
            let mut allocator = DumbAllocator::new(device.clone());
            let buffer =
                allocator.create_buffer(width, height, Fourcc::Xrgb8888, &[Modifier::Linear])?;
            Ok((framebuffer_from_dumb_buffer(device, &buffer, true)?, buffer))
        };
        let buffers = [allocate()?, allocate()?];
        let copier = Self { surface, size: Mode::from(mode).size, offscreen: None, buffers };
        copier.surface.test_state([copier.next_plane()], true)?;
        Ok(copier)
    }

    pub fn draw(&mut self, gpu: &mut Gpu, frame: &Frame) -> Result<Drawn> {
        let offscreen = OffscreenBuffer::reuse(&mut self.offscreen, &mut gpu.renderer, self.size)?;
        if !offscreen.paint(&mut gpu.renderer, frame.elements, frame.background)? {
            return Ok(Drawn::Unchanged);
        }
        // Reading it back any sooner would wait for the GPU.
        let fence = EGLFence::create(gpu.renderer.egl_context().display());
        // SAFETY: the context is current, and flushing changes none of its state.
        gpu.renderer.with_context(|gl| unsafe { gl.Flush() })?;
        Ok(Drawn::Unfinished(fence.map_or_else(|_| SyncPoint::signaled(), SyncPoint::from)))
    }

    pub fn submit(&mut self, gpu: &mut Gpu) -> Result<()> {
        let mut offscreen = self.offscreen.take().context("nothing was painted")?;
        let mut buffer = *self.buffers[0].1.handle();
        let (whole, stride) = (Rectangle::from_size(self.size), buffer.pitch() as usize);
        let mut bytes = self.surface.map_dumb_buffer(&mut buffer)?;
        // SAFETY: `bytes` is a live, writable mapping of the length given.
        unsafe {
            offscreen.read_raw(&mut gpu.renderer, whole, stride, bytes.as_mut_ptr(), bytes.len())
        }?;
        if self.surface.commit_pending() {
            self.surface.commit([self.next_plane()], true)?;
        } else {
            self.surface.page_flip([self.next_plane()], true)?;
        }
        self.buffers.swap(0, 1);
        self.offscreen = Some(offscreen);
        Ok(())
    }

    fn next_plane(&self) -> PlaneState<'static> {
        let config = PlaneConfig {
            src: Rectangle::from_size((self.size.w, self.size.h).into()).to_f64(),
            dst: Rectangle::from_size(self.size),
            transform: Transform::Normal,
            alpha: 1.0,
            damage_clips: None,
            fb: *self.buffers[0].0.as_ref(),
            fence: None,
        };
        PlaneState { handle: self.surface.plane(), config: Some(config) }
    }
}
