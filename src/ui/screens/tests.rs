//! Every screen, in each language, at both ends of the text sizes and on each size of output.

use super::controls::{Exit, Page};
use super::settings::Section;
use super::toast::Toast;
use super::*;
use crate::apps::{App, AppAction};
use crate::client::battery::Battery;
use crate::config::Toggle;
use crate::ipc::status::{OutputStatus, Track};
use crate::keyboard::{self, Setting};
use crate::look::Look;
use crate::password::Dialogue;
use crate::sensor::SourceKind;
use crate::toolkit::audit::{Audit, OUTPUTS};
use crate::toolkit::{Area, Edit};
use crate::ui::facts::{Facts, Level};
use crate::ui::home::{Home, Menu, Place};
use crate::ui::notifications::Notification;
use crate::ui::services::layouts;
use crate::ui::services::prompt::Asker;
use crate::ui::services::wifi::{Security, Standing, Wifi, WifiNetwork};
use crate::ui::services::{Link, Network};
use std::sync::Arc;

/// A machine that has everything.
fn facts() -> Facts {
    let mut facts = Facts {
        time: "10:48 PM".into(),
        date: "Donnerstag, 24. September".into(),
        battery: Some(Battery { percent: 100, is_plugged_in: true }),
        network: Some(Network { link: Link::Wifi, name: "FRITZ!Box 7590".into() }),
        wifi: Some(Wifi {
            is_on: true,
            networks: vec![
                WifiNetwork::made_up("FRITZ!Box 7590", 90, Security::Wpa2, Standing::Joined),
                WifiNetwork::made_up("Café", 60, Security::Open, Standing::Saved),
                WifiNetwork::made_up("eduroam", 30, Security::Other, Standing::New),
                WifiNetwork::made_up("小米", 5, Security::Wpa3, Standing::New),
            ],
        }),
        brightness: Some(0.7),
        volume: Some(0.0),
        can_sleep: true,
        can_power_off: true,
        wifi_settings: Some(&[]),
        bluetooth_settings: Some(&[]),
        ..Facts::default()
    };
    facts.serves_notifications = true;
    facts.settings.do_not_disturb = true;
    facts.status.locked = true;
    facts.status.can_lock = true;
    facts.status.can_mirror = true;
    facts.status.auto_brightness = Some(true);
    facts.status.can_keep = true;
    facts.status.kept = Some(crate::rotation::orientation::Shape::Wide);
    facts.status.has_keyboard = true;
    facts
}

fn with_news() -> Facts {
    let note = |id, app: &str, summary: &str, body: &str, actions: &[&str]| {
        Arc::new(Notification {
            id,
            app_name: app.into(),
            summary: summary.into(),
            body: body.into(),
            actions: actions.iter().map(|it| (it.to_string(), it.to_string())).collect(),
            is_critical: id == 1,
            time: "10:48 PM".into(),
            ..Notification::default()
        })
    };
    let notifications = vec![
        note(1, "Clocks", "Timer finished", "Tea, 4 minutes", &["Stop"]),
        note(
            2,
            "Calendar",
            "Design review at 10:00",
            "Room 4, with Ana and Tom",
            &["Snooze", "Open"],
        ),
        note(3, "Mail", "天気", &"Showers from 15:00, 12 degrees. ".repeat(9), &[]),
        note(4, "", "", "", &["Mark as read", "Archive", "Reply to all", "Delete"]),
    ];
    Facts { notifications, opened_with_news: true, track: Some(Track::made_up()), ..facts() }
}

#[test]
fn notifications_are_whole_legible_and_within_a_fingers_reach() {
    let (mut audit, facts) = (Audit::new("ui"), with_news());
    for (look, (width, height)) in Look::extremes().flat_map(|it| OUTPUTS.map(|size| (it, size))) {
        let bar = (width, bar::height(look) as f32);
        audit.check("marked-bar", bar, look, &|| bar::tree(&facts, 0, width, look));
        let room = (width - 16.0, height - 16.0);
        audit.check("news", room, look, &|| controls::tree(&facts, &Page::Main, room, look));
        for it in &facts.notifications {
            let name = format!("banner{}", it.id);
            audit.check(&name, (width, height - 8.0), look, &|| {
                notifications::banner(it, width, look)
            });
        }
    }
}

#[test]
fn the_settings_are_whole_legible_and_within_a_fingers_reach() {
    let (mut audit, mut facts, mut home) = (Audit::new("ui"), facts(), home(false, ""));
    home.put("Dateien", Place::Hidden);
    facts.wallpapers = (0..6).map(|number| format!("/{number}.jpg").into()).collect();
    facts.layouts = layouts::all()
        .into_iter()
        .filter(|it| ["us", "de", "de(neo)"].contains(&&*it.id))
        .collect();
    facts.calibration = Some(Default::default());
    facts.status.sensor = SourceKind::Iio;
    facts.status.outputs = vec![OutputStatus { width: 1200, height: 1920, ..Default::default() }];
    facts.settings.can_tint = true;
    facts.settings.appearance.night_light = Toggle::Auto;
    facts.settings.keyboard.layout = "us,de(neo)".into();
    facts.settings.allowed = vec![Default::default()];
    facts.settings.idle.sleep_seconds = 0;
    facts.settings.kept.insert("Dateien".into(), crate::rotation::orientation::Shape::Tall);
    // A tablet, and the least room there is either way.
    for (look, (width, height)) in
        Look::extremes().flat_map(|it| OUTPUTS[1..].iter().map(move |size| (it, *size)))
    {
        let room = (width - 16.0, height - 16.0);
        let mut check = |name: &str, section: Section, facts: &Facts| {
            audit.check(name, room, look, &|| {
                settings::tree(&section, facts, Some(&home), room, look)
            });
        };
        use Section::*;
        for section in [Top, Wallpaper, Display, Keyboard, Layouts, Idle, Rotation, HiddenApps] {
            check(&format!("{section:?}"), section, &facts);
        }
        for poses in 0..4 {
            let calibration = facts.calibration.as_mut().unwrap();
            (calibration.axes, calibration.was_unclear) = (vec![[0.0; 3]; poses], poses == 1);
            check(&format!("pose{poses}"), Calibration, &facts);
        }
        facts.settings.scale_on_trial = true;
        check("trial", Display, &facts);
        facts.settings.scale_on_trial = false;
    }
}

fn home(shows_hints: bool, query: &str) -> Home {
    let names = [
        "Dokumentenbetrachter",
        "LibreOffice Writer",
        "Systemeinstellungen",
        "Dateien",
        "الآلة الحاسبة",
        "文本编辑器",
        "Firefox ESR",
    ];
    let app = |name: &str| App {
        id: name.into(),
        name: name.into(),
        keywords: name.to_lowercase(),
        is_listed: true,
        actions: vec![AppAction { name: "Neues privates Fenster".into(), command: Vec::new() }],
        opens_more_windows: true,
        ..App::default()
    };
    let mut home = Home::default();
    home.shows_hints = shows_hints;
    home.set_apps(names.map(app).into());
    names[2..]
        .iter()
        .for_each(|id| home.put(id, if *id == "Dateien" { Place::Grid } else { Place::Dock }));
    if !query.is_empty() {
        home.begin_search();
        home.edit_query(Edit::Insert(query.into()));
    }
    home
}

#[test]
fn every_screen_is_whole_legible_and_within_a_fingers_reach() {
    let (mut audit, facts) = (Audit::new("ui"), facts());
    for (look, (width, height)) in Look::extremes().flat_map(|it| OUTPUTS.map(|size| (it, size))) {
        let bar = bar::height(look) as f32;
        audit.check("bar", (width, bar), look, &|| bar::tree(&facts, 0, width, look));

        let room = (width, height - bar);
        let with_menu = |app: &str, x, y| {
            let mut home = home(false, "");
            home.menu = Some(Menu { app: app.into(), icon: Area { x, y, w: 64.0, h: 64.0 }, room });
            home
        };
        let homes = [
            ("menu", with_menu("Dateien", 20.0, 100.0)),
            ("dock-menu", with_menu("Firefox ESR", width - 100.0, room.1 - 80.0)),
            ("hints", home(true, "")),
            ("home", home(false, "")),
            ("search", home(false, "ei")),
            ("no-match", home(false, "xy")),
        ];
        for (name, home) in homes {
            audit.check(name, room, look, &|| home::tree(&home, &[1], room, look));
        }

        let room = (width - 16.0, height - 16.0);
        let scrolls = audit
            .check("controls", room, look, &|| controls::tree(&facts, &Page::Main, room, look));
        assert!(!scrolls || width.min(height) < 800.0, "on a tablet they all show: {look:?}");
        for (name, exit) in [("log-out", Exit::LogOut), ("power-off", Exit::PowerOff)] {
            let tree = || controls::tree(&facts, &Page::Leaving(exit), room, look);
            assert!(!audit.check(name, room, look, &tree), "{look:?} {room:?}");
        }

        let cafe = facts.wifi.as_ref().unwrap().networks[1].clone();
        for (name, page) in [("wifi", Page::Wifi), ("forget", Page::Forgetting(cafe))] {
            audit.check(name, room, look, &|| controls::tree(&facts, &page, room, look));
        }

        let polkit = Asker::Polkit {
            program: "gnome-software".into(),
            why: "Authentication is required to install software".into(),
            user: "ada".into(),
            has_other_users: true,
        };
        let mut dialogue = Dialogue::default();
        dialogue.end_attempt(Some("wrong-password"));
        let left = (width, height - bar - keyboard::height((width, height), Setting::Session));
        for (name, asker) in [("polkit", polkit), ("join", Asker::Wifi { network: "Café".into() })]
        {
            let tree = || prompt::tree(0, &asker, &dialogue, false, left, look);
            let scrolls = audit.check(name, left, look, &tree);
            assert!(!scrolls || width.min(height) < 800.0, "{name} {look:?} {left:?}");
        }

        let toasts = [
            ("level", Toast::Level(Level::Brightness)),
            ("battery", Toast::LowBattery),
            ("screenshot", Toast::Screenshot("Screenshots".into())),
            (
                "failure",
                Toast::Failure(
                    "launch-failed",
                    "cannot run gimp: No such file or directory".into(),
                ),
            ),
        ];
        for (name, toast) in toasts {
            audit.check(name, room, look, &|| toast::tree(&toast, &facts, look));
        }
    }
}
