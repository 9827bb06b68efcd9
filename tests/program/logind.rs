//! A real session's dealings with logind and systemd, which are mocks on a private bus.

use super::desktop::{connect, start_bus};
use crate::support::session::*;
use std::collections::HashMap;
use std::io::Read;
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Mutex};
use zbus::object_server::SignalEmitter;
use zbus::zvariant::{OwnedFd, OwnedObjectPath, OwnedValue};

const MANAGER: &str = "/org/freedesktop/login1";
const SESSION: &str = "/org/freedesktop/login1/session/_31";

#[derive(Clone, Default)]
struct Record {
    calls: Arc<Mutex<Vec<String>>>,
    inhibitors: Arc<Mutex<HashMap<String, UnixStream>>>,
    blocked: Arc<Mutex<String>>,
}

impl Record {
    fn note(&self, call: String) {
        self.calls.lock().unwrap().push(call);
    }

    fn has(&self, start: &str) -> bool {
        self.calls.lock().unwrap().iter().any(|call| call.starts_with(start))
    }

    fn holds(&self, inhibitor: &str) -> bool {
        self.inhibitors
            .lock()
            .unwrap()
            .get_mut(inhibitor)
            .is_some_and(|end| end.read(&mut [0]).is_err())
    }
}

struct Manager(Record);

#[zbus::interface(name = "org.freedesktop.login1.Manager")]
impl Manager {
    /// `auto` is an earlier login over SSH.
    fn get_session(&self, id: &str) -> OwnedObjectPath {
        if id == "1" { SESSION } else { "/org/freedesktop/login1/session/ssh" }.try_into().unwrap()
    }

    fn inhibit(&self, what: &str, _who: &str, _why: &str, mode: &str) -> OwnedFd {
        let (ours, theirs) = UnixStream::pair().unwrap();
        ours.set_nonblocking(true).unwrap();
        self.0.inhibitors.lock().unwrap().insert(format!("{mode} {what}"), ours);
        std::os::fd::OwnedFd::from(theirs).into()
    }

    fn suspend(&self, _interactive: bool) {
        self.0.note("suspend".into());
    }

    #[zbus(property)]
    fn block_inhibited(&self) -> String {
        self.0.blocked.lock().unwrap().clone()
    }
}

struct LoginSession(Record);

#[zbus::interface(name = "org.freedesktop.login1.Session")]
impl LoginSession {
    fn set_idle_hint(&self, idle: bool) {
        self.0.note(format!("idle {idle}"));
    }

    fn set_locked_hint(&self, locked: bool) {
        self.0.note(format!("locked {locked}"));
    }

    fn set_brightness(&self, subsystem: &str, name: &str, level: u32) {
        self.0.note(format!("{subsystem} {name} {level}"));
    }
}

struct Systemd(Record);
type Properties = Vec<(String, OwnedValue)>;

#[zbus::interface(name = "org.freedesktop.systemd1.Manager")]
impl Systemd {
    async fn start_transient_unit(
        &self,
        name: &str,
        _mode: &str,
        properties: Properties,
        _others: Vec<(String, Properties)>,
        #[zbus(signal_emitter)] emitter: SignalEmitter<'_>,
    ) -> OwnedObjectPath {
        let (_, processes) = properties.into_iter().find(|(key, _)| key == "PIDs").unwrap();
        self.0.note(format!("{:?} {name}", Vec::<u32>::try_from(processes).unwrap()));
        let job = OwnedObjectPath::try_from("/job").unwrap();
        let done = (1u32, &job, name, "done");
        emitter.emit("org.freedesktop.systemd1.Manager", "JobRemoved", &done).await.unwrap();
        job
    }
}

struct Login {
    session: Session,
    record: Record,
    services: zbus::blocking::Connection,
    _bus: Running,
}

impl Login {
    fn start(config: &str, blocked: &str, wrapper: &[&str]) -> Self {
        let mut session = Session::prepare(&format!("session.xwayland = false\n{config}"));
        let (bus, record) = (start_bus(&session), Record::default());
        *record.blocked.lock().unwrap() = blocked.into();
        let services = (connect(&session).name("org.freedesktop.login1"))
            .and_then(|it| it.name("org.freedesktop.systemd1"))
            .and_then(|it| it.serve_at(MANAGER, Manager(record.clone())))
            .and_then(|it| it.serve_at(SESSION, LoginSession(record.clone())))
            .and_then(|it| it.serve_at("/org/freedesktop/systemd1", Systemd(record.clone())))
            .and_then(|it| it.build());
        let backlight = "P: /devices/panel/backlight/lcd\nE: SUBSYSTEM=backlight\nA: type=raw\nA: brightness=100\nA: max_brightness=200\n";
        std::fs::write(session.path("backlight"), backlight).unwrap();
        let words =
            [wrapper, &[UPRIGHT, "--session", "--backend", "headless", "--size", "320x200"]]
                .concat();
        let mut command = session.command(words[0]);
        let address = format!("unix:path={}", session.path("bus").display());
        command
            .args(&words[1..])
            .env("DBUS_SYSTEM_BUS_ADDRESS", address)
            .env("XDG_SESSION_ID", "1");
        let path = format!("{}:{}", session.path("bin").display(), std::env::var("PATH").unwrap());
        command.env("PATH", path);
        session.launch(&mut command);
        wait_for("the inhibitors", || record.holds("delay sleep"));
        Self { session, record, services: services.unwrap(), _bus: bus }
    }

    fn prepare_for_sleep(&self, is_starting: bool) {
        let interface = "org.freedesktop.login1.Manager";
        self.services
            .emit_signal(None::<&str>, MANAGER, interface, "PrepareForSleep", &is_starting)
            .unwrap();
    }
}

#[test]
fn the_power_key_is_inhibited_only_while_it_is_bound() {
    let Login { session, record, .. } = &Login::start("", "", &[]);
    assert!(record.holds("block handle-power-key"));
    let unbound = "keys = { XF86PowerOff = 'none', 'Long+XF86PowerOff' = 'none' }";
    std::fs::write(session.path("config.toml"), unbound).unwrap();
    wait_for("the inhibitor to go", || !record.holds("block handle-power-key"));
}

#[test]
fn a_sleep_waits_until_the_locker_has_the_lock() {
    let locker = "session.locker = 'until [ -e go ]; do sleep 0.1; done; exec swaylock -c 0000ff'";
    let login = Login::start(locker, "", &[]);
    let Login { session, record, .. } = &login;
    login.prepare_for_sleep(true);
    wait_for("the cover", || session.status()["session_locked"] == true);
    assert!(record.holds("delay sleep") && !record.has("locked"));
    session.sh("touch go");
    wait_for("the sleep", || !record.holds("delay sleep"));
    assert!(record.has("locked true"));
    login.prepare_for_sleep(false);
    wait_for("the next inhibitor", || record.holds("delay sleep"));
}

#[test]
fn the_lock_signal_starts_an_installed_locker_which_is_started_again_if_it_dies() {
    let login = Login::start("", "", &[]);
    let session = &login.session;
    let interface = "org.freedesktop.login1.Session";
    login.services.emit_signal(None::<&str>, SESSION, interface, "Lock", &()).unwrap();
    wait_for("the lock", || login.record.has("locked true"));
    let first = session.descendant("swaylock").unwrap();
    session.sh(&format!("kill -9 {first}"));
    wait_for("another locker", || session.descendant("swaylock").is_some_and(|it| it != first));
    login.services.emit_signal(None::<&str>, SESSION, interface, "Unlock", &()).unwrap();
    login.prepare_for_sleep(true);
    wait_for("the sleep", || !login.record.holds("delay sleep"));
    assert_eq!(session.status()["session_locked"], true);
}

#[test]
fn someone_who_runs_an_idle_manager_gets_no_second_opinion() {
    let login = Login::start(
        "idle.off-seconds = 1\nidle.sleep-seconds = 1\nsession.autostart = ['sleep 2; touch later # swayidle']",
        "",
        &[],
    );
    login.prepare_for_sleep(true);
    wait_for("the sleep", || {
        !login.record.holds("delay sleep") && login.session.path("later").exists()
    });
    let status = login.session.status();
    assert_eq!([&status["session_locked"], &status["outputs"][0]["powered"]], [false, true]);
    assert!(!login.record.has("suspend"));
}

#[test]
fn idleness_is_hinted_and_ends_in_sleep_once_nothing_blocks_that() {
    let login =
        Login::start("idle = { off-seconds = 2, sleep-seconds = 2 }", "sleep:shutdown", &[]);
    wait_for("the hint", || login.record.has("idle true"));
    assert_eq!(login.session.status()["outputs"][0]["powered"], false);
    assert!(!login.record.has("suspend"));
    login.record.blocked.lock().unwrap().clear();
    let manager = login.services.object_server().interface::<_, Manager>(MANAGER).unwrap();
    zbus::block_on(manager.get().block_inhibited_changed(manager.signal_emitter())).unwrap();
    wait_for("the sleep", || login.record.has("suspend"));
}

#[test]
fn the_brightness_goes_through_logind() {
    let login = Login::start("", "", &["umockdev-run", "-d", "backlight", "--"]);
    login.session.sh("$upright msg brightness up");
    wait_for("the level", || login.record.has("backlight lcd 110"));
}

#[test]
fn an_app_is_in_its_scope_before_it_runs() {
    let Login { session, record, .. } = &Login::start("", "", &["env", "RUST_LOG=upright=debug"]);
    session.sh("$upright msg run 'echo $$ >new; mv new process'");
    wait_for("the app", || session.path("process").exists());
    let process = session.read("process").trim().to_owned();
    assert!(
        record.has(&format!("[{process}] app-upright-echo-{process}.scope")),
        "{:?}",
        record.calls
    );
    assert!(!session.read("log").contains("gets no scope"));
}

#[test]
fn no_sleep_comes_of_idleness_while_sound_plays() {
    let login = Login::start("", "", &["env", "RUST_LOG=upright=debug"]);
    let session = &login.session;
    let pactl = "#!/bin/sh\nprintf '0\\tspeaker\\tRUNNING\\n'; touch asked";
    std::fs::write(session.path("script"), pactl).unwrap();
    session.sh("install -D script bin/pactl");
    std::fs::write(session.path("config.toml"), "idle.sleep-seconds = 1").unwrap();
    wait_for("the question", || session.path("asked").exists());
    wait_for("the answer", || session.read("log").contains("the sleep is put off"));
    assert!(!login.record.has("suspend"));
}

#[test]
fn the_screen_stays_on_while_a_caller_of_the_screen_saver_is_on_the_bus() {
    let login = Login::start("", "", &[]);
    let session = &login.session;
    let name = "org.freedesktop.ScreenSaver";
    let player = connect(session).build().unwrap();
    let inhibit =
        |path| player.call_method(Some(name), path, Some(name), "Inhibit", &("player", "film"));
    wait_for("the service", || inhibit("/ScreenSaver").is_ok());
    let cookie: u32 =
        inhibit("/org/freedesktop/ScreenSaver").unwrap().body().deserialize().unwrap();
    player.call_method(Some(name), "/ScreenSaver", Some(name), "UnInhibit", &cookie).unwrap();
    // Nobody else can end it.
    login.services.call_method(Some(name), "/ScreenSaver", Some(name), "UnInhibit", &1u32).unwrap();

    let is_lit = || session.status()["outputs"][0]["powered"] == true;
    std::fs::write(session.path("config.toml"), "idle.off-seconds = 1").unwrap();
    wait_for("the config", || session.read("log").contains("config reloaded"));
    session.sh("sleep 1.5");
    assert!(is_lit());
    player.close().unwrap();
    wait_for("the dark", || !is_lit());
}

#[test]
fn a_changed_autostart_waits_wholly_for_the_next_start() {
    let mut login = Login::start("", "", &[]);
    let session = &mut login.session;
    // Once it runs, this line takes idleness over.
    let config = "idle.off-seconds = 1\nsession.autostart = ['touch started # swayidle']";
    std::fs::write(session.path("config.toml"), config).unwrap();
    wait_for("the dark", || session.status()["outputs"][0]["powered"] == false);
    assert!(!session.path("started").exists());
    session.restart();
    wait_for("the program", || session.path("started").exists());
}
