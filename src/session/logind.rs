//! What we ask of logind, and hear from it. Without logind, nothing happens.

use super::{brightness, sound};
use crate::bus::proxies::{LoginProxy, LoginSessionProxy, Service, subscribe};
use crate::bus::{self, Cue, Latest, Loss, SYSTEM};
use crate::config::action::Step;
use calloop::channel::Sender;
use futures_lite::{FutureExt, StreamExt, future};
use std::cell::Cell;
use zbus::Connection;
use zbus::zvariant::OwnedFd;

pub enum Event {
    Lock,
    /// True before a sleep, and false after it.
    PrepareForSleep(bool),
    Inhibited(Inhibited),
    Listened {
        is_playing: bool,
    },
}

/// What other programs block, as with `systemd-inhibit`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Inhibited {
    pub idle: bool,
    pub sleep: bool,
}

/// The inhibitors that we hold, and the hints that we give.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Stance {
    pub handles_power_key: bool,
    pub delays_sleep: bool,
    pub is_idle: bool,
    pub is_locked: bool,
}

pub struct Logind {
    events: Sender<Event>,
    stance: Stance,
    wanted: Latest<Stance>,
    brightness: async_channel::Sender<Step>,
}

impl Logind {
    pub fn start(events: Sender<Event>) -> Self {
        let wanted = Latest::default();
        let client = Client {
            events: events.clone(),
            wanted: wanted.clone(),
            has_served: Cell::new(false),
            is_about_to_sleep: Cell::new(false),
            power_key: Cell::new(None),
        };
        bus::spawn(async move || {
            let serve = async |bus: &Connection| client.serve(bus).await;
            SYSTEM.follow(LoginProxy::bus_name(), serve, |loss| client.lose(&loss)).await;
        });
        Self { events, stance: Stance::default(), wanted, brightness: brightness::start() }
    }

    pub fn take_stance(&mut self, stance: Stance) {
        if self.stance != stance {
            self.stance = stance;
            self.wanted.set(stance);
            SYSTEM.try_again();
        }
    }

    /// [`Event::Listened`] answers.
    pub fn listen_for_sound(&self) {
        let events = self.events.clone();
        bus::spawn(async move || {
            let is_playing = bus::unblock(sound::is_playing).await.unwrap_or(false);
            let _ = events.send(Event::Listened { is_playing });
        });
    }

    pub fn suspend(&self) {
        bus::spawn(async || {
            let suspend =
                async { LoginProxy::on(&SYSTEM.connection().await?).await?.suspend(false).await };
            if let Err(error) = suspend.await {
                tracing::info!("logind will not sleep: {error}");
            }
        });
    }

    pub fn step_brightness(&self, step: Step) {
        // Presses beyond a full queue would land long after the key was let go.
        let _ = self.brightness.try_send(step);
    }
}

struct Client {
    events: Sender<Event>,
    wanted: Latest<Stance>,
    has_served: Cell<bool>,
    is_about_to_sleep: Cell<bool>,
    /// An inhibitor lasts until its descriptor is closed. This one is kept while logind is away, or
    /// the key would switch the machine off between its return and our asking again.
    power_key: Cell<Option<OwnedFd>>,
}

impl Client {
    async fn serve(&self, bus: &Connection) -> zbus::Result<()> {
        let login = LoginProxy::on(bus).await?;
        let session = match login.our_session().await {
            Ok(session) => Some(session),
            // It knows of no session of ours.
            Err(error) if bus::is_refusal(&error) => None,
            Err(error) => return Err(error),
        };
        // These come before the inhibitors, which would else delay a sleep that we do not hear of.
        let locks = match &session {
            Some(session) => Some(subscribe(session.receive_lock()).await?),
            None => None,
        };
        let sleeps = subscribe(login.receive_prepare_for_sleep()).await?;
        let changes = login.property_changes().await?;

        let stale = Cue::default();
        let hear_locks = async {
            match locks {
                Some(locks) => locks.for_each(|_| self.tell(Event::Lock)).await,
                None => future::pending().await,
            }
        };
        let hear_sleeps = sleeps.for_each(|signal| {
            if let Ok(signal) = signal.args() {
                self.is_about_to_sleep.set(signal.is_starting);
                self.tell(Event::PrepareForSleep(signal.is_starting));
            }
        });
        hear_locks
            .or(hear_sleeps)
            .or(changes.for_each(|_| stale.give()))
            .or(self.report_inhibitors(&login, &stale))
            .or(self.hold_stance(&login, session.as_ref()))
            .await;
        Ok(())
    }

    /// What logind said no longer holds, and it will not say that a sleep is over.
    fn lose(&self, loss: &Loss) {
        tracing::debug!("no logind: {loss}");
        self.tell(Event::Inhibited(Inhibited::default()));
        if !self.wanted.get().handles_power_key {
            self.power_key.set(None);
        }
        if self.is_about_to_sleep.take() {
            self.tell(Event::PrepareForSleep(false));
        }
    }

    fn tell(&self, event: Event) {
        // It fails only while the compositor ends.
        let _ = self.events.send(event);
    }

    async fn report_inhibitors(&self, login: &LoginProxy<'_>, stale: &Cue) {
        loop {
            if let Ok(kinds) = login.block_inhibited().await {
                let has = |wanted| kinds.split(':').any(|kind| kind == wanted);
                self.tell(Event::Inhibited(Inhibited { idle: has("idle"), sleep: has("sleep") }));
            }
            stale.take().await;
        }
    }

    async fn hold_stance(&self, login: &LoginProxy<'_>, session: Option<&LoginSessionProxy<'_>>) {
        // A new session has no hints. A logind that returns may or may not remember ours.
        let mut told = if self.has_served.replace(true) { None } else { Some(Stance::default()) };
        let mut has_power_key = false;
        let mut sleep_delay = None;
        loop {
            let stance = self.wanted.get();
            // The hints go first, so that the locked one is set by the time of a sleep.
            if let Some(session) = session {
                give_hints(session, told, stance).await;
            }
            told = Some(stance);
            if !stance.handles_power_key {
                self.power_key.set(None);
                has_power_key = false;
            } else if !has_power_key {
                let inhibitor =
                    inhibit(login, "handle-power-key", "The power key is bound", "block");
                if let Some(inhibitor) = inhibitor.await {
                    self.power_key.set(Some(inhibitor));
                    has_power_key = true;
                }
            }
            if !stance.delays_sleep {
                sleep_delay = None;
            } else if sleep_delay.is_none() {
                sleep_delay = inhibit(login, "sleep", "To lock the screen first", "delay").await;
            }
            self.wanted.changed().await;
        }
    }
}

async fn give_hints(session: &LoginSessionProxy<'_>, told: Option<Stance>, stance: Stance) {
    if told.is_none_or(|told| told.is_locked != stance.is_locked)
        && let Err(error) = session.set_locked_hint(stance.is_locked).await
    {
        tracing::debug!("logind took no locked hint: {error}");
    }
    if told.is_none_or(|told| told.is_idle != stance.is_idle)
        && let Err(error) = session.set_idle_hint(stance.is_idle).await
    {
        tracing::debug!("logind took no idle hint: {error}");
    }
}

async fn inhibit(login: &LoginProxy<'_>, what: &str, why: &str, mode: &str) -> Option<OwnedFd> {
    let inhibitor = login.inhibit(what, "upright", why, mode).await;
    inhibitor.inspect_err(|error| tracing::warn!("logind will not inhibit {what}: {error}")).ok()
}
