//! `org.freedesktop.Notifications` on the session bus, unless another server has the name.

use super::inbox::{Inbox, Reason, Signal};
use super::request::Request;
use crate::bus::proxies::subscribe;
use crate::bus::variant::{Fields, Texts};
use crate::bus::{self, Cue, Latest, SESSION};
use crate::client::now;
use async_io::Timer;
use calloop::ping::Ping;
use futures_lite::{FutureExt, StreamExt};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use zbus::Connection;
use zbus::fdo::{self, DBusProxy, RequestNameFlags};
use zbus::message::Header;
use zbus::object_server::SignalEmitter;

const NAME: &str = "org.freedesktop.Notifications";
/// Another server that has left has this long to come back.
const RESTART_TIME: Duration = Duration::from_secs(20);
const PATH: &str = "/org/freedesktop/Notifications";

/// Shared by the bus's thread and the UI's. Senders never wait for the UI, so no queue can grow.
#[derive(Clone)]
pub struct Server {
    inbox: Arc<Mutex<Inbox>>,
    has_signals: Cue,
    is_wanted: Latest<bool>,
    has_name: Arc<AtomicBool>,
    waker: Ping,
}

impl Server {
    /// It waits until it is wanted.
    pub fn start(waker: Ping) -> Self {
        let (inbox, has_signals, is_wanted, has_name) = Default::default();
        let server = Self { inbox, has_signals, is_wanted, has_name, waker };
        let task = server.clone();
        bus::spawn(async move || {
            let lost = |error| {
                tracing::debug!("{NAME} is not offered: {error}");
                task.set_has_name(false);
            };
            SESSION.stay_connected(async |bus| task.serve(bus).await, lost).await;
        });
        server
    }

    pub fn set_wanted(&self, is_wanted: bool) {
        self.is_wanted.set(is_wanted);
    }

    pub fn has_name(&self) -> bool {
        self.has_name.load(Ordering::Relaxed)
    }

    /// The senders hear of what `change` does.
    pub fn with_inbox<T>(&self, change: impl FnOnce(&mut Inbox) -> T) -> T {
        let mut inbox = self.lock();
        let result = change(&mut inbox);
        if inbox.has_signals() {
            self.has_signals.give();
        }
        result
    }

    fn lock(&self) -> MutexGuard<'_, Inbox> {
        self.inbox.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn set_has_name(&self, has_name: bool) {
        self.has_name.store(has_name, Ordering::Relaxed);
        self.waker.ping();
    }

    async fn serve(&self, bus: &Connection) -> zbus::Result<()> {
        bus.object_server().at(PATH, self.clone()).await?;
        let daemon = DBusProxy::new(bus).await?;
        let mut owners =
            subscribe(daemon.receive_name_owner_changed_with_args(&[(0, NAME)])).await?;
        let is_free = Latest::default();
        let follow_owners = async {
            while let Some(change) = owners.next().await {
                let owner = change.args()?.new_owner;
                self.set_has_name(owner.as_deref() == bus.unique_name().map(|name| name.as_str()));
                is_free.set(owner.is_none());
            }
            Ok(())
        };
        self.claim_name(&daemon, &is_free).or(follow_owners).or(self.send_signals(bus)).await
    }

    /// We do not wait behind another server, or we would take the name while that restarts.
    async fn claim_name(&self, daemon: &DBusProxy<'_>, is_free: &Latest<bool>) -> zbus::Result<()> {
        let flags = RequestNameFlags::AllowReplacement | RequestNameFlags::DoNotQueue;
        loop {
            if self.is_wanted.get() {
                let reply = daemon.request_name(NAME.try_into()?, flags).await?;
                tracing::debug!("asked for {NAME}: {reply:?}");
            } else if self.has_name() {
                daemon.release_name(NAME.try_into()?).await?;
            }
            let stays_free = async {
                loop {
                    is_free.changed().await;
                    if is_free.get() {
                        Timer::after(RESTART_TIME).await;
                        if is_free.get() {
                            break;
                        }
                    }
                }
            };
            self.is_wanted.changed().or(stays_free).await;
        }
    }

    async fn send_signals(&self, bus: &Connection) -> zbus::Result<()> {
        let emitter = SignalEmitter::new(bus, PATH)?;
        loop {
            let signals = self.lock().take_signals();
            // The ids are another server's by now.
            for signal in signals.into_iter().filter(|_| self.has_name()) {
                match signal {
                    Signal::Token(id, token) => Self::activation_token(&emitter, id, &token).await,
                    Signal::Invoked(id, key) => Self::action_invoked(&emitter, id, &key).await,
                    Signal::Closed(id, why) => {
                        Self::notification_closed(&emitter, id, why as u32).await
                    }
                }?;
            }
            self.has_signals.take().await;
        }
    }
}

#[zbus::interface(name = "org.freedesktop.Notifications", spawn = false)]
impl Server {
    fn get_capabilities(&self) -> Vec<&str> {
        vec!["actions", "body", "icon-static", "persistence"]
    }

    #[zbus(out_args("name", "vendor", "version", "spec_version"))]
    fn get_server_information(&self) -> (&str, &str, &str, &str) {
        ("upright", "upright", env!("CARGO_PKG_VERSION"), "1.2")
    }

    #[expect(clippy::too_many_arguments, reason = "the specification has them")]
    fn notify(
        &self,
        app_name: &str,
        replaces_id: u32,
        app_icon: &str,
        summary: &str,
        body: &str,
        actions: Texts<'_>,
        hints: Fields<'_>,
        expire_timeout: i32,
        #[zbus(header)] header: Header<'_>,
    ) -> u32 {
        let connection = header.sender().map_or("", |name| name.as_str());
        let request = Request {
            connection,
            app_name,
            replaces_id,
            app_icon,
            summary,
            body,
            actions,
            hints,
            expire_timeout,
        };
        let notification = request.notification();
        let id = self.with_inbox(|inbox| inbox.receive(notification, now()));
        self.waker.ping();
        id
    }

    fn close_notification(&self, id: u32) -> fdo::Result<()> {
        let was_there = self.with_inbox(|inbox| inbox.close(id, Reason::Withdrawn));
        self.waker.ping();
        was_there
            .then_some(())
            .ok_or_else(|| fdo::Error::InvalidArgs("there is no such notification".into()))
    }

    #[zbus(signal)]
    async fn notification_closed(to: &SignalEmitter<'_>, id: u32, reason: u32) -> zbus::Result<()>;

    #[zbus(signal)]
    async fn action_invoked(to: &SignalEmitter<'_>, id: u32, action_key: &str) -> zbus::Result<()>;

    #[zbus(signal)]
    async fn activation_token(
        to: &SignalEmitter<'_>,
        id: u32,
        activation_token: &str,
    ) -> zbus::Result<()>;
}
