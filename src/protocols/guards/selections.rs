//! Selections and drags, whose every detail is passed on to other clients.

use super::{Refusal, Verdict, guard};
use crate::compositor::State;
use crate::protocols::client;
use smithay::reexports::wayland_protocols::wp::primary_selection::zv1::server::zwp_primary_selection_source_v1 as primary;
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::backend::ObjectId;
use smithay::reexports::wayland_server::protocol::{
    wl_data_device, wl_data_device_manager, wl_data_source,
};
use smithay::wayland::selection::data_device::{
    DataDeviceState, DataDeviceUserData, DataSourceUserData,
};
use smithay::wayland::selection::primary_selection::{
    PrimarySelectionState, PrimarySourceUserData,
};
use std::sync::atomic::Ordering;

/// All of a source's types go to the focused client in one burst, which must fit its socket.
pub const MAX_TYPES: usize = 128;
pub const MAX_TYPE_BYTES: usize = 255;

guard! {
    wl_data_device_manager::WlDataDeviceManager: () => DataDeviceState, manager;
    wl_data_device::WlDataDevice: DataDeviceUserData => DataDeviceState, device;
    wl_data_source::WlDataSource: DataSourceUserData => DataDeviceState, source;
    primary::ZwpPrimarySelectionSourceV1: PrimarySourceUserData => PrimarySelectionState, primary_source;
}

/// Smithay sends version 3's drag events to any client, and older ones abort on them.
fn has_actions(resource: &impl Resource) -> bool {
    resource.version() >= 3
}

fn manager(
    _: &State,
    resource: &wl_data_device_manager::WlDataDeviceManager,
    request: &mut wl_data_device_manager::Request,
) -> Verdict {
    if matches!(request, wl_data_device_manager::Request::GetDataDevice { .. })
        && !has_actions(resource)
    {
        client::with_state(resource, |it| it.refuses_drops.store(true, Ordering::Relaxed));
    }
    Ok(())
}

/// Smithay checks only the serial of a press, which any client can guess.
fn device(
    state: &State,
    resource: &wl_data_device::WlDataDevice,
    request: &mut wl_data_device::Request,
) -> Verdict {
    let wl_data_device::Request::StartDrag { source, .. } = request else { return Ok(()) };
    let pressed = state.input.was_last_pressed(resource);
    if pressed && !state.input.has_dnd() && source.as_ref().is_none_or(has_actions) {
        return Ok(());
    }
    if let Some(source) = source {
        source.cancelled();
    }
    Err(Refusal::Ignore)
}

fn source(
    state: &mut State,
    resource: &wl_data_source::WlDataSource,
    request: &mut wl_data_source::Request,
) -> Verdict {
    let wl_data_source::Request::Offer { mime_type } = request else { return Ok(()) };
    count_type(state, resource.id(), mime_type)
}

fn primary_source(
    state: &mut State,
    resource: &primary::ZwpPrimarySelectionSourceV1,
    request: &mut primary::Request,
) -> Verdict {
    let primary::Request::Offer { mime_type } = request else { return Ok(()) };
    count_type(state, resource.id(), mime_type)
}

fn count_type(state: &mut State, source: ObjectId, mime_type: &str) -> Verdict {
    let (counts, display) = (&mut state.protocols.selections.type_counts, &state.display);
    if counts.len() == counts.capacity() {
        counts.retain(|source, _| display.object_info(source.clone()).is_ok());
    }
    let count = counts.entry(source).or_default();
    *count += 1;
    if *count <= MAX_TYPES && mime_type.len() <= MAX_TYPE_BYTES {
        Ok(())
    } else {
        Err(Refusal::Ignore)
    }
}
