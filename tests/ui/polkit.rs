//! The UI as polkit's agent, against a stand-in for polkit and its helper. The virtual machine has
//! the real ones.

use super::mocks::Bus;
use super::rig::*;
use crate::support::*;
use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use zbus::blocking::Connection;
use zbus::message::Header;
use zbus::zvariant::{OwnedValue, Value as Variant};

const NAME: &str = "org.freedesktop.PolicyKit1";
const AGENT: &str = "org.freedesktop.PolicyKit1.AuthenticationAgent";
const HELPER: &str = r#"read -r cookie
echo $$ >helper
printf '%s\n' 'PAM_TEXT_INFO Gr\303\274\303\237e' 'PAM_PROMPT_ECHO_OFF Password: '
read -r password || echo abandoned >>helped
echo "$1 $cookie" >>helped
if [ "$password" = xx ]; then echo SUCCESS; else echo FAILURE; fi"#;

/// Holds the agent's name on the bus, and its path.
#[derive(Clone, Default)]
struct Authority(Arc<Mutex<Option<(String, String)>>>);

#[zbus::interface(name = "org.freedesktop.PolicyKit1.Authority")]
impl Authority {
    fn register_authentication_agent(
        &self,
        subject: (String, HashMap<String, OwnedValue>),
        _locale: &str,
        path: String,
        #[zbus(header)] header: Header<'_>,
    ) {
        assert_eq!((&*subject.0, &*subject.1["session-id"]), ("unix-session", &"7".into()));
        *self.0.lock().unwrap() = Some((header.sender().unwrap().to_string(), path));
    }
}

struct Polkit {
    ui: Ui,
    connection: Connection,
    agent: (String, String),
    bus: Bus,
}

impl Polkit {
    fn start() -> Self {
        let files = Files::new();
        files.program("polkit-agent-helper-1", HELPER);
        let (bus, authority) = (Bus::start(&files), Authority::default());
        let service = bus.serve(NAME, "/org/freedesktop/PolicyKit1/Authority", authority.clone());
        let connection = service.build().unwrap();
        let ui = Ui::start_in(World::sized(SIZE.0, SIZE.1, ""), files, &["XDG_SESSION_ID=7"]);
        ui.until("an agent", || authority.0.lock().unwrap().is_some());
        let agent = authority.0.lock().unwrap().take().unwrap();
        Self { ui, connection, agent, bus }
    }

    /// Our own user may allow it, and `nobody`.
    fn ask_as(
        &self,
        connection: Connection,
        cookie: &'static str,
    ) -> JoinHandle<Result<(), String>> {
        let (name, path) = self.agent.clone();
        std::thread::spawn(move || {
            let details = HashMap::from([("polkit.subject-pid", std::process::id().to_string())]);
            let uids = [65534, rustix::process::getuid().as_raw()];
            let users = uids.map(|uid| ("unix-user", HashMap::from([("uid", Variant::from(uid))])));
            let why = format!("<i>{cookie}</i> is needed");
            let body = ("org.example.act", why, "", details, cookie, &users[..]);
            let reply =
                connection.call_method(Some(name), path, Some(AGENT), "BeginAuthentication", &body);
            reply.map(drop).map_err(|error| error.to_string())
        })
    }

    fn ask(&self, cookie: &'static str) -> JoinHandle<Result<(), String>> {
        self.ask_as(self.connection.clone(), cookie)
    }

    #[track_caller]
    fn until_prompt(&self, cookie: &str) {
        let why = format!("<i>{cookie}</i> is needed");
        self.ui.until(cookie, || {
            self.ui.reader.find("prompt").is_some_and(|it| it.description == why)
        });
        self.ui.until_note("Grüße");
        self.ui.until("its keys", || self.ui.world.status("text_field") == "password");
    }

    fn outcome(&self, request: JoinHandle<Result<(), String>>) -> Result<(), String> {
        self.ui.until("an answer", || request.is_finished());
        request.join().unwrap()
    }

    fn press(&self, keys: &[u32]) {
        keys.iter().for_each(|key| self.ui.world.keys(&[*key]));
    }
}

#[test]
fn it_names_who_asks_and_why_and_asks_again_after_a_wrong_password() {
    let polkit = Polkit::start();
    let (ui, request) = (&polkit.ui, polkit.ask("first"));
    polkit.until_prompt("first");
    let program = std::env::current_exe().unwrap();
    assert!(ui.accessible("prompt").name.contains(program.file_name().unwrap().to_str().unwrap()));
    polkit.press(&[KEY_X, ENTER]);
    ui.until_note("Wrong password");

    ui.reader.click(&ui.accessible("other-user"));
    ui.until("another user", || {
        ui.reader.find("password").is_some_and(|it| it.name == "Password of nobody")
    });
    ui.until_note("Grüße");
    polkit.press(&[KEY_X, KEY_X]);
    ui.until("the dots", || ui.reader.text(&ui.accessible("password")).unwrap() == "••");
    polkit.press(&[ENTER]);
    assert_eq!(polkit.outcome(request), Ok(()));
    let own = String::from_utf8(ui.files.0.sh("id -un")).unwrap();
    assert_eq!(ui.files.0.read("helped"), format!("{} first\nnobody first\n", own.trim()));
}

#[test]
fn requests_wait_their_turn_and_either_side_can_cancel() {
    let polkit = Polkit::start();
    let first = polkit.ask("first");
    polkit.until_prompt("first");
    let second = polkit.ask("second");
    let stranger = polkit.ask_as(polkit.bus.connect(), "forged");
    assert!(polkit.outcome(stranger).unwrap_err().contains("only polkit"));
    polkit.until_prompt("first");
    polkit.press(&[ESCAPE]);
    assert!(polkit.outcome(first).unwrap_err().contains("PolicyKit1.Error.Cancelled"));

    polkit.until_prompt("second");
    let (name, path) = polkit.agent.clone();
    polkit
        .connection
        .call_method(Some(name), path, Some(AGENT), "CancelAuthentication", &"second")
        .unwrap();
    assert!(polkit.outcome(second).is_err());
    polkit.ui.until_note("withdrawn");
    polkit.ui.until("the prompt to go", || polkit.ui.reader.find("prompt").is_none());
    assert_eq!(polkit.ui.files.0.read("helped"), "", "PAM would count a closed input as a failure");
}

#[test]
fn an_app_can_neither_cover_it_nor_have_its_keys() {
    let polkit = Polkit::start();
    let ui = &polkit.ui;
    let app = ui.world.plain_app("app", RED);
    let (keyboard, touch) = (app.client.keyboard(), app.client.touch());
    let positioner = app.client.positioner((0, 0));
    positioner.set_size(480, 512);
    let menu = |parent| app.client.popup(Some(parent), &positioner).coloured(GREEN).mapped();
    let earlier = menu(app.xdg());
    assert!(ui.world.seen().has(GREEN));

    let request = polkit.ask("first");
    polkit.until_prompt("first");
    ui.until_secret_keys();
    let _later = menu(earlier.xdg());
    app.toplevel().set_fullscreen(None);
    ui.world.finish(&[&app]);
    assert!(ui.see("the prompt", |seen| seen.has(PANEL)).extent(&[GREEN]).is_none());
    ui.world.tap(ui.accessible("password").middle());
    polkit.press(&[KEY_X, KEY_X, ENTER]);
    assert_eq!(polkit.outcome(request), Ok(()));
    assert_eq!((app.client.presses(&keyboard), app.client.downs(&touch)), (vec![], vec![]));
}

#[test]
fn under_the_lock_no_helper_runs() {
    let polkit = Polkit::start();
    let (ui, request) = (&polkit.ui, polkit.ask("first"));
    polkit.until_prompt("first");
    let helper = ui.files.0.read("helper");
    let locker = ui.world.client();
    let lock = locker.lock();
    ui.until("its end", || !std::path::Path::new("/proc").join(helper.trim()).exists());
    assert_eq!(ui.files.0.read("helper"), helper);

    lock.unlock_and_destroy();
    locker.sync();
    ui.until("another", || ui.files.0.read("helper") != helper);
    polkit.until_prompt("first");
    polkit.press(&[KEY_X, KEY_X, ENTER]);
    assert_eq!(polkit.outcome(request), Ok(()));
}
