//! UPower, NetworkManager and logind, on the system bus.

use super::{News, Reporter, spawn};
use async_channel::{Receiver, Sender};
use futures_lite::StreamExt;
use futures_lite::future::zip;
use std::collections::HashMap;
use std::time::Duration;
use zbus::message::Type;
use zbus::zvariant::{OwnedObjectPath, OwnedValue};
use zbus::{Connection, MatchRule, MessageStream};

/// Long enough for a password to be typed, where polkit asks for one.
const PATIENCE: Duration = Duration::from_secs(60);
const PROPERTIES: &str = "org.freedesktop.DBus.Properties";
const UPOWER: &str = "org.freedesktop.UPower";
/// All the batteries as one.
const DISPLAY_DEVICE: &str = "/org/freedesktop/UPower/devices/DisplayDevice";
const NETWORK_MANAGER: &str = "org.freedesktop.NetworkManager";
const NETWORK_PATH: &str = "/org/freedesktop/NetworkManager";
const LOGIND: &str = "org.freedesktop.login1";
const SESSION: &str = "org.freedesktop.login1.Session";
/// The caller's session, or for a service of the user's, the user's graphical one.
const SESSION_PATH: &str = "/org/freedesktop/login1/session/auto";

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
    ReadPower,
    Sleep,
    PowerOff,
}

pub async fn connect() -> zbus::Result<Connection> {
    crate::util::bus::system(PATIENCE).await
}

pub(super) fn start(reporter: Reporter) -> Sender<Order> {
    let (sender, orders) = async_channel::bounded(4);
    spawn("bus", move || {
        if let Err(error) = zbus::block_on(serve(orders, reporter)) {
            tracing::info!("no battery, network or power controls without the system bus: {error}");
        }
    });
    sender
}

async fn serve(orders: Receiver<Order>, reporter: Reporter) -> zbus::Result<()> {
    let bus = connect().await?;
    let tell_battery = async || reporter.tell(News::Battery(battery(&bus).await));
    let tell_network = async || reporter.tell(News::Network(network(&bus).await));
    let watches = zip(
        watch(&bus, UPOWER, DISPLAY_DEVICE, tell_battery),
        watch(&bus, NETWORK_MANAGER, NETWORK_PATH, tell_network),
    );
    let ((battery, network), ()) = zip(watches, obey(&bus, orders, &reporter)).await;
    battery.and(network)
}

/// Calls `read` now, when the object's properties change, and when its service comes or goes.
async fn watch(
    bus: &Connection,
    service: &'static str,
    path: &'static str,
    read: impl AsyncFn(),
) -> zbus::Result<()> {
    let signal = || MatchRule::builder().msg_type(Type::Signal);
    let changes = signal().interface(PROPERTIES)?.member("PropertiesChanged")?.path(path)?;
    let owners =
        signal().sender("org.freedesktop.DBus")?.member("NameOwnerChanged")?.arg(0, service)?;
    let changes = MessageStream::for_match_rule(changes.build(), bus, None).await?;
    let mut signals = changes.or(MessageStream::for_match_rule(owners.build(), bus, None).await?);
    // Signals are taken while `read` waits: a full queue of them would hold up every answer.
    let (stale, is_stale) = async_channel::bounded(1);
    let listen = async move {
        while signals.next().await.is_some() {
            let _ = stale.try_send(());
        }
    };
    let reread = async {
        read().await;
        while is_stale.recv().await.is_ok() {
            read().await;
        }
    };
    zip(listen, reread).await;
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
    /// Of NetworkManager's states. Those above it are connected.
    const CONNECTING: u32 = 40;
    let mut manager = Properties::of(bus, NETWORK_MANAGER, NETWORK_PATH, NETWORK_MANAGER).await?;
    let kind: String = manager.take("PrimaryConnectionType").unwrap_or_default();
    let link = match (manager.take::<u32>("State")?, kind.as_str()) {
        (..CONNECTING, _) => Link::Offline,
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

async fn obey(bus: &Connection, orders: Receiver<Order>, reporter: &Reporter) {
    let (path, manager) = ("/org/freedesktop/login1", Some("org.freedesktop.login1.Manager"));
    // "challenge" needs a polkit agent to ask for a password, and there may be none.
    let can = async |question: &str| {
        let reply = bus.call_method(Some(LOGIND), path, manager, question, &()).await;
        reply.is_ok_and(|reply| {
            reply.body().deserialize::<&str>().is_ok_and(|answer| answer == "yes")
        })
    };
    while let Ok(order) = orders.recv().await {
        let (method, verb) = match order {
            Order::Sleep => ("Suspend", "sleep"),
            Order::PowerOff => ("PowerOff", "power off"),
            Order::ReadPower => {
                let (can_sleep, can_power_off) = zip(can("CanSuspend"), can("CanPowerOff")).await;
                reporter.tell(News::Power { can_sleep, can_power_off });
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

/// Whether logind has a session whose brightness we could set.
pub async fn has_session(bus: &Connection) -> bool {
    Properties::of(bus, LOGIND, SESSION_PATH, SESSION).await.is_some()
}

pub async fn set_brightness(bus: &Connection, device: &str, level: u32) -> zbus::Result<()> {
    let arguments = ("backlight", device, level);
    bus.call_method(Some(LOGIND), SESSION_PATH, Some(SESSION), "SetBrightness", &arguments).await?;
    Ok(())
}
