//! Takes on what the user sets at run time, and keeps it.

use super::State;
use crate::config::Config;
use crate::config::settings::{self, Settings, Written};
use crate::config::values::check_scale;
use crate::look::{Appearance, Look};
use crate::shell::output::OutputId;
use crate::util::store::{self, Saver};
use anyhow::{Context, Result, anyhow, ensure};
use std::path::Path;
use std::time::Duration;

/// How long a new scale waits to be confirmed.
const TRIAL_TIME: Duration = Duration::from_secs(15);

/// What `State::config` is made of.
pub struct Preferences {
    written: Written,
    settings: Settings,
    saver: Option<Saver<Settings>>,
    desktop: Appearance,
    trial: Option<Trial>,
}

/// A scale that may have left nothing in reach.
struct Trial {
    output: OutputId,
    former_scale: f64,
    ends_at: Duration,
}

impl Preferences {
    /// `named` is the config's path, if `--config` gave it.
    pub fn new(config: Config, named: Option<String>, state_folder: Option<&Path>) -> Self {
        let file = state_folder.map(|folder| folder.join(settings::FILE_NAME));
        let mut preferences = Self {
            written: Written { file: named, ..Written::default() },
            settings: file.as_deref().map(store::load).unwrap_or_default(),
            saver: file.map(Saver::new),
            desktop: Appearance::default(),
            trial: None,
        };
        preferences.follow(config);
        preferences
    }

    pub fn follow(&mut self, config: Config) {
        self.written.config = config;
        let mut settings = self.settings.clone();
        settings.follow(&self.written);
        self.keep(settings);
    }

    fn keep(&mut self, settings: Settings) {
        if settings != self.settings {
            self.saver.iter_mut().for_each(|saver| saver.save(settings.clone()));
            self.settings = settings;
        }
    }

    pub fn config(&self) -> Config {
        self.settings.applied_to(&self.written.config)
    }

    pub fn has_trial(&self) -> bool {
        self.trial.is_some()
    }
}

impl State {
    /// `None` leaves the key to the config again.
    pub(super) fn set(&mut self, key: &str, value: Option<&str>) -> Result<()> {
        let Preferences { written, settings, .. } = &self.preferences;
        let mut settings = settings.clone();
        settings.set(written, key, value.map(settings::parse_value))?;
        let config = settings.applied_to(&written.config);
        let is_sound = config.keyboard == self.config.keyboard || value.is_none();
        ensure!(is_sound || config.keyboard.compiles(), "XKB knows no such layout");
        let output = settings::output_of(key).and_then(|name| {
            let output = self.shell.outputs().iter().find(|it| it.handle.name() == name)?;
            Some((output.id, config.output_for(name).scale))
        });
        let is_absent = output.is_none() && settings::output_of(key).is_some();
        ensure!(!is_absent || value.is_none(), "there is no such output");
        self.preferences.keep(settings);
        self.take_config(config);
        // The output may have had another scale than the config's.
        if let Some((id, scale)) = output {
            self.preferences.trial.take_if(|trial| trial.output == id);
            scale.into_iter().for_each(|scale| self.set_scale(id, scale));
        }
        Ok(())
    }

    /// The main output goes back to its scale unless this one is set in time, and at once for "".
    pub fn try_scale(&mut self, scale: &str) -> Result<()> {
        self.ensure_unrestricted()?;
        let number = || scale.parse().map_err(|_| anyhow!("expected a scale such as 1.5"));
        let scale = (!scale.is_empty()).then(|| check_scale(number()?).map_err(|it| anyhow!(it)));
        let scale = scale.transpose()?;
        self.end_trial();
        let Some(scale) = scale else { return Ok(()) };
        let main = self.shell.main_output().context("there is no output")?;
        let (output, former_scale) = (main.id, main.geometry.scale);
        let ends_at = self.clock.now() + TRIAL_TIME;
        self.preferences.trial = Some(Trial { output, former_scale, ends_at });
        self.set_scale(output, scale);
        Ok(())
    }

    pub(super) fn refresh_trial(&mut self, now: Duration) {
        match self.preferences.trial.as_ref().map(|trial| trial.ends_at) {
            Some(at) if now >= at => self.end_trial(),
            at => self.wakeup.request(at),
        }
    }

    fn end_trial(&mut self) {
        if let Some(trial) = self.preferences.trial.take() {
            self.set_scale(trial.output, trial.former_scale);
        }
    }

    pub fn follow_desktop(&mut self, appearance: Appearance) {
        self.preferences.desktop = appearance;
        self.apply_appearance();
    }

    pub(super) fn apply_appearance(&mut self) {
        self.shell.look = Look::new(self.config.appearance.over(self.preferences.desktop));
    }
}
