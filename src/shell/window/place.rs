//! A window's place and size: what the layout and the user give it, and what it is told of that.

use super::{MapState, TITLE_BAR, Window};
use crate::rotation::Rotation;
use crate::rotation::orientation::Shape;
use crate::shell::geometry::{OutputGeometry, Rect, centred, fit, keep_inside, rect, zoomed};
use crate::shell::surface::PendingResize;
use crate::shell::toplevel::Configure;
use smithay::utils::{Logical, Point, Size};
use std::time::Duration;

/// A window is shrunk to fit at most this far before its own minimum is left to it.
const LEAST_ZOOM: f64 = 0.25;

/// Where the user put a floating window.
#[derive(Debug, Clone, Copy)]
pub(super) struct Placed {
    corner: Point<i32, Logical>,
    /// The usable area at the time. In any other, the window keeps its relative place.
    area: Rect,
}

impl Window {
    pub fn pane(&self) -> Rect {
        self.pane
    }

    pub fn slot(&self) -> Rect {
        self.slot
    }

    /// Takes its room on an output of that `geometry`. Returns what it should then be told.
    pub(in crate::shell) fn take_pane(
        &mut self,
        pane: Rect,
        geometry: OutputGeometry,
        in_split: bool,
    ) -> Configure {
        self.pane = pane;
        self.slot = slot_of(self, geometry, in_split);
        configure_for(self)
    }

    /// Sends `configure` if it is news. A new size is pending until it has been drawn.
    pub(in crate::shell) fn configure(&mut self, configure: Configure) {
        self.toplevel.configure(configure, &mut self.resize);
    }

    /// Settles a pending size if it has been drawn. Returns when to look again.
    pub(in crate::shell) fn check_resize(&mut self, now: Duration) -> Option<Duration> {
        self.toplevel.check_resize(&mut self.resize, now)
    }

    pub fn resize(&self) -> &PendingResize {
        &self.resize
    }

    /// Some apps, mpv among them, take the first configure for a hint and heed only a change.
    pub fn repeat_ignored_size(&mut self) {
        let drawn = self.toplevel.geometry().size;
        let [_, most] = self.toplevel.limits();
        let short = |size: Size<i32, Logical>| drawn.w + 32 < size.w || drawn.h + 32 < size.h;
        if let Some(configure) =
            self.toplevel.sent().filter(|configure| configure.size.is_some_and(short))
            && most == Size::default()
        {
            self.configure(Configure { size: None, ..configure });
        }
    }

    /// The rotation that it draws for ahead of the output, until it maps.
    pub fn opens_in(&self) -> Option<Rotation> {
        if self.map_state == MapState::Opening { self.opens_in } else { None }
    }

    /// Whether it has just mapped, having drawn for `rotation`.
    pub fn has_opened_in(&self, rotation: Rotation) -> bool {
        self.is_mapped() && self.opens_in == Some(rotation)
    }

    pub fn expect_rotation(&mut self, rotation: Option<Rotation>) {
        self.opens_in = rotation;
    }

    /// The user has put it here, which counts while it floats.
    pub fn move_to(&mut self, corner: Point<i32, Logical>) {
        self.placed = Some(Placed { corner, area: self.pane });
    }

    /// The user is dragging it to this size, until [`Self::end_stretch`].
    pub fn stretch_to(&mut self, size: Size<i32, Logical>) {
        self.chosen_size = Some(size);
        self.resizing = true;
    }

    pub fn end_stretch(&mut self) {
        self.resizing = false;
    }

    /// Where the window's geometry is shown, and the zoom that makes it fit.
    pub fn frame(&self) -> (Rect, f64) {
        let geometry = self.toplevel.geometry().size;
        let zoom = fit(geometry, self.slot.size);
        let size = zoomed(geometry, zoom);
        let Placed { corner, area } = match self.placed {
            Some(placed) if self.is_floating() => placed,
            _ => return (centred(size, self.slot), zoom),
        };
        if area == self.pane {
            return (Rect::new(corner, size), zoom);
        }
        let carry = |at: i32, size: i32, from: (i32, i32), to: (i32, i32)| {
            let centre = f64::from(at + size / 2 - from.0) / f64::from(from.1.max(1));
            to.0 + (centre * f64::from(to.1)).round() as i32 - size / 2
        };
        let now = self.pane;
        let x = carry(corner.x, size.w, (area.loc.x, area.size.w), (now.loc.x, now.size.w));
        let y = carry(corner.y, size.h, (area.loc.y, area.size.h), (now.loc.y, now.size.h));
        (keep_inside(rect(x, y, size.w, size.h), self.slot), zoom)
    }
}

/// Letterboxes an app whose shape the pane does not have, to the output's own proportions.
fn slot_of(window: &Window, geometry: OutputGeometry, in_split: bool) -> Rect {
    let pane = window.pane;
    if window.is_floating() {
        let bar = if window.has_title_bar() { TITLE_BAR } else { 0 };
        return rect(pane.loc.x, pane.loc.y + bar, pane.size.w, pane.size.h - bar);
    }
    let output = geometry.bounds().size;
    // Outside a split the output decides, so that a keyboard does not letterbox an app.
    let shape = if in_split { Shape::of(pane.size.w, pane.size.h) } else { geometry.shape() };
    let short = output.w.min(output.h);
    let long = output.w.max(output.h);
    let proportions: Size<i32, Logical> = match window.orientation().shape() {
        _ if window.kept().is_some() => return pane,
        Some(Shape::Tall) if shape == Shape::Wide => (short, long).into(),
        Some(Shape::Wide) if shape == Shape::Tall => (long, short).into(),
        _ => return pane,
    };
    centred(zoomed(proportions, fit(proportions, pane.size)), pane)
}

fn configure_for(window: &Window) -> Configure {
    let [least, most] = window.toplevel.limits();
    let room = window.slot.size;
    let size = if window.is_floating() {
        // One that outgrew the output is asked to shrink, and is let go when there is room again.
        let own = window.chosen_size.unwrap_or(window.toplevel.geometry().size);
        let sent = window.toplevel.sent().filter(|sent| !sent.maximized && !sent.fullscreen);
        let squeezed = sent.is_some_and(|sent| sent.size.is_some() && sent.room == room);
        let limit = |own: i32, room: i32, least: i32, most: i32| {
            own.min(room).min(if most > 0 { most } else { i32::MAX }).max(least).max(1)
        };
        let limited =
            (limit(own.w, room.w, least.w, most.w), limit(own.h, room.h, least.h, most.h));
        match sent {
            _ if window.chosen_size.is_some() => Some(limited.into()),
            Some(sent) if squeezed => sent.size,
            Some(_) if fit(own, room) < 1.0 => Some(limited.into()),
            _ => None,
        }
    } else {
        // One that cannot get this small is given the slot's proportions, and shown reduced.
        let zoom = fit(least, room).max(LEAST_ZOOM);
        let size = zoomed(room, 1.0 / zoom);
        let fixed = least == most && least.w > 0 && window.toplevel.as_x11().is_some();
        Some(if fixed { least } else { (size.w.max(1), size.h.max(1)).into() })
    };
    Configure {
        size,
        room,
        maximized: !window.is_floating() && !window.fullscreen,
        fullscreen: window.fullscreen,
        resizing: window.resizing,
        ..Configure::default()
    }
}
