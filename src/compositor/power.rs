//! Going dark and coming back: idleness, sleep and the power key, in step with logind.

use super::State;
use crate::config::action::Step;
use crate::input::InputKind;
use crate::session::idle::{Facts, IdleTimers, Stage};
use crate::session::logind::{Event, Inhibited, Logind, Stance};
use crate::session::{programs, screen_saver};
use anyhow::{Context, Result};
use calloop::channel;
use std::time::Duration;

/// Programs that do all this themselves, for someone who has chosen them.
pub const IDLE_MANAGERS: [&str; 2] = ["swayidle", "hypridle"];
/// The press that wakes the machine reaches us this long after the waking, at most.
const WAKING_PRESS: Duration = Duration::from_secs(2);
/// Longer than the gap between reading two clocks.
const SHORTEST_SLEEP: Duration = Duration::from_millis(100);

#[derive(Default)]
pub struct Power {
    /// Present in a real session, whether or not logind answers.
    logind: Option<Logind>,
    inhibited: Inhibited,
    /// Through `org.freedesktop.ScreenSaver`.
    is_kept_on: bool,
    idle: IdleTimers,
    /// The outputs are dark because of idleness, so moving the mouse is enough.
    is_off_for_idleness: bool,
    is_about_to_sleep: bool,
    time_asleep: Duration,
    /// Until the first press of the power key after it.
    woke_at: Option<Duration>,
}

impl Power {
    /// Whether this is the user's real session, and not a window or a test.
    pub fn owns_seat(&self) -> bool {
        self.logind.is_some()
    }

    pub fn is_off_for_idleness(&self) -> bool {
        self.is_off_for_idleness
    }

    pub fn is_dimmed(&self) -> bool {
        self.idle.has_reached(Stage::Dim)
    }

    pub fn step_brightness(&self, step: Step) -> Result<()> {
        self.logind
            .as_ref()
            .context("only a real session sets the brightness")?
            .step_brightness(step);
        Ok(())
    }
}

impl State {
    pub fn join_logind(&mut self) -> Result<()> {
        let (sender, events) = channel::channel();
        let handle = |event, _: &mut (), state: &mut Self| {
            if let channel::Event::Msg(event) = event {
                state.handle_logind(event);
            }
        };
        self.event_loop.insert_source(events, handle).map_err(|error| error.error)?;
        self.power.logind = Some(Logind::start(sender));
        self.power.time_asleep = self.clock.time_asleep();
        self.find_locker();
        Ok(())
    }

    pub fn offer_screen_saver(&mut self) -> Result<()> {
        let (sender, events) = channel::channel();
        let handle = |event, _: &mut (), state: &mut Self| match event {
            channel::Event::Msg(screen_saver::Event::Inhibited(is_held)) => {
                state.power.is_kept_on = is_held;
            }
            channel::Event::Msg(screen_saver::Event::Activity) if state.shows_session() => {
                state.input.mark_active(state.clock.now());
            }
            _ => {}
        };
        self.event_loop.insert_source(events, handle).map_err(|error| error.error)?;
        screen_saver::start(sender);
        Ok(())
    }

    pub(super) fn refresh_auto_brightness(&mut self) {
        let panel = self.shell.built_in().filter(|it| self.is_lit(it.id));
        self.auto_brightness.follow_panel(panel.map(|panel| panel.geometry.rotation));
    }

    fn shows_session(&self) -> bool {
        !self.shell.is_dark() && !self.shell.is_locked()
    }

    /// Whether an app keeps the screen on through D-Bus. As with a surface's inhibitor, that holds
    /// only while the app can be seen.
    pub fn is_kept_on(&self) -> bool {
        self.power.is_kept_on && self.shows_session()
    }

    fn handle_logind(&mut self, event: Event) {
        match event {
            Event::Inhibited(inhibited) => self.power.inhibited = inhibited,
            Event::Listened { is_playing } => {
                if !self.power.idle.may_sleep(is_playing, self.clock.now()) {
                    tracing::debug!("the sleep is put off");
                } else if let Some(logind) = &self.power.logind {
                    logind.suspend();
                }
            }
            Event::Lock => self.lock_unasked(),
            Event::PrepareForSleep(true) => {
                self.power.is_about_to_sleep = true;
                self.lock_unasked();
            }
            Event::PrepareForSleep(false) => {
                self.power.is_about_to_sleep = false;
                self.input.mark_active(self.clock.now());
            }
        }
    }

    fn has_idle_manager(&self) -> bool {
        let names_one = |line: &String| IDLE_MANAGERS.iter().any(|name| line.contains(name));
        self.config.session.autostart.iter().any(names_one) || self.protocols.has_idle_manager()
    }

    /// An idle manager has its own locker, unless the config names one for us.
    fn lock_unasked(&mut self) {
        if !self.has_idle_manager() || !programs::is_auto(&self.config.session.locker) {
            self.lock_if_possible();
        }
    }

    /// The clocks tell of a sleep before anything else can, even with no logind.
    pub fn notice_waking(&mut self) {
        let asleep = self.clock.time_asleep();
        if self.power.owns_seat() && asleep > self.power.time_asleep + SHORTEST_SLEEP {
            self.power.time_asleep = asleep;
            self.wake_from_sleep();
        }
    }

    pub fn wake_from_sleep(&mut self) {
        self.power.woke_at = Some(self.clock.now());
        self.input.mark_active(self.clock.now());
        self.power_on_for_input();
    }

    /// Whether a press of the power key is the one that ended a sleep.
    pub fn take_waking_press(&mut self) -> bool {
        self.notice_waking();
        self.power.woke_at.take().is_some_and(|at| self.clock.now() < at + WAKING_PRESS)
    }

    /// Switches the outputs off and locks, or lights them again.
    pub(super) fn toggle_standby(&mut self) {
        if self.power_on_for_input() {
            return;
        }
        self.set_power_of_all(false);
        self.lock_if_possible();
    }

    pub(super) fn refresh_idleness(&mut self, now: Duration) {
        let is_needed = self.power.owns_seat() && !self.has_idle_manager();
        let is_ours = self.config.idle.enabled.is_on(is_needed);
        let is_inhibited = self.protocols.is_idle_inhibited() || self.power.inhibited.idle;
        let facts = Facts {
            active_at: self.input.active_at(),
            // Someone may be at work on another virtual terminal.
            is_paused: !is_ours || !self.backend.is_active(),
            is_inhibited,
            is_sleep_inhibited: self.power.inhibited.sleep,
            is_locked: self.shell.is_locked(),
        };
        let was_dimmed = self.power.is_dimmed();
        let reached = self.power.idle.refresh(&self.config.idle, facts, now, &mut self.wakeup);
        if self.power.is_off_for_idleness && !self.power.idle.has_reached(Stage::Off) {
            self.power.is_off_for_idleness = false;
            if self.input.last_kind() == Some(InputKind::Pointer) {
                self.power_on_for_input();
            }
        }
        if !reached.is_empty() || was_dimmed != self.power.is_dimmed() {
            // The scenes of this pass have been built already.
            self.wakeup.request(now);
        }
        for stage in reached {
            match stage {
                Stage::Dim => {}
                Stage::Lock => {
                    self.lock_if_possible();
                }
                Stage::Off => {
                    self.power.is_off_for_idleness =
                        self.shell.enabled_outputs().any(|it| it.powered);
                    self.set_power_of_all(false);
                }
                Stage::Sleep => {
                    if let Some(logind) = &self.power.logind {
                        logind.listen_for_sound();
                    }
                }
            }
        }
    }

    pub(super) fn refresh_logind(&mut self) {
        let is_lock_up = self.shell.lock().is_some_and(|lock| lock.confirmed);
        let stance = Stance {
            // The inhibitor of a user service would hold on every terminal.
            handles_power_key: self.config.keys.binds_power_key() && self.backend.is_active(),
            delays_sleep: !self.power.is_about_to_sleep || self.is_locking(),
            is_idle: self.power.idle.is_idle(),
            is_locked: is_lock_up,
        };
        if let Some(logind) = &mut self.power.logind {
            logind.take_stance(stance);
        }
    }
}
