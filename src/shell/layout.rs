//! Gives each window its place and size.

use super::Shell;
use super::geometry::{OutputGeometry, Rect, centred, fit, rect, zoomed};
use super::output::OutputId;
use super::toplevel::Configure;
use super::window::{MapState, TITLE_BAR, Window, WindowId};
use crate::rotation::orientation::Shape;
use smithay::utils::{Logical, Size};

/// A window is shrunk to fit at most this far before its own minimum is left to it.
const LEAST_ZOOM: f64 = 0.25;

impl Shell {
    /// Lays out an output's windows and tells them. Hidden ones keep their size until they show.
    pub(super) fn arrange_windows(
        &mut self,
        id: OutputId,
        focused: Option<WindowId>,
        is_seat_ours: bool,
    ) {
        let Some(output) = self.output(id) else { return };
        let (geometry, split) = (output.geometry, output.split);
        let here = (output.usable, output.uncovered);
        let ids = self.windows_to_configure(id);
        let is_lit = is_seat_ours && output.powered && !self.is_locked();
        let shows_all = self.overview.as_ref().is_some_and(|overview| overview.output == id);
        for index in 0..self.windows.len() {
            let window = &self.windows[index];
            if window.output != id || window.map_state == MapState::New {
                continue;
            }
            // An app is about to take the focus, and should not draw its whole output twice.
            let opening = window.map_state == MapState::Opening && !window.is_floating();
            let is_seen = is_lit && (shows_all || ids.contains(&window.id));
            let suspended = window.is_mapped() && !is_seen && window.toplevel.knows_suspended();
            let activated = focused == Some(window.id) || opening;
            let configure = if ids.contains(&window.id) {
                let opens_in = window.opens_in.filter(|_| window.map_state == MapState::Opening);
                let geometry = opens_in.map_or(geometry, |rotation| geometry.at(rotation));
                let (usable, uncovered) = opens_in.map_or(here, |_| self.room_at(id, geometry));
                let window = &mut self.windows[index];
                let split =
                    split.filter(|it| it.windows.contains(&window.id) && !window.fullscreen);
                window.pane = match split {
                    Some(split) => split.pane_of(window.id, usable, geometry.shape()),
                    None if window.fullscreen => uncovered,
                    None => usable,
                };
                window.slot = slot_of(window, geometry, split.is_some());
                Some(configure_for(window))
            } else {
                window.toplevel.sent()
            };
            let window = &mut self.windows[index];
            if let Some(configure) = configure {
                window
                    .toplevel
                    .configure(Configure { activated, suspended, ..configure }, &mut window.resize);
            }
        }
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
    let (short, long) = (output.w.min(output.h), output.w.max(output.h));
    let proportions: Size<i32, Logical> = match window.orientation().shape() {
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
