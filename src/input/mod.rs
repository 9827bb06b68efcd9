//! Touch, pen, pointer and keys. Backends report positions on the panel, in the panel's native
//! orientation; the scene says what is there.

pub mod drag;
mod keyboard;
mod on_screen_keyboard;
pub mod pen;
pub mod pointer;
mod squeekboard;
mod swipe;
mod touch;
mod touch_grab;

use crate::compositor::State;
use crate::config;
use crate::protocols::client::accepts_drops;
use crate::render::cursor;
use crate::render::element::Element;
use crate::rotation::policy::Switches;
use crate::scene::{Hit, Placement};
use crate::shell::geometry::{LogicalPoint, PanelPoint};
use crate::shell::output::OutputId;
use anyhow::Result;
use drag::{Contact, Drag};
use smithay::input::keyboard::{KeyboardHandle, Keycode, XkbConfig};
use smithay::input::pointer::{CursorImageStatus, PointerHandle};
use smithay::input::touch::TouchHandle;
use smithay::input::{Seat, SeatState};
use smithay::reexports::wayland_server::DisplayHandle;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::IsAlive;
use std::collections::{BTreeMap, HashSet};
use std::time::Duration;

/// A point on one output's panel.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PanelPosition {
    pub output: OutputId,
    pub point: PanelPoint,
}

/// What the user last worked with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum InputKind {
    Touch,
    Pen,
    Pointer,
    Keys,
}

/// A drag and drop under way.
#[derive(Debug)]
pub struct Dnd {
    pub contact: Contact,
    pub icon: Option<WlSurface>,
    pub offset: LogicalPoint,
}

pub struct Input {
    pub seat_state: SeatState<State>,
    pub seat: Seat<State>,
    pub keyboard: KeyboardHandle<State>,
    pub pointer: PointerHandle<State>,
    pub touch: TouchHandle<State>,
    pub last_kind: Option<InputKind>,
    pub cursor: pointer::Cursor,
    pub drag: Option<Drag>,
    pub dnd: Option<Dnd>,
    /// When the user last did anything.
    pub active_at: Duration,
    /// The surface last touched or clicked, whose client may hand the focus on.
    pub last_pressed: Option<WlSurface>,
    fingers: BTreeMap<u32, touch::Finger>,
    pen: pen::Pen,
    /// Keys whose press was a binding, so that their release goes nowhere either.
    bound_keys: HashSet<Keycode>,
    hide_keyboard_at: Option<Duration>,
    squeekboard: squeekboard::Squeekboard,
}

impl Input {
    pub fn new(display: &DisplayHandle, config: &config::Keyboard, now: Duration) -> Result<Self> {
        let mut seat_state = SeatState::new();
        let mut seat = seat_state.new_wl_seat(display, "seat0");
        let keyboard =
            seat.add_keyboard(XkbConfig::default(), config.repeat_delay_ms, config.repeat_rate)?;
        Ok(Self {
            keyboard,
            pointer: seat.add_pointer(),
            touch: seat.add_touch_with_default_grab(|| Box::new(touch_grab::EachFinger::new(0))),
            seat_state,
            seat,
            last_kind: None,
            cursor: pointer::Cursor::default(),
            drag: None,
            dnd: None,
            active_at: now,
            last_pressed: None,
            fingers: BTreeMap::new(),
            pen: pen::Pen::default(),
            bound_keys: HashSet::new(),
            hide_keyboard_at: None,
            squeekboard: Default::default(),
        })
    }

    /// Whether a finger, the pen or a button is down, so that the output should stay as it is.
    pub fn is_held(&self) -> bool {
        !self.fingers.is_empty() || self.pen.is_down() || !self.cursor.buttons.is_empty()
    }

    pub fn place_of(&self, contact: Contact) -> Option<PanelPosition> {
        match contact {
            Contact::Finger(slot) => self.fingers.get(&slot).map(|finger| finger.place),
            Contact::Pointer | Contact::Pen => self.cursor.place,
        }
    }

    /// The cursor's and the drag icon's surfaces, where they are on `output`.
    pub fn surfaces_on(&self, output: OutputId) -> impl Iterator<Item = WlSurface> {
        let here = |contact| self.place_of(contact).is_some_and(|place| place.output == output);
        let cursor = match &self.cursor.image {
            CursorImageStatus::Surface(surface) if here(Contact::Pointer) => Some(surface.clone()),
            _ => None,
        };
        let dnd = self.dnd.as_ref().filter(|dnd| here(dnd.contact));
        cursor.into_iter().chain(dnd.and_then(|it| it.icon.clone())).filter(IsAlive::alive)
    }
}

impl State {
    pub fn notify_activity(&mut self, last_kind: InputKind) {
        self.input.active_at = self.clock.now();
        let cursor_showed = self.cursor_shows();
        self.input.last_kind = Some(last_kind);
        self.input.cursor.hidden = match last_kind {
            InputKind::Touch => true,
            InputKind::Pointer | InputKind::Pen => false,
            InputKind::Keys => self.input.cursor.hidden,
        };
        if cursor_showed != self.cursor_shows() {
            self.queue_redraw_all();
        }
    }

    /// Whether what the output shows is where the scene has it.
    fn takes_input(&self, output: OutputId) -> bool {
        let turn = self.glasses.get(&output).and_then(|glass| glass.stage.transition.as_ref());
        self.is_output_on(output) && turn.is_none_or(|turn| turn.takes_input(self.clock.now()))
    }

    fn hit(&self, place: PanelPosition) -> Option<Hit> {
        let glass = self.glasses.get(&place.output).filter(|_| self.takes_input(place.output))?;
        glass.stage.scene.hit(place.point)
    }

    fn drop_target(&self, place: PanelPosition) -> Option<(WlSurface, LogicalPoint)> {
        self.hit(place)?.surface().filter(|(surface, _)| accepts_drops(surface))
    }

    /// How `surface` lies on `output` right now.
    fn placement_of(&self, surface: &WlSurface, output: OutputId) -> Option<Placement> {
        self.glasses.get(&output).filter(|_| surface.alive())?.stage.scene.placement_of(surface)
    }

    fn to_logical(&self, place: PanelPosition) -> Option<LogicalPoint> {
        Some(self.shell.output(place.output)?.geometry.to_logical(place.point))
    }

    /// Something came down at `place`: moves the focus, and starts a drag on our own controls.
    /// Returns the client surface that was hit, if any.
    fn press(
        &mut self,
        contact: Contact,
        place: PanelPosition,
        time: u32,
    ) -> Option<(WlSurface, LogicalPoint)> {
        self.shell.last_used = Some(place.output);
        let hit = self.hit(place);
        if let Some(Hit::Control(control)) = hit {
            self.begin_drag(control, contact, place, time);
        }
        let target = hit.and_then(Hit::surface);
        self.input.last_pressed = target.as_ref().map(|(surface, _)| surface.clone());
        self.shell.press(self.input.last_pressed.as_ref());
        target
    }

    /// Takes back every finger, pen stroke and drag on an output whose picture is about to move.
    pub fn cancel_contacts(&mut self, output: OutputId) {
        if self.input.drag.as_ref().is_some_and(|drag| drag.output == output) {
            self.end_drag(None);
        }
        if self.input.fingers.values().any(|finger| finger.place.output == output) {
            self.cancel_fingers();
        }
        if self.input.cursor.place.is_some_and(|place| place.output == output) {
            self.cancel_pen();
            self.cancel_pointer_grab();
        }
    }

    /// Ends all input on a surface that is about to be destroyed, while its client can be told.
    pub fn clear_focus_on(&mut self, surface: &WlSurface) {
        self.lift_fingers_from(surface);
        if self.input.pointer.current_focus().as_ref() == Some(surface) {
            self.cancel_pointer_grab();
            self.send_pointer(None, self.clock.millis());
        }
        if self.input.keyboard.current_focus().as_ref() == Some(surface) {
            self.focus_keyboard(None);
        }
    }

    /// Brings the keyboard's and the pointer's focus into line with the scene.
    pub fn refresh_focus(&mut self) {
        self.refresh_keyboard_focus();
        self.refresh_pointer_focus(self.clock.millis());
    }

    pub fn set_switches(&mut self, switches: Switches) {
        let before = self.turner.intent.switches;
        self.turner.intent.set_switches(switches);
        if before.lid_open != switches.lid_open {
            self.refresh_enabled_outputs();
            if let Some(id) = self.shell.built_in().map(|output| output.id) {
                self.set_power(id, switches.lid_open != Some(false));
            }
        }
    }

    fn cursor_shows(&self) -> bool {
        !self.input.cursor.hidden && self.input.cursor.place.is_some()
    }

    /// The origin at a contact's place, upright as the panel is showing the picture.
    fn placement_at(&self, contact: Contact, output: OutputId, now: Duration) -> Option<Placement> {
        let place = self.input.place_of(contact).filter(|place| place.output == output)?;
        let geometry = self.shell.output(output)?.geometry;
        let turn = self.glasses.get(&output)?.stage.transition.as_ref();
        let geometry = turn.map_or(geometry, |turn| geometry.at(turn.shown(now)));
        Some(Placement::at(geometry, geometry.to_logical(place.point)))
    }

    pub fn cursor_elements(&mut self, output: OutputId, now: Duration) -> Vec<Element> {
        let placement =
            self.placement_at(Contact::Pointer, output, now).filter(|_| self.cursor_shows());
        let Some(placement) = placement else { return Vec::new() };
        self.cursors.elements(self.backend.renderer(), &self.input.cursor.image, placement)
    }

    pub fn drag_icon_elements(&mut self, output: OutputId) -> Vec<Element> {
        let icon = self.input.dnd.as_ref().filter(|_| self.shell.lock.is_none()).and_then(|dnd| {
            let placement = self.placement_at(dnd.contact, output, self.clock.now())?;
            Some((dnd.icon.clone().filter(IsAlive::alive)?, placement.inner(dnd.offset)))
        });
        let Some((icon, placement)) = icon else { return Vec::new() };
        cursor::surface_elements(self.backend.renderer(), &icon, placement)
    }
}
