//! Says so when an app fails before it has shown a window.

use super::State;
use crate::protocols::client;
use std::time::Duration;

impl State {
    pub(super) fn refresh_launches(&mut self, now: Duration) {
        let windows = self.shell.windows().iter().filter(|window| window.is_mapped());
        let with_windows = windows.filter_map(|it| client::process_of_window(&self.display, it));
        for error in self.programs.failed_launches(with_windows, now) {
            self.ipc.broadcast("launch-failed", &serde_json::json!({ "error": error }));
            if !self.ipc.has_listener(|peer| peer.draws_home) {
                self.notify("launch-failed", error);
            }
        }
        for layer in self.shell.layers_mut() {
            layer.is_launcher = layer.takes_keys()
                && self.programs.launcher().is_running()
                && client::process_of(&self.display, layer.surface())
                    .is_some_and(|process| self.programs.launcher().includes(process));
        }
    }
}
