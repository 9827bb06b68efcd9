//! wlr-screencopy.

use super::capture::{self, Capture, DmabufTargets, Failure, Reply, Seen, Source};
use super::client::is_privileged;
use super::{Init, global, requests};
use crate::compositor::State;
use crate::render::element::Pixels;
use crate::shell::geometry::rect;
use crate::shell::output::OutputId;

use smithay::reexports::wayland_protocols_wlr::screencopy::v1::server::{
    zwlr_screencopy_frame_v1::{self as frame, ZwlrScreencopyFrameV1 as Frame},
    zwlr_screencopy_manager_v1::{Request, ZwlrScreencopyManagerV1 as Manager},
};
use smithay::reexports::wayland_server::protocol::wl_shm::Format;
use smithay::reexports::wayland_server::{DisplayHandle, Resource};
use smithay::utils::{Physical, Rectangle, Size, Transform};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

pub struct FrameData {
    /// The output, its size, and the part of it; `None` if there is nothing to capture.
    source: Option<(OutputId, Size<i32, Physical>, Pixels)>,
    with_cursor: bool,
    seen: Seen,
    used: AtomicBool,
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(3, ());
}

global!(Manager, is_privileged);
requests!(Manager, Seen, handle = manager);
requests!(Frame, FrameData, handle = copy);

fn manager(state: &mut State, _: &Manager, request: Request, seen: &Seen, init: &mut Init) {
    let (frame, cursor, output, region) = match request {
        Request::CaptureOutput { frame, overlay_cursor, output } => {
            (frame, overlay_cursor, output, None)
        }
        Request::CaptureOutputRegion { frame, overlay_cursor, output, x, y, width, height } => {
            (frame, overlay_cursor, output, Some(rect(x, y, width, height)))
        }
        _ => return,
    };
    let source = state.shell.output_of(&output).and_then(|output| {
        let whole = Rectangle::from_size(output.geometry.size);
        let area = region.map_or(whole, |region| output.geometry.to_pixels(region.to_f64()));
        Some((output.id, whole.size, area.intersection(whole).filter(|area| !area.is_empty())?))
    });
    let data = FrameData {
        source,
        with_cursor: cursor != 0,
        seen: seen.clone(),
        used: AtomicBool::new(false),
    };
    let frame = init.init(frame, data);
    let Some((.., area)) = source else { return frame.failed() };
    frame.buffer(Format::Xrgb8888, area.size.w as u32, area.size.h as u32, area.size.w as u32 * 4);
    if frame.version() >= frame::EVT_BUFFER_DONE_SINCE {
        // Also with no GPU to make one on: xdg-desktop-portal-wlr 0.7 shares no screen without it.
        frame.linux_dmabuf(DmabufTargets::FORMAT as u32, area.size.w as u32, area.size.h as u32);
        frame.buffer_done();
    }
}

fn copy(state: &mut State, frame: &Frame, request: frame::Request, data: &FrameData, _: &mut Init) {
    let (buffer, lazy) = match request {
        frame::Request::Copy { buffer } => (buffer, false),
        frame::Request::CopyWithDamage { buffer } => (buffer, true),
        _ => return,
    };
    let Some((output, size, area)) = data.source else { return };
    if data.used.swap(true, Ordering::Relaxed) {
        frame.post_error(frame::Error::AlreadyUsed, "a frame is copied once");
    } else if !capture::suits(&buffer, area.size) {
        frame.post_error(frame::Error::InvalidBuffer, "the buffer is not as the buffer event said");
    } else {
        let (reply, seen) = (Box::new((frame.clone(), lazy)), data.seen.clone());
        capture::queue(
            state,
            Capture {
                source: Source::Output(output),
                size,
                area,
                with_cursor: data.with_cursor,
                lazy,
                seen,
                buffer,
                reply,
            },
        );
    }
}

/// The frame, and whether it asked to hear of damage.
impl Reply for (Frame, bool) {
    fn is_wanted(&self) -> bool {
        self.0.is_alive()
    }

    fn ready(&self, _: Transform, damage: &[Pixels], time: Duration) {
        let (frame, with_damage) = self;
        frame.flags(frame::Flags::empty());
        for part in damage.iter().filter(|_| *with_damage) {
            frame.damage(
                part.loc.x as u32,
                part.loc.y as u32,
                part.size.w as u32,
                part.size.h as u32,
            );
        }
        let (high, low, nanoseconds) = capture::timestamp(time);
        frame.ready(high, low, nanoseconds);
    }

    fn failed(&self, _: Failure) {
        self.0.failed();
    }
}
