//! UPower, NetworkManager and logind, on the system bus.

use super::{News, Reporter};
use crate::bus::proxies::{ActiveConnectionProxy, BatteryProxy, LoginProxy, NetworkProxy, Service};
use crate::bus::{self, Cue, SYSTEM};
use futures_lite::future::zip;
use futures_lite::{FutureExt, StreamExt};
use zbus::Connection;

/// polkit may ask for a password.
const MAY_ASK: bool = true;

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

pub(super) struct SystemServices {
    reporter: Reporter,
    /// Each has one of them read again.
    stale: [Cue; 3],
}

impl SystemServices {
    pub fn start(reporter: &Reporter) -> Self {
        let read_battery = async |device: &_| Ok(News::Battery(battery(device).await?));
        let read_network = async |manager: &_| Ok(News::Network(Some(network(manager).await?)));
        let no_power = || News::Power { can_sleep: false, can_power_off: false };
        let stale = [
            follow(reporter, Reread::OnChange, read_battery, || News::Battery(None)),
            follow(reporter, Reread::OnChange, read_network, || News::Network(None)),
            // logind's properties change often, and say nothing of this.
            follow(reporter, Reread::OnCueOnly, power, no_power),
        ];
        Self { reporter: reporter.clone(), stale }
    }

    pub fn order(&self, order: Order) {
        match order {
            Order::Read => {
                self.stale.iter().for_each(Cue::give);
                SYSTEM.try_again();
            }
            Order::Sleep => self.command("sleep", async |login| login.suspend(MAY_ASK).await),
            Order::PowerOff => {
                self.command("power off", async |login| login.power_off(MAY_ASK).await)
            }
        }
    }

    fn command(
        &self,
        verb: &'static str,
        call: impl AsyncFnOnce(LoginProxy<'static>) -> zbus::Result<()> + Send + 'static,
    ) {
        let reporter = self.reporter.clone();
        bus::spawn(async move || {
            let answer = async { call(LoginProxy::on(&SYSTEM.connection().await?).await?).await };
            let reason = match answer.await {
                Ok(()) => return,
                Err(zbus::Error::MethodError(_, Some(reason), _)) => reason,
                Err(other) => other.to_string(),
            };
            reporter.tell(News::Failure(format!("cannot {verb}: {reason}")));
        });
    }
}

#[derive(Clone, Copy)]
enum Reread {
    /// Of the object's properties.
    OnChange,
    OnCueOnly,
}

/// Tells what `read` finds, when the service comes and at the cue that is returned. Tells `unknown`
/// while it is away or fails.
fn follow<P: Service + 'static>(
    reporter: &Reporter,
    when: Reread,
    read: impl AsyncFn(&P) -> zbus::Result<News> + Send + 'static,
    unknown: fn() -> News,
) -> Cue {
    let reporter = reporter.clone();
    let cue = Cue::default();
    let stale = cue.clone();
    bus::spawn(async move || {
        let serve = async |bus: &Connection| {
            let service = P::on(bus).await?;
            let reread = async {
                stale.clear();
                loop {
                    reporter.tell(read(&service).await.unwrap_or_else(|_| unknown()));
                    stale.take().await;
                }
            };
            match when {
                Reread::OnChange => {
                    let changes = service.property_changes().await?;
                    changes.for_each(|_| stale.give()).or(reread).await;
                }
                Reread::OnCueOnly => reread.await,
            }
            Ok(())
        };
        let lost = |loss| {
            tracing::debug!("nothing is shown of {}: {loss}", P::bus_name());
            reporter.tell(unknown());
        };
        SYSTEM.follow(P::bus_name(), serve, lost).await;
    });
    cue
}

async fn battery(device: &BatteryProxy<'static>) -> zbus::Result<Option<Battery>> {
    /// Of UPower's states: charging, fully charged, and pending charge.
    const PLUGGED_IN: [u32; 3] = [1, 4, 5];
    let percent = device.percentage().await?;
    let is_plugged_in = PLUGGED_IN.contains(&device.state().await?);
    // Asked last, so that one that has just been taken out does not seem empty.
    if !device.is_present().await? || !percent.is_finite() {
        return Ok(None);
    }
    Ok(Some(Battery { percent: percent.round().min(100.0) as u8, is_plugged_in }))
}

async fn network(manager: &NetworkProxy<'static>) -> zbus::Result<Network> {
    /// Of NetworkManager's states. Those above them are connected.
    const CONNECTING: u32 = 40;
    /// As with nothing but a container's bridge.
    const CONNECTED_LOCAL: u32 = 50;
    let state = manager.state().await?;
    let kind = manager.primary_connection_type().await.unwrap_or_default();
    let link = match (state, kind.as_str()) {
        (..CONNECTING | CONNECTED_LOCAL, _) => Link::Offline,
        (CONNECTING, _) => Link::Connecting,
        (_, "802-11-wireless") => Link::Wifi,
        (_, "gsm" | "cdma" | "bluetooth") => Link::Mobile,
        _ => Link::Wired,
    };
    let name = async {
        let path = manager.primary_connection().await?;
        ActiveConnectionProxy::at(manager.inner().connection(), path).await?.id().await
    };
    Ok(Network { link, name: name.await.unwrap_or_default() })
}

async fn power(login: &LoginProxy<'static>) -> zbus::Result<News> {
    // "challenge" needs a polkit agent to ask for a password, and there may be none.
    let is_yes = |answer: zbus::Result<String>| answer.is_ok_and(|answer| answer == "yes");
    let (sleep, power_off) = zip(login.can_suspend(), login.can_power_off()).await;
    Ok(News::Power { can_sleep: is_yes(sleep), can_power_off: is_yes(power_off) })
}
