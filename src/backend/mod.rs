//! Where frames go and where input comes from: DRM, a nested window, or nowhere.

pub mod drm;
pub mod headless;
pub mod nested;

use crate::compositor::State;
use crate::config::Config;
use crate::config::values::Colour;
use crate::render::element::Element;
use crate::render::motion::MotionShader;
use crate::render::offscreen::OffscreenBuffer;
use crate::scene::Scene;
use crate::shell::output::{Output, OutputId};
use anyhow::{Result, bail};
use smithay::backend::allocator::dmabuf::Dmabuf;
use smithay::backend::drm::{DrmNode, NodeType};
use smithay::backend::egl::EGLDevice;
use smithay::backend::renderer::gles::GlesRenderer;
use smithay::desktop::utils::OutputPresentationFeedback;
use smithay::input::keyboard::LedState;
use smithay::output::Mode;
use std::any::Any;
use std::time::Duration;

/// One frame for one output.
pub struct Frame<'a> {
    pub output: &'a Output,
    pub scene: &'a Scene,
    pub is_turning: bool,
    /// For a backend with no buffers of its own, and for captures.
    pub framebuffer: &'a mut Option<OffscreenBuffer>,
    pub shader: &'a MotionShader,
    /// In panel space, topmost first.
    pub elements: &'a [Element],

    pub background: Colour,
    pub now: Duration,
    pub feedback: OutputPresentationFeedback,
}

pub enum Presented {
    /// It is on the panel, or there was nothing new to put there.
    Now(OutputPresentationFeedback),
    /// The backend reports the page flip later, and sends the feedback then.
    AtVblank,
}

/// The defaults suit a backend with no hardware behind it.
pub trait Backend: Any {
    fn renderer(&mut self) -> &mut GlesRenderer;

    fn present(&mut self, frame: Frame) -> Result<Presented>;

    /// Whether a person is using it, so that hints and the on-screen keyboard are offered.
    fn is_session(&self) -> bool {
        true
    }

    /// False while another virtual terminal has the displays.
    fn is_active(&self) -> bool {
        true
    }

    fn takes_any_mode(&self) -> bool {
        true
    }

    fn set_mode(&mut self, _: OutputId, _: Mode) -> Result<()> {
        Ok(())
    }

    /// Switches a display off until its next frame.
    fn blank(&mut self, _: OutputId) {}

    fn switch_vt(&mut self, _: i32) -> Result<()> {
        bail!("only a session on DRM can switch virtual terminals")
    }

    fn reconfigure(&mut self, _: &Config) {}

    fn set_leds(&mut self, _: LedState) {}

    /// The length of each of a display's three gamma ramps, if it has them.
    fn gamma_entries(&self, _: OutputId) -> Option<usize> {
        None
    }

    /// Red, green and blue ramps end to end; `None` for the display's own.
    fn set_gamma(&mut self, _: OutputId, _: Option<Vec<u16>>) -> Result<()> {
        bail!("this output has no gamma table")
    }

    /// The device that clients should allocate their buffers on.
    fn render_device(&mut self) -> Option<libc::dev_t> {
        let device = EGLDevice::device_for_display(self.renderer().egl_context().display()).ok()?;
        Some(render_node_of(&device)?.dev_id())
    }

    /// Whether the GPU is done with one frame's buffers before the next is drawn, which explicit
    /// sync relies on.
    fn knows_when_frames_finish(&self) -> bool {
        false
    }

    /// A client's buffer was accepted.
    fn imported(&mut self, _: &Dmabuf) {}
}

/// Smithay falls back to a primary node, which is of no use to clients.
fn render_node_of(device: &EGLDevice) -> Option<DrmNode> {
    device.try_get_render_node().ok()?.filter(|node| node.ty() == NodeType::Render)
}

impl State {
    /// The backend, if it is a `T`.
    pub fn backend_as<T: Backend>(&mut self) -> Option<&mut T> {
        (&mut *self.backend as &mut dyn Any).downcast_mut()
    }
}
