//! An X11 window as a toplevel. X11 counts in pixels, `density` of them to a logical one.

use super::geometry::{Rect, zoomed};
use super::surface::{self, PendingResize};
use super::toplevel::Configure;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{Logical, SERIAL_COUNTER, Size};
use smithay::xwayland::X11Surface;
use std::time::Duration;

/// Xwayland commits a resized window before the app has painted it. An app that will not say when
/// it has is given this long from then.
const PAINT_TIME: Duration = Duration::from_millis(45);
/// Xwayland holds what has been painted until its next frame callback.
const COMMIT_TIME: Duration = Duration::from_millis(25);
/// An app that has not said it by then is taken never to.
const SYNC_PATIENCE: Duration = Duration::from_secs(1);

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
    /// It speaks `_NET_WM_SYNC_REQUEST`.
    pub has_sync_counter: bool,
    pub(super) sent: Option<Configure>,
    step: ResizeStep,
    /// When the present step is taken to be over.
    due: Option<Duration>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum ResizeStep {
    /// The request must reach the app before the size does, and goes by another connection.
    ToAnnounce(Pixels),
    Announcing(Pixels),
    /// With the alarm that rings when the app is done, if it will say.
    Painting(Option<u32>),
    Painted,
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
        if let ResizeStep::ToAnnounce(coming) | ResizeStep::Announcing(coming) = &mut self.step {
            *coming = size.unwrap_or(*coming);
            return;
        }
        let Some(size) = size.filter(|size| *size != now.size) else { return };
        // A floating window may resize itself since.
        if before == Some(configure) && !configure.maximized && !configure.fullscreen {
            return;
        }
        if before.is_some() && emulated.is_none() {
            resize.expect(SERIAL_COUNTER.next_serial());
            if self.has_sync_counter {
                return self.take_step(ResizeStep::ToAnnounce(size));
            }
            self.take_step(ResizeStep::Painting(None));
        }
        self.resize_to(size);
    }

    fn resize_to(&self, size: Pixels) {
        let _ = self.handle.configure(Rect::new(self.handle.geometry().loc, size));
    }

    fn take_step(&mut self, step: ResizeStep) {
        self.step = step;
        self.due = None;
    }

    /// It must not be moved meanwhile, since its app would take that for the resize.
    pub(super) fn is_about_to_resize(&self) -> bool {
        matches!(self.step, ResizeStep::ToAnnounce(_) | ResizeStep::Announcing(_))
    }

    /// If true, a sync request is to be sent, and [`Self::resize_announced`] called after it.
    pub fn take_resize_to_announce(&mut self) -> bool {
        let ResizeStep::ToAnnounce(size) = self.step else { return false };
        self.take_step(ResizeStep::Announcing(size));
        true
    }

    pub fn resize_announced(&mut self, alarm: Option<u32>) {
        if let ResizeStep::Announcing(size) = self.step {
            self.take_step(ResizeStep::Painting(alarm));
            self.resize_to(size);
        }
    }

    pub fn alarm_rang(&mut self, alarm: u32) {
        if self.step == ResizeStep::Painting(Some(alarm)) {
            self.take_step(ResizeStep::Painted);
            self.has_sync_counter = true;
        }
    }

    /// Settles `resize` if the window has drawn its size. Returns when to look again.
    pub(super) fn check_resize(
        &mut self,
        resize: &mut PendingResize,
        now: Duration,
    ) -> Option<Duration> {
        let drawn = self.surface.as_ref().and_then(surface::size_of);
        if drawn != Some(self.handle.geometry().size) && !self.is_emulating() {
            return None;
        }
        let wait = match self.step {
            ResizeStep::ToAnnounce(_) | ResizeStep::Announcing(_) => return None,
            ResizeStep::Painting(Some(_)) => SYNC_PATIENCE,
            ResizeStep::Painting(None) => PAINT_TIME,
            ResizeStep::Painted => COMMIT_TIME,
        };
        let due = *self.due.get_or_insert(now + wait);
        if now < due {
            return Some(due);
        }
        self.has_sync_counter &= self.step == ResizeStep::Painted;
        resize.clear();
        None
    }
}
