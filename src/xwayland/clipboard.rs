//! Carries the clipboard and the primary selection between X11 and Wayland.

use super::Xwayland;
use crate::compositor::State;
use calloop::LoopHandle;
use smithay::input::Seat;
use smithay::reexports::wayland_server::DisplayHandle;
use smithay::wayland::selection::{
    SelectionTarget, data_device as clipboard, primary_selection as primary,
};
use std::os::fd::OwnedFd;

const TARGETS: [SelectionTarget; 2] = [SelectionTarget::Clipboard, SelectionTarget::Primary];

impl Xwayland {
    /// A Wayland client has set or cleared a selection.
    pub fn offer_selection(&mut self, target: SelectionTarget, types: Option<Vec<String>>) {
        self.offers[usize::from(target == SelectionTarget::Primary)] = types.clone();
        if let Some(Err(error)) = self.manager.as_mut().map(|wm| wm.new_selection(target, types)) {
            tracing::warn!("cannot offer a selection to X11: {error}");
        }
    }

    /// What was copied before Xwayland started.
    pub(super) fn repeat_offers(&mut self) {
        for (target, types) in TARGETS.into_iter().zip(self.offers.clone()) {
            if types.is_some() {
                self.offer_selection(target, types);
            }
        }
    }

    /// A Wayland client pastes what an X11 client has.
    pub fn send_selection(
        &mut self,
        target: SelectionTarget,
        mime_type: String,
        fd: OwnedFd,
        event_loop: LoopHandle<'static, State>,
    ) {
        let Some(manager) = &mut self.manager else { return };
        if let Err(error) = manager.send_selection(target, mime_type, fd, event_loop) {
            tracing::warn!("cannot paste from X11: {error}");
        }
    }

    /// An X11 client has set or cleared a selection.
    pub(super) fn offer_to_wayland(
        &mut self,
        display: &DisplayHandle,
        seat: &Seat<State>,
        target: SelectionTarget,
        types: Option<Vec<String>>,
    ) {
        if types.is_some() {
            self.offers[usize::from(target == SelectionTarget::Primary)] = None;
        }
        match (target, types) {
            (SelectionTarget::Clipboard, Some(types)) => {
                clipboard::set_data_device_selection(display, seat, types, ())
            }
            (SelectionTarget::Primary, Some(types)) => {
                primary::set_primary_selection(display, seat, types, ())
            }
            (SelectionTarget::Clipboard, None)
                if clipboard::current_data_device_selection_userdata(seat).is_some() =>
            {
                clipboard::clear_data_device_selection(display, seat);
            }
            (SelectionTarget::Primary, None)
                if primary::current_primary_selection_userdata(seat).is_some() =>
            {
                primary::clear_primary_selection(display, seat);
            }
            _ => {}
        }
    }
}

pub(super) fn paste_into_x11(
    seat: &Seat<State>,
    target: SelectionTarget,
    mime_type: String,
    fd: OwnedFd,
) {
    let sent = match target {
        SelectionTarget::Clipboard => {
            clipboard::request_data_device_client_selection(seat, mime_type, fd).is_ok()
        }
        SelectionTarget::Primary => {
            primary::request_primary_client_selection(seat, mime_type, fd).is_ok()
        }
    };
    if !sent {
        tracing::debug!("X11 asked for a selection that is not on offer");
    }
}
