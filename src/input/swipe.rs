//! Swipes in from the edges. The app hears of a finger there only once it has lifted, rested or gone
//! another way.

use super::PanelPosition;
use super::drag::{Contact, Drag, DragKind, FLICK_SPEED};
use crate::compositor::State;
use crate::compositor::actions::SWITCH_MS;
use crate::config::action::Action;
use crate::rotation::curve::Tween;
use crate::shell::geometry::LogicalPoint;
use crate::shell::output::OutputId;
use crate::shell::switcher::{Edge, SwipeHint};

/// How far a finger goes, in logical pixels, before it is clear what it is doing.
pub const DECIDING_DISTANCE: f64 = 20.0;
/// How far a swipe must come for its action to be done.
const ARMING_DISTANCE: f64 = 80.0;
/// The share of the output that a swipe crosses to open the overview fully.
const OVERVIEW_TRAVEL: f64 = 0.35;

fn along(vector: LogicalPoint, edge: Edge) -> f64 {
    vector.x * edge.inward().x + vector.y * edge.inward().y
}

impl State {
    pub(super) fn gesture(&self, edge: Edge) -> &Action {
        let gestures = &self.config.gestures;
        match edge {
            Edge::Top => &gestures.top,
            Edge::Bottom => &gestures.bottom,
            Edge::Left => &gestures.left,
            Edge::Right => &gestures.right,
        }
    }

    /// The nearest edge with a gesture, if `place` is close to it.
    pub(super) fn edge_at(&self, place: PanelPosition) -> Option<(Edge, LogicalPoint)> {
        let (at, size) = (
            self.to_logical(place)?,
            self.shell.output(place.output)?.geometry.bounds().size.to_f64(),
        );
        let gaps = [
            (Edge::Top, at.y),
            (Edge::Bottom, size.h - at.y),
            (Edge::Left, at.x),
            (Edge::Right, size.w - at.x),
        ];
        let usable = |action: &Action| {
            *action != Action::None && (!self.shell.is_locked() || action.is_safe_when_locked())
        };
        let near = gaps.into_iter().filter(|(edge, gap)| {
            gap.max(0.0) < f64::from(self.config.gestures.edge_width) && usable(self.gesture(*edge))
        });
        near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(edge, _)| (edge, at))
    }

    /// `None` while it is too early to say.
    pub(super) fn is_swipe(
        &self,
        edge: Edge,
        start: LogicalPoint,
        place: PanelPosition,
    ) -> Option<bool> {
        let moved = self.to_logical(place)? - start;
        let distance = moved.x.hypot(moved.y);
        let busy =
            self.input.drag.as_ref().is_some_and(|drag| !matches!(drag.kind, DragKind::Tap(_)));
        let free = !busy && self.input.dnd.is_none();
        (distance >= DECIDING_DISTANCE).then(|| free && along(moved, edge) > distance * 0.75)
    }

    pub(super) fn begin_swipe(
        &mut self,
        contact: Contact,
        output: OutputId,
        (edge, action): (Edge, Action),
        start: LogicalPoint,
        time: u32,
    ) {
        self.end_drag(None);
        self.user_moved_on();

        match action {
            Action::Overview if !self.shell.in_overview() => {
                self.shell.begin_overview(output).held = true
            }
            Action::Previous | Action::Next if !self.shell.begin_switch(output, &action, edge) => {
                return;
            }
            _ => {}
        }
        let mut drag = Drag::new(contact, output, DragKind::Swipe(edge, action), start, time);
        drag.at =
            self.input.place_of(contact).and_then(|place| self.to_logical(place)).unwrap_or(start);
        self.input.drag = Some(drag);
    }

    /// How much of the output the swipe has crossed.
    fn crossed(&self, drag: &Drag, edge: Edge) -> f64 {
        let size =
            self.shell.output(drag.output).map(|output| output.geometry.bounds().size.to_f64());
        along(drag.at - drag.start, edge)
            / along(size.unwrap_or_default().to_point(), edge).abs().max(1.0)
    }

    pub(super) fn follow_swipe(&mut self, drag: &Drag, edge: Edge, action: &Action) {
        let crossed = self.crossed(drag, edge);
        if let Some(overview) = self.shell.overview_mut().filter(|overview| overview.held) {
            overview.progress = Tween::fixed((crossed / OVERVIEW_TRAVEL).clamp(0.0, 1.0));
        } else if let Some(slide) = self.shell.slide_mut().filter(|slide| slide.held) {
            slide.progress = Tween::fixed(crossed.clamp(0.0, 1.0));
        } else {
            let label = self.label_of(action);
            let armed = along(drag.at - drag.start, edge) >= ARMING_DISTANCE;
            self.shell.set_swipe_hint(Some(SwipeHint {
                output: drag.output,
                label,
                at: drag.at,
                armed,
            }));
        }
    }

    fn label_of(&self, action: &Action) -> String {
        self.shell.look.words.get(match action {
            Action::Launcher => "open-an-app",
            Action::Overview => "back",
            Action::Keyboard if self.shell.is_keyboard_shown() => "hide-keyboard",
            Action::ShowKeyboard(false) => "hide-keyboard",
            Action::Keyboard | Action::ShowKeyboard(true) => "keyboard",
            Action::Controls => "controls",
            Action::Terminal => "terminal",
            Action::Close => "close",
            Action::Fullscreen => "fullscreen",
            Action::Float => "float",
            Action::Split => "split",
            Action::Rotate(_) | Action::Spin(_) | Action::Accept => "rotate",
            Action::Lock(_) | Action::Unlock | Action::ToggleLock => "rotation-lock",
            Action::LockSession => "lock",
            Action::Brightness(_) => "brightness",
            Action::LogOut | Action::Quit => "log-out",
            Action::ShutDown => "power-off",
            // As the user wrote it in the config.
            other => return other.to_string(),
        })
    }

    pub(super) fn end_swipe(&mut self, drag: &Drag, edge: Edge, action: &Action, let_go: bool) {
        let (now, length) = (self.clock.now(), self.config.rotation.animated(SWITCH_MS));
        let speed = along(drag.velocity, edge);
        let far = along(drag.at - drag.start, edge) >= ARMING_DISTANCE;
        let done = let_go && if speed.abs() > FLICK_SPEED { speed > 0.0 } else { far };
        if self.shell.overview().is_some_and(|overview| overview.held) {
            self.shell.settle_overview(done, now, length);
        } else if self.shell.slide().is_some_and(|slide| slide.held) {
            self.shell.settle_slide(done, now, length);
        } else if self.shell.swipe_hint().is_some() {
            self.shell.set_swipe_hint(None);
            if done {
                self.do_action_or_notify(action);
            }
        }
    }
}
