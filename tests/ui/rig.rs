//! The UI's process as a client of a compositor in this one, so that a test has fingers.

use super::reader::{Accessible, FOCUSABLE, Reader};
use crate::support::session::{Running, Session, UPRIGHT, wait_for};
use crate::support::*;
use std::os::fd::OwnedFd;

pub const NIGHT: Rgb = [0x10, 0x14, 0x20];
pub const PANEL: Rgb = [0x23, 0x28, 0x38];
pub const ACCENT: Rgb = [0x2f, 0x72, 0xd8];
pub const DANGER: Rgb = [0xc4, 0x3a, 0x34];
pub const ALERT: Rgb = [0xd4, 0x45, 0x3e];
pub const SIZE: (i32, i32) = (480, 560);
/// An icon that would take hours to draw.
pub const ENDLESS: &str = r#"<filter id="f"><feTurbulence baseFrequency="1" numOctaves="2000000000"/></filter>
    <rect width="8" height="8" filter="url(#f)"/>"#;

// Evdev codes.
pub const ESCAPE: u32 = 1;
pub const BACKSPACE: u32 = 14;
pub const ENTER: u32 = 28;
pub const KEY_X: u32 = 45;
pub const UP: u32 = 103;
pub const LEFT: u32 = 105;
pub const RIGHT: u32 = 106;
pub const DOWN: u32 = 108;

/// A home folder with no system data behind it, in which the gestures have been explained.
pub struct Files(pub Session);

impl Files {
    pub fn new() -> Self {
        let files = Self(Session::prepare(""));
        files.write(".local/state/upright/gestures-explained", "");
        // It notes its token, its folder and its arguments.
        let note = r#"printf '%s\n' "$XDG_ACTIVATION_TOKEN" "$PWD" "$@""#;
        let started = files.0.path("started").display().to_string();
        files.program("note", &format!("{note} >{started}.new; mv {started}.new {started}"));
        files
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    /// A shell script on the UI's path. Another process writes it, or one that a parallel test has
    /// forked could still have it open when it is run.
    pub fn program(&self, name: &str, script: &str) {
        self.write("script", format!("#!/bin/sh\nPATH=/usr/bin:/bin\n{script}\n"));
        self.0.sh(&format!("install -D script bin/{name}"));
    }

    /// `lines` are added to the entry, and beat its own.
    pub fn entry(&self, data: &str, id: &str, lines: &str) {
        let note = self.0.path("bin/note");
        let own = format!("Type=Application\nName={id}\nIcon={id}\nExec={} {id}", note.display());
        self.write(
            &format!("{data}/applications/{id}.desktop"),
            format!("[Desktop Entry]\n{own}\n{lines}"),
        );
    }

    pub fn icon(&self, data: &str, name: &str, body: &str) {
        let svg =
            format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8">{body}</svg>"#);
        self.write(&format!("{data}/icons/hicolor/scalable/apps/{name}.svg"), svg);
    }

    /// An app whose icon is a square of one colour.
    pub fn app(&self, id: &str, colour: Rgb, lines: &str) {
        self.icon("share", id, &square(colour));
        self.entry("share", id, lines);
    }
}

pub fn square([r, g, b]: Rgb) -> String {
    format!(r#"<rect width="8" height="8" fill="rgb({r},{g},{b})"/>"#)
}

pub fn shows_controls(seen: &Picture) -> bool {
    seen.at(0, 0) != NIGHT && seen.at(seen.width / 2, 60) == PANEL
}

pub fn shows_notice(seen: &Picture) -> bool {
    seen.at(0, 0) == NIGHT && seen.at(seen.width / 2, seen.height - 36) == PANEL
}

pub struct Ui {
    pub process: Running,
    pub world: World,
    pub reader: Reader,
    pub files: Files,
}

impl Ui {
    pub fn start(files: Files) -> Self {
        Self::start_in(World::sized(SIZE.0, SIZE.1, ""), files, &[])
    }

    /// `wrapper` is a command to run it under.
    pub fn start_in(world: World, files: Files, wrapper: &[&str]) -> Self {
        let path = |name| files.0.path(name).display().to_string();
        let settings = [
            format!("PATH={}", path("bin")),
            format!("XDG_DATA_DIRS={}", path("share")),
            format!("UPRIGHT_SOCKET={}", path("control")),
            "WAYLAND_SOCKET=0".into(),
            "RUST_LOG=upright=debug".into(),
        ];
        world.harness().listen(&files.0.path("control")).unwrap();
        let (socket, _) = world.harness().connect().unwrap();
        let log = std::fs::File::create(files.0.path("log")).unwrap();
        let mut command = files.0.command("env");
        command.args(wrapper).arg("env").args(settings).args([UPRIGHT, "ui"]);
        let reader = Reader::start(&files);
        let process = Running::start(command.stdin(OwnedFd::from(socket)).stderr(log));
        let ui = Self { process, world, reader, files };
        // The compositor's floor has the bar's colour, so only the clock shows that there is a bar.
        ui.see("the bar and the home", |seen| {
            let has_clock = seen.part(0, 0, seen.width, 48).share(|it| near(it, WHITE, 40)) > 0.0;
            seen.at(0, 40) == NIGHT
                && has_clock
                && ![BLACK, NIGHT].contains(&seen.at(0, seen.height - 1))
        });
        // That adds a control, which moves the others.
        if ui.world.msg("settings")["serves_notifications"] == true {
            ui.until_serving();
        }
        ui
    }

    #[track_caller]
    pub fn until(&self, what: &str, mut holds: impl FnMut() -> bool) {
        wait_for(what, || {
            self.world.step();
            self.world.ms(34);
            holds()
        });
    }

    #[track_caller]
    pub fn see(&self, what: &str, holds: impl Fn(&Picture) -> bool) -> Picture {
        self.until(what, || holds(&self.world.seen()));
        self.world.seen()
    }

    /// Waits until the picture is other than `before`.
    #[track_caller]
    pub fn see_change(&self, before: &Picture) -> Picture {
        self.see("a change", |seen| seen != before)
    }

    /// The middle of all that has this colour, once there is some.
    #[track_caller]
    pub fn find(&self, colour: Rgb) -> (f64, f64) {
        let (x, y, width, height) =
            self.see("a colour", |seen| seen.has(colour)).extent(&[colour]).unwrap();
        ((x + width / 2) as f64, (y + height / 2) as f64)
    }

    /// What the last app was started with: its token, its folder and its arguments.
    #[track_caller]
    pub fn started(&self) -> Vec<String> {
        self.until("an app to start", || self.files.0.path("started").exists());
        let noted = self.files.0.read("started");
        std::fs::remove_file(self.files.0.path("started")).unwrap();
        noted.lines().map(String::from).collect()
    }

    pub fn open_controls(&self) {
        self.world.tap((self.world.seen().width as f64 / 2.0, 24.0));
        self.see_controls(true);
    }

    #[track_caller]
    pub fn see_controls(&self, are_open: bool) {
        self.see("the controls", |seen| {
            if are_open { shows_controls(seen) } else { seen.at(0, 0) == NIGHT }
        });
    }

    /// What has this id in the accessibility tree, once there is one.
    #[track_caller]
    pub fn accessible(&self, id: &str) -> Accessible {
        let mut found = None;
        self.until(id, || {
            found = self.reader.find(id);
            found.is_some()
        });
        found.unwrap()
    }

    /// The ids of the controls in the panel.
    pub fn controls(&self) -> Vec<String> {
        self.accessible("panel");
        let panel = self.reader.all().into_iter().skip_while(|it| it.id != "panel").skip(1);
        panel.filter(|it| it.is(FOCUSABLE)).map(|it| it.id).collect()
    }

    /// The middle of a control in the panel or its question.
    #[track_caller]
    pub fn control(&self, id: &str) -> (f64, f64) {
        self.accessible(id);
        // The tree is told just before the picture is shown, so the panel may have its old height.
        self.see("the panel to end where its tree does", |seen| {
            let sheet = self.reader.find("panel").or_else(|| self.reader.find("question"));
            let is_panel = |y: i32| seen.at(seen.width / 2, y as usize) == PANEL;
            sheet.is_some_and(|Accessible { area: (_, top, _, height), .. }| {
                is_panel(top + height - 3) && !is_panel(top + height + 3)
            })
        });
        self.accessible(id).middle()
    }

    #[track_caller]
    pub fn tap_control(&self, id: &str) {
        self.world.tap(self.control(id));
    }

    /// Taps what has this id on any surface, once it has come to rest.
    #[track_caller]
    pub fn tap(&self, id: &str) {
        self.world.tap(self.settled(id).middle());
    }

    /// The tree is told just before the picture is shown, so both must have stood for a while.
    #[track_caller]
    pub fn settled(&self, id: &str) -> Accessible {
        let (mut last, mut rounds) = (None, 0);
        self.until(id, || {
            let now = self.reader.find(id).map(|it| (it.area, self.world.seen()));
            rounds = if now.is_some() && now == last { rounds + 1 } else { 0 };
            last = now;
            rounds >= 3
        });
        self.accessible(id)
    }

    #[track_caller]
    pub fn until_gone(&self, id: &str) {
        self.until(&format!("{id} to go"), || self.reader.find(id).is_none());
    }

    /// The ids that begin so, in reading order.
    pub fn ids(&self, start: &str) -> Vec<String> {
        self.reader.all().into_iter().map(|it| it.id).filter(|id| id.starts_with(start)).collect()
    }

    /// Ends the UI, and starts it in a new compositor with the same files.
    pub fn again(self) -> Self {
        let Self { process, world, reader, files } = self;
        drop((process, world, reader));
        Self::start(files)
    }
}
