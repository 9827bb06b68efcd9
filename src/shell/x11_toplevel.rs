//! An X11 window as a toplevel. X11 counts in pixels, `density` of them to a logical one.

use super::geometry::{Rect, zoomed};
use super::surface::{self, PendingResize};
use super::toplevel::Configure;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{Logical, SERIAL_COUNTER, Size};
use smithay::xwayland::X11Surface;
use std::time::Duration;

/// X11 has no ack, and Xwayland commits a resized window before the app has painted it. It counts
/// as redrawn once this long has passed since.
const PAINT_TIME: Duration = Duration::from_millis(45);

type Pixels = Size<i32, Logical>;

#[derive(Debug)]
pub struct X11Toplevel {
    pub handle: X11Surface,
    pub surface: Option<WlSurface>,
    pub density: f64,
    /// The mode that its app has set, which Xwayland enlarges for a fullscreen window of that size.
    pub emulated_mode: Option<Pixels>,
    /// Its app's.
    pub process: Option<i32>,
    pub(super) sent: Option<Configure>,
    painted_at: Option<Duration>,
}

impl X11Toplevel {
    pub fn new(handle: X11Surface, density: f64) -> Self {
        Self {
            handle,
            surface: None,
            density,
            emulated_mode: None,
            process: None,
            has_sync_counter: false,
            sent: None,
            step: ResizeStep::Painted,
            due: None,
        }
    }

    /// In pixels, with 0 for no limit.
    fn pixel_limits(&self) -> [Pixels; 2] {
        let hints = self.handle.size_hints();
        [hints.and_then(|it| it.min_size), hints.and_then(|it| it.max_size)]
            .map(|size| size.map_or_else(Size::default, |(w, h)| (w.max(0), h.max(0)).into()))
    }

    pub(super) fn limits(&self) -> [Size<i32, Logical>; 2] {
        self.pixel_limits().map(|size| zoomed(size, 1.0 / self.density))
    }

    pub(super) fn is_emulating(&self) -> bool {
        self.emulated_mode.is_some() && self.sent.is_some_and(|sent| sent.fullscreen)
    }

    fn pixels_for(&self, size: Size<i32, Logical>) -> Pixels {
        // Rounding there and back must not miss a size that the window already has or insists on.
        let [least, _] = self.pixel_limits();
        let mut known = [least, self.handle.geometry().size].into_iter();
        let same = known.find(|pixels| zoomed(*pixels, 1.0 / self.density) == size);
        same.unwrap_or(zoomed(size, self.density))
    }

    // Requests fail only when Xwayland has gone, and then the window is about to go too.
    pub(super) fn configure(&mut self, configure: Configure, resize: &mut PendingResize) {
        let before = self.sent.replace(configure);
        if before != Some(configure) {
            let _ = self.handle.set_maximized(configure.maximized);
            let _ = self.handle.set_fullscreen(configure.fullscreen);
            let _ = self.handle.set_activated(configure.activated);
        }
        let now = self.handle.geometry();
        let emulated = self.emulated_mode.filter(|_| configure.fullscreen);
        let size = emulated.or(configure.size.map(|size| self.pixels_for(size)));
        let Some(size) = size.filter(|size| *size != now.size) else { return };
        // A floating window may resize itself since.
        if before == Some(configure) && !configure.maximized && !configure.fullscreen {
            return;
        }
        if before.is_some() && emulated.is_none() {
            resize.expect(SERIAL_COUNTER.next_serial());
            self.painted_at = None;
        }
        let _ = self.handle.configure(Rect::new(now.loc, size));
    }

    /// Settles `resize` if the window has drawn its size. Returns when to look again.
    pub(super) fn check_resize(
        &mut self,
        resize: &mut PendingResize,
        now: Duration,
    ) -> Option<Duration> {
        let drawn = self.surface.as_ref().and_then(surface::size_of);
        if drawn == Some(self.handle.geometry().size) || self.is_emulating() {
            let due = *self.painted_at.get_or_insert(now + PAINT_TIME);
            if now < due {
                return Some(due);
            }
            resize.clear();
        }
        None
    }
}
