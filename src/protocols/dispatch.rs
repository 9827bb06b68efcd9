//! The one way by which requests reach their handlers. A panic inside a libwayland callback would
//! abort the session, so each is caught here, and costs only the client whose request it was.

use crate::compositor::State;
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::backend::ClientId;
use smithay::reexports::wayland_server::protocol::__interfaces::WL_DISPLAY_INTERFACE;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// `wl_display.error.implementation`
const IMPLEMENTATION_ERROR: u32 = 3;

pub fn contain(
    state: &mut State,
    client: ClientId,
    resource: &impl Resource,
    handle: impl FnOnce(&mut State),
) {
    if catch_unwind(AssertUnwindSafe(|| handle(state))).is_ok() {
        return;
    }
    tracing::error!(
        "a client is disconnected after a panic in {}; please report it",
        resource.id()
    );
    state.protocols.contained_panics += 1;
    // Its surfaces may be poisoned, so nothing must look at them again.
    state.shell.forget_client_of(&resource.id());
    state.protocols.pacing.forget_client_of(resource);
    state.input.replace_pointer();
    for id in state.shell.output_ids() {
        state.redraws.set_scene(id, Default::default());
    }
    // libwayland ends the client once the request has returned. Ending it here would free what
    // that request still uses.
    let backend = state.display.backend_handle();
    if let Ok(display) = backend.object_for_protocol_id(client, &WL_DISPLAY_INTERFACE, 1) {
        let message = c"the compositor failed on this request";
        backend.post_error(display, IMPLEMENTATION_ERROR, message.into());
    }
}

/// Implements `Dispatch` for an interface with two closures, of which the first takes
/// `(state, client, resource, request, data, display, init)` and the second
/// `(state, client, resource, data)`.
macro_rules! dispatch {
    ($interface:ty, $data:ty, $request:expr, $destroyed:expr) => {
        const _: () = {
            use smithay::reexports::wayland_server::backend::ClientId;
            use smithay::reexports::wayland_server::{Client, Dispatch, DisplayHandle, Resource};
            use $crate::compositor::State;
            use $crate::protocols::{Init, dispatch::contain};
            type Asked = <$interface as Resource>::Request;
            impl Dispatch<$interface, $data> for State {
                fn request(
                    state: &mut Self,
                    client: &Client,
                    resource: &$interface,
                    request: Asked,
                    data: &$data,
                    display: &DisplayHandle,
                    init: &mut Init,
                ) {
                    type Handler = fn(
                        &mut State,
                        &Client,
                        &$interface,
                        Asked,
                        &$data,
                        &DisplayHandle,
                        &mut Init,
                    );
                    let handle: Handler = $request;
                    contain(state, client.id(), resource, |state| {
                        handle(state, client, resource, request, data, display, init)
                    });
                }

                fn destroyed(
                    state: &mut Self,
                    client: ClientId,
                    resource: &$interface,
                    data: &$data,
                ) {
                    let handle: fn(&mut State, ClientId, &$interface, &$data) = $destroyed;
                    contain(state, client.clone(), resource, |state| {
                        handle(state, client, resource, data)
                    });
                }
            }
        };
    };
}

/// Leaves interfaces to Smithay.
macro_rules! delegate {
    ($($interface:ty: $data:ty => $smithay:ty;)+) => {$(
        $crate::protocols::dispatch::dispatch!(
            $interface,
            $data,
            <$smithay as Dispatch<$interface, $data, State>>::request,
            <$smithay as Dispatch<$interface, $data, State>>::destroyed
        );
    )+};
}

macro_rules! delegate_globals {
    ($($interface:ty: $data:ty => $smithay:ty;)+) => {$(
        smithay::reexports::wayland_server::delegate_global_dispatch!(State: [$interface: $data] => $smithay);
    )+};
}

pub(crate) use {delegate, delegate_globals, dispatch};
