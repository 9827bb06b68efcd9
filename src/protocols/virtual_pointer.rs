//! wlr-virtual-pointer.

use super::client::is_privileged;
use super::{Init, global, requests};
use crate::compositor::State;
use crate::input::PanelPosition;
use crate::shell::geometry::LogicalPoint;
use crate::shell::output::{Output, OutputId};
use smithay::backend::input::{Axis, AxisSource};
use smithay::input::pointer::AxisFrame;
use smithay::reexports::wayland_protocols_wlr::virtual_pointer::v1::server::{
    zwlr_virtual_pointer_manager_v1::{self as manager, ZwlrVirtualPointerManagerV1 as Manager},
    zwlr_virtual_pointer_v1::{Error, Request, ZwlrVirtualPointerV1 as VirtualPointer},
};
use smithay::reexports::wayland_server::protocol::wl_pointer::{self, ButtonState};
use smithay::reexports::wayland_server::{DisplayHandle, Resource, WEnum};
use std::collections::BTreeSet;
use std::sync::Mutex;

/// evdev's `KEY_MAX`.
const MAX_BUTTON: u32 = 0x2ff;

#[derive(Default)]
pub struct Device {
    /// The output that absolute positions refer to; all of them with `None`.
    output: Option<OutputId>,
    scroll: Option<AxisFrame>,
    down: BTreeSet<u32>,
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(2, ());
}

global!(Manager, is_privileged);
requests!(Manager, (), handle = create);
requests!(VirtualPointer, Mutex<Device>, handle = point, gone = pointer_gone);

fn create(state: &mut State, _: &Manager, request: manager::Request, _: &(), init: &mut Init) {
    let (id, output) = match request {
        manager::Request::CreateVirtualPointer { id, .. } => (id, None),
        manager::Request::CreateVirtualPointerWithOutput { id, output, .. } => (id, output),
        _ => return,
    };
    let output = output.and_then(|output| state.shell.output_of(&output)).map(|output| output.id);
    init.init(id, Mutex::new(Device { output, ..Device::default() }));
}

fn point(
    state: &mut State,
    resource: &VirtualPointer,
    request: Request,
    device: &Mutex<Device>,
    _: &mut Init,
) {
    let Ok(mut device) = device.lock() else { return };
    let scroll = device.scroll.unwrap_or(AxisFrame::new(state.clock.millis()));
    let axis_of = |axis| {
        if axis == wl_pointer::Axis::HorizontalScroll { Axis::Horizontal } else { Axis::Vertical }
    };
    match request {
        Request::Motion { time, dx, dy } => {
            state.pointer_moved((dx, dy).into(), (dx, dy).into(), u64::from(time) * 1000)
        }
        Request::MotionAbsolute { time, x, y, x_extent: width @ 1.., y_extent: height @ 1.. } => {
            let share = (f64::from(x) / f64::from(width), f64::from(y) / f64::from(height));
            if let Some(place) = place_of(state, device.output, share) {
                state.pointer_placed(place, time);
            }
        }
        Request::Button { time, button: button @ ..=MAX_BUTTON, state: change } => {
            let pressed = change == WEnum::Value(ButtonState::Pressed);
            if pressed {
                device.down.insert(button);
            } else {
                device.down.remove(&button);
            }
            state.pointer_button(button, pressed, time);
        }
        Request::Axis { axis: WEnum::Value(axis), value, .. } => {
            device.scroll = Some(scroll.value(axis_of(axis), value))
        }
        Request::AxisStop { axis: WEnum::Value(axis), .. } => {
            device.scroll = Some(scroll.stop(axis_of(axis)))
        }
        Request::AxisDiscrete { axis: WEnum::Value(axis), value, discrete, .. } => {
            let steps = discrete.clamp(-10_000, 10_000) * 120;
            device.scroll = Some(scroll.value(axis_of(axis), value).v120(axis_of(axis), steps));
        }
        Request::Axis { .. } | Request::AxisStop { .. } | Request::AxisDiscrete { .. } => {
            resource.post_error(Error::InvalidAxis, "unknown axis");
        }
        Request::AxisSource { axis_source: WEnum::Value(source) } => {
            device.scroll = Some(scroll.source(match source {
                wl_pointer::AxisSource::Finger => AxisSource::Finger,
                wl_pointer::AxisSource::Continuous => AxisSource::Continuous,
                wl_pointer::AxisSource::WheelTilt => AxisSource::WheelTilt,
                _ => AxisSource::Wheel,
            }));
        }
        Request::AxisSource { .. } => {
            resource.post_error(Error::InvalidAxisSource, "unknown axis source")
        }
        Request::Frame => {
            if let Some(scroll) = device.scroll.take() {
                state.pointer_axis(scroll);
            }
        }
        _ => {}
    }
}

/// On one output, a position is given as its captures are: on the unturned panel.
fn place_of(state: &State, output: Option<OutputId>, share: (f64, f64)) -> Option<PanelPosition> {
    let (area, (x, y)) = match output {
        Some(id) => {
            let output = state.shell.output(id).filter(|it| it.is_enabled())?;
            (output.area(), output.geometry.rotation.to_upright(share))
        }
        None => (state.shell.enabled_outputs().map(Output::area).reduce(|a, b| a.merge(b))?, share),
    };
    let inside = |share: f64, length: i32| {
        (share * f64::from(length)).min(f64::from(length) - 1.0 / 128.0).max(0.0)
    };
    state.place_near(
        area.loc.to_f64() + LogicalPoint::from((inside(x, area.size.w), inside(y, area.size.h))),
    )
}

/// A button left down would hold the output's rotation for ever.
fn pointer_gone(state: &mut State, resource: &VirtualPointer) {
    let device = resource.data::<Mutex<Device>>().and_then(|device| device.lock().ok());
    for button in device.map(|device| device.down.clone()).unwrap_or_default() {
        state.pointer_button(button, false, state.clock.millis());
    }
}
