//! The services that we call, with only the members that we use.

use super::{PATIENCE, within};
use std::collections::HashMap;
use zbus::fdo::{PropertiesChangedStream, PropertiesProxy};
use zbus::proxy::{Builder, CacheProperties, Defaults};
use zbus::zvariant::{ObjectPath, OwnedFd, OwnedObjectPath, OwnedValue, Value};
use zbus::{Connection, Proxy, Result, proxy};

/// What all proxies share. Make them with this and not with `new`, whose cache of properties is
/// filled with no time limit.
pub trait Service: Defaults + From<Proxy<'static>> + AsRef<Proxy<'static>> {
    fn bus_name() -> &'static str {
        Self::DESTINATION.as_ref().map_or("", |name| name.as_str())
    }

    async fn on(bus: &Connection) -> Result<Self> {
        Builder::new(bus).cache_properties(CacheProperties::No).build().await
    }

    async fn at(bus: &Connection, path: OwnedObjectPath) -> Result<Self> {
        Builder::new(bus).path(path)?.cache_properties(CacheProperties::No).build().await
    }

    async fn property_changes(&self) -> Result<PropertiesChangedStream> {
        let object = self.as_ref();
        let properties =
            PropertiesProxy::new(object.connection(), object.destination(), object.path()).await?;
        subscribe(properties.receive_properties_changed()).await
    }
}

impl<P: Defaults + From<Proxy<'static>> + AsRef<Proxy<'static>>> Service for P {}

/// Limits a `receive_…`, in which zbus makes a call that the connection's limit does not cover.
pub async fn subscribe<Signals>(receive: impl Future<Output = Result<Signals>>) -> Result<Signals> {
    within(PATIENCE, receive).await
}

#[proxy(
    interface = "org.freedesktop.login1.Manager",
    default_service = "org.freedesktop.login1",
    default_path = "/org/freedesktop/login1",
    gen_blocking = false
)]
pub trait Login {
    fn get_session(&self, id: &str) -> Result<OwnedObjectPath>;
    fn inhibit(&self, what: &str, who: &str, why: &str, mode: &str) -> Result<OwnedFd>;
    fn can_suspend(&self) -> Result<String>;
    fn can_power_off(&self) -> Result<String>;
    fn suspend(&self, may_ask: bool) -> Result<()>;
    fn power_off(&self, may_ask: bool) -> Result<()>;

    #[zbus(property)]
    fn block_inhibited(&self) -> Result<String>;

    #[zbus(signal)]
    fn prepare_for_sleep(&self, is_starting: bool) -> Result<()>;
}

impl LoginProxy<'_> {
    pub async fn our_session(&self) -> Result<LoginSessionProxy<'static>> {
        // Under systemd's user manager we are in no session, and `auto` may be an earlier login's,
        // such as one over SSH.
        let id = std::env::var("XDG_SESSION_ID").unwrap_or_default();
        let path = self.get_session(if id.is_empty() { "auto" } else { &id }).await?;
        LoginSessionProxy::at(self.inner().connection(), path).await
    }
}

#[proxy(
    interface = "org.freedesktop.login1.Session",
    default_service = "org.freedesktop.login1",
    default_path = "/org/freedesktop/login1/session/auto",
    gen_blocking = false
)]
pub trait LoginSession {
    fn set_idle_hint(&self, is_idle: bool) -> Result<()>;
    fn set_locked_hint(&self, is_locked: bool) -> Result<()>;
    fn set_brightness(&self, subsystem: &str, device: &str, level: u32) -> Result<()>;

    #[zbus(property)]
    fn id(&self) -> Result<String>;
    #[zbus(property)]
    fn active(&self) -> Result<bool>;
    /// Its name is empty for a remote login.
    #[zbus(property)]
    fn seat(&self) -> Result<(String, OwnedObjectPath)>;

    #[zbus(signal)]
    fn lock(&self) -> Result<()>;
}

type UnitProperties<'a> = [(&'a str, Value<'a>)];

#[proxy(
    interface = "org.freedesktop.systemd1.Manager",
    default_service = "org.freedesktop.systemd1",
    default_path = "/org/freedesktop/systemd1",
    gen_blocking = false
)]
pub trait Systemd {
    fn unset_and_set_environment(&self, names: &[&str], assignments: &[String]) -> Result<()>;
    fn start_transient_unit(
        &self,
        name: &str,
        mode: &str,
        properties: &UnitProperties<'_>,
        other_units: &[(&str, &UnitProperties<'_>)],
    ) -> Result<OwnedObjectPath>;

    #[zbus(signal)]
    fn job_removed(&self, id: u32, job: ObjectPath<'_>, unit: &str, result: &str) -> Result<()>;
}

#[proxy(
    interface = "net.hadess.SensorProxy",
    default_service = "net.hadess.SensorProxy",
    default_path = "/net/hadess/SensorProxy",
    gen_blocking = false
)]
pub trait Sensor {
    fn claim_accelerometer(&self) -> Result<()>;
    fn release_accelerometer(&self) -> Result<()>;
    fn claim_light(&self) -> Result<()>;
    fn release_light(&self) -> Result<()>;

    #[zbus(property)]
    fn has_accelerometer(&self) -> Result<bool>;
    #[zbus(property)]
    fn accelerometer_orientation(&self) -> Result<String>;
    #[zbus(property)]
    fn has_ambient_light(&self) -> Result<bool>;
    #[zbus(property)]
    fn light_level(&self) -> Result<f64>;
}

#[proxy(
    interface = "sm.puri.OSK0",
    default_service = "sm.puri.OSK0",
    default_path = "/sm/puri/OSK0",
    gen_blocking = false
)]
pub trait Squeekboard {
    fn set_visible(&self, visible: bool) -> Result<()>;
}

/// All the batteries as one.
#[proxy(
    interface = "org.freedesktop.UPower.Device",
    default_service = "org.freedesktop.UPower",
    default_path = "/org/freedesktop/UPower/devices/DisplayDevice",
    gen_blocking = false
)]
pub trait Battery {
    #[zbus(property)]
    fn is_present(&self) -> Result<bool>;
    #[zbus(property)]
    fn percentage(&self) -> Result<f64>;
    #[zbus(property)]
    fn state(&self) -> Result<u32>;
}

#[proxy(
    interface = "org.freedesktop.NetworkManager",
    default_service = "org.freedesktop.NetworkManager",
    default_path = "/org/freedesktop/NetworkManager",
    gen_blocking = false
)]
pub trait Network {
    fn get_devices(&self) -> Result<Vec<OwnedObjectPath>>;
    /// Each is "yes", "auth" or "no".
    fn get_permissions(&self) -> Result<HashMap<String, String>>;
    /// Returns the active connection.
    fn activate_connection(
        &self,
        profile: &ObjectPath<'_>,
        device: &ObjectPath<'_>,
        access_point: &ObjectPath<'_>,
    ) -> Result<OwnedObjectPath>;
    /// Returns the profile, and the active connection.
    fn add_and_activate_connection(
        &self,
        settings: &Settings,
        device: &ObjectPath<'_>,
        access_point: &ObjectPath<'_>,
    ) -> Result<(OwnedObjectPath, OwnedObjectPath)>;

    #[zbus(property)]
    fn wireless_enabled(&self) -> Result<bool>;
    #[zbus(property)]
    fn set_wireless_enabled(&self, is_on: bool) -> Result<()>;
    #[zbus(property)]
    fn wireless_hardware_enabled(&self) -> Result<bool>;
    #[zbus(property)]
    fn state(&self) -> Result<u32>;
    #[zbus(property)]
    fn primary_connection(&self) -> Result<OwnedObjectPath>;
    #[zbus(property)]
    fn primary_connection_type(&self) -> Result<String>;
}

#[proxy(
    interface = "org.freedesktop.NetworkManager.Connection.Active",
    default_service = "org.freedesktop.NetworkManager",
    gen_blocking = false
)]
pub trait ActiveConnection {
    #[zbus(property)]
    fn state(&self) -> Result<u32>;
    #[zbus(property)]
    fn connection(&self) -> Result<OwnedObjectPath>;
    #[zbus(property)]
    fn id(&self) -> Result<String>;
}

#[proxy(
    interface = "org.freedesktop.NetworkManager.Device",
    default_service = "org.freedesktop.NetworkManager",
    gen_blocking = false
)]
pub trait Device {
    #[zbus(property)]
    fn device_type(&self) -> Result<u32>;
    #[zbus(property)]
    fn managed(&self) -> Result<bool>;
    #[zbus(property)]
    fn active_connection(&self) -> Result<OwnedObjectPath>;
    #[zbus(property)]
    fn available_connections(&self) -> Result<Vec<OwnedObjectPath>>;

    #[zbus(signal, name = "StateChanged")]
    fn state_change(&self, new: u32, old: u32, reason: u32) -> Result<()>;
}

#[proxy(
    interface = "org.freedesktop.NetworkManager.Device.Wireless",
    default_service = "org.freedesktop.NetworkManager",
    gen_blocking = false
)]
pub trait Wireless {
    fn get_all_access_points(&self) -> Result<Vec<OwnedObjectPath>>;
    fn request_scan(&self, options: HashMap<&str, Value<'_>>) -> Result<()>;
}

#[proxy(
    interface = "org.freedesktop.NetworkManager.AccessPoint",
    default_service = "org.freedesktop.NetworkManager",
    gen_blocking = false
)]
pub trait AccessPoint {
    #[zbus(property)]
    fn ssid(&self) -> Result<Vec<u8>>;
    #[zbus(property)]
    fn strength(&self) -> Result<u8>;
    #[zbus(property)]
    fn flags(&self) -> Result<u32>;
    #[zbus(property)]
    fn wpa_flags(&self) -> Result<u32>;
    #[zbus(property)]
    fn rsn_flags(&self) -> Result<u32>;
}

#[proxy(
    interface = "org.freedesktop.NetworkManager.Settings.Connection",
    default_service = "org.freedesktop.NetworkManager",
    gen_blocking = false
)]
pub trait Profile {
    /// Without its secrets.
    fn get_settings(&self) -> Result<Settings>;
    fn delete(&self) -> Result<()>;
}

#[proxy(
    interface = "org.freedesktop.PolicyKit1.Authority",
    default_service = "org.freedesktop.PolicyKit1",
    default_path = "/org/freedesktop/PolicyKit1/Authority",
    gen_blocking = false
)]
pub trait Authority {
    fn register_authentication_agent(
        &self,
        subject: &(&str, HashMap<&str, Value<'_>>),
        locale: &str,
        path: &str,
    ) -> Result<()>;

    #[zbus(property)]
    fn backend_name(&self) -> Result<String>;
}

/// By namespace, and then by key.
pub type Settings = HashMap<String, HashMap<String, OwnedValue>>;

#[proxy(
    interface = "org.freedesktop.portal.Settings",
    default_service = "org.freedesktop.portal.Desktop",
    default_path = "/org/freedesktop/portal/desktop",
    gen_blocking = false
)]
pub trait SettingsPortal {
    /// Every version has this, whereas `ReadOne` is new and `Read` wraps its answer twice.
    fn read_all(&self, namespaces: &[&str]) -> Result<Settings>;

    #[zbus(signal)]
    fn setting_changed(&self, namespace: &str, key: &str, value: Value<'_>) -> Result<()>;
}
