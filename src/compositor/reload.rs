//! Taking on a config that has been saved while we run.

use super::State;
use crate::config::watch::Watcher;
use crate::config::{Config, ConfigFile};
use anyhow::{Context, Result};
use calloop::channel;

impl State {
    pub fn watch_config(&mut self, file: ConfigFile) -> Result<()> {
        let (sender, loaded) = channel::channel();
        let watcher = Watcher::start(file, sender)?;
        let apply = |event, _: &mut (), state: &mut Self| {
            if let channel::Event::Msg(config) = event {
                state.reconfigure(config);
            }
        };
        self.event_loop.insert_source(loaded, apply).map_err(|error| error.error)?;
        self.config_watcher = Some(watcher);
        Ok(())
    }

    pub(super) fn reload_config(&self) -> Result<()> {
        self.config_watcher.as_ref().context("no config file is watched")?.reload();
        Ok(())
    }

    /// Takes on a config that was read again; a bad one leaves the old in force.
    pub fn reconfigure(&mut self, loaded: Result<Config>) {
        match loaded {
            Ok(mut config) => {
                // These wait for the next start, and so does all that follows from them.
                config.session.autostart = self.config.session.autostart.clone();
                config.session.xwayland = self.config.session.xwayland;
                if self.is_kiosk {
                    config.restrict_to_kiosk();
                    // Or a program that can save a file could start another.
                    config.session.on_screen_keyboard =
                        self.config.session.on_screen_keyboard.clone();
                }
                self.preferences.follow(config);
            }
            Err(error) => {
                self.ipc.broadcast("config", &serde_json::json!({ "error": format!("{error:#}") }));
                return self.notify("config-failed", format!("{error:#}"));
            }
        };
        tracing::info!("config reloaded");
        self.ipc.broadcast("config", &serde_json::json!({ "error": null }));
        self.shell.dismiss_notice();
        self.take_config(self.preferences.config());
        self.locker.check.ask_again();
        self.find_locker();
    }

    pub(super) fn take_config(&mut self, config: Config) {
        let old = std::mem::replace(&mut self.config, config);
        self.apply_appearance();
        self.auto_rotate.sensor_mut().reconfigure(&self.config.sensor);
        self.backend.reconfigure(&self.config);
        if old.keyboard != self.config.keyboard {
            self.apply_keyboard_config();
        }
        if old.cursor != self.config.cursor {
            self.redraws.set_cursor_theme(&self.config.cursor);
        }
        for id in self.shell.output_ids() {
            self.apply_output_config(id);
        }
        if old.session.mirror != self.config.session.mirror {
            self.set_mirror(self.config.session.mirror);
        }
        if old.output != self.config.output {
            self.refresh_enabled_outputs();
        }
        self.shell.apply_window_rules(&self.config);
        self.redraws.queue_all();
    }
}
