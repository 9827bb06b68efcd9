//! Locking the session with a locker of our own starting, and keeping one alive.

use super::State;
use crate::scene::Scene;
use crate::session::programs::{self, KEYBOARDS, LOCKERS};
use crate::shell::layer::KeyboardVisibility;
use crate::util::clock::RateLimit;
use anyhow::{Context, Result, ensure};
use smithay::reexports::wayland_protocols::ext::session_lock::v1::server::ext_session_lock_v1::ExtSessionLockV1;
use std::time::Duration;

/// How long the outputs stay covered for a locker that has not taken the lock.
const LONGEST_START: Duration = Duration::from_secs(30);

pub struct Locker {
    /// As last looked for.
    command: Option<String>,
    has_on_screen_keyboard: bool,
    started_at: Option<Duration>,
    restarts: RateLimit,
}

impl Default for Locker {
    fn default() -> Self {
        Self {
            command: None,
            has_on_screen_keyboard: false,
            started_at: None,
            restarts: RateLimit::new(3, Duration::from_secs(5)),
        }
    }
}

impl State {
    /// `auto` finds nothing in a window or headless.
    pub(super) fn find_locker(&mut self) {
        let session = &self.config.session;
        let candidates = if self.power.owns_seat() { LOCKERS } else { &[] };
        self.locker.command = programs::resolve(&session.locker, candidates);
        self.locker.has_on_screen_keyboard =
            programs::resolve(&session.on_screen_keyboard, KEYBOARDS).is_some();
    }

    /// Whether an on-screen keyboard is installed or running.
    pub fn has_on_screen_keyboard(&self) -> bool {
        self.locker.has_on_screen_keyboard || self.shell.layers().iter().any(|it| it.is_keyboard)
    }

    /// The locker's command, or why the session must not be locked.
    pub fn usable_locker(&self) -> Result<&str> {
        let command = self
            .locker
            .command
            .as_deref()
            .context("No screen locker: install swaylock, or set `locker` in [session].")?;
        let keyboard_runs =
            self.shell.layers().iter().any(|layer| layer.is_keyboard && layer.can_type);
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
        let command = self.usable_locker()?.to_owned();
        self.begin_lock(None);
        self.programs.start_locker(&command);
        self.locker.started_at = Some(self.clock.now());
        Ok(())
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
        let Some(lock) = self.shell.lock().filter(|lock| lock.holder.is_none()) else { return };
        let deadline = self.locker.started_at.map(|at| at + LONGEST_START);
        if deadline.is_some_and(|at| now < at) && !self.programs.locker().has_failed() {
            return self.wakeup.request(deadline);
        }
        self.locker.started_at = None;
        if lock.is_provisional {
            self.shell.unlock();
            self.programs.locker().stop();
            return self
                .notify("The screen locker did not start, so the session is not locked.".into());
        }
        let Some(command) = self.locker.command.clone() else { return };
        if self.locker.restarts.spend(now) {
            self.programs.start_locker(&command);
            self.locker.started_at = Some(now);
            self.wakeup.request(now + LONGEST_START);
        } else {
            self.wakeup.request(self.locker.restarts.next_at());
        }
    }

    /// Tells the locker once no display shows anything but the lock screen.
    pub(super) fn confirm_lock(&mut self) {
        let is_exposed = |id| self.is_output_on(id) && self.redraws.exposes_session(id);
        if !self.shell.enabled_outputs().any(|output| is_exposed(output.id))
            && let Some(lock) = self.shell.lock_mut()
        {
            lock.confirm();
        }
    }
}
