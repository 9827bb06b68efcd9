//! What we ask of logind, and hear from it, on threads. Without logind, nothing happens.

use crate::config::action::Step;
use crate::util::backlight::Backlight;
use anyhow::{Context, Result};
use calloop::channel;
use futures_lite::future::block_on;
use serde::Serialize;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;
use zbus::blocking::{Connection, MessageIterator};
use zbus::message::Type;
use zbus::zvariant::{DynamicType, OwnedFd, OwnedObjectPath, OwnedValue};
use zbus::{MatchRule, Message};

const NAME: &str = "org.freedesktop.login1";
const PATH: &str = "/org/freedesktop/login1";
const MANAGER: &str = "org.freedesktop.login1.Manager";
const SESSION: &str = "org.freedesktop.login1.Session";
const PROPERTIES: &str = "org.freedesktop.DBus.Properties";
const PATIENCE: Duration = Duration::from_secs(25);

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

enum Request {
    Take(Stance),
    Listen,
    Suspend,
    Brightness(Step),
}

pub struct Logind {
    requests: Sender<Request>,
    stance: Stance,
}

impl Logind {
    pub fn start(events: channel::Sender<Event>) -> Result<Self> {
        let (requests, received) = mpsc::channel();
        std::thread::Builder::new()
            .name("logind".into())
            .spawn(move || serve(&received, events))?;
        Ok(Self { requests, stance: Stance::default() })
    }

    pub fn take_stance(&mut self, stance: Stance) {
        if self.stance != stance {
            self.stance = stance;
            self.send(Request::Take(stance));
        }
    }

    /// [`Event::Listened`] answers.
    pub fn listen_for_sound(&self) {
        self.send(Request::Listen);
    }

    pub fn suspend(&self) {
        self.send(Request::Suspend);
    }

    pub fn step_brightness(&self, step: Step) {
        self.send(Request::Brightness(step));
    }

    fn send(&self, request: Request) {
        // The thread outlives this handle.
        let _ = self.requests.send(request);
    }
}

fn serve(requests: &Receiver<Request>, events: channel::Sender<Event>) {
    let connect = || {
        Client::connect(events.clone())
            .inspect_err(|error| tracing::debug!("no logind: {error}"))
            .ok()
    };
    let (mut client, mut held) = (None, Held::default());
    for request in requests {
        // A bus that hung once may answer now.
        client = client.or_else(connect);
        match (request, &client) {
            (Request::Listen, _) => {
                let _ = events.send(Event::Listened { is_playing: super::sound::is_playing() });
            }
            (Request::Take(stance), Some(client)) => held.update(client, stance),
            (Request::Suspend, Some(client)) => {
                if let Err(error) = client.call(PATH, MANAGER, "Suspend", &false) {
                    tracing::info!("logind will not sleep: {error}");
                }
            }
            (Request::Brightness(step), client) => {
                if let Err(error) = step_brightness(client.as_ref(), step) {
                    tracing::warn!("cannot change the brightness: {error:#}");
                }
            }
            (_, None) => {}
        }
    }
}

/// Under systemd's user manager we are in no session, and `auto` may be an earlier login's, such as
/// one over SSH.
pub fn session_id() -> String {
    std::env::var("XDG_SESSION_ID").ok().filter(|id| !id.is_empty()).unwrap_or("auto".into())
}

fn step_brightness(client: Option<&Client>, step: Step) -> Result<()> {
    let backlight = Backlight::find().context("there is no backlight")?;
    let level = backlight.stepped(step == Step::Up);
    let setting = ("backlight", &backlight.name, level);
    if client.is_some_and(|client| client.call_session("SetBrightness", &setting).is_ok()) {
        return Ok(());
    }
    let file = backlight.brightness_file();
    std::fs::write(&file, level.to_string())
        .with_context(|| format!("without logind, {} must be writable", file.display()))
}

/// An inhibitor lasts until its descriptor is closed.
#[derive(Default)]
struct Held {
    stance: Stance,
    power_key: Option<OwnedFd>,
    sleep_delay: Option<OwnedFd>,
}

impl Held {
    fn update(&mut self, client: &Client, stance: Stance) {
        let before = std::mem::replace(&mut self.stance, stance);
        // The hints go first, so that the locked one is set by the time of a sleep.
        for (method, was, is) in [
            ("SetLockedHint", before.is_locked, stance.is_locked),
            ("SetIdleHint", before.is_idle, stance.is_idle),
        ] {
            if was != is
                && let Err(error) = client.call_session(method, &is)
            {
                tracing::debug!("{method} failed: {error}");
            }
        }
        if !stance.handles_power_key {
            self.power_key = None;
        } else if self.power_key.is_none() {
            self.power_key = client.inhibit("handle-power-key", "The power key is bound", "block");
        }
        if !stance.delays_sleep {
            self.sleep_delay = None;
        } else if self.sleep_delay.is_none() {
            self.sleep_delay = client.inhibit("sleep", "To lock the screen first", "delay");
        }
    }
}

#[derive(Clone)]
struct Client {
    bus: Connection,
    /// `None` if logind knows of no session of ours.
    session: Option<OwnedObjectPath>,
}

impl Client {
    fn connect(events: channel::Sender<Event>) -> Result<Self> {
        let bus = Connection::from(block_on(crate::util::bus::system(PATIENCE))?);
        let rule =
            MatchRule::builder().msg_type(Type::Signal).sender(NAME)?.path_namespace(PATH)?;
        let signals = MessageIterator::for_match_rule(rule.build(), &bus, Some(1024))?;
        let mut client = Self { bus, session: None };
        let session = client.call(PATH, MANAGER, "GetSession", &session_id());
        client.session = session.ok().and_then(|reply| reply.body().deserialize().ok());
        let first = Event::Inhibited(client.inhibited()?);
        let listener = client.clone();
        std::thread::Builder::new().name("logind-signals".into()).spawn(move || {
            let heard = signals.flatten().filter_map(|signal| listener.interpret(&signal));
            let _ = std::iter::once(first).chain(heard).try_for_each(|event| events.send(event));
        })?;
        Ok(client)
    }

    fn interpret(&self, signal: &Message) -> Option<Event> {
        let header = signal.header();
        let path = header.path()?.as_str();
        match header.member()?.as_str() {
            "Lock" if Some(path) == self.session.as_ref().map(|it| it.as_str()) => {
                Some(Event::Lock)
            }
            "PrepareForSleep" => signal.body().deserialize().ok().map(Event::PrepareForSleep),
            "PropertiesChanged" if path == PATH => self.inhibited().ok().map(Event::Inhibited),
            _ => None,
        }
    }

    fn inhibited(&self) -> Result<Inhibited> {
        let reply = self.call(PATH, PROPERTIES, "Get", &(MANAGER, "BlockInhibited"))?;
        let kinds: String = reply.body().deserialize::<OwnedValue>()?.try_into()?;
        let has = |wanted| kinds.split(':').any(|kind| kind == wanted);
        Ok(Inhibited { idle: has("idle"), sleep: has("sleep") })
    }

    fn inhibit(&self, what: &str, why: &str, mode: &str) -> Option<OwnedFd> {
        let reply = self.call(PATH, MANAGER, "Inhibit", &(what, "upright", why, mode));
        let lock = reply.and_then(|reply| Ok(reply.body().deserialize()?));
        lock.inspect_err(|error| tracing::warn!("logind will not inhibit {what}: {error}")).ok()
    }

    fn call_session(&self, method: &str, body: &(impl Serialize + DynamicType)) -> Result<Message> {
        self.call(self.session.as_ref().context("we are in no session")?, SESSION, method, body)
    }

    fn call(
        &self,
        path: &str,
        interface: &str,
        method: &str,
        body: &(impl Serialize + DynamicType),
    ) -> Result<Message> {
        Ok(self.bus.call_method(Some(NAME), path, Some(interface), method, body)?)
    }
}
