//! The order of windows, and which of them that leaves in view.

use super::Shell;
use super::output::OutputId;
use super::split::Split;
use super::toplevel::Toplevel;
use super::window::{MapState, Window, WindowId};
use crate::config::Config;
use crate::rotation::orientation::{Orientation, Wishes};
use anyhow::{Result, bail};

const DEEPEST_DIALOG: usize = 8;

impl Shell {
    pub fn add_window(&mut self, toplevel: Toplevel) -> &mut Window {
        self.next_window += 1;
        let output = self.active_output().map_or(OutputId(u32::MAX), |output| output.id);
        self.windows.insert(0, Window::new(WindowId(self.next_window), output, toplevel));
        &mut self.windows[0]
    }

    pub fn apply_window_rules(&mut self, config: &Config) {
        for window in &mut self.windows {
            window.apply_rules(config);
        }
    }

    pub fn toggle_floating(&mut self) {
        let Some(window) = self.focused_window_mut() else { return };
        window.toggle_floating();
        let id = window.id();
        self.leave_split(id);
    }

    /// Shares the output with the previous app, or stops sharing it.
    pub fn toggle_split(&mut self, output: OutputId) -> Result<()> {
        let other = self.hidden_apps(output).next().map(|app| app.id());
        match (&self.tiled(output)[..], other) {
            (&[one, _], _) => self.leave_split(one),
            (&[top], Some(other)) => {
                self.split([top, other]);
                self.raise(top);
            }
            _ => bail!("a split needs two apps"),
        }
        Ok(())
    }

    /// A parent that is unmapped, too deep, or that would close a loop, counts as none.
    pub fn set_parent(&mut self, id: WindowId, parent: Option<WindowId>) {
        let parent = parent.filter(|&parent| {
            let dialogs = self.windows.iter().filter(|window| window.parent().is_some());
            let below =
                dialogs.filter_map(|it| self.ancestry(it.id()).position(|it| it.id() == id));
            let depth = self.ancestry(parent).count() + below.max().unwrap_or(0);
            depth <= DEEPEST_DIALOG && self.ancestry(parent).all(|above| above.id() != id)
        });
        let parent = parent.and_then(|id| self.window(id)).filter(|parent| parent.is_mapped());
        let parent = parent.map(|parent| (parent.id(), parent.output()));
        if let Some(window) = self.window_mut(id) {
            window.set_parent(parent);
        }
    }

    pub fn map_window(&mut self, id: WindowId) {
        let Some(window) = self.window_mut(id) else { return };
        window.map();
        self.dismiss_grabbing_popups();
        self.leave_overview();
        self.has_called_up_app = true;
        self.raise(id);
    }

    pub fn unmap_window(&mut self, id: WindowId) {
        let Some(window) = self.window_mut(id) else { return };
        window.unmap();
        let parent = window.parent();
        for child in self.windows.iter_mut().filter(|window| window.parent() == Some(id)) {
            child.outlive_parent(parent);
        }
        self.leave_split(id);
    }

    /// Asks its client to close it.
    pub fn close_window(&mut self, id: WindowId) {
        if let Some(window) = self.window_mut(id) {
            window.close();
        }
    }

    /// These windows' apps have answered a ping.
    pub fn heard_from(&mut self, has_answered: impl Fn(&Window) -> bool) {
        for window in self.windows.iter_mut().filter(|window| has_answered(window)) {
            window.note_answer();
        }
    }

    pub fn remove_window(&mut self, id: WindowId) {
        self.unmap_window(id);
        self.windows.retain(|window| window.id() != id);
    }

    /// Moves a window's app, with all its dialogs.
    pub fn move_to_output(&mut self, id: WindowId, output: OutputId) {
        let app = self.app_of(id);
        for index in 0..self.windows.len() {
            let window = &self.windows[index];
            if window.output() != output && self.app_of(window.id()) == app {
                self.windows[index].set_output(output);
                self.leave_split(app);
            }
        }
    }

    pub fn leave_split(&mut self, id: WindowId) {
        for output in &mut self.outputs {
            output.split.take_if(|split| split.windows.contains(&id));
        }
    }

    /// The window, its parent, and so on up.
    fn ancestry(&self, id: WindowId) -> impl Iterator<Item = &Window> {
        std::iter::successors(self.window(id), |window| self.window(window.parent()?))
    }

    pub fn app_of(&self, id: WindowId) -> WindowId {
        self.ancestry(id).last().map_or(id, |app| app.id())
    }

    /// An app's mapped dialogs and theirs, bottom first.
    pub fn dialogs_of(&self, app: WindowId) -> impl Iterator<Item = &Window> {
        let dialogs = self.windows.iter().filter(|it| it.parent().is_some() && it.is_mapped());
        dialogs.filter(move |dialog| self.app_of(dialog.id()) == app)
    }

    /// Brings a window to the top, with its app beneath it and its dialogs above.
    pub fn raise(&mut self, id: WindowId) {
        let Some(output) = self.window(id).map(|window| window.output()) else { return };
        let app = self.app_of(id);
        self.has_called_up_app |= !self.visible(output).contains(&app);
        self.follow_launch(id, output);
        let split = self.output(output).and_then(|output| output.split);
        let partner = split.filter(|split| split.windows.contains(&app));
        let partner = partner.and_then(|split| split.windows.into_iter().find(|id| *id != app));
        for head in partner.into_iter().chain([app, id]) {
            let mut family = vec![head];
            for window in &self.windows {
                if window.parent().is_some()
                    && self.ancestry(window.id()).skip(1).any(|a| a.id() == head)
                {
                    family.push(window.id());
                }
            }
            self.windows.sort_by_key(|window| family.iter().position(|id| *id == window.id()));
        }
        if let Some(app) = self.window_mut(app) {
            app.set_minimized(false);
        }
        self.focused_layer = None;
        self.last_used = Some(output);
    }

    pub fn minimize(&mut self, id: WindowId) {
        let app = self.app_of(id);
        self.leave_split(app);
        if let Some(app) = self.window_mut(app) {
            app.set_minimized(true);
        }
    }

    /// The mapped apps on an output, most recent first. Dialogs belong to their app.
    pub fn apps(&self, output: OutputId) -> impl Iterator<Item = &Window> {
        let windows = self.windows.iter().rev();
        windows.filter(move |w| w.output() == output && w.is_mapped() && w.parent().is_none())
    }

    /// The apps that fill the output when `top` is the most recent: itself, or its split.
    pub fn group_of(&self, top: &Window) -> Vec<WindowId> {
        let split = self.output(top.output()).and_then(|output| output.split);
        match split.filter(|split| split.windows.contains(&top.id()) && !top.is_fullscreen()) {
            Some(split) => split.windows.to_vec(),
            None => vec![top.id()],
        }
    }

    pub fn top_app(&self, output: OutputId) -> Option<&Window> {
        self.apps(output).find(|window| !window.is_floating() && !window.is_minimized())
    }

    /// The apps that fill the output now.
    pub fn tiled(&self, output: OutputId) -> Vec<WindowId> {
        self.top_app(output).map(|top| self.group_of(top)).unwrap_or_default()
    }

    /// The hidden apps that could fill the output, most recent first.
    pub fn hidden_apps(&self, output: OutputId) -> impl Iterator<Item = &Window> {
        let tiled = self.tiled(output);
        self.apps(output).filter(move |app| !app.is_floating() && !tiled.contains(&app.id()))
    }

    /// The windows in view, bottom first.
    pub fn visible(&self, output: OutputId) -> Vec<WindowId> {
        let mut visible = self.tiled(output);
        let tiled = visible.clone();
        let covered = self.top_app(output).is_some_and(|top| top.is_fullscreen());
        let above_top =
            |id| self.apps(output).take_while(|a| a.is_floating()).any(|a| a.id() == id);
        let others = self.windows.iter().filter(|w| w.parent().is_some() || w.is_floating());
        for window in others.filter(|window| window.output() == output && window.is_mapped()) {
            let Some(app) = self.ancestry(window.id()).last().filter(|app| !app.is_minimized())
            else {
                continue;
            };
            if tiled.contains(&app.id()) || app.is_floating() && (!covered || above_top(app.id())) {
                visible.push(window.id());
            }
        }
        visible
    }

    /// The windows whose size must be kept up to date. The others are configured when they show.
    pub fn windows_to_configure(&self, output: OutputId) -> Vec<WindowId> {
        let mut ids = self.visible(output);
        let others = self
            .windows
            .iter()
            .filter(|it| it.map_state() == MapState::Opening || it.is_captured());
        ids.extend(others.filter(|window| window.output() == output).map(|window| window.id()));
        if let Some(slide) = self.slide.as_ref().filter(|slide| slide.output == output) {
            ids.extend(slide.incoming.iter().chain(&slide.outgoing));
        }
        ids
    }

    /// Puts two apps side by side; the first takes the left or top half.
    pub fn split(&mut self, windows: [WindowId; 2]) {
        let Some(output) = self.window(windows[0]).map(|window| window.output()) else { return };
        for window in self.windows.iter_mut().filter(|window| windows.contains(&window.id())) {
            window.tile();
        }
        if let Some(output) = self.output_mut(output) {
            output.split = Some(Split { windows, ratio: 0.5 });
        }
    }

    /// What is asked for the output's apps, as if `opening` were on top. With `ignore`, most
    /// requests do not count.
    pub fn wishes(&self, output: OutputId, opening: Option<&Window>, ignore: bool) -> Wishes {
        if self.lock.is_some() || opening.is_none() && self.tiled(output).len() > 1 {
            return Wishes::default();
        }
        let mut apps = opening
            .into_iter()
            .chain(self.apps(output))
            .filter(|app| !app.is_floating() && !app.is_minimized());
        let decides =
            |app: &&Window| app.kept().is_some() || app.orientation() != Orientation::Behind;
        let Some(app) = apps.find(decides) else { return Wishes::default() };
        let counts = !ignore || app.orientation().holds_still();
        let request = if counts { app.orientation() } else { Orientation::Unspecified };
        Wishes { request, kept: app.kept() }
    }
}
