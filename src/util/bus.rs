//! Connects to D-Bus without leaving a thread that keeps waking.

use std::os::unix::net::UnixStream;
use std::time::Duration;
use zbus::address::transport::{Transport, UnixSocket};
use zbus::connection::Builder;
use zbus::{Address, Connection};

pub async fn system(patience: Duration) -> zbus::Result<Connection> {
    builder(Address::system()?)?.method_timeout(patience).build().await
}

pub async fn session() -> zbus::Result<Connection> {
    builder(Address::session()?)?.build().await
}

/// It blocks, so it is for threads. zbus would connect on the pool of the `blocking` crate, whose
/// thread then wakes twice a second for ever.
pub fn builder(address: Address) -> zbus::Result<Builder<'static>> {
    if let Transport::Unix(unix) = address.transport()
        && let UnixSocket::File(path) = unix.path()
    {
        return Ok(Builder::async_io_unix_stream(UnixStream::connect(path)?));
    }
    Builder::address(address)
}
