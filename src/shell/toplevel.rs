//! The two kinds of window, xdg-shell and X11, behind one set of questions.

use super::geometry::Rect;
use super::surface::{self, PendingResize};
use smithay::reexports::wayland_protocols::xdg::decoration::zv1::server::zxdg_toplevel_decoration_v1::Mode;
use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_toplevel::State;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{Logical, SERIAL_COUNTER, Size};
use smithay::wayland::compositor::with_states;
use smithay::wayland::shell::xdg::{SurfaceCachedState, ToplevelSurface};
use smithay::xwayland::X11Surface;
use smithay::reexports::wayland_server::Resource;
use std::time::Duration;

/// X11 has no ack, and Xwayland commits a resized window before the app has painted it. It counts
/// as redrawn once this long has passed since.
const X11_PAINT_TIME: Duration = Duration::from_millis(45);

/// What the layout wants a window to be.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Configure {
    /// `None` lets the window choose.
    pub size: Option<Size<i32, Logical>>,
    /// The most room there is, in the coordinates of all outputs.
    pub room: Rect,
    pub maximized: bool,
    pub fullscreen: bool,
    pub activated: bool,
    pub resizing: bool,
    pub suspended: bool,
}

#[derive(Debug)]
pub enum Toplevel {
    Xdg {
        handle: ToplevelSurface,
        sent: Option<Configure>,
        /// What a client that negotiates decorations would like.
        decoration: Option<Mode>,
        /// It made a request that must be answered with a configure, changed or not.
        asked: bool,
    },
    X11 {
        handle: Box<X11Surface>,
        sent: Option<Configure>,
        surface: Option<WlSurface>,
        painted_at: Option<Duration>,
    },
}

impl Toplevel {
    pub fn xdg(handle: ToplevelSurface) -> Self {
        Self::Xdg { handle, sent: None, decoration: None, asked: false }
    }

    pub fn x11(handle: X11Surface) -> Self {
        Self::X11 { handle: Box::new(handle), sent: None, surface: None, painted_at: None }
    }

    pub fn surface(&self) -> Option<&WlSurface> {
        match self {
            Self::Xdg { handle, .. } => Some(handle.wl_surface()),
            Self::X11 { surface, .. } => surface.as_ref(),
        }
    }

    pub fn as_x11(&self) -> Option<&X11Surface> {
        match self {
            Self::Xdg { .. } => None,
            Self::X11 { handle, .. } => Some(handle),
        }
    }

    pub fn sent(&self) -> Option<Configure> {
        let (Self::Xdg { sent, .. } | Self::X11 { sent, .. }) = self;
        *sent
    }

    /// Makes the next order go out even if nothing in it has changed.
    pub fn request_configure(&mut self) {
        match self {
            Self::Xdg { asked, .. } => *asked = true,
            Self::X11 { handle, .. } => {
                let _ = handle.configure(None);
            }
        }
    }

    /// An unmapped window starts again from its first configure.
    pub fn reset_configure(&mut self) {
        let (Self::Xdg { sent, .. } | Self::X11 { sent, .. }) = self;
        *sent = None;
    }

    pub fn geometry(&self) -> Rect {
        self.surface().map(surface::geometry_of).unwrap_or_default()
    }

    /// The least and greatest size, with 0 for no limit.
    pub fn limits(&self) -> [Size<i32, Logical>; 2] {
        match self {
            Self::Xdg { handle, .. } => with_states(handle.wl_surface(), |states| {
                let mut cached = states.cached_state.get::<SurfaceCachedState>();
                [cached.current().min_size, cached.current().max_size]
            }),
            Self::X11 { handle, .. } => {
                let hints = handle.size_hints();
                [hints.and_then(|h| h.min_size), hints.and_then(|h| h.max_size)].map(|size| {
                    size.map_or_else(Size::default, |(w, h)| (w.max(0), h.max(0)).into())
                })
            }
        }
    }

    pub fn knows_suspended(&self) -> bool {
        matches!(self, Self::Xdg { handle, .. } if handle.xdg_toplevel().version() >= 6)
    }

    /// Whether it leaves its title bar to us.
    pub fn wants_frame(&self) -> bool {
        match self {
            Self::Xdg { decoration, .. } => *decoration == Some(Mode::ServerSide),
            Self::X11 { handle, .. } => !handle.is_decorated(),
        }
    }

    pub fn close(&self) {
        match self {
            Self::Xdg { handle, .. } => handle.send_close(),
            Self::X11 { handle, .. } => {
                let _ = handle.close();
            }
        }
    }

    /// Sends `configure` if it is news, and notes a new size in `resize`.
    pub fn configure(&mut self, configure: Configure, resize: &mut PendingResize) {
        let before = self.sent();
        let resized =
            configure.size.is_some() && before.is_some_and(|sent| sent.size != configure.size);
        match self {
            Self::Xdg { handle, sent, decoration, asked } => {
                if !std::mem::take(asked) && before == Some(configure) {
                    return;
                }
                *sent = Some(configure);
                handle.with_pending_state(|state| {
                    state.size = configure.size;
                    state.bounds = Some(configure.room.size);
                    let filling = configure.maximized || configure.fullscreen;
                    state.decoration_mode =
                        if filling { Some(Mode::ServerSide) } else { *decoration };
                    for (flag, on) in [
                        (State::Maximized, configure.maximized),
                        (State::Fullscreen, configure.fullscreen),
                        (State::Activated, configure.activated),
                        (State::Resizing, configure.resizing),
                        (State::Suspended, configure.suspended),
                    ] {
                        if on {
                            state.states.set(flag);
                        } else {
                            state.states.unset(flag);
                        }
                    }
                });
                let serial = handle.send_configure();
                if resized {
                    resize.expect(serial);
                }
            }
            Self::X11 { handle, sent, painted_at, .. } if before != Some(configure) => {
                *sent = Some(configure);
                let size = configure.size.unwrap_or(handle.geometry().size);
                if resized && size != handle.geometry().size {
                    resize.expect(SERIAL_COUNTER.next_serial());
                    *painted_at = None;
                }
                // These fail only when Xwayland has gone, and then the window is about to go too.
                let _ = handle.set_maximized(configure.maximized);
                let _ = handle.set_fullscreen(configure.fullscreen);
                let _ = handle.set_activated(configure.activated);
                let place = super::geometry::centred(size, configure.room);
                let _ = handle.configure(super::geometry::keep_inside(place, configure.room));
            }
            Self::X11 { .. } => {}
        }
    }

    /// Settles `resize` if the window has drawn its size. Returns when to look again.
    pub fn check_resize(&mut self, resize: &mut PendingResize, now: Duration) -> Option<Duration> {
        match self {
            _ if !resize.is_pending() => {}
            Self::Xdg { handle, .. } => resize.committed(handle.wl_surface()),
            Self::X11 { handle, surface, painted_at, .. } => {
                if surface.as_ref().and_then(surface::size_of) == Some(handle.geometry().size) {
                    let due = *painted_at.get_or_insert(now + X11_PAINT_TIME);
                    if now < due {
                        return Some(due);
                    }
                    resize.clear();
                }
            }
        }
        None
    }
}
