//! Which surfaces an output has, for those who wait for them or tell them of it.

use super::Shell;
use super::output::OutputId;
use super::surface::PendingResize;
use super::window::Window;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;

pub struct MainSurface<'a> {
    /// For logs and the history.
    pub name: String,
    pub surface: Option<&'a WlSurface>,
    pub resize: &'a PendingResize,
    pub window: Option<&'a Window>,
}

impl Shell {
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
        let windows = self.windows.iter().filter(|window| window.output() == output);
        let windows = windows.filter(|it| ids.contains(&it.id()) || self.is_on_card(it.id()));
        roots.extend(windows.filter_map(|window| window.surface().cloned()));
        for popup in &self.popups {
            if popup.parent().is_some_and(|parent| roots.contains(&parent)) {
                roots.push(popup.surface().clone());
            }
        }
        if self.active_output().is_some_and(|active| active.id == output) {
            roots.extend(self.x11.menus.iter().filter_map(|(_, surface)| surface.clone()));
            roots.extend(self.input_popups.iter().cloned());
        }
        roots
    }

    /// What fills `output`: visible windows, wallpaper, the keyboard and the lock screen. A turn
    /// waits for these, and not for bars.
    pub fn main_surfaces(&self, output: OutputId) -> Vec<MainSurface<'_>> {
        let locked = self.lock.is_some();
        let layers = self.layers.iter().filter(|layer| layer.output == output && layer.is_shown());
        let layers = layers.filter(|layer| layer.is_keyboard || layer.is_wallpaper() && !locked);
        let mut all: Vec<_> = layers
            .map(|layer| MainSurface {
                name: layer.namespace.clone(),
                surface: Some(layer.surface()),
                resize: &layer.resize,
                window: None,
            })
            .collect();
        if let Some(lock) = &self.lock {
            all.extend(lock.on(output).map(|it| MainSurface {
                name: "lock screen".into(),
                surface: Some(&it.surface),
                resize: &it.resize,
                window: None,
            }));
            return all;
        }
        let mut visible = self.visible(output);
        if let Some(slide) = self.slide.as_ref().filter(|slide| slide.output == output) {
            visible.extend(slide.incoming.iter().chain(&slide.outgoing));
        }
        let windows = self.windows.iter().filter(|window| visible.contains(&window.id()));
        all.extend(windows.map(|window| MainSurface {
            name: window.name(),
            surface: window.surface(),
            resize: window.resize(),
            window: Some(window),
        }));
        all
    }

    /// Every surface's resize, on all outputs.
    pub fn resizes(&self) -> impl Iterator<Item = &PendingResize> {
        let lock_surfaces = self.lock.iter().flat_map(|lock| &lock.surfaces);
        (self.windows.iter().map(|window| window.resize()))
            .chain(self.layers.iter().map(|layer| &layer.resize))
            .chain(lock_surfaces.map(|lock_surface| &lock_surface.resize))
    }
}
