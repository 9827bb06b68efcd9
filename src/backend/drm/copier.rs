//! Frames copied by the processor, for a display that can share no buffer with the GPU.

use super::gpu::Gpu;
use crate::backend::Frame;
use crate::render::offscreen::OffscreenBuffer;
use anyhow::Result;
use smithay::backend::allocator::dumb::{DumbAllocator, DumbBuffer};
use smithay::backend::allocator::{Allocator, Fourcc, Modifier};
use smithay::backend::drm::dumb::{DumbFramebuffer, framebuffer_from_dumb_buffer};
use smithay::backend::drm::{DrmSurface, PlaneConfig, PlaneState};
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

    /// Returns whether a frame was queued.
    pub fn draw(&mut self, gpu: &mut Gpu, frame: &Frame) -> Result<bool> {
        self.queue(gpu, frame).inspect_err(|_| self.offscreen = None)
    }

    fn queue(&mut self, gpu: &mut Gpu, frame: &Frame) -> Result<bool> {
        let offscreen = OffscreenBuffer::reuse(&mut self.offscreen, &mut gpu.renderer, self.size)?;
        if !offscreen.paint(&mut gpu.renderer, frame.elements, frame.background)? {
            return Ok(false);
        }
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
        Ok(true)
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
