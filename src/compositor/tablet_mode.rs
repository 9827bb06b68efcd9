//! What follows when the device is folded or unfolded.

use super::State;
use crate::config::action::TabletMode;
use std::time::Duration;

/// The hinge rests while the screen is off. The device may have been unfolded meanwhile, so a
/// muted key has it read for this long.
const LOOK_AFTER_KEY: Duration = Duration::from_secs(3);

impl State {
    pub(super) fn override_tablet_mode(&mut self, wish: TabletMode) {
        let mode = match wish {
            TabletMode::On => Some(true),
            TabletMode::Off => Some(false),
            // A device that cannot tell counts as a tablet, but its keyboard is live.
            TabletMode::Toggle => Some(self.auto_rotate.tablet_mode() != Some(true)),
            TabletMode::Auto => None,
        };
        self.auto_rotate.override_tablet_mode(mode);
        self.refresh_tablet_mode();
    }

    pub fn refresh_tablet_mode(&mut self) {
        let now = self.clock.now();
        let look_until = self.muted_key_at.map(|at| at + LOOK_AFTER_KEY).filter(|it| now < *it);
        let is_dark = self.shell.is_dark();
        self.wakeup.request(look_until.filter(|_| is_dark));
        self.auto_rotate.sensor_mut().set_hinge_paused(is_dark && look_until.is_none());
        if self.auto_rotate.refresh_tablet_mode() {
            let word = if self.auto_rotate.tablet_mode() == Some(false) { "off" } else { "on" };
            let command = &self.config.session.after_tablet_mode;
            self.programs.run_hook(command, &[("UPRIGHT_TABLET_MODE", word)]);
        }
    }
}
