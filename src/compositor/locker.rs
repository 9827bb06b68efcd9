//! Locking the session with a locker of our own starting, and keeping one alive.

use super::State;
use super::lock_check::LockCheck;
use crate::lock::{self, Problem};
use crate::scene::Scene;
use crate::session::programs::{KEYBOARD, LOCKER, LockerProgram, is_auto};
use crate::shell::layer::KeyboardVisibility;
use crate::shell::output::Output;
use crate::util::clock::RateLimit;
use anyhow::{Result, anyhow, ensure};
use calloop::ping::Ping;
use smithay::reexports::wayland_protocols::ext::session_lock::v1::server::ext_session_lock_v1::ExtSessionLockV1;
use std::time::Duration;

/// How long the outputs stay covered for a locker that has not taken the lock.
const LONGEST_START: Duration = Duration::from_secs(30);

#[derive(Clone, Copy)]
enum Lid {
    Open,
    ShutBesideLitScreen,
    ShutAway,
}

pub struct Locker {
    /// As last looked for, or why there is none.
    command: Result<LockerProgram, String>,
    pub check: LockCheck,
    /// A lock was wanted while PAM stood in the way, which is being looked at again.
    is_owed: bool,
    /// Ours has refused that lock, so only another may take it.
    was_refused: bool,
    /// What was last started. A config that names a missing locker must not lock the user out.
    last_started: Option<LockerProgram>,
    lid: Lid,
    has_on_screen_keyboard: bool,
    started_at: Option<Duration>,
    restarts: RateLimit,
}

impl Locker {
    pub fn new(waker: Ping) -> Self {
        Self {
            check: LockCheck::new(waker),
            is_owed: false,
            was_refused: false,
            command: Err(String::new()),
            last_started: None,
            lid: Lid::Open,
            has_on_screen_keyboard: false,
            started_at: None,
            restarts: RateLimit::new(3, Duration::from_secs(5)),
        }
    }
}

impl State {
    fn prefers_own_locker(&self) -> bool {
        is_auto(&self.config.session.locker) && self.wants_ui() && self.programs.is_upright()
    }

    /// In a window or headless, `auto` finds none but our own.
    pub(super) fn find_locker(&mut self) {
        let session = &self.config.session;
        let mut role = LOCKER;
        if !self.power.owns_seat() {
            role.candidates = &[];
        }
        let other = role.resolve(&session.locker).map(LockerProgram::Command);
        self.locker.command = match self.locker.check.problem() {
            _ if !self.prefers_own_locker() => other.map_err(|error| error.to_string()),
            None => Ok(LockerProgram::Own),
            // Where only our service file is missing, an upgrade must not end the locking.
            Some(problem @ Problem::Service(_)) => other.map_err(|_| problem.to_string()),
            Some(problem) => Err(problem.to_string()),
        };
        self.locker.has_on_screen_keyboard = KEYBOARD.resolve(&session.on_screen_keyboard).is_ok();
    }

    /// Whether an on-screen keyboard is installed or running.
    pub fn has_on_screen_keyboard(&self) -> bool {
        self.locker.has_on_screen_keyboard
            || self.uses_own_keyboard()
            || self.shell.layers().iter().any(|it| it.is_keyboard)
    }

    /// Whether a lock is wanted, and is not on the glass yet.
    pub(super) fn is_locking(&self) -> bool {
        self.shell.lock().is_some_and(|lock| !lock.confirmed)
            || self.locker.is_owed && self.prefers_own_locker()
    }

    /// Whether the lock screen that shows, or is on its way, has a keyboard of its own.
    pub fn has_lock_with_keys(&self) -> bool {
        self.shell.lock().is_some_and(|lock| match lock.holder {
            Some(_) => self.ipc.has_listener(|peer| peer.locks_with_keys),
            None => self.locker.command == Ok(LockerProgram::Own),
        })
    }

    /// The locker, or why the session must not be locked.
    pub fn usable_locker(&self) -> Result<&LockerProgram> {
        let command = self.locker.command.as_ref().map_err(|error| anyhow!("{error}"))?;
        let keyboard_runs = *command == LockerProgram::Own
            || self.uses_own_keyboard()
            || self.shell.layers().iter().any(|layer| layer.is_keyboard && layer.can_type);
        ensure!(
            self.input.has_keyboard() || self.locker.has_on_screen_keyboard || keyboard_runs,
            "There would be no way to type the password: install wvkbd or squeekboard, or attach a keyboard."
        );
        Ok(command)
    }

    /// Covers the outputs at once, so that nothing shows while the locker starts.
    pub(super) fn lock_session(&mut self) -> Result<()> {
        if self.shell.is_locked() {
            return Ok(());
        }
        self.find_locker();
        if self.prefers_own_locker() && self.locker.check.problem().is_some() {
            self.locker.check.ask_again();
            self.locker.is_owed = self.usable_locker().is_err();
        }
        let command = self.usable_locker()?.clone();
        self.begin_lock(None);
        self.start_locker(command, self.clock.now());
        Ok(())
    }

    fn start_locker(&mut self, command: LockerProgram, now: Duration) {
        self.programs.start_locker(&command);
        self.locker.last_started = Some(command);
        self.locker.started_at = Some(now);
    }

    /// logind may ignore the lid, so this waits for no sleep.
    fn lock_when_shut_away(&mut self) {
        let is_shut = self.auto_rotate.switches().lid_open == Some(false);
        let is_elsewhere = |it: &Output| it.powered && !self.shell.turns_with_device(it.id);
        let lid = match (is_shut, self.shell.enabled_outputs().any(is_elsewhere)) {
            (false, _) => Lid::Open,
            (true, true) => Lid::ShutBesideLitScreen,
            (true, false) => Lid::ShutAway,
        };
        match (std::mem::replace(&mut self.locker.lid, lid), lid) {
            // The other screen went dark from idleness, which locks at its own time.
            (Lid::ShutBesideLitScreen, Lid::ShutAway) if self.power.is_off_for_idleness() => {}
            (Lid::Open | Lid::ShutBesideLitScreen, Lid::ShutAway) => self.lock_if_possible(),
            _ => {}
        }
    }

    pub(super) fn lock_if_possible(&mut self) {
        if let Err(error) = self.lock_session() {
            tracing::info!("not locking: {error}");
        }
    }

    /// With no holder, the lock is provisional.
    pub fn begin_lock(&mut self, holder: Option<ExtSessionLockV1>) {
        let was_locked = self.shell.is_locked();
        self.shell.begin_lock(holder);
        // Touch may be the only way to unlock.
        self.set_touch_enabled(true);
        self.locker.started_at = None;
        if !was_locked && self.shell.keyboard_visibility() == KeyboardVisibility::Shown {
            self.set_keyboard_visibility(KeyboardVisibility::Hidden);
        }
        for id in self.shell.enabled_output_ids() {
            self.cancel_contacts(id);
            self.cut_turn_short(id);
            // Until it is rebuilt, the old scene could still be touched, or become a snapshot.
            self.redraws.set_scene(id, Scene::default());
        }
        self.shell.end_switchers();
        self.refresh_focus();
    }

    pub(super) fn refresh_locker(&mut self, now: Duration) {
        self.lock_when_shut_away();
        if self.prefers_own_locker() && self.locker.check.refresh() {
            self.find_locker();
            let was_refused = std::mem::take(&mut self.locker.was_refused);
            let is_fit = |locker: &LockerProgram| !was_refused || *locker != LockerProgram::Own;
            if std::mem::take(&mut self.locker.is_owed) && self.usable_locker().is_ok_and(is_fit) {
                self.lock_if_possible();
            }
        }
        let Some(lock) = self.shell.lock().filter(|lock| lock.holder.is_none()) else { return };
        let deadline = self.locker.started_at.map(|at| at + LONGEST_START);
        if deadline.is_some_and(|at| now < at) && !self.programs.locker().has_failed() {
            return self.wakeup.request(deadline);
        }
        self.locker.started_at = None;
        // Ours gives up only by its word. Killed or hung before it had the lock, it is started again.
        let is_own = self.locker.last_started == Some(LockerProgram::Own);
        if lock.is_provisional
            && (!is_own || self.programs.locker().failure() == Some(lock::REFUSED))
        {
            self.shell.unlock();
            self.programs.locker().stop();
            self.locker.check.ask_again();
            (self.locker.is_owed, self.locker.was_refused) = (is_own, is_own);
            self.wakeup.request(now);
            return self.notify("locker-failed", String::new());
        }
        self.shell.lock_mut().into_iter().for_each(|lock| lock.is_provisional = false);
        let Some(command) = self.locker.command.clone().ok().or(self.locker.last_started.clone())
        else {
            return;
        };
        if self.locker.restarts.spend(now) {
            self.start_locker(command, now);
            self.wakeup.request(now + LONGEST_START);
        } else {
            self.wakeup.request(self.locker.restarts.next_at());
        }
    }

    /// Tells the locker once no display shows anything but the lock screen.
    pub(super) fn confirm_lock(&mut self) {
        let is_exposed = |id| self.is_lit(id) && self.redraws.exposes_session(id);
        if !self.shell.used_output_ids().into_iter().any(is_exposed)
            && let Some(lock) = self.shell.lock_mut()
        {
            lock.confirm();
        }
    }
}
