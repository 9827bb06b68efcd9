//! Three fingers, on a touchpad or an output: sideways they switch apps, and up or down they open
//! or close the overview.

use super::drag::Contact;
use super::swipe::{DECIDING_DISTANCE, Swipe};
use super::{InputKind, PanelPosition};
use crate::compositor::State;
use crate::config::action::Action;
use crate::shell::geometry::LogicalPoint;
use crate::shell::output::OutputId;
use crate::shell::switcher::Edge;

/// A touchpad's fingers move as one, under a slot that no touchscreen has.
const TOUCHPAD: Contact = Contact::Finger(u32::MAX);

#[derive(Debug, Clone, Copy)]
pub struct TouchpadSwipe {
    output: OutputId,
    moved: LogicalPoint,
    has_begun: bool,
}

impl State {
    pub(super) fn takes_three_fingers(&self) -> bool {
        self.config.gestures.three_fingers && !self.shell.is_locked() && self.input.dnd.is_none()
    }

    /// Returns whether the fingers have gone far enough to tell their direction.
    pub(super) fn begin_three_finger_swipe(
        &mut self,
        contact: Contact,
        output: OutputId,
        start: LogicalPoint,
        moved: LogicalPoint,
        time: u32,
    ) -> bool {
        if moved.x.hypot(moved.y) < DECIDING_DISTANCE {
            return false;
        }
        self.cancel_fingers();
        let (edge, action) = match (moved.x.abs() > moved.y.abs(), self.shell.in_overview()) {
            (true, _) if moved.x > 0.0 => (Edge::Left, Action::Previous),
            (true, _) => (Edge::Right, Action::Next),
            (false, false) if moved.y < 0.0 => (Edge::Bottom, Action::Overview),
            (false, true) if moved.y > 0.0 => (Edge::Top, Action::Overview),
            _ => return true,
        };
        self.begin_swipe(contact, output, Swipe { edge, action, start }, time);
        true
    }

    /// Returns whether the swipe is ours. If not, it is the app's.
    pub fn touchpad_swipe_begin(&mut self, fingers: u32) -> bool {
        let output =
            self.shell.active_output().filter(|_| fingers == 3 && self.takes_three_fingers());
        self.input.touchpad_swipe = output.map(|output| TouchpadSwipe {
            output: output.id,
            moved: LogicalPoint::default(),
            has_begun: false,
        });
        self.input.touchpad_swipe.is_some()
    }

    pub fn touchpad_swipe_update(&mut self, delta: LogicalPoint, time: u32) -> bool {
        let Some(mut swipe) = self.input.touchpad_swipe else { return false };
        self.notify_activity(InputKind::Pointer);
        swipe.moved += delta;
        let geometry = self.shell.output(swipe.output).map(|output| output.geometry);
        if let Some(geometry) =
            geometry.filter(|_| self.takes_three_fingers() && self.takes_input(swipe.output))
        {
            let middle = geometry.bounds().size.to_f64().downscale(2.0).to_point();
            if !swipe.has_begun {
                swipe.has_begun = self.begin_three_finger_swipe(
                    TOUCHPAD,
                    swipe.output,
                    middle,
                    swipe.moved,
                    time,
                );
            }
            let point = geometry.to_panel(middle + swipe.moved);
            self.move_drag(TOUCHPAD, PanelPosition { output: swipe.output, point }, time);
        }
        self.input.touchpad_swipe = Some(swipe);
        true
    }

    pub fn touchpad_swipe_end(&mut self, is_cancelled: bool, time: u32) -> bool {
        if self.input.drag.as_ref().is_some_and(|drag| drag.contact == TOUCHPAD) {
            self.end_drag(Some(time).filter(|_| !is_cancelled));
        }
        self.input.touchpad_swipe.take().is_some()
    }
}
