//! Everything that clients put on the outputs, and where it goes.

pub mod focus;
mod followers;
pub mod geometry;
mod input_popup;
pub mod launch;
pub mod layer;
mod layer_layout;
mod layout;
pub mod lock;
pub mod notice;
mod on_output;
pub mod output;
mod output_layout;
pub mod overview;
pub mod popup;
pub mod pull;
pub mod split;
mod stack;
pub mod surface;
pub mod switcher;
pub mod toplevel;
pub mod window;
pub mod x11;
pub mod x11_toplevel;

pub use on_output::MainSurface;

use crate::look::Look;
use crate::util::clock::Wakeup;
use layer::{KeyboardVisibility, LayerSurface};
use lock::Lock;
use output::{Output, OutputId};
use popup::Popup;
use smithay::output::Output as OutputHandle;

use smithay::reexports::wayland_server::Resource;
use smithay::reexports::wayland_server::backend::ObjectId;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;

use std::time::Duration;

use overview::Overview;
use switcher::{Slide, SwipeHint};
use window::{Window, WindowId};

#[derive(Debug, Default)]
pub struct Shell {
    pub look: Look,
    /// Other displays are to show the built-in panel.
    pub wants_mirror: bool,
    outputs: Vec<Output>,
    /// Unplugged outputs. Smithay panics if a client asks about one that has been freed.
    lost_outputs: Vec<OutputHandle>,
    /// Least recently used first.
    windows: Vec<Window>,
    layers: Vec<LayerSurface>,
    /// Oldest first, so a parent comes before its children.
    popups: Vec<Popup>,
    x11: x11::Screen,
    /// The input method's candidate lists, and the text cursor that they follow.
    input_popups: Vec<WlSurface>,
    text_cursor: Option<(WlSurface, geometry::Rect)>,
    lock: Option<Lock>,
    overview: Option<Overview>,
    slide: Option<Slide>,
    launch: Option<launch::Launch>,
    pull: Option<pull::Pull>,
    /// Until when a swipe has brought the bars over a fullscreen app.
    bars_until: Option<(OutputId, Duration)>,
    has_called_up_app: bool,
    swipe_hint: Option<SwipeHint>,
    notice: Option<notice::Notice>,
    question: Option<notice::Question>,
    keyboard_visibility: KeyboardVisibility,
    /// A layer surface that has the keyboard until a window is chosen.
    focused_layer: Option<WlSurface>,
    /// Where the user last acted, and so where new windows open.
    last_used: Option<OutputId>,
    next_window: u64,
}

impl Shell {
    /// Least recently used first.
    pub fn windows(&self) -> &[Window] {
        &self.windows
    }

    pub fn windows_mut(&mut self) -> impl Iterator<Item = &mut Window> {
        self.windows.iter_mut()
    }

    pub fn window(&self, id: WindowId) -> Option<&Window> {
        self.windows.iter().rfind(|window| window.id() == id)
    }

    pub fn window_mut(&mut self, id: WindowId) -> Option<&mut Window> {
        self.windows.iter_mut().rfind(|window| window.id() == id)
    }

    pub fn window_of(&self, surface: &WlSurface) -> Option<&Window> {
        self.windows.iter().rfind(|window| window.surface() == Some(surface))
    }

    pub fn window_of_mut(&mut self, surface: &WlSurface) -> Option<&mut Window> {
        self.windows.iter_mut().rfind(|window| window.surface() == Some(surface))
    }

    /// Drops all roles of the client that owns `object`, without a look at its surfaces. A lock that
    /// it holds stays.
    pub fn forget_client_of(&mut self, object: &ObjectId) {
        let is_its = |surface: &WlSurface| surface.id().same_client_as(object);
        let windows = self.windows.iter().filter(|window| window.surface().is_some_and(is_its));
        for id in windows.map(|window| window.id()).collect::<Vec<_>>() {
            self.remove_window(id);
        }
        self.layers.retain(|layer| !is_its(layer.surface()));
        self.popups.retain(|popup| !is_its(popup.surface()));
        self.input_popups.retain(|surface| !is_its(surface));
        if let Some(lock) = &mut self.lock {
            lock.surfaces.retain(|it| !is_its(&it.surface));
        }
    }

    /// A role object may outlive its surface.
    pub fn remove_roles_of(&mut self, surface: &WlSurface) {
        while let Some(window) =
            self.window_of(surface).filter(|it| it.toplevel().as_x11().is_none())
        {
            self.remove_window(window.id());
        }
        self.layers.retain(|layer| layer.surface() != surface);
        self.popups.retain(|popup| popup.surface() != surface);
        self.remove_input_popup(surface);
        if let Some(lock) = &mut self.lock {
            lock.surfaces.retain(|lock_surface| lock_surface.surface != *surface);
        }
    }

    /// Lays out every output and sends the configures that result, except to the windows of the
    /// outputs in `waiting`. A bar that has redrawn fades in over `fade`.
    pub fn arrange(
        &mut self,
        now: Duration,
        fade: Duration,
        waiting: &[OutputId],
        is_seat_ours: bool,
        wakeup: &mut Wakeup,
    ) {
        self.refresh_overview(now, wakeup);
        self.expire_notice(is_seat_ours, now, wakeup);
        for window in &mut self.windows {
            wakeup.request(window.check_resize(now));
        }

        let focused = if self.is_locked() { None } else { self.focused_id() };
        let outputs: Vec<_> = self.enabled_outputs().map(|it| (it.id, it.geometry)).collect();
        for (id, geometry) in outputs {
            self.arrange_layers(id, now, fade);
            if let Some(lock) = &mut self.lock {
                lock.arrange(id, geometry.bounds().size);
            }
            if !waiting.contains(&id) {
                self.arrange_windows(id, focused, is_seat_ours);
            }
        }
        self.refresh_pull(now, wakeup);
        self.arrange_popups();
        self.arrange_x11_screen();
    }

    /// Whether one of the shell's own animations is running on `output`.
    pub fn is_animating(&self, output: OutputId, now: Duration) -> bool {
        let mut bars =
            self.layers.iter().filter(|it| it.output == output).filter_map(|it| it.alpha);
        let is_coasting =
            self.overview.iter().any(|it| it.output == output && it.scroll.is_moving(now));
        is_coasting || bars.any(|tween| !tween.is_over(now))
    }
}
