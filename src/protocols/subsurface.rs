//! A subsurface's position belongs to its parent's state. Smithay applies it with the child's own
//! commit, so it is kept here until the parent's commit takes effect.

use smithay::reexports::wayland_server::protocol::wl_surface::WlSurface;
use smithay::utils::{Logical, Point};
use smithay::wayland::compositor::{
    SubsurfaceCachedState, SurfaceData, get_children, is_sync_subsurface, with_states,
};
use std::cell::Cell;

#[derive(Default)]
struct Position {
    requested: Cell<Option<Point<i32, Logical>>>,
    committed: Cell<Option<Point<i32, Logical>>>,
}

fn with_position(surface: &WlSurface, work: impl FnOnce(&Position, &SurfaceData)) {
    with_states(surface, |states| work(states.data_map.get_or_insert(Position::default), states));
}

pub fn request_position(child: &WlSurface, position: Point<i32, Logical>) {
    with_position(child, |it, _| it.requested.set(Some(position)));
}

/// A surface that becomes a subsurface again starts at its parent's corner.
pub fn forget_position(child: &WlSurface) {
    with_position(child, |it, _| [&it.requested, &it.committed].iter().for_each(|it| it.set(None)));
}

/// The parent has sent a commit, which may yet wait for its own parent or for a fence.
pub fn commit_positions(parent: &WlSurface) {
    for child in get_children(parent) {
        with_position(&child, |it, _| it.committed.set(it.requested.take().or(it.committed.get())));
    }
}

/// A commit has taken effect, and with it those of the synchronized surfaces beneath.
pub fn apply_positions(parent: &WlSurface) {
    for child in get_children(parent) {
        with_position(&child, |it, states| {
            if let Some(position) = it.committed.get() {
                let mut smithays = states.cached_state.get::<SubsurfaceCachedState>();
                smithays.pending().location = position;
                smithays.current().location = position;
            }
        });
        if is_sync_subsurface(&child) {
            apply_positions(&child);
        }
    }
}
