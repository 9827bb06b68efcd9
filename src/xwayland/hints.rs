//! What an X11 window says of itself that Smithay does not read, and its ping. All of this waits
//! for the server, so it is for our own connection's threads.

use x11rb::protocol::res::{ClientIdMask, ClientIdSpec, ConnectionExt as _};
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ClientMessageEvent, ConnectionExt as _, EventMask, Window,
};
use x11rb::rust_connection::RustConnection;

x11rb::atom_manager! {
    pub Atoms: AtomsCookie {
        WM_PROTOCOLS,
        _NET_SUPPORTED,
        _NET_WM_PING,
        _NET_WM_STATE,
        _NET_WM_STATE_FULLSCREEN,
        _NET_WM_STATE_MODAL,
        _NET_WM_SYNC_REQUEST,
        _NET_WM_SYNC_REQUEST_COUNTER,
        _XWAYLAND_RANDR_EMU_MONITOR_RECTS,
    }
}

/// As they are when it asks to be mapped. Smithay then writes over its state.
#[derive(Debug, Default)]
pub struct Hints {
    pub process: Option<i32>,
    pub has_sync_counter: bool,
    pub is_modal: bool,
    pub is_fullscreen: bool,
}

impl Hints {
    pub fn read(connection: &RustConnection, atoms: &Atoms, window: Window) -> Self {
        let state = words(connection, window, atoms._NET_WM_STATE);
        Self {
            process: process_of(connection, window),
            has_sync_counter: super::sync::counter_of(connection, atoms, window).is_some(),
            is_modal: state.contains(&atoms._NET_WM_STATE_MODAL),
            is_fullscreen: state.contains(&atoms._NET_WM_STATE_FULLSCREEN),
        }
    }
}

/// A property's first values; none for a window that has gone.
pub fn words(connection: &RustConnection, window: Window, name: Atom) -> Vec<u32> {
    let asked = connection.get_property(false, window, name, AtomEnum::ANY, 0, 64);
    let reply = asked.ok().and_then(|cookie| cookie.reply().ok());
    reply.iter().filter_map(|reply| reply.value32()).flatten().collect()
}

/// As the server knows it. `_NET_WM_PID` is wrong in a sandbox.
fn process_of(connection: &RustConnection, window: Window) -> Option<i32> {
    let wanted = ClientIdSpec { client: window, mask: ClientIdMask::LOCAL_CLIENT_PID };
    let reply = connection.res_query_client_ids(&[wanted]).ok()?.reply().ok()?;
    (*reply.ids.first()?.value.first()?).try_into().ok()
}

/// Sends a message of `protocol`, and waits until the server has it. False if the window does not
/// speak that.
pub fn send(
    connection: &RustConnection,
    atoms: &Atoms,
    window: Window,
    protocol: Atom,
    [first, second]: [u32; 2],
) -> bool {
    let message =
        ClientMessageEvent::new(32, window, atoms.WM_PROTOCOLS, [protocol, 0, first, second, 0]);
    let send = || connection.send_event(false, window, EventMask::NO_EVENT, message);
    words(connection, window, atoms.WM_PROTOCOLS).contains(&protocol)
        && send().is_ok_and(|cookie| cookie.check().is_ok())
}
