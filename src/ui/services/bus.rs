//! UPower, NetworkManager and logind, on the system bus.

use super::{News, Reporter, spawn};
use crate::session::logind::session_id;
use async_channel::{Receiver, Sender};
use futures_lite::StreamExt;
use futures_lite::future::zip;
use std::collections::HashMap;
use std::time::Duration;
use zbus::message::Type;
use zbus::zvariant::{OwnedObjectPath, OwnedValue};
use zbus::{Connection, MatchRule, MessageStream};

const PATIENCE: Duration = Duration::from_secs(25);
const PROPERTIES: &str = "org.freedesktop.DBus.Properties";
const UPOWER: &str = "org.freedesktop.UPower";
/// All the batteries as one.
const DISPLAY_DEVICE: &str = "/org/freedesktop/UPower/devices/DisplayDevice";
const NETWORK_MANAGER: &str = "org.freedesktop.NetworkManager";
const NETWORK_PATH: &str = "/org/freedesktop/NetworkManager";
const LOGIND: &str = "org.freedesktop.login1";
const SESSION: &str = "org.freedesktop.login1.Session";
const LOGIND_PATH: &str = "/org/freedesktop/login1";
const MANAGER: &str = "org.freedesktop.login1.Manager";

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Battery {
    pub percent: u8,
    pub is_plugged_in: bool,
}

impl Battery {
    pub fn is_low(self) -> bool {
        self.percent <= 10
    }

    pub fn is_nearly_empty(self) -> bool {
        self.percent <= 5
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Network {
    pub link: Link,
    pub name: String,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Link {
    Offline,
    Connecting,
    Wifi,
    Wired,
    Mobile,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Order {
    Read,
    Sleep,
    PowerOff,
}

pub async fn connect() -> zbus::Result<Connection> {
    crate::util::bus::system(PATIENCE).await
}

pub(super) fn start(reporter: Reporter) -> Sender<Order> {
    let (sender, orders) = async_channel::bounded(4);
    spawn("bus", move || {
        // A bus that is missing or hangs is tried again when the controls are next opened.
        while orders.recv_blocking().is_ok() {
            if let Err(error) = zbus::block_on(serve(&orders, &reporter)) {
                tracing::info!(
                    "no battery, network or power controls without the system bus: {error}"
                );
            }
        }
    });
    sender
}

async fn serve(orders: &Receiver<Order>, reporter: &Reporter) -> zbus::Result<()> {
    let bus = connect().await?;
    let tell_battery = async || reporter.tell(News::Battery(battery(&bus).await));
    let tell_network = async || reporter.tell(News::Network(network(&bus).await));
    let tell_power = async || reporter.tell(power(&bus).await);
    let [battery, network, power] = [(); 3].map(|()| Staleness::new());
    let watches = zip(
        watch(&bus, UPOWER, DISPLAY_DEVICE, &battery),
        watch(&bus, NETWORK_MANAGER, NETWORK_PATH, &network),
    );
    let reads = zip(
        zip(battery.reread(tell_battery), network.reread(tell_network)),
        power.reread(tell_power),
    );
    // So a service that failed to answer once is asked again.
    let obey = obey(&bus, orders, reporter, || {
        [&battery, &network, &power].into_iter().for_each(Staleness::mark)
    });
    let ((battery, network), _) = zip(watches, zip(reads, obey)).await;
    battery.and(network)
}

/// Whether something must be read again. Reads wait apart from all else, since a full queue of
/// signals would hold up every answer.
struct Staleness(Sender<()>, Receiver<()>);

impl Staleness {
    fn new() -> Self {
        let (sender, receiver) = async_channel::bounded(1);
        Self(sender, receiver)
    }

    fn mark(&self) {
        let _ = self.0.try_send(());
    }

    async fn reread(&self, read: impl AsyncFn()) {
        while self.1.recv().await.is_ok() {
            read().await;
        }
    }
}

/// Marks `staleness` now, when the object's properties change, and when its service comes or goes.
async fn watch(
    bus: &Connection,
    service: &'static str,
    path: &'static str,
    staleness: &Staleness,
) -> zbus::Result<()> {
    let signal = || MatchRule::builder().msg_type(Type::Signal);
    let changes = signal().interface(PROPERTIES)?.member("PropertiesChanged")?.path(path)?;
    let owners =
        signal().sender("org.freedesktop.DBus")?.member("NameOwnerChanged")?.arg(0, service)?;
    let changes = MessageStream::for_match_rule(changes.build(), bus, None).await?;
    let mut signals = changes.or(MessageStream::for_match_rule(owners.build(), bus, None).await?);
    staleness.mark();
    while signals.next().await.is_some() {
        staleness.mark();
    }
    Ok(())
}

struct Properties(HashMap<String, OwnedValue>);

impl Properties {
    async fn of(bus: &Connection, service: &str, path: &str, interface: &str) -> Option<Self> {
        let reply =
            bus.call_method(Some(service), path, Some(PROPERTIES), "GetAll", &interface).await;
        reply.ok()?.body().deserialize().ok().map(Self)
    }

    fn take<T: TryFrom<OwnedValue>>(&mut self, name: &str) -> Option<T> {
        self.0.remove(name)?.try_into().ok()
    }
}

async fn battery(bus: &Connection) -> Option<Battery> {
    /// Of UPower's states: charging, fully charged, and pending charge.
    const PLUGGED_IN: [u32; 3] = [1, 4, 5];
    let mut device =
        Properties::of(bus, UPOWER, DISPLAY_DEVICE, "org.freedesktop.UPower.Device").await?;
    let percent =
        device.take::<f64>("Percentage").filter(|it| it.is_finite())?.round().min(100.0) as u8;
    let is_plugged_in = PLUGGED_IN.contains(&device.take("State")?);
    device.take::<bool>("IsPresent")?.then_some(Battery { percent, is_plugged_in })
}

async fn network(bus: &Connection) -> Option<Network> {
    /// Of NetworkManager's states. Those above them are connected.
    const CONNECTING: u32 = 40;
    /// As with nothing but a container's bridge.
    const CONNECTED_LOCAL: u32 = 50;
    let mut manager = Properties::of(bus, NETWORK_MANAGER, NETWORK_PATH, NETWORK_MANAGER).await?;
    let kind: String = manager.take("PrimaryConnectionType").unwrap_or_default();
    let link = match (manager.take::<u32>("State")?, kind.as_str()) {
        (..CONNECTING | CONNECTED_LOCAL, _) => Link::Offline,
        (CONNECTING, _) => Link::Connecting,
        (_, "802-11-wireless") => Link::Wifi,
        (_, "gsm" | "cdma" | "bluetooth") => Link::Mobile,
        _ => Link::Wired,
    };
    let name = async {
        let path: OwnedObjectPath = manager.take("PrimaryConnection")?;
        let interface = "org.freedesktop.NetworkManager.Connection.Active";
        Properties::of(bus, NETWORK_MANAGER, &path, interface).await?.take("Id")
    };
    Some(Network { link, name: name.await.unwrap_or_default() })
}

async fn power(bus: &Connection) -> News {
    // "challenge" needs a polkit agent to ask for a password, and there may be none.
    let can = async |question: &str| {
        let reply = bus.call_method(Some(LOGIND), LOGIND_PATH, Some(MANAGER), question, &()).await;
        reply.is_ok_and(|reply| {
            reply.body().deserialize::<&str>().is_ok_and(|answer| answer == "yes")
        })
    };
    let (can_sleep, can_power_off) = zip(can("CanSuspend"), can("CanPowerOff")).await;
    News::Power { can_sleep, can_power_off }
}

async fn obey(bus: &Connection, orders: &Receiver<Order>, reporter: &Reporter, read: impl Fn()) {
    let (path, manager) = (LOGIND_PATH, Some(MANAGER));
    read();
    while let Ok(order) = orders.recv().await {
        let (method, verb) = match order {
            Order::Sleep => ("Suspend", "sleep"),
            Order::PowerOff => ("PowerOff", "power off"),
            Order::Read => {
                read();
                continue;
            }
        };
        let may_ask = true;
        if let Err(error) = bus.call_method(Some(LOGIND), path, manager, method, &may_ask).await {
            let reason = match error {
                zbus::Error::MethodError(_, Some(reason), _) => reason,
                other => other.to_string(),
            };
            reporter.tell(News::Failure(format!("cannot {verb}: {reason}")));
        }
    }
}

/// Ours, if logind knows of it.
pub async fn session(bus: &Connection) -> Option<OwnedObjectPath> {
    let reply = bus
        .call_method(Some(LOGIND), LOGIND_PATH, Some(MANAGER), "GetSession", &session_id())
        .await;
    reply.ok()?.body().deserialize().ok()
}

pub async fn set_brightness(
    bus: &Connection,
    session: &OwnedObjectPath,
    device: &str,
    level: u32,
) -> zbus::Result<()> {
    let arguments = ("backlight", device, level);
    bus.call_method(Some(LOGIND), session, Some(SESSION), "SetBrightness", &arguments).await?;
    Ok(())
}
