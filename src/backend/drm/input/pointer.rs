//! Mice and touchpads: motion, buttons, scrolling and gestures.

use super::devices;
use super::digitizers::Target;
use crate::compositor::State;
use crate::input::InputKind;
use crate::input::pointer::scroll_frame;
use crate::rotation::Rotation;
use crate::shell::geometry::LogicalPoint;
use smithay::backend::libinput::{LibinputInputBackend, PointerScrollAxis};
use smithay::input::pointer as wayland;
use smithay::reexports::input::event::gesture::{
    GestureEndEvent, GestureEventCoordinates, GestureEventTrait, GestureHoldEvent as Hold,
    GesturePinchEvent as Pinch, GesturePinchEventTrait, GestureSwipeEvent as Swipe,
};
use smithay::reexports::input::event::pointer::{ButtonState, PointerEventTrait};
use smithay::reexports::input::event::{EventTrait, GestureEvent, PointerEvent};
use smithay::reexports::input::{Device, DeviceCapability};
use smithay::utils::SERIAL_COUNTER;

/// How far a device's directions are turned: for a built-in touchpad, as far as the casing is.
fn turn_of(state: &mut State, device: &Device) -> Rotation {
    let wanted = state.config.touchpad.turn_with_screen;
    let known = devices(state).and_then(|devices| devices.find(device));
    let turns = wanted && known.is_some_and(|known| known.is_built_in_touchpad);
    let panel = state.shell.built_in().filter(|output| turns && output.is_enabled());
    panel.map(|it| it.geometry.rotation.plus(-it.default_rotation().quarters())).unwrap_or_default()
}

/// A built-in touchpad or pointing stick lies on the table when the device is folded.
fn is_muted(state: &mut State, device: &Device) -> bool {
    // For the switch libinput mutes them, and knows which must stay alive.
    if state.auto_rotate.switches().tablet_mode == Some(true) {
        return false;
    }
    let is_folded = state.auto_rotate.tablet_mode() == Some(true);
    let known = devices(state).and_then(|devices| devices.find(device));
    is_folded
        && known.is_some_and(|known| known.is_built_in_touchpad || known.is_built_in_pointing_stick)
}

pub fn handle(state: &mut State, event: PointerEvent) {
    let is_release =
        matches!(&event, PointerEvent::Button(it) if it.button_state() == ButtonState::Released);
    if !is_release && is_muted(state, &event.device()) {
        return;
    }
    let (turn, time) = (turn_of(state, &event.device()), event.time());
    let turned = |x, y| LogicalPoint::from(turn.vector_to_upright((x, y)));
    match event {
        PointerEvent::Motion(motion) => {
            let raw = turned(motion.dx_unaccelerated(), motion.dy_unaccelerated());
            state.pointer_moved(turned(motion.dx(), motion.dy()), raw, motion.time_usec());
        }
        PointerEvent::MotionAbsolute(motion) => {
            let at = (motion.absolute_x_transformed(1), motion.absolute_y_transformed(1));
            let target = Target::of(state, &motion.device(), DeviceCapability::Pointer);
            if let Some(place) = target.and_then(|target| target.place(state, at)) {
                state.pointer_placed(place, time);
            }
        }
        PointerEvent::Button(button) => {
            let pressed = button.button_state() == ButtonState::Pressed;
            if button.seat_button_count() == u32::from(pressed) {
                state.pointer_button(button.button(), pressed, time);
            }
        }
        PointerEvent::ScrollWheel(it) => scroll(state, &PointerScrollAxis::Wheel(it), turn, time),
        PointerEvent::ScrollFinger(it) => scroll(state, &PointerScrollAxis::Finger(it), turn, time),
        PointerEvent::ScrollContinuous(it) => {
            scroll(state, &PointerScrollAxis::Continuous(it), turn, time)
        }
        _ => {}
    }
}

fn scroll(state: &mut State, event: &PointerScrollAxis, turn: Rotation, time: u32) {
    let mut frame = scroll_frame::<LibinputInputBackend>(event, time);
    frame.axis = turn.vector_to_upright(frame.axis);
    if turn.is_sideways() {
        frame.stop = (frame.stop.1, frame.stop.0);
        frame.relative_direction = (frame.relative_direction.1, frame.relative_direction.0);
    }
    state.pointer_axis(frame);
}

pub fn gesture(state: &mut State, event: &GestureEvent) {
    let is_end = matches!(
        event,
        GestureEvent::Swipe(Swipe::End(_))
            | GestureEvent::Pinch(Pinch::End(_))
            | GestureEvent::Hold(Hold::End(_))
    );
    if !is_end && is_muted(state, &event.device()) {
        return;
    }
    state.notify_activity(InputKind::Pointer);
    let (pointer, turn) = (state.input.pointer(), turn_of(state, &event.device()));
    let (serial, time) = (SERIAL_COUNTER.next_serial(), event.time());
    let fingers = event.finger_count().unsigned_abs();
    let turned = |x, y| LogicalPoint::from(turn.vector_to_upright((x, y)));
    let is_ours = match event {
        GestureEvent::Swipe(Swipe::Begin(_)) => state.touchpad_swipe_begin(fingers),
        GestureEvent::Swipe(Swipe::Update(it)) => {
            state.touchpad_swipe_update(turned(it.dx(), it.dy()), time)
        }
        GestureEvent::Swipe(Swipe::End(end)) => state.touchpad_swipe_end(end.cancelled(), time),
        _ => false,
    };
    if is_ours {
        return;
    }
    match event {
        GestureEvent::Swipe(Swipe::Begin(_)) => {
            let event = wayland::GestureSwipeBeginEvent { serial, time, fingers };
            pointer.gesture_swipe_begin(state, &event);
        }
        GestureEvent::Swipe(Swipe::Update(swipe)) => {
            let delta = turned(swipe.dx(), swipe.dy());
            pointer.gesture_swipe_update(state, &wayland::GestureSwipeUpdateEvent { time, delta });
        }
        GestureEvent::Swipe(Swipe::End(end)) => {
            let event = wayland::GestureSwipeEndEvent { serial, time, cancelled: end.cancelled() };
            pointer.gesture_swipe_end(state, &event);
        }
        GestureEvent::Pinch(Pinch::Begin(_)) => {
            let event = wayland::GesturePinchBeginEvent { serial, time, fingers };
            pointer.gesture_pinch_begin(state, &event);
        }
        GestureEvent::Pinch(Pinch::Update(pinch)) => {
            let (delta, scale) = (turned(pinch.dx(), pinch.dy()), pinch.scale());
            let rotation = pinch.angle_delta();
            let event = wayland::GesturePinchUpdateEvent { time, delta, scale, rotation };
            pointer.gesture_pinch_update(state, &event);
        }
        GestureEvent::Pinch(Pinch::End(end)) => {
            let event = wayland::GesturePinchEndEvent { serial, time, cancelled: end.cancelled() };
            pointer.gesture_pinch_end(state, &event);
        }
        GestureEvent::Hold(Hold::Begin(_)) => {
            let event = wayland::GestureHoldBeginEvent { serial, time, fingers };
            pointer.gesture_hold_begin(state, &event);
        }
        GestureEvent::Hold(Hold::End(end)) => {
            let event = wayland::GestureHoldEndEvent { serial, time, cancelled: end.cancelled() };
            pointer.gesture_hold_end(state, &event);
        }
        _ => {}
    }
}
