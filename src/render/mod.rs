//! Turns scenes into pixels. Every element carries its own rotation and lies in panel space, so
//! all backends and captures draw the same list at `Transform::Normal`.

pub mod backdrop;
pub mod batch;
pub mod compose;
pub mod cursor;
mod cursor_theme;
pub mod element;
pub mod filter;
pub mod mirror;
pub mod motion;
pub mod occlusion;
pub mod offscreen;
pub mod output;
pub mod paint;
pub mod readback;
mod reduce;
mod sprite;
pub mod still;
pub mod thumbnail;
pub mod upload;
pub mod warm_up;

use crate::config::values::Colour;
use smithay::backend::renderer::Color32F;

impl From<Colour> for Color32F {
    fn from(Colour(channels): Colour) -> Self {
        let [r, g, b] = channels.map(|channel| f32::from(channel) / 255.0);
        Self::new(r, g, b, 1.0)
    }
}

/// A software renderer's textures are on the heap, where glibc would keep them after they are freed.
pub fn return_freed_memory() {
    // SAFETY: it takes no pointer, and releases only what is already free.
    #[cfg(target_env = "gnu")]
    unsafe {
        libc::malloc_trim(0);
    }
}
