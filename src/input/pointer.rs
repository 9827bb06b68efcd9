//! The pointer. It keeps its place on the panel through a turn. As with fingers, Smithay is given
//! surface-local positions.

use super::drag::Contact;
use super::{InputKind, PanelPosition};
use crate::compositor::State;
use crate::scene::Hit;
use crate::shell::geometry::{LogicalPoint, rect};
use crate::shell::output::Output;
use crate::shell::surface;
use smithay::backend::input::{Axis, AxisSource, ButtonState, InputBackend, PointerAxisEvent};
use smithay::input::pointer::{
    AxisFrame, ButtonEvent, CursorImageStatus, MotionEvent, RelativeMotionEvent,
};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::SERIAL_COUNTER;
use smithay::wayland::pointer_constraints::{PointerConstraint, with_pointer_constraint};

pub const BUTTON_LEFT: u32 = 0x110;
pub const BUTTON_RIGHT: u32 = 0x111;

#[derive(Debug)]
pub struct Cursor {
    /// `None` until a pointer has moved.
    pub place: Option<PanelPosition>,
    pub image: CursorImageStatus,
    /// Since the last touch.
    pub hidden: bool,
    /// Those that are down, and whether a client has heard of it.
    pub buttons: Vec<(u32, bool)>,
    /// The surface that last heard of the pointer, and where.
    over: Option<(WlSurface, LogicalPoint)>,
}

impl Default for Cursor {
    fn default() -> Self {
        let image = CursorImageStatus::default_named();
        Self { place: None, image, hidden: false, buttons: Vec::new(), over: None }
    }
}

/// A device's scroll event, as clients are to hear it.
pub fn scroll_frame<B: InputBackend>(event: &impl PointerAxisEvent<B>, time: u32) -> AxisFrame {
    let mut frame = AxisFrame::new(time).source(event.source());
    for axis in [Axis::Horizontal, Axis::Vertical] {
        let notches = event.amount_v120(axis);
        // A wheel's notch is 120 units, and by custom 15 pixels.
        match event.amount(axis).or(notches.map(|units| units / 8.0)) {
            Some(0.0) if event.source() == AxisSource::Finger => frame = frame.stop(axis),
            Some(0.0) | None => {}
            Some(amount) => {
                frame = frame
                    .value(axis, amount)
                    .relative_direction(axis, event.relative_direction(axis));
                frame = notches.map_or(frame, |units| frame.v120(axis, units as i32));
            }
        }
    }
    frame
}

/// The spot on `output` nearest to a point among all outputs, and how far away that is.
fn nearest(output: &Output, global: LogicalPoint) -> (LogicalPoint, f64) {
    let (wanted, size) =
        (global - output.position.to_f64(), output.geometry.bounds().size.to_f64());
    let within = |at: f64, length: f64| at.min(length - 1.0 / 128.0).max(0.0);
    let spot = LogicalPoint::from((within(wanted.x, size.w), within(wanted.y, size.h)));
    (spot, (spot.x - wanted.x).hypot(spot.y - wanted.y))
}

impl State {
    /// The place nearest to a point in the coordinates of all outputs.
    pub fn place_near(&self, global: LogicalPoint) -> Option<PanelPosition> {
        let spots = self.shell.enabled_outputs().map(|output| (output, nearest(output, global)));
        let (output, (spot, _)) = spots.min_by(|(_, a), (_, b)| a.1.total_cmp(&b.1))?;
        Some(PanelPosition { output: output.id, point: output.geometry.to_panel(spot) })
    }

    /// A mouse or touchpad moved, in the directions of the upright picture.
    pub fn pointer_moved(
        &mut self,
        delta: LogicalPoint,
        unaccelerated: LogicalPoint,
        microseconds: u64,
    ) {
        let known = self.input.cursor.place.and_then(|place| {
            Some(self.to_logical(place)? + self.shell.output(place.output)?.position.to_f64())
        });
        let middle = self.shell.active_output().map(|output| {
            output.position.to_f64() + output.geometry.bounds().size.to_f64().downscale(2.0)
        });
        let Some(from) = known.or(middle) else { return };
        let pointer = self.input.pointer.clone();
        let focus = pointer.current_focus().map(|surface| (surface, LogicalPoint::default()));
        let event =
            RelativeMotionEvent { delta, delta_unaccel: unaccelerated, utime: microseconds };
        pointer.relative_motion(self, focus, &event);
        // A confined pointer stops at its surface's side, or slides along its region's.
        let [whole, across, down] = [delta, (delta.x, 0.0).into(), (0.0, delta.y).into()]
            .map(|step| self.place_near(from + step));
        let stopped = whole.and_then(|place| self.within_focus(place));
        let allowed = [whole, stopped, across, down]
            .into_iter()
            .flatten()
            .find(|place| self.constraint_allows(*place));
        match allowed.filter(|place| Some(*place) != self.input.cursor.place) {
            Some(place) => self.pointer_placed(place, (microseconds / 1000) as u32),
            None => {
                self.notify_activity(InputKind::Pointer);
                pointer.frame(self);
            }
        }
    }

    pub fn pointer_placed(&mut self, place: PanelPosition, time: u32) {
        self.notify_activity(InputKind::Pointer);
        if self.constraint_allows(place) {
            self.put_cursor(place);
            self.move_drag(Contact::Pointer, place, time);
            self.refresh_pointer_focus(time);
        }
    }

    pub(super) fn put_cursor(&mut self, place: PanelPosition) {
        if let Some(before) = self.input.cursor.place.replace(place) {
            self.redraws.queue(before.output);
        }
        self.redraws.queue(place.output);
    }

    /// The nearest place on the surface that has the pointer.
    fn within_focus(&self, place: PanelPosition) -> Option<PanelPosition> {
        let focus = self.input.pointer.current_focus()?;
        let (placement, size) =
            (self.placement_of(&focus, place.output)?, surface::size_of(&focus)?);
        let last_pixel = rect(0, 0, size.w - 1, size.h - 1).to_f64();
        Some(PanelPosition {
            point: placement.point(placement.local(place.point).constrain(last_pixel)),
            ..place
        })
    }

    fn constraint_allows(&self, place: PanelPosition) -> bool {
        let Some(focus) = self.input.pointer.current_focus() else { return true };
        let under = self.hit(place).and_then(Hit::surface).filter(|(surface, _)| *surface == focus);
        with_pointer_constraint(&focus, &self.input.pointer, |constraint| {
            match constraint.as_deref().filter(|constraint| constraint.is_active()) {
                Some(PointerConstraint::Locked(_)) => false,
                Some(confined) => under.is_some_and(|(_, local)| in_region(confined, local)),
                None => true,
            }
        })
    }

    /// A constraint holds only while its window has the keyboard too, so the user can get out.
    fn refresh_pointer_constraint(&mut self) {
        let Some((surface, local)) = &self.input.cursor.over else { return };
        let focused = self.input.keyboard.current_focus() == Some(surface::root_of(surface));
        with_pointer_constraint(surface, &self.input.pointer, |constraint| match constraint {
            Some(it) if it.is_active() && !focused => it.deactivate(),
            Some(it) if !it.is_active() && focused && in_region(&it, *local) => it.activate(),
            _ => {}
        });
    }

    /// Moves the cursor, unseen by the client, to where its locked pointer would like it.
    pub fn hint_cursor(&mut self, surface: &WlSurface, local: LogicalPoint) {
        let over = self.input.cursor.over.as_ref().is_some_and(|(over, _)| over == surface);
        let Some(PanelPosition { output, .. }) = self.input.cursor.place.filter(|_| over) else {
            return;
        };
        let Some(placement) = self.placement_of(surface, output) else { return };
        let place = PanelPosition { output, point: placement.point(local) };
        if let Some(found) = self.hit(place).and_then(Hit::surface).filter(|(it, _)| it == surface)
        {
            self.input.cursor.over = Some(found);
            self.put_cursor(place);
        }
    }

    /// Tells the surface under the pointer, or the one that holds it, if anything has moved.
    pub(super) fn refresh_pointer_focus(&mut self, time: u32) {
        self.input.cursor.place.take_if(|place| self.redraws.scene(place.output).is_none());
        let pointer = self.input.pointer.clone();
        let free = self.input.drag.is_none() && !self.input.pen.has_cursor();
        let place = self.input.cursor.place.filter(|_| free);
        let holder = pointer.grab_start_data().filter(|_| !self.input.is_dnd_by(Contact::Pointer));
        let over = place.and_then(|place| match holder {
            Some(holder) => {
                let (surface, _) = holder.focus?;
                let placement = self.placement_of(&surface, place.output);
                let moved = placement.map(|placement| (surface, placement.local(place.point)));
                moved.or(self.input.cursor.over.clone())
            }
            None if self.input.is_dnd_by(Contact::Pointer) => self.drop_target(place),
            None => self.hit(place)?.surface().filter(|(surface, _)| self.may_hover(surface)),
        });
        if over != self.input.cursor.over {
            self.send_pointer(over, time);
        }
        self.refresh_pointer_constraint();
    }

    /// A pointer that a finger has left behind must not light up whatever comes to lie under it.
    fn may_hover(&self, surface: &WlSurface) -> bool {
        let is_there = self.input.cursor.over.as_ref().is_some_and(|(over, _)| over == surface);
        is_there || !self.input.cursor.hidden
    }

    pub(super) fn send_pointer(&mut self, over: Option<(WlSurface, LogicalPoint)>, time: u32) {
        let pointer = self.input.pointer.clone();
        let location = over.as_ref().map(|(_, local)| *local).unwrap_or_default();
        let focus = over.as_ref().map(|(surface, _)| (surface.clone(), LogicalPoint::default()));
        self.input.cursor.over = over;
        pointer.motion(
            self,
            focus,
            &MotionEvent { location, serial: SERIAL_COUNTER.next_serial(), time },
        );
        pointer.frame(self);
    }

    pub fn pointer_button(&mut self, button: u32, pressed: bool, time: u32) {
        let known = self.input.cursor.buttons.iter().position(|(down, _)| *down == button);
        if pressed || known.is_some() {
            self.notify_activity(InputKind::Pointer);
        }
        let buttons = &mut self.input.cursor.buttons;
        let heard = match (pressed, known) {
            (false, Some(index)) => buttons.remove(index).1,
            (true, None) => {
                let heard = self.press_button(button, time);
                self.input.cursor.buttons.push((button, heard));
                heard
            }
            _ => false,
        };
        if heard {
            self.send_button(button, pressed, time);
        }
        if self.input.cursor.buttons.is_empty() {
            self.release_drag(Contact::Pointer, time);
            self.refresh_pointer_focus(time);
        }
    }

    /// Returns whether the press is a client's.
    fn press_button(&mut self, button: u32, time: u32) -> bool {
        if self.power_on_for_input() {
            return false;
        }
        self.user_pressed();
        let Some(place) = self.input.cursor.place.filter(|it| self.takes_input(it.output)) else {
            return false;
        };
        if !self.input.cursor.buttons.is_empty() {
            return self.input.pointer.is_grabbed();
        }
        let Some((surface, _)) = self.press(Contact::Pointer, place, time) else { return false };
        let with_super = self.input.keyboard.modifier_state().logo;
        let edges = (button == BUTTON_RIGHT).then_some((1, 1));
        !(with_super && self.grab_window(&surface, Contact::Pointer, edges))
    }

    fn send_button(&mut self, button: u32, pressed: bool, time: u32) {
        let (pointer, serial) = (self.input.pointer.clone(), SERIAL_COUNTER.next_serial());
        let state = if pressed { ButtonState::Pressed } else { ButtonState::Released };
        let carrying = self.input.is_dnd_by(Contact::Pointer);
        pointer.button(self, &ButtonEvent { serial, time, button, state });
        pointer.frame(self);
        if carrying && !self.input.is_dnd_by(Contact::Pointer) {
            self.input.cursor.over = None;
        }
    }

    pub fn pointer_axis(&mut self, frame: AxisFrame) {
        self.notify_activity(InputKind::Pointer);
        self.user_pressed();
        let pointer = self.input.pointer.clone();
        if pointer.current_focus().is_none() {
            self.scroll_overview(4.0 * (frame.axis.0 + frame.axis.1));
        }
        pointer.axis(self, frame);
        pointer.frame(self);
    }

    /// Takes the pointer from the client that holds it; a drag and drop is not delivered.
    pub(super) fn cancel_pointer_grab(&mut self) {
        let (pointer, time) = (self.input.pointer.clone(), self.clock.millis());
        if !pointer.is_grabbed() {
            return;
        }
        if !self.input.is_dnd_by(Contact::Pointer) {
            pointer.unset_grab(self, SERIAL_COUNTER.next_serial(), time);
        }
        self.send_pointer(None, time);
        for index in 0..self.input.cursor.buttons.len() {
            let (button, heard) = &mut self.input.cursor.buttons[index];
            let button = *button;
            if std::mem::take(heard) {
                self.send_button(button, false, time);
            }
        }
    }
}

fn in_region(constraint: &PointerConstraint, local: LogicalPoint) -> bool {
    constraint.region().is_none_or(|region| region.contains(local.to_i32_floor()))
}
