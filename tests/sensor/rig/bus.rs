//! A private system bus, and a stand-in for iio-sensor-proxy that can misbehave.

use super::{Process, Testbed, eventually};
use std::os::unix::net::UnixStream;
use std::process::{Command, Stdio};
use zbus::blocking::{Connection, connection};
use zbus::fdo;
use zbus::zvariant::OwnedValue;

const NAME: &str = "net.hadess.SensorProxy";
const PATH: &str = "/net/hadess/SensorProxy";

pub struct Bus {
    address: String,
    _daemon: Process,
}

impl Bus {
    pub fn start(bed: &Testbed) -> Self {
        let address = bed.bus_address();
        let policy = r#"<allow user="*"/><allow own="*"/>
            <allow send_destination="*"/><allow receive_sender="*"/>"#;
        let config = format!(
            r#"<busconfig><listen>{address}</listen>
            <policy context="default">{policy}</policy></busconfig>"#
        );
        bed.write("bus.conf", config);
        let mut command = Command::new("dbus-daemon");
        command.arg("--config-file").arg(bed.path("bus.conf")).stderr(Stdio::null());
        let _daemon = Process::spawn(&mut command);
        eventually(|| UnixStream::connect(bed.path("bus")), Result::is_ok).unwrap();
        Self { address, _daemon }
    }

    /// The word that the proxy on this bus gives for the pose.
    pub fn orientation(&self) -> String {
        let (bus, interface) = (self.connect().build().unwrap(), "org.freedesktop.DBus.Properties");
        let what = (NAME, "AccelerometerOrientation");
        let reply = bus.call_method(Some(NAME), PATH, Some(interface), "Get", &what).unwrap();
        reply.body().deserialize::<OwnedValue>().unwrap().try_into().unwrap()
    }

    /// The proxy asks polkit about each claim since version 3.6.
    pub fn allow_everything(&self) -> Connection {
        let served = self.connect().serve_at("/org/freedesktop/PolicyKit1/Authority", Polkit);
        served.unwrap().name("org.freedesktop.PolicyKit1").unwrap().build().unwrap()
    }

    fn connect(&self) -> connection::Builder<'static> {
        connection::Builder::address(&*self.address).unwrap()
    }
}

struct Polkit;

type Details = std::collections::HashMap<String, String>;

#[zbus::interface(name = "org.freedesktop.PolicyKit1.Authority")]
impl Polkit {
    fn check_authorization(
        &self,
        _subject: (String, std::collections::HashMap<String, OwnedValue>),
        _action: String,
        _details: Details,
        _flags: u32,
        _cancellation: String,
    ) -> ((bool, bool, Details),) {
        ((true, false, Details::new()),)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Behaviour {
    pub orientation: &'static str,
    pub unplugged: bool,
    pub refuses: bool,
    pub never_answers: bool,
    pub claimed: bool,
}

#[zbus::interface(name = "net.hadess.SensorProxy")]
impl Behaviour {
    async fn claim_accelerometer(&mut self) -> fdo::Result<()> {
        if self.never_answers {
            std::future::pending::<()>().await;
        }
        self.claimed = !self.refuses;
        if self.refuses { Err(fdo::Error::AccessDenied("not active".into())) } else { Ok(()) }
    }

    fn release_accelerometer(&mut self) {
        self.claimed = false;
    }

    #[zbus(property)]
    fn has_accelerometer(&self) -> bool {
        !self.unplugged
    }

    #[zbus(property)]
    fn accelerometer_orientation(&self) -> &str {
        if self.claimed { self.orientation } else { "undefined" }
    }
}

pub struct MockProxy(Connection);

impl MockProxy {
    pub fn start(bus: &Bus, prepare: impl FnOnce(&mut Behaviour)) -> Self {
        let mut behaviour = Behaviour::default();
        prepare(&mut behaviour);
        Self(bus.connect().serve_at(PATH, behaviour).unwrap().name(NAME).unwrap().build().unwrap())
    }

    /// Changes it, and signals its properties.
    pub fn change(&self, change: impl FnOnce(&mut Behaviour)) {
        let served = self.0.object_server().interface::<_, Behaviour>(PATH).unwrap();
        let (mut behaviour, emitter) = (served.get_mut(), served.signal_emitter());
        change(&mut behaviour);
        zbus::block_on(behaviour.has_accelerometer_changed(emitter)).unwrap();
        zbus::block_on(behaviour.accelerometer_orientation_changed(emitter)).unwrap();
    }

    /// Unplugs or plugs its sensor as version 3.9 does: losing it wipes the claims, and only a
    /// claimant is signalled.
    pub fn plug(&self, is_plugged: bool) {
        let served = self.0.object_server().interface::<_, Behaviour>(PATH).unwrap();
        let mut behaviour = served.get_mut();
        behaviour.unplugged = !is_plugged;
        behaviour.claimed &= is_plugged;
        if behaviour.claimed {
            zbus::block_on(behaviour.has_accelerometer_changed(served.signal_emitter())).unwrap();
        }
    }

    pub fn is_claimed(&self) -> bool {
        self.0.object_server().interface::<_, Behaviour>(PATH).unwrap().get().claimed
    }
}
