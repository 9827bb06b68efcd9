//! The order of windows, and which of them that leaves in view.

use super::Shell;
use super::screen::ScreenId;
use super::split::Split;
use super::toplevel::Toplevel;
use super::window::{Life, Window, WindowId};
use crate::config::Config;
use crate::rotation::orientation::Orientation;

const DEEPEST_DIALOG: usize = 8;

impl Shell {
    pub fn add_window(&mut self, toplevel: Toplevel) -> &mut Window {
        self.next_window += 1;
        let screen = self.active_screen().map_or(ScreenId(u32::MAX), |screen| screen.id);
        self.windows.insert(0, Window::new(WindowId(self.next_window), screen, toplevel));
        &mut self.windows[0]
    }

    /// Takes on a window's names, and the rules that match them.
    pub fn name_window(&mut self, id: WindowId, app_id: String, title: String, config: &Config) {
        let Some(window) = self.window_mut(id) else { return };
        let rule = config.rule_for(&app_id, &title);
        if rule.floating != window.rule.floating {
            window.floats = rule.floating == Some(true);
        }
        (window.app_id, window.title, window.rule) = (app_id, title, rule);
    }

    /// A parent that is unmapped, too deep, or that would close a loop, counts as none.
    pub fn set_parent(&mut self, id: WindowId, parent: Option<WindowId>) {
        let parent = parent.filter(|&parent| {
            let dialogs = self.windows.iter().filter(|window| window.parent.is_some());
            let below = dialogs.filter_map(|it| self.ancestry(it.id).position(|it| it.id == id));
            let depth = self.ancestry(parent).count() + below.max().unwrap_or(0);
            depth <= DEEPEST_DIALOG && self.ancestry(parent).all(|above| above.id != id)
        });
        let parent = parent.and_then(|id| self.window(id)).filter(|parent| parent.is_mapped());
        let parent = parent.map(|parent| (parent.id, parent.screen));
        if let Some(window) = self.window_mut(id) {
            window.parent = parent.map(|(id, _)| id);
            window.screen = parent.map_or(window.screen, |(_, screen)| screen);
        }
    }

    pub fn map_window(&mut self, id: WindowId) {
        let Some(window) = self.window_mut(id) else { return };
        window.life = Life::Mapped;
        self.dismiss_grabbing_popups();
        self.overview = None;
        self.raise(id);
    }

    pub fn unmap_window(&mut self, id: WindowId) {
        let Some(window) = self.window_mut(id) else { return };
        window.life = Life::New;
        window.toplevel.forget_orders();
        window.redraw = Default::default();
        let parent = window.parent;
        for child in self.windows.iter_mut().filter(|window| window.parent == Some(id)) {
            child.floats |= parent.is_none();
            child.parent = parent;
        }
        self.leave_split(id);
    }

    pub fn remove_window(&mut self, id: WindowId) {
        self.unmap_window(id);
        self.windows.retain(|window| window.id != id);
    }

    /// Moves a window's app, with all its dialogs.
    pub fn move_to_screen(&mut self, id: WindowId, screen: ScreenId) {
        let app = self.app_of(id);
        for index in 0..self.windows.len() {
            let window = &self.windows[index];
            if window.screen != screen && self.app_of(window.id) == app {
                self.windows[index].screen = screen;
                self.leave_split(app);
            }
        }
    }

    pub fn leave_split(&mut self, id: WindowId) {
        for screen in &mut self.screens {
            screen.split.take_if(|split| split.windows.contains(&id));
        }
    }

    /// The window, its parent, and so on up.
    fn ancestry(&self, id: WindowId) -> impl Iterator<Item = &Window> {
        std::iter::successors(self.window(id), |window| self.window(window.parent?))
    }

    pub fn app_of(&self, id: WindowId) -> WindowId {
        self.ancestry(id).last().map_or(id, |app| app.id)
    }

    /// Brings a window to the top, with its app beneath it and its dialogs above.
    pub fn raise(&mut self, id: WindowId) {
        let Some(screen) = self.window(id).map(|window| window.screen) else { return };
        let app = self.app_of(id);
        let split = self.screen(screen).and_then(|screen| screen.split);
        let partner = split.filter(|split| split.windows.contains(&app));
        let partner = partner.and_then(|split| split.windows.into_iter().find(|id| *id != app));
        for head in partner.into_iter().chain([app, id]) {
            let mut family = vec![head];
            for window in &self.windows {
                if window.parent.is_some() && self.ancestry(window.id).skip(1).any(|a| a.id == head)
                {
                    family.push(window.id);
                }
            }
            self.windows.sort_by_key(|window| family.iter().position(|id| *id == window.id));
        }
        self.window_mut(app).into_iter().for_each(|app| app.minimized = false);
        self.chosen_layer = None;
        self.last_used = Some(screen);
    }

    pub fn minimize(&mut self, id: WindowId) {
        let app = self.app_of(id);
        self.leave_split(app);
        self.window_mut(app).into_iter().for_each(|app| app.minimized = true);
    }

    /// The mapped apps on a screen, most recent first. Dialogs belong to their app.
    pub fn apps(&self, screen: ScreenId) -> impl Iterator<Item = &Window> {
        let windows = self.windows.iter().rev();
        windows.filter(move |w| w.screen == screen && w.is_mapped() && w.parent.is_none())
    }

    /// The apps that fill the screen when `top` is the most recent: itself, or its split.
    pub fn group_of(&self, top: &Window) -> Vec<WindowId> {
        let split = self.screen(top.screen).and_then(|screen| screen.split);
        match split.filter(|split| split.windows.contains(&top.id) && !top.fullscreen) {
            Some(split) => split.windows.to_vec(),
            None => vec![top.id],
        }
    }

    pub fn top_app(&self, screen: ScreenId) -> Option<&Window> {
        self.apps(screen).find(|window| !window.is_floating() && !window.minimized)
    }

    /// The apps that fill the screen now.
    pub fn tiled(&self, screen: ScreenId) -> Vec<WindowId> {
        self.top_app(screen).map(|top| self.group_of(top)).unwrap_or_default()
    }

    /// The hidden apps that could fill the screen, most recent first.
    pub fn hidden_apps(&self, screen: ScreenId) -> impl Iterator<Item = &Window> {
        let tiled = self.tiled(screen);
        self.apps(screen).filter(move |app| !app.is_floating() && !tiled.contains(&app.id))
    }

    /// The windows in view, bottom first.
    pub fn visible(&self, screen: ScreenId) -> Vec<WindowId> {
        let mut visible = self.tiled(screen);
        let tiled = visible.clone();
        let covered = self.top_app(screen).is_some_and(|top| top.fullscreen);
        let above_top = |id| self.apps(screen).take_while(|a| a.is_floating()).any(|a| a.id == id);
        let others = self.windows.iter().filter(|w| w.parent.is_some() || w.is_floating());
        for window in others.filter(|window| window.screen == screen && window.is_mapped()) {
            let Some(app) = self.ancestry(window.id).last().filter(|app| !app.minimized) else {
                continue;
            };
            if tiled.contains(&app.id) || app.is_floating() && (!covered || above_top(app.id)) {
                visible.push(window.id);
            }
        }
        visible
    }

    /// The windows whose size must be kept up to date. The others are configured when they show.
    pub fn staged(&self, screen: ScreenId) -> Vec<WindowId> {
        let mut staged = self.visible(screen);
        let opening = self.windows.iter().filter(|w| w.screen == screen && w.life == Life::Opening);
        staged.extend(opening.map(|window| window.id));
        if let Some(slide) = self.slide.as_ref().filter(|slide| slide.screen == screen) {
            staged.extend(slide.incoming.iter().chain(&slide.outgoing));
        }
        staged
    }

    /// Puts two apps side by side; the first takes the left or top half.
    pub fn split(&mut self, windows: [WindowId; 2]) {
        let Some(screen) = self.window(windows[0]).map(|window| window.screen) else { return };
        for window in self.windows.iter_mut().filter(|window| windows.contains(&window.id)) {
            (window.floats, window.fullscreen) = (false, false);
        }
        if let Some(screen) = self.screen_mut(screen) {
            screen.split = Some(Split { windows, ratio: 0.5 });
        }
    }

    /// The orientation that the screen's apps ask for, as if `opening` were on top.
    pub fn request(&self, screen: ScreenId, opening: Option<&Window>, ignore: bool) -> Orientation {
        if self.lock.is_some() || opening.is_none() && self.tiled(screen).len() > 1 {
            return Orientation::Unspecified;
        }
        let apps = opening
            .into_iter()
            .chain(self.apps(screen))
            .filter(|app| !app.is_floating() && !app.minimized);
        let request = apps.map(Window::orientation).find(|wish| *wish != Orientation::Behind);
        request.filter(|request| !ignore || request.holds_still()).unwrap_or_default()
    }
}
