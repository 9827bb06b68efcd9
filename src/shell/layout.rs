//! Gives each window its place and size.

use super::Shell;
use super::output::OutputId;
use super::toplevel::Configure;
use super::window::{MapState, WindowId};

impl Shell {
    /// Lays out an output's windows and tells them. Hidden ones keep their size until they show.
    pub(super) fn arrange_windows(
        &mut self,
        id: OutputId,
        focused: Option<WindowId>,
        is_seat_ours: bool,
    ) {
        let Some(output) = self.output(id) else { return };
        let geometry = output.geometry;
        let split = output.split;
        let here = (output.usable, output.uncovered);
        let ids = self.windows_to_configure(id);
        let is_lit = is_seat_ours && output.powered && !self.is_locked();
        for index in 0..self.windows.len() {
            let window = &self.windows[index];
            if window.output() != id || window.map_state() == MapState::New {
                continue;
            }
            // An app is about to take the focus, and should not draw its whole output twice.
            let opening = window.map_state() == MapState::Opening && !window.is_floating();
            let is_seen = is_lit && (self.is_on_card(window.id()) || ids.contains(&window.id()));
            let suspended = window.is_mapped() && !is_seen && window.toplevel().knows_suspended();
            let activated = focused == Some(window.id()) || opening;
            let configure = if ids.contains(&window.id()) {
                let opens_in = window.opens_in();
                let geometry = opens_in.map_or(geometry, |rotation| geometry.at(rotation));
                let (usable, uncovered) = opens_in.map_or(here, |_| self.room_at(id, geometry));
                let window = &mut self.windows[index];
                let split =
                    split.filter(|it| it.windows.contains(&window.id()) && !window.is_fullscreen());
                let pane = match split {
                    Some(split) => split.pane_of(window.id(), usable, geometry.shape()),
                    None if window.is_fullscreen() => uncovered,
                    None => usable,
                };
                Some(window.take_pane(pane, geometry, split.is_some()))
            } else {
                window.toplevel().sent()
            };
            if let Some(configure) = configure {
                self.windows[index].configure(Configure { activated, suspended, ..configure });
            }
        }
    }
}
