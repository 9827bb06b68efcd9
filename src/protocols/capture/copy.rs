//! Copies a painted picture into a client's buffer: shared memory, or a dmabuf.

use crate::backend::Backend;
use crate::render::element::Pixels;
use crate::render::offscreen::OffscreenBuffer;
use crate::render::readback::{self, Readback};
use anyhow::{Context, Result, ensure};
use smithay::backend::allocator::{Buffer, Fourcc, Modifier};
use smithay::backend::renderer::gles::GlesRenderer;
use smithay::backend::renderer::{Bind, Frame, Renderer};
use smithay::reexports::wayland_server::protocol::{wl_buffer::WlBuffer, wl_shm::Format};
use smithay::utils::{Physical, Rectangle, Size, Transform};
use smithay::wayland::dmabuf::get_dmabuf;
use smithay::wayland::shm;
use std::time::Duration;

/// The dmabufs that the GPU can draw a capture into.
pub struct DmabufTargets {
    pub device: libc::dev_t,
    pub modifiers: Vec<Modifier>,
}

impl DmabufTargets {
    pub const FORMAT: Fourcc = Fourcc::Xrgb8888;

    /// `None` in software, where a client has no device to allocate on.
    pub fn of(backend: &mut dyn Backend) -> Option<Self> {
        let device = backend.render_device()?;
        let formats = backend.renderer().egl_context().dmabuf_render_formats().iter();
        let modifiers: Vec<_> =
            formats.filter(|it| it.code == Self::FORMAT).map(|it| it.modifier).collect();
        (!modifiers.is_empty()).then_some(Self { device, modifiers })
    }
}

/// Whether `buffer` can take a picture of `size`.
pub fn suits(buffer: &WlBuffer, size: Size<i32, Physical>) -> bool {
    if let Ok(dmabuf) = get_dmabuf(buffer) {
        let format = matches!(dmabuf.format().code, Fourcc::Xrgb8888 | Fourcc::Argb8888);
        return format && dmabuf.size() == (size.w, size.h).into();
    }
    let fits = shm::with_buffer_contents(buffer, |_, _, data| {
        let format = matches!(data.format, Format::Xrgb8888 | Format::Argb8888);
        format && (data.width, data.height) == (size.w, size.h)
    });
    fits.unwrap_or(false)
}

/// A result still has to go [`into_memory`], once the GPU has finished it.
pub(super) fn into_buffer(
    renderer: &mut GlesRenderer,
    picture: &mut OffscreenBuffer,
    area: Pixels,
    buffer: &WlBuffer,
    now: Duration,
) -> Result<Option<Readback>> {
    if let Ok(dmabuf) = get_dmabuf(buffer) {
        let mut dmabuf = dmabuf.clone();
        let mut target = renderer.bind(&mut dmabuf)?;
        let mut frame = renderer.render(&mut target, area.size, Transform::Normal)?;
        let source =
            area.to_f64().to_logical(1.0).to_buffer(1.0, Transform::Normal, &Size::default());
        let whole = [Rectangle::from_size(area.size)];
        frame.render_texture_from_to(
            picture.texture(),
            source,
            whole[0],
            &whole,
            &whole,
            Transform::Normal,
            1.0,
            None,
            &[],
        )?;
        // Whoever reads it waits on the buffer's own fence, so we need not.
        let _fence = frame.finish()?;
        return Ok(None);
    }
    if readback::is_used(renderer) {
        return Readback::start(renderer, picture, area, now).map(Some);
    }
    shm::with_buffer_contents_mut(buffer, |pool, length, data| {
        let (offset, stride) = (data.offset as usize, data.stride as usize);
        let length = length.checked_sub(offset).context("the buffer is outside its pool")?;
        // SAFETY: Smithay keeps the pool mapped and writable for this call, also if the client
        // truncates it, and `offset` was just seen to lie within it.
        unsafe { picture.read_raw(renderer, area, stride, pool.add(offset), length) }
    })??;
    Ok(None)
}

/// `bytes` has the buffer's size, and tight rows.
pub(super) fn into_memory(bytes: &[u8], buffer: &WlBuffer) -> Result<()> {
    shm::with_buffer_contents_mut(buffer, |pool, length, data| {
        for (y, row) in bytes.chunks(data.width as usize * 4).enumerate() {
            let start = data.offset as usize + y * data.stride as usize;
            ensure!(start + row.len() <= length, "the buffer is outside its pool");
            // SAFETY: Smithay keeps the pool mapped and writable for this call, also if the client
            // truncates it, and the row was just seen to lie within it.
            unsafe { pool.add(start).copy_from_nonoverlapping(row.as_ptr(), row.len()) };
        }
        Ok(())
    })?
}
