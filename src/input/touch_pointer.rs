//! A finger as the pointer, for an app that takes no touches: a tap clicks, a stroke drags, a long
//! press is the right button, and two fingers scroll.

use super::pointer::{BUTTON_LEFT, BUTTON_RIGHT};
use super::{InputKind, PanelPosition};
use crate::compositor::State;
use crate::config::WindowRule;
use crate::protocols::client;
use crate::shell::surface;
use smithay::backend::input::{Axis, AxisSource};
use smithay::input::pointer::AxisFrame;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use std::time::Duration;

pub const LONG_PRESS: Duration = Duration::from_millis(500);
/// A finger that stays within this many logical pixels has not moved.
const SLOP: f64 = 10.0;

#[derive(Debug, Clone, Copy)]
pub struct TouchPointer {
    slot: u32,
    /// Where it came down, or was when it last scrolled.
    place: PanelPosition,
    stage: Stage,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Stage {
    /// No button is down yet, as it is too early to say which.
    Undecided {
        long_at: Duration,
    },
    Dragging,
    Scrolling,
}

impl State {
    pub(super) fn wants_touch_as_pointer(&self, target: &WlSurface) -> bool {
        let rule = self.rule_for(target).and_then(|rule| rule.touch_as_pointer);
        rule.unwrap_or_else(|| !client::takes_touches(target))
    }

    /// Of the window that `target` is a part or a menu of.
    pub(super) fn rule_for(&self, target: &WlSurface) -> Option<&WindowRule> {
        let (root, _) = self.shell.popup_root(&surface::root_of(target))?;
        Some(self.shell.window_of(&root)?.rule())
    }

    pub(super) fn touch_pointer_down(&mut self, slot: u32, place: PanelPosition, time: u32) {
        match &mut self.input.touch_pointer {
            Some(first) if first.stage != Stage::Dragging => first.stage = Stage::Scrolling,
            Some(_) => {}
            None => {
                let stage = Stage::Undecided { long_at: self.clock.now() + LONG_PRESS };
                self.input.touch_pointer = Some(TouchPointer { slot, place, stage });
                self.pointer_placed(place, time);
            }
        }
        self.notify_activity(InputKind::Touch);
    }

    pub(super) fn touch_pointer_motion(&mut self, slot: u32, place: PanelPosition, time: u32) {
        let Some(mut finger) = self.input.touch_pointer.filter(|it| it.slot == slot) else {
            return;
        };
        let Some((from, to)) = self.to_logical(finger.place).zip(self.to_logical(place)) else {
            return;
        };
        let moved = to - from;
        match finger.stage {
            Stage::Undecided { .. } if moved.x.hypot(moved.y) < SLOP => return,
            Stage::Undecided { .. } => {
                finger.stage = Stage::Dragging;
                self.pointer_button(BUTTON_LEFT, true, time);
                self.pointer_placed(place, time);
            }
            Stage::Dragging => self.pointer_placed(place, time),
            Stage::Scrolling => {
                finger.place = place;
                let frame = AxisFrame::new(time).source(AxisSource::Continuous);
                self.pointer_axis(
                    frame.value(Axis::Horizontal, -moved.x).value(Axis::Vertical, -moved.y),
                );
            }
        }
        self.input.touch_pointer = Some(finger);
        self.notify_activity(InputKind::Touch);
    }

    pub(super) fn touch_pointer_up(&mut self, slot: u32, time: u32) {
        let Some(finger) = self.input.touch_pointer.take_if(|it| it.slot == slot) else { return };
        if matches!(finger.stage, Stage::Undecided { .. }) {
            self.pointer_button(BUTTON_LEFT, true, time);
        }
        self.pointer_button(BUTTON_LEFT, false, time);
        self.notify_activity(InputKind::Touch);
    }

    pub(super) fn cancel_touch_pointer(&mut self) {
        if self.input.touch_pointer.take().is_some_and(|finger| finger.stage == Stage::Dragging) {
            self.cancel_pointer_grab();
            self.pointer_button(BUTTON_LEFT, false, self.clock.millis());
            self.notify_activity(InputKind::Touch);
        }
    }

    pub(super) fn refresh_touch_pointer(&mut self, now: Duration) {
        let Some(TouchPointer { stage: Stage::Undecided { long_at }, .. }) =
            self.input.touch_pointer
        else {
            return;
        };
        if now < long_at {
            return self.wakeup.request(long_at);
        }
        self.input.touch_pointer = None;
        self.click_right_button();
    }

    pub(super) fn click_right_button(&mut self) {
        self.pointer_button(BUTTON_RIGHT, true, self.clock.millis());
        self.pointer_button(BUTTON_RIGHT, false, self.clock.millis());
        self.notify_activity(InputKind::Touch);
    }
}
