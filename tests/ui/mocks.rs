//! Stand-ins for UPower, NetworkManager and logind, on a private system bus, and for the settings
//! portal, on a private session bus.

use super::rig::Files;
use crate::support::session::{Running, wait_for};
use std::collections::HashMap;
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Mutex};
use zbus::blocking::{Connection, connection::Builder};
use zbus::fdo;
use zbus::object_server::Interface;
use zbus::zvariant::{OwnedObjectPath, OwnedValue, Value};

const ACTIVE_CONNECTION: &str = "/org/freedesktop/NetworkManager/ActiveConnection/1";
const PORTAL: &str = "/org/freedesktop/portal/desktop";

pub struct Bus {
    address: String,
    _daemon: Running,
}

/// A service with one object that a test can change. It leaves the bus when dropped.
pub struct Service(Connection, &'static str);

impl Bus {
    pub fn start(files: &Files) -> Self {
        Self::start_at(files, "system-bus")
    }

    /// Where a program with no address looks for the session bus.
    pub fn start_session(files: &Files) -> Self {
        Self::start_at(files, "bus")
    }

    fn start_at(files: &Files, socket: &str) -> Self {
        let address = format!("unix:path={}", files.0.path(socket).display());
        let policy = r#"<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>"#;
        let config = format!(
            r#"<busconfig><listen>{address}</listen><policy context="default">{policy}</policy></busconfig>"#
        );
        files.write(&format!("{socket}.conf"), config);
        let _daemon = files.0.spawn(&format!("dbus-daemon --config-file={socket}.conf"));
        wait_for("the bus", || UnixStream::connect(files.0.path(socket)).is_ok());
        Self { address, _daemon }
    }

    pub fn connect(&self) -> Connection {
        Builder::address(&*self.address).unwrap().build().unwrap()
    }

    pub fn serve(
        &self,
        name: &'static str,
        path: &'static str,
        object: impl Interface,
    ) -> Builder<'static> {
        Builder::address(&*self.address)
            .unwrap()
            .name(name)
            .unwrap()
            .serve_at(path, object)
            .unwrap()
    }

    pub fn upower(&self, battery: Battery) -> Service {
        let path = "/org/freedesktop/UPower/devices/DisplayDevice";
        Service(self.serve("org.freedesktop.UPower", path, battery).build().unwrap(), path)
    }

    pub fn network_manager(&self, network: Network) -> Service {
        let path = "/org/freedesktop/NetworkManager";
        let service = self.serve("org.freedesktop.NetworkManager", path, network);
        Service(service.serve_at(ACTIVE_CONNECTION, Active).unwrap().build().unwrap(), path)
    }

    pub fn portal(&self, settings: &[Setting]) -> Portal {
        let settings = Settings(settings.to_vec());
        Portal(self.serve("org.freedesktop.portal.Desktop", PORTAL, settings).build().unwrap())
    }

    pub fn logind(&self, logind: Logind) -> Service {
        let (path, session) = ("/org/freedesktop/login1", LoginSession(logind.calls.clone()));
        let service = self.serve("org.freedesktop.login1", path, logind);
        Service(
            service
                .serve_at("/org/freedesktop/login1/session/auto", session)
                .unwrap()
                .build()
                .unwrap(),
            path,
        )
    }
}

impl Service {
    /// Replaces the object, and signals that its properties have changed.
    pub fn set<I: Interface>(&self, object: I) {
        *self.0.object_server().interface::<_, I>(self.1).unwrap().get_mut() = object;
        let body = (I::name(), HashMap::<String, OwnedValue>::new(), vec!["State"]);
        let properties = "org.freedesktop.DBus.Properties";
        self.0.emit_signal(None::<&str>, self.1, properties, "PropertiesChanged", &body).unwrap();
    }
}

#[derive(Clone, Copy)]
pub enum Battery {
    Discharging(f64),
    Charging(f64),
    Absent,
    NeverAnswers,
}

#[zbus::interface(name = "org.freedesktop.UPower.Device")]
impl Battery {
    #[zbus(property)]
    async fn is_present(&self) -> bool {
        if let Self::NeverAnswers = self {
            std::future::pending::<()>().await;
        }
        !matches!(self, Self::Absent)
    }

    #[zbus(property)]
    fn percentage(&self) -> f64 {
        if let Self::Discharging(percent) | Self::Charging(percent) = self { *percent } else { 0.0 }
    }

    #[zbus(property)]
    fn state(&self) -> u32 {
        if let Self::Charging(_) = self { 1 } else { 2 }
    }
}

/// NetworkManager's state, and the type of its primary connection.
pub struct Network(pub u32, pub &'static str);

#[zbus::interface(name = "org.freedesktop.NetworkManager")]
impl Network {
    #[zbus(property)]
    fn state(&self) -> u32 {
        self.0
    }

    #[zbus(property)]
    fn primary_connection_type(&self) -> &str {
        self.1
    }

    #[zbus(property)]
    fn primary_connection(&self) -> OwnedObjectPath {
        ACTIVE_CONNECTION.try_into().unwrap()
    }
}

struct Active;

#[zbus::interface(name = "org.freedesktop.NetworkManager.Connection.Active")]
impl Active {
    #[zbus(property)]
    fn id(&self) -> &str {
        "Garden"
    }
}

#[derive(Clone, Default)]
pub struct Calls(Arc<Mutex<Vec<String>>>);

impl Calls {
    fn note(&self, call: &str) {
        self.0.lock().unwrap().push(call.into());
    }

    pub fn all(&self) -> Vec<String> {
        self.0.lock().unwrap().clone()
    }
}

pub struct Logind {
    pub can_suspend: &'static str,
    pub refuses: bool,
    pub calls: Calls,
}

#[zbus::interface(name = "org.freedesktop.login1.Manager")]
impl Logind {
    fn get_session(&self, id: &str) -> OwnedObjectPath {
        format!("/org/freedesktop/login1/session/{id}").try_into().unwrap()
    }

    fn can_suspend(&self) -> &str {
        self.can_suspend
    }

    fn can_power_off(&self) -> &str {
        "yes"
    }

    fn suspend(&self, _interactive: bool) {
        self.calls.note("suspend");
    }

    fn power_off(&self, _interactive: bool) -> fdo::Result<()> {
        self.calls.note("power off");
        if self.refuses {
            Err(fdo::Error::AccessDenied("an update is running".into()))
        } else {
            Ok(())
        }
    }
}

struct LoginSession(Calls);

#[zbus::interface(name = "org.freedesktop.login1.Session")]
impl LoginSession {
    fn set_brightness(&self, subsystem: &str, name: &str, level: u32) {
        self.0.note(&format!("{subsystem} {name} {level}"));
    }

    #[zbus(property)]
    fn active(&self) -> bool {
        true
    }
}

#[derive(Clone, Copy)]
pub enum Setting {
    /// 0 is no preference, 1 dark and 2 light.
    ColourScheme(u32),
    TextScale(f64),
}

impl Setting {
    /// Its namespace, its key and its value.
    fn parts(self) -> (&'static str, &'static str, Value<'static>) {
        match self {
            Self::ColourScheme(it) => ("org.freedesktop.appearance", "color-scheme", it.into()),
            Self::TextScale(it) => {
                ("org.gnome.desktop.interface", "text-scaling-factor", it.into())
            }
        }
    }
}

/// A later one beats an earlier.
struct Settings(Vec<Setting>);

#[zbus::interface(name = "org.freedesktop.portal.Settings")]
impl Settings {
    fn read_all(&self, namespaces: Vec<String>) -> HashMap<&str, HashMap<&str, Value<'_>>> {
        let mut all = HashMap::<_, HashMap<_, _>>::new();
        for (namespace, key, value) in self.0.iter().map(|setting| setting.parts()) {
            if namespaces.iter().any(|wanted| wanted == namespace) {
                all.entry(namespace).or_default().insert(key, value);
            }
        }
        all
    }
}

/// It leaves the bus when dropped.
pub struct Portal(Connection);

impl Portal {
    /// Changes a setting, and signals it.
    pub fn set(&self, setting: Setting) {
        self.0.object_server().interface::<_, Settings>(PORTAL).unwrap().get_mut().0.push(setting);
        let change = setting.parts();
        self.0
            .emit_signal(None::<&str>, PORTAL, Settings::name(), "SettingChanged", &change)
            .unwrap();
    }
}

/// Run under this, the UI finds a backlight at 100 of 200.
pub const WITH_BACKLIGHT: [&str; 4] = ["umockdev-run", "-d", "backlight", "--"];

/// Gives the files a backlight, and a `wpctl` that keeps the volume in a file and notes its orders.
pub fn add_levels(files: &Files) {
    let attributes = "A: type=raw\nA: brightness=100\nA: max_brightness=200\n";
    files.write(
        "backlight",
        format!("P: /devices/panel/backlight/lcd\nE: SUBSYSTEM=backlight\n{attributes}"),
    );
    files.write("volume", "Volume: 0.40\n");
    files.program(
        "wpctl",
        r#"if [ "$1" = get-volume ]; then cat volume; else echo "$@" >>orders; fi"#,
    );
}
