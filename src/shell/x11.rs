//! X11 windows and menus, whose Wayland surfaces come later than they do.

use super::Shell;
use super::surface;
use super::toplevel::Toplevel;
use super::window::{MapState, Window, WindowId};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::xwayland::X11Surface;

impl Shell {
    pub fn x11_menus(&self) -> &[(X11Surface, Option<WlSurface>)] {
        &self.x11_menus
    }

    pub fn add_x11_menu(&mut self, menu: X11Surface) {
        self.x11_menus.push((menu, None));
    }

    pub fn remove_x11_menu(&mut self, menu: &X11Surface) {
        self.x11_menus.retain(|(known, _)| known.window_id() != menu.window_id());
    }

    /// Gives every X11 window and menu the Wayland surface that `find` names.
    pub fn pair_x11_surfaces(&mut self, find: impl Fn(&X11Surface) -> Option<WlSurface>) {
        for (menu, surface) in &mut self.x11_menus {
            *surface = find(menu);
        }
        let mut paired = Vec::new();
        for window in &mut self.windows {
            if let Toplevel::X11 { handle, surface, .. } = &mut window.toplevel {
                *surface = find(handle);
                paired.push(window.id);
            }
        }
        for id in paired {
            self.map_x11_window_if_drawn(id);
        }
    }

    pub fn remove_x11_windows(&mut self) {
        let windows = self.windows.iter().filter(|window| window.toplevel.as_x11().is_some());
        for id in windows.map(|window| window.id).collect::<Vec<_>>() {
            self.remove_window(id);
        }
        self.x11_menus.clear();
    }

    pub fn x11_window_mut(&mut self, id: u32) -> Option<&mut Window> {
        self.windows
            .iter_mut()
            .find(|window| window.toplevel.as_x11().is_some_and(|it| it.window_id() == id))
    }

    pub fn map_x11_window_if_drawn(&mut self, id: WindowId) {
        let opening = self.window(id).filter(|window| window.map_state == MapState::Opening);
        if opening.and_then(Window::surface).and_then(surface::size_of).is_some() {
            self.map_window(id);
        }
    }
}
