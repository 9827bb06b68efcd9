//! What a client's surfaces hold, and whether they have answered a change of size.

use super::geometry::LogicalPoint;

use smithay::backend::renderer::buffer_dimensions;
use smithay::backend::renderer::utils::{
    RendererSurfaceState, RendererSurfaceStateUserData, with_renderer_surface_state,
};
use smithay::reexports::wayland_server::DisplayHandle;
use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{IsAlive, Logical, Point, Rectangle, Serial, Size};
use smithay::wayland::compositor::{
    self, BufferAssignment, Cacheable, Damage, SurfaceAttributes, SurfaceData, TraversalAction,
};
use smithay::wayland::shell::xdg::SurfaceCachedState;

/// The last configure acked before a commit. It travels with the commit, whereas Smithay's own
/// serial runs ahead of a buffer that is still waiting for its fence.
#[derive(Debug, Default, Clone, Copy)]
struct Acked(Option<Serial>);

impl Cacheable for Acked {
    fn commit(&mut self, _: &DisplayHandle) -> Self {
        *self
    }

    fn merge_into(self, into: &mut Self, _: &DisplayHandle) {
        *into = self;
    }
}

pub fn record_ack(surface: &WlSurface, serial: Serial) {
    compositor::with_states(surface, |states| {
        states.cached_state.get::<Acked>().pending().0 = Some(serial);
    });
}

/// Whether the surface's present contents were committed after acking `serial`.
pub fn has_answered(surface: &WlSurface, serial: Serial) -> bool {
    let acked = compositor::with_states(surface, |s| s.cached_state.get::<Acked>().current().0);
    acked.is_some_and(|acked| acked >= serial)
}

/// Whether a surface still has to draw the size that it was last given.
#[derive(Debug, Default)]
pub struct PendingResize(Option<Serial>);

impl PendingResize {
    pub fn expect(&mut self, serial: Serial) {
        self.0 = Some(serial);
    }

    pub fn committed(&mut self, surface: &WlSurface) {
        self.0.take_if(|latest| has_answered(surface, *latest));
    }

    pub fn clear(&mut self) {
        self.0 = None;
    }

    pub fn is_pending(&self) -> bool {
        self.0.is_some()
    }

    /// The configure that it has yet to answer.
    pub fn latest(&self) -> Option<Serial> {
        self.0
    }
}

/// The area that a commit has damaged, in the surface's units; `None` if it brings no buffer. Ask
/// before the buffer is taken on.
pub fn damaged_area(surface: &WlSurface) -> Option<f64> {
    fn share<K>(part: &Rectangle<i32, K>, whole: Size<i32, K>) -> f64 {
        let seen = part.to_f64().intersection(Rectangle::from_size(whole.to_f64()));
        seen.map_or(0.0, |seen| seen.size.w * seen.size.h / area_of(whole).max(1.0))
    }
    let size = size_of(surface);
    compositor::with_states(surface, |states| {
        let mut attributes = states.cached_state.get::<SurfaceAttributes>();
        let attributes = attributes.current();
        let Some(BufferAssignment::NewBuffer(buffer)) = &attributes.buffer else { return None };
        let pixels = buffer_dimensions(buffer)?;
        let size = size.unwrap_or((pixels.w, pixels.h).into());
        let shares = attributes.damage.iter().map(|damage| match damage {
            Damage::Surface(part) => share(part, size),
            Damage::Buffer(part) => share(part, pixels),
        });
        Some(shares.sum::<f64>().min(1.0) * area_of(size))
    })
}

pub fn area_of<K>(size: Size<i32, K>) -> f64 {
    f64::from(size.w) * f64::from(size.h)
}

/// The surface's own size; `None` while it has no buffer.
pub fn size_of(surface: &WlSurface) -> Option<Size<i32, Logical>> {
    with_renderer_surface_state(surface, |state| state.surface_size()).flatten()
}

/// Visits the mapped surfaces of a tree, topmost first, with their offsets from the root.
pub fn walk(
    root: &WlSurface,
    mut visit: impl FnMut(&WlSurface, &SurfaceData, &RendererSurfaceState, LogicalPoint),
) {
    fn locked(states: &SurfaceData) -> Option<std::sync::MutexGuard<'_, RendererSurfaceState>> {
        states.data_map.get::<RendererSurfaceStateUserData>()?.lock().ok()
    }
    compositor::with_surface_tree_downward(
        root,
        LogicalPoint::default(),
        |_, states, parent| match locked(states).and_then(|state| state.view()) {
            Some(view) => TraversalAction::DoChildren(*parent + view.offset.to_f64()),
            None => TraversalAction::SkipChildren,
        },
        |surface, states, parent| {
            if let Some(state) = locked(states)
                && let Some(view) = state.view()
            {
                visit(surface, states, &state, *parent + view.offset.to_f64());
            }
        },
        |_, _, _| true,
    );
}

pub fn root_of(surface: &WlSurface) -> WlSurface {
    // A dead one may be poisoned, if a panic ended its client.
    let parent = |child: &WlSurface| child.alive().then(|| compositor::get_parent(child))?;
    std::iter::successors(Some(surface.clone()), parent).last().unwrap_or_else(|| surface.clone())
}

/// The part of an xdg surface's tree that is the window proper, without its shadow.
pub fn geometry_of(root: &WlSurface) -> Rectangle<i32, Logical> {
    let mut extent: Option<Rectangle<f64, Logical>> = None;
    walk(root, |_, _, state, offset| {
        let area = Rectangle::new(offset, state.surface_size().unwrap_or_default().to_f64());
        extent = Some(extent.map_or(area, |extent| extent.merge(area)));
    });
    let extent = extent.unwrap_or_default().to_i32_round();
    let declared = compositor::with_states(root, |states| {
        states.cached_state.get::<SurfaceCachedState>().current().geometry
    });
    // With none declared, a subsurface that strays outside must not move or shrink its window.
    let own = || Rectangle::from_size(size_of(root).unwrap_or_default());
    declared.and_then(|declared| declared.intersection(extent)).unwrap_or_else(own)
}

/// The topmost surface of a tree that takes input at `spot`, and the spot within it.
pub fn input_at(root: &WlSurface, spot: LogicalPoint) -> Option<(WlSurface, LogicalPoint)> {
    let mut found = None;
    walk(root, |surface, states, state, offset| {
        let local = spot - offset;
        let size = state.surface_size().unwrap_or_default().to_f64();
        if found.is_some() || !Rectangle::from_size(size).contains(local) {
            return;
        }
        // Smithay rounds to nearest here, which loses a region's right and bottom edges.
        let pixel: Point<i32, Logical> = local.to_i32_floor();
        let mut attributes = states.cached_state.get::<SurfaceAttributes>();
        if attributes.current().input_region.as_ref().is_none_or(|region| region.contains(pixel)) {
            found = Some((surface.clone(), local));
        }
    });
    found
}
