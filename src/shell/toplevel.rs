//! The two kinds of window, xdg-shell and X11, behind one set of questions.

use super::geometry::{Rect, zoomed};
use super::x11_toplevel::X11Toplevel;
use super::surface::{self, PendingResize};
use smithay::reexports::wayland_protocols::xdg::decoration::zv1::server::zxdg_toplevel_decoration_v1::Mode;
use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_toplevel::State;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{Logical, Size};
use smithay::wayland::compositor::with_states;
use smithay::wayland::shell::xdg::{SurfaceCachedState, ToplevelSurface};
use smithay::xwayland::X11Surface;
use smithay::reexports::wayland_server::Resource;
use std::time::Duration;

/// What the layout wants a window to be.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Configure {
    /// `None` lets the window choose.
    pub size: Option<Size<i32, Logical>>,
    /// The most room there is.
    pub room: Size<i32, Logical>,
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
    X11(Box<X11Toplevel>),
}

impl Toplevel {
    pub fn xdg(handle: ToplevelSurface) -> Self {
        Self::Xdg { handle, sent: None, decoration: None, asked: false }
    }

    pub fn surface(&self) -> Option<&WlSurface> {
        match self {
            Self::Xdg { handle, .. } => Some(handle.wl_surface()),
            Self::X11(x11) => x11.surface.as_ref(),
        }
    }

    pub fn as_x11(&self) -> Option<&X11Surface> {
        match self {
            Self::Xdg { .. } => None,
            Self::X11(x11) => Some(&x11.handle),
        }
    }

    /// How many units of its surface make a logical pixel.
    pub fn density(&self) -> f64 {
        match self {
            Self::Xdg { .. } => 1.0,
            Self::X11(x11) => x11.density,
        }
    }

    pub fn sent(&self) -> Option<Configure> {
        match self {
            Self::Xdg { sent, .. } => *sent,
            Self::X11(x11) => x11.sent,
        }
    }

    /// Makes the next order go out even if nothing in it has changed.
    pub fn request_configure(&mut self) {
        match self {
            Self::Xdg { asked, .. } => *asked = true,
            Self::X11(x11) => {
                let _ = x11.handle.configure(None);
            }
        }
    }

    /// An unmapped window starts again from its first configure.
    pub fn reset_configure(&mut self) {
        match self {
            Self::Xdg { sent, .. } => *sent = None,
            Self::X11(x11) => x11.sent = None,
        }
    }

    pub fn geometry(&self) -> Rect {
        let own = self.surface().map(surface::geometry_of).unwrap_or_default();
        Rect::new(own.loc, zoomed(own.size, 1.0 / self.density()))
    }

    /// The least and greatest size, with 0 for no limit.
    pub fn limits(&self) -> [Size<i32, Logical>; 2] {
        match self {
            Self::Xdg { handle, .. } => with_states(handle.wl_surface(), |states| {
                let mut cached = states.cached_state.get::<SurfaceCachedState>();
                [cached.current().min_size, cached.current().max_size]
            }),
            Self::X11(x11) => x11.limits(),
        }
    }

    pub fn knows_suspended(&self) -> bool {
        matches!(self, Self::Xdg { handle, .. } if handle.xdg_toplevel().version() >= 6)
    }

    /// Whether it leaves its title bar to us.
    pub fn wants_frame(&self) -> bool {
        match self {
            Self::Xdg { decoration, .. } => *decoration == Some(Mode::ServerSide),
            Self::X11(x11) => !x11.handle.is_decorated(),
        }
    }

    pub fn close(&self) {
        match self {
            Self::Xdg { handle, .. } => handle.send_close(),
            Self::X11(x11) => {
                let _ = x11.handle.close();
            }
        }
    }

    /// Sends `configure` if it is news, and notes a new size in `resize`.
    pub fn configure(&mut self, configure: Configure, resize: &mut PendingResize) {
        let before = self.sent();
        let fills = |it: Configure| it.maximized || it.fullscreen;
        // One that stops filling its room goes back to a size of its own.
        let resized = before.is_some_and(|sent| {
            sent.size != configure.size
                && (configure.size.is_some() || fills(sent) && !fills(configure))
        });
        match self {
            Self::Xdg { handle, sent, decoration, asked } => {
                if !std::mem::take(asked) && before == Some(configure) {
                    return;
                }
                *sent = Some(configure);
                handle.with_pending_state(|state| {
                    state.size = configure.size;
                    state.bounds = Some(configure.room);
                    state.decoration_mode =
                        if fills(configure) { Some(Mode::ServerSide) } else { *decoration };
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
            Self::X11(x11) => x11.configure(configure, resize),
        }
    }

    /// Settles `resize` if the window has drawn its size. Returns when to look again.
    pub fn check_resize(&mut self, resize: &mut PendingResize, now: Duration) -> Option<Duration> {
        match self {
            _ if !resize.is_pending() => {}
            Self::Xdg { handle, .. } => resize.committed(handle.wl_surface()),
            Self::X11(x11) => return x11.check_resize(resize, now),
        }
        None
    }
}
