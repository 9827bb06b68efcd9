//! What follows when the device is folded or unfolded.

use super::State;
use crate::config::action::TabletMode;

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
        self.auto_rotate.rest_hinge(self.shell.is_dark(), self.clock.now(), &mut self.wakeup);
        if self.auto_rotate.refresh_tablet_mode() {
            let word = if self.auto_rotate.tablet_mode() == Some(false) { "off" } else { "on" };
            let command = &self.config.session.after_tablet_mode;
            self.programs.run_hook(command, &[("UPRIGHT_TABLET_MODE", word)]);
        }
    }
}
