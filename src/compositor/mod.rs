//! The compositor's parts, and the one pass that brings them up to date after every event.

pub mod actions;
pub mod auto_rotate;
mod back;
mod closing;
mod kept_shapes;
mod launches;
mod lock_check;
mod locker;
mod night_light;
mod outputs;
pub mod power;
mod redraw;
mod reload;
mod resizes;
pub mod server;
pub mod settings;
mod speech;
mod tablet_mode;
mod turn;

use crate::artwork::Artwork;
use crate::backend::{Backend, nested};
use crate::config::Config;
use crate::config::watch::Watcher;
use crate::input::Input;
use crate::ipc::report;
use crate::ipc::server::Ipc;
use crate::protocols::{self, Protocols};
use crate::rotation::policy::Rule;
use crate::rotation::{Rotation, Spin};
use crate::session::auto_brightness::AutoBrightness;
use crate::session::programs::Programs;
use crate::shell::Shell;
use crate::shell::output::OutputId;
use crate::util::clock::{Clock, Wakeup};
use crate::xwayland::Xwayland;
use auto_rotate::{AutoRotate, Circumstances};
use calloop::LoopHandle;
use locker::Locker;
use power::Power;
use redraw::Redraws;
use resizes::Resizes;
use smithay::reexports::wayland_server::DisplayHandle;
use std::time::Duration;
use turn::{Cause, Turns};

/// Each part keeps its fields to itself. A method belongs here only if it joins several parts.
pub struct State {
    pub display: DisplayHandle,
    pub event_loop: LoopHandle<'static, State>,
    pub clock: Clock,
    pub wakeup: Wakeup,
    /// With the settings applied.
    pub config: Config,
    pub preferences: settings::Preferences,
    pub night_light: night_light::NightLight,
    pub shell: Shell,
    pub auto_rotate: AutoRotate,
    pub kept_shapes: kept_shapes::KeptShapes,
    pub resizes: Resizes,
    pub turns: Turns,
    pub redraws: Redraws,
    pub artwork: Artwork,
    pub speech: speech::Speech,
    pub input: Input,
    pub protocols: Protocols,
    pub ipc: Ipc,
    pub programs: Programs,
    pub power: Power,
    pub auto_brightness: AutoBrightness,
    pub xwayland: Xwayland,
    /// After the above, so that the renderer outlives their textures.
    pub backend: Box<dyn Backend>,
    locker: Locker,
    leaving: Option<closing::Leaving>,
    config_watcher: Option<Watcher>,
    /// These two are judged once, since a reload leaves `autostart` as it was.
    may_autostart_a_shell: bool,
    autostarts_a_notifier: bool,
    /// One program runs alone, and nothing else can be started.
    pub is_kiosk: bool,
    is_running: bool,
}

impl State {
    /// Handlers only record what happened. This works out the consequences, in pipeline order.
    pub fn refresh(&mut self) {
        let now = self.clock.now();
        self.wakeup = Wakeup::default();
        nested::advance(self, now);
        self.notice_waking();
        self.refresh_xwayland();
        self.programs.refresh_ui(self.wants_ui(), self.is_kiosk, now, &mut self.wakeup);
        self.refresh_locker(now);
        self.obey_reader(now);
        self.refresh_closing(now);
        self.refresh_launches(now);
        self.refresh_trial(now);
        self.refresh_night_light(now);

        self.refresh_tablet_mode();
        self.refresh_input(now);
        self.decide_rotation(now);
        self.arrange(now);
        self.await_launched_window(now);
        self.judge_resizes(now);
        self.advance_launch(now);
        self.advance_turns(now);
        self.build_scenes(now);
        self.refresh_focus();
        protocols::refresh(self, now);
        self.refresh_idleness(now);
        self.refresh_auto_brightness();
        report::broadcast_changes(self);
        self.report_rest(now);
        self.flush();
        self.draw_frames(now);
        protocols::frame_pacing::refresh(self, now);
        self.confirm_lock();
        self.tell_reader(now);
        self.refresh_logind();
        self.flush();
    }

    pub fn flush(&mut self) {
        // A client whose socket is full is dropped by libwayland; nobody else is affected.
        let _ = self.display.flush_clients();
    }

    pub fn is_running(&self) -> bool {
        self.is_running
    }

    pub fn quit(&mut self) {
        self.is_running = false;
    }

    fn has_undo_button(&self) -> bool {
        self.config.rotation.undo_button.is_on(self.backend.is_session())
    }

    /// Asks the policy, and starts a turn if its answer has changed.
    pub fn decide_rotation(&mut self, now: Duration) {
        let circumstances = Circumstances {
            config: &self.config.rotation,
            now,
            time_asleep: self.clock.time_asleep(),
            has_undo_button: self.has_undo_button(),
            is_output_on: self.shell.built_in().is_some_and(|output| self.is_output_on(output.id)),
            is_sensor_paused: self.ipc.is_sensor_paused(),
            is_held: self.input.is_held(),
            at_rest_since: self.turns.at_rest_since(),
        };
        self.kept_shapes.tell_windows(&mut self.shell);
        let decided = self.auto_rotate.decide(&mut self.shell, circumstances, &mut self.wakeup);
        let Some((id, rotation, cause)) = decided else { return };
        self.turn_built_in_outputs(id, rotation, cause, now);
        for window in self.shell.windows_mut().filter(|window| window.is_mapped()) {
            window.expect_rotation(None);
        }
    }

    /// A second built-in panel turns with the first, and they change places as the casing has them.
    fn turn_built_in_outputs(
        &mut self,
        leader: OutputId,
        to: Rotation,
        cause: Cause,
        now: Duration,
    ) {
        let followers = self.shell.followers(to);
        self.start_turn(leader, to, cause, now);
        for follower in &followers {
            self.start_turn(follower.id, follower.rotation, cause, now);
        }
        self.shell.place_followers(&followers);
    }

    /// An app can keep the built-in output from following.
    pub fn rotate_by_hand(&mut self, id: OutputId, rotation: Rotation, spin: Option<Spin>) {
        let now = self.clock.now();
        if let Some(rotation) = self.shell.leading_rotation(id, rotation) {
            self.auto_rotate.rotate_by_hand(rotation, spin);
            self.decide_rotation(now);
        } else {
            self.start_turn(id, rotation, Cause { rule: Rule::Manual, spin, detection: None }, now);
        }
    }

    pub fn can_rotate_by_hand(&self, id: OutputId, rotation: Rotation) -> bool {
        let leading = self.shell.leading_rotation(id, rotation);
        leading
            .is_none_or(|it| self.auto_rotate.would_follow(it, &self.shell, &self.config.rotation))
    }

    /// Lays out every output and sends the configures that result.
    pub fn arrange(&mut self, now: Duration) {
        let is_unanswered = |serial| self.ipc.awaits(serial);
        let waiting = self.turns.refresh_handshakes(is_unanswered, now, &mut self.wakeup);
        self.shell.arrange(
            now,
            self.config.rotation.animated(200),
            &waiting,
            self.backend.is_active(),
            &mut self.wakeup,
        );
        self.xwayland.announce(&mut self.shell);
    }

    /// Whether the config has us run `upright ui`.
    pub fn wants_ui(&self) -> bool {
        self.config.session.ui.is_on(self.backend.is_session() && !self.may_autostart_a_shell)
    }

    /// Whether the UI is to be the notification server.
    pub fn wants_notifications(&self) -> bool {
        !self.is_kiosk && self.config.notifications.enabled.is_on(!self.autostarts_a_notifier)
    }

    /// Asks `upright ui`, or whoever stands in for it, to show something.
    pub fn ask_ui(&mut self, request: &str) {
        self.ipc.broadcast("ui", &serde_json::json!({ "request": request }));
    }
}
