//! Wi-Fi, through NetworkManager: what there is to join.

mod join;

use super::bus::errand;
use super::{News, Reporter};
use crate::artwork::text::as_name;
use crate::bus::proxies::{
    AccessPointProxy, ActiveConnectionProxy, DeviceProxy, NetworkProxy, ProfileProxy, Service,
    WirelessProxy,
};
use crate::bus::{Cue, Reread, keep_reading};
use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use zbus::Connection;
use zbus::zvariant::OwnedObjectPath;

/// `NM_DEVICE_TYPE_WIFI`.
const WIFI_DEVICE: u32 = 2;
/// Of `NMActiveConnectionState`.
const ACTIVATING: u32 = 1;
const ACTIVATED: u32 = 2;
const MOST_NETWORKS: usize = 60;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Wifi {
    pub is_on: bool,
    /// Best first. They are read only while they are watched.
    pub networks: Vec<WifiNetwork>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct WifiNetwork {
    pub name: String,
    /// In percent, of its best access point.
    pub strength: u8,
    pub security: Security,
    pub standing: Standing,
    ssid: Vec<u8>,
    device: OwnedObjectPath,
    access_point: OwnedObjectPath,
    /// What NetworkManager has stored for it.
    profiles: Vec<OwnedObjectPath>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Joined,
    Joining,
    Saved,
    #[default]
    New,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Security {
    #[default]
    Open,
    Wpa2,
    Wpa3,
    /// Enterprise, or WEP: it needs more than a password.
    Other,
}

impl Security {
    /// By `NM80211ApFlags`, and the two sets of `NM80211ApSecurityFlags` together.
    fn of(flags: u32, keys: u32) -> Self {
        const PRIVACY: u32 = 0x1;
        const PSK: u32 = 0x100;
        const SAE: u32 = 0x400;
        const OWE: u32 = 0x800 | 0x1000;
        match keys {
            _ if keys & PSK != 0 => Self::Wpa2,
            _ if keys & SAE != 0 => Self::Wpa3,
            _ if keys & OWE != 0 || keys == 0 && flags & PRIVACY == 0 => Self::Open,
            _ => Self::Other,
        }
    }
}

impl WifiNetwork {
    /// From 1 to 4.
    pub fn bars(&self) -> usize {
        usize::from(self.strength / 25 + 1).min(4)
    }

    #[cfg(test)]
    pub fn made_up(name: &str, strength: u8, security: Security, standing: Standing) -> Self {
        Self { name: name.into(), strength, security, standing, ..Self::default() }
    }
}

pub struct WifiService {
    reporter: Reporter,
    stale: Cue,
    is_watched: Arc<AtomicBool>,
}

impl WifiService {
    pub(super) fn start(reporter: &Reporter) -> Self {
        let is_watched = Arc::new(AtomicBool::new(false));
        let flag = is_watched.clone();
        let read = async move |manager: &_| read(manager, flag.load(Ordering::Relaxed)).await;
        let tell = reporter.of(|wifi: Option<Option<_>>| News::Wifi(wifi.flatten()));
        let stale = keep_reading(Reread::OnChange, read, tell);
        Self { reporter: reporter.clone(), stale, is_watched }
    }

    /// Strengths change all the time, so the list is read when asked for and not followed.
    pub fn read(&self, with_networks: bool) {
        self.is_watched.store(with_networks, Ordering::Relaxed);
        self.stale.give();
    }

    pub fn scan(&self) {
        self.change("look for networks", async |bus, _| {
            if let Some(device) = find_device(&NetworkProxy::on(bus).await?).await? {
                // It refuses while it is off or has just scanned.
                let _ = WirelessProxy::at(bus, device).await?.request_scan(HashMap::new()).await;
            }
            Ok(())
        });
    }

    pub fn switch(&self, is_on: bool) {
        self.change("switch Wi-Fi", async move |bus, _| {
            let manager = NetworkProxy::on(bus).await?;
            manager.set_wireless_enabled(is_on).await?;
            let is_blocked = is_on && !manager.wireless_hardware_enabled().await?;
            anyhow::ensure!(!is_blocked, "a switch on the device holds it off");
            Ok(())
        });
    }

    pub fn join(&self, network: WifiNetwork) {
        self.change("join the network", async move |bus, reporter| {
            join::join(bus, reporter, &network).await
        });
    }

    pub fn forget(&self, network: WifiNetwork) {
        self.change("forget the network", async |bus, _| {
            for profile in network.profiles {
                ProfileProxy::at(bus, profile).await?.delete().await?;
            }
            Ok(())
        });
    }

    fn change(
        &self,
        verb: &'static str,
        work: impl AsyncFnOnce(&Connection, &Reporter) -> anyhow::Result<()> + Send + 'static,
    ) {
        let (stale, reporter) = (self.stale.clone(), self.reporter.clone());
        errand(&self.reporter, verb, async move |bus| {
            let outcome = work(bus, &reporter).await;
            stale.give();
            outcome
        });
    }
}

async fn find_device(manager: &NetworkProxy<'static>) -> zbus::Result<Option<OwnedObjectPath>> {
    for path in manager.get_devices().await? {
        let device = DeviceProxy::at(manager.inner().connection(), path.clone()).await?;
        if device.device_type().await == Ok(WIFI_DEVICE) && device.managed().await == Ok(true) {
            return Ok(Some(path));
        }
    }
    Ok(None)
}

async fn read(manager: &NetworkProxy<'static>, with_networks: bool) -> zbus::Result<Option<Wifi>> {
    let Some(device) = find_device(manager).await? else { return Ok(None) };
    let is_on = manager.wireless_enabled().await? && manager.wireless_hardware_enabled().await?;
    let mut wifi = Wifi { is_on, networks: Vec::new() };
    if is_on && with_networks {
        wifi.networks = networks(manager.inner().connection(), device).await?;
    }
    Ok(Some(wifi))
}

/// Any of these objects can go while it is read, and is then left out.
async fn networks(bus: &Connection, path: OwnedObjectPath) -> zbus::Result<Vec<WifiNetwork>> {
    let device = DeviceProxy::at(bus, path.clone()).await?;
    let mut saved = Vec::new();
    for profile in device.available_connections().await? {
        let settings = ProfileProxy::at(bus, profile.clone()).await?.get_settings().await;
        let ssid = settings.ok().and_then(|mut it| it.remove("802-11-wireless")?.remove("ssid"));
        saved.extend(ssid.and_then(|ssid| Some((Vec::<u8>::try_from(ssid).ok()?, profile))));
    }
    let active = async {
        let active = ActiveConnectionProxy::at(bus, device.active_connection().await?).await?;
        zbus::Result::Ok((active.connection().await?, active.state().await?))
    };
    let active = active.await.ok();

    let mut networks = Vec::new();
    for point in WirelessProxy::at(bus, path.clone()).await?.get_all_access_points().await? {
        let Ok(mut network) = access_point(bus, &path, point).await else { continue };
        let own = saved.iter().filter(|(ssid, _)| *ssid == network.ssid);
        network.profiles = own.map(|(_, profile)| profile.clone()).collect();
        network.standing = match active.as_ref().filter(|(it, _)| network.profiles.contains(it)) {
            Some((_, ACTIVATED)) => Standing::Joined,
            Some((_, ACTIVATING)) => Standing::Joining,
            _ if network.profiles.is_empty() => Standing::New,
            _ => Standing::Saved,
        };
        networks.push(network);
    }
    Ok(listed(networks))
}

async fn access_point(
    bus: &Connection,
    device: &OwnedObjectPath,
    path: OwnedObjectPath,
) -> zbus::Result<WifiNetwork> {
    let point = AccessPointProxy::at(bus, path.clone()).await?;
    let ssid = point.ssid().await?;
    let keys = point.wpa_flags().await? | point.rsn_flags().await?;
    Ok(WifiNetwork {
        name: as_name(&String::from_utf8_lossy(&ssid)),
        strength: point.strength().await?.min(100),
        security: Security::of(point.flags().await?, keys),
        ssid,
        device: device.clone(),
        access_point: path,
        ..WifiNetwork::default()
    })
}

/// One for each name and kind of security, and none that hides its name.
fn listed(mut points: Vec<WifiNetwork>) -> Vec<WifiNetwork> {
    points.sort_by_key(|point| Reverse(point.strength));
    let mut networks: Vec<WifiNetwork> = Vec::new();
    for point in points.into_iter().filter(|point| !point.name.is_empty()) {
        if !networks.iter().any(|it| it.ssid == point.ssid && it.security == point.security) {
            networks.push(point);
        }
    }
    // By bars, so that the list does not shuffle under a finger.
    networks.sort_by_cached_key(|it| (it.standing, Reverse(it.bars()), it.name.clone()));
    networks.truncate(MOST_NETWORKS);
    networks
}
