//! The `back` action: it closes the last thing that we opened, or else asks the app to go back.

use super::State;
use crate::shell::layer::KeyboardVisibility;
use crate::shell::pull::Pulled;

impl State {
    pub(super) fn go_back(&mut self) {
        let focus = self.shell.keyboard_focus();
        let is_ui_in_use = self
            .shell
            .layers()
            .iter()
            .any(|layer| Some(layer.surface()) == focus.as_ref() && layer.is_of_ui());
        if let Some(harmless) = self.shell.question().map(|question| question.harmless.1) {
            self.choose(harmless);
        } else if self.shell.grabbing_popup().is_some() {
            self.shell.dismiss_grabbing_popups();
        } else if self.shell.is_keyboard_shown() && !self.shell.shows(Pulled::Controls) {
            self.set_keyboard_visibility(KeyboardVisibility::Hidden);
        } else if self.shell.dismiss_placeholder() {
            self.user_moved_on();
        } else if self.programs.launcher().is_running() && self.shell.shows(Pulled::Launcher) {
            self.programs.launcher().stop();
        } else if self.shell.in_overview() && !self.shell.shows(Pulled::Controls) {
            self.shell.leave_overview();
        } else if is_ui_in_use {
            self.ask_ui("back");
        } else {
            self.press_back_key();
        }
    }
}
