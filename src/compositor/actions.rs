//! Carries out what keys, gestures, on-screen controls and `upright msg` ask for.

use super::closing::Exit;
use crate::compositor::State;

use crate::config::action::Action;

use crate::look::Words;
use crate::rotation::Rotation;

use crate::scene::Actor;
use crate::session::programs;
use crate::shell::output::OutputId;
use crate::shell::pull::Pulled;
use crate::shell::switcher::Edge;

use anyhow::{Context, Result, ensure};

impl Action {
    /// Whether it shows nothing of the session, and starts nothing that could.
    pub fn is_safe_when_locked(&self) -> bool {
        use Action::*;
        matches!(self, None | Rotate(_) | Spin(_) | Lock(_) | Unlock | ToggleLock | Accept | Undo)
            || matches!(self, Keyboard | ShowKeyboard(_) | Power(_) | Vt(_) | Reload)
            || matches!(self, Standby | LockSession | Brightness(_) | TabletMode(_) | Touch(_))
    }
}

impl State {
    /// For actions with nobody to answer to: a failure is shown on the output.
    pub fn do_action_or_notify(&mut self, action: &Action) {
        if let Err(error) = self.do_action(action) {
            self.notify("failed", format!("{error:#}"));
        }
    }

    /// `message` is an id in the catalogues, and `cause` may be empty.
    pub fn notify(&mut self, message: &str, cause: String) {
        tracing::warn!("{} {cause}", Words::english().get(message));
        self.shell.show_notice(self.shell.look.words.get(message), cause);
    }

    /// For what changes the session and is no action.
    pub fn ensure_unrestricted(&self) -> Result<()> {
        ensure!(!self.shell.is_locked(), "the session is locked");
        self.ensure_no_kiosk()
    }

    pub fn ensure_no_kiosk(&self) -> Result<()> {
        ensure!(!self.is_kiosk, "a kiosk runs one program alone");
        Ok(())
    }

    pub fn do_action(&mut self, action: &Action) -> Result<()> {
        let permitted = action.is_safe_when_locked() || matches!(action, Action::Run(_));
        ensure!(permitted || !self.shell.is_locked(), "the session is locked");
        if !action.is_for_kiosks() {
            self.ensure_no_kiosk()?;
        }
        let now = self.clock.now();
        if matches!(action, Action::Overview | Action::Previous | Action::Next | Action::Launcher) {
            self.user_moved_on();
        }
        match action {
            Action::None => {}
            Action::Rotate(rotation) => self.rotate_by_hand(self.main_output()?.0, *rotation, None),
            Action::Spin(spin) => {
                let (id, present) = self.main_output()?;
                self.rotate_by_hand(id, present.turned(*spin), Some(*spin));
            }
            Action::Lock(at) => self.set_rotation_lock(Some(at.unwrap_or(self.main_output()?.1))),
            Action::Unlock => self.set_rotation_lock(None),
            Action::ToggleLock if self.auto_rotate.intent().lock.is_some() => {
                self.set_rotation_lock(None)
            }
            Action::ToggleLock => self.do_action(&Action::Lock(None))?,
            Action::Accept => {
                ensure!(self.auto_rotate.intent_mut().accept(), "no rotation is suggested");
                self.decide_rotation(now);
            }
            Action::Undo => {
                let has_undone = self.auto_rotate.intent_mut().undo(now);
                ensure!(has_undone, "the sensor has made no turn that could be undone");
                self.decide_rotation(now);
            }
            Action::Keep(shape) => self.keep_app(*shape)?,
            Action::Overview if self.shell.in_overview() => self.shell.leave_overview(),
            Action::Overview => {
                self.shell.open_overview(self.active_output()?);
            }
            Action::Previous | Action::Next => self.switch_app(action)?,
            Action::Back => self.go_back(),
            Action::Close => {
                if let Some(id) = self.shell.focused_id() {
                    self.shell.close_window(id);
                }
            }
            Action::Fullscreen => {
                if let Some(window) = self.shell.focused_window_mut() {
                    window.set_fullscreen(!window.is_fullscreen());
                }
            }
            Action::Float => self.shell.toggle_floating(),
            Action::Split => self.shell.toggle_split(self.active_output()?)?,
            Action::Launcher if self.shell.dismiss_placeholder() => {}
            Action::Launcher => self.toggle_launcher()?,
            Action::Controls => self.ask_ui("show-controls"),
            Action::Set(key, value) => self.set(key, value.as_deref())?,
            Action::Standby => self.toggle_standby(),
            Action::LockSession => self.lock_session()?,
            Action::Brightness(step) => self.power.step_brightness(*step)?,
            Action::TabletMode(wish) => self.override_tablet_mode(*wish),
            Action::Touch(change) => {
                self.set_touch_enabled(change.apply(self.input.is_touch_enabled()))
            }
            Action::AutoBrightness(change) => self.auto_brightness.switch(|it| change.apply(it))?,
            Action::Mirror(change) => self.set_mirror(change.apply(self.shell.wants_mirror)),
            Action::Terminal => self.programs.start_terminal(&self.config.session.terminal, now)?,
            Action::Keyboard => self.request_keyboard(!self.shell.is_keyboard_shown())?,
            Action::ShowKeyboard(show) => self.request_keyboard(*show)?,
            Action::Power(change) => {
                let on = self.shell.enabled_outputs().any(|output| output.powered);
                self.set_power_of_all(change.apply(on));
            }
            Action::Vt(number) => self.backend.switch_vt(*number)?,
            Action::Reload => self.reload_config()?,
            Action::Quit => self.quit(),
            Action::LogOut => self.begin_leaving(Exit::LogOut)?,
            Action::ShutDown => self.begin_leaving(Exit::ShutDown)?,
            Action::Run(command) => self.programs.run(command),
        }
        Ok(())
    }

    fn switch_app(&mut self, action: &Action) -> Result<()> {
        let (id, now) = (self.active_output()?, self.clock.now());
        let edge = if *action == Action::Previous { Edge::Left } else { Edge::Right };
        if !self.shell.begin_slide(id, action, edge) {
            return Ok(());
        }
        // An app that is still on its way out comes back from that side.
        let app = self.shell.slide().and_then(|slide| self.shell.window(slide.incoming[0]));
        let offset = app.and_then(|app| {
            let area = self.redraws.stage(id)?.area_of(Actor::Window(app.id()), now)?;
            Some(area.loc.x - f64::from(app.pane().loc.x))
        });
        if let Some((slide, offset)) = self.shell.slide_mut().zip(offset.filter(|it| *it != 0.0)) {
            slide.from = if offset < 0.0 { Edge::Left } else { Edge::Right };
        }
        self.shell.release_slide(true);
        Ok(())
    }

    /// With `launcher = "auto"`, whoever listens may show a home. A launcher is started too, unless
    /// one has said that it will.
    pub fn toggle_launcher(&mut self) -> Result<()> {
        if !programs::is_auto(&self.config.session.launcher) {
            return self.programs.toggle_launcher(&self.config.session.launcher);
        }
        self.ask_ui("toggle-home");
        if self.programs.is_ui_running() || self.ipc.has_listener(|peer| peer.draws_home) {
            self.shell.leave_overview();
            return Ok(());
        }
        let started = self.programs.toggle_launcher(&self.config.session.launcher);
        if self.ipc.has_listener(|peer| peer.is_shell) { Ok(()) } else { started }
    }

    /// Unlike a toggle, it starts none if ours has ended and left nothing behind.
    pub fn close_launcher(&mut self) -> Result<()> {
        if self.programs.launcher().is_running() || self.shell.shows(Pulled::Launcher) {
            return self.toggle_launcher();
        }
        if programs::is_auto(&self.config.session.launcher) {
            self.ask_ui("toggle-home");
        }
        Ok(())
    }

    fn main_output(&self) -> Result<(OutputId, Rotation)> {
        let output = self.shell.main_output().context("there is no output")?;
        Ok((output.id, output.geometry.rotation))
    }

    fn active_output(&self) -> Result<OutputId> {
        Ok(self.shell.active_output().context("there is no output")?.id)
    }

    fn set_rotation_lock(&mut self, lock: Option<Rotation>) {
        self.auto_rotate.intent_mut().set_lock(lock);
        self.decide_rotation(self.clock.now());
    }
}
