//! Prints each input event as a word and some numbers.

use crate::{App, on};
use rustix::time::{ClockId, clock_gettime};
use wayland_client::protocol::{wl_keyboard, wl_pointer, wl_touch};
use wayland_client::{Connection, Dispatch, QueueHandle, delegate_noop, event_created_child};
use wayland_protocols::wp::pointer_gestures::zv1::client::{
    zwp_pointer_gesture_pinch_v1 as pinch, zwp_pointer_gesture_swipe_v1 as swipe,
};
use wayland_protocols::wp::presentation_time::client::wp_presentation_feedback as feedback;
use wayland_protocols::wp::tablet::zv2::client::{
    zwp_tablet_seat_v2 as tablets, zwp_tablet_tool_v2 as tool, zwp_tablet_v2::ZwpTabletV2,
};

on!(wl_touch::WlTouch, |app, _, event| match event {
    wl_touch::Event::Down { x, y, id, .. } => {
        println!("touch-down {x} {y} {id}");
        app.touched.push((x as i32, y as i32));
    }
    wl_touch::Event::Up { id, .. } => println!("touch-up {id}"),
    wl_touch::Event::Cancel => println!("touch-cancel"),
    _ => {}
});

on!(tool::ZwpTabletToolV2, |app, _, event| match event {
    tool::Event::Motion { x, y } => {
        println!("pen-at {x} {y}");
        app.pen = (x, y);
    }
    tool::Event::Up => println!("pen-up {} {}", app.pen.0, app.pen.1),
    tool::Event::Pressure { pressure } =>
        println!("pen-pressure {}", f64::from(pressure) / 65535.0),
    tool::Event::Tilt { tilt_x, tilt_y } => println!("pen-tilt {tilt_x} {tilt_y}"),
    tool::Event::Button { button, .. } => println!("pen-button {button}"),
    _ => {}
});

on!(wl_pointer::WlPointer, |_, _, event| match event {
    wl_pointer::Event::Motion { surface_x, surface_y, .. } => {
        println!("pointer-at {surface_x} {surface_y}")
    }
    wl_pointer::Event::Button { button, state, .. } => {
        println!("button {button} {}", u32::from(state))
    }
    wl_pointer::Event::Axis { value, .. } => println!("scroll {value}"),
    _ => {}
});

on!(swipe::ZwpPointerGestureSwipeV1, |_, _, event| {
    if let swipe::Event::Begin { fingers, .. } = event {
        println!("swipe {fingers}");
    }
});

on!(pinch::ZwpPointerGesturePinchV1, |_, _, event| {
    if let pinch::Event::Update { scale, .. } = event {
        println!("pinch {scale}");
    }
});

on!(wl_keyboard::WlKeyboard, |_, _, event| {
    if let wl_keyboard::Event::Key { key, state, .. } = event {
        println!("key {key} {}", u32::from(state));
    }
});

on!(feedback::WpPresentationFeedback, |_, _, event| {
    if let feedback::Event::Presented { tv_sec_lo, flags, .. } = event {
        let seconds_ago = clock_gettime(ClockId::Monotonic).tv_sec - i64::from(tv_sec_lo);
        println!("presented {seconds_ago} {}", u32::from(flags));
    }
});

impl Dispatch<tablets::ZwpTabletSeatV2, ()> for App {
    fn event(
        _: &mut Self,
        _: &tablets::ZwpTabletSeatV2,
        _: tablets::Event,
        _: &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
    }

    event_created_child!(App, tablets::ZwpTabletSeatV2, [
        tablets::EVT_TABLET_ADDED_OPCODE => (ZwpTabletV2, ()),
        tablets::EVT_TOOL_ADDED_OPCODE => (tool::ZwpTabletToolV2, ()),
    ]);
}

delegate_noop!(App: ignore ZwpTabletV2);
