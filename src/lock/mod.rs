//! `upright lock`: the lock screen. It is a process of its own, so that nothing which parses
//! a stranger's files or messages shares memory with the password.
//!
//! There is one way to unlock, in [`Lock::hear`]. Any other end leaves the session locked.

mod checker;
mod pam;
mod screen;
mod shadow;
mod surfaces;

pub use checker::{Problem, problem};

use crate::artwork::Artwork;
use crate::client::backdrop::Backdrops;
use crate::client::battery::Battery;
use crate::client::compositor::Compositor;
use crate::client::{self, Client, Host, clock, now};
use crate::ipc::status::Status;
use crate::keyboard::{Effect, Keyboard, Page, Setting};
use crate::look::Look;
use crate::password::{Dialogue, Remark, Secret};
use crate::toolkit::{Backdrop, Edit, Key, Reader};
use crate::util::clock::Wakeup;
use crate::util::store;
use anyhow::{Context, Result, bail};
use calloop::channel::{self, Sender};
use calloop::ping::make_ping;
use calloop::{EventLoop, LoopHandle};
use calloop_wayland_source::WaylandSource;
use checker::{Checker, News};
use rustix::process::{DumpableBehavior, set_dumpable_behavior};
use screen::Face;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::path::PathBuf;
use std::time::Duration;
use surfaces::{Grip, Surfaces};
use wayland_client::globals::registry_queue_init;

/// The exit status when it has not locked because PAM could never let the user in.
pub const REFUSED: u8 = 3;
/// A module that is silent for this long is taken to be at work, as on a camera.
const FIRST_WORD: Duration = Duration::from_millis(300);
/// The screen is locked by then, even if looking the user up hangs.
const LONGEST_START: Duration = Duration::from_secs(5);
/// Half a password is not left for the next to come by.
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// Enough to read it from the cache, and not to decode it.
const WALLPAPER_PATIENCE: Duration = Duration::from_millis(100);
/// The wallpaper's brightness, of 255.
const DIMMED: u8 = 128;
/// Each leaves a thread behind.
const MOST_RENEWALS: u32 = 200;

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
struct Stored {
    pin_pad: bool,
}

struct Lock {
    client: Client<Lock>,
    surfaces: Surfaces,
    compositor: Option<Compositor>,
    checker: Checker,
    /// Each piece comes with the number of its checker, of which the last counts.
    news: Sender<(u32, News)>,
    checkers: u32,
    /// Since when the attempt has waited at its first question.
    unanswered_since: Option<Duration>,
    was_answered: bool,
    face: Face,
    status: Status,
    /// When it takes the lock, unless PAM has refused by then.
    locks_at: Duration,
    is_attempt_running: bool,
    /// When the user last touched or typed.
    used_at: Option<Duration>,
    /// Whether and where the user wants the keyboard, once they have shown that.
    keyboard_wish: Option<Option<u32>>,
    is_let_in: bool,
    refusal: Option<Problem>,
    artwork: Artwork,
    backdrops: Backdrops,
    reader: Reader,
    wakeup: Wakeup,
}

fn stored_path() -> Option<PathBuf> {
    Some(store::folder()?.join("lock-screen.toml"))
}

/// What is sent reaches `receive` on the event loop.
fn inbox<T: 'static>(
    event_loop: &LoopHandle<Lock>,
    receive: fn(&mut Lock, T),
) -> Result<Sender<T>> {
    let (sender, source) = channel::channel();
    let inserted = event_loop.insert_source(source, move |event, _, lock| {
        if let channel::Event::Msg(message) = event {
            receive(lock, message);
        }
    });
    inserted.map_err(|error| error.error)?;
    Ok(sender)
}

fn start_checker(news: &Sender<(u32, News)>, number: u32) -> Result<Checker> {
    let news = news.clone();
    Checker::start(move |it| drop(news.send((number, it))))
}

pub fn run() -> Result<()> {
    // No core dump, and no debugger of the same user's.
    set_dumpable_behavior(DumpableBehavior::NotDumpable).context("cannot protect its memory")?;
    let _ = rustix::thread::set_name(c"upright-lock");
    clock::use_locale(&[libc::LC_TIME, libc::LC_CTYPE, libc::LC_MESSAGES]);
    let mut event_loop = EventLoop::<Lock>::try_new()?;
    let handle = event_loop.handle();
    let news = inbox(&handle, |lock, (number, news)| {
        if number == lock.checkers {
            lock.hear(news);
        }
    })?;
    let checker = start_checker(&news, 0)?;

    let connection = client::connect()?;
    // Under another compositor it goes without the text size and the tablet mode.
    let compositor = Compositor::connect(&handle, Lock::hear_compositor).ok();
    if let Some(compositor) = &compositor {
        compositor.tell("register-keyboard", "lock");
        compositor.tell("events", "");
    }
    let (list, queue) = registry_queue_init(&connection)?;
    let client = Client::new(&list, &queue.handle())?;
    let surfaces = Surfaces::new(&list, &queue.handle())?;
    WaylandSource::new(connection.clone(), queue).insert(handle.clone()).map_err(|it| it.error)?;

    let (waker, woken) = make_ping()?;
    handle.insert_source(woken, |_, _, _| ()).map_err(|it| it.error)?;
    clock::tick_each_minute(&handle, |lock| lock.face.read_clock())?;
    let batteries = inbox(&handle, |lock, battery| lock.face.battery = battery)?;
    Battery::follow(move |battery| batteries.send(battery).unwrap_or_default());

    let stored: Stored = stored_path().map(|path| store::load(&path)).unwrap_or_default();
    let mut keyboard = Keyboard::new(Setting::Lock);
    keyboard.show(if stored.pin_pad { Page::Pad } else { Page::Letters });
    let mut lock = Lock {
        client,
        surfaces,
        compositor,
        checker,
        news,
        checkers: 0,
        unanswered_since: None,
        was_answered: false,
        face: Face::new(Dialogue::default(), keyboard),
        status: Status::default(),
        locks_at: now() + LONGEST_START,
        is_attempt_running: true,
        used_at: None,
        keyboard_wish: None,
        is_let_in: false,
        refusal: None,
        artwork: Artwork::new(waker.clone()),
        backdrops: Backdrops::default(),
        reader: Reader::new(waker),
        wakeup: Wakeup::default(),
    };
    loop {
        match (lock.surfaces.grip(), lock.refusal.take()) {
            (_, Some(problem)) => return Err(problem.into()),
            (Grip::Denied, _) => {
                bail!("the compositor has not given it the lock; another locker may hold it")
            }
            (Grip::Held, _) if lock.is_let_in => break,
            _ => lock.refresh(),
        }
        let due = lock.wakeup.due();
        if !client::dispatch(&mut event_loop, &connection, &mut lock, due)? {
            bail!("the compositor has gone");
        }
    }
    lock.surfaces.unlock();
    connection.roundtrip()?;
    let now_stored = Stored { pin_pad: lock.face.keyboard.page() == Page::Pad };
    if let Some(path) = stored_path().filter(|_| now_stored != stored)
        && let Err(error) = store::save(&path, &now_stored)
    {
        tracing::warn!("{error:#}");
    }
    Ok(())
}

impl Lock {
    fn hear(&mut self, news: News) {
        match news {
            News::Started => self.locks_at = self.locks_at.min(now() + FIRST_WORD),
            News::Hopeless(problem) => self.refusal = Some(problem),
            News::Said(remark) => {
                self.locks_at = Duration::ZERO;
                if matches!(remark, Remark::Question { .. }) && !self.was_answered {
                    self.unanswered_since = Some(now());
                }
                let answer = self.face.dialogue.hear(remark);
                self.pass_on(answer);
            }
            // A camera that saw the owner as the screen locked must not open it again.
            News::Ended(Ok(())) if self.used_at.is_some() => self.is_let_in = true,
            News::Ended(outcome) => {
                let was_answered = std::mem::take(&mut self.was_answered);
                self.locks_at = Duration::ZERO;
                self.is_attempt_running = false;
                let failure = outcome.err().filter(|_| self.used_at.is_some());
                let is_wrong = was_answered && failure.is_some_and(|it| it.is_wrong_answer());
                let message = if is_wrong { "wrong-password" } else { "not-unlocked" };
                self.face.dialogue.end_attempt(failure.map(|_| message));
                if let Some(failure) = failure.filter(|_| !is_wrong) {
                    self.face.dialogue.hear(Remark::Note(failure.to_string()));
                }
                // One that asks nothing would run for ever, so the next waits for the user.
                if was_answered {
                    self.begin_attempt();
                }
            }
        }
    }

    fn hear_compositor(&mut self, line: Option<Value>) {
        let line = line.filter(|line| line["event"] == "status");
        if let Some(status) = line.and_then(|line| Status::deserialize(line).ok()) {
            self.face.look = Look::new(status.appearance);
            self.face.glance = status.glance.clone();
            self.status = status;
        }
    }

    fn begin_attempt(&mut self) {
        if !std::mem::replace(&mut self.is_attempt_running, true) {
            self.checker.begin();
        }
    }

    fn pass_on(&mut self, answer: Option<Secret>) {
        if let Some(answer) = answer {
            self.was_answered = true;
            self.unanswered_since = None;
            self.checker.answer(answer);
        }
    }

    fn notice_user(&mut self) {
        let is_old = |time: Duration| now() >= time + LONGEST_PAUSE;
        if self.unanswered_since.is_some_and(is_old) && self.used_at.is_none_or(is_old) {
            self.renew_attempt();
        }
        self.used_at = Some(now());
        self.begin_attempt();
    }

    /// What came before its question is out of date: a fingerprint reader has given up, or a ban
    /// has ended.
    fn renew_attempt(&mut self) {
        if self.checkers < MOST_RENEWALS
            && let Ok(checker) = start_checker(&self.news, self.checkers + 1)
        {
            self.checker = checker;
            self.checkers += 1;
            self.unanswered_since = None;
            self.face.dialogue = Dialogue::default();
        }
    }

    fn take_key(&mut self, key: Key) {
        self.notice_user();
        let dialogue = &mut self.face.dialogue;
        match key {
            Key::Edit(edit) => dialogue.edit(edit),
            Key::Space => dialogue.edit(Edit::Insert(" ".into())),
            Key::Escape => dialogue.wipe(),
            Key::Enter => {
                let answer = dialogue.submit();
                self.pass_on(answer);
            }
            _ => {}
        }
    }

    fn take_effect(&mut self, effect: Effect) {
        if let Effect::Stroke(stroke) = effect
            && let Some(key) = stroke.key()
        {
            self.take_key(key);
        }
    }

    /// At first it is on the built-in output, unless that is a laptop's.
    fn keyboard_output(&self) -> Option<u32> {
        let outputs = &self.client.outputs;
        let is_there = |global: &u32| outputs.iter().any(|output| output.global == *global);
        if let Some(wish) = self.keyboard_wish.filter(|wish| wish.as_ref().is_none_or(is_there)) {
            return wish;
        }
        let is_laptop = self.status.tablet_mode == Some(false);
        Some(self.client.main_output(&self.status).filter(|_| !is_laptop)?.global)
    }

    fn refresh(&mut self) {
        let now = now();
        self.wakeup = Wakeup::default();
        self.backdrops.refresh(&self.status, &self.artwork, now);
        if now < self.locks_at {
            return self.wakeup.request(self.locks_at);
        }
        let next_repeat = client::repeat_key(self, now);
        self.wakeup.request(next_repeat);
        if let Some(effect) = self.face.keyboard.advance(now) {
            self.take_effect(effect);
        }
        self.wakeup.request(self.face.keyboard.due());
        match self.used_at.filter(|_| !self.face.dialogue.is_empty()) {
            Some(at) if now >= at + LONGEST_PAUSE => self.face.dialogue.wipe(),
            used_at => self.wakeup.request(used_at.map(|at| at + LONGEST_PAUSE)),
        }
        self.face.has_caps_lock = self.client.keys.has_caps_lock();
        self.surfaces.cover_outputs(&mut self.client);
        for output in self.client.sheets.keys().copied().collect::<Vec<_>>() {
            self.draw(output, now);
        }
        // A reader is told what is asked, and nothing that it asks is done.
        let (views, has_keys) = (&self.client.views, self.client.devices.has_keys);
        self.reader.update(has_keys, |description| {
            views.values().for_each(|view| description.add(view, (0.0, 0.0), has_keys, now));
        });
    }

    fn draw(&mut self, output: u32, now: Duration) -> Option<()> {
        let scale = self.client.ready_to_draw(output)?;
        if let Some(until) = self.backdrops.awaited_until(WALLPAPER_PATIENCE, now) {
            self.wakeup.request(until);
            return None;
        }
        let name = &self.client.outputs.iter().find(|it| it.global == output)?.name;
        let backdrop = self.backdrops.on(name).map(|wallpaper| Backdrop {
            wallpaper,
            top: 0.0,
            brightness: DIMMED,
        });
        let room = self.client.size_of(output).map(|(w, h)| (w as f32, h as f32))?;
        let has_keyboard = self.keyboard_output() == Some(output);
        let root = self.face.tree(output, room, has_keyboard).backdrop(backdrop);
        let view = self.client.views.entry(output).or_default();
        view.show(root, room, self.face.look, &self.artwork, now);
        let drawing = view.paint(scale, &self.artwork, now);
        if let Err(error) = self.client.present(output, drawing) {
            tracing::warn!("cannot draw: {error:#}");
        }
        Some(())
    }
}

client::take_events!(Lock);

impl Host for Lock {
    /// The global of its output.
    type Role = u32;

    fn client(&mut self) -> &mut Client<Self> {
        &mut self.client
    }

    fn press_key(&mut self, key: Key) {
        self.keyboard_wish = Some(None);
        self.face.keyboard.let_go();
        self.take_key(key);
    }

    fn follow_keymap(&mut self, keymap: &xkbcommon::xkb::Keymap) {
        self.face.keyboard.follow_keymap(keymap);
    }

    fn lose_output(&mut self) {
        self.face.keyboard.let_go();
    }
}
