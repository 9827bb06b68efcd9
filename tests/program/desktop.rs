//! `--session` and the session script, with a private session bus and notify socket.

use crate::support::session::*;
use std::os::unix::net::{UnixDatagram, UnixListener, UnixStream};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};

const RESOURCES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/resources/session");
const NO_X11: &str = "session.xwayland = false";

/// A session bus, whose one service writes down the environment that it is started in.
pub fn start_bus(session: &Session) -> Running {
    let folder = session.folder.path().display();
    let config = format!(
        r#"<busconfig><listen>unix:path={folder}/bus</listen><servicedir>{folder}</servicedir>
        <policy context="default"><allow own="*"/><allow send_destination="*"/>
        <allow receive_sender="*"/></policy></busconfig>"#
    );
    let service = format!(
        "[D-BUS Service]\nName=org.example.Portal\nExec=/bin/sh -c 'env >{folder}/portal; false'"
    );
    std::fs::write(session.path("bus.conf"), config).unwrap();
    std::fs::write(session.path("org.example.Portal.service"), service).unwrap();
    let daemon =
        session.spawn("env WAYLAND_DISPLAY=stale DISPLAY=stale dbus-daemon --config-file=bus.conf");
    wait_for("the bus", || UnixStream::connect(session.path("bus")).is_ok());
    daemon
}

pub fn connect(session: &Session) -> zbus::blocking::connection::Builder<'static> {
    let address = format!("unix:path={}", session.path("bus").display());
    zbus::blocking::connection::Builder::address(&*address).unwrap()
}

fn environment_of_services(session: &Session) -> Vec<String> {
    let bus = connect(session).build().unwrap();
    let ping = bus.call_method(Some("org.example.Portal"), "/", None::<&str>, "Ping", &());
    assert!(ping.is_err_and(|error| error.to_string().contains("ChildExited")));
    session.read("portal").lines().map(String::from).collect()
}

struct Notices(UnixDatagram);

impl Notices {
    fn next(&self) -> Option<String> {
        let mut bytes = [0; 64];
        let length = self.0.recv(&mut bytes).ok()?;
        Some(String::from_utf8_lossy(&bytes[..length]).into())
    }

    #[track_caller]
    fn expect(&self, wanted: &str) {
        wait_for(wanted, || {
            let Some(notice) = self.next() else { return false };
            assert_eq!(notice, wanted);
            true
        });
    }
}

/// A headless compositor's command, whose first child writes its environment to `child`.
fn notifying(session: &Session, options: &[&str]) -> (Command, Arc<Notices>) {
    let config = session.read("config.toml") + "\nsession.autostart = ['env >new; mv new child']";
    std::fs::write(session.path("config.toml"), config).unwrap();
    let socket = UnixDatagram::bind(session.path("notify")).unwrap();
    socket.set_nonblocking(true).unwrap();
    let mut command = session.command(UPRIGHT);
    command.args(["--backend", "headless"]).args(options);
    command.env("NOTIFY_SOCKET", session.path("notify"));
    command.env("DBUS_SESSION_BUS_ADDRESS", format!("unix:path={}", session.path("bus").display()));
    (command, Arc::new(Notices(socket)))
}

#[track_caller]
fn child_has_no_notify_socket(session: &Session) {
    wait_for("the child", || session.path("child").exists());
    let child = session.read("child");
    assert!(child.contains("WAYLAND_DISPLAY=test") && !child.contains("NOTIFY_SOCKET"), "{child}");
}

#[derive(Debug, Default)]
struct Told {
    unset: Vec<String>,
    set: Vec<String>,
    /// While the manager had not yet answered.
    notice: Option<String>,
    compositor_answered: bool,
}

struct Manager {
    notices: Arc<Notices>,
    ask_status: Command,
    told: Arc<Mutex<Told>>,
}

#[zbus::interface(name = "org.freedesktop.systemd1.Manager")]
impl Manager {
    fn unset_and_set_environment(&mut self, unset: Vec<String>, set: Vec<String>) {
        let mut told = self.told.lock().unwrap();
        let notice = self.notices.next();
        let answered = self.ask_status.output().unwrap().status.success();
        *told = Told { unset, set, notice, compositor_answered: answered };
    }
}

#[test]
fn a_desktop_exports_its_address_and_then_is_ready() {
    let mut session = Session::prepare("");
    let _bus = start_bus(&session);
    let (mut command, notices) = notifying(&session, &["--session"]);
    let (told, mut ask_status) = (Arc::<Mutex<Told>>::default(), session.command(UPRIGHT));
    ask_status.args(["msg", "status"]);
    let manager = Manager { notices: notices.clone(), ask_status, told: told.clone() };
    let _systemd = (connect(&session).serve_at("/org/freedesktop/systemd1", manager))
        .and_then(|it| it.name("org.freedesktop.systemd1")?.build())
        .unwrap();
    session.launch(&mut command);
    child_has_no_notify_socket(&session);
    notices.expect("READY=1\n");

    let (told, services) = (told.lock().unwrap(), environment_of_services(&session));
    assert!(told.notice.is_none() && told.compositor_answered, "{told:?}");
    assert!(told.unset.contains(&"DISPLAY".into()), "{told:?}");
    for assignment in [
        "WAYLAND_DISPLAY=test".into(),
        format!("DISPLAY={}", session.status()["x11_display"].as_str().unwrap()),
        format!("UPRIGHT_SOCKET={}", session.path("upright.test.sock").display()),
        "XDG_CURRENT_DESKTOP=upright:wlroots".into(),
        "XDG_SESSION_TYPE=wayland".into(),
    ] {
        assert!(told.set.contains(&assignment), "{assignment}: {told:?}");
        assert!(services.contains(&assignment), "{assignment}: {services:?}");
    }
    session.sh("$upright msg quit");
    notices.expect("STOPPING=1\n");
}

#[test]
fn without_systemd_or_x11_the_bus_still_learns_and_forgets() {
    let mut session = Session::prepare(NO_X11);
    let _bus = start_bus(&session);
    let (mut command, notices) = notifying(&session, &["--session"]);
    session.launch(&mut command);
    notices.expect("READY=1\n");
    let services = environment_of_services(&session);
    assert!(
        ["WAYLAND_DISPLAY=test", "DISPLAY="].iter().all(|it| services.contains(&it.to_string()))
    );
}

#[test]
fn any_other_run_leaves_the_desktop_around_it_alone() {
    let mut session = Session::prepare(NO_X11);
    let _bus = start_bus(&session);
    let (mut command, notices) = notifying(&session, &[]);
    session.launch(&mut command);
    child_has_no_notify_socket(&session);
    session.compositor = None;
    assert_eq!(notices.next(), None);
    assert!(environment_of_services(&session).contains(&"WAYLAND_DISPLAY=stale".into()));
}

#[test]
fn a_bus_that_is_missing_or_hangs_does_not_prevent_the_session() {
    for (hangs, warning) in [(false, "there is no session bus"), (true, "does not answer")] {
        let mut session = Session::prepare(NO_X11);
        let _silent = hangs.then(|| UnixListener::bind(session.path("bus")).unwrap());
        let (mut command, notices) = notifying(&session, &["--session"]);
        session.launch(&mut command);
        notices.expect("READY=1\n");
        child_has_no_notify_socket(&session);
        assert!(session.read("log").contains(warning), "{}", session.read("log"));
    }
}

#[test]
fn with_no_user_manager_the_script_brings_its_own_bus() {
    let session = Session::prepare("session.autostart = ['env >new; mv new child']");
    let mut command = session.command(&format!("{RESOURCES}/upright-session"));
    let built = Path::new(UPRIGHT).parent().unwrap().display();
    command.env("PATH", format!("{built}:{}", std::env::var("PATH").unwrap()));
    command.env("UPRIGHT_OPTIONS", "--backend headless --socket test --config config.toml");
    let mut script = Running::start(command.stderr(Stdio::null()));
    wait_for("the child", || session.path("child").exists());
    session.sh("$upright msg quit");
    assert!(script.0.wait().unwrap().success());
    let child = session.read("child");
    assert!(child.contains("DBUS_SESSION_BUS_ADDRESS=unix:"), "{child}");
    assert!(child.contains("XDG_SESSION_DESKTOP=upright"), "{child}");
}

#[test]
fn systemd_accepts_the_units() {
    let session = Session::prepare("");
    // systemd looks for a bare name only where packages install. What is enabled in /etc is left
    // out, since foot 1.21's socket makes a cycle with any compositor's service.
    let verify = format!(
        "cp {RESOURCES}/*.target . && sed \"s|^ExecStart=upright|ExecStart=$upright|\" \
        {RESOURCES}/upright.service >upright.service && \
        SYSTEMD_UNIT_PATH=.:/usr/lib/systemd/user systemd-analyze --user --man=no verify ./upright.service ./*.target 2>&1"
    );
    let said = String::from_utf8(session.sh(&verify)).unwrap();
    assert!(!said.contains("upright"), "{said}");
}
