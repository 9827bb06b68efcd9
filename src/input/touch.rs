//! Fingers. Smithay is given surface-local positions, with every surface at the origin, since
//! only the scene knows how a surface is turned and zoomed.

use super::drag::Contact;
use super::swipe::{DECIDING_DISTANCE, Swipe};
use super::touch_grab::EachFinger;
use super::touch_pointer::LONG_PRESS;
use super::{Input, InputKind, PanelPosition};
use crate::compositor::State;
use crate::scene::Hit;
use crate::shell::geometry::{LogicalPoint, PanelPoint};
use crate::shell::{layer, surface};
use smithay::input::touch::{DownEvent, MotionEvent, UpEvent};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{SERIAL_COUNTER, Serial};
use std::time::Duration;

/// The two taps that light a dark output come within this time and this many logical pixels.
const DOUBLE_TAP: (Duration, f64) = (Duration::from_millis(400), 80.0);
/// A finger that rests at an edge for this long is a press, and can no longer be a swipe.
const LONGEST_WITHHOLDING: Duration = Duration::from_millis(400);

#[derive(Debug)]
pub struct Finger {
    pub place: PanelPosition,
    /// Who hears of it. A cancelled finger has nobody until it lifts.
    target: Option<Target>,
    /// It may yet turn out to be this.
    swipe: Option<Swipe>,
    /// Meanwhile no client has heard of it: a keyboard would type even if it were cancelled.
    withheld: Option<Withheld>,
    /// Where it came down, while it may yet be a tap.
    tap: Option<LogicalPoint>,
    /// It came down there as the third, and the three may yet turn out to be a swipe.
    as_third: Option<LogicalPoint>,
    /// When it becomes the right button, if it is still a tap then and alone.
    menu_at: Option<Duration>,
}

#[derive(Debug, Clone, Copy)]
struct Withheld {
    place: PanelPosition,
    time: u32,
    until: Duration,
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
        if !self.input.is_touch_enabled
            || self.input.pen.rejects_palm_on(place.output, self.clock.now())
        {
            return;
        }
        self.notify_activity(InputKind::Touch);
        self.user_pressed();
        self.auto_rotate.intent_mut().touched(self.clock.now());
        self.release_withheld_fingers(|_| true);
        // A swipe is of one finger. Two on the keys are thumbs.
        if self.is_typing(place) {
            self.input.fingers.values_mut().for_each(|finger| finger.swipe = None);
        }
        let mut finger = Finger {
            place,
            target: None,
            swipe: None,
            withheld: None,
            tap: None,
            as_third: None,
            menu_at: None,
        };
        if self.input.fingers.len() == 2
            && self.takes_three_fingers()
            && self.takes_input(place.output)
            && !self.is_typing(place)
        {
            finger.as_third = self.to_logical(place);
        }
        let mut is_pressed = false;
        if self.shell.is_dark() {
            self.tap_in_the_dark(place);
        } else if self.takes_input(place.output)
            && self.input.drag.is_none()
            && self.input.dnd.is_none()
        {
            finger.tap = self.to_logical(place);
            finger.swipe = self.swipe_at(place).filter(|_| self.input.fingers.is_empty());
            is_pressed = finger.swipe.is_none() || self.takes_touches_back(place);
            let until = self.clock.now() + LONGEST_WITHHOLDING;
            finger.withheld = (!is_pressed).then_some(Withheld { place, time, until });
        }
        self.input.fingers.insert(slot, finger);
        if is_pressed {
            self.press_finger(slot, place, time);
        }
    }

    /// Whether what lies there does nothing for a touch that turns out to be a swipe.
    fn takes_touches_back(&self, place: PanelPosition) -> bool {
        match self.hit(place) {
            Some(Hit::Control(_)) => true,
            Some(Hit::Surface(surface, _)) => {
                let mut layers = self.shell.layers().iter();
                layers.any(|it| *it.surface() == surface && it.namespace == layer::KEYBOARD)
            }
            None => false,
        }
    }

    fn press_finger(&mut self, slot: u32, place: PanelPosition, time: u32) {
        self.finger_on_lock();
        let Some((surface, local)) = self.press(Contact::Finger(slot), place, time) else { return };
        if self.wants_touch_as_pointer(&surface) {
            return self.touch_pointer_down(slot, place, time);
        }
        let (touch, serial) = (self.input.touch.clone(), SERIAL_COUNTER.next_serial());
        let event = DownEvent { slot: Some(slot).into(), location: local, serial, time };
        touch.set_grab(self, EachFinger::new(slot), serial);
        touch.down(self, Some((surface.clone(), LogicalPoint::default())), &event);
        touch.frame(self);
        let has_menu = self.rule_for(&surface).is_some_and(|it| it.long_press_menu == Some(true));
        if let Some(finger) = self.input.fingers.get_mut(&slot) {
            finger.menu_at = has_menu.then(|| self.clock.now() + LONG_PRESS);
            finger.target = Some(Target { surface, local, serial });
        }
    }

    /// Those that `is_due` picks are no swipes after all, and come down where they first did.
    fn release_withheld_fingers(&mut self, is_due: impl Fn(&Withheld) -> bool) {
        let mut fingers = self.input.fingers.iter_mut();
        // Only a first finger is withheld.
        let released = fingers.find_map(|(slot, finger)| {
            let withheld = finger.withheld.take_if(|it| is_due(it))?;
            finger.swipe = None;
            Some((*slot, withheld))
        });
        if let Some((slot, Withheld { place, time, .. })) = released {
            self.press_finger(slot, place, time);
        }
    }

    pub(super) fn refresh_withheld_fingers(&mut self, now: Duration) {
        self.release_withheld_fingers(|withheld| now >= withheld.until);
        let mut fingers = self.input.fingers.values();
        self.wakeup.request(fingers.find_map(|finger| Some(finger.withheld?.until)));
    }

    /// Under the rule `long-press-menu`, the app's touch is taken back for a right click.
    pub(super) fn refresh_long_press(&mut self, now: Duration) {
        let is_alone = self.input.fingers.len() == 1;
        let mut pressed = None;
        for finger in self.input.fingers.values_mut() {
            if !is_alone || finger.tap.is_none() || finger.target.is_none() {
                finger.menu_at = None;
            }
            if finger.menu_at.take_if(|at| now >= *at).is_some() {
                pressed = Some(finger.place);
            }
            self.wakeup.request(finger.menu_at);
        }
        if let Some(place) = pressed {
            self.cancel_fingers();
            self.pointer_placed(place, self.clock.millis());
            self.click_right_button();
        }
    }

    /// Whether a finger is on the on-screen keyboard, or a new one at `place` would be.
    fn is_typing(&self, place: PanelPosition) -> bool {
        let touched = self.input.fingers.values().filter_map(|it| it.target.as_ref());
        let mut touched = touched.map(|target| target.surface.clone());
        let is_keyboard = |surface: WlSurface| self.shell.is_keyboard(&surface::root_of(&surface));
        touched.any(is_keyboard)
            || self.hit(place).and_then(Hit::surface).is_some_and(|(it, _)| is_keyboard(it))
    }

    fn tap_in_the_dark(&mut self, place: PanelPosition) {
        let Some(at) = self.to_logical(place).filter(|_| self.input.fingers.is_empty()) else {
            return;
        };
        let (now, (time, distance)) = (self.clock.now(), DOUBLE_TAP);
        if let Some((then, first)) = self.input.last_tap_in_the_dark.replace((now, at))
            && now < then + time
            && (at.x - first.x).hypot(at.y - first.y) < distance
        {
            self.power_on_for_input();
        }
    }

    pub fn set_touch_enabled(&mut self, enabled: bool) {
        self.input.is_touch_enabled = enabled;
        if !enabled {
            self.touch_cancel();
        }
    }

    pub fn touch_motion(&mut self, slot: u32, point: PanelPoint, time: u32) {
        let Some(finger) = self.input.fingers.get_mut(&slot) else { return };
        finger.place.point = point;
        let (place, contact) = (finger.place, Contact::Finger(slot));
        let (swipe, as_third) = (finger.swipe.clone(), finger.as_third);
        self.put_off_idleness(InputKind::Touch);
        if let Some((start, at)) = as_third.zip(self.to_logical(place))
            && self.input.fingers.len() == 3
        {
            self.begin_three_finger_swipe(contact, place.output, start, at - start, time);
        }
        if let Some((at, finger)) = self.to_logical(place).zip(self.input.fingers.get_mut(&slot)) {
            finger.tap.take_if(|from| (at.x - from.x).hypot(at.y - from.y) >= DECIDING_DISTANCE);
        }
        let is_swipe = swipe.as_ref().map(|swipe| self.is_swipe(swipe, place));
        match (swipe, is_swipe) {
            (Some(swipe), Some(Some(true))) => {
                self.cancel_fingers();
                self.begin_swipe(contact, place.output, swipe, time);
            }
            (_, Some(None)) => {}
            _ => {
                self.input.fingers.entry(slot).and_modify(|finger| finger.swipe = None);
                self.release_withheld_fingers(|_| true);
                self.touch_pointer_motion(slot, place, time);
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
        if self.input.fingers.contains_key(&slot) {
            self.release_withheld_fingers(|_| true);
        }
        let Some(finger) = self.input.fingers.remove(&slot) else { return };
        if finger.tap.is_some() {
            self.tapped(finger.place);
        }
        self.notify_activity(InputKind::Touch);
        self.release_drag(Contact::Finger(slot), time);
        self.touch_pointer_up(slot, time);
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
        self.cancel_touch_pointer();
        let fingers = self.input.fingers.iter_mut();
        let taken = fingers.filter_map(|(slot, finger)| {
            finger.swipe = None;
            finger.withheld = None;
            finger.tap = None;
            finger.as_third = None;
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
