//! A session whose bus or logind goes and returns.

use super::desktop::{connect, start_bus};
use crate::support::session::*;
use std::sync::{Arc, Mutex};
use zbus::zvariant::{OwnedFd, OwnedObjectPath};

const MANAGER: &str = "/org/freedesktop/login1";

/// What it has been asked to inhibit.
#[derive(Clone, Default)]
struct Logind(Arc<Mutex<Vec<String>>>);

#[zbus::interface(name = "org.freedesktop.login1.Manager")]
impl Logind {
    fn get_session(&self, _id: &str) -> zbus::fdo::Result<OwnedObjectPath> {
        Err(zbus::fdo::Error::Failed("no such session".into()))
    }

    fn inhibit(&self, what: &str, _who: &str, _why: &str, _mode: &str) -> OwnedFd {
        self.0.lock().unwrap().push(what.into());
        std::os::fd::OwnedFd::from(std::io::pipe().unwrap().1).into()
    }
}

/// Starts a logind, and waits until it has been asked for both inhibitors.
#[track_caller]
fn inhibited_logind(session: &Session) -> zbus::blocking::Connection {
    let logind = Logind::default();
    let served = connect(session).serve_at(MANAGER, logind.clone()).unwrap();
    let service = served.name("org.freedesktop.login1").unwrap().build().unwrap();
    let is_asked = |what: &str| logind.0.lock().unwrap().iter().any(|it| it == what);
    wait_for("the inhibitors", || is_asked("handle-power-key") && is_asked("sleep"));
    service
}

/// With one daemon as both its buses.
fn start() -> (Session, Running) {
    let mut session = Session::prepare("session.xwayland = false");
    let bus = start_bus(&session);
    let mut command = session.command(UPRIGHT);
    command.args(["--session", "--backend", "headless", "--size", "320x200"]);
    command.env("DBUS_SYSTEM_BUS_ADDRESS", format!("unix:path={}", session.path("bus").display()));
    session.launch(&mut command);
    (session, bus)
}

#[test]
fn a_logind_that_comes_late_or_restarts_is_given_the_inhibitors() {
    let (session, _bus) = start();
    inhibited_logind(&session).close().unwrap();
    let logind = inhibited_logind(&session);
    let manager = "org.freedesktop.login1.Manager";
    logind.emit_signal(None::<&str>, MANAGER, manager, "PrepareForSleep", &true).unwrap();
    wait_for("the lock", || session.status()["session_locked"] == true);
}

#[test]
fn a_bus_that_restarts_gets_the_inhibitors_and_the_screen_saver_again() {
    let (session, bus) = start();
    let _first = inhibited_logind(&session);
    drop(bus);
    let _bus = start_bus(&session);
    let second = inhibited_logind(&session);
    let name = Some("org.freedesktop.ScreenSaver");
    wait_for("the screen saver", || {
        second.call_method(name, "/ScreenSaver", name, "SimulateUserActivity", &()).is_ok()
    });
}
