//! `org.freedesktop.ScreenSaver`, by which X11 apps, players and the Inhibit portal keep the screen
//! on. An inhibition ends when its holder leaves the bus.

use crate::bus::proxies::subscribe;
use crate::bus::{self, SESSION};
use calloop::channel::Sender;
use futures_lite::{StreamExt, future};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use zbus::fdo::{self, DBusProxy, RequestNameFlags};
use zbus::message::Header;
use zbus::names::OwnedUniqueName;

const NAME: &str = "org.freedesktop.ScreenSaver";
const PATHS: [&str; 2] = ["/org/freedesktop/ScreenSaver", "/ScreenSaver"];
const MOST_FOR_ONE_CALLER: usize = 256;

pub enum Event {
    Inhibited(bool),
    Activity,
}

#[derive(Clone)]
struct ScreenSaver(Arc<Mutex<Inhibitions>>);

struct Inhibitions {
    /// By cookie.
    holders: BTreeMap<u32, OwnedUniqueName>,
    last_cookie: u32,
    events: Sender<Event>,
}

impl Inhibitions {
    fn release(&mut self, is_over: impl Fn(u32, &OwnedUniqueName) -> bool) {
        let was_held = !self.holders.is_empty();
        self.holders.retain(|cookie, holder| !is_over(*cookie, holder));
        if was_held && self.holders.is_empty() {
            let _ = self.events.send(Event::Inhibited(false));
        }
    }
}

impl ScreenSaver {
    fn inhibitions(&self) -> MutexGuard<'_, Inhibitions> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[zbus::interface(name = "org.freedesktop.ScreenSaver", spawn = false)]
impl ScreenSaver {
    async fn inhibit(
        &self,
        application: &str,
        reason: &str,
        #[zbus(header)] header: Header<'_>,
        #[zbus(connection)] bus: &zbus::Connection,
    ) -> fdo::Result<u32> {
        let caller = header.sender().ok_or_else(|| fdo::Error::Failed("no sender".into()))?;
        tracing::debug!("{application:?} keeps the screen on: {reason:?}");
        let cookie = {
            let mut all = self.inhibitions();
            if all.holders.values().filter(|it| ***it == *caller).count() >= MOST_FOR_ONE_CALLER {
                return Err(fdo::Error::LimitsExceeded("too many inhibitions".into()));
            }
            let cookie = all.last_cookie.wrapping_add(1).max(1);
            all.last_cookie = cookie;
            all.holders.insert(cookie, caller.to_owned().into());
            let _ = all.events.send(Event::Inhibited(true));
            cookie
        };
        // Its leaving may have been heard before its call. Asked apart, so that calls go on.
        let saver = self.clone();
        let asker = bus.clone();
        let caller = caller.to_owned();
        let check = async move {
            let is_there =
                async { DBusProxy::new(&asker).await?.name_has_owner(caller.into()).await };
            if is_there.await == Ok(false) {
                saver.inhibitions().release(|known, _| known == cookie);
            }
        };
        bus.executor().spawn(check, "holder").detach();
        Ok(cookie)
    }

    fn un_inhibit(&self, cookie: u32, #[zbus(header)] header: Header<'_>) {
        let is_callers = |holder: &OwnedUniqueName| header.sender() == Some(&**holder);
        self.inhibitions().release(|known, holder| known == cookie && is_callers(holder));
    }

    fn simulate_user_activity(&self) {
        let _ = self.inhibitions().events.send(Event::Activity);
    }
}

/// Serves whenever there is a session bus.
pub fn start(events: Sender<Event>) {
    let all = Inhibitions { holders: BTreeMap::new(), last_cookie: 0, events };
    let saver = ScreenSaver(Arc::new(Mutex::new(all)));
    bus::spawn(async move || {
        let lost = |error| {
            tracing::info!("{NAME} is not offered: {error}");
            saver.inhibitions().release(|_, _| true);
        };
        SESSION.stay_connected(async |bus| serve(bus, &saver).await, lost).await;
    });
}

async fn serve(bus: &zbus::Connection, saver: &ScreenSaver) -> zbus::Result<()> {
    let daemon = DBusProxy::new(bus).await?;
    // Only those that leave, since each signal wakes us.
    let mut leavers = subscribe(daemon.receive_name_owner_changed_with_args(&[(2, "")])).await?;
    for path in PATHS {
        bus.object_server().at(path, saver.clone()).await?;
    }
    // An idle manager that offers it too has the last word, and we wait behind it.
    let take_name = async {
        bus.request_name_with_flags(NAME, RequestNameFlags::AllowReplacement.into()).await?;
        future::pending().await
    };
    let release_leavers = async {
        while let Some(signal) = leavers.next().await {
            let left = signal.args()?.name;
            saver.inhibitions().release(|_, holder| left == **holder);
        }
        Ok(())
    };
    future::or(take_name, release_leavers).await
}
