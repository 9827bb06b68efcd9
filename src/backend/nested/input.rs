//! The host's mouse, keys and touches: some turn the device, the rest go to its panel.

use super::Nested;
use super::device::Device;
use crate::compositor::State;
use crate::input::PanelPosition;
use crate::input::pointer::{BUTTON_LEFT, scroll_frame};
use crate::rotation::Spin;
use crate::shell::output::OutputId;
use smithay::backend::input::{
    AbsolutePositionEvent, ButtonState, InputEvent, KeyState, KeyboardKeyEvent, PointerButtonEvent,
    TouchEvent,
};
use smithay::backend::winit::{WinitEvent, WinitInput};
use smithay::utils::{Physical, Point};

/// XKB's codes for F7 to F10.
const ANTICLOCKWISE_KEY: u32 = 73;
const CLOCKWISE_KEY: u32 = 74;
const FLAT_KEY: u32 = 75;
const MOUSE_KEY: u32 = 76;
/// The mouse's finger; the host's own have the slots after it.
const MOUSE_SLOT: u32 = 0;

#[derive(Debug, Default)]
pub struct Mouse {
    is_pointer: bool,
    at: Point<f64, Physical>,
    holds_bezel: bool,
}

pub fn legend(mouse: &Mouse, device: &Device) -> String {
    let flat = if device.flat { "pick it up" } else { "lay it flat" };
    let (now, other) = if mouse.is_pointer { ("pointer", "finger") } else { ("finger", "pointer") };
    format!(
        "F7 and F8 turn the tablet left and right, or drag its bezel.   F9: {flat}.\n\
         The mouse is a {now}.   F10: make it a {other}."
    )
}

pub fn handle(state: &mut State, output: OutputId, event: WinitEvent) {
    match event {
        WinitEvent::CloseRequested => state.quit(),
        WinitEvent::Focus(true) => {}
        WinitEvent::Focus(false) => state.release_keys(),
        WinitEvent::Resized { .. } | WinitEvent::Redraw => {
            if let Some(nested) = state.backend_as::<Nested>() {
                nested.picture = Default::default();
            }
            state.redraws.queue(output);
        }
        WinitEvent::Input(event) => input(state, output, event),
    }
}

fn input(state: &mut State, output: OutputId, event: InputEvent<WinitInput>) {
    let (now, time) = (state.clock.now(), state.clock.millis());
    let Some(Nested { device, mouse, layout, window, .. }) = state.backend_as() else { return };
    let layout = *layout;
    let place = |at| PanelPosition { output, point: layout.to_panel(at) };
    let slot = |slot: smithay::backend::input::TouchSlot| {
        (i32::from(slot) as u32).wrapping_add(MOUSE_SLOT + 1)
    };
    match event {
        InputEvent::Keyboard { event } => {
            let pressed = event.state() == KeyState::Pressed;
            match event.key_code().raw() {
                ANTICLOCKWISE_KEY..=MOUSE_KEY if !pressed => {}
                ANTICLOCKWISE_KEY => device.turn(Spin::Anticlockwise, now),
                CLOCKWISE_KEY => device.turn(Spin::Clockwise, now),
                FLAT_KEY => device.toggle_flat(),
                MOUSE_KEY => mouse.is_pointer ^= true,
                _ => return state.key(event.key_code(), pressed, time),
            }
            state.redraws.queue(output);
        }
        InputEvent::PointerMotionAbsolute { event } => {
            let at = (event.x(), event.y()).into();
            let from = std::mem::replace(&mut mouse.at, at);
            window.window().set_cursor_visible(!(mouse.is_pointer && layout.is_on_panel(at)));
            if mouse.holds_bezel {
                device.twist(layout.swept(from, at), now);
            } else if mouse.is_pointer {
                state.pointer_placed(place(at), time);
            } else {
                state.touch_motion(MOUSE_SLOT, layout.to_panel(at), time);
            }
        }
        InputEvent::PointerButton { event } => {
            let (button, at) = (event.button_code(), mouse.at);
            if event.state() == ButtonState::Released {
                if std::mem::take(&mut mouse.holds_bezel) {
                    device.settle(now);
                }
                state.pointer_button(button, false, time);
                if button == BUTTON_LEFT {
                    state.touch_up(MOUSE_SLOT, time);
                }
            } else if !layout.is_on_panel(at) {
                mouse.holds_bezel = true;
            } else if mouse.is_pointer || button != BUTTON_LEFT {
                state.pointer_placed(place(at), time);
                state.pointer_button(button, true, time);
            } else {
                state.touch_down(MOUSE_SLOT, place(at), time);
            }
        }
        InputEvent::PointerAxis { event } => {
            let at = mouse.at;
            state.pointer_placed(place(at), time);
            state.pointer_axis(scroll_frame(&event, time));
        }
        // Smithay's transformed touch positions divide y by the width, so the raw ones are used.
        InputEvent::TouchDown { event } if layout.is_on_panel((event.x(), event.y()).into()) => {
            state.touch_down(slot(event.slot()), place((event.x(), event.y()).into()), time);
        }
        InputEvent::TouchMotion { event } => {
            state.touch_motion(
                slot(event.slot()),
                layout.to_panel((event.x(), event.y()).into()),
                time,
            );
        }
        InputEvent::TouchUp { event } => state.touch_up(slot(event.slot()), time),
        InputEvent::TouchCancel { .. } => state.touch_cancel(),
        _ => {}
    }
}
