//! The real `upright lock`, against real PAM.

use super::mocks::{Battery, Bus};
use super::pam::{PASSWORD, Pam};
use super::reader::Reader;
use super::rig::*;
use crate::support::session::{Running, UPRIGHT, wait_for};
use crate::support::*;
use std::io::{Read, Seek};
use std::os::fd::OwnedFd;

const USUAL: &str = "auth required MATRIX";
const CAPS_LOCK: u32 = 58;
const STORED: &str = ".local/state/upright/lock-screen.toml";

struct Locked {
    ui: Ui,
    _app: Surface,
    _pam: Pam,
}

impl std::ops::Deref for Locked {
    type Target = Ui;
    fn deref(&self) -> &Ui {
        &self.ui
    }
}

impl Locked {
    fn launch(files: Files, stack: &str) -> Self {
        Self::launch_in(World::sized(SIZE.0, SIZE.1, ""), files, stack)
    }

    /// Over a red app.
    fn launch_in(world: World, files: Files, stack: &str) -> Self {
        let pam = Pam::new(&files, stack);
        let app = world.plain_app("app", RED);
        world.harness().listen(&files.0.path("control")).unwrap();
        let (socket, _) = world.harness().connect().unwrap();
        let reader = Reader::start(&files);
        let mut command = files.0.command(UPRIGHT);
        command.arg("lock").envs(pam.environment.clone()).env("PATH", files.0.path("bin"));
        command.env("UPRIGHT_SOCKET", files.0.path("control"));
        command.envs([("WAYLAND_SOCKET", "0"), ("RUST_LOG", "trace")]);
        let log = std::fs::File::create(files.0.path("log")).unwrap();
        let process = Running::start(command.stdin(OwnedFd::from(socket)).stderr(log));
        Self { ui: Ui { process, world, reader, files }, _app: app, _pam: pam }
    }

    fn start(files: Files, stack: &str) -> Self {
        let locked = Self::launch(files, stack);
        locked.see("its keys", |seen| seen.has(super::keys::KEY) && !seen.has(RED));
        locked
    }

    /// The keys are no reader's business, so they are found by their rows and columns.
    fn key(&self, row: usize, column: f64) -> (f64, f64) {
        let (x, y, width, height) = self.accessible("keys").area;
        let down = f64::from(height - 4) / 4.0 * (row as f64 + 0.5);
        (f64::from(x + 4) + f64::from(width - 8) / 10.0 * column, f64::from(y) + down)
    }

    fn write(&self, text: &str) {
        let rows = [("qwertyuiop", 0.5), ("asdfghjkl", 1.0), ("zxcvbnm", 2.0), ("\n", 9.2)];
        for letter in text.chars() {
            let place = |(row, (letters, first)): (usize, &(&str, f64))| {
                Some(self.key(row, first + letters.find(letter)? as f64))
            };
            self.world.tap(rows.iter().enumerate().find_map(place).unwrap());
        }
    }

    #[track_caller]
    fn until_dots(&self, count: usize) {
        let field = self.accessible("password");
        self.until("the dots", || self.reader.text(&field) == Some("•".repeat(count)));
    }

    #[track_caller]
    fn until_note(&self, words: &str) {
        self.ui.until_note(words);
        assert!(self.world.status("session_locked") == true && !self.world.seen().has(RED));
    }

    fn end(&mut self) -> Option<i32> {
        let Ui { process, world, .. } = &mut self.ui;
        wait_for("its end", || {
            world.step();
            world.ms(17);
            process.0.try_wait().unwrap().is_some()
        });
        process.0.wait().unwrap().code()
    }

    #[track_caller]
    fn until_unlocked(mut self) -> Files {
        assert_eq!(self.end(), Some(0), "{}", self.files.0.read("log"));
        self.see("the app", |seen| seen.has(RED));
        self.ui.files
    }
}

#[test]
fn by_touch_a_wrong_password_is_told_and_the_right_one_unlocks_after_a_turn() {
    let files = Files::new();
    let bus = Bus::start(&files);
    let _upower = bus.upower(Battery::Discharging(42.0));
    let locked =
        Locked::start(files, &format!("auth optional pam_echo.so Who goes there\n{USUAL}"));
    locked.until_note("Who goes there");
    assert_eq!(locked.accessible("battery").name, "Battery 42%");
    assert_eq!(locked.world.status("wants_keyboard_on"), Value::Null);
    locked.write("wrong\n");
    locked.until_note("Wrong password");
    locked.write(&PASSWORD[..4]);
    locked.until_dots(4);

    locked.world.msg("rotate 90");
    locked.until("the turn", || locked.world.status("phase") == "idle");
    assert_eq!(locked.world.last_turn()["late_clients"], json!([]));
    locked.until("its new shape", || locked.accessible("keys").area.2 == SIZE.1);
    locked.write(&format!("{}\n", &PASSWORD[4..]));
    locked.until_unlocked();
}

#[test]
fn the_button_that_undoes_a_turn_covers_none_of_its_keys() {
    let world = World::sized(SIZE.0, SIZE.1, "rotation.undo-button = 'always'");
    let locked = Locked::launch_in(world, Files::new(), USUAL);
    locked.see("its keys", |seen| seen.has(super::keys::KEY) && !seen.has(RED));
    let enter = locked.key(3, 9.2);
    locked.world.pose(180.0);
    locked.world.finish(&[]);
    for (at, is_undone) in [(enter, false), ((432.0, 48.0), true)] {
        locked.world.rest();
        locked.world.tap(at);
        assert_eq!(locked.world.status("held"), is_undone);
    }
}

#[test]
fn it_shows_the_wallpaper_a_count_and_a_player_that_unlocks_nothing() {
    let files = Files::new();
    let path = files.picture("a.png", (9, 9), |_, _| [0, 200, 0]);
    let world = World::sized(600, 900, &format!("appearance.wallpaper = '{path}'"));
    let locked = Locked::launch_in(world, files, USUAL);
    let mut shell = locked.world.peer();
    shell.send(json!({ "command": "events" }));
    let track = json!({ "title": "Song", "can_toggle": true, "has_next": true });
    shell
        .send(json!({ "command": "set-glance", "glance": { "notifications": 3, "track": track } }));
    locked.see("the wallpaper", |seen| seen.at(2, 300) == [0, 100, 0]);
    assert_eq!(locked.accessible("tally").name, "Notifications: 3");
    assert_eq!(locked.accessible("track").name, "Song");
    for (id, key) in [("play-pause", "play-pause"), ("next-track", "next")] {
        locked.tap(id);
        locked.until(key, || shell.lines().contains(&json!({ "event": "media", "key": key })));
    }
    assert!(locked.world.try_msg("set idle.lock-seconds 0")["error"].is_string());
    assert!(locked.world.try_msg("try-scale 2")["error"].is_string());
    drop(shell);
    locked.until_gone("tally");
    locked.world.msg("rotate 90");
    locked
        .see("the wallpaper, turned", |seen| seen.width == 900 && seen.at(897, 200) == [0, 100, 0]);
    assert_eq!(locked.world.status("session_locked"), true);
}

#[test]
fn real_keys_work_and_put_its_own_away_until_a_touch() {
    let files = Files::new();
    Pam::set_password(&files, "xX");
    let locked = Locked::start(files, USUAL);
    for key in [KEY_X, KEY_X, ESCAPE, KEY_X, CAPS_LOCK, KEY_X, KEY_X, BACKSPACE] {
        locked.world.keys(&[key]);
    }
    locked.until_note("Caps Lock");
    locked.until("the keys to go", || locked.reader.find("keys").is_none());
    locked.world.tap((20.0, 100.0));
    locked.accessible("keys");
    locked.until_dots(2);
    locked.world.keys(&[ENTER]);
    locked.until_unlocked();
}

#[test]
fn the_pin_pad_unlocks_and_is_there_the_next_time() {
    let mut files = Files::new();
    Pam::set_password(&files, "1590");
    for is_stored in [false, true] {
        let locked = Locked::start(files, USUAL);
        if !is_stored {
            locked.world.tap(locked.key(3, 2.0));
        }
        for (row, column) in [(0, 2.0), (1, 5.0), (2, 8.0), (3, 5.0), (3, 8.8)] {
            locked.world.tap(locked.key(row, column));
        }
        files = locked.until_unlocked();
        assert_eq!(files.0.read(STORED), "version = 1\npin-pad = true\n");
    }
}

#[test]
fn it_draws_and_takes_keys_while_pam_is_busy() {
    let files = Files::new();
    let [busy, go] = ["busy", "go"].map(|name| files.0.path(name).display().to_string());
    files.program("wait", &format!("touch {busy}; until [ -e {go} ]; do sleep 0.1; done"));
    let wait = format!("auth optional pam_exec.so {}", files.0.path("bin/wait").display());
    let locked = Locked::start(files, &format!("{USUAL}\n{wait}"));
    locked.write("no\n");
    locked.until("PAM to be busy", || locked.files.0.path("busy").exists());
    locked.write(PASSWORD);
    locked.until_dots(PASSWORD.len());
    locked.write("\n");
    locked.see_change(&locked.world.seen());
    assert_eq!(locked.world.status("session_locked"), true);
    locked.files.write("go", "");
    locked.until_unlocked();
}

#[test]
fn a_wrong_password_keeps_pams_delay() {
    // PAM varies it by up to a half.
    let locked = Locked::start(
        Files::new(),
        &format!("auth optional pam_faildelay.so delay=3000000\n{USUAL}"),
    );
    let began = std::time::Instant::now();
    locked.write(&format!("no\n{PASSWORD}\n"));
    locked.until_unlocked();
    assert!(began.elapsed().as_millis() >= 1500);
}

#[test]
fn a_password_is_in_no_log_or_readers_tree_and_is_wiped_once_it_has_been_checked() {
    // pam_matrix does not wipe its own copies.
    let locked = Locked::start(Files::new(), "auth required pam_unix.so nodelay");
    let guess = "xylophonequartzjumbo";
    let process = locked.process.0.id();
    let copies = || {
        let mut memory = std::fs::File::open(format!("/proc/{process}/mem")).ok()?;
        let maps = std::fs::read_to_string(format!("/proc/{process}/maps")).unwrap();
        let mut count = 0;
        for line in maps.lines().filter(|line| line.contains(" rw")) {
            let mut ends = line.split([' ', '-']).map(|it| u64::from_str_radix(it, 16).unwrap());
            let (start, end) = (ends.next().unwrap(), ends.next().unwrap());
            let mut bytes = Vec::new();
            memory.seek(std::io::SeekFrom::Start(start)).unwrap();
            let _ = (&mut memory).take(end - start).read_to_end(&mut bytes);
            // The allocator writes over the start of what is freed.
            count += bytes.windows(4).filter(|it| *it == &guess.as_bytes()[16..]).count();
        }
        Some(count)
    };
    locked.write(guess);
    locked.until_dots(guess.len());
    // Only root may look into it at all.
    let is_root = rustix::process::geteuid().is_root();
    assert_eq!(copies(), is_root.then_some(1));
    let tree = format!("{:?}", locked.reader.all());
    assert!(!tree.contains("key:") && !tree.contains(guess), "{tree}");
    locked.write("\n");
    locked.until_note("Wrong password");
    assert_eq!(copies(), is_root.then_some(0));
    assert!(!locked.files.0.read("log").contains(guess));
}

#[test]
fn a_success_that_nobody_asked_for_does_not_unlock() {
    let locked = Locked::start(Files::new(), "auth required pam_permit.so");
    locked.reader.click(&locked.accessible("password"));
    locked.world.turn(1, &[]);
    locked.until("its new shape", || locked.accessible("keys").area.2 == SIZE.1);
    assert_eq!(locked.world.status("session_locked"), true);
    locked.world.tap((100.0, 100.0));
    locked.until_unlocked();
}

#[test]
fn it_does_not_lock_where_pam_could_never_let_the_user_in() {
    let cases = [
        ("", "install /etc/pam.d/upright"),
        ("auth required pam_deny.so", "before it asks anything"),
        ("auth optional pam_faildelay.so delay=9000000\nauth required pam_deny.so", "before it"),
        ("auth required pam_no_such.so", "before it asks anything"),
        ("auth required pam_unix.so", "password is locked"),
    ];
    for (stack, why) in cases {
        let files = Files::new();
        files.program("passwd", "echo user L 2026-01-31 0 99999 7 -1");
        let mut locked = Locked::launch(files, stack);
        assert_eq!(locked.end(), Some(3), "{stack}");
        assert!(locked.files.0.read("log").contains(why), "{}", locked.files.0.read("log"));
        assert_eq!(locked.world.status("session_locked"), false);
    }
}

fn start_session(files: &mut Files, pam: &Pam) {
    files.write("config.toml", "[session]\nxwayland = false\nui = 'always'");
    let mut command = files.0.command(UPRIGHT);
    command.env("PATH", format!("{}:/usr/bin:/bin", files.0.path("bin").display()));
    command.envs(pam.environment.clone()).env("XDG_DATA_DIRS", files.0.path("share"));
    files.0.launch(command.args(["--backend", "headless", "--size", "480x560"]));
}

#[test]
fn auto_takes_it_and_killed_at_any_moment_it_comes_back() {
    let mut files = Files::new();
    files.program("passwd", "touch asked; mv hold holding && sleep 3");
    let pam = Pam::new(&files, &format!("{USUAL}\naccount required pam_unix.so"));
    start_session(&mut files, &pam);
    let session = &files.0;
    let mut killed = None;
    let mut kill_once = |what: &str, holds: &dyn Fn() -> bool| {
        let locker = || session.descendant("upright-lock").filter(|it| Some(*it) != killed);
        wait_for(what, || locker().is_some() && holds());
        killed = locker();
        session.sh(&format!("kill -9 {}", killed.unwrap()));
        assert_eq!(session.status()["session_locked"], true);
    };
    // It asks about the password before it takes the lock, and is held there.
    wait_for("the first check", || session.path("asked").exists());
    session.sh("rm asked; touch hold; $upright msg lock-session");
    kill_once("its question", &|| std::fs::remove_file(session.path("holding")).is_ok());
    kill_once("its picture", &|| session.screenshot().has(super::keys::KEY));
    wait_for("its return", || {
        assert_eq!(session.status()["session_locked"], true);
        session.descendant("upright-lock").is_some_and(|it| Some(it) != killed)
            && session.screenshot().has(super::keys::KEY)
    });
    assert_eq!(session.status()["keyboard"], false);
    session.sh(&format!("wtype -s 100 {PASSWORD} -k Return"));
    wait_for("the session", || session.status()["session_locked"] == false);
}

#[test]
fn doctor_and_the_status_say_why_nothing_locks_until_pam_is_mended() {
    let mut files = Files::new();
    let pam = Pam::new(&files, "auth required pam_deny.so");
    start_session(&mut files, &pam);
    let session = &files.0;
    wait_for("the check", || session.status()["can_lock"] == false);
    let refusal = session.upright("msg lock-session");
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("install /etc/pam.d/upright"));
    let mut doctor = session.command(UPRIGHT);
    doctor.args(["--config", "config.toml", "doctor"]).envs(pam.environment.clone());
    let report =
        String::from_utf8(doctor.env("PATH", "/nowhere").output().unwrap().stdout).unwrap();
    assert!(
        report.contains("not locked for sleep") && report.contains("pam.d/upright"),
        "{report}"
    );
    assert_eq!(session.status()["session_locked"], false);

    Pam::set_stack(&files, USUAL);
    session.upright("msg lock-session");
    wait_for("the lock", || session.screenshot().has(super::keys::KEY));
}
