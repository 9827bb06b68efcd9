//! The one rule for a service, or a bus, that goes and returns.
//!
//! - Work with a service starts over each time that the service comes.
//! - One that has left is not called, since a call would start it again.
//! - What has hung or closed is tried again after each of [`PAUSES`].
//! - Beyond that nothing polls: what is missing waits for [`Bus::try_again`].

use super::{Bus, PATIENCE, within};
use async_io::Timer;
use futures_lite::{FutureExt, StreamExt, future};
use std::fmt::{self, Display};
use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};
use zbus::Connection;
use zbus::fdo::{self, DBusProxy};

/// In seconds.
const PAUSES: [u64; 6] = [1, 2, 4, 8, 16, 32];
/// After work has lasted this long, its failure is a new one.
const STEADY: Duration = Duration::from_secs(60);

#[derive(Debug)]
pub enum Loss {
    NoBus(zbus::Error),
    /// It has left the bus, or never was on it.
    Absent,
    Failed(zbus::Error),
}

impl Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NoBus(error) => write!(f, "there is no bus: {error}"),
            Self::Absent => f.write_str("it is not running"),
            Self::Failed(error) => error.fmt(f),
        }
    }
}

impl Loss {
    /// What a service's failure to answer a call means.
    pub fn of_call(error: zbus::Error) -> Self {
        match fdo::Error::from(error.clone()) {
            fdo::Error::ServiceUnknown(_) | fdo::Error::NameHasNoOwner(_) => Self::Absent,
            _ => Self::Failed(error),
        }
    }
}

impl Bus {
    /// Runs `serve` for as long as `service` is there, and afresh whenever it has returned. `serve`
    /// is cancelled when the service goes, and ends of itself only by failing or with the bus.
    pub async fn follow(
        &self,
        service: &str,
        serve: impl AsyncFn(&Connection) -> zbus::Result<()>,
        lost: impl Fn(Loss),
    ) {
        let follow_owners = async |bus: &Connection| {
            let daemon = DBusProxy::new(bus).await?;
            let name = [(0, service)];
            let subscribe = daemon.receive_name_owner_changed_with_args(&name);
            let mut owners = within(PATIENCE, subscribe).await?;
            let mut has_left = false;
            loop {
                let work = async {
                    if has_left {
                        lost(Loss::Absent);
                        self.demand().await;
                    }
                    self.persist(async || serve(bus).await, |error| lost(Loss::of_call(error)))
                        .await
                };
                let Some(change) = owners.next().or(work).await else { return Ok(()) };
                has_left = change.args()?.new_owner.is_none();
            }
        };
        self.stay_connected(follow_owners, |error| lost(Loss::NoBus(error))).await;
    }

    /// Runs `serve` for as long as the bus is there, and afresh whenever it has returned.
    pub async fn stay_connected(
        &self,
        serve: impl AsyncFn(&Connection) -> zbus::Result<()>,
        lost: impl Fn(zbus::Error),
    ) {
        let attempt = async || {
            let bus = self.connection().await?;
            let closed = async {
                bus.closed().await;
                Ok(())
            };
            closed.or(serve(&bus)).await
        };
        self.persist(attempt, lost).await
    }

    /// Never returns, and so has whichever type the caller needs.
    async fn persist<Never>(
        &self,
        attempt: impl AsyncFn() -> zbus::Result<()>,
        lost: impl Fn(zbus::Error),
    ) -> Never {
        // `None` until something has been seen to be there.
        let mut pauses = None;
        loop {
            let began = Instant::now();
            let closed = || io::Error::new(ErrorKind::ConnectionReset, "it has closed").into();
            let error = attempt().await.err().unwrap_or_else(closed);
            if began.elapsed() > STEADY {
                pauses = None;
            }
            if pauses.is_none() && has_hung_or_closed(&error) {
                pauses = Some(PAUSES.into_iter());
            }
            lost(error);
            let pause = async {
                match pauses.as_mut().and_then(Iterator::next) {
                    Some(seconds) => Timer::after(Duration::from_secs(seconds)).await,
                    None => future::pending().await,
                };
            };
            self.demand().or(pause).await;
        }
    }
}

/// Whether the service is there and has said no.
pub fn is_refusal(error: &zbus::Error) -> bool {
    !has_hung_or_closed(error) && matches!(Loss::of_call(error.clone()), Loss::Failed(_))
}

fn has_hung_or_closed(error: &zbus::Error) -> bool {
    use ErrorKind::{BrokenPipe, ConnectionReset, TimedOut, UnexpectedEof};
    match fdo::Error::from(error.clone()) {
        fdo::Error::ZBus(zbus::Error::InputOutput(error)) => {
            matches!(error.kind(), TimedOut | ConnectionReset | BrokenPipe | UnexpectedEof)
        }
        fdo::Error::NoReply(_) | fdo::Error::TimedOut(_) => true,
        _ => false,
    }
}
