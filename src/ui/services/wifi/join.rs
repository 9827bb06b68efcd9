//! Joins a network, asking for its password for as long as that is wrong.

use super::{ACTIVATED, ACTIVATING, Security, WifiNetwork};
use crate::bus::proxies::{
    ActiveConnectionProxy, DeviceProxy, NetworkProxy, ProfileProxy, Service, Settings, subscribe,
};
use crate::bus::within;
use crate::password::{Remark, Secret};
use crate::ui::services::Reporter;
use crate::ui::services::prompt::{Asker, Prompt, Reply, Step};
use crate::util::users;
use anyhow::{Result, bail};
use futures_lite::{FutureExt, StreamExt, future};
use std::time::Duration;
use zbus::Connection;
use zbus::zvariant::{OwnedObjectPath, Value};

const SECURITY: &str = "802-11-wireless-security";
/// `NM_DEVICE_STATE_FAILED`.
const FAILED: u32 = 120;
/// Of `NMDeviceStateReason`. After a failed handshake NetworkManager asks for other secrets, and gets
/// none.
const NO_SECRETS: u32 = 7;
const SUPPLICANT_DISCONNECT: u32 = 8;
/// It outlasts NetworkManager's own limits on a handshake and on DHCP.
const LONGEST_JOIN: Duration = Duration::from_secs(150);

enum Outcome {
    Joined,
    /// The user has cancelled it, or chosen another network.
    GivenUp,
    /// With NetworkManager's reason.
    Failed(u32),
}

impl Outcome {
    fn is_wrong_password(&self) -> bool {
        matches!(self, Self::Failed(NO_SECRETS | SUPPLICANT_DISCONNECT))
    }

    fn result(self) -> Result<()> {
        match self {
            Self::Joined | Self::GivenUp => Ok(()),
            Self::Failed(5 | 6 | 15..=17) => bail!("it gave no address"),
            Self::Failed(NO_SECRETS | SUPPLICANT_DISCONNECT) => bail!("it refused us"),
            Self::Failed(11 | 53) => bail!("it does not answer"),
            Self::Failed(reason) => bail!("NetworkManager gives the reason {reason}"),
        }
    }
}

pub(super) async fn join(
    bus: &Connection,
    reporter: &Reporter,
    network: &WifiNetwork,
) -> Result<()> {
    let has_password = matches!(network.security, Security::Wpa2 | Security::Wpa3);
    let is_saved = !network.profiles.is_empty();
    if is_saved || !has_password {
        let outcome = attempt(bus, network, None, future::pending()).await?;
        if !has_password || !outcome.is_wrong_password() {
            return outcome.result();
        }
    }
    let prompt = Prompt::open(reporter, Asker::Wifi { network: network.name.clone() });
    if is_saved {
        prompt.tell(Step::Fail("saved-password-fails"));
    }
    loop {
        prompt.tell(Step::Say(Remark::Question { text: String::new(), is_secret: true }));
        let Reply::Answer(password) = prompt.reply().await else { return Ok(()) };
        if !could_be_password(password.text(), network.security) {
            prompt.tell(Step::Fail("password-length"));
            continue;
        }
        let outcome = attempt(bus, network, Some(password), async { drop(prompt.reply().await) });
        let outcome = outcome.await?;
        if !outcome.is_wrong_password() {
            return outcome.result();
        }
        prompt.tell(Step::Fail("wrong-password"));
    }
}

fn could_be_password(text: &str, security: Security) -> bool {
    match text.len() {
        0 => false,
        8..=63 => true,
        // The key itself.
        64 if text.bytes().all(|byte| byte.is_ascii_hexdigit()) => true,
        _ => security == Security::Wpa3,
    }
}

/// A password is tried in a new profile. If that works it replaces the saved one, and else it is deleted.
async fn attempt(
    bus: &Connection,
    network: &WifiNetwork,
    password: Option<Secret>,
    cancelled: impl Future<Output = ()>,
) -> Result<Outcome> {
    let manager = NetworkProxy::on(bus).await?;
    let WifiNetwork { device, access_point, .. } = network;
    let radio = DeviceProxy::at(bus, device.clone()).await?;
    let mut changes = subscribe(radio.receive_state_change()).await?;
    let saved = network.profiles.first();
    let (made, active) = match (saved, password) {
        (Some(saved), None) => {
            (None, manager.activate_connection(saved, device, access_point).await?)
        }
        (_, password) => {
            let mut settings = match saved {
                Some(saved) => copy_of(bus, saved.clone()).await?,
                None => new_profile(&manager, network).await?,
            };
            if let Some(password) = password {
                let scheme = if network.security == Security::Wpa3 { "sae" } else { "wpa-psk" };
                set(&mut settings, SECURITY, "key-mgmt", scheme)?;
                set(&mut settings, SECURITY, "psk", password.text())?;
                // It may have been an agent's to keep, and we are none.
                set(&mut settings, SECURITY, "psk-flags", 0u32)?;
            }
            let added =
                manager.add_and_activate_connection(&settings, device, access_point).await?;
            (Some(added.0), added.1)
        }
    };
    let active = ActiveConnectionProxy::at(bus, active).await?;
    let follow = async {
        loop {
            let state = active.state().await;
            // These were sent before that answer, and only they tell why it has ended.
            while let Some(Some(change)) = future::poll_once(changes.next()).await {
                let change = change.args()?;
                if change.new == FAILED {
                    return Ok(Outcome::Failed(change.reason));
                }
            }
            match state {
                Ok(ACTIVATED) => return Ok(Outcome::Joined),
                Ok(0 | ACTIVATING) => async_io::Timer::after(Duration::from_millis(250)).await,
                _ => return Ok(Outcome::GivenUp),
            };
        }
    };
    let given_up = async {
        cancelled.await;
        Ok(Outcome::GivenUp)
    };
    let outcome = within(LONGEST_JOIN, follow.or(given_up)).await;
    let is_replaced = made.is_some() && matches!(outcome, Ok(Outcome::Joined));
    if let Some(profile) = if is_replaced { saved.cloned() } else { made } {
        delete(bus, profile).await;
    }
    Ok(outcome?)
}

async fn delete(bus: &Connection, profile: OwnedObjectPath) {
    if let Err(error) = async { ProfileProxy::at(bus, profile).await?.delete().await }.await {
        tracing::debug!("a profile that does not work stays: {error}");
    }
}

async fn copy_of(bus: &Connection, profile: OwnedObjectPath) -> Result<Settings> {
    let mut settings = ProfileProxy::at(bus, profile).await?.get_settings().await?;
    settings.entry("connection".into()).or_default().remove("uuid");
    Ok(settings)
}

/// NetworkManager completes it from the access point.
async fn new_profile(manager: &NetworkProxy<'static>, network: &WifiNetwork) -> Result<Settings> {
    let mut settings = Settings::new();
    set(&mut settings, "802-11-wireless", "ssid", &network.ssid[..])?;
    // One for the whole machine would need an administrator's password as well.
    let permissions = manager.get_permissions().await?;
    let for_all = permissions.get("org.freedesktop.NetworkManager.settings.modify.system");
    if for_all.is_none_or(|answer| answer != "yes") {
        let name =
            crate::bus::unblock(|| users::name_of(rustix::process::getuid().as_raw())).await?;
        let owners: Vec<_> = name.iter().map(|name| format!("user:{name}:")).collect();
        set(&mut settings, "connection", "permissions", owners)?;
    }
    Ok(settings)
}

fn set<'a>(
    settings: &mut Settings,
    part: &str,
    key: &str,
    value: impl Into<Value<'a>>,
) -> Result<()> {
    settings.entry(part.into()).or_default().insert(key.into(), value.into().try_into()?);
    Ok(())
}
