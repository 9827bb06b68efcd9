//! Pixels on their way from the GPU, which the event loop does not wait for.

use super::element::Pixels;
use super::offscreen::OffscreenBuffer;
use crate::util::clock::Wakeup;
use anyhow::{Result, ensure};
use smithay::backend::allocator::Fourcc;
use smithay::backend::egl::EGLDevice;
use smithay::backend::renderer::gles::{Capability, GlesMapping, GlesRenderer, GlesTexture};
use smithay::backend::renderer::sync::SyncPoint;
use smithay::backend::renderer::{Bind, ContextId, ExportMem, Frame, Renderer, Texture};
use smithay::utils::{Rectangle, Transform};
use std::cell::Cell;
use std::time::Duration;

/// Between looks at the fence.
const PERIOD: Duration = Duration::from_millis(1);

pub struct Readback {
    mapping: GlesMapping,
    fence: SyncPoint,
    context: ContextId<GlesTexture>,
    next_look: Duration,
}

/// Kept with the EGL context, so that it is asked once for each renderer.
struct HasGpu(Cell<bool>);

fn has_gpu(renderer: &GlesRenderer) -> &Cell<bool> {
    let context = renderer.egl_context();
    let ask = || {
        let device = EGLDevice::device_for_display(context.display());
        HasGpu(Cell::new(!device.is_ok_and(|device| device.is_software())))
    };
    &context.user_data().get_or_insert(ask).0
}

/// For tests, which draw in software.
pub fn assume_gpu(renderer: &GlesRenderer) {
    has_gpu(renderer).set(true);
}

/// If not, pixels are read at once: in software this would only add a copy, and GLES 2 has no
/// pixel buffers.
pub fn is_used(renderer: &GlesRenderer) -> bool {
    let is_gles_3 = renderer.capabilities().contains(&Capability::Blit);
    is_gles_3 && has_gpu(renderer).get()
}

impl Readback {
    /// Of `area` as it is painted now. The picture may be painted again at once.
    pub fn start(
        renderer: &mut GlesRenderer,
        picture: &OffscreenBuffer,
        area: Pixels,
        now: Duration,
    ) -> Result<Self> {
        let mut texture = picture.texture().clone();
        let size = (texture.size().w, texture.size().h).into();
        ensure!(!area.is_empty() && Rectangle::from_size(size).contains_rect(area), "bad area");
        let region =
            Rectangle::new((area.loc.x, area.loc.y).into(), (area.size.w, area.size.h).into());
        let mut target = renderer.bind(&mut texture)?;
        let mapping = renderer.copy_framebuffer(&target, region, Fourcc::Argb8888)?;
        // An empty frame, for a fence that comes after the copy.
        let fence = renderer.render(&mut target, size, Transform::Normal)?.finish()?;
        Ok(Self { mapping, fence, context: renderer.context_id(), next_look: now + PERIOD })
    }

    /// Whether [`Self::bytes`] would return without waiting. If not, asks for another pass.
    pub fn poll(&mut self, renderer: &GlesRenderer, now: Duration, wakeup: &mut Wakeup) -> bool {
        if now >= self.next_look {
            if self.context != renderer.context_id() || self.fence.is_reached() {
                return true;
            }
            self.next_look = now + PERIOD;
        }
        wakeup.request(self.next_look);
        false
    }

    /// XRGB8888, rows tight and top first.
    pub fn bytes(&self, renderer: &mut GlesRenderer) -> Result<&[u8]> {
        ensure!(self.context == renderer.context_id(), "the renderer has been replaced");
        Ok(renderer.map_texture(&self.mapping)?)
    }
}

/// All of a small picture, read in the way that suits the renderer.
pub enum Download {
    Done(Vec<u8>),
    Pending(Readback),
}

impl Download {
    pub fn start(
        renderer: &mut GlesRenderer,
        picture: &mut OffscreenBuffer,
        now: Duration,
    ) -> Result<Self> {
        let area = Rectangle::from_size(picture.size());
        if is_used(renderer) {
            return Readback::start(renderer, picture, area, now).map(Self::Pending);
        }
        let mut bytes = vec![0; (area.size.w * area.size.h * 4) as usize];
        picture.read(renderer, area, &mut bytes)?;
        Ok(Self::Done(bytes))
    }

    /// Gives the bytes once, when they are there. Until then it asks for another pass.
    pub fn poll(
        &mut self,
        renderer: &mut GlesRenderer,
        now: Duration,
        wakeup: &mut Wakeup,
    ) -> Option<Result<Vec<u8>>> {
        match self {
            Self::Done(bytes) => Some(Ok(std::mem::take(bytes))),
            Self::Pending(readback) => {
                let is_there = readback.poll(renderer, now, wakeup);
                is_there.then(|| readback.bytes(renderer).map(<[u8]>::to_vec))
            }
        }
    }
}
