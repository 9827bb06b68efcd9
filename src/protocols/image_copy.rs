//! ext-image-copy-capture, with outputs and windows as its sources.

use super::capture::{self, Capture, DmabufTargets, Failure, Reply, Seen, Source};
use super::client::is_privileged;
use super::{Init, global, requests};
use crate::backend::Backend;
use crate::compositor::State;
use crate::render::element::Pixels;
use crate::shell::Shell;
use crate::shell::geometry::OutputGeometry;
use smithay::reexports::wayland_protocols::ext::image_capture_source::v1::server::{
    ext_foreign_toplevel_image_capture_source_manager_v1::{
        self as window_sources, ExtForeignToplevelImageCaptureSourceManagerV1 as WindowSources,
    },
    ext_image_capture_source_v1::ExtImageCaptureSourceV1 as SourceResource,
    ext_output_image_capture_source_manager_v1::{
        self as sources, ExtOutputImageCaptureSourceManagerV1 as Sources,
    },
};
use smithay::reexports::wayland_protocols::ext::image_copy_capture::v1::server::{
    ext_image_copy_capture_cursor_session_v1::{
        self as cursor, ExtImageCopyCaptureCursorSessionV1 as CursorSession,
    },
    ext_image_copy_capture_frame_v1::{
        self as frame, ExtImageCopyCaptureFrameV1 as Frame, FailureReason,
    },
    ext_image_copy_capture_manager_v1::{self as manager, ExtImageCopyCaptureManagerV1 as Manager},
    ext_image_copy_capture_session_v1::{self as session, ExtImageCopyCaptureSessionV1 as Session},
};
use smithay::reexports::wayland_server::protocol::{wl_buffer::WlBuffer, wl_shm::Format};
use smithay::reexports::wayland_server::{DisplayHandle, Resource, WEnum};
use smithay::utils::{Physical, Rectangle, Size, Transform};
use std::sync::Mutex;
use std::time::Duration;

#[derive(Default)]
pub struct Sessions(Vec<SessionHandle>);

/// A session that is still running.
struct SessionHandle {
    resource: Session,
    source: Source,
    sent: Option<Size<i32, Physical>>,
    frame: Option<Frame>,
}

#[derive(Clone, Default)]
pub struct Settings {
    source: Option<Source>,
    with_cursor: bool,
    seen: Seen,
}

pub struct FrameData {
    settings: Settings,
    /// The attached buffer, and whether it has been sent off.
    progress: Mutex<(Option<WlBuffer>, bool)>,
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Sources, ()>(1, ());
    display.create_global::<State, WindowSources, ()>(1, ());
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Sources, is_privileged);
global!(WindowSources, is_privileged);
global!(Manager, is_privileged);
requests!(Sources, (), handle = create_source);
requests!(WindowSources, (), handle = create_window_source);
requests!(SourceResource, Option<Source>);
requests!(Manager, (), handle = create_session);
requests!(CursorSession, (), handle = cursor_session);
requests!(Session, Settings, handle = create_frame);
requests!(Frame, FrameData, handle = use_frame);

fn create_source(
    state: &mut State,
    _: &Sources,
    request: sources::Request,
    _: &(),
    init: &mut Init,
) {
    if let sources::Request::CreateSource { source, output } = request {
        init.init(source, state.shell.output_of(&output).map(|output| Source::Output(output.id)));
    }
}

fn create_window_source(
    state: &mut State,
    _: &WindowSources,
    request: window_sources::Request,
    _: &(),
    init: &mut Init,
) {
    if let window_sources::Request::CreateSource { source, toplevel_handle } = request {
        init.init(
            source,
            state.protocols.toplevels.window_of(&toplevel_handle).map(Source::Window),
        );
    }
}

fn create_session(
    state: &mut State,
    resource: &Manager,
    request: manager::Request,
    _: &(),
    init: &mut Init,
) {
    match request {
        manager::Request::CreateSession { session, source, options } => {
            let WEnum::Value(options) = options else {
                return resource.post_error(manager::Error::InvalidOption, "unknown option");
            };
            let source = source.data::<Option<Source>>().copied().flatten();
            let with_cursor = options.contains(manager::Options::PaintCursors);
            let resource =
                init.init(session, Settings { source, with_cursor, seen: Seen::default() });
            match source {
                Some(source) => state.protocols.copy_sessions.0.push(SessionHandle {
                    resource,
                    source,
                    sent: None,
                    frame: None,
                }),
                None => resource.stopped(),
            }
            state.protocols.copy_sessions.refresh(&state.shell, &mut *state.backend);
        }
        manager::Request::CreatePointerCursorSession { session, .. } => {
            init.init(session, ());
        }
        _ => {}
    }
}

/// The cursor is offered only painted into the output's picture.
fn cursor_session(
    _: &mut State,
    _: &CursorSession,
    request: cursor::Request,
    _: &(),
    init: &mut Init,
) {
    if let cursor::Request::GetCaptureSession { session } = request {
        init.init(session, Settings::default()).stopped();
    }
}

fn create_frame(
    state: &mut State,
    resource: &Session,
    request: session::Request,
    settings: &Settings,
    init: &mut Init,
) {
    let session::Request::CreateFrame { frame } = request else { return };
    let frame =
        init.init(frame, FrameData { settings: settings.clone(), progress: Mutex::default() });
    let running = state.protocols.copy_sessions.0.iter_mut().find(|it| it.resource == *resource);
    if running.and_then(|running| running.frame.replace(frame)).is_some_and(|last| last.is_alive())
    {
        resource.post_error(session::Error::DuplicateFrame, "the last frame was not destroyed");
    }
}

fn use_frame(
    state: &mut State,
    frame: &Frame,
    request: frame::Request,
    data: &FrameData,
    _: &mut Init,
) {
    let Ok(mut progress) = data.progress.lock() else { return };
    let (attached, captured) = &mut *progress;
    match request {
        frame::Request::Destroy => {}
        _ if *captured => {
            frame.post_error(frame::Error::AlreadyCaptured, "a frame is captured once")
        }
        frame::Request::AttachBuffer { buffer } => *attached = Some(buffer),
        frame::Request::DamageBuffer { x, y, width, height }
            if x < 0 || y < 0 || width <= 0 || height <= 0 =>
        {
            frame.post_error(frame::Error::InvalidBufferDamage, "the damage is negative or empty");
        }
        frame::Request::Capture => {
            *captured = true;
            let Settings { source, with_cursor, seen } = data.settings.clone();
            let located =
                source.and_then(|source| Some((source, source.locate(&state.shell)?.1.size)));
            match (attached.take(), located) {
                (None, _) => frame.post_error(frame::Error::NoBuffer, "no buffer is attached"),
                (_, None) => frame.failed(FailureReason::Stopped),
                (Some(buffer), Some((source, size))) if capture::suits(&buffer, size) => {
                    let (area, reply) = (Rectangle::from_size(size), Box::new(frame.clone()));
                    capture::queue(
                        state,
                        Capture {
                            source,
                            size,
                            area,
                            with_cursor,
                            lazy: true,
                            seen,
                            buffer,
                            reply,
                        },
                    );
                }
                _ => frame.failed(FailureReason::BufferConstraints),
            }
        }
        _ => {}
    }
}

impl Reply for Frame {
    fn is_wanted(&self) -> bool {
        self.is_alive()
    }

    fn ready(&self, transform: Transform, damage: &[Pixels], time: Duration) {
        self.transform(transform.into());
        damage
            .iter()
            .for_each(|part| self.damage(part.loc.x, part.loc.y, part.size.w, part.size.h));
        let (high, low, nanoseconds) = capture::timestamp(time);
        self.presentation_time(high, low, nanoseconds);
        Frame::ready(self);
    }

    fn failed(&self, failure: Failure) {
        let reason = match failure {
            Failure::Gone => FailureReason::Stopped,
            Failure::Resized => FailureReason::BufferConstraints,
            Failure::Other => FailureReason::Unknown,
        };
        Frame::failed(self, reason);
    }
}

impl Sessions {
    pub(super) fn captures(&self, source: Source) -> bool {
        self.0.iter().any(|session| session.source == source)
    }

    /// Tells each session what buffers its source needs, or that the source has gone.
    pub(super) fn refresh(&mut self, shell: &Shell, backend: &mut dyn Backend) {
        self.0.retain_mut(|SessionHandle { resource, source, sent, .. }| {
            let Some((_, OutputGeometry { size, .. })) = source.locate(shell) else {
                resource.stopped();
                return false;
            };
            if sent.replace(size) != Some(size) {
                resource.buffer_size(size.w as u32, size.h as u32);
                resource.shm_format(Format::Xrgb8888);
                resource.shm_format(Format::Argb8888);
                if let Some(DmabufTargets { device, modifiers }) = DmabufTargets::of(backend) {
                    resource.dmabuf_device(device.to_ne_bytes().into());
                    let modifiers =
                        modifiers.into_iter().flat_map(|it| u64::from(it).to_ne_bytes());
                    resource.dmabuf_format(DmabufTargets::FORMAT as u32, modifiers.collect());
                }
                resource.done();
            }
            resource.is_alive()
        });
    }
}
