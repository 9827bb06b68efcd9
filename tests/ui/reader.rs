//! A screen reader's view of upright: at-spi2-core's own bus and registry, and a client of them.

use super::mocks::Bus;
use super::rig::Files;
use crate::support::session::{Running, wait_for};
use std::sync::mpsc::{Receiver, channel};
use zbus::blocking::{Connection, MessageIterator, connection::Builder};
use zbus::zvariant::{DynamicType, OwnedObjectPath, OwnedValue, Structure, Type, Value};

// Of AT-SPI's roles and states, by their numbers.
pub const PUSH_BUTTON: u32 = 43;
pub const SLIDER: u32 = 51;
pub const TOGGLE_BUTTON: u32 = 62;
pub const ENTRY: u32 = 79;
pub const FOCUSABLE: u32 = 11;
pub const FOCUSED: u32 = 12;
pub const PRESSED: u32 = 20;

/// A bus name and a path.
type Object = (String, OwnedObjectPath);

pub struct Reader {
    connection: Connection,
    _launcher: Running,
    pub session_bus: Bus,
}

#[derive(Debug, Clone)]
pub struct Accessible {
    object: Object,
    pub id: String,
    pub name: String,
    pub description: String,
    pub role: u32,
    states: u32,
    /// On the output: x, y, width and height.
    pub area: (i32, i32, i32, i32),
}

impl Accessible {
    pub fn is(&self, state: u32) -> bool {
        self.states & 1 << state != 0
    }

    pub fn middle(&self) -> (f64, f64) {
        let (x, y, width, height) = self.area;
        ((x + width / 2).into(), (y + height / 2).into())
    }
}

impl Reader {
    pub fn start(files: &Files) -> Self {
        let session_bus = Bus::start_session(files);
        let address = format!("unix:path={}", files.0.path("bus").display());
        let mut launcher = files.0.command("/usr/libexec/at-spi-bus-launcher");
        launcher.args(["--launch-immediately", "--a11y=1"]).env_remove("WAYLAND_DISPLAY");
        launcher.envs([("GSETTINGS_BACKEND", "memory"), ("DBUS_SESSION_BUS_ADDRESS", &address)]);
        launcher.stdout(std::process::Stdio::null()).stderr(std::process::Stdio::null());
        let _launcher = Running::start(&mut launcher);
        let session = Builder::address(&*address).unwrap().build().unwrap();
        let name = Some("org.a11y.Bus");
        let ask = || session.call_method(name, "/org/a11y/bus", name, "GetAddress", &());
        wait_for("the accessibility bus", || ask().is_ok());
        let address: String = ask().unwrap().body().deserialize().unwrap();
        let connection = Builder::address(&*address).unwrap().build().unwrap();
        Self { connection, _launcher, session_bus }
    }

    /// Everything that has an id, in reading order.
    pub fn all(&self) -> Vec<Accessible> {
        let root = "/org/a11y/atspi/accessible/root".try_into().unwrap();
        let desktop = ("org.a11y.atspi.Registry".to_owned(), root);
        let mut found = Vec::new();
        // A node can go while it is read.
        wait_for("a tree at rest", || {
            found.clear();
            self.walk(&desktop, 0, &mut found).is_some()
        });
        found
    }

    pub fn find(&self, id: &str) -> Option<Accessible> {
        self.all().into_iter().find(|it| it.id == id)
    }

    /// Gathers what a reader is told to say, from now on.
    pub fn announcements(&self) -> Receiver<String> {
        let rule = "type='signal',member='Announcement'";
        let signals = MessageIterator::for_match_rule(rule, &self.connection, None).unwrap();
        let (sender, heard) = channel();
        std::thread::spawn(move || {
            for signal in signals.map_while(Result::ok) {
                let body = signal.body();
                let fields: Structure = body.deserialize().unwrap();
                let _ = sender.send(fields.fields()[3].downcast_ref().unwrap());
            }
        });
        heard
    }

    pub fn click(&self, it: &Accessible) {
        assert_eq!(self.call(&it.object, "org.a11y.atspi.Action", "DoAction", &0), Some(true));
    }

    pub fn value(&self, it: &Accessible) -> Option<f64> {
        self.property(&it.object, "Value", "CurrentValue")
    }

    pub fn set_value(&self, it: &Accessible, value: f64) {
        let body = ("org.a11y.atspi.Value", "CurrentValue", Value::from(value));
        self.call::<()>(&it.object, "org.freedesktop.DBus.Properties", "Set", &body).unwrap();
    }

    pub fn text(&self, it: &Accessible) -> Option<String> {
        self.call(&it.object, "org.a11y.atspi.Text", "GetText", &(0, -1))
    }

    /// The desktop and the programs on it have no place.
    fn walk(&self, object: &Object, depth: usize, found: &mut Vec<Accessible>) -> Option<()> {
        let accessible = "org.a11y.atspi.Accessible";
        let text = |name| self.property::<String>(object, "Accessible", name);
        if depth > 1 && !text("AccessibleId")?.is_empty() {
            found.push(Accessible {
                object: object.clone(),
                id: text("AccessibleId")?,
                name: text("Name")?,
                description: text("Description")?,
                role: self.call(object, accessible, "GetRole", &())?,
                states: self.call::<Vec<u32>>(object, accessible, "GetState", &())?[0],
                area: self.call(object, "org.a11y.atspi.Component", "GetExtents", &0u32)?,
            });
        }
        let children: Vec<Object> = self.call(object, accessible, "GetChildren", &())?;
        children.iter().try_for_each(|child| self.walk(child, depth + 1, found))
    }

    fn property<T: TryFrom<OwnedValue>>(&self, object: &Object, of: &str, name: &str) -> Option<T> {
        let body = (format!("org.a11y.atspi.{of}"), name);
        let value: OwnedValue =
            self.call(object, "org.freedesktop.DBus.Properties", "Get", &body)?;
        value.try_into().ok()
    }

    fn call<T: serde::de::DeserializeOwned + Type>(
        &self,
        (name, path): &Object,
        interface: &str,
        method: &str,
        body: &(impl serde::Serialize + DynamicType),
    ) -> Option<T> {
        let reply = self.connection.call_method(Some(&**name), path, Some(interface), method, body);
        reply.ok()?.body().deserialize().ok()
    }
}
