//! Carries out what keys, gestures, on-screen controls and `upright msg` ask for.

use crate::compositor::State;
use crate::config::Config;
use crate::config::action::Action;
use crate::render::cursor::Cursors;
use crate::rotation::Rotation;
use crate::session::programs::{self, LAUNCHERS, TERMINALS};
use crate::shell::output::OutputId;
use crate::shell::switcher::Edge;
use crate::shell::window::Window;
use anyhow::{Context, Result, bail, ensure};
use std::time::Duration;

const NOTICE_TIME: Duration = Duration::from_secs(10);
/// The length of the overview's and the slide's animations.
pub const SWITCH_MS: u64 = 200;

impl Action {
    /// Whether it shows nothing of the session, and starts nothing that could.
    pub fn is_safe_when_locked(&self) -> bool {
        use Action::*;
        matches!(self, None | Rotate(_) | Spin(_) | Lock(_) | Unlock | ToggleLock | Accept)
            || matches!(self, Keyboard | ShowKeyboard(_) | Power(_) | Vt(_) | Reload)
    }
}

impl State {
    /// For actions with nobody to answer to: a failure is shown on the output.
    pub fn do_action_or_notify(&mut self, action: &Action) {
        if let Err(error) = self.do_action(action) {
            self.notify(format!("{error:#}"));
        }
    }

    pub fn notify(&mut self, words: String) {
        tracing::warn!("{words}");
        self.shell.notice = Some((words, self.clock.now() + NOTICE_TIME));
    }

    pub fn do_action(&mut self, action: &Action) -> Result<()> {
        let permitted = action.is_safe_when_locked() || matches!(action, Action::Run(_));
        ensure!(permitted || self.shell.lock.is_none(), "the session is locked");
        let (now, length) = (self.clock.now(), self.config.rotation.animated(SWITCH_MS));
        match action {
            Action::None => {}
            Action::Rotate(rotation) => drop(self.rotate_by_hand(self.main_output()?.0, *rotation)),
            Action::Spin(spin) => {
                let (id, present) = self.main_output()?;
                self.turner.spin = Some(*spin);
                self.rotate_by_hand(id, present.turned(*spin));
            }
            Action::Lock(at) => self.set_rotation_lock(Some(at.unwrap_or(self.main_output()?.1))),
            Action::Unlock => self.set_rotation_lock(None),
            Action::ToggleLock if self.turner.intent.lock.is_some() => self.set_rotation_lock(None),
            Action::ToggleLock => self.do_action(&Action::Lock(None))?,
            Action::Accept => {
                let suggested =
                    self.turner.intent.suggestion().context("no rotation is suggested")?;
                self.set_rotation_lock(Some(suggested));
            }
            Action::Overview => {
                let open = !self.shell.in_overview();
                self.shell.begin_overview(self.active_output()?);
                self.shell.settle_overview(open, now, length);
            }
            Action::Previous | Action::Next => {
                let edge = if *action == Action::Previous { Edge::Left } else { Edge::Right };
                if self.begin_switch(self.active_output()?, action, edge) {
                    self.shell.settle_slide(true, now, length);
                }
            }
            Action::Close => self.with_focused(|window| window.toplevel.close()),
            Action::Fullscreen => self.with_focused(|window| window.fullscreen ^= true),
            Action::Float => {
                self.with_focused(|window| {
                    (window.floats, window.maximized) = (!window.is_floating(), false)
                });
                self.shell.focused_id().inspect(|id| self.shell.leave_split(*id));
            }
            Action::Split => self.toggle_split()?,
            Action::Launcher if self.programs.launcher.is_running() => {
                self.programs.launcher.stop()
            }
            Action::Launcher => {
                let command = programs::resolve(&self.config.session.launcher, LAUNCHERS).context(
                    "No launcher: install wofi or fuzzel, or set `launcher` in [session].",
                )?;
                self.programs.launcher = self.programs.run(&command, &[]);
            }
            Action::Terminal => {
                let command = programs::resolve(&self.config.session.terminal, TERMINALS)
                    .context("No terminal: install foot, or set `terminal` in [session].")?;
                self.programs.run(&command, &[]);
            }
            Action::Keyboard => self.request_keyboard(!self.is_keyboard_shown())?,
            Action::ShowKeyboard(show) => self.request_keyboard(*show)?,
            Action::Power(change) => {
                let on = self.shell.enabled_outputs().any(|output| output.powered);
                self.set_power_of_all(change.apply(on));
            }
            Action::Vt(number) => self.backend.switch_vt(*number)?,
            Action::Reload => {
                self.config_watcher.as_ref().context("no config file is watched")?.reload()
            }
            Action::Quit => self.running = false,
            Action::Run(command) => drop(self.programs.run(command, &[])),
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
        self.turner.intent.set_lock(lock);
        self.decide_rotation(self.clock.now());
    }

    fn with_focused(&mut self, change: impl FnOnce(&mut Window)) {
        if let Some(window) = self.shell.focused_id().and_then(|id| self.shell.window_mut(id)) {
            change(window);
        }
    }

    /// Readies the slide for `previous` or `next`. False if there is no other app.
    pub fn begin_switch(&mut self, output: OutputId, action: &Action, from: Edge) -> bool {
        let hidden: Vec<_> = self.shell.hidden_apps(output).map(|app| app.id).collect();
        let target = if *action == Action::Previous { hidden.first() } else { hidden.last() };
        target.inspect(|target| self.shell.begin_slide(**target, from)).is_some()
    }

    fn toggle_split(&mut self) -> Result<()> {
        let output = self.active_output()?;
        let other = self.shell.hidden_apps(output).next().map(|app| app.id);
        match (&self.shell.tiled(output)[..], other) {
            (&[one, _], _) => self.shell.leave_split(one),
            (&[top], Some(other)) => {
                self.shell.split([top, other]);
                self.shell.raise(top);
            }
            _ => bail!("a split needs two apps"),
        }
        Ok(())
    }

    /// Takes on a config that was read again; a bad one leaves the old in force.
    pub fn reconfigure(&mut self, loaded: Result<Config>) {
        let old = match loaded {
            Ok(config) => std::mem::replace(&mut self.config, config),
            Err(error) => {
                self.ipc.broadcast("config", &serde_json::json!({ "error": format!("{error:#}") }));
                return self.notify(format!("The config was not reloaded.\n{error:#}"));
            }
        };
        tracing::info!("config reloaded");
        self.ipc.broadcast("config", &serde_json::json!({ "error": null }));
        self.shell.notice = None;
        self.turner.sensor.reconfigure(&self.config.sensor);
        self.backend.reconfigure(&self.config);
        if old.keyboard != self.config.keyboard {
            self.apply_keyboard_config();
        }
        if old.cursor != self.config.cursor {
            self.cursors = Cursors::new(&self.config.cursor);
        }
        for id in self.shell.outputs.iter().map(|output| output.id).collect::<Vec<_>>() {
            self.apply_output_config(id);
        }
        if old.output != self.config.output {
            self.refresh_enabled_outputs();
        }
        let names = self.shell.windows.iter().map(|w| (w.id, w.app_id.clone(), w.title.clone()));
        for (id, app_id, title) in names.collect::<Vec<_>>() {
            self.shell.name_window(id, app_id, title, &self.config);
        }
        self.queue_redraw_all();
    }
}
