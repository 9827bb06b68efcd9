//! The pen: tablet-v2 for clients that speak it, and a pointer for the rest and for our controls.

use super::drag::Contact;
use super::pointer::{BUTTON_LEFT, BUTTON_RIGHT};
use super::{InputKind, PanelPosition};
use crate::compositor::State;
use crate::protocols::client::uses_tablets;
use crate::scene::Hit;
use crate::shell::geometry::LogicalPoint;
use crate::shell::output::OutputId;
use smithay::backend::input::{ButtonState, TabletToolDescriptor};
use smithay::input::pointer::CursorImageStatus;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::SERIAL_COUNTER;
use smithay::wayland::tablet_manager::{
    TabletDescriptor, TabletHandle, TabletSeatTrait, TabletToolHandle,
};
use std::time::Duration;

const PALM_LIFT_TIME: Duration = Duration::from_millis(250);

/// Everything about the pen at one moment, so that a change of one axis is never turned alone.
#[derive(Debug, Clone, Copy)]
pub struct PenPose {
    pub place: PanelPosition,
    pub pressure: Option<f64>,
    pub distance: Option<f64>,
    /// Degrees towards the panel's right and bottom.
    pub tilt: Option<(f64, f64)>,
    /// Degrees clockwise about its own axis.
    pub barrel: Option<f64>,
    /// The digitizer is part of the panel, so its angles turn with the picture.
    pub is_direct: bool,
}

#[derive(Debug, Clone, Default, PartialEq)]
enum Tip {
    #[default]
    Up,
    On(WlSurface),
    AsPointer,
    /// Down, but cancelled or with nobody to hear of it.
    Ignored,
}

#[derive(Debug, Default)]
pub struct Pen {
    near: Option<(TabletToolHandle, TabletHandle)>,
    tip: Tip,
    /// The surface that hears of it through tablet-v2, and where.
    over: Option<(WlSurface, LogicalPoint)>,
    /// The output that it is over or last was, and when it left.
    hovered: Option<(OutputId, Option<Duration>)>,
}

impl Pen {
    pub fn is_down(&self) -> bool {
        self.tip != Tip::Up
    }

    /// The hand that holds the pen rests on the panel. libinput knows that only of devices it pairs.
    pub fn rejects_palm_on(&self, output: OutputId, now: Duration) -> bool {
        self.hovered.is_some_and(|(id, left_at)| {
            id == output && left_at.is_none_or(|at| now < at + PALM_LIFT_TIME)
        })
    }

    pub fn is_drawing(&self) -> bool {
        matches!(self.tip, Tip::On(_))
    }

    /// Whether the cursor stands for the pen and not for the pointer.
    pub fn has_cursor(&self) -> bool {
        self.over.is_some() || self.tip == Tip::Ignored
    }
}

impl State {
    pub fn pen_arrived(&mut self, tablet: &TabletDescriptor, tool: &TabletToolDescriptor) {
        self.pen_left(self.clock.millis());
        let (seat, display) = (self.input.seat.tablet_seat(), self.display.clone());
        let tablet = seat.add_tablet::<Self>(&display, tablet);
        self.input.pen.near = Some((seat.add_tool::<Self>(self, &display, tool), tablet));
    }

    pub fn pen_moved(&mut self, pose: PenPose, time: u32) {
        let Some((tool, tablet)) = self.input.pen.near.clone() else { return };
        // It would move the pointer, which counts as use.
        if self.shell.is_dark() {
            return;
        }
        let place = pose.place;
        let hovered = pose.is_direct.then_some((place.output, None));
        if self.input.pen.hovered != hovered {
            self.input.pen.hovered = hovered;
            if self.input.has_finger_on(place.output) && pose.is_direct {
                self.touch_cancel();
            }
        }
        let over = match &self.input.pen.tip {
            Tip::Up => self.hit(place).and_then(Hit::surface).filter(|(it, _)| uses_tablets(it)),
            Tip::On(surface) => (self.placement_of(surface, place.output))
                .map(|placement| (surface.clone(), placement.local(place.point))),
            Tip::AsPointer | Tip::Ignored => None,
        };
        let entering =
            self.input.pen.over.as_ref().map(|it| &it.0) != over.as_ref().map(|it| &it.0);
        self.input.pen.over = over.clone();
        if entering {
            self.input.cursor.image = CursorImageStatus::default_named();
        }
        self.pointer_placed(place, time);
        self.move_drag(Contact::Pen, place, time);
        self.notify_activity(InputKind::Pen);

        let output = self.shell.output(place.output).filter(|_| pose.is_direct);
        let rotation = output.map(|output| output.geometry.rotation).unwrap_or_default();
        if let Some(pressure) = pose.pressure {
            tool.pressure(pressure);
        }
        if let Some(distance) = pose.distance {
            tool.distance(distance);
        }
        if let Some(tilt) = pose.tilt {
            tool.tilt(rotation.vector_to_upright(tilt));
        }
        if let Some(angle) = pose.barrel {
            tool.rotation((angle + rotation.degrees()).rem_euclid(360.0));
        }
        let local = over.as_ref().map(|(_, local)| *local).unwrap_or_default();
        // Smithay sends the other axes only with a motion within the same surface.
        for _ in 0..=u8::from(entering) {
            let focus =
                over.as_ref().map(|(surface, _)| (surface.clone(), LogicalPoint::default()));
            tool.motion(local, focus, &tablet, SERIAL_COUNTER.next_serial(), time);
        }
    }

    pub fn pen_tip(&mut self, down: bool, time: u32) {
        if down == self.input.pen.is_down() {
            return;
        }
        if !down {
            self.release_drag(Contact::Pen, time);
            return self.lift_pen(Tip::Up, time);
        }
        self.user_pressed();
        let place = self.input.cursor.place.filter(|place| self.takes_input(place.output));
        self.input.pen.tip = match (place, self.input.pen.over.clone(), self.input.pen.near.clone())
        {
            (Some(place), Some((surface, _)), Some((tool, _))) => {
                self.press(Contact::Pen, place, time);
                let serial = SERIAL_COUNTER.next_serial();
                tool.tip_down(serial, time);
                Tip::On(surface)
            }
            (Some(_), ..) => {
                self.pointer_button(BUTTON_LEFT, true, time);
                Tip::AsPointer
            }
            _ => Tip::Ignored,
        };
        self.notify_activity(InputKind::Pen);
    }

    fn lift_pen(&mut self, then: Tip, time: u32) {
        match (std::mem::replace(&mut self.input.pen.tip, then), self.input.pen.near.clone()) {
            (Tip::On(_), Some((tool, tablet))) => {
                // Some apps go on drawing unless the pressure is zero when the tip lifts.
                if let Some((surface, local)) = self.input.pen.over.clone() {
                    tool.pressure(0.0);
                    let focus = Some((surface, LogicalPoint::default()));
                    tool.motion(local, focus, &tablet, SERIAL_COUNTER.next_serial(), time);
                }
                tool.tip_up(time);
            }
            (Tip::AsPointer, _) => self.pointer_button(BUTTON_LEFT, false, time),
            _ => {}
        }
        self.input.last_kind = Some(InputKind::Pen);
    }

    pub fn pen_button(&mut self, button: u32, pressed: bool, time: u32) {
        let state = if pressed { ButtonState::Pressed } else { ButtonState::Released };
        if let Some((tool, _)) = &self.input.pen.near {
            tool.button(button, state, SERIAL_COUNTER.next_serial(), time);
        }
        if !pressed || self.input.pen.over.is_none() {
            self.pointer_button(BUTTON_RIGHT, pressed, time);
        }
    }

    pub fn pen_left(&mut self, time: u32) {
        self.pen_tip(false, time);
        if let Some((tool, _)) = self.input.pen.near.take() {
            self.pointer_button(BUTTON_RIGHT, false, time);
            tool.proximity_out(time);
            self.input.pen.over = None;
            self.input.cursor.place = None;
            if let Some((_, left_at)) = &mut self.input.pen.hovered {
                *left_at = Some(self.clock.now());
            }
            self.input.last_kind = Some(InputKind::Pen);
            self.redraws.queue_all();
        }
    }

    /// Ends a stroke; the pen is ignored until it lifts.
    pub(super) fn cancel_pen(&mut self) {
        let time = self.clock.millis();
        if matches!(self.input.pen.tip, Tip::On(_)) {
            self.lift_pen(Tip::Ignored, time);
        }
        if let (Some(_), Some((tool, _))) = (self.input.pen.over.take(), &self.input.pen.near) {
            self.input.cursor.image = CursorImageStatus::default_named();
            tool.proximity_out(time);
        }
    }
}
