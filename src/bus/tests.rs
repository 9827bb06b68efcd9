//! The rule for what goes and returns, against a real bus daemon in a private folder.

use super::proxies::{Service, SqueekboardProxy};
use super::*;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, mpsc};
use zbus::blocking::connection::Builder;

/// Only a limit for a test that has failed.
const GIVE_UP: Duration = Duration::from_secs(60);

/// Where a bus may be.
struct Place(tempfile::TempDir);

struct Daemon(Child);

impl Drop for Daemon {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

struct Keyboard {
    answers: bool,
}

#[zbus::interface(name = "sm.puri.OSK0")]
impl Keyboard {
    async fn set_visible(&self, _visible: bool) {
        if !self.answers {
            std::future::pending::<()>().await;
        }
    }
}

impl Place {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn socket(&self) -> PathBuf {
        self.0.path().join("bus")
    }

    fn address(&self) -> String {
        format!("unix:path={}", self.socket().display())
    }

    fn start_daemon(&self) -> Daemon {
        let policy = r#"<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>"#;
        let config = format!(
            r#"<busconfig><listen>{}</listen><policy context="default">{policy}</policy></busconfig>"#,
            self.address()
        );
        std::fs::write(self.0.path().join("bus.conf"), config).unwrap();
        let _ = std::fs::remove_file(self.socket());
        let mut command = Command::new("dbus-daemon");
        command.arg("--config-file=bus.conf").current_dir(self.0.path()).stderr(Stdio::null());
        let mut daemon = Daemon(command.spawn().unwrap());
        while UnixStream::connect(self.socket()).is_err() {
            assert_eq!(daemon.0.try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_millis(10));
        }
        daemon
    }

    fn start_service(&self, keyboard: Keyboard) -> zbus::blocking::Connection {
        let served =
            Builder::address(&*self.address()).unwrap().serve_at("/sm/puri/OSK0", keyboard);
        served.unwrap().name(SqueekboardProxy::bus_name()).unwrap().build().unwrap()
    }
}

/// Calls the service each time that it comes, and notes what happens.
struct Follower {
    bus: Arc<Bus>,
    notes: mpsc::Receiver<String>,
}

impl Follower {
    fn start(place: &Place, patience: Duration) -> Self {
        let bus = Arc::new(Bus::new(place.address().parse(), patience));
        let (sender, notes) = mpsc::channel();
        let followed = bus.clone();
        spawn(async move || {
            let note = |words: String| {
                let _ = sender.send(words);
            };
            let serve = async |bus: &zbus::Connection| {
                SqueekboardProxy::on(bus).await?.set_visible(true).await?;
                note("served".into());
                std::future::pending().await
            };
            followed.follow(SqueekboardProxy::bus_name(), serve, |it| note(it.to_string())).await;
        });
        Self { bus, notes }
    }

    #[track_caller]
    fn until(&self, wanted: &str) {
        while !self.notes.recv_timeout(GIVE_UP).expect(wanted).contains(wanted) {}
    }
}

#[test]
fn a_bus_that_was_missing_is_tried_again_on_demand() {
    let place = Place::new();
    let follower = Follower::start(&place, PATIENCE);
    follower.until("there is no bus");
    let _daemon = place.start_daemon();
    let _service = place.start_service(Keyboard { answers: true });
    follower.bus.try_again();
    follower.until("served");
}

#[test]
fn a_bus_that_hung_is_tried_again_unasked() {
    let place = Place::new();
    let _silent = UnixListener::bind(place.socket()).unwrap();
    let follower = Follower::start(&place, PATIENCE);
    follower.until("does not answer");
    let _daemon = place.start_daemon();
    let _service = place.start_service(Keyboard { answers: true });
    follower.until("served");
}

#[test]
fn work_starts_over_when_the_service_returns_and_when_the_bus_does() {
    let place = Place::new();
    let daemon = place.start_daemon();
    let follower = Follower::start(&place, PATIENCE);
    for _ in 0..2 {
        follower.until("not running");
        let _service = place.start_service(Keyboard { answers: true });
        follower.until("served");
    }
    drop(daemon);
    follower.until("there is no bus");
    let _daemon = place.start_daemon();
    let _service = place.start_service(Keyboard { answers: true });
    follower.until("served");
}

#[test]
fn a_call_that_is_never_answered_is_given_up_and_made_again() {
    let place = Place::new();
    let _daemon = place.start_daemon();
    let _service = place.start_service(Keyboard { answers: false });
    let follower = Follower::start(&place, Duration::from_millis(200));
    follower.until("timed out");
    follower.until("timed out");
}

#[test]
fn a_panic_ends_its_own_task_alone() {
    assert!(ask::<()>(GIVE_UP, async || panic!("on purpose")).is_err());
    assert_eq!(ask(GIVE_UP, async || Ok(7)), Ok(7));
}
