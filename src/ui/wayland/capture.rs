//! Screenshots, through wlr-screencopy.

use crate::client::buffer::Buffer;
use crate::client::events;
use crate::rotation::Rotation;
use crate::ui::Ui;
use crate::ui::screenshot::Capture;
use wayland_client::WEnum::Value;
use wayland_client::protocol::wl_callback::{self, WlCallback};
use wayland_client::protocol::wl_shm::Format;
use wayland_client::{Connection, Dispatch, QueueHandle};
use wayland_protocols_wlr::screencopy::v1::client::zwlr_screencopy_frame_v1::{
    Event, ZwlrScreencopyFrameV1 as Frame,
};

pub struct Pending {
    frame: Frame,
    rotation: Rotation,
    buffer: Option<Buffer>,
}

impl Ui {
    /// Call once the controls are destroyed. When the compositor has seen that, it is asked to say
    /// when they have slid away, so that they are not in the picture.
    pub fn prepare_capture(&mut self) {
        if let Some(output) = self.wayland.to_capture.take() {
            self.wayland.awaiting_rest = Some(output);
            self.wayland.display.sync(&self.client.globals.queue, ControlsGone);
        }
    }

    /// Starts the screenshot that was asked for, if one was.
    pub fn capture(&mut self) {
        let wanted = self.wayland.awaiting_rest.take();
        if let Some(output) =
            self.client.outputs.iter().find(|it| Some(&it.handle) == wanted.as_ref())
        {
            let frame = self.wayland.screencopy.capture_output(
                0,
                &output.handle,
                &self.client.globals.queue,
                (),
            );
            self.wayland.captures.push(Pending { frame, rotation: output.rotation, buffer: None });
        }
    }
}

struct ControlsGone;

impl Dispatch<WlCallback, ControlsGone> for Ui {
    fn event(
        ui: &mut Self,
        _: &WlCallback,
        _: wl_callback::Event,
        _: &ControlsGone,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        ui.compositor.tell("await-rest", "");
    }
}

events!(Ui, Frame, follow);

fn follow(ui: &mut Ui, frame: &Frame, event: Event) {
    let (captures, globals) = (&mut ui.wayland.captures, &ui.client.globals);
    let Some(index) = captures.iter().position(|it| it.frame == *frame) else { return };
    let is_ready = match event {
        Event::Buffer { format: Value(Format::Xrgb8888), width, height, .. } => {
            if let Ok(buffer) =
                Buffer::new(globals, (width as i32, height as i32), Format::Xrgb8888)
            {
                return frame.copy(&captures[index].buffer.insert(buffer).handle);
            }
            false
        }
        Event::Ready { .. } => true,
        Event::Buffer { .. } | Event::Failed => false,
        _ => return,
    };
    frame.destroy();
    let Pending { rotation, buffer, .. } = captures.remove(index);
    match buffer.filter(|_| is_ready) {
        Some(buffer) => {
            let size = (buffer.size.0 as usize, buffer.size.1 as usize);
            ui.services.save_screenshot(Capture { bytes: buffer.bytes.to_vec(), size, rotation });
        }
        None => ui.report_failure("failed", "cannot take a screenshot"),
    }
}
