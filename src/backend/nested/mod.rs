//! A window on another desktop, showing a tablet that the user can turn.

mod device;
mod input;
mod picture;

use super::headless::{self, NO_EGL, require_egl};
use super::{Backend, Frame, Presented};
use crate::compositor::State;
use crate::config::values;
use crate::render::offscreen::OffscreenBuffer;
use crate::sensor::SourceKind;
use crate::shell::output::Mounting;
use anyhow::{Context, Result, anyhow};
use device::Device;
use picture::{Layout, Picture};
use smithay::backend::egl::context::GlAttributes;
use smithay::backend::renderer::gles::GlesRenderer;
use smithay::backend::winit::{self, WinitEventLoop, WinitGraphicsBackend};
use smithay::reexports::winit::dpi::PhysicalSize;
use smithay::reexports::winit::window::Window;
use std::time::Duration;

pub struct Nested {
    picture: Picture,
    window: WinitGraphicsBackend<GlesRenderer>,
    device: Device,
    mouse: input::Mouse,
    /// As last drawn, which is what the mouse points at.
    layout: Layout,
}

impl Nested {
    pub fn open(panel: values::Mode) -> Result<(Self, WinitEventLoop)> {
        require_egl()?;
        let attributes = Window::default_attributes().with_title("upright").with_visible(false);
        let gl = GlAttributes { version: (3, 0), profile: None, debug: false, vsync: false };
        let (window, events) = winit::init_from_attributes_with_gl_attr::<GlesRenderer>(
            attributes, gl,
        )
        .map_err(|error| match error {
            winit::Error::Egl(error) => anyhow!("{NO_EGL} ({error})"),
            error => anyhow!(
                "cannot open a window ({error}). With no desktop, use --backend headless or drm"
            ),
        })?;
        let (width, height) = picture::window_size(panel);
        let monitor = window
            .window()
            .current_monitor()
            .or_else(|| window.window().available_monitors().next());
        let room = monitor
            .map(|monitor| monitor.size().height * 9 / 10)
            .filter(|room| *room > 0)
            .unwrap_or(height);
        let _ = window
            .window()
            .request_inner_size(PhysicalSize::new(width.min(room.max(640)), height.min(room)));
        window.window().set_visible(true);
        let (picture, device, mouse, layout) = Default::default();
        Ok((Self { picture, window, device, mouse, layout }, events))
    }

    pub fn start(state: &mut State, events: WinitEventLoop, panel: values::Mode) -> Result<()> {
        let output = headless::add_virtual_output(state, "NESTED-1", panel, Mounting::Unknown);
        let handle =
            move |event, _: &mut (), state: &mut State| input::handle(state, output, event);
        state.event_loop.insert_source(events, handle).map_err(|error| error.error)?;
        Ok(())
    }
}

/// Moves the pictured device on, and the fake sensor with it.
pub fn advance(state: &mut State, now: Duration) {
    let (pose, fake) =
        (state.auto_rotate.intent().sensor, state.auto_rotate.sensor().kind() == SourceKind::Fake);
    let Some(nested) = state.backend_as::<Nested>() else { return };
    nested.device.follow(pose, now);
    let (reading, moving) = (nested.device.take_reading(now), nested.device.is_moving(now));
    if moving || nested.layout.angle != nested.device.angle(now) {
        state.redraws.queue_all();
        state.wakeup.request(moving.then_some(now + Duration::from_millis(8)));
    }
    if let Some(reading) = reading.filter(|_| fake)
        && let Err(error) = state.auto_rotate.sensor_mut().set_fake(reading, now)
    {
        tracing::warn!("{error}");
    }
}

impl Backend for Nested {
    fn renderer(&mut self) -> &mut GlesRenderer {
        self.window.renderer()
    }

    fn present(&mut self, frame: Frame) -> Result<Presented> {
        let (panel, renderer) = (frame.output.geometry.size, self.window.renderer());
        let offscreen = OffscreenBuffer::reuse(frame.framebuffer, renderer, panel)?;
        let changed = offscreen.paint(renderer, frame.elements, frame.background)?;
        let layout = Layout::new(self.window.window_size(), panel, self.device.angle(frame.now));
        let legend = input::legend(&self.mouse, &self.device);
        if changed || self.layout != layout || !self.picture.has(&legend) {
            self.layout = layout;
            let (renderer, mut target) = self.window.bind().context("cannot draw in the window")?;
            self.picture.draw(
                renderer,
                &mut target,
                frame.shader,
                offscreen.texture(),
                layout,
                legend,
            )?;
            drop(target);
            self.window.submit(None)?;
        }
        Ok(Presented::Now(frame.feedback))
    }
}
