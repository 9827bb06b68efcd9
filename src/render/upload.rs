//! Gets a client's buffer into a texture.

use smithay::backend::allocator::Buffer;
use smithay::backend::allocator::dmabuf::Dmabuf;
use smithay::backend::renderer::gles::{GlesRenderer, GlesTexture, ffi};
use smithay::backend::renderer::utils::{CommitCounter, RendererSurfaceState};
use smithay::backend::renderer::{ContextId, ImportAll, Renderer, buffer_dimensions};
use smithay::reexports::wayland_server::protocol::{wl_buffer::WlBuffer, wl_shm};
use smithay::utils::{Buffer as BufferSpace, Rectangle, Size};
use smithay::wayland::compositor::SurfaceData;
use smithay::wayland::dmabuf::get_dmabuf;
use smithay::wayland::shm::with_buffer_contents;
use std::cell::RefCell;

#[derive(Default)]
struct Upload {
    texture: Option<GlesTexture>,
    /// The context whose texture holds the present buffer.
    fresh_in: Option<ContextId<GlesTexture>>,
    seen: Option<CommitCounter>,
    /// Of the texture that Smithay keeps for shared memory.
    kept: Option<(Size<i32, BufferSpace>, wl_shm::Format)>,
}

impl Upload {
    /// Smithay reuses its texture whenever the size is the same, even if only one of the two
    /// formats has alpha.
    fn can_reuse_for(&mut self, buffer: &WlBuffer) -> bool {
        let kind =
            with_buffer_contents(buffer, |_, _, it| ((it.width, it.height).into(), it.format));
        let Ok((size, format)) = kind else { return true };
        if self.kept.is_none_or(|(kept_size, _)| kept_size != size) {
            self.kept = Some((size, format));
        }
        self.kept == Some((size, format))
    }
}

/// Call when a commit attaches a buffer or takes it away.
pub fn invalidate(states: &SurfaceData) {
    if let Some(upload) = states.data_map.get::<RefCell<Upload>>() {
        let mut upload = upload.borrow_mut();
        upload.texture = None;
        upload.fresh_in = None;
    }
}

/// Smithay's `import_surface`, but with the damage cut to the buffer. Damage left from a larger
/// buffer fails the upload there, and every quarter turn shrinks one side.
pub fn texture(
    renderer: &mut GlesRenderer,
    states: &SurfaceData,
    state: &RendererSurfaceState,
) -> Option<GlesTexture> {
    let mut upload = states.data_map.get_or_insert(RefCell::<Upload>::default).borrow_mut();
    let context = Some(renderer.context_id());
    if upload.fresh_in != context {
        upload.fresh_in = context;
        upload.texture = None;
        let buffer = state.buffer()?;
        let whole = Rectangle::from_size(buffer_dimensions(buffer)?);
        let damage = state.damage_since(upload.seen.replace(state.current_commit()));
        let mut damage: Vec<_> =
            damage.iter().filter_map(|part| part.intersection(whole)).collect();
        if damage.contains(&whole) {
            damage = vec![whole];
        }
        let cache = upload.can_reuse_for(buffer).then_some(states);
        if cache.is_none() {
            // The kept texture misses this commit, so its next upload must be whole.
            upload.seen = None;
        }
        let imported = renderer.import_buffer(buffer, cache, &damage)?;
        upload.texture = imported.inspect_err(|error| tracing::debug!("bad buffer: {error}")).ok();
        if let (Some(texture), Ok(dmabuf)) = (&upload.texture, get_dmabuf(buffer)) {
            clamp_to_edge(renderer, texture, dmabuf);
        }
    }
    upload.texture.clone()
}

/// Smithay leaves a dmabuf's texture repeating, so a scaled one would show its opposite edge.
fn clamp_to_edge(renderer: &mut GlesRenderer, texture: &GlesTexture, dmabuf: &Dmabuf) {
    // Any other is an external texture, which cannot repeat.
    if !renderer.egl_context().dmabuf_render_formats().contains(&dmabuf.format()) {
        return;
    }
    // SAFETY: the context is current, the texture is alive, and it is unbound again after.
    let clamped = renderer.with_context(|gl| unsafe {
        gl.BindTexture(ffi::TEXTURE_2D, texture.tex_id());
        for axis in [ffi::TEXTURE_WRAP_S, ffi::TEXTURE_WRAP_T] {
            gl.TexParameteri(ffi::TEXTURE_2D, axis, ffi::CLAMP_TO_EDGE as i32);
        }
        gl.BindTexture(ffi::TEXTURE_2D, 0);
    });
    if let Err(error) = clamped {
        tracing::debug!("cannot clamp a texture: {error}");
    }
}
