//! A finger, pen or button that is working one of the compositor's own controls.

use super::PanelPosition;
use crate::compositor::State;
use crate::config::action::Action;
use crate::rotation::intent::Offer;
use crate::scene::{Control, Hit};
use crate::shell::geometry::{LogicalPoint, Rect, rect};
use crate::shell::output::OutputId;
use crate::shell::split::Split;
use crate::shell::surface;
use crate::shell::switcher::Edge;
use crate::shell::window::{Window, WindowId};
use crate::util::speed::{Speed, TAP_SLOP};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::Point;

/// Logical pixels a millisecond, from which a movement is a flick.
pub const FLICK_SPEED: f64 = 0.6;
/// A floating window is never made smaller, or pushed further off the output, than leaves this.
const LEAST_WINDOW: i32 = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Contact {
    Finger(u32),
    Pointer,
    Pen,
}

#[derive(Debug, Clone)]
pub enum DragKind {
    Tap(Control),
    Divider,
    Card(WindowId),
    /// Of the overview's cards.
    Scroll,
    /// With the window's frame at the start. The edges that move are -1 for left or top, 1 for
    /// right or bottom; with none, the whole window moves.
    Window(WindowId, Rect, Option<(i32, i32)>),
    Swipe(Edge, Action),
}

#[derive(Debug, Clone)]
pub struct Drag {
    pub contact: Contact,
    pub output: OutputId,
    pub kind: DragKind,
    pub start: LogicalPoint,
    pub at: LogicalPoint,
    /// Known once it has ended.
    pub velocity: LogicalPoint,
    speed: Speed,
}

impl Drag {
    pub fn new(
        contact: Contact,
        output: OutputId,
        kind: DragKind,
        start: LogicalPoint,
        time: u32,
    ) -> Self {
        Self {
            contact,
            output,
            kind,
            start,
            at: start,
            velocity: LogicalPoint::default(),
            speed: Speed::new(time),
        }
    }

    fn is_tap(&self) -> bool {
        (self.at.x - self.start.x).hypot(self.at.y - self.start.y) < TAP_SLOP
    }
}

impl State {
    pub(super) fn begin_drag(
        &mut self,
        control: Control,
        contact: Contact,
        place: PanelPosition,
        time: u32,
    ) {
        let frame = |id| self.shell.window(id).map(|window| window.frame().0).unwrap_or_default();
        let kind = match control {
            Control::Shield => return,
            Control::Divider => DragKind::Divider,
            Control::Card(id) => DragKind::Card(id),
            Control::TitleBar(id) => DragKind::Window(id, frame(id), None),
            Control::Grip(id) => DragKind::Window(id, frame(id), Some((1, 1))),
            _ => DragKind::Tap(control),
        };
        // A finger stops cards that are coasting, and chooses none of them.
        let now = self.clock.now();
        let is_coasting = self.shell.overview().is_some_and(|it| it.scroll.is_moving(now));
        let kind = if is_coasting && control.scrolls_cards() {
            self.scroll_overview(0.0);
            DragKind::Scroll
        } else {
            kind
        };
        if let DragKind::Window(id, ..) = kind {
            self.shell.raise(id);
        }
        if self.input.drag.is_none()
            && let Some(start) = self.to_logical(place)
        {
            self.input.drag = Some(Drag::new(contact, place.output, kind, start, time));
        }
    }

    /// Starts moving or resizing the floating window of `surface`. Returns whether it did.
    pub fn grab_window(
        &mut self,
        surface: &WlSurface,
        contact: Contact,
        edges: Option<(i32, i32)>,
    ) -> bool {
        let window = self.shell.window_of(&surface::root_of(surface)).filter(|it| it.is_floating());
        let (Some(window), Some(place)) = (window, self.input.place_of(contact)) else {
            return false;
        };
        let (kind, output) =
            (DragKind::Window(window.id(), window.frame().0, edges), window.output());
        let Some(start) = self.to_logical(place) else { return false };
        if place.output != output || self.input.drag.is_some() {
            return false;
        }
        match contact {
            Contact::Finger(_) => self.cancel_fingers(),
            Contact::Pointer => self.cancel_pointer_grab(),
            Contact::Pen => self.cancel_pen(),
        }
        self.input.drag = Some(Drag::new(contact, output, kind, start, self.clock.millis()));
        true
    }

    pub(super) fn move_drag(&mut self, contact: Contact, place: PanelPosition, time: u32) {
        let Some(at) = self.to_logical(place) else { return };
        let ours = |drag: &&mut Drag| drag.contact == contact && drag.output == place.output;
        let Some(drag) = self.input.drag.as_mut().filter(ours) else { return };
        drag.speed.follow((at - drag.at).into(), time);
        let was_tap = drag.is_tap();
        let mut before = drag.at;
        drag.at = at;
        let moved = at - drag.start;
        // Once it is no tap, its direction decides between scrolling and carrying a card.
        let on_overview = match drag.kind {
            DragKind::Tap(control) => control.scrolls_cards(),
            ref kind => matches!(kind, DragKind::Card(_)),
        };
        let is_sideways = was_tap && !drag.is_tap() && moved.x.abs() > moved.y.abs();
        if on_overview && is_sideways && self.shell.overview_scroll().is_some() {
            drag.kind = DragKind::Scroll;
            before = drag.start;
        }
        let drag = drag.clone();
        match &drag.kind {
            DragKind::Tap(_) => {}
            DragKind::Scroll => self.scroll_overview(before.x - at.x),
            DragKind::Divider => {
                let Some(output) = self.shell.output_mut(drag.output) else { return };
                let ratio = Split::ratio_at(at, output.usable, output.geometry.shape());
                if let Some(split) = &mut output.split {
                    split.ratio = ratio.clamp(0.08, 0.92);
                }
            }
            DragKind::Card(id) => {
                let carried = (!drag.is_tap()).then_some((*id, drag.start, at));
                if let Some(overview) = self.shell.overview_mut() {
                    overview.carried = carried;
                }
            }
            DragKind::Window(id, frame, edges) => {
                if let Some(window) = self.shell.window_mut(*id) {
                    drag_window(window, *frame, *edges, at - drag.start);
                }
            }
            DragKind::Swipe(edge, action) => self.follow_swipe(&drag, *edge, action),
        }
    }

    pub(super) fn release_drag(&mut self, contact: Contact, time: u32) {
        if self.input.drag.as_ref().is_some_and(|drag| drag.contact == contact) {
            self.end_drag(Some(time));
        }
    }

    /// Ends the drag: let go at `time`, or with `None` cancelled, which does nothing more.
    pub(super) fn end_drag(&mut self, time: Option<u32>) {
        let Some(mut drag) = self.input.drag.take() else { return };
        if let Some(time) = time {
            drag.velocity = drag.speed.at(time).into();
        }
        match &drag.kind {
            DragKind::Tap(control) => {
                let under = self.shell.output(drag.output).and_then(|output| {
                    self.hit(PanelPosition {
                        output: output.id,
                        point: output.geometry.to_panel(drag.at),
                    })
                });
                if time.is_some() && matches!(under, Some(Hit::Control(under)) if under == *control)
                {
                    self.tap(*control);
                }
            }
            DragKind::Scroll => {
                if let Some((scroll, end)) = self.shell.overview_scroll() {
                    scroll.throw(-drag.velocity.x, self.clock.now(), end);
                }
            }
            DragKind::Divider => {
                let split = self.shell.output(drag.output).and_then(|output| output.split);
                if let Some(survivor) = split.and_then(|split| split.survivor()) {
                    self.shell.leave_split(survivor);
                    self.shell.raise(survivor);
                }
            }
            DragKind::Card(id) => {
                if time.is_some() {
                    self.drop_card(*id, &drag);
                }
                if let Some(overview) = self.shell.overview_mut() {
                    overview.carried = None;
                }
            }
            DragKind::Window(id, ..) => {
                if let Some(window) = self.shell.window_mut(*id) {
                    window.end_stretch();
                }
            }
            DragKind::Swipe(edge, action) => self.end_swipe(&drag, *edge, action, time.is_some()),
        }
    }

    pub fn tap(&mut self, control: Control) {
        match control {
            Control::Offer(Offer::Suggestion) => self.do_action_or_notify(&Action::Accept),
            Control::Offer(Offer::Undo) => self.do_action_or_notify(&Action::Undo),
            Control::Launcher => self.do_action_or_notify(&Action::Launcher),
            Control::Terminal => self.do_action_or_notify(&Action::Terminal),
            Control::Notice => self.shell.dismiss_notice(),
            Control::Choice(choice) => self.choose(choice),
            Control::Close(id) => self.shell.close_window(id),
            Control::Card(id) => self.shell.raise(id),
            Control::CloseCard(id) => self.shell.close_card(id, self.clock.now()),
            Control::SplitCard(id) => self.shell.split_card(id),
            _ => {}
        }
        if matches!(
            control,
            Control::LeaveOverview | Control::Launcher | Control::Terminal | Control::Card(_)
        ) {
            self.shell.leave_overview();
        }
    }

    pub(super) fn scroll_overview(&mut self, by: f64) {
        if let Some((scroll, end)) = self.shell.overview_scroll() {
            scroll.shift(by, self.clock.now(), end);
        }
    }

    /// A tap switches, a flick upwards closes, and a drop at either end splits.
    fn drop_card(&mut self, id: WindowId, drag: &Drag) {
        let flicked = -drag.velocity.y > FLICK_SPEED.max(drag.velocity.x.abs());
        let target =
            self.shell.output(drag.output).and_then(|output| self.shell.drop_target(output));
        match target {
            _ if drag.is_tap() => {}
            _ if flicked => return self.shell.close_card(id, self.clock.now()),
            Some((pair, _)) => self.shell.split(pair),
            None => return,
        }
        self.shell.raise(id);
        self.shell.leave_overview();
    }
}

fn drag_window(window: &mut Window, frame: Rect, edges: Option<(i32, i32)>, moved: LogicalPoint) {
    let (moved, room): (Point<i32, _>, _) = (moved.to_i32_round(), window.slot());
    let corner = match edges {
        None => {
            let left = room.loc.x + LEAST_WINDOW - frame.size.w;
            let reach = rect(
                left,
                room.loc.y,
                room.size.w + frame.size.w - 2 * LEAST_WINDOW,
                room.size.h - LEAST_WINDOW,
            );
            (frame.loc + moved).constrain(reach)
        }
        Some((across, down)) => {
            let [least, _] = window.toplevel().limits();
            let stretch = |length: i32, by: i32, least: i32| {
                (length + by).max(least.max(LEAST_WINDOW.min(length)))
            };
            let width = stretch(frame.size.w, across * moved.x, least.w);
            let height = stretch(frame.size.h, down * moved.y, least.h);
            window.stretch_to((width, height).into());
            let shift =
                (across.min(0) * (width - frame.size.w), down.min(0) * (height - frame.size.h));
            frame.loc + Point::from(shift)
        }
    };
    window.move_to(corner);
}
