//! Swipes in from the edges. The app hears of a finger there only once it has lifted, rested or gone
//! another way.

use super::PanelPosition;
use super::drag::{Contact, Drag, DragKind, FLICK_SPEED};
use crate::compositor::State;
use crate::config::action::Action;
use crate::shell::geometry::LogicalPoint;
use crate::shell::output::OutputId;
use crate::shell::switcher::{Edge, SwipeHint};

/// How far a finger goes, in logical pixels, before it is clear what it is doing.
pub const DECIDING_DISTANCE: f64 = 20.0;
/// How far a swipe must come for its action to be done.
const ARMING_DISTANCE: f64 = 80.0;
/// The share of the output that a swipe crosses to open the overview fully.
const OVERVIEW_TRAVEL: f64 = 0.35;

#[derive(Debug, Clone)]
pub struct Swipe {
    /// It goes away from this one.
    pub edge: Edge,
    pub action: Action,
    pub start: LogicalPoint,
}

fn along(vector: LogicalPoint, edge: Edge) -> f64 {
    vector.x * edge.inward().x + vector.y * edge.inward().y
}

impl State {
    fn gesture(&self, edge: Edge) -> &Action {
        let gestures = &self.config.gestures;
        match edge {
            Edge::Top => &gestures.top,
            Edge::Bottom => &gestures.bottom,
            Edge::Left => &gestures.left,
            Edge::Right => &gestures.right,
        }
    }

    /// The swipe that a finger which comes down at `place` may begin.
    pub(super) fn swipe_at(&self, place: PanelPosition) -> Option<Swipe> {
        let start = self.to_logical(place)?;
        let (edge, action) = match self.edge_at(place) {
            Some(edge) => (edge, self.gesture(edge).clone()),
            None => self.swipe_on_ui(place)?,
        };
        Some(Swipe { edge, action, start })
    }

    /// The nearest edge with a gesture, if `place` is close to it.
    fn edge_at(&self, place: PanelPosition) -> Option<Edge> {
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
            let is_keyboard = matches!(action, Action::Keyboard | Action::ShowKeyboard(_));
            *action != Action::None
                && !(is_keyboard && self.has_lock_with_keys())
                && (!self.shell.is_locked() || action.is_safe_when_locked())
        };
        let near = gaps.into_iter().filter(|(edge, gap)| {
            gap.max(0.0) < f64::from(self.config.gestures.edge_width) && usable(self.gesture(*edge))
        });
        near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(edge, _)| edge)
    }

    /// `None` while it is too early to say.
    pub(super) fn is_swipe(&self, swipe: &Swipe, place: PanelPosition) -> Option<bool> {
        let moved = self.to_logical(place)? - swipe.start;
        let distance = moved.x.hypot(moved.y);
        let busy =
            self.input.drag.as_ref().is_some_and(|drag| !matches!(drag.kind, DragKind::Tap(_)));
        let free = !busy && self.input.dnd.is_none();
        (distance >= DECIDING_DISTANCE).then(|| free && along(moved, swipe.edge) > distance * 0.75)
    }

    pub(super) fn begin_swipe(
        &mut self,
        contact: Contact,
        output: OutputId,
        Swipe { edge, action, start }: Swipe,
        time: u32,
    ) {
        self.end_drag(None);
        self.user_moved_on();

        match action {
            Action::Overview if !self.shell.in_overview() => {
                self.shell.open_overview(output).held = Some(0.0)
            }
            Action::Previous | Action::Next => {
                if !self.shell.begin_slide(output, &action, edge) {
                    return;
                }
            }
            _ => self.begin_pull(output, edge, &action),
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
        let distance = along(drag.at - drag.start, edge);
        let armed = distance >= ARMING_DISTANCE;
        let mut has_hint = false;
        if let Some(held) = self.shell.overview_mut().and_then(|it| it.held.as_mut()) {
            *held = (crossed / OVERVIEW_TRAVEL).clamp(0.0, 1.0);
        } else if let Some(held) = self.shell.slide_mut().and_then(|it| it.held.as_mut()) {
            *held = crossed.clamp(0.0, 1.0);
        } else if self.is_pulling() {
            self.shell.move_pull(distance);
            // What was asked for may be slow to come, or be no layer at all.
            has_hint = armed && !self.shell.is_pulling_layer();
        } else {
            has_hint = true;
        }
        let (output, at) = (drag.output, drag.at);
        let hint = has_hint.then(|| SwipeHint { output, label: self.label_of(action), at, armed });
        self.shell.set_swipe_hint(hint);
    }

    fn label_of(&self, action: &Action) -> String {
        self.shell.look.words.get(match action {
            Action::Launcher => "open-an-app",
            Action::Overview | Action::Back => "back",
            Action::Keyboard if self.shell.is_keyboard_shown() => "hide-keyboard",
            Action::ShowKeyboard(false) => "hide-keyboard",
            Action::Keyboard | Action::ShowKeyboard(true) => "keyboard",
            Action::Controls => "controls",
            Action::AutoBrightness(_) => "auto-brightness",
            Action::Mirror(_) => "mirror",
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
        let speed = along(drag.velocity, edge);
        let far = along(drag.at - drag.start, edge) >= ARMING_DISTANCE;
        let done = let_go && if speed.abs() > FLICK_SPEED { speed > 0.0 } else { far };
        let had_hint = self.shell.swipe_hint().is_some();
        self.shell.set_swipe_hint(None);
        if self.shell.overview_mut().is_some_and(|overview| overview.held.take().is_some()) {
            if !done {
                self.shell.leave_overview();
            }
        } else if self.shell.slide().is_some_and(|slide| slide.held.is_some()) {
            self.shell.release_slide(done);
        } else if self.is_pulling() {
            self.end_pull(done);
        } else if had_hint && done {
            self.do_action_or_notify(action);
        }
    }
}
