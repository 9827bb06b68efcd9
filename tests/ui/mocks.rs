//! Stand-ins for UPower, NetworkManager and logind, on a private system bus.

use super::rig::Files;
use crate::support::session::{Running, wait_for};
use std::collections::HashMap;
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Mutex};
use zbus::blocking::{Connection, connection::Builder};
use zbus::fdo;
use zbus::object_server::Interface;
use zbus::zvariant::{OwnedObjectPath, OwnedValue};

const ACTIVE_CONNECTION: &str = "/org/freedesktop/NetworkManager/ActiveConnection/1";

pub struct Bus {
    address: String,
    _daemon: Running,
}

/// A service with one object that a test can change. It leaves the bus when dropped.
pub struct Service(Connection, &'static str);

impl Bus {
    pub fn start(files: &Files) -> Self {
        let address = format!("unix:path={}", files.0.path("system-bus").display());
        let policy = r#"<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>"#;
        let config = format!(
            r#"<busconfig><listen>{address}</listen><policy context="default">{policy}</policy></busconfig>"#
        );
        files.write("bus.conf", config);
        let _daemon = files.0.spawn("dbus-daemon --config-file=bus.conf");
        wait_for("the bus", || UnixStream::connect(files.0.path("system-bus")).is_ok());
        Self { address, _daemon }
    }

    fn serve(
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
