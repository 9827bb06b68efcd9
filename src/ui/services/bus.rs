//! UPower, NetworkManager and logind, on the system bus.

use super::{News, Reporter};
use crate::artwork::text::as_name;
use crate::bus::proxies::{ActiveConnectionProxy, LoginProxy, NetworkProxy, Service};
use crate::bus::{self, Cue, Reread, SYSTEM, keep_reading};
use crate::client::battery::Battery;
use futures_lite::future::zip;
use zbus::Connection;

/// polkit may ask for a password.
const MAY_ASK: bool = true;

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
        let or_no_power = |power: Option<_>| {
            power.unwrap_or(News::Power { can_sleep: false, can_power_off: false })
        };
        let stale = [
            Battery::follow(reporter.of(News::Battery)),
            keep_reading(Reread::OnChange, network, reporter.of(News::Network)),
            // logind's properties change often, and say nothing of this.
            keep_reading(Reread::OnCueOnly, power, reporter.of(or_no_power)),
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
        errand(&self.reporter, verb, async |bus| Ok(call(LoginProxy::on(bus).await?).await?));
    }
}

/// Does something on the system bus, and tells the user if it fails.
pub(super) fn errand(
    reporter: &Reporter,
    verb: &'static str,
    work: impl AsyncFnOnce(&Connection) -> anyhow::Result<()> + Send + 'static,
) {
    let reporter = reporter.clone();
    bus::spawn(async move || {
        let Err(error) = async { work(&SYSTEM.connection().await?).await }.await else { return };
        let reason = match error.downcast_ref() {
            Some(zbus::Error::MethodError(_, Some(reason), _)) => reason.clone(),
            _ => error.to_string(),
        };
        reporter.tell(News::Failure(format!("cannot {verb}: {reason}")));
    });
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
    Ok(Network { link, name: as_name(&name.await.unwrap_or_default()) })
}

async fn power(login: &LoginProxy<'static>) -> zbus::Result<News> {
    // For "challenge", polkit's agent asks for a password.
    let is_yes =
        |answer: zbus::Result<String>| answer.is_ok_and(|it| it == "yes" || it == "challenge");
    let (sleep, power_off) = zip(login.can_suspend(), login.can_power_off()).await;
    Ok(News::Power { can_sleep: is_yes(sleep), can_power_off: is_yes(power_off) })
}
