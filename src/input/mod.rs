//! Touch, pen, pointer and keys. Backends report positions on the panel, in the panel's native
//! orientation; the scene says what is there.

mod bindings;
pub mod drag;
mod keyboard;
pub mod keymap;
mod on_screen_keyboard;
pub mod pen;
pub mod pointer;
mod pull;
mod squeekboard;
mod swipe;
mod three_fingers;
mod touch;
mod touch_grab;
mod touch_pointer;

use crate::compositor::State;
use crate::config;
use crate::protocols::client::accepts_drops;

use crate::scene::{Hit, Placement};
use crate::shell::geometry::{LogicalPoint, PanelPoint};
use crate::shell::output::OutputId;
use anyhow::Result;
use drag::{Contact, Drag, DragKind};
use smithay::input::keyboard::{KeyboardHandle, Keycode, XkbConfig};
use smithay::input::pointer::{CursorImageStatus, CursorImageSurfaceData, PointerHandle};
use smithay::input::touch::TouchHandle;
use smithay::input::{Seat, SeatState};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::reexports::wayland_server::{DisplayHandle, Resource};
use smithay::utils::{IsAlive, Logical, Point, Serial};
use smithay::wayland::compositor::with_states;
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
struct Dnd {
    contact: Contact,
    icon: Option<WlSurface>,
    offset: LogicalPoint,
}

pub struct Input {
    seat_state: SeatState<State>,
    seat: Seat<State>,
    keyboard: KeyboardHandle<State>,
    pointer: PointerHandle<State>,
    touch: TouchHandle<State>,
    last_kind: Option<InputKind>,
    cursor: pointer::Cursor,
    drag: Option<Drag>,
    dnd: Option<Dnd>,
    /// When the user last did anything.
    active_at: Duration,
    /// The surface last touched or clicked, whose client may hand the focus on.
    last_pressed: Option<WlSurface>,
    fingers: BTreeMap<u32, touch::Finger>,
    pen: pen::Pen,
    /// Keys whose press was a binding, so that their release goes nowhere either.
    bound_keys: HashSet<Keycode>,
    /// Volume keys that have gone down as each other.
    swapped_keys: HashSet<Keycode>,
    held_key: Option<bindings::HeldKey>,
    /// The hardware's, made when it is first needed.
    keymap: Option<keymap::Keymap>,
    /// There is a real keyboard that a password could be typed on.
    has_keyboard: bool,
    on_screen_keyboard: on_screen_keyboard::OnScreenKeyboard,
    is_touch_enabled: bool,
    last_tap_in_the_dark: Option<(Duration, LogicalPoint)>,
    touch_pointer: Option<touch_pointer::TouchPointer>,
    touchpad_swipe: Option<three_fingers::TouchpadSwipe>,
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
            swapped_keys: HashSet::new(),
            held_key: None,
            keymap: None,
            has_keyboard: true,
            on_screen_keyboard: Default::default(),
            is_touch_enabled: true,
            last_tap_in_the_dark: None,
            touch_pointer: None,
            touchpad_swipe: None,
        })
    }

    pub fn seat_state(&mut self) -> &mut SeatState<State> {
        &mut self.seat_state
    }

    pub fn seat(&self) -> &Seat<State> {
        &self.seat
    }

    pub fn keyboard(&self) -> KeyboardHandle<State> {
        self.keyboard.clone()
    }

    /// Smithay looks into the surface that a pointer leaves, even a poisoned one.
    pub fn replace_pointer(&mut self) {
        self.seat.remove_pointer();
        self.pointer = self.seat.add_pointer();
    }

    pub fn pointer(&self) -> PointerHandle<State> {
        self.pointer.clone()
    }

    pub fn has_keyboard(&self) -> bool {
        self.has_keyboard
    }

    pub fn set_has_keyboard(&mut self, has_keyboard: bool) {
        self.has_keyboard = has_keyboard;
    }

    pub fn is_touch_enabled(&self) -> bool {
        self.is_touch_enabled
    }

    fn has_finger_on(&self, output: OutputId) -> bool {
        self.fingers.values().any(|finger| finger.place.output == output)
    }

    pub fn last_kind(&self) -> Option<InputKind> {
        self.last_kind
    }

    pub fn active_at(&self) -> Duration {
        self.active_at
    }

    pub fn mark_active(&mut self, now: Duration) {
        self.active_at = now;
    }

    pub fn last_pressed(&self) -> Option<&WlSurface> {
        self.last_pressed.as_ref()
    }

    /// Whether the last touch or click was on the client that owns `resource`.
    pub fn was_last_pressed(&self, resource: &impl Resource) -> bool {
        self.last_pressed.as_ref().is_some_and(|it| it.id().same_client_as(&resource.id()))
    }

    /// What made the press with this serial, if it is still down.
    pub fn contact_with(&self, serial: Serial) -> Option<Contact> {
        (self.pointer.has_grab(serial).then_some(Contact::Pointer))
            .or_else(|| self.finger_with(|down| down == serial))
            .or(self.pen.is_drawing().then_some(Contact::Pen))
    }

    /// Whether one of the compositor's own controls is being worked.
    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    /// Whether a finger has the divider or a floating window.
    pub fn is_resizing(&self) -> bool {
        let kind = self.drag.as_ref().map(|drag| &drag.kind);
        matches!(kind, Some(DragKind::Divider | DragKind::Window(..)))
    }

    pub fn is_scrolling_cards(&self) -> bool {
        self.drag.as_ref().is_some_and(|drag| matches!(drag.kind, DragKind::Scroll))
    }

    pub fn has_dnd(&self) -> bool {
        self.dnd.is_some()
    }

    fn is_dnd_by(&self, contact: Contact) -> bool {
        self.dnd.as_ref().is_some_and(|dnd| dnd.contact == contact)
    }

    pub fn begin_dnd(&mut self, icon: Option<WlSurface>) {
        let finger = self.finger_with(|serial| self.touch.has_grab(serial));
        let contact = finger.filter(|_| !self.pointer.is_grabbed()).unwrap_or(Contact::Pointer);
        self.dnd = Some(Dnd { contact, icon, offset: LogicalPoint::default() });
    }

    pub fn end_dnd(&mut self) {
        self.dnd = None;
    }

    /// The icon, what it follows, and its offset from that.
    pub fn dnd_icon(&self) -> Option<(&WlSurface, Contact, LogicalPoint)> {
        let dnd = self.dnd.as_ref()?;
        Some((dnd.icon.as_ref().filter(|icon| icon.alive())?, dnd.contact, dnd.offset))
    }

    pub fn visible_cursor(&self) -> Option<&CursorImageStatus> {
        (!self.cursor.hidden && self.cursor.place.is_some()).then_some(&self.cursor.image)
    }

    pub fn set_cursor_image(&mut self, image: CursorImageStatus) {
        self.cursor.image = image;
    }

    /// `wl_surface.offset` moves a cursor or a drag icon against the pointer.
    pub fn offset_pointer_image(&mut self, surface: &WlSurface, delta: Point<i32, Logical>) {
        if let Some(dnd) = self.dnd.as_mut().filter(|dnd| dnd.icon.as_ref() == Some(surface)) {
            dnd.offset += delta.to_f64();
        }
        if matches!(&self.cursor.image, CursorImageStatus::Surface(cursor) if cursor == surface) {
            with_states(surface, |states| {
                let cursor = states.data_map.get::<CursorImageSurfaceData>();
                if let Some(Ok(mut cursor)) = cursor.map(|it| it.lock()) {
                    cursor.hotspot -= delta;
                }
            });
        }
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
    /// Acts on what has become due: long presses, and the on-screen keyboard's coming and going.
    pub fn refresh_input(&mut self, now: Duration) {
        self.refresh_held_key(now);
        self.refresh_withheld_fingers(now);
        self.refresh_touch_pointer(now);
        self.refresh_long_press(now);
        self.refresh_on_screen_keyboard(now);
    }

    /// Not for touches in the dark: a tablet in a bag must lock and sleep all the same.
    fn put_off_idleness(&mut self, kind: InputKind) {
        if !self.shell.is_dark() || matches!(kind, InputKind::Pointer | InputKind::Keys) {
            self.input.active_at = self.clock.now();
        }
    }

    pub fn notify_activity(&mut self, last_kind: InputKind) {
        self.put_off_idleness(last_kind);
        let cursor_showed = self.input.visible_cursor().is_some();
        self.input.last_kind = Some(last_kind);
        self.input.cursor.hidden = match last_kind {
            InputKind::Touch => true,
            InputKind::Pointer | InputKind::Pen => false,
            InputKind::Keys => self.input.cursor.hidden,
        };
        if cursor_showed != self.input.visible_cursor().is_some() {
            self.redraws.queue_all();
        }
    }

    /// Whether what the output shows is where the scene has it.
    fn takes_input(&self, output: OutputId) -> bool {
        self.is_output_on(output) && self.turns.takes_input(output, self.clock.now())
    }

    fn hit(&self, place: PanelPosition) -> Option<Hit> {
        self.redraws
            .scene(place.output)
            .filter(|_| self.takes_input(place.output))?
            .hit(place.point)
    }

    fn drop_target(&self, place: PanelPosition) -> Option<(WlSurface, LogicalPoint)> {
        self.hit(place)?.surface().filter(|(surface, _)| accepts_drops(surface))
    }

    /// How `surface` lies on `output` right now.
    fn placement_of(&self, surface: &WlSurface, output: OutputId) -> Option<Placement> {
        self.redraws.scene(output).filter(|_| surface.alive())?.placement_of(surface)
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
        self.shell.set_active_output(place.output);
        let hit = self.hit(place);
        if let Some(Hit::Control(control)) = hit {
            self.begin_drag(control, contact, place, time);
        }
        let target = hit.and_then(Hit::surface);
        let is_same_client =
            target.as_ref().is_some_and(|(surface, _)| self.input.was_last_pressed(surface));
        if !is_same_client {
            self.user_moved_on();
        }
        self.input.last_pressed = target.as_ref().map(|(surface, _)| surface.clone());
        self.shell.press(self.input.last_pressed.as_ref());
        target
    }

    /// The app that had the user's attention may no longer take the focus.
    pub fn user_moved_on(&mut self) {
        self.input.last_pressed = None;
        self.protocols.revoke_activation_tokens();
    }

    /// Takes back every finger, pen stroke and drag on an output whose picture is about to move.
    pub fn cancel_contacts(&mut self, output: OutputId) {
        if self.input.drag.as_ref().is_some_and(|drag| drag.output == output) {
            self.end_drag(None);
        }
        if self.input.has_finger_on(output) {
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
}
