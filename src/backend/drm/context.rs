//! A GL context that says when a reset of the GPU has destroyed it. Smithay's own never does, and
//! some of Mesa's drivers end a process that has not asked to be told.

use anyhow::{Context, Result, ensure};
use smithay::backend::egl::ffi::egl;
use smithay::backend::egl::{EGLContext, EGLDisplay, get_proc_address};
use std::ffi::c_void;
use std::ptr;

/// From EGL_EXT_create_context_robustness.
const RESET_NOTIFICATION_STRATEGY: i32 = 0x3138;
const LOSE_CONTEXT_ON_RESET: i32 = 0x31bf;

type GetResetStatus = unsafe extern "system" fn() -> u32;

/// Owns the context, so it must outlive the [`EGLContext`] that came with it.
pub struct RobustContext {
    display: EGLDisplay,
    handle: *const c_void,
    get_reset_status: GetResetStatus,
}

impl RobustContext {
    pub fn new(display: &EGLDisplay) -> Result<(Self, EGLContext)> {
        for wanted in ["EGL_EXT_create_context_robustness", "EGL_KHR_no_config_context"] {
            ensure!(display.extensions().iter().any(|it| it == wanted), "EGL lacks {wanted}");
        }
        // SAFETY: EGL is loaded, as there is a display. GL_EXT_robustness gives the function this
        // type, and a null pointer becomes `None`.
        let get_reset_status: Option<GetResetStatus> =
            unsafe { std::mem::transmute(get_proc_address("glGetGraphicsResetStatusEXT")) };
        let get_reset_status = get_reset_status.context("GL cannot tell of resets")?;

        let raw_display = **display.get_display_handle();
        let attributes = [
            egl::CONTEXT_CLIENT_VERSION as i32,
            2,
            RESET_NOTIFICATION_STRATEGY,
            LOSE_CONTEXT_ON_RESET,
            egl::NONE as i32,
        ];
        // Smithay wants a config, though it uses it only for window surfaces.
        let (mut config, mut count) = (ptr::null(), 0);
        // SAFETY: the display is initialized, and `config` has room for the one that is asked for.
        unsafe { egl::GetConfigs(raw_display, &mut config, 1, &mut count) };
        ensure!(!config.is_null(), "EGL has no config");
        // SAFETY: the display is initialized, and the list is terminated.
        let handle = unsafe {
            egl::CreateContext(
                raw_display,
                egl::NO_CONFIG_KHR,
                egl::NO_CONTEXT,
                attributes.as_ptr(),
            )
        };
        ensure!(!handle.is_null(), "EGL refuses it");
        let owner = Self { display: display.clone(), handle, get_reset_status };
        // SAFETY: all three are valid for as long as `owner` lives.
        let context = unsafe { EGLContext::from_raw(raw_display, config, handle) }?;
        Ok((owner, context))
    }

    pub fn is_lost(&self, context: &EGLContext) -> bool {
        // SAFETY: the context is used on this thread alone, and is current for the call.
        unsafe { context.make_current().is_ok() && (self.get_reset_status)() != 0 }
    }
}

impl Drop for RobustContext {
    fn drop(&mut self) {
        // SAFETY: the context is this display's, and its renderer has gone.
        unsafe { egl::DestroyContext(**self.display.get_display_handle(), self.handle) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use smithay::backend::egl::native::EGLSurfacelessDisplay;
    use smithay::backend::renderer::gles::{GlesRenderer, ffi::Gles2};

    #[test]
    fn the_renderer_runs_in_a_context_that_asks_to_hear_of_resets() {
        const GL_RESET_NOTIFICATION_STRATEGY: u32 = 0x8256;
        const GL_LOSE_CONTEXT_ON_RESET: i32 = 0x8252;
        // SAFETY: nothing but Smithay terminates the display.
        let display = unsafe { EGLDisplay::new(EGLSurfacelessDisplay) }.unwrap();
        let (robust, context) = RobustContext::new(&display).unwrap();
        // SAFETY: the context is new, so it is current on no other thread.
        let mut renderer = unsafe { GlesRenderer::new(context) }.unwrap();
        let mut strategy = 0;
        // SAFETY: the context is current, and the value is one integer.
        let ask = |gl: &_| unsafe {
            Gles2::GetIntegerv(gl, GL_RESET_NOTIFICATION_STRATEGY, &mut strategy)
        };
        renderer.with_context(ask).unwrap();
        assert_eq!(strategy, GL_LOSE_CONTEXT_ON_RESET);
        assert!(!robust.is_lost(renderer.egl_context()));
    }
}
