//! Who gets the keyboard.

use super::Shell;
use super::layer::LayerSurface;
use super::surface;
use super::window::{Window, WindowId};
use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::wayland::shell::wlr_layer::KeyboardInteractivity;

impl Shell {
    /// The most recently used window in view on the active output.
    pub fn focused_window(&self) -> Option<&Window> {
        let visible = self.visible(self.active_output()?.id);
        self.windows.iter().rfind(|window| visible.contains(&window.id()))
    }

    pub fn focused_window_mut(&mut self) -> Option<&mut Window> {
        self.window_mut(self.focused_id()?)
    }

    pub fn focused_id(&self) -> Option<WindowId> {
        self.focused_window().map(|window| window.id())
    }

    /// The one that has the keys whatever is chosen.
    pub fn exclusive_layer(&self) -> Option<&LayerSurface> {
        let shown = self.layers.iter().filter(|layer| layer.is_shown() && layer.is_raised());
        shown
            .filter(|layer| layer.spec.keyboard_interactivity == KeyboardInteractivity::Exclusive)
            .max_by_key(|layer| layer.spec.layer as u8)
    }

    pub fn keyboard_focus(&self) -> Option<WlSurface> {
        if let Some(lock) = &self.lock {
            let here = self.active_output().and_then(|output| lock.on(output.id));
            return here.or(lock.surfaces.first()).map(|lock_surface| lock_surface.surface.clone());
        }
        let shown = || self.layers.iter().filter(|layer| layer.is_shown());
        let exclusive = self.exclusive_layer();
        let chosen = shown()
            .filter(|layer| layer.takes_keys())
            .find(|layer| Some(layer.surface()) == self.focused_layer.as_ref());
        let window = if self.in_overview() { None } else { self.focused_window() };
        // A menu takes the keyboard only from its own app, and never from a password prompt.
        let menu = self.grabbing_popup().map(|popup| popup.surface()).filter(|menu| {
            let Some((root, _)) = self.popup_root(menu) else { return false };
            let own = |focus: &WlSurface| focus.id().same_client_as(&root.id());
            match exclusive {
                Some(layer) => *layer.surface() == root,
                None => {
                    shown().any(|it| *it.surface() == root)
                        || window.and_then(Window::surface).is_some_and(own)
                }
            }
        });
        // With no window, the keys go back to a desktop that wants them.
        let is_desktop = |layer: &&LayerSurface| layer.is_wallpaper() && layer.takes_keys();
        menu.or(exclusive.or(chosen).map(|layer| layer.surface()))
            .or(window.and_then(Window::surface))
            .or_else(|| shown().find(is_desktop).map(|layer| layer.surface()))
            .cloned()
    }

    /// Gives the focus to whatever a finger, pen or button came down on.
    pub fn press(&mut self, pressed: Option<&WlSurface>) {
        self.press_outside_popups(pressed);
        let root = pressed.and_then(|pressed| self.popup_root(&surface::root_of(pressed)));
        let Some((root, _)) = root else { return };
        if let Some(id) = self.window_of(&root).map(|window| window.id()) {
            self.bars_until = None;
            return self.raise(id);
        }
        if !self.is_keyboard(&root) {
            self.dismiss_placeholder();
        }
        if self.layer_of_mut(&root).is_some_and(|layer| layer.takes_keys()) {
            self.focused_layer = Some(root);
        }
    }
}
