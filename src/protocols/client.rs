//! What we know of each client, and security-context, which marks the sandboxed ones.

use crate::compositor::State;
use crate::shell::toplevel::Toplevel;
use crate::shell::window::Window;
use calloop::{EventSource, Poll, PostAction, Readiness, Token, TokenFactory};
use smithay::reexports::wayland_server::backend::ClientData;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::reexports::wayland_server::{Client, DisplayHandle, Resource};
use smithay::wayland::compositor::CompositorClientState;
use smithay::wayland::security_context::{
    SecurityContext, SecurityContextHandler, SecurityContextListenerSource, SecurityContextState,
};
use smithay::xwayland::XWaylandClientData;
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicUsize, Ordering};

/// Every client has this, except Xwayland.
#[derive(Debug, Default)]
pub struct ClientState {
    pub compositor: CompositorClientState,
    pub surfaces: AtomicUsize,
    pub texture_bytes: AtomicI64,
    pub uses_tablets: AtomicBool,
    pub touch_objects: AtomicUsize,
    pub refuses_drops: AtomicBool,
    sandboxed: bool,
}

impl ClientData for ClientState {}

pub fn anyone(_: &Client) -> bool {
    true
}

pub fn is_xwayland(client: &Client) -> bool {
    client.get_data::<XWaylandClientData>().is_some()
}

/// May capture the output, type, lock, list windows and draw over them.
pub fn is_privileged(client: &Client) -> bool {
    client.get_data::<ClientState>().is_some_and(|state| !state.sandboxed)
}

/// Looks at the state of the client that owns `resource`; `None` for Xwayland and the dead.
pub fn with_state<T>(resource: &impl Resource, look: impl FnOnce(&ClientState) -> T) -> Option<T> {
    resource.client()?.get_data().map(look)
}

pub fn process_of(display: &DisplayHandle, resource: &impl Resource) -> Option<i32> {
    Some(resource.client()?.get_credentials(display).ok()?.pid)
}

/// The app's process, if it is another than ours. One outside our namespace has the number 0.
pub fn process_of_window(display: &DisplayHandle, window: &Window) -> Option<i32> {
    let process = match window.toplevel() {
        Toplevel::Xdg { handle, .. } => process_of(display, handle.wl_surface()),
        Toplevel::X11(x11) => x11.process,
    };
    process.filter(|process| *process > 0 && *process != std::process::id() as i32)
}

pub fn takes_touches(surface: &WlSurface) -> bool {
    with_state(surface, |it| it.touch_objects.load(Ordering::Relaxed) > 0).unwrap_or(true)
}

pub fn uses_tablets(surface: &WlSurface) -> bool {
    with_state(surface, |it| it.uses_tablets.load(Ordering::Relaxed)).unwrap_or(true)
}

pub fn accepts_drops(surface: &WlSurface) -> bool {
    with_state(surface, |it| !it.refuses_drops.load(Ordering::Relaxed)).unwrap_or(false)
}

pub(super) fn advertise(display: &DisplayHandle) {
    SecurityContextState::new::<State, _>(display, is_privileged);
}

pub fn insert(display: &mut DisplayHandle, stream: UnixStream, sandboxed: bool) -> Option<Client> {
    let inserted =
        display.insert_client(stream, Arc::new(ClientState { sandboxed, ..Default::default() }));
    inserted.inspect_err(|error| tracing::warn!("cannot take a client: {error}")).ok()
}

impl SecurityContextHandler for State {
    fn context_created(&mut self, listener: SecurityContextListenerSource, _: SecurityContext) {
        let admit = |stream, _: &mut (), state: &mut Self| {
            insert(&mut state.display, stream, true);
        };
        if let Err(error) = self.event_loop.insert_source(UntilBroken(listener), admit) {
            tracing::warn!("cannot listen for a sandbox's clients: {error}");
        }
    }
}

/// The listening socket is a client's, and one that fails would fail again on every pass.
struct UntilBroken(SecurityContextListenerSource);

impl EventSource for UntilBroken {
    type Event = UnixStream;
    type Metadata = ();
    type Ret = ();
    type Error = std::io::Error;

    fn process_events<F>(
        &mut self,
        ready: Readiness,
        token: Token,
        admit: F,
    ) -> std::io::Result<PostAction>
    where
        F: FnMut(UnixStream, &mut ()),
    {
        Ok(self.0.process_events(ready, token, admit).unwrap_or(PostAction::Remove))
    }

    fn register(&mut self, poll: &mut Poll, tokens: &mut TokenFactory) -> calloop::Result<()> {
        self.0.register(poll, tokens)
    }

    fn reregister(&mut self, poll: &mut Poll, tokens: &mut TokenFactory) -> calloop::Result<()> {
        self.0.reregister(poll, tokens)
    }

    fn unregister(&mut self, poll: &mut Poll) -> calloop::Result<()> {
        self.0.unregister(poll)
    }
}
