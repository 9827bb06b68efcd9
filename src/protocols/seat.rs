//! wl_seat and its extensions: cursor shapes, tablets, constraints, gestures, relative motion.

use super::dispatch::{delegate, delegate_globals};
use super::{Init, client, requests};
use crate::compositor::State;
use crate::input::drag::Contact;
use crate::shell::geometry::LogicalPoint;
use smithay::backend::input::TabletToolDescriptor;
use smithay::input::keyboard::LedState;
use smithay::input::pointer::{CursorImageStatus, PointerHandle};
use smithay::input::{Seat, SeatHandler, SeatState};
use smithay::reexports::wayland_protocols::wp::tablet::zv2::server::{
    zwp_tablet_manager_v2::ZwpTabletManagerV2, zwp_tablet_seat_v2::ZwpTabletSeatV2,
    zwp_tablet_tool_v2::ZwpTabletToolV2, zwp_tablet_v2::ZwpTabletV2,
};
use smithay::reexports::wayland_server::DisplayHandle;
use smithay::reexports::wayland_server::protocol::{
    wl_keyboard::WlKeyboard, wl_pointer::WlPointer, wl_seat::WlSeat, wl_surface::WlSurface,
};
use smithay::reexports::wayland_server::{Dispatch, Resource};
use smithay::wayland::cursor_shape::CursorShapeManagerState;
use smithay::wayland::pointer_constraints::{PointerConstraintsHandler, PointerConstraintsState};
use smithay::wayland::pointer_gestures::PointerGesturesState;
use smithay::wayland::relative_pointer::RelativePointerManagerState;
use smithay::wayland::seat::{KeyboardUserData, PointerUserData, SeatGlobalData};
use smithay::wayland::tablet_manager::{
    TabletManagerState, TabletSeatHandler, TabletSeatUserData, TabletToolUserData, TabletUserData,
};
use std::sync::atomic::Ordering;

pub(super) fn advertise(display: &DisplayHandle) {
    CursorShapeManagerState::new::<State>(display);
    TabletManagerState::new::<State>(display);
    PointerConstraintsState::new::<State>(display);
    PointerGesturesState::new::<State>(display);
    RelativePointerManagerState::new::<State>(display);
}

requests!(ZwpTabletManagerV2, (), handle = tablet_manager);

/// Notes which clients want the pen as a pen, and not as a pointer.
fn tablet_manager(
    state: &mut State,
    manager: &ZwpTabletManagerV2,
    request: <ZwpTabletManagerV2 as Resource>::Request,
    _: &(),
    init: &mut Init,
) {
    client::with_state(manager, |it| it.uses_tablets.store(true, Ordering::Relaxed));
    if let (Some(client), display) = (manager.client(), state.display.clone()) {
        TabletManagerState::request(state, &client, manager, request, &(), &display, init);
    }
}

fn set_cursor_image(state: &mut State, image: CursorImageStatus) {
    state.input.set_cursor_image(image);
    if let Some(place) = state.input.place_of(Contact::Pointer) {
        state.redraws.queue(place.output);
    }
}

impl SeatHandler for State {
    type KeyboardFocus = WlSurface;
    type PointerFocus = WlSurface;
    type TouchFocus = WlSurface;

    fn seat_state(&mut self) -> &mut SeatState<Self> {
        self.input.seat_state()
    }

    fn cursor_image(&mut self, _: &Seat<Self>, image: CursorImageStatus) {
        set_cursor_image(self, image);
    }

    fn led_state_changed(&mut self, _: &Seat<Self>, leds: LedState) {
        self.backend.set_leds(leds);
    }
}

impl TabletSeatHandler for State {
    fn tablet_tool_image(&mut self, _: &TabletToolDescriptor, image: CursorImageStatus) {
        set_cursor_image(self, image);
    }
}

impl PointerConstraintsHandler for State {
    /// It is activated with the next look at the pointer's focus.
    fn new_constraint(&mut self, _: &WlSurface, _: &PointerHandle<Self>) {}

    fn cursor_position_hint(
        &mut self,
        surface: &WlSurface,
        _: &PointerHandle<Self>,
        local: LogicalPoint,
    ) {
        // Smithay calls this with the surface's state locked.
        let surface = surface.clone();
        self.event_loop.insert_idle(move |state| state.hint_cursor(&surface, local));
    }
}

delegate_globals! {
    WlSeat: SeatGlobalData<State> => SeatState<State>;
    ZwpTabletManagerV2: () => TabletManagerState;
}
delegate! {
    WlPointer: PointerUserData<State> => SeatState<State>;
    WlKeyboard: KeyboardUserData<State> => SeatState<State>;
    ZwpTabletSeatV2: TabletSeatUserData => TabletManagerState;
    ZwpTabletToolV2: TabletToolUserData => TabletManagerState;
    ZwpTabletV2: TabletUserData => TabletManagerState;
}
