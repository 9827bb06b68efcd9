//! Layer surfaces: wallpaper, bars, notifications and the on-screen keyboard.

use super::geometry::{OutputGeometry, Rect};
use super::output::OutputId;
use super::surface::{self, PendingResize};
use super::switcher::Edge;
use super::window::MapState;
use super::{Shell, layer_layout};
use crate::rotation::curve::{Curve, Tween};
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{Logical, Size};
use smithay::wayland::compositor::with_states;
use smithay::wayland::shell::wlr_layer::{
    ExclusiveZone, KeyboardInteractivity, Layer, LayerSurface as LayerHandle,
    LayerSurfaceCachedState,
};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

/// The names of `upright ui`'s surfaces.
pub const BAR: &str = "upright-bar";
pub const CONTROLS: &str = "upright-controls";
pub const HOME: &str = "upright-home";
pub const PROMPT: &str = "upright-prompt";
pub const KEYBOARD: &str = "upright-keyboard";

/// Whether the on-screen keyboard should show.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum KeyboardVisibility {
    /// Nobody has said, so a keyboard that maps is shown, except over the lock screen.
    #[default]
    Unset,
    Shown,
    Hidden,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LayerId(u64);

/// What a layer surface seems to be for, which says how it comes and goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LayerKind {
    /// Anything beneath the windows.
    Wallpaper,
    Keyboard,
    /// It hangs on this edge.
    Panel(Edge),
    /// It takes the keys.
    Launcher,
    /// It takes the keys and covers everything, to pick a part of it. A screenshot follows at once.
    Picker,
    /// It covers everything, and takes no keys.
    Veil,
    Other,
}

#[derive(Debug)]
pub struct LayerSurface {
    pub id: LayerId,
    pub handle: LayerHandle,
    pub output: OutputId,
    pub namespace: String,
    pub map_state: MapState,
    /// As last committed.
    pub spec: LayerSurfaceCachedState,
    pub is_keyboard: bool,
    /// It takes the keys, and belongs to the program that we started as the launcher.
    pub is_launcher: bool,
    /// It appeared during a swipe that asked for a launcher.
    pub was_pulled_in: bool,
    /// Its client can really type, so it may show over the lock screen.
    pub can_type: bool,
    /// Its client is the input method, which hides the keyboard by itself.
    pub hides_itself: bool,
    /// A keyboard that is put away.
    pub hidden: bool,
    pub sent: Option<Size<i32, Logical>>,
    /// The area that its anchors refer to.
    pub bounds: Rect,
    pub resize: PendingResize,
    /// A bar's opacity; `None` from a turn until it has redrawn.
    pub alpha: Option<Tween>,
}

impl LayerSurface {
    pub fn new(handle: LayerHandle, output: OutputId, namespace: String) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self {
            id: LayerId(NEXT.fetch_add(1, Ordering::Relaxed)),
            handle,
            output,
            namespace,
            map_state: MapState::New,
            spec: Default::default(),
            is_keyboard: false,
            is_launcher: false,
            was_pulled_in: false,
            can_type: false,
            hides_itself: false,
            hidden: false,
            sent: None,
            bounds: Rect::default(),
            resize: PendingResize::default(),
            alpha: Some(Tween::fixed(1.0)),
        }
    }

    pub fn surface(&self) -> &WlSurface {
        self.handle.wl_surface()
    }

    pub fn is_shown(&self) -> bool {
        self.map_state == MapState::Mapped && !self.hidden
    }

    /// Wallpaper, or anything else that fills the output, such as a home screen. A turn waits for
    /// it, since fading it in afterwards would show what is beneath.
    pub fn is_wallpaper(&self) -> bool {
        (self.fills() || self.spec.layer == Layer::Background) && !self.reserves_room()
    }

    fn fills(&self) -> bool {
        self.spec.anchor.is_all() && self.spec.size == Size::default()
    }

    /// Whether it lies over the windows.
    pub fn is_raised(&self) -> bool {
        matches!(self.spec.layer, Layer::Top | Layer::Overlay)
    }

    pub fn takes_keys(&self) -> bool {
        self.spec.keyboard_interactivity != KeyboardInteractivity::None
    }

    pub fn is_of_ui(&self) -> bool {
        [BAR, CONTROLS, HOME, PROMPT].contains(&self.namespace.as_str())
    }

    /// Of `upright ui`: the panel, or the veil behind it.
    pub fn is_controls(&self) -> bool {
        self.namespace == CONTROLS
    }

    pub fn kind(&self) -> LayerKind {
        let covers_all = self.fills() && self.spec.layer == Layer::Overlay;
        match layer_layout::edge(&self.spec) {
            _ if !self.is_raised() => LayerKind::Wallpaper,
            _ if self.is_keyboard => LayerKind::Keyboard,
            Some(edge) => LayerKind::Panel(edge),
            None if self.namespace == PROMPT => LayerKind::Veil,
            None if self.takes_keys() && covers_all && !self.is_launcher => LayerKind::Picker,
            None if self.takes_keys() => LayerKind::Launcher,
            None if self.fills() => LayerKind::Veil,
            None => LayerKind::Other,
        }
    }

    pub fn is_bar(&self) -> bool {
        !self.is_keyboard && !self.is_wallpaper()
    }

    pub fn reserves_room(&self) -> bool {
        layer_layout::reserve(&self.spec, self.bounds).is_some()
    }

    /// Where it will be once it has drawn the size it was given.
    pub fn slot(&self) -> Rect {
        layer_layout::place(&self.spec, self.sent.unwrap_or_default(), self.bounds)
    }

    /// Where it is. Until it has drawn a new size, it stays anchored by the size it has.
    pub fn frame(&self) -> Rect {
        let drawn = surface::size_of(self.surface()).filter(|_| self.resize.is_pending());
        drawn.map_or(self.slot(), |size| layer_layout::place(&self.spec, size, self.bounds))
    }
}

/// Each layer's bounds by its index, and what the layers leave: of all, and of keyboards alone.
struct Plan {
    bounds: Vec<(usize, Rect)>,
    usable: Rect,
    uncovered: Rect,
}

impl Shell {
    pub fn layers(&self) -> &[LayerSurface] {
        &self.layers
    }

    pub fn layers_mut(&mut self) -> impl Iterator<Item = &mut LayerSurface> {
        self.layers.iter_mut()
    }

    pub fn add_layer(&mut self, layer: LayerSurface) {
        self.layers.push(layer);
    }

    pub fn remove_layer(&mut self, handle: &LayerHandle) {
        self.layers.retain(|layer| layer.handle != *handle);
    }

    pub fn is_keyboard_shown(&self) -> bool {
        self.layers.iter().any(|layer| layer.is_keyboard && layer.is_shown())
    }

    pub fn is_keyboard(&self, root: &WlSurface) -> bool {
        self.layers.iter().any(|layer| layer.is_keyboard && layer.surface() == root)
    }

    pub fn keyboard_visibility(&self) -> KeyboardVisibility {
        self.keyboard_visibility
    }

    pub fn set_keyboard_visibility(&mut self, visibility: KeyboardVisibility) {
        self.keyboard_visibility = visibility;
    }

    pub fn commit_layer(&mut self, surface: &WlSurface) {
        let Some(layer) = self.layer_of_mut(surface) else { return };
        layer.spec = with_states(surface, |states| {
            *states.cached_state.get::<LayerSurfaceCachedState>().current()
        });
        layer.resize.committed(surface);
        let before = layer.map_state;
        layer.map_state = match (before, surface::size_of(surface)) {
            (_, Some(_)) => MapState::Mapped,
            (MapState::Mapped, None) => MapState::New,
            _ => MapState::Opening,
        };
        if layer.map_state == MapState::New {
            layer.sent = None;
            layer.was_pulled_in = false;
            layer.resize.clear();
        }
        let appeared = before != MapState::Mapped && layer.map_state == MapState::Mapped;
        if appeared && layer.takes_keys() {
            self.focused_layer = Some(surface.clone());
        }
    }

    pub fn layer_of_mut(&mut self, surface: &WlSurface) -> Option<&mut LayerSurface> {
        self.layers.iter_mut().find(|layer| layer.surface() == surface)
    }

    fn plan(&self, output: OutputId, geometry: OutputGeometry) -> Plan {
        let whole = geometry.bounds();
        let layers = self.layers.iter().enumerate();
        let mut layers: Vec<_> = layers
            .filter(|(_, layer)| layer.output == output && layer.map_state != MapState::New)
            .collect();
        // Those that take room go first, whatever order they were mapped in, keyboards outermost.
        layers.sort_by_key(|(_, layer)| {
            (!layer.reserves_room(), !layer.is_keyboard, std::cmp::Reverse(layer.spec.layer as u8))
        });
        let mut plan = Plan { bounds: Vec::new(), usable: whole, uncovered: whole };
        for (index, layer) in layers {
            let unbounded = layer.spec.exclusive_zone == ExclusiveZone::DontCare;
            plan.bounds.push((index, if unbounded { whole } else { plan.usable }));
            if let Some(left) = layer_layout::reserve(&layer.spec, plan.usable)
                && layer.is_shown()
                // Under a finger it slides over the app, which is given a new size only once.
                && !(layer.is_keyboard && self.pull_on(layer).is_some())
            {
                plan.usable = left;
                plan.uncovered = if layer.is_keyboard { left } else { plan.uncovered };
            }
        }
        plan
    }

    /// The usable and the uncovered area that the output would have as `panel`.
    pub(super) fn room_at(&self, output: OutputId, geometry: OutputGeometry) -> (Rect, Rect) {
        let plan = self.plan(output, geometry);
        (plan.usable, plan.uncovered)
    }

    /// Lays out an output's layers and tells them. A bar that has redrawn fades in over `fade`.
    pub(super) fn arrange_layers(&mut self, id: OutputId, now: Duration, fade: Duration) {
        let (wish, locked) = (self.keyboard_visibility, self.lock.is_some());
        for layer in &mut self.layers {
            let hidden = wish == KeyboardVisibility::Hidden && !layer.hides_itself;
            let barred = locked && !(wish == KeyboardVisibility::Shown && layer.can_type);
            layer.hidden = layer.is_keyboard && (hidden || barred);
        }
        let Some(geometry) = self.output(id).map(|output| output.geometry) else { return };
        let plan = self.plan(id, geometry);
        for (index, bounds) in plan.bounds {
            let layer = &mut self.layers[index];
            layer.bounds = bounds;
            let size = layer_layout::size(&layer.spec, bounds);
            if layer.sent.replace(size) != Some(size) {
                layer.handle.with_pending_state(|state| state.size = Some(size));
                let serial = layer.handle.send_configure();
                if surface::size_of(layer.surface()).is_some_and(|drawn| drawn != size) {
                    layer.resize.expect(serial);
                } else {
                    layer.resize.clear();
                }
            }
            if layer.alpha.is_none() && !layer.resize.is_pending() {
                layer.alpha = Some(Tween::new(0.0, 1.0, now, fade, Curve::Decelerate));
            }
        }
        if let Some(output) = self.output_mut(id) {
            output.usable = plan.usable;
            output.uncovered = plan.uncovered;
        }
    }

    /// Takes the bars that a turn has left at the wrong size off the output until they redraw.
    pub fn hide_stale_bars(&mut self, output: OutputId) {
        let bars = self.layers.iter_mut().filter(|layer| layer.output == output && layer.is_bar());
        for bar in bars.filter(|bar| bar.resize.is_pending()) {
            bar.alpha = None;
        }
    }
}
