//! The clipboard, the primary selection, data-control, and drag and drop.

use super::client::is_privileged;
use super::dispatch::{delegate, delegate_globals};
use crate::compositor::State;

use smithay::input::Seat;
use smithay::reexports::wayland_protocols::wp::primary_selection::zv1::server::{
    zwp_primary_selection_device_manager_v1::ZwpPrimarySelectionDeviceManagerV1 as PrimaryManager,
    zwp_primary_selection_device_v1::ZwpPrimarySelectionDeviceV1 as PrimaryDevice,
};
use smithay::reexports::wayland_server::DisplayHandle;
use smithay::reexports::wayland_server::backend::ObjectId;
use smithay::reexports::wayland_server::protocol::{
    wl_data_device_manager::WlDataDeviceManager, wl_data_source::WlDataSource,
    wl_surface::WlSurface,
};
use smithay::wayland::selection::data_device::{
    ClientDndGrabHandler, DataDeviceHandler, DataDeviceState, ServerDndGrabHandler,
};
use smithay::wayland::selection::primary_selection::{
    PrimaryDeviceManagerGlobalData, PrimaryDeviceUserData, PrimarySelectionHandler,
    PrimarySelectionState,
};
use smithay::wayland::selection::{
    SelectionHandler, SelectionSource, SelectionTarget, ext_data_control, wlr_data_control,
};
use std::collections::HashMap;
use std::os::fd::OwnedFd;

pub struct Selections {
    /// How many types each source has offered.
    pub(super) type_counts: HashMap<ObjectId, usize>,
    clipboard: DataDeviceState,
    primary: PrimarySelectionState,
    wlr_control: wlr_data_control::DataControlState,
    ext_control: ext_data_control::DataControlState,
}

impl Selections {
    pub(super) fn new(display: &DisplayHandle) -> Self {
        let primary = PrimarySelectionState::new::<State>(display);
        Self {
            clipboard: DataDeviceState::new::<State>(display),
            wlr_control: wlr_data_control::DataControlState::new::<State, _>(
                display,
                Some(&primary),
                is_privileged,
            ),
            ext_control: ext_data_control::DataControlState::new::<State, _>(
                display,
                Some(&primary),
                is_privileged,
            ),
            primary,
            type_counts: HashMap::new(),
        }
    }
}

/// The only selections that the compositor holds itself are X11's.
impl SelectionHandler for State {
    type SelectionUserData = ();

    fn new_selection(
        &mut self,
        target: SelectionTarget,
        source: Option<SelectionSource>,
        _: Seat<Self>,
    ) {
        self.xwayland.offer_selection(target, source.map(|source| source.mime_types()));
    }

    fn send_selection(
        &mut self,
        target: SelectionTarget,
        mime_type: String,
        fd: OwnedFd,
        _: Seat<Self>,
        _: &(),
    ) {
        self.xwayland.send_selection(target, mime_type, fd, self.event_loop.clone());
    }
}

impl ClientDndGrabHandler for State {
    fn started(&mut self, _: Option<WlDataSource>, icon: Option<WlSurface>, _: Seat<Self>) {
        self.input.begin_dnd(icon);
    }

    fn dropped(&mut self, _: Option<WlSurface>, _: bool, _: Seat<Self>) {
        self.input.end_dnd();
        self.redraws.queue_all();
    }
}

impl ServerDndGrabHandler for State {}

impl DataDeviceHandler for State {
    fn data_device_state(&self) -> &DataDeviceState {
        &self.protocols.selections.clipboard
    }
}

impl PrimarySelectionHandler for State {
    fn primary_selection_state(&self) -> &PrimarySelectionState {
        &self.protocols.selections.primary
    }
}

impl wlr_data_control::DataControlHandler for State {
    fn data_control_state(&self) -> &wlr_data_control::DataControlState {
        &self.protocols.selections.wlr_control
    }
}

impl ext_data_control::DataControlHandler for State {
    fn data_control_state(&self) -> &ext_data_control::DataControlState {
        &self.protocols.selections.ext_control
    }
}

delegate_globals! {
    WlDataDeviceManager: () => DataDeviceState;
    PrimaryManager: PrimaryDeviceManagerGlobalData => PrimarySelectionState;
}
delegate! {
    PrimaryManager: () => PrimarySelectionState;
    PrimaryDevice: PrimaryDeviceUserData => PrimarySelectionState;
}
