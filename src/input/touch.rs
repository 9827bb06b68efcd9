//! Fingers. Smithay is given surface-local positions, with every surface at the origin, since
//! only the scene knows how a surface is turned and zoomed.

use super::drag::Contact;
use super::touch_grab::EachFinger;
use super::{Input, InputKind, PanelPosition};
use crate::compositor::State;
use crate::shell::geometry::{LogicalPoint, PanelPoint};
use crate::shell::switcher::Edge;
use smithay::input::touch::{DownEvent, MotionEvent, UpEvent};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{SERIAL_COUNTER, Serial};

#[derive(Debug)]
pub struct Finger {
    pub place: PanelPosition,
    /// Who hears of it. A cancelled finger has nobody until it lifts.
    target: Option<Target>,
    /// It came down near this edge, there, and may yet turn out to be a swipe.
    from_edge: Option<(Edge, LogicalPoint)>,
}

#[derive(Debug, Clone)]
struct Target {
    surface: WlSurface,
    local: LogicalPoint,
    serial: Serial,
}

impl State {
    pub fn touch_down(&mut self, slot: u32, place: PanelPosition, time: u32) {
        self.touch_up(slot, time);
        self.notify_activity(InputKind::Touch);
        let mut finger = Finger { place, target: None, from_edge: None };
        if self.takes_input(place.output) && self.input.drag.is_none() && self.input.dnd.is_none() {
            finger.from_edge = self.edge_at(place).filter(|_| self.input.fingers.is_empty());
            if let Some((surface, local)) = self.press(Contact::Finger(slot), place, time) {
                let (touch, serial) = (self.input.touch.clone(), SERIAL_COUNTER.next_serial());
                let event = DownEvent { slot: Some(slot).into(), location: local, serial, time };
                touch.set_grab(self, EachFinger::new(slot), serial);
                touch.down(self, Some((surface.clone(), LogicalPoint::default())), &event);
                touch.frame(self);
                finger.target = Some(Target { surface, local, serial });
            }
        }
        self.input.fingers.insert(slot, finger);
    }

    pub fn touch_motion(&mut self, slot: u32, point: PanelPoint, time: u32) {
        let Some(finger) = self.input.fingers.get_mut(&slot) else { return };
        finger.place.point = point;
        self.input.active_at = self.clock.now();
        let (place, contact) = (finger.place, Contact::Finger(slot));
        if let Some((edge, start)) = finger.from_edge
            && let Some(swiping) = self.is_swipe(edge, start, place)
        {
            self.input.fingers.entry(slot).and_modify(|finger| finger.from_edge = None);
            if swiping {
                self.cancel_fingers();
                self.begin_swipe(contact, place.output, edge, start, time);
            }
        }
        self.move_drag(contact, place, time);

        let Some(target) = self.input.fingers.get(&slot).and_then(|it| it.target.clone()) else {
            return;
        };
        let over = if self.input.is_dnd_by(contact) {
            self.redraws.queue(place.output);
            self.drop_target(place)
        } else {
            let placement = self.placement_of(&target.surface, place.output);
            let Some(local) = placement.map(|placement| placement.local(point)) else { return };
            self.input
                .fingers
                .entry(slot)
                .and_modify(|it| it.target = Some(Target { local, ..target.clone() }));
            Some((target.surface, local))
        };
        let location = over.as_ref().map(|(_, local)| *local).unwrap_or_default();
        let (touch, event) =
            (self.input.touch.clone(), MotionEvent { slot: Some(slot).into(), location, time });
        touch.motion(self, over.map(|(surface, _)| (surface, LogicalPoint::default())), &event);
        touch.frame(self);
    }

    pub fn touch_up(&mut self, slot: u32, time: u32) {
        let Some(finger) = self.input.fingers.remove(&slot) else { return };
        self.notify_activity(InputKind::Touch);
        self.release_drag(Contact::Finger(slot), time);
        if finger.target.is_some() {
            self.send_touch_up(slot, time);
        }
    }

    fn send_touch_up(&mut self, slot: u32, time: u32) {
        let touch = self.input.touch.clone();
        let event = UpEvent { slot: Some(slot).into(), serial: SERIAL_COUNTER.next_serial(), time };
        // A drop swallows the first `up`, and the app that began the drag needs one too.
        if self.input.is_dnd_by(Contact::Finger(slot)) {
            touch.up(self, &event);
        }
        touch.up(self, &event);
        touch.frame(self);
        if self.input.fingers.values().all(|finger| finger.target.is_none()) {
            touch.unset_grab(self);
        }
    }

    /// The device itself has given up on its fingers, as on finding a palm.
    pub fn touch_cancel(&mut self) {
        self.cancel_fingers();
        self.input.fingers.clear();
        if self.input.drag.as_ref().is_some_and(|drag| matches!(drag.contact, Contact::Finger(_))) {
            self.end_drag(None);
        }
    }

    /// Tells clients to forget their fingers, which are then ignored until they lift.
    pub(super) fn cancel_fingers(&mut self) {
        let fingers = self.input.fingers.iter_mut();
        let taken = fingers.filter_map(|(slot, finger)| {
            finger.from_edge = None;
            Some((*slot, finger.target.take()?.local))
        });
        let taken: Vec<_> = taken.collect();
        let (touch, time) = (self.input.touch.clone(), self.clock.millis());
        // The first round takes a drag and drop off its target and ends it, if there is one.
        for _ in 0..if self.input.dnd.is_some() { 2 } else { 1 } {
            // Smithay cancels only fingers that have moved since their last frame.
            for &(slot, location) in &taken {
                touch.motion(self, None, &MotionEvent { slot: Some(slot).into(), location, time });
            }
            touch.cancel(self);
        }
        touch.unset_grab(self);
    }

    pub(super) fn lift_fingers_from(&mut self, surface: &WlSurface) {
        let on_it =
            |finger: &Finger| finger.target.as_ref().is_some_and(|it| it.surface == *surface);
        let slots =
            self.input.fingers.iter().filter(|(_, finger)| on_it(finger)).map(|(slot, _)| *slot);
        for slot in
            slots.filter(|slot| !self.input.is_dnd_by(Contact::Finger(*slot))).collect::<Vec<_>>()
        {
            self.input.fingers.entry(slot).and_modify(|finger| finger.target = None);
            self.send_touch_up(slot, self.clock.millis());
        }
    }
}

impl Input {
    /// The finger whose `down` had this serial.
    pub fn finger_with(&self, wanted: impl Fn(Serial) -> bool) -> Option<Contact> {
        let matches = |finger: &Finger| finger.target.as_ref().is_some_and(|it| wanted(it.serial));
        self.fingers
            .iter()
            .find(|(_, finger)| matches(finger))
            .map(|(slot, _)| Contact::Finger(*slot))
    }
}
