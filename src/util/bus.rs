//! Connects to D-Bus without leaving a thread that keeps waking.

use async_io::Timer;
use futures_lite::FutureExt;
use std::os::unix::net::UnixStream;
use std::time::Duration;
use zbus::address::transport::{Transport, UnixSocket};
use zbus::connection::Builder;
use zbus::{Address, Connection};

/// How long a bus has to take a connection.
const GREETING_TIME: Duration = Duration::from_secs(5);

async fn within<T>(
    limit: Duration,
    work: impl Future<Output = zbus::Result<T>>,
) -> zbus::Result<T> {
    let give_up = async {
        Timer::after(limit).await;
        Err(zbus::Error::Failure("the bus does not answer".into()))
    };
    work.or(give_up).await
}

pub async fn system(patience: Duration) -> zbus::Result<Connection> {
    within(GREETING_TIME, builder(Address::system()?)?.method_timeout(patience).build()).await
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
