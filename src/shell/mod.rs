//! Everything that clients put on the outputs, and where it goes.

pub mod focus;
pub mod geometry;
pub mod layer;
mod layer_layout;
mod layout;
pub mod lock;
pub mod output;
pub mod popup;
pub mod split;
mod stack;
pub mod surface;
pub mod switcher;
pub mod toplevel;
pub mod window;

use layer::{KeyboardVisibility, LayerSurface};
use lock::Lock;
use output::{Output, OutputId, choose_built_in};
use popup::Popup;
use smithay::output::Output as OutputHandle;
use smithay::reexports::wayland_server::protocol::wl_output::WlOutput;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::xwayland::X11Surface;
use std::time::Duration;
use switcher::{Overview, Slide, SwipeHint};
use window::{Window, WindowId};

#[derive(Debug, Default)]
pub struct Shell {
    pub outputs: Vec<Output>,
    /// Unplugged outputs. Smithay panics if a client asks about one that has been freed.
    pub lost_outputs: Vec<OutputHandle>,
    /// Least recently used first.
    pub windows: Vec<Window>,
    pub layers: Vec<LayerSurface>,
    /// Oldest first, so a parent comes before its children.
    pub popups: Vec<Popup>,
    /// X11 menus and tooltips, which place themselves.
    pub x11_menus: Vec<(X11Surface, Option<WlSurface>)>,
    /// The input method's candidate lists, and the text cursor that they follow.
    pub candidates: Vec<WlSurface>,
    pub text_cursor: Option<(WlSurface, geometry::Rect)>,
    pub lock: Option<Lock>,
    pub overview: Option<Overview>,
    pub slide: Option<Slide>,
    pub swipe_hint: Option<SwipeHint>,
    /// A message of ours, and when it goes away.
    pub notice: Option<(String, Duration)>,
    pub keyboard_visibility: KeyboardVisibility,
    /// A layer surface that has the keyboard until a window is chosen.
    pub focused_layer: Option<WlSurface>,
    /// Where the user last acted, and so where new windows open.
    pub last_used: Option<OutputId>,
    next_window: u64,
}

impl Shell {
    pub fn output(&self, id: OutputId) -> Option<&Output> {
        self.outputs.iter().find(|output| output.id == id)
    }

    pub fn output_mut(&mut self, id: OutputId) -> Option<&mut Output> {
        self.outputs.iter_mut().find(|output| output.id == id)
    }

    pub fn enabled_outputs(&self) -> impl Iterator<Item = &Output> {
        self.outputs.iter().filter(|output| output.is_enabled())
    }

    pub fn output_of(&self, resource: &WlOutput) -> Option<&Output> {
        self.enabled_outputs().find(|output| output.handle.owns(resource))
    }

    /// The output that turns with the device.
    pub fn built_in(&self) -> Option<&Output> {
        choose_built_in(&self.outputs, |output| (output.config.built_in, output.mounting))
    }

    pub fn active_output(&self) -> Option<&Output> {
        let last_used = self.last_used.and_then(|id| self.output(id));
        let likely = last_used.into_iter().chain(self.built_in());
        likely.chain(&self.outputs).find(|output| output.is_enabled())
    }

    /// The built-in output, or failing that the active one: what `msg` speaks of.
    pub fn main_output(&self) -> Option<&Output> {
        self.built_in().filter(|output| output.is_enabled()).or_else(|| self.active_output())
    }

    pub fn window(&self, id: WindowId) -> Option<&Window> {
        self.windows.iter().rfind(|window| window.id == id)
    }

    pub fn window_mut(&mut self, id: WindowId) -> Option<&mut Window> {
        self.windows.iter_mut().rfind(|window| window.id == id)
    }

    pub fn window_of(&self, surface: &WlSurface) -> Option<&Window> {
        self.windows.iter().rfind(|window| window.surface() == Some(surface))
    }

    pub fn window_of_mut(&mut self, surface: &WlSurface) -> Option<&mut Window> {
        self.windows.iter_mut().rfind(|window| window.surface() == Some(surface))
    }

    /// The root surfaces that an output shows or is about to show. They are told its scale and
    /// transform, and get its frame callbacks, even under a snapshot.
    pub fn surfaces_on_output(&self, output: OutputId) -> Vec<WlSurface> {
        let layers = self.layers.iter().filter(|layer| layer.output == output);
        let mut roots: Vec<_> = layers.map(|layer| layer.surface().clone()).collect();
        if let Some(lock) = &self.lock {
            roots.extend(lock.on(output).map(|lock_surface| lock_surface.surface.clone()));
            return roots;
        }
        let ids = self.windows_to_configure(output);
        let all = self.overview.as_ref().is_some_and(|overview| overview.output == output);
        let windows = self.windows.iter().filter(|window| window.output == output);
        let windows = windows.filter(|window| all || ids.contains(&window.id));
        roots.extend(windows.filter_map(|window| window.surface().cloned()));
        for popup in &self.popups {
            if popup.parent().is_some_and(|parent| roots.contains(&parent)) {
                roots.push(popup.surface().clone());
            }
        }
        if self.active_output().is_some_and(|active| active.id == output) {
            roots.extend(self.x11_menus.iter().filter_map(|(_, surface)| surface.clone()));
            roots.extend(self.candidates.iter().cloned());
        }
        roots
    }

    /// What a turn of `output` waits for, by name: visible windows, wallpaper, the keyboard and
    /// the lock screen. Bars are not among them.
    pub fn essentials(&mut self, output: OutputId) -> Vec<(String, &mut surface::PendingResize)> {
        let visible = self.visible(output);
        let layers =
            self.layers.iter_mut().filter(|layer| layer.output == output && layer.is_shown());
        let locked = self.lock.is_some();
        let layers = layers.filter(|layer| layer.is_keyboard || layer.is_wallpaper() && !locked);
        let mut all: Vec<_> = layers.map(|l| (l.namespace.clone(), &mut l.resize)).collect();
        match &mut self.lock {
            Some(lock) => {
                let surfaces = lock
                    .surfaces
                    .iter_mut()
                    .filter(|lock_surface| lock_surface.output == Some(output));
                all.extend(
                    surfaces.map(|lock_surface| ("lock screen".into(), &mut lock_surface.resize)),
                );
            }
            None => {
                let windows = self.windows.iter_mut().filter(|window| visible.contains(&window.id));
                all.extend(windows.map(|window| (window.name(), &mut window.resize)));
            }
        }
        all
    }

    /// Whether one of the shell's own animations is running on `output`.
    pub fn is_animating(&self, output: OutputId, now: Duration) -> bool {
        let overview = self.overview.iter().filter(|it| it.output == output).map(|it| it.progress);
        let slide = self.slide.iter().filter(|it| it.output == output).map(|it| it.progress);
        let bars = self.layers.iter().filter(|it| it.output == output).filter_map(|it| it.alpha);
        overview.chain(slide).chain(bars).any(|tween| !tween.is_over(now))
    }
}
