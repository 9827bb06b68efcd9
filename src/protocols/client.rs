//! What we know of each client, and security-context, which marks the sandboxed ones.

use crate::state::State;
use smithay::reexports::wayland_server::backend::ClientData;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::reexports::wayland_server::{Client, DisplayHandle, Resource};
use smithay::wayland::compositor::CompositorClientState;
use smithay::wayland::security_context::{
    SecurityContext, SecurityContextHandler, SecurityContextListenerSource, SecurityContextState,
};
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

/// Every client has this, except Xwayland.
#[derive(Debug, Default)]
pub struct ClientState {
    pub compositor: CompositorClientState,
    pub surfaces: AtomicUsize,
    pub uses_tablets: AtomicBool,
    sandboxed: bool,
}

impl ClientData for ClientState {}

pub fn anyone(_: &Client) -> bool {
    true
}

/// May capture the screen, type, lock, list windows and draw over them.
pub fn is_privileged(client: &Client) -> bool {
    client.get_data::<ClientState>().is_some_and(|state| !state.sandboxed)
}

pub fn uses_tablets(surface: &WlSurface) -> bool {
    let known = |client: Client| {
        Some(client.get_data::<ClientState>()?.uses_tablets.load(Ordering::Relaxed))
    };
    surface.client().and_then(known).unwrap_or(true)
}

pub(super) fn advertise(display: &DisplayHandle) {
    SecurityContextState::new::<State, _>(display, is_privileged);
}

impl State {
    pub fn admit_client(&mut self, stream: UnixStream, sandboxed: bool) -> Option<Client> {
        let admitted = self
            .display
            .insert_client(stream, Arc::new(ClientState { sandboxed, ..Default::default() }));
        admitted.inspect_err(|error| tracing::warn!("cannot take a client: {error}")).ok()
    }
}

impl SecurityContextHandler for State {
    fn context_created(&mut self, listener: SecurityContextListenerSource, _: SecurityContext) {
        let admit = |stream, _: &mut (), state: &mut Self| drop(state.admit_client(stream, true));
        if let Err(error) = self.event_loop.insert_source(listener, admit) {
            tracing::warn!("cannot listen for a sandbox's clients: {error}");
        }
    }
}

smithay::delegate_security_context!(State);
