//! Connects to a bus when it is first needed, and again once it has closed.

use super::{PATIENCE, spawn, within};
use async_io::Async;
use async_lock::Mutex;
use event_listener::Event;
use futures_lite::future::{self, FutureExt};
use std::convert::Infallible;
use std::ffi::OsString;
use std::os::unix::net::UnixStream;
use std::sync::LazyLock;
use std::time::Duration;
use zbus::address::transport::{Transport, UnixSocket};
use zbus::connection::Builder;
use zbus::{Address, Connection};

/// How long a bus has to take a connection.
const GREETING_TIME: Duration = Duration::from_secs(5);

pub static SYSTEM: LazyLock<Bus> = LazyLock::new(|| Bus::new(Address::system(), PATIENCE));
pub static SESSION: LazyLock<Bus> = LazyLock::new(|| Bus::new(Address::session(), PATIENCE));

/// Those who share one must keep taking their signals: a full queue holds up every answer.
pub struct Bus {
    address: zbus::Result<Address>,
    /// The limit on each call.
    patience: Duration,
    open: Mutex<Option<Open>>,
    demand: Event,
}

struct Open {
    connection: Connection,
    /// Dropping it lets the task that drives the connection end.
    _driven: async_channel::Sender<Infallible>,
}

impl Bus {
    pub fn new(address: zbus::Result<Address>, patience: Duration) -> Self {
        Self { address, patience, open: Mutex::new(None), demand: Event::new() }
    }

    pub async fn connection(&self) -> zbus::Result<Connection> {
        within(GREETING_TIME, async {
            let mut open = self.open.lock().await;
            if let Some(Open { connection, .. }) = &*open
                && !connection.is_closed()
            {
                return Ok(connection.clone());
            }
            let builder = builder(self.address.clone()?).await?;
            let connection =
                builder.method_timeout(self.patience).internal_executor(false).build().await?;
            *open = Some(drive(connection.clone()));
            self.try_again();
            Ok(connection)
        })
        .await
    }

    /// Has all who have lost this bus, or a service on it, try now. It does not wait.
    pub fn try_again(&self) {
        self.demand.notify(usize::MAX);
    }

    /// Waits for the next [`Self::try_again`].
    pub(super) async fn demand(&self) {
        self.demand.listen().await;
    }
}

/// zbus would connect on the pool of the `blocking` crate, whose thread then wakes twice a second
/// for ever. So does its `Connection::close`.
async fn builder(address: Address) -> zbus::Result<Builder<'static>> {
    let Transport::Unix(unix) = address.transport() else { return Builder::address(address) };
    let path = match unix.path() {
        UnixSocket::File(path) => path.into(),
        UnixSocket::Abstract(name) => OsString::from_iter(["\0".as_ref(), name.as_os_str()]),
        _ => return Builder::address(address),
    };
    let stream = Async::<UnixStream>::connect(path).await?;
    Ok(Builder::async_io_unix_stream(stream.into_inner()?))
}

/// Runs the connection's own tasks on our executor, where zbus would start a thread for them.
fn drive(connection: Connection) -> Open {
    let tasks = connection.executor().clone();
    let (driven, dropped) = async_channel::bounded(1);
    spawn(async move || {
        // The last tasks hold the connection, which would stay open if they were left undone.
        while !dropped.is_closed() {
            let is_dropped = async {
                let _ = dropped.recv().await;
            };
            tasks.tick().or(is_dropped).await;
            future::yield_now().await;
        }
        while !tasks.is_empty() {
            tasks.tick().await;
            future::yield_now().await;
        }
    });
    Open { connection, _driven: driven }
}
