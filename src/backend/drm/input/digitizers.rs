//! Fingers and pens. libinput has applied udev's calibration; what is left is to find the output.

use super::sysfs::Attachment;
use super::{devices, mapping};
use crate::compositor::State;
use crate::input::PanelPosition;
use crate::input::pen::PenPose;
use crate::shell::output::OutputId;
use smithay::backend::input::TabletToolEvent as SmithayToolEvent;
use smithay::backend::libinput::LibinputInputBackend;
use smithay::reexports::input::event::pointer::ButtonState;
use smithay::reexports::input::event::tablet_tool::{
    ProximityState, TabletToolEventTrait, TipState,
};
use smithay::reexports::input::event::touch::{
    TouchEventPosition, TouchEventSlot, TouchEventTrait,
};
use smithay::reexports::input::event::{EventTrait, TabletToolEvent, TouchEvent};
use smithay::reexports::input::{Device, DeviceCapability};
use smithay::wayland::tablet_manager::TabletDescriptor;
use std::collections::BTreeMap;

/// What is touching or hovering, each with the target that it had when it came.
#[derive(Default)]
pub struct Contacts {
    /// By libinput's seat slot, which is unique across devices.
    fingers: BTreeMap<u32, (Device, Target)>,
    pen: Option<(Device, Target)>,
}

#[derive(Debug, Clone, Copy)]
pub struct Target {
    output: OutputId,
    /// The device turns with the panel. If not, its corners are those of the upright picture.
    is_direct: bool,
}

impl Target {
    /// `capability` is the one that the event came from.
    pub fn of(state: &mut State, device: &Device, capability: DeviceCapability) -> Option<Self> {
        let outputs = mapping::candidates(&state.shell);
        let active = state.shell.active_output().map(|output| output.id);
        let devices = devices(state)?;
        let digitizer = &devices.find(device)?.digitizer;
        if capability == DeviceCapability::TabletTool && !digitizer.is_direct {
            return Some(Self {
                output: digitizer.named_output(&outputs).or(active)?,
                is_direct: false,
            });
        }
        let panel_has_its_own = devices.known.iter().any(|other| {
            let fixed = other.digitizer.attachment == Attachment::Fixed;
            fixed && other.digitizer.is_direct && other.device.has_capability(capability)
        });
        Some(Self { output: digitizer.output(&outputs, panel_has_its_own)?, is_direct: true })
    }

    /// From fractions of the device's width and height.
    pub fn place(self, state: &State, (x, y): (f64, f64)) -> Option<PanelPosition> {
        let panel = state.shell.output(self.output)?.geometry;
        let (x, y) = if self.is_direct { (x, y) } else { panel.rotation.to_panel((x, y)) };
        // A calibration, or a digitizer wider than its panel, gives positions beyond the edge.
        let pixel = |share: f64, length: i32| {
            (share * f64::from(length)).min(f64::from(length) - 1.0 / 128.0).max(1.0 / 128.0)
        };
        let point = (pixel(x, panel.size.w), pixel(y, panel.size.h)).into();
        Some(PanelPosition { output: self.output, point })
    }
}

fn contacts(state: &mut State) -> Option<&mut Contacts> {
    devices(state).map(|devices| &mut devices.contacts)
}

fn fractions(event: &impl TouchEventPosition) -> (f64, f64) {
    (event.x_transformed(1), event.y_transformed(1))
}

pub fn touch(state: &mut State, event: &TouchEvent) {
    let target_of = |state: &mut State, slot| Some(contacts(state)?.fingers.get(&slot)?.1);
    match event {
        TouchEvent::Down(down) => {
            if let Some(target) = Target::of(state, &down.device(), DeviceCapability::Touch)
                && let Some(place) = target.place(state, fractions(down))
                && let Some(contacts) = contacts(state)
            {
                contacts.fingers.insert(down.seat_slot(), (down.device(), target));
                state.touch_down(down.seat_slot(), place, down.time());
            }
        }
        TouchEvent::Motion(motion) => {
            let target = target_of(state, motion.seat_slot());
            if let Some(place) = target.and_then(|it| it.place(state, fractions(motion))) {
                state.touch_motion(motion.seat_slot(), place.point, motion.time());
            }
        }
        TouchEvent::Up(up) => {
            if let Some(contacts) = contacts(state) {
                contacts.fingers.remove(&up.seat_slot());
            }
            state.touch_up(up.seat_slot(), up.time());
        }
        TouchEvent::Cancel(cancel) if target_of(state, cancel.seat_slot()).is_some() => {
            cancel_fingers(state)
        }
        _ => {}
    }
}

/// Wayland can cancel only all fingers at once.
fn cancel_fingers(state: &mut State) {
    if let Some(contacts) = contacts(state) {
        contacts.fingers.clear();
    }
    state.touch_cancel();
}

pub fn pen(state: &mut State, event: &TabletToolEvent) {
    let (device, time) = (event.device(), event.time());
    if let TabletToolEvent::Proximity(near) = event
        && near.proximity_state() == ProximityState::In
        && let Some(target) = Target::of(state, &device, DeviceCapability::TabletTool)
        && let Some(contacts) = contacts(state)
    {
        contacts.pen = Some((device.clone(), target));
        let tool = SmithayToolEvent::<LibinputInputBackend>::tool(near);
        state.pen_arrived(&TabletDescriptor::from(&device), &tool);
    }
    // Of two pens, the later one has the cursor.
    let current = contacts(state).and_then(|contacts| contacts.pen.clone());
    let Some((_, target)) = current.filter(|(current, _)| *current == device) else { return };
    match event {
        TabletToolEvent::Proximity(near) if near.proximity_state() == ProximityState::Out => {
            pen_left(state, time)
        }
        TabletToolEvent::Button(button) => {
            state.pen_button(button.button(), button.button_state() == ButtonState::Pressed, time)
        }
        TabletToolEvent::Tip(tip) => {
            pen_moved(state, event, target);
            state.pen_tip(tip.tip_state() == TipState::Down, time);
        }
        _ => pen_moved(state, event, target),
    }
}

fn pen_moved(state: &mut State, event: &TabletToolEvent, target: Target) {
    let Some(place) = target.place(state, (event.x_transformed(1), event.y_transformed(1))) else {
        return;
    };
    let tool = event.tool();
    let pose = PenPose {
        place,
        pressure: tool.has_pressure().then(|| event.pressure()),
        distance: tool.has_distance().then(|| event.distance()),
        tilt: tool.has_tilt().then(|| (event.tilt_x(), event.tilt_y())),
        barrel: tool.has_rotation().then(|| event.rotation()),
        is_direct: target.is_direct,
    };
    state.pen_moved(pose, event.time());
}

fn pen_left(state: &mut State, time: u32) {
    if let Some(contacts) = contacts(state) {
        contacts.pen = None;
    }
    state.pen_left(time);
}

/// Ends whatever a vanished device was doing.
pub fn removed(state: &mut State, device: &Device) {
    let Some(Contacts { fingers, pen }) = contacts(state) else { return };
    let is_its = |(owner, _): &(Device, Target)| owner == device;
    let (had_fingers, had_pen) = (fingers.values().any(is_its), pen.as_ref().is_some_and(is_its));
    if had_fingers {
        cancel_fingers(state);
    }
    if had_pen {
        pen_left(state, state.clock.millis());
    }
}
