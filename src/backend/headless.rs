//! No display: each output is a texture, on surfaceless EGL, so no GPU is needed.

use super::{Backend, Frame, Presented};
use crate::compositor::State;
use crate::config::values;
use crate::render::offscreen::OffscreenBuffer;
use crate::rotation::Rotation;
use crate::shell::output::{Mounting, OutputId};
use anyhow::{Context, Result, anyhow};
use smithay::backend::egl::native::EGLSurfacelessDisplay;
use smithay::backend::egl::{EGLContext, EGLDisplay};
use smithay::backend::renderer::gles::GlesRenderer;
use smithay::output::{Mode, Output as OutputHandle, PhysicalProperties, Subpixel};
use std::sync::OnceLock;

pub const NO_EGL: &str = "cannot start EGL with OpenGL ES 2. Install Mesa: on Debian, the \
    packages libegl1, libegl-mesa0, libgles2 and libgl1-mesa-dri";

pub struct Headless(GlesRenderer);

/// Smithay panics if it cannot load the library, so look first.
pub fn require_egl() -> Result<()> {
    // SAFETY: the name ends in a zero, and Smithay is about to load the same library anyway.
    let library = unsafe { libc::dlopen(c"libEGL.so.1".as_ptr(), libc::RTLD_LAZY) };
    anyhow::ensure!(!library.is_null(), "{NO_EGL}");
    Ok(())
}

impl Headless {
    pub fn new() -> Result<Self> {
        // EGL has one such display for a process, and ending it would end every user's.
        static DISPLAY: OnceLock<Result<EGLDisplay, String>> = OnceLock::new();
        require_egl()?;
        // SAFETY: nothing else in this process terminates the display.
        let open =
            || unsafe { EGLDisplay::new(EGLSurfacelessDisplay) }.map_err(|error| error.to_string());
        let display =
            DISPLAY.get_or_init(open).as_ref().map_err(|error| anyhow!("{NO_EGL} ({error})"))?;
        let context = EGLContext::new(display).context(NO_EGL)?;
        // SAFETY: the context is new, so it is current on no other thread.
        Ok(Self(unsafe { GlesRenderer::new(context) }.context(NO_EGL)?))
    }
}

impl Backend for Headless {
    fn renderer(&mut self) -> &mut GlesRenderer {
        &mut self.0
    }

    fn present(&mut self, frame: Frame) -> Result<Presented> {
        let offscreen =
            OffscreenBuffer::reuse(frame.framebuffer, &mut self.0, frame.output.geometry.size)?;
        offscreen.paint(&mut self.0, frame.elements, frame.background)?;
        Ok(Presented::Now(frame.feedback))
    }

    fn is_session(&self) -> bool {
        false
    }
}

/// Adds an output that has no display behind it.
pub fn add_virtual_output(
    state: &mut State,
    name: &str,
    wish: values::Mode,
    mounting: Mounting,
) -> OutputId {
    let (make, model) = ("upright".into(), "Virtual".into());
    // wvkbd tells landscape from portrait by the physical size, so claim one, at 120 dpi.
    let millimetres = |pixels: i32| (f64::from(pixels) * 25.4 / 120.0).round() as i32;
    let size = (millimetres(wish.width), millimetres(wish.height)).into();
    let properties = PhysicalProperties { size, subpixel: Subpixel::Unknown, make, model };
    let (output, mode) = (OutputHandle::new(name.into(), properties), Mode::from(wish));
    output.set_preferred(mode);
    output.change_current_state(Some(mode), None, None, None);
    let id = OutputId::fresh();
    state.add_output(id, output, mounting, Rotation::Normal);
    id
}

impl From<values::Mode> for Mode {
    fn from(wish: values::Mode) -> Self {
        let refresh = (wish.hertz.unwrap_or(60.0) * 1000.0).round() as i32;
        Self { size: (wish.width, wish.height).into(), refresh }
    }
}
