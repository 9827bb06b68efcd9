//! Which of the UI's views the keys and a screen reader's requests are for.

use super::Ui;
use super::wayland::Role;
use crate::client::{self, Client, Host};
use crate::toolkit::Key;

client::take_events!(Ui);

impl Host for Ui {
    type Role = Role;

    fn client(&mut self) -> &mut Client<Self> {
        &mut self.client
    }

    fn press_key(&mut self, key: Key) {
        if key == Key::Escape {
            return self.go_back();
        }
        let role = self.keyed_role();
        self.catch_up(role);
        client::on_view(self, role, |view, now| view.key(key, now));
    }

    fn follow_keymap(&mut self, keymap: &xkbcommon::xkb::Keymap) {
        self.keyboard.keys.follow_keymap(keymap);
    }

    fn lose_output(&mut self) {
        self.close_controls();
    }
}

impl Ui {
    /// The surface that keys are for, if we have them.
    pub fn keyed_role(&self) -> Role {
        match (self.prompts.last(), &self.controls) {
            (Some(_), _) => Role::Prompt,
            (None, Some(_)) => Role::Controls,
            (None, None) => Role::Home,
        }
    }

    pub fn obey_reader(&mut self) {
        while let Some(request) = self.reader.next_request() {
            if !self.facts.status.session_locked {
                client::obey(self, &request);
            }
        }
    }
}
