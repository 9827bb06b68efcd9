//! A client of iio-sensor-proxy. Each has its own bus connection, with which its claim ends.

use super::Report;
use crate::rotation::intent::Decision;
use crate::sensor::Pose;
use async_channel::{Receiver, Sender};
use async_io::Timer;
use futures_lite::{FutureExt, StreamExt, future};
use std::cell::Cell;
use std::collections::HashMap;
use std::fmt::{self, Display};
use std::time::{Duration, Instant};
use zbus::zvariant::OwnedValue;
use zbus::{Connection, MatchRule, Message, MessageStream, message::Type};

const NAME: &str = "net.hadess.SensorProxy";
const PATH: &str = "/net/hadess/SensorProxy";
const PROPERTIES: &str = "org.freedesktop.DBus.Properties";
const BUS: &str = "org.freedesktop.DBus";
const PATIENCE: Duration = Duration::from_secs(2);
/// Losing its sensor wipes the claims, and from 3.1 the proxy then signals only to claimants: to
/// nobody. A claim that is held already is ignored, so it is simply made again.
const CLAIM_PERIOD: Duration = Duration::from_secs(3);

#[derive(Debug, Clone, PartialEq)]
pub enum State {
    NoBus(String),
    Absent,
    NoSensor,
    /// It has an accelerometer, which is not claimed, or not yet.
    Ready,
    Claimed,
    Refused(String),
    Broken(String),
}

impl State {
    pub fn may_have_sensor(&self) -> bool {
        !matches!(self, Self::NoBus(_) | Self::Absent | Self::NoSensor)
    }
}

impl Display for State {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("iio-sensor-proxy ")?;
        match self {
            Self::NoBus(why) => write!(f, "is out of reach: no system bus ({why})"),
            Self::Absent => f.write_str("is not running"),
            Self::NoSensor => f.write_str("has no accelerometer"),
            Self::Ready => f.write_str("(not claimed)"),
            Self::Claimed => f.write_str("(claimed)"),
            Self::Refused(why) => {
                write!(f, "refused the claim ({why}); polkit allows it to active local sessions")
            }
            Self::Broken(why) => write!(f, "gave no usable answer ({why}); try restarting it"),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Setup {
    pub claim: bool,
    /// How long a new orientation must last.
    pub wait: Duration,
    /// Quarter turns to add to its answers.
    pub offset: i32,
}

/// Asks once, without claiming.
pub fn probe() -> State {
    let ask = async {
        match Connection::system().await {
            Ok(bus) => presence(&bus).await,
            Err(error) => State::NoBus(brief(&error)),
        }
    };
    future::block_on(ask.or(async {
        Timer::after(PATIENCE).await;
        State::Broken("it timed out".into())
    }))
}

/// Follows the proxy, through its restarts, until `stop` closes.
pub(super) fn run(setup: Setup, stop: &Receiver<()>, report: impl Fn(Report<State>)) {
    let (mut connection, claimed) = (None, Cell::new(None));
    let work = async {
        let result = match crate::util::bus::system(PATIENCE).await {
            Ok(bus) => {
                let bus = connection.insert(bus);
                Client { bus, setup, claimed: &claimed, report: &report }.follow().await
            }
            Err(error) => Err(error),
        };
        let why = result.map_or_else(|error| brief(&error), |()| "it has closed".into());
        report(Report::State(State::NoBus(why)));
    };
    future::block_on(async { stop.recv().await.unwrap_or_default() }.or(work));
    if let Some(bus) = connection.filter(|_| claimed.get().is_some()) {
        let release = async {
            let _ = call(&bus, "ReleaseAccelerometer").await;
        };
        future::block_on(release.or(async {
            Timer::after(PATIENCE).await;
        }));
    }
}

struct Client<'a> {
    bus: &'a Connection,
    setup: Setup,
    /// When the claim was last granted.
    claimed: &'a Cell<Option<Instant>>,
    report: &'a dyn Fn(Report<State>),
}

impl Client<'_> {
    async fn follow(&self) -> zbus::Result<()> {
        let signal = || MatchRule::builder().msg_type(Type::Signal);
        let owner = signal().sender(BUS)?.member("NameOwnerChanged")?.arg(0, NAME)?.build();
        let change = signal().path(PATH)?.interface(PROPERTIES)?.arg(0, NAME)?.build();
        let mut owners = MessageStream::for_match_rule(owner, self.bus, None).await?;
        let mut changes = MessageStream::for_match_rule(change, self.bus, None).await?;
        loop {
            self.claimed.set(None);
            let (notify, notified) = async_channel::bounded(1);
            let new_owner = async { matches!(owners.next().await, Some(Ok(_))) };
            // Signals are taken even while a call is out: a full queue would hold its reply back.
            let listen = self.listen(&mut changes, &notify);
            if !new_owner.or(listen).or(self.serve(&notified)).await {
                return Ok(());
            }
        }
    }

    /// A signal is only a cue to ask, so one from an impostor cannot turn the screen. Returns
    /// whether to start over.
    async fn listen(&self, changes: &mut MessageStream, notify: &Sender<()>) -> bool {
        type Changed = (String, HashMap<String, OwnedValue>, Vec<String>);
        while let Some(Ok(message)) = changes.next().await {
            let Ok((_, changed, stale)) = message.body().deserialize::<Changed>() else { continue };
            // Losing the sensor wipes the claims on it.
            if changed.get("HasAccelerometer").is_some_and(|has| has.try_into() == Ok(false)) {
                return true;
            }
            if changed.keys().chain(&stale).any(|name| name.contains("Accelerometer")) {
                let _ = notify.try_send(());
            }
            future::yield_now().await;
        }
        false
    }

    async fn serve(&self, notified: &Receiver<()>) -> bool {
        let (mut decided, mut on_trial) = (None, None);
        loop {
            let mut seen = None;
            if self.claim().await {
                let word = get::<String>(self.bus, "AccelerometerOrientation").await;
                seen = word.ok().and_then(|word| word.parse::<Pose>().ok()?.rotation());
            }
            if let Some(rotation) = seen.filter(|_| seen != decided) {
                let wait = decided.map_or(Duration::ZERO, |_| self.setup.wait);
                let trial = on_trial.filter(|(pose, _)| *pose == rotation);
                let (_, since) = *on_trial.insert(trial.unwrap_or((rotation, Instant::now())));
                let lasted = async { Timer::at(since + wait).await >= since };
                if !lasted.or(async { notified.recv().await.is_err() }).await {
                    continue;
                }
                decided = seen;
                let rotation = rotation.plus(self.setup.offset);
                (self.report)(Report::Decision(Decision { rotation, spin: None, detection: wait }));
            }
            on_trial = None;
            let is_notified = async { notified.recv().await.is_ok() };
            if !is_notified.or(self.claim_falls_due()).await {
                return false;
            }
        }
    }

    async fn claim_falls_due(&self) -> bool {
        if self.claimed.get().is_none() {
            return future::pending().await;
        }
        Timer::after(CLAIM_PERIOD).await;
        true
    }

    /// Claims the accelerometer if that is due, and returns whether it can be read. One that is
    /// not there is claimed too, or its arrival would not be signalled to us.
    async fn claim(&self) -> bool {
        let state = presence(self.bus).await;
        let has_sensor = state == State::Ready;
        if !self.setup.claim || !(has_sensor || state == State::NoSensor) {
            (self.report)(Report::State(state));
            return false;
        }
        if self.claimed.get().is_none() {
            (self.report)(Report::State(state.clone()));
        }
        if self.claimed.get().is_none_or(|at| at.elapsed() >= CLAIM_PERIOD) {
            // Newer versions answer only after their first sample, so this may never return.
            let answer = call(self.bus, "ClaimAccelerometer").await;
            self.claimed.set(answer.is_ok().then(Instant::now));
            if let Err(error) = answer {
                (self.report)(Report::State(State::Refused(brief(&error))));
                return false;
            }
        }
        (self.report)(Report::State(if has_sensor { State::Claimed } else { state }));
        has_sensor
    }
}

async fn presence(bus: &Connection) -> State {
    match get(bus, "HasAccelerometer").await {
        Ok(true) => State::Ready,
        Ok(false) => State::NoSensor,
        Err(zbus::Error::MethodError(name, ..))
            if name.ends_with(".ServiceUnknown") || name.ends_with(".NameHasNoOwner") =>
        {
            State::Absent
        }
        Err(error) => State::Broken(brief(&error)),
    }
}

async fn call(bus: &Connection, method: &str) -> zbus::Result<Message> {
    bus.call_method(Some(NAME), PATH, Some(NAME), method, &()).await
}

async fn get<T>(bus: &Connection, property: &str) -> zbus::Result<T>
where
    T: TryFrom<OwnedValue, Error = zbus::zvariant::Error>,
{
    let reply =
        bus.call_method(Some(NAME), PATH, Some(PROPERTIES), "Get", &(NAME, property)).await?;
    Ok(reply.body().deserialize::<OwnedValue>()?.try_into()?)
}

/// A peer's words, cut to fit a status line.
fn brief(error: &zbus::Error) -> String {
    error.to_string().chars().filter(|c| !c.is_control()).take(200).collect()
}
