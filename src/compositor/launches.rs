//! An app from its start to its first finished picture, or to the word that it has failed.

use super::State;
use crate::protocols::client;
use crate::session::programs::LONGEST_START;
use crate::shell::geometry::{Rect, keep_inside, rect};
use crate::shell::launch::Placeholder;
use crate::shell::output::OutputId;
use crate::shell::pull::Pulled;
use crate::shell::window::WindowId;
use std::time::Duration;

/// A program that has ended well may have handed its work to another, whose window is yet to come.
const HANDOVER_TIME: Duration = Duration::from_secs(2);

impl State {
    /// The next app to open or be raised grows from `icon`.
    pub fn grow_from(
        &mut self,
        id: OutputId,
        icon: Rect,
        placeholder: Option<Placeholder>,
        began: Duration,
    ) {
        let Some(bounds) = self.shell.output(id).map(|it| it.geometry.bounds()) else { return };
        // A peer chooses these numbers.
        let (width, height) = (icon.size.w.min(bounds.size.w), icon.size.h.min(bounds.size.h));
        if self.has_motions() && width > 0 && height > 0 {
            let icon = keep_inside(rect(icon.loc.x, icon.loc.y, width, height), bounds);
            self.shell.begin_launch(id, icon, placeholder, began);
        }
    }

    pub(super) fn refresh_launches(&mut self, now: Duration) {
        let windows = self.shell.windows().iter().filter(|window| window.is_mapped());
        let with_windows = windows.filter_map(|it| client::process_of_window(&self.display, it));
        for error in self.programs.failed_launches(with_windows, now) {
            if self.shell.launch().is_some_and(|it| !self.programs.is_launching_since(it.began)) {
                self.shell.dismiss_placeholder();
            }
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

    pub(super) fn await_launched_window(&mut self, now: Duration) {
        let Some(launch) = self.shell.launch().filter(|it| it.placeholder.is_some()) else {
            return;
        };
        let root = launch.window.and_then(|id| self.shell.window(id)?.surface());
        if let Some(root) = root.filter(|root| !self.resizes.has_judged(root)) {
            self.resizes.await_first_picture(root, launch.output, now);
        }
    }

    /// Call once the resizes are judged.
    pub(super) fn advance_launch(&mut self, now: Duration) {
        let until = match self.shell.launch().map(|launch| launch.window) {
            None => return,
            Some(None) => self.await_window(now),
            Some(Some(window)) => self.await_arrival(window, now),
        };
        match until {
            Some(until) if now >= until => self.shell.end_launch(),
            until => self.wakeup.request(until),
        }
    }

    /// Returns when the launch ends if no window has come.
    fn await_window(&mut self, now: Duration) -> Option<Duration> {
        let launch = self.shell.launch_mut()?;
        let latest = launch.began + LONGEST_START;
        if self.programs.is_launching_since(launch.began) {
            return Some(latest);
        }
        Some(latest.min(*launch.until.get_or_insert(now + HANDOVER_TIME)))
    }

    /// Returns when the launch ends, if that is known. Until then its window lies over the launcher.
    fn await_arrival(&mut self, id: WindowId, now: Duration) -> Option<Duration> {
        let launch = self.shell.launch()?;
        // It would lie over its own dialogs too.
        if !self.shell.visible(launch.output).contains(&id)
            || self.shell.dialogs_of(id).next().is_some()
        {
            return Some(now);
        }
        let root = self.shell.window(id)?.surface();
        if launch.placeholder.is_some() && root.is_none_or(|root| self.resizes.awaits(root)) {
            return None;
        }
        let is_arriving = launch.until.is_none()
            || self.redraws.is_moving(launch.output, now)
            || self.shell.shows(Pulled::Launcher);
        let latest = now + self.longest_motion();
        let launch = self.shell.launch_mut()?;
        launch.placeholder = None;
        let until = *launch.until.get_or_insert(latest);
        Some(if is_arriving { until } else { now })
    }
}
