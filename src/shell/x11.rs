//! The X11 screen: its monitors, where windows lie on them, and the menus that place themselves.

use super::Shell;
use super::geometry::{Rect, centred, keep_inside, zoomed};
use super::output::OutputId;
use super::surface;
use super::toplevel::Toplevel;
use super::window::{MapState, Window, WindowId};
use super::x11_toplevel::X11Toplevel;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::Point;
use smithay::xwayland::X11Surface;

/// An output as X11 apps see it. X11 holds the pointer within its monitors and has no negative
/// positions, so they stand in a row from 0, each large enough for a window that is shown reduced.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Monitor {
    pub output: OutputId,
    /// In X11's pixels.
    pub area: Rect,
    pub millihertz: i32,
}

#[derive(Debug)]
pub(super) struct Screen {
    /// With their Wayland surfaces, which come later than they do.
    pub menus: Vec<(X11Surface, Option<WlSurface>)>,
    monitors: Vec<Monitor>,
    density: f64,
}

impl Default for Screen {
    fn default() -> Self {
        Self { menus: Vec::new(), monitors: Vec::new(), density: 1.0 }
    }
}

impl Shell {
    pub fn x11_monitors(&self) -> &[Monitor] {
        &self.x11.monitors
    }

    /// X11's pixels to a logical one.
    pub fn x11_density(&self) -> f64 {
        self.x11.density
    }

    pub fn set_x11_density(&mut self, density: f64) {
        self.x11.density = density;
        self.x11_toplevels().for_each(|x11| x11.density = density);
    }

    pub fn x11_toplevels(&mut self) -> impl Iterator<Item = &mut X11Toplevel> {
        self.windows.iter_mut().filter_map(Window::x11_mut)
    }

    pub(super) fn arrange_x11_screen(&mut self) {
        let density = self.x11.density;
        let mut monitors = Vec::new();
        let mut left = 0;
        for output in self.enabled_outputs() {
            let windows: Vec<_> = self.x11_windows_on(output.id).collect();
            let mut size = zoomed(output.geometry.bounds().size, density);
            for (_, x11) in &windows {
                let own = x11.handle.geometry().size;
                size = (size.w.max(own.w), size.h.max(own.h)).into();
            }
            let area = Rect::new((left, 0).into(), size);
            for (window, x11) in windows {
                place(window, x11, area);
            }
            let millihertz = output.handle.current_mode().map_or(0, |mode| mode.refresh);
            monitors.push(Monitor { output: output.id, area, millihertz });
            left += size.w;
        }
        self.x11.monitors = monitors;
    }

    /// Those that are in view, or about to be.
    fn x11_windows_on(&self, output: OutputId) -> impl Iterator<Item = (&Window, &X11Toplevel)> {
        let ids = self.windows_to_configure(output);
        self.windows.iter().filter_map(move |window| match window.toplevel() {
            Toplevel::X11(x11) if ids.contains(&window.id()) => Some((window, &**x11)),
            _ => None,
        })
    }

    pub fn x11_menus(&self) -> &[(X11Surface, Option<WlSurface>)] {
        &self.x11.menus
    }

    pub fn add_x11_menu(&mut self, menu: X11Surface) {
        self.x11.menus.push((menu, None));
    }

    pub fn remove_x11_menu(&mut self, menu: &X11Surface) {
        self.x11.menus.retain(|(known, _)| known.window_id() != menu.window_id());
    }

    /// Gives every X11 window and menu the Wayland surface that `find` names.
    pub fn pair_x11_surfaces(&mut self, find: impl Fn(&X11Surface) -> Option<WlSurface>) {
        for (menu, surface) in &mut self.x11.menus {
            *surface = find(menu);
        }
        let mut paired = Vec::new();
        for window in &mut self.windows {
            if let Some(x11) = window.x11_mut() {
                x11.surface = find(&x11.handle);
                paired.push(window.id());
            }
        }
        for id in paired {
            self.map_x11_window_if_drawn(id);
        }
    }

    pub fn remove_x11_windows(&mut self) {
        let windows = self.windows.iter().filter(|window| window.toplevel().as_x11().is_some());
        for id in windows.map(|window| window.id()).collect::<Vec<_>>() {
            self.remove_window(id);
        }
        self.x11.menus.clear();
    }

    pub fn x11_window_mut(&mut self, id: u32) -> Option<&mut Window> {
        self.windows
            .iter_mut()
            .find(|window| window.toplevel().as_x11().is_some_and(|it| it.window_id() == id))
    }

    pub fn map_x11_window_if_drawn(&mut self, id: WindowId) {
        let opening = self.window(id).filter(|window| window.map_state() == MapState::Opening);
        if opening.and_then(Window::surface).and_then(surface::size_of).is_some() {
            self.map_window(id);
        }
    }
}

/// Puts a window where it is seen, so that its app knows how much room its menus have.
fn place(window: &Window, x11: &X11Toplevel, monitor: Rect) {
    let now = x11.handle.geometry();
    let in_pixels = |area: Rect| area.to_f64().upscale(x11.density).to_i32_round();
    let corner = if x11.is_emulating() {
        Point::default()
    } else if window.is_floating() && window.is_mapped() {
        in_pixels(window.frame().0).loc
    } else {
        centred(now.size, in_pixels(window.slot())).loc
    };
    let wanted = keep_inside(Rect::new(monitor.loc + corner, now.size), monitor);
    if wanted != now && !x11.is_about_to_resize() {
        let _ = x11.handle.configure(wanted);
    }
}
