//! Notifications, as a sender on the bus and a finger see them.

use super::rig::*;
use crate::support::*;
use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::mpsc::{Receiver, channel};
use zbus::blocking::{Connection, MessageIterator};
use zbus::zvariant::{DynamicType, Structure, Value};

pub const NAME: &str = "org.freedesktop.Notifications";
const PATH: &str = "/org/freedesktop/Notifications";

#[derive(Default)]
struct Note<'a> {
    app: &'a str,
    replaces: u32,
    icon: &'a str,
    summary: &'a str,
    body: &'a str,
    actions: &'a [&'a str],
    hints: Vec<(&'a str, Value<'a>)>,
    timeout: i32,
}

/// A critical one's banner stays, however slow the test is.
fn critical(summary: &str) -> Note<'_> {
    Note { summary, hints: vec![("urgency", 2u8.into())], ..Note::default() }
}

/// Its banner stays for 30 s.
fn lasting(summary: &str) -> Note<'_> {
    Note { summary, timeout: i32::MAX, ..Note::default() }
}

struct Sender {
    bus: Connection,
    signals: Receiver<String>,
    heard: RefCell<Vec<String>>,
}

impl Ui {
    /// The name of the notification server, if there is one.
    pub fn server(&self) -> Option<String> {
        let bus = self.reader.session_bus.connect();
        let reply =
            bus.call_method(Some(NAME), PATH, Some(NAME), "GetServerInformation", &()).ok()?;
        Some(reply.body().deserialize::<(String, String, String, String)>().unwrap().0)
    }

    pub fn until_serving(&self) {
        self.until("the server", || self.server().as_deref() == Some("upright"));
    }

    fn sender(&self) -> Sender {
        let (bus, (tell, signals)) = (self.reader.session_bus.connect(), channel());
        let rule = format!("type='signal',interface='{NAME}'");
        let messages = MessageIterator::for_match_rule(&*rule, &bus, None).unwrap();
        std::thread::spawn(move || {
            for message in messages.map_while(Result::ok) {
                let body = message.body();
                let fields: Structure = body.deserialize().unwrap();
                let id: u32 = fields.fields()[0].downcast_ref().unwrap();
                let detail = match &fields.fields()[1] {
                    Value::U32(reason) => reason.to_string(),
                    other => other.downcast_ref().unwrap(),
                };
                let _ = tell.send(format!("{} {id} {detail}", message.header().member().unwrap()));
            }
        });
        Sender { bus, signals, heard: RefCell::default() }
    }

    fn until_count(&self, count: u32) {
        self.until("the count", || self.world.status("glance")["notifications"] == count);
    }
}

impl Sender {
    fn call(
        &self,
        method: &str,
        body: &(impl serde::Serialize + DynamicType),
    ) -> zbus::Result<zbus::Message> {
        self.bus.call_method(Some(NAME), PATH, Some(NAME), method, body)
    }

    fn send(&self, note: Note) -> u32 {
        let Note { app, replaces, icon, summary, body, actions, hints, timeout } = note;
        let hints: HashMap<_, _> = hints.into_iter().collect();
        let reply =
            self.call("Notify", &(app, replaces, icon, summary, body, actions, hints, timeout));
        reply.unwrap().body().deserialize().unwrap()
    }

    /// The next `count` signals.
    #[track_caller]
    fn hears(&self, ui: &Ui, count: usize) -> Vec<String> {
        ui.until("a signal", || {
            self.heard.borrow_mut().extend(self.signals.try_iter());
            self.heard.borrow().len() >= count
        });
        self.heard.borrow_mut().drain(..count).collect()
    }
}

fn wide() -> Ui {
    Ui::start_in(World::sized(800, 560, ""), Files::new(), &[])
}

#[test]
fn a_banner_covers_nothing_of_an_app_and_its_action_has_a_token_that_works() {
    let ui = wide();
    let (chat, _other) = (ui.world.plain_app("chat", GREEN), ui.world.plain_app("other", BLUE));
    let (sender, heard) = (ui.sender(), ui.reader.announcements());
    let text = "<b>5 &lt; 6</b> <img src='/a'/>";
    let actions = &["default", "Open", "later", "Later", "odd one out"];
    let id = sender.send(Note { app: "Chat", body: text, actions, ..lasting("Ana\u{202e}\n!") });
    assert_eq!(ui.settled(&format!("open:{id}")).name, format!("Ana ! {text}"));
    assert_eq!(ui.world.seen().part(0, 48, 800, 512).share(|pixel| pixel == BLUE), 1.0);
    assert_eq!(ui.ids("act:"), [format!("act:{id}:later")]);
    assert_eq!(ui.accessible("tally").name, "Notifications: 1");
    ui.until("a reader to hear", || heard.try_iter().any(|said| said.starts_with("Chat Ana !")));

    ui.tap(&format!("act:{id}:later"));
    let signals = sender.hears(&ui, 3);
    assert_eq!(
        signals[1..],
        [format!("ActionInvoked {id} later"), format!("NotificationClosed {id} 2")]
    );
    let token = signals[0].strip_prefix(&format!("ActivationToken {id} ")).unwrap();
    let activation: xdg_activation_v1::XdgActivationV1 = chat.client.global();
    activation.activate(token.into(), &chat.wl);
    chat.answer();
    assert_eq!(ui.world.window("chat")["focused"], true);
    ui.until_gone("tally");

    let id = sender.send(Note { actions, ..lasting("Tom") });
    ui.tap(&format!("open:{id}"));
    assert_eq!(sender.hears(&ui, 3)[1], format!("ActionInvoked {id} default"));
}

#[test]
fn each_way_to_close_has_its_reason_and_the_bar_beside_a_banner_still_works() {
    let ui = wide();
    let sender = ui.sender();
    let closed = |id, reason| {
        assert_eq!(sender.hears(&ui, 1), [format!("NotificationClosed {id} {reason}")])
    };
    closed(sender.send(Note { timeout: 1, ..Note::default() }), 1);

    let id = sender.send(lasting("swiped"));
    let (x, y) = ui.settled(&format!("open:{id}")).middle();
    ui.world.swipe((x, y + 10.0), (x - 200.0, y + 10.0), 300);
    closed(id, 2);

    let id = sender.send(lasting("first"));
    assert_eq!(sender.send(Note { replaces: id, ..lasting("second") }), id);
    ui.until("the new words", || ui.accessible(&format!("open:{id}")).name == "second");
    sender.call("CloseNotification", &id).unwrap();
    closed(id, 3);
    assert!(sender.call("CloseNotification", &id).is_err());

    let ids = ["a", "b", "c"].map(|app| sender.send(Note { app, ..lasting(app) }));
    ui.settled("banner");
    ui.world.tap((780.0, 24.0));
    ui.accessible("clear-all");
    ui.until_gone("banner");
    assert_eq!(ui.ids("notification:"), [2, 1, 0].map(|it| format!("notification:{}", ids[it])));
    ui.tap(&format!("dismiss:{}", ids[1]));
    closed(ids[1], 2);
    ui.tap("clear-all");
    closed(ids[2], 2);
    closed(ids[0], 2);
}

#[test]
fn only_a_critical_one_shows_over_a_film_or_under_do_not_disturb_and_none_over_the_lock() {
    let ui = wide();
    let sender = ui.sender();
    let mut count = 0;
    let mut only_critical_shows = || {
        sender.send(Note { app: "plain", ..lasting("plain") });
        count += 1;
        ui.until_count(count);
        let grave = sender.send(critical("grave"));
        let (x, y) = ui.settled(&format!("dismiss:{grave}")).middle();
        assert_eq!(ui.world.seen().at(x as usize - 40, y as usize), PANEL);
        ui.world.tap((x, y));
        ui.until_count(count);
        ui.until_gone("banner");
    };
    ui.open_controls();
    ui.tap_control("do-not-disturb");
    ui.accessible("is-undisturbed");
    ui.world.msg("back");
    ui.until_gone("panel");
    only_critical_shows();
    ui.world.msg("set notifications.do-not-disturb false");
    ui.until_gone("is-undisturbed");

    let film = ui.world.plain_app("film", BLUE);
    film.toplevel().set_fullscreen(None);
    ui.see("the film", |seen| {
        film.answer();
        seen.at(0, 0) == BLUE
    });
    ui.world.msg("set appearance.text-scale 1.1");
    ui.until("the UI to have heard", || ui.accessible("home").area.3 == 48);
    only_critical_shows();

    let locker = ui.world.client();
    let _cover = locker.lock_surface(&locker.lock()).coloured(RED).mapped();
    sender.send(critical("secret"));
    ui.until_count(3);
    ui.until("the reader to lose all", || ui.reader.all().is_empty());
    assert_eq!(ui.world.seen().share(|pixel| pixel == RED), 1.0);
    assert!(!ui.world.msg("status").to_string().contains("secret"));
}

#[test]
fn a_picture_is_sent_linked_or_named_and_a_bad_one_costs_only_itself() {
    let files = Files::new();
    files.icon("share", "named", &square(BLUE));
    files.icon("share", "linked here", &square(GREEN));
    files.icon("share", "endless", ENDLESS);
    files.app("org.example.App", WHITE, "");
    let folder = files.0.path("share/icons/hicolor/scalable/apps").display().to_string();
    let ui = Ui::start(files);
    let sender = ui.sender();
    let shows = |note: Note, colour| {
        let id = sender.send(note);
        let (x, y, _, height) = ui.settled(&format!("open:{id}")).area;
        ui.see("its picture", |seen| seen.at(x as usize + 32, (y + height / 2) as usize) == colour);
        sender.call("CloseNotification", &id).unwrap();
    };
    let hinted = |name, value, icon| {
        let mut note = Note { icon, ..critical("picture") };
        note.hints.extend([(name, value), ("odd", Value::from(vec![(1.5, vec![7u16])]))]);
        note
    };
    let pixels =
        |side: i32, bytes: Vec<u8>| Value::from((side, side, 3 * side, false, 8, 3, bytes));
    let uri = format!("file://{folder}/linked%20here.svg");
    sender.send(Note { app: "bad", icon: &format!("{folder}/endless.svg"), ..lasting("endless") });
    ui.settled("banner");
    shows(hinted("image-data", pixels(300, RED.repeat(300 * 300)), "named"), RED);
    shows(hinted("image-data", pixels(i32::MAX / 3, vec![1; 9]), "named"), BLUE);
    shows(hinted("image-path", (&*uri).into(), "named"), GREEN);
    ui.files.icon("share", "linked here", &square(RED));
    shows(hinted("image-path", (&*uri).into(), "named"), RED);
    shows(hinted("image-path", "/no/such".into(), "named"), BLUE);
    shows(hinted("image-path", 7.into(), "named"), BLUE);
    shows(hinted("desktop-entry", "org.example.App".into(), ""), WHITE);
}

#[test]
fn a_flood_of_long_ones_leaves_another_senders_in_the_list() {
    let ui = wide();
    let (quiet, flood) = (ui.sender(), ui.sender());
    let own = quiet.send(Note { app: "quiet", ..lasting("mine") });
    let (long, actions) = ("字".repeat(10_000), ["key"; 1000]);
    for number in 0..300 {
        let (app, body) = (&number.to_string(), &format!("{number}{long}"));
        flood.send(Note {
            app,
            body,
            summary: body,
            actions: if number % 50 == 0 { &actions } else { &[] },
            replaces: own,
            ..Note::default()
        });
    }
    ui.until_count(100);
    let closed = quiet.hears(&ui, 201);
    assert!(
        closed.iter().all(|it| it.ends_with(" 4") && *it != format!("NotificationClosed {own} 4"))
    );
    ui.world.msg("controls");
    ui.see("the list", |seen| seen.at(400, 300) == PANEL);
    ui.until("all of it", || ui.ids("notification:").len() == 100);
    assert!(ui.accessible(&format!("open:{own}")).name.ends_with("mine"));
}

#[test]
fn one_with_no_action_or_no_sender_left_opens_its_app() {
    let files = Files::new();
    files.app("mail", RED, "");
    files.app("chat", GREEN, "");
    let ui = Ui::start(files);
    ui.find(RED);
    let sender = ui.sender();
    ui.tap(&format!("open:{}", sender.send(Note { app: "Mail", ..lasting("news") })));
    assert_eq!(ui.started()[2..], ["mail"]);
    let gone = ui.reader.session_bus.connect();
    let note = (
        "chat",
        0u32,
        "",
        "",
        "",
        ["default", ""].as_slice(),
        HashMap::<&str, Value>::new(),
        i32::MAX,
    );
    let reply = gone.call_method(Some(NAME), PATH, Some(NAME), "Notify", &note).unwrap();
    gone.close().unwrap();
    ui.tap(&format!("open:{}", reply.body().deserialize::<u32>().unwrap()));
    assert_eq!(ui.started()[2..], ["chat"]);
    ui.tap(&format!("open:{}", sender.send(Note { app: "nothing", ..lasting("news") })));
    ui.accessible("clear-all");
}

#[test]
fn a_server_that_is_named_or_runs_keeps_the_name() {
    let world = World::sized(SIZE.0, SIZE.1, "session.autostart = ['sleep 1; /usr/bin/mako &']");
    let ui = Ui::start_in(world, Files::new(), &[]);
    ui.open_controls();
    assert!(ui.server().is_none() && !ui.controls().contains(&"do-not-disturb".into()));

    let other = ui.reader.session_bus.connect();
    other
        .request_name_with_flags(NAME, zbus::fdo::RequestNameFlags::AllowReplacement.into())
        .unwrap();
    let configure = |config| ui.world.harness().reconfigure(config);
    configure("notifications.enabled = 'always'");
    ui.until("its try", || ui.files.0.read("log").contains("Notifications: Exists"));
    // It may be restarting, so we wait before we take its place.
    other.release_name(NAME).unwrap();
    assert_eq!(ui.server(), None);

    ui.until_serving();
    ui.accessible("do-not-disturb");
    other.request_name(NAME).unwrap();
    ui.until_gone("do-not-disturb");
}
