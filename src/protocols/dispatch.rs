//! The one way by which requests reach their handlers. A panic inside a libwayland callback would
//! abort the session, so each is caught here, and costs only the client whose request it was.

use super::Init;
use crate::compositor::State;
use smithay::reexports::wayland_server::backend::{ClientId, ObjectId};
use smithay::reexports::wayland_server::protocol::__interfaces::WL_DISPLAY_INTERFACE;
use smithay::reexports::wayland_server::{Client, New, Resource};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// `wl_display.error.implementation`
const IMPLEMENTATION_ERROR: u32 = 3;

pub fn contain(
    state: &mut State,
    client: ClientId,
    resource: &impl Resource,
    handle: impl FnOnce(&mut State),
) {
    if catch_unwind(AssertUnwindSafe(|| handle(state))).is_err() {
        end_client(state, client, &resource.id());
    }
}

/// As [`contain`], for the binding of a global.
pub fn contain_bind<I: Resource + 'static>(
    state: &mut State,
    client: &Client,
    init: &mut Init,
    bind: impl FnOnce(&mut State, &mut Init),
) {
    if catch_unwind(AssertUnwindSafe(|| bind(state, init))).is_ok() {
        return;
    }
    if let Some(display) = display_of(state, client.id()) {
        end_client(state, client.id(), &display);
    }
    // wayland-server itself panics after a bind that gave neither data nor an error.
    if let Ok(nothing) = I::from_id(&state.display, ObjectId::null()) {
        init.post_error(New::wrap(nothing), IMPLEMENTATION_ERROR, "the compositor failed");
    }
}

fn display_of(state: &State, client: ClientId) -> Option<ObjectId> {
    state.display.backend_handle().object_for_protocol_id(client, &WL_DISPLAY_INTERFACE, 1).ok()
}

/// `object` is one of its own.
fn end_client(state: &mut State, client: ClientId, object: &ObjectId) {
    tracing::error!("a client is disconnected after a panic in {object}; please report it");
    state.protocols.contained_panics += 1;
    // Its surfaces may be poisoned, so nothing must look at them again.
    state.shell.forget_client_of(object);
    state.protocols.pacing.forget_client_of(object);
    state.input.replace_pointer();
    for id in state.shell.output_ids() {
        state.redraws.set_scene(id, Default::default());
    }
    // libwayland ends the client once the request has returned. Ending it here would free what
    // that request still uses.
    if let Some(display) = display_of(state, client) {
        let message = c"the compositor failed on this request";
        state.display.backend_handle().post_error(display, IMPLEMENTATION_ERROR, message.into());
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

/// Implements `GlobalDispatch` for an interface with two closures, of which the first takes
/// `(state, display, client, new, data, init)` and the second, which says who sees it, `(client, data)`.
macro_rules! dispatch_global {
    ($interface:ty, $data:ty, $bind:expr, $can_view:expr) => {
        const _: () = {
            use smithay::reexports::wayland_server::{Client, DisplayHandle, GlobalDispatch, New};
            use $crate::compositor::State;
            use $crate::protocols::{Init, dispatch::contain_bind};
            impl GlobalDispatch<$interface, $data> for State {
                fn bind(
                    state: &mut Self,
                    display: &DisplayHandle,
                    client: &Client,
                    new: New<$interface>,
                    data: &$data,
                    init: &mut Init,
                ) {
                    type Handler =
                        fn(&mut State, &DisplayHandle, &Client, New<$interface>, &$data, &mut Init);
                    let bind: Handler = $bind;
                    contain_bind::<$interface>(state, client, init, |state, init| {
                        bind(state, display, client, new, data, init)
                    });
                }

                fn can_view(client: Client, data: &$data) -> bool {
                    let can_view: fn(Client, &$data) -> bool = $can_view;
                    can_view(client, data)
                }
            }
        };
    };
}

/// Leaves globals to Smithay.
macro_rules! delegate_globals {
    ($($interface:ty: $data:ty => $smithay:ty;)+) => {$(
        $crate::protocols::dispatch::dispatch_global!(
            $interface,
            $data,
            <$smithay as GlobalDispatch<$interface, $data, State>>::bind,
            <$smithay as GlobalDispatch<$interface, $data, State>>::can_view
        );
    )+};
}

pub(crate) use {delegate, delegate_globals, dispatch, dispatch_global};
