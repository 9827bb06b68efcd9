//! What is left of the config and the actions when one program runs alone.

use super::action::Action;
use super::{Config, Toggle};

impl Action {
    /// Whether it starts nothing, and neither hides nor ends the kiosk's program.
    pub fn is_for_kiosks(&self) -> bool {
        use Action::*;
        *self != LockSession && self.is_safe_when_locked() || matches!(self, Back | Mirror(_))
    }
}

impl Config {
    /// Takes out every command but the keyboard's, and every way to the rest of a session.
    pub fn restrict_to_kiosk(&mut self) {
        let (session, gestures) = (&mut self.session, &mut self.gestures);
        session.autostart.clear();
        session.locker.clear();
        session.after_tablet_mode.clear();
        self.rotation.after_turn.clear();
        session.welcome = Toggle::Never;
        // For its keyboard, on any backend.
        if session.ui == Toggle::Auto {
            session.ui = Toggle::Always;
        }
        gestures.three_fingers = false;
        let edges =
            [&mut gestures.top, &mut gestures.bottom, &mut gestures.left, &mut gestures.right];
        for action in edges.into_iter().filter(|action| !action.is_for_kiosks()) {
            *action = Action::None;
        }
    }
}
