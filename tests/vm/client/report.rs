//! Prints each input event as a word and some numbers.

use rustix::time::{ClockId, clock_gettime};
use test_client::AnyEvent;
use test_client::protocols::{
    wl_keyboard, wl_pointer, wl_touch, wp_presentation_feedback as feedback,
    zwp_pointer_gesture_pinch_v1 as pinch, zwp_pointer_gesture_swipe_v1 as swipe,
    zwp_tablet_tool_v2 as tool,
};

#[derive(Default)]
pub struct Reporter {
    pen: (f64, f64),
}

impl Reporter {
    pub fn print(&mut self, event: &AnyEvent) {
        match event.of::<wl_touch::WlTouch>() {
            Some(wl_touch::Event::Down { x, y, id, .. }) => println!("touch-down {x} {y} {id}"),
            Some(wl_touch::Event::Up { id, .. }) => println!("touch-up {id}"),
            Some(wl_touch::Event::Cancel) => println!("touch-cancel"),
            _ => {}
        }
        match event.of::<tool::ZwpTabletToolV2>() {
            Some(tool::Event::Motion { x, y }) => {
                println!("pen-at {x} {y}");
                self.pen = (*x, *y);
            }
            Some(tool::Event::Up) => println!("pen-up {} {}", self.pen.0, self.pen.1),
            Some(tool::Event::Pressure { pressure }) => {
                println!("pen-pressure {}", f64::from(*pressure) / 65535.0)
            }
            Some(tool::Event::Tilt { tilt_x, tilt_y }) => println!("pen-tilt {tilt_x} {tilt_y}"),
            Some(tool::Event::Button { button, .. }) => println!("pen-button {button}"),
            _ => {}
        }
        match event.of::<wl_pointer::WlPointer>() {
            Some(wl_pointer::Event::Motion { surface_x, surface_y, .. }) => {
                println!("pointer-at {surface_x} {surface_y}")
            }
            Some(wl_pointer::Event::Button { button, state, .. }) => {
                println!("button {button} {}", u32::from(*state))
            }
            Some(wl_pointer::Event::Axis { value, .. }) => println!("scroll {value}"),
            _ => {}
        }
        if let Some(swipe::Event::Begin { fingers, .. }) =
            event.of::<swipe::ZwpPointerGestureSwipeV1>()
        {
            println!("swipe {fingers}");
        }
        if let Some(pinch::Event::Update { scale, .. }) =
            event.of::<pinch::ZwpPointerGesturePinchV1>()
        {
            println!("pinch {scale}");
        }
        if let Some(wl_keyboard::Event::Key { key, state, .. }) =
            event.of::<wl_keyboard::WlKeyboard>()
        {
            println!("key {key} {}", u32::from(*state));
        }
        if let Some(feedback::Event::Presented { tv_sec_lo, flags, seq_lo, .. }) =
            event.of::<feedback::WpPresentationFeedback>()
        {
            let seconds_ago = clock_gettime(ClockId::Monotonic).tv_sec - i64::from(*tv_sec_lo);
            println!("presented {seconds_ago} {} {seq_lo}", u32::from(*flags));
        }
    }
}
