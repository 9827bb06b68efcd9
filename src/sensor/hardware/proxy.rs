//! A client of iio-sensor-proxy. Each has its own bus connection, with which its claim ends.

use super::Report;
use crate::bus::proxies::{SensorProxy, Service};
use crate::bus::{self, Bus, Cue, Loss, SYSTEM};
use crate::rotation::intent::Decision;
use crate::sensor::Pose;
use async_channel::Receiver;
use async_io::Timer;
use futures_lite::{FutureExt, StreamExt, future};
use std::cell::Cell;
use std::fmt::{self, Display};
use std::time::{Duration, Instant};
use zbus::fdo::PropertiesChangedStream;
use zbus::{Address, Connection};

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

impl From<Loss> for State {
    fn from(loss: Loss) -> Self {
        match loss {
            Loss::NoBus(error) => Self::NoBus(brief(&error)),
            Loss::Absent => Self::Absent,
            Loss::Failed(error) => Self::Broken(brief(&error)),
        }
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
    let answer = bus::ask(PATIENCE, async || match SYSTEM.connection().await {
        Ok(bus) => Ok(presence(&SensorProxy::on(&bus).await?).await),
        Err(error) => Ok(Loss::NoBus(error).into()),
    });
    answer.unwrap_or_else(|error| Loss::Failed(error).into())
}

/// Follows the proxy, through its restarts, until `stop` closes.
pub(super) async fn run(setup: Setup, stop: &Receiver<()>, report: impl Fn(Report<State>)) {
    let system = Bus::new(Address::system(), PATIENCE);
    let claimed = Cell::new(None);
    let serve = async |bus: &Connection| {
        let proxy = SensorProxy::on(bus).await?;
        Client { proxy, setup, claimed: &claimed, report: &report }.serve().await
    };
    let lost = |loss: Loss| {
        claimed.set(None);
        report(Report::State(loss.into()));
    };
    let stopped = async { stop.recv().await.unwrap_or_default() };
    stopped.or(system.follow(SensorProxy::bus_name(), serve, lost)).await;
    if claimed.get().is_some() {
        // If this fails, the claim ends with the connection.
        let _ = release(&system).await;
    }
}

async fn release(system: &Bus) -> zbus::Result<()> {
    SensorProxy::on(&system.connection().await?).await?.release_accelerometer().await
}

struct Client<'a> {
    proxy: SensorProxy<'static>,
    setup: Setup,
    /// When the claim was last granted.
    claimed: &'a Cell<Option<Instant>>,
    report: &'a dyn Fn(Report<State>),
}

impl Client<'_> {
    async fn serve(&self) -> zbus::Result<()> {
        let mut changes = self.proxy.property_changes().await?;
        loop {
            self.claimed.set(None);
            let stale = Cue::default();
            // Signals are taken even while a call is out: a full queue would hold its reply back.
            if !listen(&mut changes, &stale).or(self.decide(&stale)).await {
                return Ok(());
            }
        }
    }

    /// Never returns.
    async fn decide(&self, stale: &Cue) -> bool {
        let mut decided = None;
        let mut on_trial = None;
        loop {
            let mut seen = None;
            if self.claim().await {
                let word = self.proxy.accelerometer_orientation().await;
                seen = word.ok().and_then(|word| word.parse::<Pose>().ok()?.rotation());
            }
            if seen != decided
                && let Some(rotation) = seen
            {
                let wait = decided.map_or(Duration::ZERO, |_| self.setup.wait);
                let trial = on_trial.filter(|(pose, _)| *pose == rotation);
                let (_, since) = *on_trial.insert(trial.unwrap_or((rotation, Instant::now())));
                let lasts = async {
                    Timer::at(since + wait).await;
                    true
                };
                let changes = async {
                    stale.take().await;
                    false
                };
                if !lasts.or(changes).await {
                    continue;
                }
                decided = seen;
                let rotation = rotation.plus(self.setup.offset);
                (self.report)(Report::Decision(Decision { rotation, spin: None, detection: wait }));
            }
            on_trial = None;
            stale.take().or(self.claim_falls_due()).await;
        }
    }

    async fn claim_falls_due(&self) {
        if self.claimed.get().is_none() {
            return future::pending().await;
        }
        Timer::after(CLAIM_PERIOD).await;
    }

    /// Claims the accelerometer if that is due, and returns whether it can be read. One that is
    /// not there is claimed too, or its arrival would not be signalled to us.
    async fn claim(&self) -> bool {
        let state = presence(&self.proxy).await;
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
            let answer = self.proxy.claim_accelerometer().await;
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

/// A signal is only a cue to ask. Returns whether to start over.
async fn listen(changes: &mut PropertiesChangedStream, stale: &Cue) -> bool {
    while let Some(signal) = changes.next().await {
        let Ok(change) = signal.args() else { continue };
        let changed = &change.changed_properties;
        // Losing the sensor wipes the claims on it.
        if changed.get("HasAccelerometer").is_some_and(|has| has.try_into() == Ok(false)) {
            return true;
        }
        let mut names = changed.keys().chain(change.invalidated_properties.iter());
        if names.any(|name| name.contains("Accelerometer")) {
            stale.give();
        }
        future::yield_now().await;
    }
    false
}

async fn presence(proxy: &SensorProxy<'_>) -> State {
    match proxy.has_accelerometer().await {
        Ok(true) => State::Ready,
        Ok(false) => State::NoSensor,
        Err(error) => Loss::of_call(error).into(),
    }
}

/// A peer's words, cut to fit a status line.
fn brief(error: &zbus::Error) -> String {
    error.to_string().chars().filter(|c| !c.is_control()).take(200).collect()
}
