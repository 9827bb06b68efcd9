//! `_NET_WM_SYNC_REQUEST`, by which an X11 app says that it has painted a new size. All of this
//! waits for the server, so it is for our own connection's threads.

use super::hints::{self, Atoms};
use anyhow::{Context, Result, ensure};
use x11rb::connection::Connection;
use x11rb::protocol::sync::{
    Alarm, ConnectionExt as _, Counter, CreateAlarmAux, Int64, TESTTYPE, VALUETYPE,
};
use x11rb::protocol::xproto::{AtomEnum, PropMode, Window};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

/// Call once the window manager has listed what it supports.
pub fn advertise(connection: &RustConnection, atoms: &Atoms, root: Window) -> Result<()> {
    let ours = [atoms._NET_WM_SYNC_REQUEST, atoms._NET_WM_SYNC_REQUEST_COUNTER, atoms._NET_WM_PING];
    connection.change_property32(
        PropMode::APPEND,
        root,
        atoms._NET_SUPPORTED,
        AtomEnum::ATOM,
        &ours,
    )?;
    Ok(())
}

/// `None` unless the window takes part.
pub fn counter_of(connection: &RustConnection, atoms: &Atoms, window: Window) -> Option<Counter> {
    if !hints::words(connection, window, atoms.WM_PROTOCOLS).contains(&atoms._NET_WM_SYNC_REQUEST) {
        return None;
    }
    hints::words(connection, window, atoms._NET_WM_SYNC_REQUEST_COUNTER).first().copied()
}

pub struct SyncRequests {
    /// The last value asked for, of any window. An app may not have reached it yet.
    asked: i64,
}

impl SyncRequests {
    pub fn new(connection: &RustConnection) -> Result<Self> {
        connection.sync_initialize(3, 1)?.reply()?;
        Ok(Self { asked: 0 })
    }

    /// Once this returns, the window's next resize sets off the alarm when it has been painted.
    pub fn ask(
        &mut self,
        connection: &RustConnection,
        atoms: &Atoms,
        window: Window,
    ) -> Result<Alarm> {
        let counter = counter_of(connection, atoms, window).context("it has no counter")?;
        let Int64 { hi, lo } = connection.sync_query_counter(counter)?.reply()?.counter_value;
        let reached = i64::from(hi) << 32 | i64::from(lo);
        let wanted = self.asked.max(reached).saturating_add(1);
        // One app's absurd counter must not use up the values of all.
        self.asked = wanted.min(self.asked + i64::from(u32::MAX));
        let value = Int64 { hi: (wanted >> 32) as i32, lo: wanted as u32 };

        let alarm = connection.generate_id()?;
        let trigger = CreateAlarmAux::new()
            .counter(counter)
            .value_type(VALUETYPE::ABSOLUTE)
            .value(value)
            .test_type(TESTTYPE::POSITIVE_COMPARISON)
            .delta(Int64 { hi: 0, lo: 0 })
            .events(1);
        connection.sync_create_alarm(alarm, &trigger)?.check()?;
        let halves = [value.lo, value.hi as u32];
        ensure!(
            hints::send(connection, atoms, window, atoms._NET_WM_SYNC_REQUEST, halves),
            "it has gone"
        );
        Ok(alarm)
    }
}
